"""Explore's own fields."""

from collections.abc import Mapping
from typing import Literal

from pydantic import field_validator

from clusterepi.study.disease_choice import DiseaseChoice
from clusterepi.study.part import Share
from clusterepi.study.study import Question
from clusterepi.study.typed import parse_grid

_USUAL_LEVELS = 40


class ExploreQuestion(Question, frozen=True):
    NAME = "explore"
    VIEW_FIELDS = frozenset({"at", "axis"})
    SECONDS = 1.3
    COSTLY_FOLDS = frozenset({"ranks", "percolation", "disease"})

    grid: str | None = None
    at: Share | None = None  # The slider's place in older links. The form turns it into T.
    axis: Literal["near", "whole", "log"] = "near"

    @field_validator("grid")
    @classmethod
    def _readable_grid(cls, text: str | None) -> str | None:
        if text:
            parse_grid(text)
        return text

    @classmethod
    def for_form(cls, given: Mapping[str, str]) -> Mapping[str, str]:
        if not given.get("at"):
            return given
        return {name: value for name, value in given.items() if name not in ("at", "R0")} | {"T": given["at"]}

    def relative_work(self, disease: DiseaseChoice) -> float:
        levels = len(parse_grid(self.grid)) if self.grid else _USUAL_LEVELS
        return len(disease.scenarios) * (0.75 + 0.25 * levels / _USUAL_LEVELS)
