"""P, A and R0,r against ⟨T⟩, beside the unclustered prediction."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import ClassVar, Literal, Self

import numpy as np
import pandas as pd
from pydantic import field_validator

from clusterepi.analyses.final_sizes import direct_curve
from clusterepi.analyses.levels import default_grid
from clusterepi.disease.start import Start
from clusterepi.disease.transmission import calibrate, transmissibility_cap
from clusterepi.epn.percolation import percolation_curve
from clusterepi.epn.ranks import rank_curve
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, portion
from clusterepi.simulation.sampling import major_outbreak_threshold
from clusterepi.study.description import INTRODUCTION_FIELDS, QUOTED, Run, Study
from clusterepi.study.disease_choice import STRENGTH_FIELDS
from clusterepi.study.memory import remembered_table
from clusterepi.study.network_choice import Share
from clusterepi.study.typed import parse_grid
from clusterepi.theory.r01 import kept_r01_curve, mean_offspring
from clusterepi.theory.unclustered import unclustered_chances, unclustered_curve, unclustered_threshold

_LEADING = "scenario T P P_se A A_se P_unclustered A_unclustered R0_unclustered R01 R01_se"
_Measure = Callable[[Network, str, np.ndarray, Progress], pd.DataFrame]


class ExploreStudy(Study, frozen=True):
    VIEW_FIELDS: ClassVar[frozenset[str]] = frozenset({"at", "axis"})

    analysis: Literal["explore"] = "explore"
    grid: str | None = None
    at: Share | None = None  # The slider's place in older links. The form turns it into T.
    axis: Literal["near", "whole", "log"] = "near"

    @field_validator("grid")
    @classmethod
    def _readable_grid(cls, text: str | None) -> str | None:
        if text:
            parse_grid(text)
        return text

    @classmethod
    def filled(cls, given: Mapping[str, str]) -> dict[str, str]:
        if given.get("at"):
            given = {name: given[name] for name in given if name not in ("at", "R0")} | {"T": given["at"]}
        return super().filled(given)

    def on(self, network: Network) -> Self:
        """The example disease takes the nearest ⟨T⟩ of the grid, so that it adds no row to the results."""
        study = super().on(network)
        if self.strength_given is None and self.disease == "example":
            grid = study._grid(network)
            nearest = float(grid[np.abs(grid - study.settled.T).argmin()])
            study._settled = replace(study.settled, T=nearest)  # type: ignore[misc]
        return study

    def _cap(self, network: Network) -> float:
        return min(transmissibility_cap(network, self.scenario(name)) for name in self.scenarios)

    def _grid(self, network: Network) -> np.ndarray:
        if self.grid:
            return np.unique(parse_grid(self.grid))
        return default_grid(degrees_of(network), self._cap(network))

    def stage_weight(self) -> float:
        return len(self.scenarios) / 4

    def analyse(self, run: Run) -> None:
        network, tables, facts = run.network, run.result.tables, run.result.facts
        run.progress(0, "Unclustered theory")
        degrees = degrees_of(network)
        cap = self._cap(network)
        threshold, default = unclustered_threshold(network, self.scenario()), default_grid(degrees, cap)
        grid, chosen = self._grid(network), self.settled.T
        # The chosen ⟨T⟩ is measured apart, so that a new one needs no new curve.
        parts = [grid, *[np.array([chosen])] * (chosen not in grid)]
        line = self.line or major_outbreak_threshold(network)
        facts.update(threshold=threshold, cap=cap, T=chosen, line=line)

        smooth = np.concatenate([grid, default, (default[1:] + default[:-1]) / 2, [min(threshold, cap)]])
        theory = self._measured(
            network, "theory", self._theory, [smooth, *parts[1:]], portion(run.progress, 0, 0.05)
        )
        theory = theory.drop_duplicates(["scenario", "T"], ignore_index=True)
        predicted = theory[theory["T"].isin(np.concatenate(parts))]
        tables["results"] = predicted.rename(
            columns={name: f"{name}_unclustered" for name in ("P", "A", "R0", "P_direct")}
        ).reset_index(drop=True)
        tables["theory"] = theory  # Second, since the first table is the page's result.

        measures = {
            "direct": self._direct,
            "percolation": self._percolation,
            "growth": self._growth,
            "ranks": self._ranks,
        }
        steps = [partial(self._measured, network, name, measure, parts) for name, measure in measures.items()]
        steps[0] = partial(self._direct_at_every_level, network, grid)
        batches = [[step] for step in steps] if run.staged else [steps]
        cuts = np.linspace(0.05, 0.95, len(batches) + 1)
        for index, batch in enumerate(batches):
            run.show()
            for found in run.side_by_side(cuts[index], cuts[index + 1], *batch):
                tables["results"] = tables["results"].merge(found, on=["scenario", "T"])
        # Later columns go last, where programs that count the first ones do not meet them.
        later = [name for name in tables["results"] if "_direct" in name or name == "R00"]
        others = [name for name in tables["results"] if name not in later]
        tables["results"] = tables["results"][list(dict.fromkeys([*_LEADING.split(), *others, *later]))]

        if self.settled.low is not None:
            ends = self.simulator(network, [self.settled.low, self.settled.high]).on_contacts("summed")
            facts["range"] = direct_curve(ends, QUOTED, line).iloc[[0, -1]].to_dict("list")
        if self.timing == "recorded":
            facts["recorded"] = self.direct_outcome(network, "recorded")
        row = tables["results"][tables["results"]["T"] == chosen].iloc[0]
        immunity = bool(self.immune or self.groups)
        facts["terms"] = {"R01": row.R01, "R01_se": row.R01_se} | self.in_other_terms(network, immunity)
        tables["results"]["page_quotes"] = "P_direct, A_direct, R01"

    def warm_up(self) -> None:
        self.model_copy(update={"grid": "0.2, 0.9"}).run()

    def _measured(
        self, network: Network, name: str, measure: _Measure, parts: list[np.ndarray], overall: Progress
    ) -> pd.DataFrame:
        """One measure for each scenario and ⟨T⟩. Each part is remembered by all that it depends on."""
        unused = STRENGTH_FIELDS | {"scenarios", "timing"}
        if name not in ("direct", "theory"):
            unused |= INTRODUCTION_FIELDS
        basis = [name, self.basis(*unused), self.settled.extra_shape]
        cuts, found = np.linspace(0, 1, len(self.scenarios) + 1), []
        for index, scenario in enumerate(self.scenarios):
            progress = portion(overall, *cuts[index : index + 2])
            progress(0, "Measuring on the network")
            tables = [
                remembered_table(
                    network,
                    [*basis, scenario, part.tolist()],
                    partial(measure, network, scenario, part, progress),
                )
                for part in parts
            ]
            found.append(pd.concat(tables).sort_values("T"))
            found[-1].insert(0, "scenario", scenario)
        return pd.concat(found, ignore_index=True)

    def _theory(self, network: Network, name: str, T: np.ndarray, _: Progress) -> pd.DataFrame:
        """P is the paper's, from one random introduction. P_direct is from the study's own."""
        transmission = calibrate(network, T, self.scenario(name))
        theory = unclustered_curve(degrees_of(network), transmission)
        if self.start() == Start():
            return theory.assign(P_direct=theory.P)
        return theory.assign(P_direct=unclustered_chances(network, transmission, self.start()))

    def _direct_at_every_level(self, network: Network, grid: np.ndarray, progress: Progress) -> pd.DataFrame:
        """The study's own ⟨T⟩ gets the figures that every page quotes, and the grid a lighter effort."""
        curve = self._measured(network, "direct", self._direct, [grid], progress)
        outcomes = [
            {"scenario": name, "T": self.settled.T, **self.direct_outcome(network, name=name)}
            for name in self.scenarios
        ]
        return pd.concat([curve[curve["T"] != self.settled.T], pd.DataFrame(outcomes)[curve.columns]])

    def _direct(self, network: Network, name: str, T: np.ndarray, progress: Progress) -> pd.DataFrame:
        simulator = self.simulator(network, T, name).on_contacts("summed")
        return direct_curve(simulator, QUOTED, self.line or major_outbreak_threshold(network), progress)

    def _percolation(self, network: Network, name: str, T: np.ndarray, progress: Progress) -> pd.DataFrame:
        return percolation_curve(
            network, calibrate(network, T, self.scenario(name)), None, self.seed, progress
        )

    def _growth(self, network: Network, name: str, T: np.ndarray, _: Progress) -> pd.DataFrame:
        transmission = calibrate(network, T, self.scenario(name))
        first = [mean_offspring(network, level) for level in transmission.levels]
        return kept_r01_curve(network, transmission).assign(R00=first)

    def _ranks(self, network: Network, name: str, T: np.ndarray, progress: Progress) -> pd.DataFrame:
        """A row for each ⟨T⟩, with columns R0_r, R0_r_se, R0_r_share and R0_r_finite_size for each rank r."""
        ranks = rank_curve(network, calibrate(network, T, self.scenario(name)), 4, self.seed, progress)
        suffixes = {"R": "", "R_se": "_se", "share": "_share", "finite_size": "_finite_size"}
        columns = {
            f"R0_{rank}{suffix}": rows[column].to_numpy()
            for rank, rows in ranks.groupby("rank")
            for column, suffix in suffixes.items()
        }
        return pd.DataFrame({"T": ranks["T"].unique(), **columns})
