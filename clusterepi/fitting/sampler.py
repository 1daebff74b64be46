"""Markov chains over the rates, the periods' stretch and everyone's path, given dates of onset."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from clusterepi.fitting.model import PRIOR_RATE, PRIOR_SHAPE
from clusterepi.fitting.moves import dose_until, level_at, move_listed, move_unlisted, pressure_on
from clusterepi.fitting.state import (
    FIRST,
    INFECTED,
    OUTSIDE,
    STRETCH,
    SUSCEPTIBLE,
    Data,
    State,
    copy_of,
    first_state,
    next_relative,
    next_uniform,
    path_of,
)
from clusterepi.kernels.compiled import in_threads, inlined, kernel
from clusterepi.kernels.hashing import stream_keys
from clusterepi.progress import Progress, portion, silent

SWEEPS = 2000  # Kept in each chain at first, after half as many that are discarded.
_STARTING_INTRODUCTIONS = (0.001, 1.0)  # A day. The chains start far apart, so that agreeing means something.
_CONVERGED = 1.05  # The split R-hat of Gelman and others.
_SHARES_DONE = (0.25, 0.75, 0.85, 0.93, 1)  # After the discarded sweeps, the first kept, and each doubling.
_SWEEPS_BETWEEN_STATES = 10
_STATES_KEPT = 200  # At most, in each chain.
_STATES_BETWEEN_REPORTS = 25
_STRETCH_PRIOR = 10.0  # The shape and the rate of its inverse.


class Trace(NamedTuple):
    """A row for each sweep."""

    R: np.ndarray  # A column for each setting.
    sources: np.ndarray  # The infections from each setting, and then from outside.
    introductions: np.ndarray  # Each day, from outside.
    stretch: np.ndarray


@dataclass(frozen=True)
class Chains:
    trace: Trace  # One chain after the other.
    states: list[State]  # Evenly spaced along the trace.
    converged: bool


def run_chains(data: Data, seed: int, sweeps: int = SWEEPS, progress: Progress = silent) -> Chains:
    """Two chains, which are lengthened until they agree."""
    settings = int(data.settings.max()) + 1
    keys = stream_keys(seed, "fit", len(_STARTING_INTRODUCTIONS))
    chains = [
        first_state(data, settings, *start) for start in zip(keys, _STARTING_INTRODUCTIONS, strict=True)
    ]
    _advance(data, chains, sweeps // 2, portion(progress, 0, _SHARES_DONE[0]))
    for doublings, shares in enumerate(pairwise(_SHARES_DONE)):
        # What came before a doubling is discarded, since it had not settled.
        trace, states = _advance(data, chains, sweeps << doublings, portion(progress, *shares))
        watched = np.log(np.column_stack([trace.R, trace.stretch]))
        if converged := split_r_hat(watched, len(chains)) < _CONVERGED:
            break
    return Chains(trace, states, converged)


def split_r_hat(values: np.ndarray, chains: int) -> float:
    """The largest over the columns. It is near 1 if the halves of all chains have one distribution."""
    halves = values.reshape(2 * chains, -1, values.shape[1])
    within, between = halves.var(axis=1).mean(axis=0), halves.mean(axis=1).var(axis=0, ddof=1)
    return float(np.sqrt(1 + between[within > 0] / within[within > 0]).max())


def _advance(data: Data, chains: list[State], sweeps: int, progress: Progress) -> tuple[Trace, list[State]]:
    settings = len(chains[0].rates)
    shape = (len(chains), sweeps)
    trace = Trace(
        np.empty((*shape, settings)), np.empty((*shape, settings + 1)), np.empty(shape), np.empty(shape)
    )
    states: list[list[State]] = [[] for _ in chains]
    spacing = max(_SWEEPS_BETWEEN_STATES, sweeps // _STATES_KEPT)

    def advance(task: tuple[int, range]) -> None:
        chain, starts = task
        for start in starts:
            _sweep_often(
                data, chains[chain], Trace(*(part[chain, start : start + spacing] for part in trace))
            )
            states[chain].append(copy_of(chains[chain]))

    starts = range(0, sweeps, spacing)
    for at in range(0, len(starts), _STATES_BETWEEN_REPORTS):
        progress(at / len(starts), "Fitting the dates of onset")
        in_threads(
            advance, [(chain, starts[at : at + _STATES_BETWEEN_REPORTS]) for chain in range(len(chains))]
        )
    return Trace(*map(np.concatenate, trace)), [state for own in states for state in own]


@kernel
def _sweep_often(data: Data, state: State, trace: Trace) -> None:
    doses = np.empty(len(state.rates))
    _find_hazards(data, state)
    for row in range(len(trace.stretch)):
        _draw_immunity(data, state)
        _draw_sources(data, state, trace.sources[row])
        _draw_rates(data, state, trace.sources[row], doses)
        if data.learns_periods:
            _draw_stretch(data, state)
        for setting in range(len(state.rates)):
            trace.R[row, setting] = state.rates[setting] * state.shared[STRETCH]
        trace.introductions[row] = state.shared[OUTSIDE] * len(state.paths)
        trace.stretch[row] = state.shared[STRETCH]
        _move_everyone(data, state)


@kernel
def _find_hazards(data: Data, state: State) -> None:
    """Moves keep these up to date, until the rates change."""
    for person in range(len(state.paths)):
        infected = state.paths[person, INFECTED]
        if infected < np.inf:
            state.hazards[person] = state.shared[OUTSIDE] + pressure_on(data, state, person, infected)[0]


@kernel
def _move_everyone(data: Data, state: State) -> None:
    _find_hazards(data, state)
    for person in range(len(state.paths)):
        if not np.isnan(data.onset_days[person]):
            move_listed(data, state, person)
        elif not state.immune[person]:
            move_unlisted(data, state, person)


@inlined
def _draw_immunity(data: Data, state: State) -> None:
    """Someone who escaped a large dose was likely immune."""
    from_outside = state.shared[OUTSIDE] * (data.now - state.shared[FIRST])
    state.shared[SUSCEPTIBLE] = len(state.paths)
    for person in range(len(state.paths)):
        share = data.immune_shares[person]
        if share > 0 and state.paths[person, INFECTED] == np.inf:
            escaping = np.exp(-from_outside - pressure_on(data, state, person, data.now)[1])
            state.immune[person] = next_uniform(state) * (share + (1 - share) * escaping) < share
            state.shared[SUSCEPTIBLE] -= state.immune[person]


@inlined
def _draw_sources(data: Data, state: State, sources: np.ndarray) -> None:
    """Count the infections but the first by their source, each drawn by its part of the hazard."""
    for source in range(len(sources)):
        sources[source] = 0
    for person in range(len(state.paths)):
        infected = state.paths[person, INFECTED]
        if infected == np.inf:
            continue
        left, source = next_uniform(state) * state.hazards[person], len(sources) - 1
        for arc in range(data.indptr[person], data.indptr[person + 1]):
            level = level_at(path_of(state, data.indices[arc]), infected)
            left -= state.rates[data.settings[arc]] * data.inward[arc] * level
            if left < 0:
                source = data.settings[arc]
                break
        sources[source] += 1
    sources[-1] -= 1  # The first case always came from outside.


@inlined
def _draw_rates(data: Data, state: State, sources: np.ndarray, doses: np.ndarray) -> None:
    """Given the sources, each rate is gamma distributed."""
    n, days_exposed = len(state.paths), 0.0
    for setting in range(len(doses)):
        doses[setting] = 0.0
    for person in range(n):
        path = path_of(state, person)
        if not state.immune[person]:
            days_exposed += min(path.infected, data.now) - state.shared[FIRST]
        if path.infectious >= data.now:
            continue
        for arc in range(data.indptr[person], data.indptr[person + 1]):
            contact = data.indices[arc]
            if not state.immune[contact]:
                until = min(state.paths[contact, INFECTED], data.now)
                doses[data.settings[arc]] += data.outward[arc] * dose_until(path, until)
    for setting in range(len(doses)):
        state.rates[setting] = _gamma(state, PRIOR_SHAPE + sources[setting], PRIOR_RATE + doses[setting])
    prior_rate = 2 * (data.latent + data.infectious)  # About one introduction in four courses of the disease.
    state.shared[OUTSIDE] = _gamma(state, PRIOR_SHAPE + sources[-1], prior_rate + days_exposed / n) / n


@inlined
def _draw_stretch(data: Data, state: State) -> None:
    shape = rate = _STRETCH_PRIOR
    for person in range(len(state.paths)):
        path = path_of(state, person)
        if path.infected == np.inf:
            continue
        shape += data.infectious_shape
        rate += data.infectious_shape * (path.recovered - path.infectious) / data.infectious
        if data.latent > 0:
            shape += data.latent_shape
            rate += data.latent_shape * (path.infectious - path.infected) / data.latent
    state.shared[STRETCH] = 1 / _gamma(state, shape, rate)


@inlined
def _gamma(state: State, shape: float, rate: float) -> float:
    return shape / rate * next_relative(state, shape)
