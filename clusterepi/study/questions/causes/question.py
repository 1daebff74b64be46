"""Causes has no fields of its own."""

from clusterepi.study.study import Question


class CausesQuestion(Question, frozen=True):
    NAME = "causes"
    SECONDS = 5.0
    COSTLY_FOLDS = frozenset({"risks"})
