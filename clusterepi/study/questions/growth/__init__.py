"""Which R0 is the right one, and what triangles and squares take from it."""

from clusterepi.study.analysis import Analysis
from clusterepi.study.questions.growth.answer import answer, warm_up
from clusterepi.study.questions.growth.question import GrowthQuestion
from clusterepi.study.questions.growth.result import GrowthResult

ANALYSIS = Analysis(GrowthQuestion, GrowthResult, answer, warm_up)
