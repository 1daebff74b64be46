"""Each person's chances, for a page's lists and for the download."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from clusterepi.analyses.risks import infection_chances, kept_risks, risk_table
from clusterepi.disease.start import Start, candidates
from clusterepi.disease.transmission import calibrate
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.study.description import Study
from clusterepi.study.memory import part_name
from clusterepi.study.spreadsheet import to_csv

LISTED_PEOPLE = 2000
_ROWS_IN_A_CHUNK = 50_000


def personal_tally(study: Study, network: Network, progress: Progress = silent) -> Arrays:
    transmission = calibrate(network, study.settled.T, study.scenario())
    return kept_risks(network, transmission, study.seed, progress, study.line)


def own_chances(study: Study, network: Network) -> Arrays:
    """Each person's chance of infection from the study's introductions, on its kind of contacts.

    It is empty for one random introduction on summed contacts, which `personal_tally` covers.
    """
    if study.analysis != "outbreaks" or (study.start() == Start() and study.timing == "summed"):
        return {}
    name = part_name(["infection chances", study.basis("line")])
    return network.derived.get(name, lambda: infection_chances(study.simulator(network)))


def known_cases(study: Study, network: Network) -> np.ndarray:
    """The places of the people who are named as the introductions."""
    return candidates(study.start(), network, None)[0] if study.start_ids else np.empty(0, int)


def most_at_risk(study: Study, network: Network, tally: Arrays, chances: Arrays) -> pd.DataFrame:
    """The people with the highest `own_chances`, apart from the known cases."""
    ranked = np.lexsort((-network.degrees, -chances["infected"]))
    highest = ranked[~np.isin(ranked, known_cases(study, network))][:LISTED_PEOPLE]
    return _with_groups(network, tally, highest, chances).astype({"id": str})


def listed_people(study: Study, network: Network, tally: Arrays) -> pd.DataFrame:
    # A random sample shows the true spread; the highest estimates would be the luckiest ones.
    listed = np.random.default_rng(study.seed).choice(network.n, min(network.n, LISTED_PEOPLE), False)
    people = _with_groups(network, tally, np.sort(listed), {}).astype({"id": str})
    people["known_case"] = np.isin(np.sort(listed), known_cases(study, network))
    return people.sort_values(["P", "degree"], ascending=False, ignore_index=True)


def people_csv(study: Study) -> Iterator[str]:
    full = study.stored_network()[0]
    network = full if study.weighted else full.unweighted()
    study = study.on(network)
    tally, chances = personal_tally(study, network), own_chances(study, network)
    chunks = np.array_split(np.arange(network.n), network.n // _ROWS_IN_A_CHUNK + 1)
    return (to_csv(_with_groups(network, tally, rows, chances), header=not rows[0]) for rows in chunks)


def _with_groups(network: Network, tally: Arrays, people: np.ndarray, chances: Arrays) -> pd.DataFrame:
    table = risk_table(network, tally, people)
    if grouping := network.grouping:
        table["group"] = np.array(grouping.names, dtype=object)[grouping.codes[people]]
    return table.assign(**{name: values[people] for name, values in chances.items()})
