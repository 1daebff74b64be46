"""The Cases page's own fields. A linelist is patient data, so a study holds only the id of its upload."""

from typing import Annotated

from pydantic import BeforeValidator

from clusterepi.study.study import Question

Text = Annotated[str, BeforeValidator(str)] | None


class CasesQuestion(Question, frozen=True):
    NAME = "cases"
    SECONDS = 10.0
    USES = frozenset({"seen"})
    OPENS_ON = "school"

    cases_upload: str | None = None  # Without it, the cases are a synthetic outbreak.
    cases_id: Text = None
    cases_onset: Text = None
    now: Text = None
    by_setting: bool = True  # Where the network has settings.

    @property
    def linelist(self) -> str | None:
        return self.cases_upload
