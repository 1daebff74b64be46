"""Null models: networks that lack some of the real one's features, measured beside it."""

import hashlib
from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from enum import IntEnum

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


class Column(IntEnum):
    """What is measured in each EPN."""

    P = 0
    A = 1
    R01 = 2
    MAJOR_CHANCE = 3  # The chance of a major outbreak.
    MAJOR_CASES = 4  # That chance, times the share of people that such an outbreak infects.


@dataclass(frozen=True)
class Rewiring:
    name: str  # Among what is kept with the real network.
    network: Network  # Without weights.
    census: Census
    trace: np.ndarray  # Rows of swaps attempted, swaps accepted, and the share of real contacts left.
    mixed: bool

    @property
    def swaps_attempted(self) -> float:
        attempted, _, _ = self.trace[-1]
        return attempted


def kept_if_small(network: Network, name: str, make: Callable[[], Arrays]) -> Arrays:
    """For arrays as large as the network itself."""
    return make() if len(network.indices) > _KEPT_ARCS else network.derived.get(name, make)


class Chain:
    """The rewirings of one kind. They do not depend on the disease, so they are kept with the network."""

    def __init__(
        self, network: Network, seed: int, keep: Keep, before_making: Callable[[], None] = lambda: None
    ) -> None:
        self._network = network
        self._before_making = before_making
        self._name = f"rewiring-1-{keep}-{seed}"
        self._coming = enumerate(rewirings(network, seed, keep))

    def rewiring(self, number: int) -> Rewiring:
        """Ask for them in order."""
        network = self._network

        def make() -> Arrays:
            self._before_making()
            made = next(each for count, each in self._coming if count == number)
            census = random_census(made.network)
            return {
                "rows": made.network.indices,
                "common": census.common,
                "pairs": census.pairs,
                "trace": np.array([astuple(point) for point in made.trace]),
                "mixed": np.array(made.mixed),
            }

        name = f"{self._name}-{number}"
        kept = kept_if_small(network, name, make)
        census = Census(kept["common"], kept["pairs"])
        return Rewiring(name, with_rows(network, kept["rows"]), census, kept["trace"], bool(kept["mixed"]))


class NullModels:
    """Measures one disease on a network and its null models, as a row of `Column`s for each EPN."""

    def __init__(self, network: Network, transmission: Transmission, line: int | None = None) -> None:
        self._network = network
        self._transmission = transmission
        self._line = line or major_outbreak_threshold(network)
        self.weighted = len(transmission.weights.codes) > 0
        self._one_kind = len(transmission.people or ALIKE) == 1
        self._codes = by_contact(network, transmission.weights.codes) if self.weighted else None
        self._codes_digest = hashlib.sha256(transmission.weights.codes.tobytes()).hexdigest()[:16]
        self.growth = kept_r01_curve(network, transmission).iloc[0]
        kinds = len(transmission.scenario.infectiousness) * len(transmission.scenario.susceptibility)
        work = network.n * degrees_of(network).mean_square * (min(kinds, PATH_COST) + PATH_COST)
        self.work = min(work, EXACT_WORK) if self.weighted or not self._one_kind else 0.0

    def real(self, epns: int, seed: int) -> np.ndarray:
        return self._measure(self._network, self._transmission, self.growth.R01, epns, seed)

    def shuffled(self, epns: int, seed: int) -> np.ndarray:
        network = self._network
        shuffled = self._shuffle_weights(network, "real", seed)
        if self.work > _CHEAP_SUM and self._one_kind:
            growth = self._mean_growth(network, pair_census(network), seed) * _two_step_ratio(
                network, shuffled
            )
        else:
            growth = r01_curve(network, shuffled, seed).R01[0]
        return self._measure(network, shuffled, growth, epns, seed)

    def rewired(self, rewiring: Rewiring, epns: int, seed: int) -> np.ndarray:
        network = rewiring.network
        shuffled = self._shuffle_weights(network, rewiring.name, seed)
        if self.weighted and self.work <= _CHEAP_SUM:
            growth = r01_curve(network, shuffled, seed).R01[0]
        else:
            growth = self._mean_growth(network, rewiring.census, seed)
        return self._measure(network, shuffled, growth, epns, seed)

    def _shuffle_weights(self, network: Network, name: str, seed: int) -> Transmission:
        """The weights are the same ones in other places, so α stays, and a new ⟨T⟩ needs no new shuffle."""
        unshuffled = self._codes
        if unshuffled is None:
            return self._transmission
        kept = kept_if_small(
            self._network,
            f"shuffled-{self._codes_digest}-{name}-{seed}",
            lambda: {"codes": dealt_out(network, unshuffled, seed)},
        )
        codes = read_only(kept["codes"])
        return replace(self._transmission, weights=replace(self._transmission.weights, codes=codes))

    def _mean_growth(self, network: Network, census: Census, seed: int) -> float:
        """R0,1 averaged over all shuffles of many weights, which for one kind needs only the census."""
        if self._one_kind:
            return float(r01_from_census(census, network.m, self._transmission)[0][0])
        return float(r01_curve(network, replace(self._transmission, weights=UNWEIGHTED), seed).R01[0])

    def _measure(
        self, network: Network, transmission: Transmission, growth: float, epns: int, seed: int
    ) -> np.ndarray:
        # The caller puts whole models on threads, which needs less working space than their EPNs would.
        found = large_outbreaks(network, transmission, epns, seed, self._line, threaded=False)
        P, A, chance, size = found.shares.T
        return np.column_stack([P, A, np.full(epns, growth), chance, chance * size])


def _two_step_ratio(network: Network, shuffled: Transmission) -> float:
    """The sum of T × T over paths of length two with these weights, over its mean for all shuffles."""
    disease = shuffled.levels[0]
    weights = shuffled.weights
    degrees = network.degrees
    T_by_weight = replace(disease, weights=UNWEIGHTED).T_out(weights.values) @ disease.infectiousness.shares
    T_by_arc = T_by_weight.astype(np.float32)[weights.codes]
    T_by_person = np.add.reduceat(T_by_arc, network.indptr[:-1][degrees > 0])
    # Squaring a person's sum pairs each of their arcs with itself too, which is no path.
    there_and_back = len(network.indices) * weights.shares @ T_by_weight**2
    paths = np.square(T_by_person, dtype=float).sum() - there_and_back
    expected = disease.T**2 * (degrees @ (degrees - 1))
    return float(paths / expected) if expected else 1.0
