"""Strategies compared with doing nothing, on common random numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from clusterepi.analyses.exposures import COMPARED, Exposures, measure_exposures
from clusterepi.analyses.final_sizes import quoted_effort
from clusterepi.analyses.point import OUTCOMES, affordable, one_transmissibility
from clusterepi.disease.controls import Controls
from clusterepi.disease.course import Course
from clusterepi.disease.interventions import controls_for, share_of
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.start import Start
from clusterepi.disease.strategy import Strategy
from clusterepi.epn.percolation import giant_shares, lacks_giant, standard_error
from clusterepi.epn.ranks import FINITE_SHARE, GROUPS, rank_sizes
from clusterepi.errors import InputError, check_count
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, major_outbreak_threshold
from clusterepi.theory.controlled import controlled_chance, controlled_prediction
from clusterepi.theory.weighted_paths import PathSums, can_sum_controlled
from clusterepi.wording import exceeds_noise

NO_ACTION = "No action"
_COMPARING = Effort(work=2e7, fewest=4)
_NEGLIGIBLE_LEAD = 0.05  # Of what the best strategy leaves.
_SUMS_FOR_AN_ARC = 15  # Multiplications that take as long as examining one.
_RANK_WORK_PER_EPN = 4e4  # Arcs examined for R0,1, at the least, so that it is about as precise as P.


@dataclass(frozen=True)
class Outcome:
    """What one strategy leads to in EPNs. Sample i of any two strategies used the same random numbers."""

    samples: dict[str, np.ndarray]  # For P, A and R01. The mean is the estimate; the spread gives its error.
    predicted: tuple[float, float, float]
    removed: float  # The share of all contacts that could be, and was, removed.
    no_giant: bool
    saturated: bool  # Whether ranks 0 to 2 hold enough of the people to hold R01 down.

    def row(self) -> dict[str, float]:
        row: dict[str, float] = {}
        for name, samples in self.samples.items():
            row |= mean_and_error(name, samples)
        theory = dict(zip(("P_unclustered", "A_unclustered", "R0_unclustered"), self.predicted, strict=True))
        return {
            **row,
            **theory,
            "removed": self.removed,
            "replicates": len(self.samples["P"]),
            "no_giant": self.no_giant,
            "R01_finite_size": self.saturated,
        }


class Trial:
    """Tries strategies on the EPNs of one network and disease, each with the same effort and seed."""

    def __init__(self, simulator: Simulator, replicates: int) -> None:
        self.simulator = simulator
        self.network = simulator.network
        self.seed = simulator.seed
        self.replicates = check_count("replicates", replicates, 2)
        degrees = degrees_of(self.network)
        work = replicates * max(_RANK_WORK_PER_EPN, len(self.network.indices))
        # About half of the index cases are drawn in proportion to their degree, so hubs make them dear.
        onward = degrees.mean_excess
        per_case = 10 + (degrees.mean + onward) / 2 * (1 + simulator.transmission.T[0] * onward)
        self._cases = int(np.clip(work / per_case / GROUPS, 1, 20_000))
        self._exact = can_sum_controlled(
            self.network, simulator.transmission.levels[0], _SUMS_FOR_AN_ARC * work
        )
        self._known: dict[Strategy, Outcome] = {}

    def outcome(self, strategy: Strategy) -> Outcome:
        strategy = strategy if strategy.measures else Strategy()
        if strategy not in self._known:
            self._known[strategy] = self._measure(strategy, controls_for(strategy, self.network, self.seed))
        return self._known[strategy]

    def prediction(self, controls: Controls) -> tuple[float, float, float]:
        return controlled_prediction(self.network, self.simulator.transmission.levels[0], controls)

    def predicted_chance(self, controls: Controls) -> float:
        """The unclustered prediction for P_direct: from the simulator's own exposures."""
        if self.simulator.start.is_a_term:
            return np.nan
        disease = self.simulator.transmission.levels[0]
        return controlled_chance(self.network, disease, controls, self.simulator.start)

    def _measure(self, strategy: Strategy, controls: Controls) -> Outcome:
        network, transmission = self.network, self.simulator.transmission
        removed = controls.removed * share_of(controls.removable)
        if strategy.takes_time:  # An EPN has no time in it.
            sizes = {"P": self.replicates, "A": self.replicates, "R01": GROUPS}
            unknown = {name: np.full(size, np.nan) for name, size in sizes.items()}
            return Outcome(unknown, (np.nan, np.nan, np.nan), removed, no_giant=False, saturated=False)
        P, A = giant_shares(network, transmission, self.replicates, self.seed, controls)[:, :, 0].T
        growth, early = self._growth(controls)
        return Outcome(
            {"P": P, "A": A, "R01": growth},
            self.prediction(controls),
            removed,
            no_giant=bool(lacks_giant(network, P.mean(), A.mean())),
            saturated=bool(early > FINITE_SHARE * network.n),
        )

    def _growth(self, controls: Controls) -> tuple[np.ndarray, float]:
        """Samples of R0,1, which are all alike where it is exact, and the mean cases in ranks 0 to 2."""
        network, transmission = self.network, self.simulator.transmission
        if self._exact:
            sums = PathSums(network, transmission, self.seed, controls=controls)
            (ratio,), _ = sums.ratio()
            return np.full(GROUPS, ratio), 1 + sums.first_rank[0] * (1 + ratio)
        _, first, second = rank_sizes(network, transmission, 2, self._cases, self.seed, controls)[:, 0].T
        if not first.any():
            return np.zeros(GROUPS), 1
        # The ratio of means, linearised, so that paired differences get their errors.
        ratio = second.sum() / first.sum()
        return ratio + (second - ratio * first) / first.mean(), 1 + first.mean() + second.mean()


def compare_strategies(
    net: Network,
    T: float,
    strategies: Mapping[str, Strategy],
    scenario: str | Scenario = "homogeneous",
    replicates: int | None = None,
    seed: int = 0,
    *,
    start: Start | None = None,
    course: Course | None = None,
) -> pd.DataFrame:
    """The outcomes and costs of each strategy, beside those of no action.

    Rank strategies by `cases` and `P_direct`. All rows share their random numbers, so differences have
    errors of their own.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    T : float
        The mean transmissibility ⟨T⟩ before any measure, from 0 to 1.
    strategies : mapping of str to Strategy
        The strategies, by the names that their rows get.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.
    replicates : int, optional
        How many epidemic percolation networks (EPNs) to average, 2 or more. It also scales the outbreaks
        followed for R01, which small networks sum exactly. By default it suits the network's size.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.
    start : Start, optional
        The introductions. By default, one person chosen at random.
    course : Course, optional
        The latent and infectious periods. Recorded contacts and measures that take days need one.

    Returns
    -------
    DataFrame
        A row for each `strategy`, with no action first.
        The mean `cases`, the chance `P_direct` of more than N^(2/3) cases, and the attack rate `A_direct` of
        such an epidemic are for each exposure, which a vaccine can block.
        `P`, `A` and `R01` are the percolation estimates: from an index case who is never protected, on summed
        contacts, and NaN for measures that take days. Where `no_giant` is true, P and A do not describe
        epidemics. Where `R01_finite_size` is, a lack of people holds R01 down.
        Each of cases, P_direct, P, A and R01 also has `_change` (from no action) and `_behind` (the lowest
        strategy). Every estimate has `_se`.
        `P_unclustered`, `A_unclustered` and `R0_unclustered` are the unclustered prediction, which is NaN
        where contacts are removed by kind.
        `doses`, `contacts_removed`, `tests_per_week` and `days_lost` are the costs. A person's day away is
        lost once, whatever the reasons. `removed` is the share of contacts taken, which falls short if the
        chosen kind has too few.

    References
    ----------
    J. C. Miller (2009). Spread of infectious disease through clustered populations. J. R. Soc. Interface
    6, 1121–1134.

    Examples
    --------
    >>> ring = Network.from_edges(range(99), [*range(1, 99), 0])
    >>> compare_strategies(ring, 1, {"trace all": Strategy(traced=1)}, replicates=2).cases.tolist()
    [99.0, 1.0]
    """
    named = strategies if isinstance(strategies, Mapping) else {}
    if not named or not all(isinstance(each, Strategy) for each in named.values()):
        raise InputError("Give strategies by name, as in {'tracing': Strategy(traced=0.5)}.")
    if NO_ACTION in named:
        raise InputError(f"{NO_ACTION!r} names the first row. Give that strategy another name.")
    simulator = Simulator.of(net, one_transmissibility(T), scenario, start, None, course, seed)
    percolated = percolated_comparison(simulator, named, replicates)
    simulated = simulate_strategies(simulator, named, effort=None, line=major_outbreak_threshold(net))
    return percolated.merge(direct_comparison(simulated), on="strategy")


def simulate_strategies(
    simulator: Simulator,
    strategies: Mapping[str, Strategy],
    effort: Effort | None,
    line: int,
    progress: Progress = silent,
    groups: np.ndarray | None = None,
) -> dict[str, Exposures]:
    """No action comes first. With no `effort`, it gets the figures that every page quotes."""
    found = {NO_ACTION: measure_exposures(simulator, effort or quoted_effort(simulator), line, groups)}
    for done, (name, strategy) in enumerate(strategies.items()):
        progress(done / len(strategies), f"Comparing strategies: {done + 1} of {len(strategies)}")
        if strategy.measures:
            acting = replace(simulator, strategy=strategy)
            found[name] = measure_exposures(acting, effort or _COMPARING, line, groups)
        else:
            found[name] = found[NO_ACTION]
    return found


def direct_comparison(found: Mapping[str, Exposures]) -> pd.DataFrame:
    """The table of what `simulate_strategies` found."""
    _, *strategies = found
    rows = [{"strategy": name, **own.row} for name, own in found.items()]
    for outcome in COMPARED:
        best = found[min(strategies, key=lambda name: found[name].row[outcome])]
        for row, own in zip(rows, found.values(), strict=True):
            row |= own.against(found[NO_ACTION], outcome, f"{outcome}_change")
            row |= own.against(best, outcome, f"{outcome}_behind")
    table = pd.DataFrame(rows)
    table["tests_per_week"] = table.pop("tests_per_week")  # New columns go last.
    return table


def cases_by_group(found: Mapping[str, Exposures], names: list[str]) -> pd.DataFrame:
    """strategy, group, and the mean `cases` and cases `averted`, each with `_se`."""
    tallied = {strategy: own.by_group for strategy, own in found.items() if own.by_group}
    without, without_se = tallied[NO_ACTION]
    tables = []
    for strategy, (cases, error) in tallied.items():
        # The error ignores the shared random numbers, and so errs on the wide side.
        averted_se = 0.0 if strategy == NO_ACTION else np.hypot(error, without_se)
        columns = {"cases": cases, "cases_se": error, "averted": without - cases, "averted_se": averted_se}
        tables.append(pd.DataFrame({"strategy": strategy, "group": names, **columns}))
    return pd.concat(tables, ignore_index=True)


def leaders(table: pd.DataFrame, outcome: str) -> list[str]:
    """From a `direct_comparison`: the strategy with the lowest outcome, and those that tie with it.

    There are none if even that one is no clear help.
    """
    rows = table.iloc[1:].sort_values(outcome, kind="stable")
    best = rows.iloc[0]
    gain = -best[f"{outcome}_change"]
    if gain <= 0 or not exceeds_noise(gain, best[f"{outcome}_change_se"]):
        return []
    # The lowest of several is low partly by chance, so a lead must stand further out than 95%.
    least_lead = np.maximum(3 * rows[f"{outcome}_behind_se"], _NEGLIGIBLE_LEAD * best[outcome])
    ties = (rows[f"{outcome}_behind"] <= least_lead) & (rows[f"{outcome}_change"] < 0)
    return rows.strategy[ties].tolist()


def percolated_comparison(
    simulator: Simulator,
    strategies: Mapping[str, Strategy],
    replicates: int | None = None,
    progress: Progress = silent,
) -> pd.DataFrame:
    """P, A and R01 from EPNs, with no action and under each strategy."""
    if replicates is None:
        replicates = affordable(simulator.network, arcs=1.5e7, fewest=4, most=600)
    trial = Trial(simulator, replicates)
    outcomes = {}
    for done, (name, strategy) in enumerate({NO_ACTION: Strategy(), **strategies}.items()):
        progress(done / (len(strategies) + 1), f"Percolation networks: {done + 1} of {len(strategies) + 1}")
        outcomes[name] = trial.outcome(strategy)

    rows = [{"strategy": name, **outcome.row()} for name, outcome in outcomes.items()]
    for name in OUTCOMES:
        samples = [outcome.samples[name] for outcome in outcomes.values()]
        no_action, *with_action = samples
        best = min(with_action, key=lambda each: np.nan_to_num(each.mean(), nan=np.inf))
        for row, own in zip(rows, samples, strict=True):
            row |= mean_and_error(f"{name}_change", own - no_action)
            row |= mean_and_error(f"{name}_behind", own - best)
    return pd.DataFrame(rows)


def mean_and_error(name: str, samples: np.ndarray) -> dict[str, float]:
    # Subtracting one sample makes the error exactly 0 when all are equal.
    return {name: float(samples.mean()), f"{name}_se": float(standard_error(samples - samples[0]))}
