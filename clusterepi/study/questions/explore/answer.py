"""Measuring Explore's curves."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
import pandas as pd

from clusterepi.analyses.final_sizes import direct_curve
from clusterepi.analyses.levels import default_grid
from clusterepi.disease.transmission import transmissibility_cap
from clusterepi.epn.percolation import percolation_curve
from clusterepi.epn.ranks import rank_curve
from clusterepi.network.degrees import degrees_of
from clusterepi.progress import Progress, portion
from clusterepi.study.calibration import Terms
from clusterepi.study.disease_choice import STRENGTH_FIELDS
from clusterepi.study.memory import remembered_table
from clusterepi.study.model import IN_PASSING, Model
from clusterepi.study.questions.explore.question import ExploreQuestion
from clusterepi.study.questions.explore.result import RANKS, ExploreResult, Range
from clusterepi.study.run import Run
from clusterepi.study.start_choice import START_FIELDS
from clusterepi.study.study import Study
from clusterepi.study.typed import parse_grid
from clusterepi.theory.r01 import kept_r01_curve, mean_offspring
from clusterepi.theory.unclustered import unclustered_chances, unclustered_curve, unclustered_threshold

Measure = Callable[[Model, str, np.ndarray, Progress], pd.DataFrame]  # Of one scenario, at each ⟨T⟩.
_FIRST_COLUMNS = [
    *("scenario", "T", "P", "P_se", "A", "A_se"),
    *("P_unclustered", "A_unclustered", "R0_unclustered", "R01", "R01_se"),
]


def answer(study: Study[ExploreQuestion], run: Run) -> ExploreResult:
    disease = study.disease
    network, facts = run.load(study, work=len(disease.scenarios) / 4)
    run.progress(0, "Calibrating the transmissibility")
    model = Model.of(study, network)
    cap = min(transmissibility_cap(network, model.scenario(name)) for name in disease.scenarios)
    usual_grid = default_grid(degrees_of(network), cap)
    grid = np.unique(parse_grid(study.question.grid)) if study.question.grid else usual_grid
    if disease.name == "example" and disease.strength_given is None:  # It need add no row to the results.
        model = model.at(float(grid[np.abs(grid - model.T).argmin()]))
    # The study's own ⟨T⟩ is measured apart, so that a new one needs no new curve.
    on_grid = model.T in grid
    own_level = [] if on_grid else [np.array([model.T])]

    threshold = unclustered_threshold(network, model.scenario())
    midpoints = (usual_grid[1:] + usual_grid[:-1]) / 2
    smooth = np.concatenate([grid, usual_grid, midpoints, [min(threshold, cap)]])
    theory = _curves(model, _theory, [smooth, *own_level], run.between(0, 0.05))
    theory = theory.drop_duplicates(["scenario", "T"], ignore_index=True)
    predicted = theory[theory["T"].isin([*grid, model.T])].set_index(["scenario", "T"])
    result = ExploreResult(
        network=facts,
        disease=model.facts(),
        line=model.line,
        results=predicted.add_suffix("_unclustered").reset_index(),
        theory=theory,
        threshold=threshold,
        cap=cap,
        own_introductions=not study.starts_with_one_at_random,
        own_line=study.start.line is not None,
        off_grid=not on_grid,
    )

    def grids_for(fold: str) -> list[np.ndarray]:
        return [grid, *own_level] if run.wants(study, fold) else [grid]

    curves = [
        partial(_direct_curves, model, grid),
        partial(_curves, model, _percolation, grids_for("percolation")),
        partial(_curves, model, _growth, [grid, *own_level]),
        partial(_curves, model, _ranks, grids_for("ranks")),
    ]
    # A stage is worth drawing only while a whole curve is measured, and a new ⟨T⟩ needs none.
    show_once = cache(partial(run.show, result))
    parts = [partial(curve, before_measuring=show_once) for curve in curves]
    for columns in run.side_by_side(0.05, 0.95, *parts):
        result.results = result.results.merge(columns, how="left", on=["scenario", "T"])
        show_once.cache_clear()
    result.results = _in_order(result.results).assign(page_quotes="P_direct, A_direct, R01")
    _add_to_own_level(model, result)
    if run.wants(study, "disease"):
        result.terms = _terms(model, result.results)
    return result


def warm_up(study: Study[ExploreQuestion]) -> None:
    answer(study.model_copy(update={"question": ExploreQuestion(grid="0.2, 0.9, 1")}), Run())


def _add_to_own_level(model: Model, result: ExploreResult) -> None:
    disease, low, high = model.study.disease, model.calibration.low, model.calibration.high
    if low is not None and high is not None:
        ends = direct_curve(model.simulator([low, high]).on_contacts("summed"), IN_PASSING, model.line)
        result.range = Range(P=ends.P_direct.tolist(), A=ends.A_direct.tolist())
    if disease.timing == "recorded":
        result.recorded = model.outcome("recorded")


def _terms(model: Model, results: pd.DataFrame) -> Terms:
    if model.study.disease.immune or model.study.disease.groups:
        return model.terms()
    terms = model.terms(growth=False)  # With nobody immune, the curve has R0,1 already.
    row = results[results["T"] == model.T].iloc[0]
    terms.R01, terms.R01_se = row.R01, row.R01_se
    return terms


def _in_order(results: pd.DataFrame) -> pd.DataFrame:
    """Columns that came with later releases go last, where programs that count columns do not meet them."""
    last = [name for name in results if "_direct" in name or name == "R00"]
    middle = [name for name in results if name not in (*_FIRST_COLUMNS, *last)]
    return results[[*_FIRST_COLUMNS, *middle, *last]]


def _curves(
    model: Model,
    measure: Measure,
    grids: list[np.ndarray],
    overall: Progress,
    before_measuring: Callable[[], None] = lambda: None,
) -> pd.DataFrame:
    """One measure for each scenario and ⟨T⟩. Each grid is remembered by all that it depends on.

    `before_measuring` is called whenever the first grid is not remembered.
    """

    def measured(scenario: str, grid: np.ndarray, progress: Progress) -> pd.DataFrame:
        if grid is grids[0]:
            before_measuring()
        return measure(model, scenario, grid, progress)

    irrelevant = STRENGTH_FIELDS | {"scenarios", "timing"}
    if measure not in (_theory, _direct):
        irrelevant |= START_FIELDS
    scenarios, curves = model.study.disease.scenarios, []
    for done, scenario in enumerate(scenarios):
        progress = portion(overall, done / len(scenarios), (done + 1) / len(scenarios))
        progress(0, "Measuring on the network")
        parts = []
        for grid in grids:
            key = [measure.__name__, model.key(*irrelevant), scenario, grid.tolist()]
            parts.append(remembered_table(model.network, key, partial(measured, scenario, grid, progress)))
        curve = pd.concat(parts).sort_values("T")
        curve.insert(0, "scenario", scenario)
        curves.append(curve)
    return pd.concat(curves, ignore_index=True)


def _direct_curves(
    model: Model, grid: np.ndarray, progress: Progress, before_measuring: Callable[[], None]
) -> pd.DataFrame:
    """The study's own ⟨T⟩ gets the figures that every page quotes, and the grid a lighter effort."""
    curves = _curves(model, _direct, [grid], progress, before_measuring)
    quoted = pd.DataFrame(
        {"scenario": name, "T": model.T, **dict(model.outcome(name=name))}
        for name in model.study.disease.scenarios
    )
    return pd.concat([curves[curves["T"] != model.T], quoted[curves.columns]])


def _theory(model: Model, scenario: str, T: np.ndarray, _: Progress) -> pd.DataFrame:
    """P is the paper's, from one random introduction. P_direct is from the study's own."""
    transmission, start = model.transmission(T, scenario), model.study.introductions
    theory = unclustered_curve(degrees_of(model.network), transmission)
    if model.study.starts_with_one_at_random:
        return theory.assign(P_direct=theory.P)
    return theory.assign(P_direct=unclustered_chances(model.network, transmission, start))


def _direct(model: Model, scenario: str, T: np.ndarray, progress: Progress) -> pd.DataFrame:
    return direct_curve(model.simulator(T, scenario).on_contacts("summed"), IN_PASSING, model.line, progress)


def _percolation(model: Model, scenario: str, T: np.ndarray, progress: Progress) -> pd.DataFrame:
    return percolation_curve(model.network, model.transmission(T, scenario), None, model.study.seed, progress)


def _growth(model: Model, scenario: str, T: np.ndarray, _: Progress) -> pd.DataFrame:
    transmission = model.transmission(T, scenario)
    first = [mean_offspring(model.network, level) for level in transmission.levels]
    return kept_r01_curve(model.network, transmission).assign(R00=first)


def _ranks(model: Model, scenario: str, T: np.ndarray, progress: Progress) -> pd.DataFrame:
    """A row for each ⟨T⟩, with columns R0_r, R0_r_se, R0_r_share and R0_r_finite_size for each rank r."""
    transmission = model.transmission(T, scenario)
    ranks = rank_curve(model.network, transmission, RANKS[-1], model.study.seed, progress)
    suffixes = {"R": "", "R_se": "_se", "share": "_share", "finite_size": "_finite_size"}
    columns = {
        f"R0_{rank}{suffix}": rows[column].to_numpy()
        for rank, rows in ranks.groupby("rank")
        for column, suffix in suffixes.items()
    }
    return pd.DataFrame({"T": ranks["T"].unique(), **columns})
