"""P, A and R0,r against ⟨T⟩, beside the unclustered prediction."""

from clusterepi.study.analysis import Analysis
from clusterepi.study.questions.explore.answer import answer, warm_up
from clusterepi.study.questions.explore.question import ExploreQuestion
from clusterepi.study.questions.explore.result import ExploreResult

ANALYSIS = Analysis(ExploreQuestion, ExploreResult, answer, warm_up)
