"""The posterior of R from a final size alone, by simulating outbreaks from one random introduction."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from clusterepi.errors import InputError
from clusterepi.fitting.model import FEW_CASES, PRIOR_RATE, PRIOR_SHAPE, FittedModel
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, sample_outbreaks

_WIDE_GRID = np.geomspace(1e-3, 200, 40)
_LEVELS = 32
_WORK = 3e8  # Arcs, for the narrow grid. The wide one takes a tenth.
_FEWEST_OUTBREAKS, _MOST_OUTBREAKS = 1000, 40_000
_ENOUGH_MATCHES = 400  # Outbreaks of about the observed size, over all levels.
_NEGLIGIBLE = 1e-3  # Of the highest posterior weight.
_LEAST_TAKEOFF = 0.001


class Posterior(NamedTuple):
    R: np.ndarray  # Even in its logarithm.
    weights: np.ndarray


def final_size_posterior(model: FittedModel, cases: int, seed: int, corrected: bool = True) -> Posterior:
    """`corrected` allows for people bringing the outbreaks that took off."""
    arcs = len(model.network.indices) + model.network.n
    outbreaks = int(np.clip(_WORK / arcs, _FEWEST_OUTBREAKS, _MOST_OUTBREAKS))
    rough = _posterior(model, cases, _WIDE_GRID, outbreaks // 10, seed, corrected)
    likely = np.flatnonzero(rough.weights > _NEGLIGIBLE * rough.weights.max())
    low, high = _WIDE_GRID[max(likely[0] - 1, 0)], _WIDE_GRID[min(likely[-1] + 1, len(_WIDE_GRID) - 1)]
    return _posterior(model, cases, np.geomspace(low, high, _LEVELS), outbreaks, seed, corrected)


def takeoff_chances(model: FittedModel, cases: int, R: np.ndarray, seed: int) -> np.ndarray:
    """At each R, the chance of enough seen cases for anyone to have brought this outbreak."""
    enough = int(np.ceil(3 * FEW_CASES / model.seen))  # Nearly sure to show FEW_CASES.
    tables = size_tables(model, _WIDE_GRID, Effort(2000, stop_at=enough), seed)
    chances = [_takeoff(table, cases, model.seen) for table in tables]
    return np.exp(np.interp(np.log(R), np.log(_WIDE_GRID), np.log(chances)))


def size_tables(model: FittedModel, R: np.ndarray, effort: Effort, seed: int) -> list[pd.DataFrame]:
    """The final sizes at each R. One search serves them all."""
    T = model.transmissibility(R).clip(max=1)
    simulator = Simulator.of(model.network, T, model.scenario, course=model.course, seed=seed)
    samples = sample_outbreaks(simulator, effort, purpose="final size")
    return [samples[level].table for level in simulator.transmission.requested]


def _posterior(
    model: FittedModel, cases: int, R: np.ndarray, outbreaks: int, seed: int, corrected: bool
) -> Posterior:
    tables = size_tables(model, R, Effort(outbreaks), seed)
    tolerance = _tolerance(tables, cases, model.seen)
    likelihood = np.array([_chance_of_about(table, cases, model.seen, tolerance) for table in tables])
    if not likelihood.any():
        raise InputError(
            f"At no transmissibility does one introduction lead to {cases:,} seen cases on this network."
            " Check the share that is seen, the immunity, and whether its groups meet."
        )
    if corrected:
        likelihood /= [_takeoff(table, cases, model.seen) for table in tables]
    return Posterior(R, likelihood * R**PRIOR_SHAPE * np.exp(-PRIOR_RATE * R))


def _tolerance(tables: list[pd.DataFrame], cases: int, seen: float) -> int:
    """In a large place few outbreaks have the very size, so those within a twentieth of it may count."""
    tolerance, outbreaks = 0, pd.concat(tables)
    while tolerance < cases // 20:
        if outbreaks.outbreaks @ _matches(outbreaks, cases, seen, tolerance) >= _ENOUGH_MATCHES:
            break
        tolerance = min(2 * tolerance + 1, cases // 20)
    return tolerance


def _matches(table: pd.DataFrame, cases: int, seen: float, tolerance: int) -> np.ndarray:
    return _seen_at_least(table, cases - tolerance, seen) - _seen_at_least(table, cases + tolerance + 1, seen)


def _seen_at_least(table: pd.DataFrame, cases: int, seen: float) -> np.ndarray:
    """The binomial tail, for each size. scipy.stats has it too, but takes a second to import."""
    sizes = table["size"].to_numpy(int)
    return bdtrc(np.minimum(cases - 1, sizes), sizes, seen)


def _chance_of_about(table: pd.DataFrame, cases: int, seen: float, tolerance: int) -> float:
    return float(np.average(_matches(table, cases, seen, tolerance), weights=table.stand_for))


def _takeoff(table: pd.DataFrame, cases: int, seen: float) -> float:
    noticed = _seen_at_least(table, min(FEW_CASES, cases), seen)
    return max(float(np.average(noticed, weights=table.stand_for)), _LEAST_TAKEOFF)
