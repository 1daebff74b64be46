"""P, A and R0,r against ⟨T⟩, beside the unclustered prediction."""

from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd
from pydantic import field_validator

from clusterepi.analyses.levels import default_grid
from clusterepi.disease.transmission import calibrate, transmissibility_cap
from clusterepi.epn.percolation import percolation_curve
from clusterepi.epn.ranks import rank_curve
from clusterepi.network.degrees import degrees_of
from clusterepi.progress import portion
from clusterepi.study.description import Run, Study
from clusterepi.study.network_choice import Share
from clusterepi.study.typed import parse_grid
from clusterepi.theory.r01 import r01_curve
from clusterepi.theory.unclustered import epidemic_threshold, unclustered_curve


class ExploreStudy(Study, frozen=True):
    VIEW_FIELDS: ClassVar[frozenset[str]] = frozenset({"at", "axis"})

    analysis: Literal["explore"] = "explore"
    grid: str | None = None
    at: Share | None = None  # Where the slider stands.
    axis: Literal["near", "whole", "log"] = "near"

    @field_validator("grid")
    @classmethod
    def _readable_grid(cls, text: str | None) -> str | None:
        if text:
            parse_grid(text)
        return text

    def carried(self) -> dict[str, Any]:
        fields = super().carried()
        if self.at is not None:
            fields.pop("R0", None)
            fields["T"] = self.at
        return fields

    def stage_weight(self) -> float:
        return len(self.scenarios) / 4

    def analyse(self, run: Run) -> None:
        network, tables, degrees = run.network, run.result.tables, degrees_of(run.network)
        run.progress(0, "Unclustered theory")
        cap = min(transmissibility_cap(network, self.scenario(name)) for name in self.scenarios)
        threshold, chosen = epidemic_threshold(degrees), self.chosen_transmissibility(network)
        default = default_grid(degrees, cap)
        grid = parse_grid(self.grid) if self.grid else default
        if self.T is not None or self.R0 is not None:
            grid = np.append(grid, chosen)
        run.result.facts.update(threshold=threshold, cap=cap, T=min(chosen, grid.max()))

        smooth = np.concatenate([grid, default, (default[1:] + default[:-1]) / 2, [min(threshold, cap)]])
        transmissions = {name: calibrate(network, grid, self.scenario(name)) for name in self.scenarios}
        theory = _stacked(
            {
                name: unclustered_curve(degrees, calibrate(network, smooth, self.scenario(name)))
                for name in self.scenarios
            }
        )
        predicted = theory[theory["T"].isin(grid)].rename(
            columns={name: f"{name}_unclustered" for name in ("P", "A", "R0")}
        )
        tables.update(results=predicted.reset_index(drop=True), theory=theory)

        steps = [
            (0.05, 0.45, lambda each, progress: percolation_curve(network, each, None, self.seed, progress)),
            (0.45, 0.6, lambda each, progress: r01_curve(network, each)),
            (0.6, 1, lambda each, progress: _by_rank(rank_curve(network, each, 4, self.seed, progress))),
        ]
        for start, stop, measure in steps:
            run.show()
            cuts, found = np.linspace(start, stop, len(transmissions) + 1), {}
            for index, (name, transmission) in enumerate(transmissions.items()):
                run.progress(cuts[index], "Measuring on the network")
                found[name] = measure(transmission, portion(run.progress, *cuts[index : index + 2]))
            tables["results"] = tables["results"].merge(_stacked(found), on=["scenario", "T"])
        leading = [
            "scenario",
            "T",
            "P",
            "P_se",
            "A",
            "A_se",
            "P_unclustered",
            "A_unclustered",
            "R0_unclustered",
            "R01",
            "R01_se",
        ]
        tables["results"] = tables["results"][list(dict.fromkeys([*leading, *tables["results"]]))]


def _stacked(by_scenario: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(by_scenario, names=["scenario"]).reset_index(level=0).reset_index(drop=True)


def _by_rank(ranks: pd.DataFrame) -> pd.DataFrame:
    """A row for each ⟨T⟩, with columns R0_r, R0_r_se, R0_r_share and R0_r_finite_size for each rank r."""
    suffixes = {"R": "", "R_se": "_se", "share": "_share", "finite_size": "_finite_size"}
    columns = {
        f"R0_{rank}{suffix}": rows[name].to_numpy()
        for rank, rows in ranks.groupby("rank")
        for name, suffix in suffixes.items()
    }
    return pd.DataFrame({"T": ranks["T"].unique(), **columns})
