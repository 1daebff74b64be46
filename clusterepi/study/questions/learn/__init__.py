"""Short lessons, each a small synthetic study with one or two controls."""

from clusterepi.study.analysis import Analysis
from clusterepi.study.questions.learn.answer import answer
from clusterepi.study.questions.learn.question import LearnQuestion
from clusterepi.study.questions.learn.result import LearnResult

ANALYSIS = Analysis(LearnQuestion, LearnResult, answer)
