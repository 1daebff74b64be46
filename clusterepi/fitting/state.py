"""What the sampler knows, what it holds as its present draw, and its random numbers.

Days count from the start of the first onset's day. A person's path is when they were infected, became
infectious and recovered, with their infectiousness. Someone who is not infected has infinite times.
"""

from typing import Any, NamedTuple

import numpy as np

from clusterepi.disease.course import period_apart
from clusterepi.errors import InputError
from clusterepi.fitting.model import FittedModel
from clusterepi.kernels.compiled import inlined, read_only
from clusterepi.kernels.hashing import cumulative_shares, pick, scramble, uniform
from clusterepi.simulation.periods import FIXED, relative_period

_GENERATIONS_BEFORE = 5  # How long before the first onset the outbreak may have begun.


class Data(NamedTuple):
    indptr: np.ndarray
    indices: np.ndarray
    settings: np.ndarray
    outward: np.ndarray  # For each arc, the daily hazard on the contact, at a rate and infectiousness of 1.
    inward: np.ndarray  # The same from the contact, on the row's person.
    immune_shares: np.ndarray  # For each person.
    onset_days: np.ndarray  # For each person. NaN if they are not listed.
    infectiousness: np.ndarray  # Rows: values with a mean of 1, cumulative shares.
    latent: float
    latent_shape: float
    infectious: float
    infectious_shape: float
    presymptomatic: float
    seen: float
    earliest: float
    now: float
    learns_periods: bool


class Path(NamedTuple):
    infected: float
    infectious: float
    recovered: float
    infectiousness: float


class State(NamedTuple):
    paths: np.ndarray  # A row for each person, as in `Path`.
    immune: np.ndarray
    hazards: np.ndarray  # For each case, at the moment of their infection.
    rates: np.ndarray  # For each setting. R is this times the stretch.
    shared: np.ndarray  # At the places below.
    key: Any
    draws: np.ndarray  # One number: how many have been drawn.


# The daily hazard from outside, the factor on both periods, the first infection, and the people not immune.
OUTSIDE, STRETCH, FIRST, SUSCEPTIBLE = range(4)
INFECTED, INFECTIOUS, RECOVERED, INFECTIOUSNESS = range(4)


def data_of(model: FittedModel, onset_days: np.ndarray, now: float, learns_periods: bool = True) -> Data:
    course, network = model.course, model.network
    scenario, infectious_shape = period_apart(model.scenario, course)
    if len(scenario.susceptibility) > 1:
        raise InputError("Dates cannot be fitted where susceptibility varies. Choose another scenario.")
    if (model.immune_shares[np.isfinite(onset_days)] == 1).any():
        raise InputError("A listed case is in a group that is wholly immune. Lower its immunity.")
    trait = scenario.infectiousness
    unit = model.mean_doses[model.settings] * course.infectious
    return Data(
        indptr=network.indptr,
        indices=network.indices,
        settings=read_only(model.settings, np.uint8),
        outward=read_only(model.outward_doses / unit),
        inward=read_only(model.inward_doses / unit),
        immune_shares=read_only(model.immune_shares, float),
        onset_days=read_only(onset_days, float),
        infectiousness=np.array(
            [trait.values / (trait.values @ trait.shares), cumulative_shares(trait.shares)]
        ),
        latent=float(course.latent),
        latent_shape=float(course.shape or FIXED),
        infectious=float(course.infectious),
        infectious_shape=float(infectious_shape or FIXED),
        presymptomatic=float(course.presymptomatic),
        seen=float(model.seen),
        earliest=float(-course.presymptomatic - _GENERATIONS_BEFORE * (course.latent + course.infectious)),
        now=float(now),
        learns_periods=learns_periods and course.shape is not None,
    )


def first_state(data: Data, settings: int, key: Any, outside: float) -> State:
    """The listed cases alone, at their mean periods. `outside` is the daily introductions to start from."""
    n = len(data.onset_days)
    infectious = np.nan_to_num(data.onset_days + 0.5 - data.presymptomatic, nan=np.inf)
    listed = np.isfinite(infectious)
    paths = np.column_stack([infectious - data.latent, infectious, infectious + data.infectious, listed])
    shared = np.array([outside / n, 1.0, paths[:, INFECTED].min(), n])
    return State(paths, np.zeros(n, bool), np.zeros(n), np.ones(settings), shared, key, np.zeros(1, np.int64))


def copy_of(state: State) -> State:
    return State(*(np.copy(part) if isinstance(part, np.ndarray) else part for part in state))


@inlined
def path_of(state: State, person: int) -> Path:
    paths = state.paths
    return Path(paths[person, 0], paths[person, 1], paths[person, 2], paths[person, 3])


@inlined
def set_path(state: State, person: int, path: Path) -> None:
    for column in range(len(path)):
        state.paths[person, column] = path[column]


@inlined
def next_uniform(state: State) -> float:
    state.draws[0] += 1
    return uniform(state.key, state.draws[0])


@inlined
def next_relative(state: State, shape: float) -> float:
    """A gamma variable of mean 1."""
    state.draws[0] += 1
    return relative_period(shape, scramble(state.key, state.draws[0]), 0)


@inlined
def next_latent(data: Data, state: State) -> float:
    return data.latent * state.shared[STRETCH] * next_relative(state, data.latent_shape)


@inlined
def next_path(data: Data, state: State, infected: float, infectious: float) -> Path:
    """With its infectious period and its infectiousness drawn from their priors."""
    period = data.infectious * state.shared[STRETCH] * next_relative(state, data.infectious_shape)
    state.draws[0] += 1
    infectiousness = data.infectiousness[0, pick(data.infectiousness[1], state.key, state.draws[0])]
    return Path(infected, infectious, infectious + period, infectiousness)
