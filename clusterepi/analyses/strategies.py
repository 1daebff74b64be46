"""Strategies compared with doing nothing, on common random numbers."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from clusterepi.analyses.point import OUTCOMES, affordable, calibrate_point
from clusterepi.disease.controls import Controls
from clusterepi.disease.interventions import Strategy, controls_for, share_of
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import Transmission
from clusterepi.epn.percolation import giant_shares, lacks_giant, standard_error
from clusterepi.epn.ranks import GROUPS, rank_sizes
from clusterepi.errors import InputError, check_count
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.theory.controlled import controlled_prediction

NO_ACTION = "No action"
_RANK_WORK_PER_EPN = 4e4  # Arcs examined for R0,1, at the least, so that it is about as precise as P.


@dataclass(frozen=True)
class Outcome:
    """What one strategy leads to. Sample i of any two strategies used the same random numbers."""

    samples: dict[str, np.ndarray]  # For P, A and R01. The mean is the estimate; the spread gives its error.
    predicted: tuple[float, float, float]
    removed: float  # The share of all contacts that could be, and was, removed.
    no_giant: bool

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
        }


class Trial:
    """Tries strategies on one network and disease, each with the same effort and seed."""

    def __init__(self, network: Network, transmission: Transmission, replicates: int, seed: int) -> None:
        self.network, self.transmission, self.seed = network, transmission, seed
        self.replicates, self._degrees = check_count("replicates", replicates, 2), degrees_of(network)
        work = replicates * max(_RANK_WORK_PER_EPN, len(network.indices))
        # About half of the index cases are drawn in proportion to their degree, so hubs make them dear.
        onward = self._degrees.mean_excess
        per_case = 10 + (self._degrees.mean + onward) / 2 * (1 + transmission.T[0] * onward)
        self._cases = int(np.clip(work / per_case / GROUPS, 1, 20_000))
        self._known: dict[Strategy, Outcome] = {}

    def outcome(self, strategy: Strategy) -> Outcome:
        strategy = strategy if strategy.measures else Strategy()
        if strategy not in self._known:
            self._known[strategy] = self._measure(controls_for(strategy, self.network, self.seed))
        return self._known[strategy]

    def prediction(self, controls: Controls) -> tuple[float, float, float]:
        eligible = None
        if controls.eligible is not None:
            k = self.network.degrees
            eligible = np.bincount(k, controls.eligible) / np.maximum(np.bincount(k), 1)
        return controlled_prediction(self._degrees, self.transmission.levels[0], controls, eligible)

    def _measure(self, controls: Controls) -> Outcome:
        network, transmission = self.network, self.transmission
        P, A = giant_shares(network, transmission, self.replicates, self.seed, controls)[:, :, 0].T
        _, first, second = rank_sizes(network, transmission, 2, self._cases, self.seed, controls)[:, 0].T
        growth = np.zeros(GROUPS)
        if first.any():  # The ratio of means, linearised, so that paired differences get their errors.
            ratio = second.sum() / first.sum()
            growth = ratio + (second - ratio * first) / first.mean()
        return Outcome(
            {"P": P, "A": A, "R01": growth},
            self.prediction(controls),
            controls.removed * share_of(controls.removable),
            bool(lacks_giant(network, P.mean(), A.mean())),
        )


def compare_strategies(
    net: Network,
    T: float,
    strategies: Mapping[str, Strategy],
    scenario: str | Scenario = "homogeneous",
    replicates: int | None = None,
    seed: int = 0,
) -> pd.DataFrame:
    """P, A and R01 with no action (the first row) and under each named strategy. T is ⟨T⟩ before any.

    For each of the three, such as P, there are the columns P, P_change (from no action) and P_behind (the
    lowest strategy), each with its `_se`. All rows share their random numbers, so differences have errors
    of their own. Unclustered theory is NaN where contacts are removed by kind. `removed` is the share of
    contacts taken, which falls short if the chosen kind has too few. Where `no_giant` is true, P and A are
    finite-size noise. `replicates` counts EPNs, and scales the outbreaks that are followed for R01.

    >>> ring = Network.from_edges(range(99), [*range(1, 99), 0])
    >>> compare_strategies(ring, 1, {"trace all": Strategy(traced=1)}, replicates=2).R01.round(9).tolist()
    [1.0, 0.0]
    """
    return comparison(net, calibrate_point(net, T, scenario), strategies, replicates, seed)


def comparison(
    network: Network,
    transmission: Transmission,
    strategies: Mapping[str, Strategy],
    replicates: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> pd.DataFrame:
    named = strategies if isinstance(strategies, Mapping) else {}
    if not named or not all(isinstance(each, Strategy) for each in named.values()):
        raise InputError("Give strategies by name, as in {'tracing': Strategy(traced=0.5)}.")
    if NO_ACTION in named:
        raise InputError(f"{NO_ACTION!r} names the first row. Give that strategy another name.")
    effort = affordable(network, 1.5e7, 4, 600) if replicates is None else replicates
    trial, outcomes = Trial(network, transmission, effort, seed), {}
    for done, (name, strategy) in enumerate({NO_ACTION: Strategy(), **named}.items()):
        progress(done / (len(named) + 1), f"Comparing strategies: {done + 1} of {len(named) + 1}")
        outcomes[name] = trial.outcome(strategy)

    rows = [{"strategy": name, **outcome.row()} for name, outcome in outcomes.items()]
    for name in OUTCOMES:
        samples = [outcome.samples[name] for outcome in outcomes.values()]
        best = min(samples[1:], key=np.mean)
        for row, own in zip(rows, samples, strict=True):
            row |= mean_and_error(f"{name}_change", own - samples[0])
            row |= mean_and_error(f"{name}_behind", own - best)
    return pd.DataFrame(rows)


def mean_and_error(name: str, samples: np.ndarray) -> dict[str, float]:
    return {name: float(samples.mean()), f"{name}_se": float(standard_error(samples))}
