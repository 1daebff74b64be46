"""Outcomes against the coverage of one measure, and the coverage that stops epidemics."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from clusterepi.analyses.point import affordable, calibrate_point
from clusterepi.analyses.strategies import Trial
from clusterepi.disease.interventions import COVERAGES, Strategy, controls_for, removable_arcs, share_of
from clusterepi.disease.scenarios import Scenario
from clusterepi.epn.percolation import standard_error
from clusterepi.errors import InputError
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent

_HALVINGS = 3
_LARGE = 5_000_000  # Arcs, from which the grid has five intervals instead of ten.
_POINTS = 13  # About as many as one curve measures.


@dataclass(frozen=True)
class Sweep:
    curve: pd.DataFrame
    theory: pd.DataFrame  # On a finer grid, which includes the point where epidemics stop.
    stopping: dict[str, float]


def coverage_curve(
    net: Network,
    T: float,
    strategy: Strategy,
    scenario: str | Scenario = "homogeneous",
    replicates: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """P, A and R01, with errors and unclustered theory, as the strategy's first measure goes from 0 to 1.

    The first measure is the first of vaccinated, traced, reduction and removed that is above zero. The
    others stay as they are. The rows lie closest where epidemics stop, which is where `no_giant` turns
    true. Contact reduction ends when the chosen kind of contact runs out.

    >>> ring = Network.from_edges(range(99), [*range(1, 99), 0])
    >>> curve = coverage_curve(ring, 1, Strategy(traced=0.5), replicates=2)
    >>> curve.R0_unclustered.iloc[[0, -1]].tolist()
    [1.0, 0.0]
    """
    transmission = calibrate_point(net, T, scenario)
    if not isinstance(strategy, Strategy) or not strategy.measures:
        raise InputError(f"Give a Strategy in which one of {', '.join(COVERAGES)} is above zero.")
    trial = Trial(net, transmission, curve_replicates(net, 1) if replicates is None else replicates, seed)
    return sweep_coverage(trial, strategy, strategy.measures[0]).curve


def curve_replicates(network: Network, curves: int) -> int:
    """EPNs at each point, when so many curves share the budget."""
    return max(affordable(network, 1.5e8, 1, 3000) // (curves * _POINTS), affordable(network, 2e7, 2, 4))


def sweep_coverage(trial: Trial, strategy: Strategy, measure: str, progress: Progress = silent) -> Sweep:
    network = trial.network
    top = share_of(removable_arcs(strategy, network)) if measure == "removed" else 1.0

    def at(coverage: float) -> Strategy:
        return replace(strategy, **{measure: coverage})  # type: ignore[arg-type]

    grid = np.unique(np.linspace(0, top, 6 if len(network.indices) > _LARGE else 11).round(12)).tolist()
    outcomes = {}
    for done, coverage in enumerate(grid):
        progress(done / (len(grid) + _HALVINGS), "Measuring outcomes against coverage")
        outcomes[coverage] = trial.outcome(at(coverage))
    for _ in range(_HALVINGS):
        last = max((index for index, each in enumerate(grid) if not outcomes[each].no_giant), default=-1)
        if 0 <= last < len(grid) - 1:
            grid.insert(last + 1, middle := round((grid[last] + grid[last + 1]) / 2, 12))
            outcomes[middle] = trial.outcome(at(middle))
    curve = pd.DataFrame([{"coverage": each, **outcomes[each].row()} for each in grid])

    sizes = np.array([np.sqrt(outcomes[each].samples["P"] * outcomes[each].samples["A"]) for each in grid])
    stops, stops_se = _vanishing(curve, sizes)
    slows, slows_se = _growth_falls_to_one(curve)
    growth, growth_se = max(curve.R01[0], 1), curve.R01_se[0] * (curve.R01[0] > 1)
    efficacy = strategy.efficacy if measure == "vaccinated" else 1
    reachable = efficacy > 0 and 1 - 1 / growth <= efficacy

    def predicted(coverage: float) -> tuple[float, float, float]:
        return trial.prediction(controls_for(at(coverage), network, trial.seed))

    unclustered = np.nan
    if curve.R0_unclustered.notna().all() and curve.R0_unclustered.iloc[-1] <= 1:
        unclustered = (
            brentq(lambda each: predicted(each)[2] - 1, 0, top, xtol=1e-4)
            if curve.R0_unclustered[0] > 1
            else 0.0
        )
    fine = np.unique(np.append(np.linspace(0, top, 41), np.nan_to_num(unclustered)))
    fine = fine if curve.R0_unclustered.notna().all() else fine[:0]
    theory = pd.DataFrame(
        [(each, *predicted(each)) for each in fine.tolist()],
        columns=["coverage", "P_unclustered", "A_unclustered", "R0_unclustered"],
        dtype=float,
    )
    stopping = {
        "stops": stops,
        "stops_se": stops_se,
        "growth_below_one": slows,
        "growth_below_one_se": slows_se,
        "textbook": (1 - 1 / growth) / efficacy if reachable else np.nan,
        "textbook_se": growth_se / growth**2 / efficacy if reachable else np.nan,
        "unclustered": unclustered,
        "highest_coverage": top,
    }
    return Sweep(curve, theory, stopping)


def _vanishing(curve: pd.DataFrame, sizes: np.ndarray) -> tuple[float, float]:
    """The middle of the interval in which the giant vanishes; NaN if it never does.

    `sizes` holds √(PA) for each coverage and EPN.
    """
    alive, coverage = np.flatnonzero(~curve.no_giant), curve.coverage.to_numpy()
    if not len(alive):
        return 0.0, 0.0
    if (last := alive[-1]) == len(curve) - 1:
        return np.nan, np.nan
    # The slope over the narrow interval itself would be mostly noise.
    before = max(int(np.searchsorted(coverage, coverage[last + 1] - 0.1 * coverage[-1], "right")) - 1, 0)
    before = min(before, last)
    slope = (sizes[before] - sizes[last + 1]).mean() / (coverage[last + 1] - coverage[before])
    noise = standard_error(sizes[last : last + 2].mean(axis=0)) / slope if slope > 0 else coverage[-1]
    width = coverage[last + 1] - coverage[last]
    return float(coverage[last] + width / 2), float(np.hypot(noise, width / np.sqrt(12)))


def _growth_falls_to_one(curve: pd.DataFrame) -> tuple[float, float]:
    growing = np.flatnonzero(curve.R01 > 1)
    if not len(growing):
        return 0.0, 0.0
    if growing[-1] == len(curve) - 1:
        return np.nan, np.nan
    above, below = curve.iloc[growing[-1]], curve.iloc[growing[-1] + 1]
    slope = (above.R01 - below.R01) / (below.coverage - above.coverage)
    return above.coverage + (above.R01 - 1) / slope, max(above.R01_se, below.R01_se) / slope
