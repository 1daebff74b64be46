"""The ladder's measured rungs: the real network, and networks that lack some of its features."""

from collections.abc import Callable
from dataclasses import astuple, dataclass, replace

import numpy as np

from clusterepi.disease.people import ALIKE
from clusterepi.disease.transmission import Transmission
from clusterepi.epn.outbreak_sizes import large_outbreaks
from clusterepi.kernels.compiled import read_only
from clusterepi.network.census import Census, pair_census, random_census
from clusterepi.network.degrees import degrees_of
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network
from clusterepi.network.rewiring import Keep, by_contact, dealt_out, rewirings, with_rows
from clusterepi.network.weights import UNWEIGHTED
from clusterepi.simulation.sampling import major_outbreak_threshold
from clusterepi.theory.r01 import kept_r01_curve, r01_curve, r01_from_census
from clusterepi.theory.weighted_paths import EXACT_WORK, PATH_COST

# Work is counted in the multiplications of the weighted sum over paths.
_CHEAP_SUM = 5e6
_KEPT_ARCS = 8_000_000  # Larger rewirings would fill the memory and the disk.


@dataclass(frozen=True)
class Rewiring:
    network: Network  # Without weights.
    census: Census
    trace: np.ndarray  # Rows of swaps attempted, swaps accepted, and the share of real contacts left.
    mixed: bool


def kept_if_small(network: Network, name: str, make: Callable[[], Arrays]) -> Arrays:
    """For arrays as large as the network itself."""
    return make() if len(network.indices) > _KEPT_ARCS else network.derived.get(name, make)


class Chain:
    """The rewirings of one kind. They do not depend on the disease, so they are kept with the network."""

    def __init__(self, network: Network, seed: int, keep: Keep) -> None:
        self.keep, self._network, self._name = keep, network, f"rewiring-1-{keep}-{seed}"
        self._coming = enumerate(rewirings(network, seed, keep))

    def rewiring(self, number: int) -> Rewiring:
        """Ask for them in order."""
        network = self._network

        def make() -> Arrays:
            made = next(each for count, each in self._coming if count == number)
            census = random_census(made.network)
            return {
                "rows": made.network.indices,
                "common": census.common,
                "pairs": census.pairs,
                "trace": np.array([astuple(point) for point in made.trace]),
                "mixed": np.array(made.mixed),
            }

        kept = kept_if_small(network, f"{self._name}-{number}", make)
        census = Census(kept["common"], kept["pairs"])
        return Rewiring(with_rows(network, kept["rows"]), census, kept["trace"], bool(kept["mixed"]))


class NullModels:
    """Measures one disease on one network's rungs.

    Each method gives a row for each EPN: P, A, R0,1, the chance of a large outbreak, and that times its size.
    """

    def __init__(self, network: Network, transmission: Transmission, line: int | None = None) -> None:
        self._network, self._transmission, self._line = (
            network,
            transmission,
            line or major_outbreak_threshold(network),
        )
        self.weighted, self._one_kind = (
            bool(len(transmission.weights.codes)),
            len(transmission.people or ALIKE) == 1,
        )
        self._codes = by_contact(network, transmission.weights.codes) if self.weighted else None
        self.growth = kept_r01_curve(network, transmission).iloc[0]
        kinds = len(transmission.scenario.infectiousness) * len(transmission.scenario.susceptibility)
        work = network.n * degrees_of(network).mean_square * (min(kinds, PATH_COST) + PATH_COST)
        self.work = min(work, EXACT_WORK) if self.weighted or not self._one_kind else 0.0

    def real(self, epns: int, seed: int) -> np.ndarray:
        return self._measure(self._network, self._transmission, self.growth.R01, epns, seed)

    def shuffled(self, epns: int, seed: int) -> np.ndarray:
        network, dealt = self._network, self._dealt(self._network, seed)
        if self.work > _CHEAP_SUM and self._one_kind:
            growth = self._mean_growth(network, pair_census(network), seed) * _luck(network, dealt)
        else:
            growth = r01_curve(network, dealt, seed).R01[0]
        return self._measure(network, dealt, growth, epns, seed)

    def rewired(self, rewiring: Rewiring, epns: int, seed: int) -> np.ndarray:
        network, dealt = rewiring.network, self._dealt(rewiring.network, seed)
        if self.weighted and self.work <= _CHEAP_SUM:
            growth = r01_curve(network, dealt, seed).R01[0]
        else:
            growth = self._mean_growth(network, rewiring.census, seed)
        return self._measure(network, dealt, growth, epns, seed)

    def _dealt(self, network: Network, seed: int) -> Transmission:
        """The weights are the same ones in other places, so α stays."""
        if self._codes is None:
            return self._transmission
        codes = read_only(dealt_out(network, self._codes, seed))
        return replace(self._transmission, weights=replace(self._transmission.weights, codes=codes))

    def _mean_growth(self, network: Network, census: Census, seed: int) -> float:
        """R0,1 over all ways of dealing out many weights, which for one kind needs only the census."""
        if self._one_kind:
            return float(r01_from_census(census, network.m, self._transmission)[0][0])
        return float(r01_curve(network, replace(self._transmission, weights=UNWEIGHTED), seed).R01[0])

    def _measure(
        self, network: Network, transmission: Transmission, growth: float, epns: int, seed: int
    ) -> np.ndarray:
        P, A, large, size = large_outbreaks(network, transmission, epns, seed, self._line).shares.T
        return np.column_stack([P, A, np.full(epns, growth), large, large * size])


def _luck(network: Network, dealt: Transmission) -> float:
    """How much this one deal favours paths of length two, against the mean over deals."""
    disease, degrees = dealt.levels[0], network.degrees
    by_weight = (
        replace(disease, weights=UNWEIGHTED).T_out(dealt.weights.values) @ disease.infectiousness.shares
    )
    strengths = np.add.reduceat(
        by_weight.astype(np.float32)[dealt.weights.codes], network.indptr[:-1][degrees > 0]
    )
    paths = (
        np.square(strengths, dtype=float).sum() - len(network.indices) * dealt.weights.shares @ by_weight**2
    )
    expected = disease.T**2 * (degrees @ (degrees - 1))
    return float(paths / expected) if expected else 1.0
