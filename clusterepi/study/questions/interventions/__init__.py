"""Up to four strategies against doing nothing, and their outcomes against coverage."""

from clusterepi.study.analysis import Analysis
from clusterepi.study.questions.interventions.answer import answer, warm_up
from clusterepi.study.questions.interventions.question import InterventionsQuestion
from clusterepi.study.questions.interventions.result import InterventionsResult

ANALYSIS = Analysis(InterventionsQuestion, InterventionsResult, answer, warm_up)
