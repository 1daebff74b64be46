"""Measuring R0 in each of its senses."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from clusterepi.analyses.definitions import r0_definitions
from clusterepi.analyses.growth import crossing_of_one, later_growth, mass_action_table, r01_series
from clusterepi.analyses.levels import default_grid, typical_transmissibility
from clusterepi.analyses.triangle_effect import rewiring_experiment, triangle_term
from clusterepi.disease.scenarios import SCENARIOS, Scenario
from clusterepi.disease.transmission import calibrate, transmissibility_cap
from clusterepi.network.degrees import degrees_of
from clusterepi.network.structure import describe
from clusterepi.progress import Progress
from clusterepi.study.memory import remembered, remembered_table
from clusterepi.study.model import Model
from clusterepi.study.networks import build_network
from clusterepi.study.questions.growth.cautions import finite_size_cautions, threshold_cautions
from clusterepi.study.questions.growth.question import GrowthQuestion
from clusterepi.study.questions.growth.result import (
    Estimate,
    GrowthResult,
    Implications,
    LaterGrowth,
    Ratios,
    Thresholds,
    Triangles,
)
from clusterepi.study.record import stacked
from clusterepi.study.run import Run
from clusterepi.study.study import Study
from clusterepi.theory.branching import Tree, classes_of
from clusterepi.theory.r01 import kept_r01_curve, mean_offspring
from clusterepi.theory.series import threshold_shift
from clusterepi.theory.unclustered import epidemic_threshold, unclustered_threshold

FEW_STAGES_CONTACTS = 2_000_000  # A larger network is rewired in fewer stages.
_STAGES, _FEW_STAGES = 5, 3
_NEAR_THRESHOLDS = 6  # The closer views end where the unclustered R0 is 6,
_BEYOND_OWN_T = 1.2  # or at this multiple of the study's ⟨T⟩.
_COMPARED_THRESHOLDS = np.array([0, 0.5, 1, 2, 3, 4.5, _NEAR_THRESHOLDS])
_COMPARISON_EFFORT = 0.2  # Six scenarios share about the work of one curve.


def answer(study: Study[GrowthQuestion], run: Run) -> GrowthResult:
    network, facts = run.load(study)
    run.progress(0, "Calibrating the transmissibility")
    model = Model.of(study, network)
    scenario, disease = model.scenario(), model.facts()
    grid = default_grid(degrees_of(network), transmissibility_cap(network, scenario))
    uses_weights = facts.weighted and study.disease.scenarios[0] not in disease.ignoring_weights

    run.progress(0, "Counting triangles and squares")
    curve = _growth_curve(model, grid)
    result = GrowthResult(
        network=facts,
        disease=disease,
        line=model.line,
        results=curve,
        ratios=_ratios(model, curve, uses_weights),
        uses_weights=uses_weights,
        top=_top(model, grid),
    )
    result.disease.cautions += finite_size_cautions(result.ratios)
    run.show(result)

    run.progress(0.1, "Simulating outbreaks")
    result.outcome = model.outcome()
    result.disease.cautions += threshold_cautions(result.ratios, result.outcome, model.line)

    if run.wants(study, "generations"):
        run.show(result, first_screen=True)
        run.progress(0.15, "Following outbreaks generation by generation")
        result.definitions = r0_definitions(network, model.T, scenario, study.question.max_rank, study.seed)
    if run.wants(study, "threshold"):
        run.show(result, first_screen=True)
        run.progress(0.25, "Finding the epidemic threshold")
        key = ["growth thresholds", _identity(model, scenario), study.seed]
        result.thresholds = remembered(network, key, Thresholds, partial(_thresholds, model, grid))
    if run.wants(study, "implications"):
        run.show(result, first_screen=True)
        run.progress(0.35, "Measuring the attack rate")
        result.implications = Implications(
            mass_action=_mass_action(model, curve, grid[grid <= result.top], run.between(0.35, 0.45)),
            scenarios=_every_scenario(model, result.top, run.between(0.45, 0.6)),
        )
    if run.wants(study, "triangles"):
        run.show(result, first_screen=True)
        run.progress(0.6, "Sampling triangles")
        result.triangles = _triangles(model, grid, run.between(0.65, 1))
    return result


def warm_up(study: Study[GrowthQuestion]) -> None:
    network, _ = build_network(study.network)
    T = 0.1
    kept_r01_curve(network, calibrate(network, T))
    r0_definitions(network, T, max_rank=0)
    later_growth(network, T, Scenario(), seed=0)
    triangle_term(network, np.array([T]), seed=0)
    rewiring_experiment(network, T, stages=_FEW_STAGES)


def _top(model: Model, grid: np.ndarray) -> float:
    threshold = epidemic_threshold(degrees_of(model.network))
    wanted = max(_NEAR_THRESHOLDS * threshold, _BEYOND_OWN_T * model.T)
    return float(grid[min(int(np.searchsorted(grid, wanted)), len(grid) - 1)])


def _growth_curve(model: Model, grid: np.ndarray) -> pd.DataFrame:
    """Exact R0,1 beside its series, and R0,0."""
    network, scenario = model.network, model.scenario()

    def measure(T: np.ndarray) -> pd.DataFrame:
        exact = kept_r01_curve(network, model.transmission(T))
        unweighted = {"R01": "R01_unweighted", "R01_se": "R01_unweighted_se"}
        return exact.merge(r01_series(network, T, scenario).rename(columns=unweighted), on="T")

    curve = _curve(model, "series", scenario, grid, measure)
    R00 = [mean_offspring(network, level) for level in model.transmission(curve["T"]).levels]
    return curve.assign(R00=R00, page_quotes="R01, R00")


def _ratios(model: Model, curve: pd.DataFrame, weighted: bool) -> Ratios:
    network, disease = model.network, model.transmission().levels[0]
    ratios = Ratios.of(
        curve,
        model.T,
        R00=mean_offspring(network, disease),
        unclustered=Tree(classes_of(network, disease), disease).R01,
        people=network.n,
        weighted=weighted,
    )
    if disease.people is not None and disease.people.immune.any():
        nobody_immune = calibrate(network, model.T, model.scenario().without_immunity())
        row = kept_r01_curve(network, nobody_immune).iloc[0]
        ratios.before_immunity = Estimate(value=row.R01, error=row.R01_se)
    return ratios


def _thresholds(model: Model, grid: np.ndarray) -> Thresholds:
    network, scenario = model.network, model.scenario()
    unclustered = unclustered_threshold(network, scenario)
    with_triangles = unclustered * (1 + threshold_shift(describe(network)))
    exact = kept_r01_curve(network, model.transmission(grid))
    crossing, crossing_se = crossing_of_one(network, exact, scenario)
    values = np.array([unclustered, with_triangles, crossing])
    table = {
        "method": ["unclustered", "triangle formula", "exact R0,1"],
        "T": np.where(np.isinf(values), np.nan, values),
        "T_se": [0, 0, crossing_se],
    }
    later = later_growth(network, crossing, scenario, model.study.seed) if crossing > 0 else None
    return Thresholds(
        thresholds=pd.DataFrame(table), later=LaterGrowth.model_validate(later) if later else None
    )


def _mass_action(model: Model, curve: pd.DataFrame, grid: np.ndarray, progress: Progress) -> pd.DataFrame:
    scenario = model.scenario()

    def measure(T: np.ndarray) -> pd.DataFrame:
        exact = curve.loc[curve["T"].isin(T), ["T", "R01", "R01_se"]]
        return mass_action_table(model.network, exact, scenario, model.study.seed, progress)

    return _curve(model, "mass action", scenario, grid, measure)


def _every_scenario(model: Model, top: float, progress: Progress) -> pd.DataFrame:
    """Exact R0,1 of each scenario, at those ⟨T⟩ that it can reach."""
    network = model.network
    names = list(dict.fromkeys([*SCENARIOS, model.study.disease.scenarios[0]]))
    spaced = (top * _COMPARED_THRESHOLDS / _NEAR_THRESHOLDS).round(12).clip(max=top)
    typical = min(typical_transmissibility(degrees_of(network)), top)
    grid = np.union1d(spaced, [typical])
    own_level = np.setdiff1d([model.T], grid)  # Measured apart, so that a new one needs no new curve.
    curves = {}
    for done, name in enumerate(names):
        progress(done / len(names), "Comparing scenarios")
        cap = transmissibility_cap(network, model.scenario(name)) + 1e-12
        reachable = [levels[levels <= cap] for levels in (grid, own_level)]
        parts = [
            kept_r01_curve(network, model.transmission(levels, name), _COMPARISON_EFFORT)
            for levels in reachable
            if len(levels)
        ]
        curves[name] = pd.concat(parts).sort_values("T")
    return stacked(curves, "scenario")


def _triangles(model: Model, grid: np.ndarray, progress: Progress) -> Triangles:
    network, study = model.network, model.study
    stages = _FEW_STAGES if network.m > FEW_STAGES_CONTACTS else _STAGES
    term = _curve(model, "triangles", Scenario(), grid, lambda T: triangle_term(network, T, study.seed))
    rewiring = rewiring_experiment(
        network, model.T, model.scenario(), stages, study.seed, progress, line=study.start.line
    )
    return Triangles(triangle_term=term, rewiring=rewiring)


def _curve(
    model: Model,
    name: str,
    scenario: Scenario,
    grid: np.ndarray,
    measure: Callable[[np.ndarray], pd.DataFrame],
) -> pd.DataFrame:
    """Rows for the grid, which are remembered for the next ⟨T⟩, and for the study's own ⟨T⟩."""
    key = ["growth", name, _identity(model, scenario), model.study.seed, grid.tolist()]
    curve = remembered_table(model.network, key, partial(measure, grid))
    if model.T in grid or curve.empty:
        return curve
    return pd.concat([curve, measure(np.array([model.T]))]).sort_values("T", ignore_index=True)


def _identity(model: Model, scenario: Scenario) -> str:
    """Of a scenario on these weights, whatever the ⟨T⟩."""
    return calibrate(model.network, 0, scenario).digest()
