"""How a study's outbreaks begin, and from what size they count as major."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from clusterepi.disease.start import FEWEST_WEEKS, MOST_PER_WEEK, MOST_WEEKS, Start
from clusterepi.errors import InputError
from clusterepi.study.part import Count, Names, Part, Values, is_given
from clusterepi.study.typed import parse_names

TERM_FIELDS = frozenset({"arrivals", "per_week", "weeks"})
START_FIELDS = frozenset({"start_cases", "start_group", "start_ids", "line", *TERM_FIELDS})


class StartChoice(Part, frozen=True):
    arrivals: Literal["once", "term"] = "once"  # Left out, it is what `Fields.usual_arrivals` says.
    per_week: float = Field(default=1, ge=0, le=MOST_PER_WEEK)
    weeks: float = Field(default=12, ge=FEWEST_WEEKS, le=MOST_WEEKS)
    cases: Count = Field(default=1, ge=0, le=2_000_000)
    group: Annotated[str, BeforeValidator(str)] | None = None
    ids: Names = None
    line: Count | None = Field(default=None, ge=1, le=10**9)  # The major-outbreak threshold, in cases.

    @classmethod
    def unused_fields(cls, values: Values) -> set[str]:
        unused = {"start_cases", "start_group"} if is_given(values, "start_ids") else set()
        return unused if values.get("arrivals") == "term" else unused | {"per_week", "weeks"}

    @property
    def once(self) -> Start:
        """The introductions without any term, which has to begin with one if it began with none."""
        if ids := parse_names(self.ids):
            return Start(ids=ids)
        return Start(cases=max(self.cases, 1), group=self.group)

    @property
    def with_term(self) -> Start:
        if self.arrivals == "once":
            return self.once
        cases = self.once.cases if self.ids else self.cases
        return replace(self.once, cases=cases, per_week=self.per_week, weeks=self.weeks)

    @field_validator("cases")
    @classmethod
    def _some_infection(cls, cases: int, info: ValidationInfo) -> int:
        if cases == 0 and (info.data.get("arrivals") == "once" or info.data.get("per_week") == 0):
            raise InputError("Must be at least 1, unless infection arrives all through a term.")
        return cases
