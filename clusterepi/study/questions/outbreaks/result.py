"""What the Outbreaks page found, with a record for each stage."""

from typing import Literal

import numpy as np
import pandas as pd

from clusterepi.analyses.final_sizes import chance_of, size_reached_by
from clusterepi.simulation.sampling import ENOUGH
from clusterepi.study.record import Record, Table
from clusterepi.study.result import DiseaseResult, Outcome, Timing

CHARTED_GROUPS = 12
_ROUNDING = 1e-9

Strength = Literal["central", "low", "high"]  # The study's own ⟨T⟩, and the ends of the disease's range.
Drawn = Literal["whole", "kind", "part"]  # The network itself, a small one of its kind, or a sampled part.


class Risk(Record):
    """The distribution of final sizes. The tables hold each kind of contacts and each `Strength`."""

    final_sizes: Table
    risk: Table
    groups: Table | None = None
    contacts: str  # The kind that the outcome, the groups and the methods below are for.
    outcome: Outcome
    people: int
    outbreaks: int = ENOUGH  # Started, for each distribution.

    @property
    def has_range(self) -> bool:
        return bool((self.final_sizes.strength == "low").any())

    def sizes(self, strength: Strength = "central") -> pd.DataFrame:
        table = self.final_sizes
        return table[(table.strength == strength) & (table.contacts == self.contacts)]

    def at_least(self, cases: int, strength: Strength = "central") -> tuple[float, float]:
        """The chance of so many cases or more, and its standard error."""
        if cases > self.people:
            return 0.0, 0.0
        (chance,), (error,) = chance_of(self.sizes(strength), np.array([cases]))
        return chance, error

    def size_reached_by(self, share: float, strength: Strength = "central") -> tuple[int, int, int]:
        """The most cases that this share of outbreaks reach, with the ends of its 95% interval."""
        return size_reached_by(self.sizes(strength), share)

    def standing_for_others(self) -> int:
        """How many large outbreaks were followed to their end on behalf of those that were not."""
        sizes = self.sizes()
        return int(sizes.outbreaks[sizes.stand_for > sizes.outbreaks * (1 + _ROUNDING)].sum())


class InDays(Record):
    """Major outbreaks in continuous time."""

    timing_days: Table  # The mean curve on each kind of contacts.
    peaks: Table  # A row for each outbreak. Until `days` is there, it has only their `spans`.
    days: Table | None = None  # The quoted curve as it is and aligned.


class ByGroup(Record):
    introductions: Table
    group_days: Table | None = None  # These two need a major outbreak, and few enough groups to chart.
    flows: Table | None = None


class ByPerson(Record):
    people: Table  # For one random introduction on summed contacts.
    at_risk: Table | None = None  # For the study's own introductions and contacts, if they are others.


class Drawing(Record):
    """One EPN of a network that is small enough to draw."""

    drawn_people: Table
    drawn_contacts: Table
    drawn: Drawn
    T: float  # It keeps the unclustered R0 of the study's network, as nearly as it can.


class EpnCheck(Record):
    """The paper's view. The comparison with one EPN is in the page's `results`."""

    drawing: Drawing
    ranks: Table
    sizes: Table
    theory: Table
    R01: float
    R01_se: float
    default_line: int  # The major-outbreak threshold of this part, whatever the study's own.
    epns: int  # How many gave the scatter of one.


class OutbreaksResult(DiseaseResult):
    results: Table  # The unclustered prediction and the quoted outcome. The check adds its columns and rows.
    timings: list[str]  # The kinds of contacts that were simulated, with the quoted one first.
    risk: Risk | None = None
    timing: Timing | None = None
    in_days: InDays | None = None
    by_group: ByGroup | None = None
    by_person: ByPerson | None = None
    check: EpnCheck | None = None
