"""How a study's outbreaks begin, and from what size they count as major."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from clusterepi.disease.start import Start
from clusterepi.study.part import Count, Names, Part, Values, is_given
from clusterepi.study.typed import parse_names

START_FIELDS = frozenset({"start_cases", "start_group", "start_ids", "line"})


class StartChoice(Part, frozen=True):
    cases: Count = Field(default=1, ge=1, le=2_000_000)
    group: Annotated[str, BeforeValidator(str)] | None = None
    ids: Names = None
    line: Count | None = Field(default=None, ge=1, le=10**9)  # The major-outbreak threshold, in cases.

    @classmethod
    def unused_fields(cls, values: Values) -> set[str]:
        return {"start_cases", "start_group"} if is_given(values, "start_ids") else set()

    @property
    def introductions(self) -> Start:
        if ids := parse_names(self.ids):
            return Start(ids=ids)
        return Start(cases=self.cases, group=self.group)

    @property
    def is_one_at_random(self) -> bool:
        """Whether it is the paper's start, which percolation describes."""
        return self.introductions == Start()
