"""The pages that are registered, the addresses of their studies, and the result that a job left."""

from collections.abc import Mapping
from typing import Any

import dash
from dash.exceptions import PreventUpdate

from clusterepi import storage
from clusterepi.study.catalogue import ANALYSES
from clusterepi.study.formats import to_query


def study_pages() -> dict[str, dict[str, Any]]:
    """Dash's entry for each analysis, in the order of the navigation: its path, name and `study_page`."""
    entries = (entry for entry in dash.page_registry.values() if "study_page" in entry)
    return {entry["study_page"].question.NAME: entry for entry in entries}


def study_link(fields: Mapping[str, Any]) -> str:
    """The address of a study, whose fields include its analysis."""
    path = study_pages()[fields["analysis"]]["path"]
    return f"{dash.get_relative_path(path)}?{to_query(fields)}"


def load(outcome: dict[str, Any] | None) -> Any:
    """The result that a job's outcome points to, of its analysis's own type."""
    if not outcome or not outcome.get("key") or (text := storage.load_result(str(outcome["key"]))) is None:
        raise PreventUpdate
    return ANALYSES[outcome["request"]["analysis"]].result.from_json(text)
