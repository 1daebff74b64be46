"""Each person's chances, for a page's lists and for the download."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from clusterepi.analyses.risks import infection_chances, kept_risks, risk_table
from clusterepi.disease.start import candidates
from clusterepi.network.derived import Arrays
from clusterepi.progress import Progress, silent
from clusterepi.study.memory import remembered_arrays
from clusterepi.study.model import Model
from clusterepi.study.networks import stored_network
from clusterepi.study.spreadsheet import to_csv
from clusterepi.study.study import Study

LISTED_PEOPLE = 2000
_ROWS_IN_A_CHUNK = 50_000


def personal_tally(model: Model, progress: Progress = silent) -> Arrays:
    """By percolation, so for one random introduction on summed contacts."""
    return kept_risks(model.network, model.transmission(), model.study.seed, progress, model.line)


def own_chances(model: Model) -> Arrays:
    """Each person's chance of infection from the study's introductions, on its kind of contacts.

    It is empty where `personal_tally` already answers that.
    """
    if model.study.starts_with_one_at_random and model.study.disease.timing == "summed":
        return {}
    key = ["infection chances", model.key("line")]
    return remembered_arrays(model.network, key, lambda: infection_chances(model.simulator()))


def listed_people(model: Model, tally: Arrays) -> pd.DataFrame:
    # A random sample shows the true spread, where the highest estimates would be high partly by chance.
    everyone = model.network.n
    random = np.random.default_rng(model.study.seed)
    listed = np.sort(random.choice(everyone, min(everyone, LISTED_PEOPLE), replace=False))
    people = _table(model, listed, tally, {}).astype({"id": str})
    people["known_case"] = np.isin(listed, _known_cases(model))
    return people.sort_values(["P", "degree"], ascending=False, ignore_index=True)


def most_at_risk(model: Model, tally: Arrays, chances: Arrays) -> pd.DataFrame:
    """The people with the highest `own_chances`, apart from the known cases."""
    ranked = np.lexsort((-model.network.degrees, -chances["infected"]))
    highest = ranked[~np.isin(ranked, _known_cases(model))][:LISTED_PEOPLE]
    return _table(model, highest, tally, chances).astype({"id": str})


def people_csv(study: Study, with_own_chances: bool = False) -> Iterator[str]:
    network, _ = stored_network(study.network)
    model = Model.of(study, network if study.weighted else network.unweighted())
    tally = personal_tally(model)
    chances = own_chances(model) if with_own_chances else {}
    for first in range(0, network.n, _ROWS_IN_A_CHUNK):
        people = np.arange(first, min(first + _ROWS_IN_A_CHUNK, network.n))
        yield to_csv(_table(model, people, tally, chances), header=first == 0)


def _known_cases(model: Model) -> np.ndarray:
    """The places of the people who are named as the introductions."""
    start = model.study.introductions
    return candidates(start, model.network, None)[0] if start.ids else np.empty(0, int)


def _table(model: Model, people: np.ndarray, tally: Arrays, chances: Arrays) -> pd.DataFrame:
    table = risk_table(model.network, tally, people)
    if grouping := model.network.grouping:
        table["group"] = np.array(grouping.names, dtype=object)[grouping.codes[people]]
    return table.assign(**{name: values[people] for name, values in chances.items()})
