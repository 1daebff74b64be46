"""Which R0 is the right one, and what triangles and squares take from it."""

from typing import Literal

import numpy as np
import pandas as pd
from pydantic import Field

from clusterepi.analyses.definitions import r0_definitions
from clusterepi.analyses.growth import crossing_of_one, mass_action_table, r01_series
from clusterepi.analyses.levels import default_grid
from clusterepi.analyses.triangle_effect import rewiring_experiment, triangle_term
from clusterepi.disease.scenarios import SCENARIOS
from clusterepi.disease.transmission import calibrate, transmissibility_cap
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.network.structure import describe
from clusterepi.progress import Progress, portion
from clusterepi.study.description import Run, Study
from clusterepi.theory.r01 import r01_curve
from clusterepi.theory.series import threshold_shift
from clusterepi.theory.unclustered import epidemic_threshold

FEW_STAGES_CONTACTS = 2_000_000
_COMPARED_THRESHOLDS = np.array([0, 0.5, 1, 2, 3, 4.5, 6])


class GrowthStudy(Study, frozen=True):
    analysis: Literal["growth"] = "growth"
    max_rank: int = Field(default=8, ge=1, le=30)

    def analyse(self, run: Run) -> None:
        network, tables, scenario = run.network, run.result.tables, self.scenario()

        def begin(share: float, step: str) -> None:
            if tables:
                run.show()
            run.progress(share, step)

        begin(0, "Counting triangles and squares")
        degrees, counts = degrees_of(network), describe(network)
        cap, T = transmissibility_cap(network, scenario), self.chosen_transmissibility(network)
        threshold, grid = epidemic_threshold(degrees), np.union1d(default_grid(degrees, cap), [T])
        top = float(grid[min(int(np.searchsorted(grid, max(6 * threshold, 1.2 * T))), len(grid) - 1)])
        exact = r01_curve(network, calibrate(network, grid, scenario))
        series = r01_series(network, grid, scenario).rename(
            columns={"R01": "R01_unweighted", "R01_se": "R01_unweighted_se"}
        )
        tables["results"] = exact.merge(series, on="T")
        crossing, crossing_se = crossing_of_one(network, exact, scenario)
        tables["thresholds"] = pd.DataFrame(
            {
                "method": ["unclustered", "triangle formula", "exact R0,1"],
                "T": [threshold, threshold * (1 + threshold_shift(counts)), crossing],
                "T_se": [0, 0, crossing_se],
            }
        ).replace(np.inf, np.nan)
        run.result.facts.update(T=T, top=top, mean_degree=degrees.mean, triangles=counts.triangles)

        begin(0.15, "Following outbreaks rank by rank")
        tables["definitions"] = r0_definitions(network, T, scenario, self.max_rank, self.seed)
        begin(0.25, "Measuring the attack rate")
        tables["mass_action"] = mass_action_table(
            network, exact[exact["T"] <= top], scenario, self.seed, portion(run.progress, 0.25, 0.35)
        )
        begin(0.35, "Comparing scenarios")
        tables["scenarios"] = self._compare(network, top, T, portion(run.progress, 0.35, 0.55))
        begin(0.55, "Sampling triangles")
        tables["triangle_term"] = triangle_term(network, grid, self.seed)
        stages = 3 if network.m > FEW_STAGES_CONTACTS else 5
        tables["rewiring"] = rewiring_experiment(
            network, T, scenario, stages, self.seed, portion(run.progress, 0.6, 1)
        )

    def warm_up(self) -> None:
        network, T = self.build_network()[0], 0.1
        r01_curve(network, calibrate(network, T))
        r0_definitions(network, T, max_rank=0)
        triangle_term(network, np.array([T]), 0)
        rewiring_experiment(network, T, stages=3)

    def _compare(self, network: Network, top: float, T: float, progress: Progress) -> pd.DataFrame:
        """Exact R0,1 of every scenario."""
        names, curves = list(dict.fromkeys([*SCENARIOS, self.scenarios[0]])), []
        grid = np.union1d(top * (_COMPARED_THRESHOLDS / 6), [T])
        for index, name in enumerate(names):
            progress(index / len(names), "Comparing scenarios")
            curve = r01_curve(network, calibrate(network, grid, self.scenario(name)))
            curves.append(curve.assign(scenario=name)[["scenario", *curve]])
        return pd.concat(curves, ignore_index=True)
