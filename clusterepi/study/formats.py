"""A study as a link, a saved file and a program. Each carries the format's version."""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

from clusterepi.errors import InputError
from clusterepi.study.catalogue import parse_study
from clusterepi.study.fields import computed_fields, to_fields
from clusterepi.study.keys import named_files
from clusterepi.study.migrations import VERSION, check_version
from clusterepi.study.network_choice import UPLOAD_FIELDS
from clusterepi.study.study import Study
from clusterepi.study.typed import names_text
from clusterepi.version import __version__

SAVED_FORMAT = "clusterepi-study"
FILE_PARTS = ("file", "attributes", "cases")
Source = dict[str, str]  # A file's "name" and "sha256".


def to_query(fields: Mapping[str, Any]) -> str:
    """The part of a link after the question mark. The page's path gives the analysis.

    >>> to_query({"scenarios": ["mild-both", "custom"], "weighted": False})
    'version=2&scenarios=mild-both,custom&weighted=false'
    """
    pairs = {
        name: as_link_text(value)
        for name, value in {"version": VERSION, **fields}.items()
        if name != "analysis"
    }
    return urlencode(pairs, safe=",:")


def from_query(query: str) -> dict[str, str]:
    return dict(parse_qsl(query.removeprefix("?")))


def sources_of(study: Study) -> dict[str, Source]:
    return {
        part: {"name": file.name, "sha256": file.content_hash} for part, file in named_files(study).items()
    }


def to_saved(study: Study) -> str:
    saved: dict[str, Any] = {
        "format": SAVED_FORMAT,
        "version": VERSION,
        "software": __version__,
        "study": to_fields(study),
        **sources_of(study),
    }
    return json.dumps(saved, indent=2, ensure_ascii=False) + "\n"


def from_saved(content: str | bytes) -> tuple[Study, dict[str, Source]]:
    """The study, and the name and checksum of each of its files, under its name in `FILE_PARTS`."""
    try:
        saved = json.loads(content.removeprefix("\ufeff") if isinstance(content, str) else content)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"This is not a whole saved study ({error}). Save it again from the dashboard."
        ) from None
    if not isinstance(saved, dict) or saved.get("format") != SAVED_FORMAT:
        raise InputError(
            "This JSON file is not a saved study. Use “Save study” in the dashboard to make one."
        )
    check_version(saved.get("version"))
    files = {part: saved[part] for part in FILE_PARTS if isinstance(saved.get(part), dict)}
    return parse_study(saved.get("study", "")), files


def to_python(study: Study, table: str, files: Mapping[str, Source]) -> str:
    """A program that computes the same numbers and prints one table."""
    fields = {name: value for name, value in computed_fields(study).items() if name not in UPLOAD_FIELDS}
    arguments = (f"{part}={file['name']!r}" for part, file in files.items())
    lines = [
        "import clusterepi as ce",
        "",
        "study = {",
        *(f"    {name!r}: {value!r}," for name, value in fields.items()),
        "}",
        f"tables = ce.run_study({', '.join(['study', *arguments])})",
        f"print(tables[{table!r}])",
    ]
    return "\n".join(lines)


def as_link_text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return names_text(map(as_link_text, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value).lower() if isinstance(value, bool) else str(value)
