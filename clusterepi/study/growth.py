"""Which R0 is the right one, and what triangles and squares take from it."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from clusterepi.analyses.definitions import r0_definitions
from clusterepi.analyses.growth import crossing_of_one, later_growth, mass_action_table, r01_series
from clusterepi.analyses.levels import default_grid, typical_transmissibility
from clusterepi.analyses.triangle_effect import rewiring_experiment, triangle_term
from clusterepi.disease.scenarios import SCENARIOS, Scenario
from clusterepi.disease.transmission import calibrate, transmissibility_cap
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.network.structure import describe
from clusterepi.progress import Progress, portion
from clusterepi.study.description import Run, Study
from clusterepi.study.memory import remembered_facts, remembered_table
from clusterepi.theory.branching import Tree, classes_of
from clusterepi.theory.r01 import kept_r01_curve, mean_offspring
from clusterepi.theory.series import threshold_shift
from clusterepi.theory.unclustered import epidemic_threshold, unclustered_threshold

FEW_STAGES_CONTACTS = 2_000_000
_COMPARED_THRESHOLDS = np.array([0, 0.5, 1, 2, 3, 4.5, 6])
_COMPARISON_EFFORT = 0.2  # Six scenarios share about the work of one curve.


class GrowthStudy(Study, frozen=True):
    analysis: Literal["growth"] = "growth"
    max_rank: int = Field(default=8, ge=1, le=30)

    def analyse(self, run: Run) -> None:
        network, tables, facts = run.network, run.result.tables, run.result.facts
        scenario, T, degrees = self.scenario(), self.settled.T, degrees_of(run.network)
        grid = default_grid(degrees, transmissibility_cap(network, scenario))
        near = int(np.searchsorted(grid, max(6 * epidemic_threshold(degrees), 1.2 * T)))
        top = float(grid[min(near, len(grid) - 1)])

        def begin(share: float, step: str) -> None:
            run.show()
            run.progress(share, step)

        def growth(levels: np.ndarray) -> pd.DataFrame:
            return kept_r01_curve(network, calibrate(network, levels, scenario))

        def series(levels: np.ndarray) -> pd.DataFrame:
            names = {"R01": "R01_unweighted", "R01_se": "R01_unweighted_se"}
            return growth(levels).merge(r01_series(network, levels, scenario).rename(columns=names), on="T")

        def attack_rates(levels: np.ndarray) -> pd.DataFrame:
            exact = tables["results"].loc[tables["results"]["T"].isin(levels), ["T", "R01", "R01_se"]]
            return mass_action_table(network, exact, scenario, self.seed, portion(run.progress, 0.35, 0.45))

        run.progress(0, "Counting triangles and squares")
        tables["results"] = self._curve(network, "series", scenario, grid, series)
        levels = calibrate(network, tables["results"]["T"], scenario).levels
        tables["results"]["R00"] = [mean_offspring(network, level) for level in levels]
        tables["results"]["page_quotes"] = "R01, R00"
        facts.update(T=T, top=top, mean_degree=degrees.mean, triangles=describe(network).triangles)
        facts.update(self._at_the_strength(network, scenario))
        begin(0.1, "Following outbreaks generation by generation")
        tables["definitions"], facts["direct"] = run.side_by_side(
            0.1,
            0.25,
            lambda _: r0_definitions(network, T, scenario, self.max_rank, self.seed),
            lambda _: self.direct_outcome(network),
        )
        run.show(first_screen=True)

        run.progress(0.25, "Finding where growth crosses 1")
        key = ["thresholds", _name(network, scenario), self.seed]
        found = remembered_facts(network, key, lambda: self._thresholds(network, scenario, growth(grid)))
        tables["thresholds"], facts["later_at_crossing"] = pd.DataFrame(found["table"]), found["later"]
        begin(0.35, "Measuring the attack rate")
        tables["mass_action"] = self._curve(network, "mass action", scenario, grid[grid <= top], attack_rates)
        tables["scenarios"] = self._compare(network, top, portion(run.progress, 0.45, 0.6))
        begin(0.6, "Sampling triangles")
        tables["triangle_term"] = self._curve(
            network, "triangles", Scenario(), grid, lambda levels: triangle_term(network, levels, self.seed)
        )
        stages = 3 if network.m > FEW_STAGES_CONTACTS else 5
        tables["rewiring"] = rewiring_experiment(
            network, T, scenario, stages, self.seed, portion(run.progress, 0.65, 1), line=self.line
        )

    def warm_up(self) -> None:
        network, T = self.build_network()[0], 0.1
        kept_r01_curve(network, calibrate(network, T))
        r0_definitions(network, T, max_rank=0)
        later_growth(network, T, Scenario(), 0)
        triangle_term(network, np.array([T]), 0)
        rewiring_experiment(network, T, stages=3)

    def _curve(
        self,
        network: Network,
        name: str,
        scenario: Scenario,
        grid: np.ndarray,
        measure: Callable[[np.ndarray], pd.DataFrame],
    ) -> pd.DataFrame:
        """Rows for the grid, which are remembered for the next ⟨T⟩, and for the study's own ⟨T⟩."""
        key, T = ["growth", name, _name(network, scenario), self.seed, grid.tolist()], self.settled.T
        curve = remembered_table(network, key, lambda: measure(grid))
        if T in grid or curve.empty:
            return curve
        return pd.concat([curve, measure(np.array([T]))]).sort_values("T", ignore_index=True)

    def _at_the_strength(self, network: Network, scenario: Scenario) -> dict[str, Any]:
        disease = calibrate(network, self.settled.T, scenario).levels[0]
        found = {
            "first_case": mean_offspring(network, disease),
            "unclustered": Tree(classes_of(network, disease), disease).R01,
        }
        if disease.people is None or not disease.people.immune.any():
            return found
        naive = calibrate(network, self.settled.T, scenario.without_immunity())
        return {**found, "before_immunity": kept_r01_curve(network, naive).iloc[0].to_dict()}

    def _thresholds(self, network: Network, scenario: Scenario, exact: pd.DataFrame) -> dict[str, Any]:
        threshold = unclustered_threshold(network, scenario)
        crossing, crossing_se = crossing_of_one(network, exact, scenario)
        values = np.array([threshold, threshold * (1 + threshold_shift(describe(network))), crossing])
        table = {
            "method": ["unclustered", "triangle formula", "exact R0,1"],
            "T": np.where(np.isinf(values), np.nan, values),
            "T_se": [0, 0, crossing_se],
        }
        return {
            "table": table,
            "later": later_growth(network, crossing, scenario, self.seed) if crossing > 0 else {},
        }

    def _compare(self, network: Network, top: float, progress: Progress) -> pd.DataFrame:
        """Exact R0,1 of every scenario that can reach these ⟨T⟩."""
        names, curves = list(dict.fromkeys([*SCENARIOS, self.scenarios[0]])), []
        typical = min(typical_transmissibility(degrees_of(network)), top)
        grid = np.union1d((top * _COMPARED_THRESHOLDS / 6).round(12).clip(max=top), [typical])
        for index, name in enumerate(names):
            progress(index / len(names), "Comparing scenarios")
            scenario = self.scenario(name)
            cap = transmissibility_cap(network, scenario) + 1e-12
            parts = [part[part <= cap] for part in (grid, np.setdiff1d([self.settled.T], grid))]
            tables = [
                kept_r01_curve(network, calibrate(network, part, scenario), _COMPARISON_EFFORT)
                for part in parts
                if len(part)
            ]
            curves.append(pd.concat(tables).sort_values("T").assign(scenario=name)[["scenario", *tables[0]]])
        return pd.concat(curves, ignore_index=True)


def _name(network: Network, scenario: Scenario) -> str:
    """Of a scenario on these weights, whatever the ⟨T⟩."""
    return calibrate(network, 0, scenario).digest()
