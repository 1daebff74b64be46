"""Continuing the sampler's draws: forwards from now, and afresh from the first case for the model's band."""

import numpy as np
import pandas as pd

from clusterepi.fitting.model import FEW_CASES
from clusterepi.fitting.state import (
    FIRST,
    INFECTED,
    INFECTIOUS,
    OUTSIDE,
    Data,
    State,
    copy_of,
    next_latent,
    next_path,
    next_uniform,
    path_of,
    set_path,
)
from clusterepi.kernels.compiled import inlined, kernel
from clusterepi.kernels.hashing import exponential, stream_keys
from clusterepi.simulation.event_queue import EventQueue, pending, schedule, take_next

FORECAST_DAYS = 14
_TRIES_FOR_A_BAND = 5  # For each draw, at an outbreak that takes off.


def onsets_ahead(data: Data, states: list[State], days: float, seed: int) -> np.ndarray:
    """For each draw, everyone's onset if nothing changes. It is infinite for those not infected by then."""
    keys = stream_keys(seed, "forecast", len(states))
    return np.array(
        [_onsets(data, *each, data.now, data.now + days) for each in zip(states, keys, strict=True)]
    )


def forecast(data: Data, states: list[State], seed: int, days: int = FORECAST_DAYS) -> pd.DataFrame:
    """The cases that would be seen, by `day` from now."""
    counts = _seen_by_day(onsets_ahead(data, states, days, seed) - data.now, days, data.seen, seed)
    return pd.DataFrame(
        {"day": np.arange(days), **_band("cases", counts), **_band("total", counts.cumsum(axis=1))}
    )


def fitted_band(data: Data, states: list[State], seed: int) -> pd.DataFrame:
    """The `observed` cases by `day`, beside those of the fitted model's outbreaks that took off."""
    listed = data.onset_days[np.isfinite(data.onset_days)].astype(int)
    days, enough = int(data.now), min(FEW_CASES, len(listed))
    keys = stream_keys(seed, "band", _TRIES_FOR_A_BAND * len(states)).reshape(_TRIES_FOR_A_BAND, -1)
    taken_off = np.empty((0, days))
    for tried, row in enumerate(keys):
        onsets = [
            _onsets(data, state, key, state.shared[FIRST], data.now)
            for state, key in zip(states, row, strict=True)
        ]
        counts = _seen_by_day(np.array(onsets), days, data.seen, seed + tried)
        taken_off = np.vstack([taken_off, counts[counts.sum(axis=1) >= enough]])
        if len(taken_off) >= len(states) / 2:
            break
    band = _band("cases", taken_off if len(taken_off) else counts)
    return pd.DataFrame({"day": np.arange(days), "observed": np.bincount(listed, minlength=days), **band})


def _seen_by_day(onsets: np.ndarray, days: int, seen: float, seed: int) -> np.ndarray:
    draw, person = np.nonzero((onsets >= 0) & (onsets < days))
    counts = np.bincount(draw * days + onsets[draw, person].astype(int), minlength=len(onsets) * days)
    return np.random.default_rng(seed).binomial(counts, seen).reshape(-1, days)


def _band(name: str, counts: np.ndarray) -> dict[str, np.ndarray]:
    """The mean, and the range that holds nine draws in ten."""
    low, high = np.quantile(counts, [0.05, 0.95], axis=0, method="inverted_cdf")
    return {name: counts.mean(axis=0), f"{name}_low": low, f"{name}_high": high}


def _onsets(data: Data, state: State, key: np.uint64, start: float, stop: float) -> np.ndarray:
    continued = copy_of(state)._replace(key=key)
    continued.paths[continued.paths[:, INFECTED] > start] = np.inf
    _spread(data, continued, start, stop)
    return continued.paths[:, INFECTIOUS] + data.presymptomatic


@kernel
def _spread(data: Data, state: State, start: float, stop: float) -> None:
    """Infect people from `start` to `stop`, at this draw's rates. Each has no memory of escaping so far."""
    n = len(state.paths)
    room = len(data.indices) + n + 1
    queue = EventQueue(np.empty(room), np.empty(room, np.int64), np.zeros(1, np.int64))
    for person in range(n):
        if state.paths[person, INFECTED] < np.inf:
            _expose_contacts(data, state, queue, person, start, stop)
        else:
            _expose(state, queue, person, state.shared[OUTSIDE], start, stop)
    while pending(queue):
        moment, _, person = take_next(queue)
        if state.paths[person, INFECTED] == np.inf:
            set_path(state, person, next_path(data, state, moment, moment + next_latent(data, state)))
            _expose_contacts(data, state, queue, person, start, stop)


@inlined
def _expose_contacts(
    data: Data, state: State, queue: EventQueue, case: int, start: float, stop: float
) -> None:
    path = path_of(state, case)
    for arc in range(data.indptr[case], data.indptr[case + 1]):
        hazard = state.rates[data.settings[arc]] * data.outward[arc] * path.infectiousness
        _expose(
            state, queue, data.indices[arc], hazard, max(path.infectious, start), min(path.recovered, stop)
        )


@inlined
def _expose(state: State, queue: EventQueue, person: int, hazard: float, start: float, stop: float) -> None:
    if start < stop and state.paths[person, INFECTED] == np.inf and not state.immune[person]:
        moment = start + exponential(next_uniform(state)) / hazard
        if moment < stop:
            schedule(queue, moment, 0, person)
