"""The gap from the unclustered prediction split by cause, and each person's chances."""

from collections.abc import Iterator
from typing import Any, Literal

import numpy as np
import pandas as pd

from clusterepi.analyses.decomposition import Decomposition, decompose, gap_causes, unclustered_steps
from clusterepi.analyses.direct_steps import direct_steps
from clusterepi.analyses.risks import risks_by_degree
from clusterepi.disease.start import Start
from clusterepi.disease.transmission import calibrate
from clusterepi.network.graph import Network
from clusterepi.progress import portion
from clusterepi.study.description import Run, Study
from clusterepi.study.people import listed_people, people_csv, personal_tally


class CausesStudy(Study, frozen=True):
    analysis: Literal["causes"] = "causes"

    def analyse(self, run: Run) -> None:
        network, result = run.network, run.result
        transmission = calibrate(network, self.settled.T, self.scenario())
        result.facts.update(T=self.settled.T, theory=unclustered_steps(network, transmission)[0].tolist())
        run.show()
        run.progress(0, "Simulating outbreaks")
        real, further = self._direct_ends(network, result.facts["disease"]["repeat_days"] is not None)
        people = transmission.people
        result.facts.update(line=real["line"], immunity=bool(people and people.immune.any()))

        def show(ladder: Decomposition, finished: bool = False) -> None:
            direct = direct_steps(ladder, real, further)
            result.tables.update(steps=ladder.steps, mixing=ladder.mixing, direct_steps=direct)
            result.facts.update(
                rewirings=ladder.rewirings, replicates=ladder.replicates, no_giant=ladder.no_giant
            )
            run.show(first_screen=finished)

        climbing, on_the_way = portion(run.progress, 0.05, 0.9), show if run.staged else None
        show(decompose(network, transmission, None, None, self.seed, climbing, on_the_way, self.line), True)

        result.tables["steps"] = _with_quoted_values(
            result.tables["steps"], result.tables["direct_steps"], self.timing
        )

        tally = personal_tally(self, network, portion(run.progress, 0.9, 1))
        result.tables["by_degree"] = risks_by_degree(network, transmission.levels[0], tally)
        result.tables["people"] = listed_people(self, network, tally)
        result.facts["risk_replicates"] = len(tally["bands"])

    def warm_up(self) -> None:
        network = self.build_network()[0]
        for each in (network, network.unweighted()):
            gap_causes(each, 0.5, rewirings=2, replicates=1)

    def export(self, name: str) -> Iterator[str]:
        return people_csv(self) if name == "people" else super().export(name)

    def _direct_ends(self, network: Network, timed: bool) -> tuple[dict[str, Any], dict[str, dict[str, Any]]]:
        """The outcome of one random introduction on summed contacts, and after each further cause."""
        real, further = self.direct_outcome(network), {}
        if self.start() != Start():
            at_random = self.model_copy(update={"start_cases": 1, "start_group": None, "start_ids": None})
            real, further["introductions"] = at_random.direct_outcome(network), real
        if timed:
            further["timing"] = self.direct_outcome(network, "recorded")
        return real, further


def _with_quoted_values(steps: pd.DataFrame, direct: pd.DataFrame, timing: str) -> pd.DataFrame:
    """The paper's steps, with the direct values of each step and those of the study itself."""
    values = ["value", "value_se"]
    of_steps = direct.set_index(["outcome", "step"])[values].add_prefix("direct_")
    taken = direct if timing == "recorded" else direct[direct.cause != "timing"]
    of_study = taken.groupby("outcome")[values].last().add_prefix("study_")
    table = steps.join(of_steps, on=["outcome", "step"]).join(of_study, on="outcome")
    return table.assign(page_quotes=np.where(table.outcome == "R01", "value", "direct_value, study_value"))
