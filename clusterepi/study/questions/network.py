"""Who is in a network, who meets whom and when, and how clustered it is."""

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
import pandas as pd

from clusterepi import readers
from clusterepi.analyses import mixing, profile
from clusterepi.analyses.network_picture import network_picture
from clusterepi.network.graph import Network
from clusterepi.network.structure import describe
from clusterepi.study.analysis import Analysis
from clusterepi.study.network_choice import NetworkChoice
from clusterepi.study.networks import stored_network
from clusterepi.study.questions.reading import ReadingResult, asked_on_a_page
from clusterepi.study.record import Record, Table
from clusterepi.study.run import Run
from clusterepi.study.study import Question, Study


class NetworkQuestion(Question, frozen=True):
    NAME = "network"
    PASSES_ON = ("disease", "start")
    SECONDS = 0.7


class Structure(Record):
    summary: Table
    degrees: Table
    census: Table
    weights: Table | None = None
    settings: Table | None = None
    attributes: Table | None = None

    @property
    def census_is_sampled(self) -> bool:
        return "pairs_apart_se" in self.census

    def clustering_by_half(self) -> tuple[int, float, float | None]:
        """The median degree, and the mean clustering of the people up to it and of any above it."""
        rows = self.degrees.dropna(subset="clustering")
        median = rows.degree[rows.people.cumsum() >= rows.people.sum() / 2].iloc[0]
        low, high = rows[rows.degree <= median], rows[rows.degree > median]
        above = np.average(high.clustering, weights=high.people) if len(high) else None
        return median, np.average(low.clustering, weights=low.people), above

    def redundant_paths(self) -> float:
        """The share of paths of length two whose end is reached directly or by another such path."""
        pairs = self.census.pairs_apart + self.census.pairs_in_contact
        return 1 - self.census.pairs_apart.sum() / (pairs @ self.census.common_neighbours)


class Mixing(Record):
    groups: Table
    mixing: Table | None = None  # With too many groups for that, there are their sizes instead.
    group_sizes: Table | None = None
    contacts_between: float | None  # The shares that join different groups.
    weight_between: float | None


class Times(Record):
    timing: Table
    first_midnight: float | None  # In seconds, if the records are dated.

    def concentration(self) -> tuple[int, int, int]:
        """The periods from the first contact to the last, those that hold half of all, and the empty ones."""
        shares = np.trim_zeros(self.timing.share.to_numpy())
        busiest_first = np.cumsum(np.sort(shares)[::-1])
        return len(shares), int(np.searchsorted(busiest_first, 0.5 - 1e-9)) + 1, int((shares == 0).sum())


class Drawing(Record):
    drawn_people: Table
    drawn_contacts: Table
    by_group: bool
    contacts: int  # Among the people drawn, of which only some may be.


class NetworkResult(ReadingResult):
    """If the reader asks a question, nothing else is there."""

    structure: Structure | None = None
    who_meets_whom: Mixing | None = None
    times: Times | None = None
    drawing: Drawing | None = None


def answer(study: Study[NetworkQuestion], run: Run) -> NetworkResult:
    try:
        network, facts = run.load(study)
    except readers.Question as question:
        return NetworkResult(asked=asked_on_a_page(question, run))
    result = NetworkResult(network=facts, structure=_structure(network, run))
    run.progress(0.8, "Finding who meets whom")
    if network.grouping:
        result.who_meets_whom = _mixing(network, len(network.grouping.names))
    if network.timeline and network.m:
        midnight = mixing.recording_origin(network) if network.timeline.dated else None
        result.times = Times(timing=mixing.timing_table(network), first_midnight=midnight)
    run.progress(0.9, "Drawing")
    people, contacts, shown = network_picture(network, study.seed)
    result.drawing = Drawing.model_validate({"drawn_people": people, "drawn_contacts": contacts, **shown})
    return result


def _structure(network: Network, run: Run) -> Structure:
    run.progress(0, "Counting triangles and squares")
    counts = asdict(describe(network))
    run.progress(0.4, "Finding components")
    sizes = profile.component_sizes(network)
    counts.update(
        components=len(sizes), largest_component=sizes.max(), assortativity=profile.assortativity(network)
    )
    run.progress(0.6, "Measuring clustering")
    structure = Structure(
        summary=pd.DataFrame([counts]),
        degrees=profile.degree_table(network),
        census=profile.census_table(network),
    )
    if network.weights is not None and network.m:
        structure.weights = profile.weights_table(network)
    if network.settings is not None and network.m:
        structure.settings = profile.settings_table(network)
    if network.known:
        structure.attributes = profile.attribute_table(network)
    return structure


def _mixing(network: Network, groups: int) -> Mixing:
    between = mixing.shares_between_groups(network)
    found = Mixing(
        groups=mixing.group_table(network),
        contacts_between=between["contacts"],
        weight_between=between["weight"],
    )
    if groups <= mixing.MOST_GROUPS:
        found.mixing = mixing.mixing_table(network)
    else:
        found.group_sizes = mixing.group_size_table(network)
    return found


def warm_up(study: Study[NetworkQuestion]) -> None:
    answer(study, Run())
    answer(study.model_copy(update={"network": NetworkChoice(kind="ward")}), Run())


def edge_list(study: Study) -> Iterator[str]:
    return readers.write_edge_list(stored_network(study.network)[0])


def people(study: Study) -> Iterator[str]:
    return readers.write_people(stored_network(study.network)[0])


ANALYSIS = Analysis(NetworkQuestion, NetworkResult, answer, warm_up, {"edges": edge_list, "people": people})
