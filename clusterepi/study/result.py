"""What a study found. Each question has its own subclass of `Result`; these are the shared pieces."""

import pandas as pd

from clusterepi.analyses.timing import Verdict
from clusterepi.errors import DiseaseWarning
from clusterepi.readers import ReadingWarning
from clusterepi.study.calibration import Calibration, Terms
from clusterepi.study.networks import NetworkFacts
from clusterepi.study.record import Record


class DiseaseFacts(Calibration):
    """A disease's calibration, with what pages say of it."""

    setup: list[str]  # Phrases for the line under a page's title.
    method: str
    repeat_days: float | None  # Of the network's records, if it has times.
    ignoring_weights: list[str]  # Those of the study's scenarios that do.


class Result(Record):
    """A summary, small whatever the network. Its tables are those of `run_study`, and the first is its CSV.

    A field that a later stage fills is None until then. What a page needs beyond the fields is a property
    or a method here, so that the page itself estimates nothing.
    """

    network: NetworkFacts | None = None

    @property
    def warnings(self) -> list[UserWarning]:
        """What a reader must know before the figures. Pages, programs and the command all give them."""
        return [ReadingWarning(doubt) for doubt in self.network.doubts] if self.network else []

    @property
    def setup(self) -> list[str]:
        """Phrases for the line under a page's title. The first names the network."""
        if (network := self.network) is None:
            return []
        size = f"{network.people:,} people, {network.contacts:,} contacts"
        return [
            network.title,
            f"{size}, weights off" if network.has_weights and not network.weighted else size,
        ]


class DiseaseResult(Result):
    network: NetworkFacts
    disease: DiseaseFacts
    line: int  # The major-outbreak threshold in use.
    terms: Terms | None = None

    @property
    def warnings(self) -> list[UserWarning]:
        return [*super().warnings, *map(DiseaseWarning, self.disease.cautions)]

    @property
    def setup(self) -> list[str]:
        return [*super().setup, *self.disease.setup]


class Outcome(Record):
    """What the introductions lead to with no action. Every page quotes these figures."""

    P_direct: float
    P_direct_se: float
    A_direct: float  # NaN if no outbreak was major.
    A_direct_se: float
    cases: float
    cases_se: float


class Timing(Record):
    """The outcome on each kind of contacts, and the first case's offspring with nobody immune."""

    summed: Outcome
    recorded: Outcome
    verdict: Verdict
    summed_offspring: float
    recorded_offspring: float
    recorded_offspring_se: float

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        table = pd.DataFrame([dict(self.summed), dict(self.recorded)])
        table.insert(0, "contacts", ["summed", "recorded"])
        table["first_case"] = [self.summed_offspring, self.recorded_offspring]
        table["first_case_se"] = [0.0, self.recorded_offspring_se]
        return {"timing": table}
