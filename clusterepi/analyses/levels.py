"""Choosing ⟨T⟩: a grid, a typical value, or the value that gives a known R0."""

import numpy as np

from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import calibrate, transmissibility_cap
from clusterepi.errors import InputError
from clusterepi.network.degrees import DegreeDistribution
from clusterepi.network.graph import Network
from clusterepi.theory.r01 import r01_curve
from clusterepi.theory.unclustered import epidemic_threshold

_FINE = (1, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.8, 2, 2.25, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6, 6.5, 7, 8, 9)
_MEDIUM = (1, 1.2, 1.4, 1.6, 1.8, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 9)
_COARSE = (1, 1.5, 2, 3, 5, 7)


def default_grid(degrees: DegreeDistribution, cap: float = 1.0) -> np.ndarray:
    """About forty round values from 0 to `cap`, closest together around the unclustered threshold."""
    threshold = min(epidemic_threshold(degrees), 0.5)
    bands = [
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
        ladder = np.outer(10.0 ** np.arange(-9, 0), steps).ravel()
        values.append(ladder[(ladder >= low * threshold) & (ladder < high * threshold)])
    grid = np.unique(np.concatenate(values).round(12))
    return np.append(grid[grid < cap - 1e-9], cap)


def typical_transmissibility(degrees: DegreeDistribution, cap: float = 1.0) -> float:
    """The value of the default grid at which the unclustered R0 is nearest to 2."""
    grid = default_grid(degrees, cap)
    return float(grid[np.abs(grid - min(2 * epidemic_threshold(degrees), 0.8 * cap)).argmin()])


def solve_for_r01(network: Network, R0: float, scenario: Scenario) -> float:
    """The lowest ⟨T⟩ at which exact R0,1 equals `R0`. In a small network R0,1 can fall again later."""
    if not isinstance(R0, int | float | np.number) or not 0 <= R0 < np.inf:
        raise InputError(f"R0 must be a number, 0 or more, not {R0!r}.")
    if R0 == 0:
        return 0.0
    cap = transmissibility_cap(network, scenario)
    grid = cap * np.unique(np.concatenate([[0], np.geomspace(1e-7, 0.1, 13), np.linspace(0.1, 1, 19)]))
    # Each round narrows the bracket, or closes in on the peak, with one pass over the network.
    for _ in range(4):
        grid = np.unique(grid)
        curve = r01_curve(network, calibrate(network, grid, scenario)).R01.to_numpy()
        above = int(np.argmax(curve >= R0)) if curve.max() >= R0 else None
        seen, peak = grid, int(curve.argmax())
        low, high = (peak - 1, peak + 1) if above is None else (above - 1, above)
        grid = np.linspace(grid[max(low, 0)], grid[min(high, len(grid) - 1)], len(grid))
    if above is None:
        raise InputError(
            f"No ⟨T⟩ gives R0 = {R0:g} here: exact R0,1 is at most {curve[peak]:.3g}, at ⟨T⟩ ="
            f" {seen[peak]:.3g}. Enter a lower R0, or choose ⟨T⟩ instead."
        )
    bracket = slice(max(above - 1, 0), above + 1)
    return float(np.interp(R0, curve[bracket], seen[bracket]))
