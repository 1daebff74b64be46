"""The risk of an outbreak in one place: how many cases, when, and among whom."""

from functools import partial

from clusterepi.study.analysis import Analysis
from clusterepi.study.people import people_csv
from clusterepi.study.questions.outbreaks.answer import answer, warm_up
from clusterepi.study.questions.outbreaks.question import OutbreaksQuestion
from clusterepi.study.questions.outbreaks.result import OutbreaksResult

_EXPORTS = {"people": partial(people_csv, with_own_chances=True)}

ANALYSIS = Analysis(OutbreaksQuestion, OutbreaksResult, answer, warm_up, _EXPORTS)
