"""Outcomes against the coverage of one measure, and the coverage that stops epidemics."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from clusterepi.analyses.final_sizes import chance_of, size_summary
from clusterepi.analyses.point import affordable, one_transmissibility
from clusterepi.analyses.strategies import Outcome, Trial
from clusterepi.disease.controls import Controls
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
_HALVINGS = 3  # Of the interval in which the giant component vanishes.
_POINTS = 13  # About as many as one curve measures.
_THEORY_POINTS = 41
_OUTBREAKS = 2500  # At each point.
_FINISHING_WORK = 3e6  # Arcs examined at each point, in following epidemics to their end.
_MOST_ARCS_TO_FINISH = 100_000
_MOST_ARCS_FOR_FINE_GRID = 5_000_000
_DECIMALS = 12  # Of a coverage, so that two ways to the same point share its measurements.

Estimate = tuple[float, float]  # A value and its standard error.
_NONE_NEEDED: Estimate = (0.0, 0.0)
_NO_COVERAGE: Estimate = (np.nan, np.nan)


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
        dose_reduction, cohorting, isolated, screened and quarantined. The others stay as they are.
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
    if not isinstance(strategy, Strategy) or strategy.first_coverage is None:
        raise InputError(f"Give a Strategy in which one of {', '.join(COVERAGES)} is above zero.")
    trial = Trial(simulator, curve_replicates(net, 1) if replicates is None else replicates)
    at_least = check_count("at_least", at_least, 1)
    return sweep_coverage(trial, strategy, strategy.first_coverage, at_least=at_least).curve


def curve_replicates(network: Network, curves: int) -> int:
    """EPNs at each point, when so many curves share the budget."""
    in_all = affordable(network, arcs=1.5e8, fewest=1, most=3000)
    fewest = affordable(network, arcs=2e7, fewest=2, most=4)
    return max(in_all // (curves * _POINTS), fewest)


def sweep_coverage(
    trial: Trial,
    strategy: Strategy,
    measure: str,
    progress: Progress = silent,
    line: int | None = None,
    at_least: int = USUAL_CASES,
) -> Sweep:
    """The outcomes as one measure's coverage rises, and the coverages that meet each goal."""
    at = _AtCoverage(trial, strategy, measure, line or major_outbreak_threshold(trial.network), at_least)
    highest = share_of(removable_arcs(strategy, trial.network)) if measure == "removed" else 1.0
    grid = _measured_grid(at, highest, progress)
    curve = pd.DataFrame([{"coverage": each, **at.outcome(each).row(), **at.direct(each)} for each in grid])
    curve[["risk", "risk_se"]] = [at.risk(each) for each in grid]

    stops = growth_below_one = _NO_COVERAGE
    if curve.P.notna().all():  # A measure that takes time has no EPN.
        samples = [at.outcome(each).samples for each in grid]
        stops = _vanishing(curve, np.array([np.sqrt(each["P"] * each["A"]) for each in samples]))
        growth_below_one = _growth_falls_to_one(curve)
    theory, unclustered = _unclustered_sweep(at, curve.R0_unclustered, highest)
    stopping = {
        **_named("stops", stops),
        **_named("growth_below_one", growth_below_one),
        **_named("textbook", _textbook_coverage(curve.R01[0], curve.R01_se[0], strategy, measure)),
        "unclustered": unclustered,
        "highest_coverage": highest,
        **_named("rare", _becomes_rare(grid, at.epidemic_chance)),
        **_named("contained", _becomes_rare(grid, at.risk)),
        "at_least": at_least,
    }
    return Sweep(curve, theory, stopping)


def _named(name: str, estimate: Estimate) -> dict[str, float]:
    value, error = estimate
    return {name: value, f"{name}_se": error}


@dataclass
class _AtCoverage:
    """A strategy's outcomes at any coverage of one measure. Each is simulated once."""

    trial: Trial
    strategy: Strategy
    measure: str
    line: int
    at_least: int

    def __post_init__(self) -> None:
        self._direct: dict[float, dict[str, float]] = {}
        self._risks: dict[float, Estimate] = {}

    def outcome(self, coverage: float) -> Outcome:
        return self.trial.outcome(self._strategy(coverage))

    def controls(self, coverage: float) -> Controls:
        return controls_for(self._strategy(coverage), self.trial.network, self.trial.seed)

    def direct(self, coverage: float) -> dict[str, float]:
        """P_direct, A_direct and cases. A large network has time for the first alone."""
        if coverage not in self._direct:
            network = self.trial.network
            finish = len(network.indices) <= _MOST_ARCS_TO_FINISH
            effort = Effort(_OUTBREAKS, _FINISHING_WORK, stop_at=None if finish else self.line)
            (sample,) = sample_outbreaks(
                replace(self.trial.simulator, strategy=self._strategy(coverage)), effort
            )
            summary = size_summary(sample.table, self.line, network.n)
            del summary["epidemics"]
            if not finish:
                summary |= dict.fromkeys(["A_direct", "A_direct_se", "cases", "cases_se"], np.nan)
            self._direct[coverage] = summary
        return self._direct[coverage]

    def epidemic_chance(self, coverage: float) -> Estimate:
        summary = self.direct(coverage)
        return summary["P_direct"], summary["P_direct_se"]

    def risk(self, coverage: float) -> Estimate:
        """The chance of `at_least` cases, from introductions that no vaccine blocks."""
        if coverage not in self._risks:
            arrived = replace(self.trial.simulator, strategy=self._strategy(coverage), blockable=False)
            effort = Effort(_OUTBREAKS, stop_at=min(self.at_least, self.trial.network.n + 1))
            (sample,) = sample_outbreaks(arrived, effort)
            (chance,), (error,) = chance_of(sample.table, np.array([self.at_least]))
            self._risks[coverage] = chance, error
        return self._risks[coverage]

    def _strategy(self, coverage: float) -> Strategy:
        return self.strategy.changed(**{self.measure: coverage})


def _measured_grid(at: _AtCoverage, highest: float, progress: Progress) -> list[float]:
    """Even steps of coverage, and closer ones where the giant component vanishes."""
    intervals = 10 if len(at.trial.network.indices) <= _MOST_ARCS_FOR_FINE_GRID else 5
    grid = np.unique(np.linspace(0, highest, intervals + 1).round(_DECIMALS)).tolist()
    for done, coverage in enumerate(grid):
        progress(done / (len(grid) + _HALVINGS), "Measuring outcomes against coverage")
        at.outcome(coverage)
    for _ in range(_HALVINGS):
        with_giant = [place for place, coverage in enumerate(grid) if not at.outcome(coverage).no_giant]
        if not with_giant or with_giant[-1] == len(grid) - 1:
            break
        last = with_giant[-1]
        grid.insert(last + 1, _midpoint(grid[last], grid[last + 1]))
    return grid


def _midpoint(low: float, high: float) -> float:
    return round((low + high) / 2, _DECIMALS)


def _unclustered_sweep(at: _AtCoverage, R0: pd.Series, highest: float) -> tuple[pd.DataFrame, float]:
    """The unclustered prediction against coverage, and the coverage at which its R0 falls to 1, or NaN.

    `R0` is that prediction on the measured grid. Where it has gaps, the table is empty.
    """
    columns = ["coverage", "P_unclustered", "A_unclustered", "R0_unclustered", "P_direct_unclustered"]
    if R0.isna().any():
        return pd.DataFrame(columns=columns, dtype=float), np.nan

    def excess(coverage: float) -> float:
        _, _, growth = at.trial.prediction(at.controls(coverage))
        return growth - 1

    if R0.iloc[-1] > 1:
        stops = np.nan
    elif R0.iloc[0] > 1:
        stops = brentq(excess, 0, highest, xtol=1e-4)
    else:
        stops = 0.0
    rows = []
    for coverage in np.union1d(np.linspace(0, highest, _THEORY_POINTS), np.nan_to_num(stops)).tolist():
        controls = at.controls(coverage)
        rows.append((coverage, *at.trial.prediction(controls), at.trial.predicted_chance(controls)))
    return pd.DataFrame(rows, columns=columns, dtype=float), stops


def _textbook_coverage(R0: float, R0_se: float, strategy: Strategy, measure: str) -> Estimate:
    """1 − 1/R0 over a vaccine's efficacy, if the measure cuts transmission in proportion and can reach it."""
    efficacy = strategy.efficacy if measure == "vaccinated" else 1
    if not MEASURES[measure].proportional or efficacy == 0:
        return _NO_COVERAGE
    if R0 <= 1:
        return _NONE_NEEDED
    needed = 1 - 1 / R0
    if needed > efficacy:
        return _NO_COVERAGE
    return needed / efficacy, R0_se / R0**2 / efficacy


def herd_threshold(R0: float, strategy: Strategy, measure: str) -> float:
    """The textbook's coverage, 1 − 1/R0 over a vaccine's efficacy. NaN where it does not apply.

    It is for one measure alone, which reaches people at random and cuts transmission in proportion.
    """
    alone = set(strategy.measures) <= {measure} and not strategy.among and strategy.priority == "random"
    coverage, _ = _textbook_coverage(R0, 0.0, strategy, measure)
    return coverage if alone else np.nan


def _becomes_rare(grid: list[float], estimate: Callable[[float], Estimate]) -> Estimate:
    """The coverage beyond which a chance is under 1%, with its error; NaN if none is enough.

    `estimate` gives that chance at a coverage, and its standard error.
    """

    def chance(coverage: float) -> float:
        return estimate(coverage)[0]

    common = [place for place, each in enumerate(grid) if chance(each) >= RARE_EPIDEMICS]
    if not common:
        return _NONE_NEEDED
    if common[-1] == len(grid) - 1:
        return _NO_COVERAGE
    highest = grid[-1]
    low, high = grid[common[-1]], grid[common[-1] + 1]
    # Near full coverage the chance falls steeply, and a small step is a large share of those left out.
    while high - low > np.clip((highest - low) / 8, 0.005 * highest, 0.03 * highest):
        middle = _midpoint(low, high)
        if chance(middle) >= RARE_EPIDEMICS:
            low = middle
        else:
            high = middle
    found = float(np.interp(RARE_EPIDEMICS, [chance(high), chance(low)], [high, low]))
    # The chance falls about geometrically. Its slope over the narrow interval would be mostly noise.
    before = max((each for each in grid if each <= low and chance(each) > 3 * RARE_EPIDEMICS), default=0.0)
    log_slope = np.log(chance(before) / RARE_EPIDEMICS) / (found - before) if found > before else 0.0
    low_chance, low_error = estimate(low)
    relative_error = low_error / np.sqrt(low_chance * RARE_EPIDEMICS)
    noise = relative_error / log_slope if log_slope > 0 else highest
    return found, float(min(np.hypot(noise, (high - low) / 6), highest / 2))


def _vanishing(curve: pd.DataFrame, sizes: np.ndarray) -> Estimate:
    """The middle of the interval in which the giant component vanishes; NaN if it never does.

    `sizes` holds √(PA) for each coverage and EPN.
    """
    with_giant = np.flatnonzero(~curve.no_giant)
    if not len(with_giant):
        return _NONE_NEEDED
    last = with_giant[-1]
    if last == len(curve) - 1:
        return _NO_COVERAGE
    coverage = curve.coverage.to_numpy()
    low, high, highest = coverage[last], coverage[last + 1], coverage[-1]
    # The slope over the narrow interval would be mostly noise, so it starts a tenth of the range earlier.
    before = np.clip(np.searchsorted(coverage, high - 0.1 * highest, "right") - 1, 0, last)
    slope = (sizes[before] - sizes[last + 1]).mean() / (high - coverage[before])
    noise = standard_error(sizes[last : last + 2].mean(axis=0)) / slope if slope > 0 else highest
    anywhere_within = (high - low) / np.sqrt(12)  # The standard deviation of a uniform distribution.
    return float(low + (high - low) / 2), float(np.hypot(noise, anywhere_within))


def _growth_falls_to_one(curve: pd.DataFrame) -> Estimate:
    """The coverage beyond which R0,1 is at most 1; NaN if none is enough."""
    growing = np.flatnonzero(curve.R01 > 1)
    if not len(growing):
        return _NONE_NEEDED
    if growing[-1] == len(curve) - 1:
        return _NO_COVERAGE
    above, below = curve.iloc[growing[-1]], curve.iloc[growing[-1] + 1]
    slope = (above.R01 - below.R01) / (below.coverage - above.coverage)
    return above.coverage + (above.R01 - 1) / slope, max(above.R01_se, below.R01_se) / slope
