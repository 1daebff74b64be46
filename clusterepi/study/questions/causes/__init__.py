"""The gap from the unclustered prediction split by cause, and each person's chances."""

from clusterepi.study.analysis import Analysis
from clusterepi.study.people import people_csv
from clusterepi.study.questions.causes.answer import answer, warm_up
from clusterepi.study.questions.causes.question import CausesQuestion
from clusterepi.study.questions.causes.result import CausesResult

ANALYSIS = Analysis(CausesQuestion, CausesResult, answer, warm_up, {"people": people_csv})
