"""Many outbreaks at a bounded cost: all are followed a little way, and ever fewer further.

Of those that reach a stage's size, the first few go on and stand for the rest. So the chance of growing
large is known from thousands of outbreaks, and the size of a large one from as many as there is time for.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtri, stdtrit

from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.simulation.engine import Simulator

_BEYOND_THE_CACHE = 1.7  # How much dearer each arc is in a large network.
_THOROUGH = 1e9  # Arcs. With such a budget, nobody is dropped who can be followed.
ENOUGH = 10_000  # Outbreaks that give any chance a standard error of at most 0.005.
_FIRST_WORK, _FEWEST_IN_A_STAGE, _SMALLEST_STAGE = 1e7, 32, 20


@dataclass(frozen=True)
class Effort:
    """How many outbreaks start, and the arcs to spend on finishing epidemics, of which `fewest` always are.

    Up to the line of an epidemic, `work` plays no part, so pages agree on the chance of one.
    """

    outbreaks: int = ENOUGH
    work: float = math.inf
    fewest: int = 12
    stage_work: float = 2e6  # Arcs for each stage on the way to the line, in a large network.
    stop_at: int | None = None  # Sizes then go no higher than about this, whatever `work` is.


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
    keys, stages = stream_keys(simulator.seed, purpose, effort.outbreaks), _stages(simulator.network, effort)
    shape = len(keys), len(simulator.transmission.levels)
    sizes, weights, lost = np.zeros(shape, np.int32), np.zeros(shape), np.zeros(len(keys))
    growing, weight, tallies = np.ones(shape, bool), np.ones(shape[1]), []
    for done, (stop_at, most) in enumerate(stages):
        progress(done / len(stages), "Simulating outbreaks")
        reached = growing.sum(axis=0)
        if reached.max() > most:
            growing &= growing.cumsum(axis=0, dtype=np.int32) <= most
            weight = weight * np.maximum(reached / most, 1)
        rows = np.flatnonzero(growing.any(axis=1))
        own = growing[rows]
        found = simulator.follow(keys[rows], stop_at, shape[1] - own[:, ::-1].argmax(axis=1), groups)
        growing[rows] = going_on = own & (found.sizes >= stop_at) & (done + 1 < len(stages))
        sizes[rows], lost[rows] = np.where(own, found.sizes, sizes[rows]), found.days_lost
        weights[rows] += (own & ~going_on) * weight
        tallies.append((float(weight[0]), found.group_sums))
    return [Sample(sizes[:, level], weights[:, level], lost, tuple(tallies)) for level in range(shape[1])]


def _stages(network: Network, effort: Effort) -> list[tuple[int, int]]:
    """The size at which each stage stops, and the most outbreaks that enter it."""
    arcs, line, degrees = len(network.indices) + network.n, major_outbreak_threshold(network), network.degrees
    finishing = arcs * (_BEYOND_THE_CACHE if arcs > 2e5 and effort.work < _THOROUGH else 1)
    last = network.n + 1, max(effort.fewest, int(min(effort.work / finishing, effort.outbreaks)))
    per_case = 1 + min(float(degrees @ degrees) / max(len(network.indices), 1), arcs / line)
    stops = [min(line, effort.stop_at or line)]
    while stops[0] * per_case * ENOUGH > _FIRST_WORK and stops[0] >= 4 * _SMALLEST_STAGE:
        stops.insert(0, stops[0] // 4)
    if not effort.stop_at and last[1] >= effort.outbreaks and (len(stops) == 1 or effort.work >= _THOROUGH):
        return [last]
    later = [
        (stop, max(_FEWEST_IN_A_STAGE, int(effort.stage_work / (stop * per_case)))) for stop in stops[1:]
    ]
    stages = [(stops[0], effort.outbreaks), *later]
    if effort.stop_at:
        last = effort.stop_at, stages[-1][1]
    return stages if effort.stop_at and effort.stop_at <= line else [*stages, last]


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
    total, parts, before = seen @ weights, [], 1.0
    mean = weights @ sums / total
    variance = np.maximum(weights @ squares / total - mean**2, 0) / max(total - 1, 1)
    for weight in np.unique(weights[(weights > 1) & (seen > 0)].round(9)):
        later = np.where(weights > weight - 1e-8, weights, 0)
        mass, followed = seen @ later, max(seen @ later / weight, 2)
        spread = (
            np.maximum(later @ squares / mass - (later @ sums / mass) ** 2, 0) * followed / (followed - 1)
        )
        few = (
            stdtrit(followed - 1, 0.975) / ndtri(0.975)
        ) ** 2  # So that ±1.96 errors is Student's interval.
        parts.append(few * spread * mass * (weight - before) / total**2)
        before = weight
    return mean, variance, sum(parts, np.zeros_like(mean))
