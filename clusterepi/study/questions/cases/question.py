"""The Cases page's own fields. A linelist is patient data, so a study holds only the id of its upload."""

from typing import Annotated

from pydantic import BeforeValidator

from clusterepi import storage
from clusterepi.errors import InputError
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

    def stored_files(self) -> dict[str, storage.Upload]:
        try:
            return {"cases": storage.find_upload(self.cases_upload)} if self.cases_upload else {}
        except InputError as error:
            raise InputError(
                f"The linelist cannot be opened. {str(error).replace('network', 'file')}"
            ) from None
