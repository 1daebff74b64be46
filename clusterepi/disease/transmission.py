"""A scenario calibrated to mean transmissibilities: T_uv = 1 − exp(−α I_u S_v w_uv)."""

import hashlib
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from clusterepi.disease.people import ALIKE, People, arc_doses, people_of
from clusterepi.disease.scenarios import AllOrNone, Scenario, as_scenario
from clusterepi.disease.traits import ALIKE_TRAIT, Trait
from clusterepi.errors import InputError
from clusterepi.network.graph import Network
from clusterepi.network.weights import UNWEIGHTED, WeightTable, weight_table

# Stands for α = ∞ without making 0 · ∞. I, S and w are at most 1, so nothing overflows.
CERTAIN = 1e300
_TERMS_AT_ONCE = 10**6  # Bounds the memory that an average takes.
_ROUNDING = 1e-12  # A ⟨T⟩ so near its cap is at it.


@dataclass(frozen=True)
class Disease:
    """Transmission at one ⟨T⟩."""

    T: float
    alpha: float
    infectiousness: Trait
    susceptibility: Trait
    weights: WeightTable
    people: People | None = None  # None when all factors are alike and nobody is immune.

    def T_out(self, factor: ArrayLike = 1.0) -> np.ndarray:
        """For each I, the chance of infecting a random contact. A factor on the dose adds leading axes."""
        return self._mean_chance(self.susceptibility, np.multiply.outer(factor, self.infectiousness.values))

    def T_in(self, factor: ArrayLike = 1.0) -> np.ndarray:
        """For each S, the chance of being infected by a random infectious contact."""
        return self._mean_chance(self.infectiousness, np.multiply.outer(factor, self.susceptibility.values))

    def T_pairs(self) -> np.ndarray:
        """T averaged over w, with a row for each I and a column for each S."""
        return self.T_given(np.outer(self.infectiousness.values, self.susceptibility.values))

    def T_given(self, doses: np.ndarray) -> np.ndarray:
        """T averaged over w alone, for each product of I, S and factors."""
        return self._mean_chance(ALIKE_TRAIT, doses)

    def _mean_chance(self, averaged: Trait, doses: np.ndarray) -> np.ndarray:
        values, shares = self.weights.quadrature
        terms = doses.size * len(values) * len(averaged)
        parts = np.array_split(self.alpha * doses.ravel(), terms // _TERMS_AT_ONCE + 1)
        chances = np.concatenate([averaged.transmits(np.outer(part, values)) @ shares for part in parts])
        return chances.clip(0, 1).reshape(doses.shape)


@dataclass(frozen=True)
class Transmission:
    """One scenario on one network's weights, at ascending distinct ⟨T⟩ called levels."""

    scenario: Scenario
    weights: WeightTable
    levels: tuple[Disease, ...]
    requested: np.ndarray  # The level of each ⟨T⟩, in the order given.

    @property
    def T(self) -> np.ndarray:
        return np.array([level.T for level in self.levels])

    @property
    def people(self) -> People | None:
        return self.levels[0].people

    def digest(self) -> str:
        """Names all that outbreaks on a given network depend on, for what is kept with that network."""
        people, scenario = self.people or ALIKE, self.scenario
        arrays = [self.T, self.weights.values, self.weights.shares, people.kinds, people.immune]
        for name in ("infectiousness", "susceptibility"):
            arrays += [getattr(scenario, name).values, getattr(scenario, name).shares, getattr(people, name)]
        digest = hashlib.blake2b(
            repr((getattr(scenario, "trait", ""), *map(len, arrays))).encode(), digest_size=12
        )
        for array in arrays:
            digest.update(np.ascontiguousarray(array).data)
        return digest.hexdigest()

    def part(self, start: int, stop: int) -> "Transmission":
        levels = self.levels[start:stop]
        return Transmission(self.scenario, self.weights, levels, np.arange(len(levels)))


def calibrate(
    network: Network | None, T: ArrayLike, scenario: str | Scenario = "homogeneous"
) -> Transmission:
    """Solve for α at each ⟨T⟩, with the network's weights and the groups' factors, before immunity."""
    scenario = as_scenario(scenario)
    weights, people = _weights_in_play(network, scenario), people_of(network, scenario)
    doses = arc_doses(network, weights, people)
    targets, requested = np.unique(_valid_transmissibilities(T), return_inverse=True)
    cap = _cap(scenario, doses)
    if targets[-1] > cap + _ROUNDING:
        raise InputError(
            f"⟨T⟩ = {targets[-1]:g} is out of reach: zeros among the infectiousness, susceptibility or "
            f"weights cap ⟨T⟩ at {cap:.6g}. Choose a lower value."
        )
    levels = []
    for target in targets.tolist():
        alpha, infectiousness, susceptibility = _calibrated(target, cap, scenario, doses)
        levels.append(Disease(target, alpha, infectiousness, susceptibility, weights, people))
    return Transmission(scenario, weights, tuple(levels), requested)


def transmissibility_cap(network: Network | None, scenario: Scenario) -> float:
    """The highest ⟨T⟩ within reach: the chance that none of I, S, w and the factors is zero."""
    weights = _weights_in_play(network, scenario)
    return _cap(scenario, arc_doses(network, weights, people_of(network, scenario)))


def _cap(scenario: Scenario, doses: WeightTable) -> float:
    factors = scenario.infectiousness, scenario.susceptibility, doses
    return max(0.0, math.prod(1 - float(factor.shares[factor.values == 0].sum()) for factor in factors))


def _weights_in_play(network: Network | None, scenario: Scenario) -> WeightTable:
    return UNWEIGHTED if network is None or isinstance(scenario, AllOrNone) else weight_table(network)


def _valid_transmissibilities(T: ArrayLike) -> np.ndarray:
    try:
        values = np.atleast_1d(np.asarray(T, dtype=float))
    except (TypeError, ValueError):
        raise InputError(f"⟨T⟩ must be a number or a sequence of numbers, not {T!r}.") from None
    if values.ndim != 1 or not len(values):
        raise InputError("Give ⟨T⟩ as one number or a flat sequence of at least one.")
    if len(bad := values[~((values >= 0) & (values <= 1))]):
        raise InputError(f"⟨T⟩ is a probability, so it must lie from 0 to 1, not {bad[0]:g}.")
    return values


def _calibrated(T: float, cap: float, scenario: Scenario, doses: WeightTable) -> tuple[float, Trait, Trait]:
    """α, with the infectiousness and the susceptibility that it goes with."""
    traits = {"infectiousness": scenario.infectiousness, "susceptibility": scenario.susceptibility}
    if isinstance(scenario, AllOrNone):
        share = min(T / cap, 1.0) if T else 0.0
        traits[scenario.trait] = Trait(np.array([0.0, 1.0]), np.array([1 - share, share]))
        alpha = CERTAIN
    elif T == 0:
        alpha = 0.0
    elif cap - _ROUNDING <= T:
        alpha = CERTAIN
    else:
        alpha = _solve_alpha(T, scenario, doses)
    return alpha, traits["infectiousness"], traits["susceptibility"]


def _solve_alpha(T: float, scenario: Scenario, weights: WeightTable) -> float:
    # The longer trait is the one that may have a closed form.
    summed, averaged = sorted([scenario.infectiousness, scenario.susceptibility], key=len)
    doses = np.outer(summed.values, weights.quadrature[0]).ravel()
    shares = np.outer(summed.shares, weights.quadrature[1]).ravel()

    def excess(log_alpha: float) -> float:
        return float((averaged.transmits(math.exp(log_alpha) * doses) * shares).sum()) - T

    # T never exceeds the dose, which bounds α from below.
    low = math.log(T) - math.log((doses @ shares) * (averaged.values @ averaged.shares)) - 1e-3
    ceiling, stride = math.log(CERTAIN), 1.0
    while excess(high := min(low + stride, ceiling)) < 0:
        if high == ceiling:
            return CERTAIN
        low, stride = high, stride * 2
    return math.exp(brentq(excess, low, high, xtol=1e-13))
