"""How transmissible a disease was in an observed outbreak, whether the model fits, and what lies ahead."""

from clusterepi.study.analysis import Analysis
from clusterepi.study.questions.cases.answer import answer, warm_up
from clusterepi.study.questions.cases.question import CasesQuestion
from clusterepi.study.questions.cases.result import CasesResult

ANALYSIS = Analysis(CasesQuestion, CasesResult, answer, warm_up)
