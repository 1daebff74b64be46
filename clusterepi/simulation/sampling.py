"""Many outbreaks at a bounded cost: all are followed a little way, and ever fewer further.

Of those that reach a stage's size, the first few go on and stand for the rest. So the chance of growing
large is known from thousands of outbreaks, and the size of a large one from as many as there is time for.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.simulation.arcs import CACHED_ARCS
from clusterepi.simulation.engine import Simulator

ENOUGH = 10_000  # Outbreaks that give any chance a standard error of at most 0.005.
_BEYOND_THE_CACHE = 1.7  # How much dearer each arc is in a network that the cache cannot hold.
_THOROUGH = 1e9  # Arcs. With such a budget, nobody is dropped who can be followed.
_FIRST_WORK = 1e7  # Arcs for the first stage, which every outbreak enters.
_FEWEST_IN_A_STAGE = 32  # Outbreaks.
_SMALLEST_STAGE = 20  # Cases.
_STAGE_RATIO = 4  # Of the sizes at which successive stages stop.


@dataclass(frozen=True)
class Effort:
    """How many outbreaks start, and the arcs to spend on finishing epidemics, of which `fewest` always are.

    Up to the major-outbreak threshold, `work` plays no part, so pages agree on the chance of an epidemic.
    """

    outbreaks: int = ENOUGH
    work: float = math.inf
    fewest: int = 12
    stage_work: float = 2e6  # Arcs for each stage on the way to the threshold, in a large network.
    stop_at: int | None = None  # Sizes then go no higher than about this, whatever `work` is.


class _Stage(NamedTuple):
    stop_at: int  # Cases.
    most_outbreaks: int  # That enter it.


@dataclass(frozen=True)
class Sample:
    """Outbreaks in the order of their keys. Those that were dropped on the way have weight 0."""

    sizes: np.ndarray
    weights: np.ndarray  # How many outbreaks each stands for.
    days_lost: np.ndarray
    group_sums: tuple[tuple[float, np.ndarray], ...] = ()  # For each stage: its weight, and its tallies.

    def mean(self, values: np.ndarray) -> tuple[float, float]:
        """The mean over all outbreaks of a value that those followed have, and its standard error."""
        kept = self.weights > 0
        return mean_of(values[kept].astype(float), np.ones(kept.sum()), self.weights[kept])

    @cached_property
    def table(self) -> pd.DataFrame:
        """size, the `outbreaks` seen to end at that size, and the number of all that they `stand_for`."""
        kept = self.weights > 0
        size, first, count = np.unique(self.sizes[kept], return_index=True, return_counts=True)
        return pd.DataFrame(
            {"size": size, "outbreaks": count, "stand_for": count * self.weights[kept][first]}
        )


def major_outbreak_threshold(network: Network) -> int:
    """The fewest cases of an epidemic: more than the N^(2/3) that outbreaks reach at a threshold."""
    return max(math.floor(int(np.count_nonzero(network.degrees)) ** (2 / 3) + 1e-9) + 1, 2)


def sample_outbreaks(
    simulator: Simulator,
    effort: Effort,
    groups: np.ndarray | None = None,
    purpose: str = "outbreaks",
    progress: Progress = silent,
) -> list[Sample]:
    """A sample for each level of the simulator. A level's sample does not depend on the other levels."""
    keys = stream_keys(simulator.seed, purpose, effort.outbreaks)
    stages = _stages(simulator.network, effort)
    levels = len(simulator.transmission.levels)
    sizes, weights = np.zeros((len(keys), levels), np.int32), np.zeros((len(keys), levels))
    growing = np.ones((len(keys), levels), bool)
    stands_for = np.ones(levels)  # The weight of an outbreak that is still growing.
    days_lost, tallies = np.zeros(len(keys)), []
    for number, (stop_at, most) in enumerate(stages):
        progress(number / len(stages), "Simulating outbreaks")
        reached = growing.sum(axis=0)
        if reached.max() > most:  # The first few go on, and stand for the rest.
            growing &= growing.cumsum(axis=0, dtype=np.int32) <= most
            stands_for = stands_for * np.maximum(reached / most, 1)

        rows = np.flatnonzero(growing.any(axis=1))
        entered = growing[rows]
        levels_needed = levels - entered[:, ::-1].argmax(axis=1)  # Up to the highest that is growing.
        found = simulator.follow(keys[rows], stop_at, levels_needed, groups)

        is_last = number == len(stages) - 1
        ended = entered if is_last else entered & (found.sizes < stop_at)
        growing[rows] = entered & ~ended
        sizes[rows] = np.where(entered, found.sizes, sizes[rows])
        weights[rows] += np.where(ended, stands_for, 0)
        days_lost[rows] = found.days_lost
        tallies.append((float(stands_for[0]), found.group_sums))
    return [Sample(sizes[:, level], weights[:, level], days_lost, tuple(tallies)) for level in range(levels)]


def _stages(network: Network, effort: Effort) -> list[_Stage]:
    threshold = major_outbreak_threshold(network)
    early = _early_stages(network, effort, threshold)
    if effort.stop_at:
        if effort.stop_at <= threshold:
            return early
        return [*early, _Stage(effort.stop_at, early[-1].most_outbreaks)]
    last = _last_stage(network, effort)
    all_can_finish = last.most_outbreaks >= effort.outbreaks
    if all_can_finish and (len(early) == 1 or effort.work >= _THOROUGH):
        return [last]
    return [*early, last]


def _early_stages(network: Network, effort: Effort, threshold: int) -> list[_Stage]:
    """The stages up to the major-outbreak threshold. The first is short enough for all outbreaks."""
    degrees, arcs = network.degrees, len(network.indices)
    degree_of_a_case = float(degrees @ degrees) / max(arcs, 1)
    work_per_case = 1 + min(degree_of_a_case, (arcs + network.n) / threshold)
    stops = [min(threshold, effort.stop_at or threshold)]
    while stops[0] * work_per_case * ENOUGH > _FIRST_WORK and stops[0] >= _STAGE_RATIO * _SMALLEST_STAGE:
        stops.insert(0, stops[0] // _STAGE_RATIO)
    stages = [_Stage(stops[0], effort.outbreaks)]
    for stop_at in stops[1:]:
        affordable = int(effort.stage_work / (stop_at * work_per_case))
        stages.append(_Stage(stop_at, max(_FEWEST_IN_A_STAGE, affordable)))
    return stages


def _last_stage(network: Network, effort: Effort) -> _Stage:
    """The stage that follows epidemics to their end."""
    work_per_epidemic: float = len(network.indices) + network.n
    if work_per_epidemic > CACHED_ARCS and effort.work < _THOROUGH:
        work_per_epidemic *= _BEYOND_THE_CACHE
    affordable = int(min(effort.work / work_per_epidemic, effort.outbreaks))
    return _Stage(network.n + 1, max(effort.fewest, affordable))


def mean_of(values: np.ndarray, seen: np.ndarray, weights: np.ndarray) -> tuple[float, float]:
    """`staged_mean` and its standard error, where `seen[i]` outbreaks each have `values[i]`."""
    mean, *variances = staged_mean(values * seen, values**2 * seen, seen, weights.round(9))
    return float(mean), math.sqrt(sum(variances))


def staged_mean(
    sums: np.ndarray, squares: np.ndarray, seen: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The mean of a quantity over all outbreaks, and two parts of its variance.

    Row i has the sum of the quantity, and of its square, over `seen[i]` outbreaks that each stand for
    `weights[i]`. The first part is that of following them all; the second is what dropping some adds.
    """
    total = seen @ weights
    mean = weights @ sums / total
    variance = np.maximum(weights @ squares / total - mean**2, 0) / max(total - 1, 1)
    added, previous_weight = np.zeros_like(mean), 1.0
    for weight in np.unique(weights[(weights > 1) & (seen > 0)].round(9)):  # Each stage that dropped some.
        later = np.where(weights > weight - 1e-8, weights, 0)  # The outbreaks that entered it.
        reached = seen @ later
        followed = max(reached / weight, 2)
        within = np.maximum(later @ squares / reached - (later @ sums / reached) ** 2, 0)
        within = within * followed / (followed - 1)
        widening = stdtrit(followed - 1, 0.975) / ndtri(0.975)  # So that ±1.96 errors is Student's interval.
        added = added + widening**2 * within * reached * (weight - previous_weight) / total**2
        previous_weight = weight
    return mean, variance, added
