"""Running studies from a program or the command line."""

import hashlib
import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from clusterepi.errors import DiseaseWarning, InputError
from clusterepi.network.graph import Network
from clusterepi.readers import ReadingWarning
from clusterepi.study.catalogue import parse_study
from clusterepi.study.description import Study
from clusterepi.study.formats import FILE_PARTS, from_saved
from clusterepi.study.network_choice import NetworkChoice
from clusterepi.study.result import Result

PathName = str | PathLike[str]


def run_study(
    study: Mapping[str, Any] | PathName, file: PathName | None = None, attributes: PathName | None = None
) -> dict[str, pd.DataFrame]:
    """The tables behind a page of the dashboard, from a saved study's path or its fields.

    A study of an upload needs `file`, the same data, unless CLUSTEREPI_HOME holds that upload.
    `attributes` is its table of people, if it has one. Doubts about the data come as a `ReadingWarning`,
    and cautions about the disease as a `DiseaseWarning`.

    >>> tables = run_study({"network": "cliques", "people": 20, "grid": "1"})
    >>> tables["results"].P.tolist()
    [0.5]
    """
    path, people = (None if each is None else Path(each) for each in (file, attributes))
    if isinstance(study, Mapping):
        parsed = parse_study({"network": "upload", **study} if path else study)
        _check_needs(parsed, path, people)
    else:
        parsed = open_saved(Path(study), path, people)
    result = parsed.run(file=path, attributes=people)
    for doubt in result.facts.get("network", {}).get("doubts", []):
        warnings.warn(doubt, ReadingWarning, stacklevel=2)
    for caution in cautions_about_disease(result):
        warnings.warn(caution, DiseaseWarning, stacklevel=2)
    return result.tables


def cautions_about_disease(result: Result) -> list[str]:
    """What a page says of the disease above its results."""
    ignoring = result.facts.get("network", {}).get("ignore_weights", [])
    cautions = result.facts.get("disease", {}).get("cautions", [])
    return [*(f"The scenario {name} ignores weights." for name in ignoring), *cautions]


def generate_network(network: str = "town", **fields: Any) -> Network:
    """A synthetic "town", "school", "ward", "configuration", "triangles" or "cliques", from its fields.

    >>> generate_network("configuration", people=10, degrees="regular", degree=1)
    <Network: 10 people, 5 contacts>
    """
    given = {"network": network, **fields}
    study = parse_study(given)
    if unused := sorted(set(fields) - (set(NetworkChoice.model_fields) - study.unused_fields(given))):
        raise InputError(f"This network takes no {unused[0]!r}. See docs/studies.md for its fields.")
    return study.build_network()[0]


def open_saved(path: Path, file: Path | None, attributes: Path | None = None) -> Study:
    """A saved study, having checked that `file` and `attributes` are the data that it was made from."""
    try:
        study, sources = from_saved(path.read_bytes())
        _check_needs(study, file, attributes)
        for part, given in zip(FILE_PARTS, (file, attributes), strict=True):
            if given and sources.get(part):
                _check_same(given, sources[part])
    except OSError as error:
        raise InputError(f"Cannot open {error.filename}: {error.strerror}.") from None
    for part, given, find, what, flag in (
        ("file", file, study.stored_file, "data", "--network"),
        ("attributes", attributes, study.stored_people, "table of people", "--attributes"),
    ):
        try:
            if given is None:
                find()
        except InputError:
            name = sources.get(part, {}).get("name", "a file")
            raise InputError(
                f"The study's {what}, {name}, is not stored here. Give its path with {flag}, or {part}=."
            ) from None
    return study


def _check_same(file: Path, source: dict[str, str]) -> None:
    with file.open("rb") as data:
        if hashlib.file_digest(data, "sha256").hexdigest() != source.get("sha256"):
            raise InputError(
                f"{file.name} differs from {source.get('name')}, which the study was made from."
                " Give that file."
            )


def _check_needs(study: Study, file: Path | None, attributes: Path | None) -> None:
    if file and not study.needs_a_file:
        raise InputError("This study builds a synthetic network, so it takes no file. Leave the file out.")
    if attributes and not study.reads_a_network:
        raise InputError("This study builds a synthetic network, so it takes no attributes. Leave them out.")
    if attributes and not file:
        raise InputError(
            "A table of people goes with a file of contacts. Give that too: --network, or file=."
        )
