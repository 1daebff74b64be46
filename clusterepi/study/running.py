"""Running studies from a program or the command line."""

import hashlib
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from clusterepi.errors import InputError
from clusterepi.network.graph import Network
from clusterepi.study.catalogue import ANALYSES, parse_study
from clusterepi.study.formats import Source, from_saved
from clusterepi.study.keys import stored_linelist, uses_its_network
from clusterepi.study.networks import build_network, stored_file, stored_people
from clusterepi.study.result import Result
from clusterepi.study.run import Run
from clusterepi.study.study import Study

PathName = str | PathLike[str]


def answer(study: Study, run: Run | None = None) -> Result:
    return ANALYSES[study.analysis].answer(study, run or Run())


def run_study(
    study: Mapping[str, Any] | PathName,
    file: PathName | None = None,
    attributes: PathName | None = None,
    *,
    cases: PathName | None = None,
) -> dict[str, pd.DataFrame]:
    """The tables behind a page of the dashboard.

    The last network is kept in memory, so a further study of it is quicker.

    Parameters
    ----------
    study : mapping or path
        The fields of a page's link, or a saved study. `analysis` names the page: "explore" (the default),
        "network", "cases", "outbreaks", "interventions", "growth", "causes" or "learn". Each page ends
        with the program that repeats it, which shows its fields.
    file : path, optional
        The contacts. A saved study of an upload needs the same data, unless CLUSTEREPI_HOME holds it.
    attributes : path, optional
        The table of their people.
    cases : path, optional
        The linelist, for the analysis "cases".

    Returns
    -------
    dict of DataFrame
        The tables by name. The first is the page's CSV, and its column `page_quotes` names the columns
        whose figures the page quotes.

    Warns
    -----
    ReadingWarning
        If the file may not hold the network that was meant.
    DiseaseWarning
        If the disease may not be the one that was meant, or the R0 that Growth quotes could mislead.

    Examples
    --------
    >>> tables = run_study({"network": "cliques", "people": 20, "grid": "1"})
    >>> tables["results"].P.tolist()
    [0.5]
    """
    return answer_a_program(study, file, attributes, cases)[1].tables


def answer_a_program(
    given: Mapping[str, Any] | PathName,
    file: PathName | None,
    attributes: PathName | None,
    cases: PathName | None,
) -> tuple[Study, Result]:
    """Its warnings point at the line that called the public function."""
    run = Run(file=_path(file), attributes=_path(attributes), cases=_path(cases))
    study = study_for(given, run)
    result = answer(study, run)
    for warning in result.warnings:
        warnings.warn(warning, stacklevel=3)
    return study, result


def check_has_a_page(study: Study) -> None:
    if not study.question.HAS_A_PAGE:
        raise InputError(f'The analysis "{study.analysis}" has no page, so it has no figures and no report.')


def generate_network(network: str = "town", **fields: Any) -> Network:
    """A synthetic contact network.

    Parameters
    ----------
    network : str, default "town"
        "town", "school", "ward", "configuration", "triangles" (Newman and Miller's model) or "cliques".
    **fields
        All but cliques take `network_seed` (0), and all but the school and the ward take `people` (50,000).
        The school takes `classes` (10) and `class_size` (23). The ward takes `patients` (29), `nurses` (27),
        `doctors` (11) and `office_staff` (8). Either holds up to 5,000 people. The town takes
        `setting_weights`, as `Network.with_setting_weights` does.
        Triangles take `mean_degree` (4) and `triangle_share` (0.8). Cliques take `clique_size` (10) and
        `isolated` (0). A configuration model takes `degrees`, and that distribution's own fields:
        "poisson" or "geometric" (`mean_degree`), "regular" (`degree`), "negative-binomial" (`mean_degree`,
        `dispersion`), "bimodal" (`mean_degree`, `high_mean`, `high_share`), "power-law" (`exponent`,
        `cutoff`) or "typed" (`degree_table`, such as "2: 0.5, 10: 0.5").

    Returns
    -------
    Network
        The same fields always give the same one.

    Examples
    --------
    >>> generate_network("configuration", people=10, degrees="regular", degree=1)
    <Network: 10 people, 5 contacts>
    """
    choice = parse_study({"network": network, **fields}).network
    if unused := sorted(name for name in fields if not choice.uses(name)):
        raise InputError(f"This network takes no {unused[0]!r}. help(generate_network) lists its fields.")
    return build_network(choice)[0]


def study_for(given: Mapping[str, Any] | PathName, run: Run) -> Study:
    """From its fields or its saved file, having checked that it goes with the run's files."""
    if isinstance(given, Mapping):
        implied = {"network": "upload"} if run.file else {}
        if run.cases:
            implied["analysis"] = "cases"
        study = parse_study({**implied, **given})
        _check_needs(study, run)
        return study
    try:
        study, sources = from_saved(Path(given).read_bytes())
        _check_needs(study, run)
        for part, source in sources.items():
            if path := getattr(run, part):
                _check_same(path, source)
    except OSError as error:
        raise InputError(f"Cannot open {error.filename}: {error.strerror}.") from None
    if run.file is None and uses_its_network(study):
        _check_stored(partial(stored_file, study.network), "data", sources.get("file"), "--network, or file=")
    if run.attributes is None and uses_its_network(study):
        how = "--attributes, or attributes="
        _check_stored(
            partial(stored_people, study.network), "table of people", sources.get("attributes"), how
        )
    if run.cases is None:
        _check_stored(partial(stored_linelist, study), "linelist", sources.get("cases"), "--cases, or cases=")
    return study


def _path(name: PathName | None) -> Path | None:
    return None if name is None else Path(name)


def _check_stored(find: Callable[[], object], what: str, source: Source | None, how: str) -> None:
    try:
        find()
    except InputError:
        name = (source or {}).get("name", "a file")
        raise InputError(
            f"The study's {what}, {name}, is not stored here. Give its path with {how}."
        ) from None


def source_of(file: Path) -> Source:
    with file.open("rb") as data:
        return {"name": file.name, "sha256": hashlib.file_digest(data, "sha256").hexdigest()}


def _check_same(file: Path, source: Source) -> None:
    if source_of(file)["sha256"] != source.get("sha256"):
        raise InputError(
            f"{file.name} differs from {source.get('name')}, which the study was made from. Give that file."
        )


def _check_needs(study: Study, run: Run) -> None:
    choice, file, attributes = study.network, run.file, run.attributes
    if run.cases and study.analysis != "cases":
        raise InputError('A linelist goes with the analysis "cases". Leave it out, or change the analysis.')
    if file and not choice.needs_a_file:
        raise InputError("This study builds a synthetic network, so it takes no file. Leave the file out.")
    if attributes and not choice.is_read:
        raise InputError("This study builds a synthetic network, so it takes no attributes. Leave them out.")
    if attributes and not file:
        raise InputError(
            "A table of people goes with a file of contacts. Give that too: --network, or file=."
        )
