"""Choosing ⟨T⟩: a grid, a typical value, or the value that gives a known R0."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import calibrate, transmissibility_cap
from clusterepi.errors import InputError
from clusterepi.network.degrees import DegreeDistribution, degrees_of
from clusterepi.network.graph import Network
from clusterepi.theory.r01 import r01_curve
from clusterepi.theory.unclustered import epidemic_threshold

# The round values within one power of ten, at three spacings.
_FINE = (1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5, 7, 8, 9)
_MEDIUM = (1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9)
_COARSE = (1, 1.5, 2, 3, 5, 7)
_FIRST_OVERSHOOT = 1.05
_LARGEST_STRIDE = 3  # The factor by which a search may raise ⟨T⟩ at once.


def default_grid(degrees: DegreeDistribution, cap: float = 1.0) -> np.ndarray:
    """About forty round values from 0 to `cap`, closest together around the unclustered threshold."""
    threshold = min(epidemic_threshold(degrees), 0.5)
    bands = [  # Each spacing, and the multiples of the threshold between which it holds.
        (_COARSE, 0.2, 0.5),
        (_MEDIUM, 0.5, 0.8),
        (_FINE, 0.8, 2.5),
        (_MEDIUM, 2.5, 10),
        (_COARSE, 10, np.inf),
    ]
    values = [np.arange(11) / 10]
    if threshold > 0.1:
        values.append(np.arange(4, 20) / 20)
    for steps, low, high in bands:
        decades = np.outer(10.0 ** np.arange(-9, 0), steps).ravel()
        values.append(decades[(decades >= low * threshold) & (decades < high * threshold)])
    grid = np.unique(np.concatenate(values).round(12))
    return np.append(grid[grid < cap - 1e-9], cap)


def typical_transmissibility(degrees: DegreeDistribution, cap: float = 1.0) -> float:
    """The value of the default grid at which the unclustered R0 is nearest to 2."""
    grid = default_grid(degrees, cap)
    return float(grid[np.abs(grid - min(2 * epidemic_threshold(degrees), 0.8 * cap)).argmin()])


class OutOfReach(InputError):
    """No ⟨T⟩ gives a target. The nearest is `most`, at `T`."""

    def __init__(self, message: str, most: float = 0.0, T: float = 0.0) -> None:
        super().__init__(message)
        self.most = most
        self.T = T


def solve_for_r01(
    network: Network,
    R0: float,
    scenario: Scenario | Callable[[float], Scenario],
    guess: float | None = None,
    precision: float = 1e-7,
) -> float:
    """The lowest ⟨T⟩ at which exact R0,1 equals `R0` with nobody immune. The scenario may depend on ⟨T⟩."""
    if not isinstance(R0, int | float | np.number) or not 0 <= R0 < np.inf:
        raise InputError(f"R0 must be a number, 0 or more, not {R0!r}.")
    scenario_at = scenario if callable(scenario) else lambda T: scenario

    def growth(T: float) -> float:
        return float(r01_curve(network, calibrate(network, T, scenario_at(T).without_immunity())).R01.iloc[0])

    guess = guess or R0 * min(epidemic_threshold(degrees_of(network)), 1)
    try:
        return lowest_reaching(growth, R0, guess, transmissibility_cap(network, scenario_at(0)), precision)
    except OutOfReach as short:
        raise OutOfReach(
            f"No ⟨T⟩ gives R0 = {R0:g} here: exact R0,1 is at most {short.most:.3g}, at ⟨T⟩ ="
            f" {short.T:.3g}. Enter a lower R0, or choose ⟨T⟩ instead.",
            short.most,
            short.T,
        ) from None


def lowest_reaching(
    measure: Callable[[float], float], target: float, guess: float, cap: float, precision: float = 1e-7
) -> float:
    """The lowest ⟨T⟩ at which a measure that rises from 0, and may fall again, equals the target."""
    if target == 0:
        return 0.0
    seen = {0.0: 0.0}

    def at(T: float) -> float:
        if T not in seen:
            seen[T] = measure(T)
        return seen[T]

    T = min(guess, cap)
    overshoot = _FIRST_OVERSHOOT
    while at(T) < target and cap > T:
        # Step as if the measure were proportional to ⟨T⟩, and further beyond that each time.
        stride = min(overshoot * target / (at(T) or target), _LARGEST_STRIDE)
        T = min(cap, T * stride)
        overshoot = min(overshoot**2, _LARGEST_STRIDE)
    if at(T) < target:  # A peak may lie between the values tried.
        tried = [*sorted(seen), cap]
        best = max(range(len(seen)), key=lambda place: seen[tried[place]])
        around = tried[max(best - 1, 0)], tried[best + 1]
        minimize_scalar(lambda each: -at(float(each)), bounds=around, options={"xatol": 2e-3 * around[1]})
        T = max(seen, key=at)
        if at(T) < target - 1e-12:
            raise OutOfReach("", at(T), T)
    if at(T) <= target:
        return T
    high = min(each for each in seen if at(each) >= target)
    low = max(each for each in seen if each < high)

    def excess(T: float) -> float:
        return 0.0 if abs(at(T) / target - 1) < precision / 10 else at(T) - target

    return brentq(excess, low, high, xtol=1e-15, rtol=precision)
