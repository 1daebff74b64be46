"""One Metropolis–Hastings step for one person's path.

The first case's hazard is always that from outside, so to include it in the likelihood changes no ratio.
"""

import numpy as np

from clusterepi.fitting.state import (
    FIRST,
    INFECTED,
    OUTSIDE,
    SUSCEPTIBLE,
    Data,
    Path,
    State,
    next_latent,
    next_path,
    next_uniform,
    path_of,
    set_path,
)
from clusterepi.kernels.compiled import inlined

_ANY_TIME = 0.05  # A proposed infection follows the hazard from contacts, plus this dose spread evenly.


@inlined
def level_at(path: Path, moment: float) -> float:
    return path.infectiousness if path.infectious < moment <= path.recovered else 0.0


@inlined
def dose_until(path: Path, moment: float) -> float:
    return path.infectiousness * max(min(path.recovered, moment) - path.infectious, 0.0)


@inlined
def pressure_on(data: Data, state: State, person: int, moment: float) -> tuple[float, float]:
    """The hazard from a person's contacts at a moment, and its integral up to then or up to now."""
    hazard, dose = 0.0, 0.0
    for arc in range(data.indptr[person], data.indptr[person + 1]):
        source = path_of(state, data.indices[arc])
        rate = state.rates[data.settings[arc]] * data.inward[arc]
        hazard += rate * level_at(source, moment)
        dose += rate * dose_until(source, min(moment, data.now))
    return hazard, dose


@inlined
def move_listed(data: Data, state: State, person: int) -> None:
    """Each proposal comes from the prior, so the likelihood alone decides."""
    old, move = path_of(state, person), 3 * next_uniform(state)
    if move < 1:
        new = next_path(data, state, old.infected, old.infectious)
    else:
        infectious = old.infectious
        if move >= 2:
            infectious = data.onset_days[person] + next_uniform(state) - data.presymptomatic
        recovered = old.recovered + (infectious - old.infectious)
        new = Path(infectious - next_latent(data, state), infectious, recovered, old.infectiousness)
    _try_path(data, state, person, new, 1.0)


@inlined
def move_unlisted(data: Data, state: State, person: int) -> None:
    old, move = path_of(state, person), 3 * next_uniform(state)
    is_infected = old.infected < np.inf
    if move < 1 and is_infected:
        _try_path(data, state, person, next_path(data, state, old.infected, old.infectious), 1.0)
    if move < 1 or (move < 2 and not is_infected):
        return

    dose = pressure_on(data, state, person, data.now)[1]
    new, odds = Path(np.inf, np.inf, np.inf, 0.0), 1.0
    if move >= 2:
        infected = _proposed_infection(data, state, person, dose)
        new = next_path(data, state, infected, infected + next_latent(data, state))
        odds = _chance_unlisted(data, new)
        if odds == 0:
            return
        odds /= _proposal_density(data, state, person, infected, dose)
    if is_infected:
        odds *= _proposal_density(data, state, person, old.infected, dose) / _chance_unlisted(data, old)
    _try_path(data, state, person, new, odds)


@inlined
def _chance_unlisted(data: Data, path: Path) -> float:
    return 1 - data.seen if path.infectious + data.presymptomatic < data.now else 1.0


@inlined
def _proposal_density(data: Data, state: State, person: int, moment: float, dose: float) -> float:
    hazard = pressure_on(data, state, person, moment)[0]
    return (hazard + _ANY_TIME / (data.now - data.earliest)) / (dose + _ANY_TIME)


@inlined
def _proposed_infection(data: Data, state: State, person: int, dose: float) -> float:
    start, stop = data.earliest, data.now
    left = next_uniform(state) * (dose + _ANY_TIME)
    for arc in range(data.indptr[person], data.indptr[person + 1]):
        source = path_of(state, data.indices[arc])
        left -= state.rates[data.settings[arc]] * data.inward[arc] * dose_until(source, data.now)
        if left < 0:
            start, stop = source.infectious, min(source.recovered, data.now)
            break
    return start + next_uniform(state) * (stop - start)


@inlined
def _try_path(data: Data, state: State, person: int, new: Path, odds: float) -> None:
    """Accept it by the ratio of the likelihoods, times `odds`."""
    if new.infected < data.earliest:
        return
    old, outside = path_of(state, person), state.shared[OUTSIDE]
    change, hazard, first = np.log(odds), state.hazards[person], state.shared[FIRST]
    if new.infected != old.infected:
        pressure, dose = pressure_on(data, state, person, new.infected)
        hazard, first = outside + pressure, _first_infection(state, person, new.infected)
        change += pressure_on(data, state, person, old.infected)[1] - dose
        change += np.log(hazard) if new.infected < np.inf else 0.0
        change -= np.log(state.hazards[person]) if old.infected < np.inf else 0.0
        days_exposed = min(new.infected, data.now) - min(old.infected, data.now)
        change -= outside * (days_exposed - state.shared[SUSCEPTIBLE] * (first - state.shared[FIRST]))
    affects_contacts = new[1:] != old[1:]
    if affects_contacts:
        change += _change_for_contacts(data, state, person, old, new)
    if not np.log(next_uniform(state)) < change:
        return
    set_path(state, person, new)
    state.hazards[person], state.shared[FIRST] = hazard, first
    if affects_contacts:
        for arc in range(data.indptr[person], data.indptr[person + 1]):
            state.hazards[data.indices[arc]] = _new_hazard(data, state, arc, old, new)


@inlined
def _first_infection(state: State, person: int, infected: float) -> float:
    """With this person infected at that moment instead."""
    if state.paths[person, INFECTED] > state.shared[FIRST]:
        return min(infected, state.shared[FIRST])
    for other in range(len(state.paths)):
        if other != person:
            infected = min(infected, state.paths[other, INFECTED])
    return infected


@inlined
def _change_for_contacts(data: Data, state: State, person: int, old: Path, new: Path) -> float:
    """In the log-likelihood of the person's contacts."""
    change = 0.0
    for arc in range(data.indptr[person], data.indptr[person + 1]):
        contact = data.indices[arc]
        if state.immune[contact]:
            continue
        until = min(state.paths[contact, INFECTED], data.now)
        rate = state.rates[data.settings[arc]] * data.outward[arc]
        change -= rate * (dose_until(new, until) - dose_until(old, until))
        hazard = _new_hazard(data, state, arc, old, new)
        if hazard != state.hazards[contact]:
            change += np.log(hazard / state.hazards[contact])
    return change


@inlined
def _new_hazard(data: Data, state: State, arc: int, old: Path, new: Path) -> float:
    """Of the arc's contact, at their infection, once the row's person has the new path."""
    contact = data.indices[arc]
    infected = state.paths[contact, INFECTED]
    gain = level_at(new, infected) - level_at(old, infected)
    if gain == 0:
        return state.hazards[contact]
    hazard = state.hazards[contact] + state.rates[data.settings[arc]] * data.outward[arc] * gain
    return max(hazard, state.shared[OUTSIDE])  # Rounding must not take it lower.
