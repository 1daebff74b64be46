"""The pages that are registered, and the addresses of their studies."""

from collections.abc import Mapping
from typing import Any

import dash
from dash.exceptions import PreventUpdate

from clusterepi import storage
from clusterepi.study.formats import to_query
from clusterepi.study.result import Result


def study_pages() -> dict[str, tuple[str, Any]]:
    """The path and `StudyPage` of each analysis."""
    entries = (entry for entry in dash.page_registry.values() if "study_page" in entry)
    return {entry["study_page"].analysis: (entry["path"], entry["study_page"]) for entry in entries}


def study_link(fields: Mapping[str, Any]) -> str:
    """The address of a study, whose fields include its analysis."""
    return f"{dash.get_relative_path(study_pages()[fields['analysis']][0])}?{to_query(fields)}"


def load(outcome: dict[str, Any] | None) -> Result:
    """The result on show, for the callbacks of a page's live parts."""
    text = storage.load_result(str(outcome["key"])) if outcome and outcome.get("key") else None
    if text is None:
        raise PreventUpdate
    return Result.from_json(text)
