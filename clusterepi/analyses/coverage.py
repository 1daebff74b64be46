"""Outcomes against the coverage of one measure, and the coverage that stops epidemics."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from clusterepi.analyses.final_sizes import chance_of, size_summary
from clusterepi.analyses.point import affordable, one_transmissibility
from clusterepi.analyses.strategies import Trial
from clusterepi.disease.course import Course
from clusterepi.disease.interventions import controls_for, removable_arcs, share_of
from clusterepi.disease.measures import COVERAGES, MEASURES
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.start import Start
from clusterepi.disease.strategy import Strategy
from clusterepi.epn.percolation import standard_error
from clusterepi.errors import InputError, check_count
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, major_outbreak_threshold, sample_outbreaks

RARE_EPIDEMICS = 0.01
USUAL_CASES = 10  # The size of outbreak that is asked about, unless the user gives another.
_HALVINGS = 3
_OUTBREAKS, _FINISHING_WORK, _FINISHED_UP_TO = 2500, 3e6, 100_000  # At each point; arcs; arcs.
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
    *,
    start: Start | None = None,
    course: Course | None = None,
    at_least: int = USUAL_CASES,
) -> pd.DataFrame:
    """The outcomes of a strategy as the coverage of its first measure goes from 0 to 1.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    T : float
        The mean transmissibility ⟨T⟩: the chance that a case infects a given contact, from 0 to 1.
    strategy : Strategy
        The measure that varies is the first above zero of vaccinated, traced, reduction, removed,
        dose_reduction, cohorting and isolated. The others stay as they are.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.
    replicates : int, optional
        How many epidemic percolation networks (EPNs) to average at each coverage, 2 or more. By default it
        suits the network's size.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.
    start : Start, optional
        The introductions. By default, one person chosen at random.
    course : Course, optional
        The latent and infectious periods. Recorded contacts and measures that take days need one.
    at_least : int, default 10
        The number of cases that `risk` is about.

    Returns
    -------
    DataFrame
        A row for each `coverage`, closest together where `no_giant` turns true. Contact removal ends when the
        chosen kind of contact runs out.
        `P`, `A`, `R01`, `P_direct`, `A_direct` and `cases`, each with `_se`, are as in `compare_strategies`.
        So are `P_unclustered`, `A_unclustered`, `R0_unclustered`, `removed`, `replicates`, `no_giant` and
        `R01_finite_size`. Beyond 50,000 contacts, `cases` and `A_direct` are NaN.
        `risk`, with `risk_se`, is the chance of `at_least` cases once the introductions have arrived as
        cases, which no vaccine blocks.

    Examples
    --------
    >>> ring = Network.from_edges(range(99), [*range(1, 99), 0])
    >>> curve = coverage_curve(ring, 1, Strategy(traced=0.5), replicates=2)
    >>> curve.R0_unclustered.iloc[[0, -1]].tolist()
    [1.0, 0.0]
    """
    simulator = Simulator.of(net, one_transmissibility(T), scenario, start, None, course, seed)
    if not isinstance(strategy, Strategy) or not set(strategy.measures) & set(COVERAGES):
        raise InputError(f"Give a Strategy in which one of {', '.join(COVERAGES)} is above zero.")
    trial = Trial(simulator, curve_replicates(net, 1) if replicates is None else replicates)
    at_least = check_count("at_least", at_least, 1)
    return sweep_coverage(trial, strategy, strategy.measures[0], at_least=at_least).curve


def curve_replicates(network: Network, curves: int) -> int:
    """EPNs at each point, when so many curves share the budget."""
    return max(affordable(network, 1.5e8, 1, 3000) // (curves * _POINTS), affordable(network, 2e7, 2, 4))


def sweep_coverage(
    trial: Trial,
    strategy: Strategy,
    measure: str,
    progress: Progress = silent,
    line: int | None = None,
    at_least: int = USUAL_CASES,
) -> Sweep:
    network, line = trial.network, line or major_outbreak_threshold(trial.network)
    top = share_of(removable_arcs(strategy, network)) if measure == "removed" else 1.0

    def at(coverage: float) -> Strategy:
        return strategy.changed(**{measure: coverage})

    @cache
    def direct(coverage: float) -> dict[str, float]:
        finish = len(network.indices) <= _FINISHED_UP_TO
        effort = Effort(_OUTBREAKS, _FINISHING_WORK, stop_at=None if finish else line)
        (sample,) = sample_outbreaks(replace(trial.simulator, strategy=at(coverage)), effort)
        found = size_summary(sample.table, line, network.n)
        return {
            name: found[name] if finish or name.startswith("P") else np.nan
            for name in found
            if name != "epidemics"
        }

    def epidemic_chance(coverage: float) -> tuple[float, float]:
        return direct(coverage)["P_direct"], direct(coverage)["P_direct_se"]

    @cache
    def risk(coverage: float) -> tuple[float, float]:
        arrived = replace(trial.simulator, strategy=at(coverage), blockable=False)
        (sample,) = sample_outbreaks(arrived, Effort(_OUTBREAKS, stop_at=min(at_least, network.n + 1)))
        (chance,), (error,) = chance_of(sample.table, np.array([at_least]))
        return chance, error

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
    curve = pd.DataFrame([{"coverage": each, **outcomes[each].row(), **direct(each)} for each in grid])
    curve[["risk", "risk_se"]] = [risk(each) for each in grid]

    sizes = np.array([np.sqrt(outcomes[each].samples["P"] * outcomes[each].samples["A"]) for each in grid])
    stops, stops_se = _vanishing(curve, sizes)
    slows, slows_se = _growth_falls_to_one(curve)
    rare, rare_se = _becomes_rare(grid, epidemic_chance)
    contained, contained_se = _becomes_rare(grid, risk)
    if curve.P.isna().any():  # A measure that takes time has no EPN.
        stops = stops_se = slows = slows_se = np.nan
    growth, growth_se = np.maximum(curve.R01[0], 1), curve.R01_se[0] * (curve.R01[0] > 1)
    efficacy = strategy.efficacy if measure == "vaccinated" else 1
    reachable = MEASURES[measure].proportional and efficacy > 0 and 1 - 1 / growth <= efficacy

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
    theory["P_direct_unclustered"] = [
        trial.predicted_chance(controls_for(at(each), network, trial.seed)) for each in fine.tolist()
    ]
    stopping = {
        "stops": stops,
        "stops_se": stops_se,
        "growth_below_one": slows,
        "growth_below_one_se": slows_se,
        "textbook": (1 - 1 / growth) / efficacy if reachable else np.nan,
        "textbook_se": growth_se / growth**2 / efficacy if reachable else np.nan,
        "unclustered": unclustered,
        "highest_coverage": top,
        "rare": rare,
        "rare_se": rare_se,
        "contained": contained,
        "contained_se": contained_se,
        "at_least": at_least,
    }
    return Sweep(curve, theory, stopping)


def herd_threshold(R0: float, strategy: Strategy, measure: str) -> float:
    """The textbook's coverage, 1 − 1/R0 over a vaccine's efficacy. NaN where it does not apply.

    It is for one measure alone, which reaches people at random and cuts transmission in proportion.
    """
    alone = set(strategy.measures) <= {measure} and not strategy.among and strategy.priority == "random"
    efficacy = strategy.efficacy if measure == "vaccinated" else 1
    needed = 1 - 1 / max(R0, 1)
    if not alone or not MEASURES[measure].proportional or efficacy == 0 or needed > efficacy:
        return np.nan
    return needed / efficacy


def _becomes_rare(grid: list[float], estimate: Callable[[float], tuple[float, float]]) -> tuple[float, float]:
    """The coverage beyond which a chance is under 1%, with its error; NaN if none is enough.

    `estimate` gives that chance at a coverage, and its standard error.
    """

    def chance(coverage: float) -> float:
        return estimate(coverage)[0]

    common = [place for place, each in enumerate(grid) if chance(each) >= RARE_EPIDEMICS]
    if not common or common[-1] == len(grid) - 1:
        return (np.nan, np.nan) if common else (0.0, 0.0)
    low, high = grid[common[-1] : common[-1] + 2]
    # Near full coverage the chance falls steeply, and a small step is a large share of those left out.
    while high - low > np.clip((grid[-1] - low) / 8, 0.005 * grid[-1], 0.03 * grid[-1]):
        middle = round((low + high) / 2, 12)
        low, high = (middle, high) if chance(middle) >= RARE_EPIDEMICS else (low, middle)
    found = float(np.interp(RARE_EPIDEMICS, [chance(high), chance(low)], [high, low]))
    # The chance falls about geometrically. Its slope over the narrow interval would be mostly noise.
    before = max((each for each in grid if each <= low and chance(each) > 3 * RARE_EPIDEMICS), default=0.0)
    fall = np.log(chance(before) / RARE_EPIDEMICS) / (found - before) if found > before else 0.0
    noise = estimate(low)[1] / np.sqrt(chance(low) * RARE_EPIDEMICS) / fall if fall > 0 else grid[-1]
    return found, float(min(np.hypot(noise, (high - low) / 6), grid[-1] / 2))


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
