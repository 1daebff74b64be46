"""People, disease, measures and introductions as the kernels take them, and what is drawn of them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from clusterepi.disease.controls import NO_CONTROLS, Controls
from clusterepi.disease.people import ALIKE
from clusterepi.disease.start import Start, candidates
from clusterepi.disease.traits import ALIKE_TRAIT, Trait
from clusterepi.disease.transmission import Disease
from clusterepi.kernels.compiled import inlined, read_only, spans
from clusterepi.kernels.hashing import cumulative_shares, pick, scramble, uniform
from clusterepi.network.graph import Network

# Each outbreak has a stream of numbers for each of these. To renumber them would change seeded results.
ARCS, INFECTIOUSNESS, SUSCEPTIBILITY, PERIODS, INDEX, IMMUNITY, VACCINE, EXPOSURE, TRACING = range(1, 10)
LATENCY, ISOLATION, PHASE, REOPENING = range(20, 24)
SYMPTOMS, ROUNDS, TESTS, QUARANTINE, ARRIVAL_TIMES, ARRIVAL_PEOPLE, ARRIVAL_VACCINE = range(24, 31)

_INFECTIOUSNESS_ROW, _SUSCEPTIBILITY_ROW, _IMMUNE_ROW = range(3)  # Of `Population.by_kind`.
_MOST_TRIES = 64  # At drawing an index case who is not one already.
_ARCS_FOR_A_THREAD, _MOST_SPANS = 1e6, 8


class Population(NamedTuple):
    """An empty array of codes, kinds or shares means that all are alike."""

    # The network.
    indptr: np.ndarray
    indices: np.ndarray
    codes: np.ndarray  # For each arc, an index into `weights`.
    weights: np.ndarray
    # The disease.
    alphas: np.ndarray  # For each level of ⟨T⟩, ascending.
    infectiousness: np.ndarray  # Rows: values, cumulative shares.
    susceptibility: np.ndarray
    zero_shares: np.ndarray  # All or none, at several levels. Rows: the shares whose I is 0, and whose S is.
    kinds: np.ndarray  # For each person.
    by_kind: np.ndarray  # Rows: the factors on infectiousness and on susceptibility, and the immune share.
    # The start.
    introductions: int
    blockable: bool  # Whether an introduction is an exposure, which a vaccine can block, or already a case.
    pool: np.ndarray  # Who can be an index case. If it is empty, anyone can.
    pool_shares: np.ndarray  # Cumulative.
    # The measures, as in `Controls`, with an empty mask for None.
    scale: float
    traced: float
    traceable: np.ndarray
    protected: float
    protection: float
    eligible: np.ndarray
    removed: float
    removable: np.ndarray
    separated: float
    between: np.ndarray
    closed: np.ndarray


def population(
    network: Network,
    disease: Disease | Sequence[Disease],
    controls: Controls = NO_CONTROLS,
    start: Start | None = None,
    blockable: bool = True,
) -> Population:
    """At one ⟨T⟩, or at the ascending levels of one transmission."""
    levels = [disease] if isinstance(disease, Disease) else disease
    start, weights = start or Start(), levels[0].weights
    people = ALIKE if levels[0].people is None else levels[0].people
    infectiousness, never_infectious = _over_levels([level.infectiousness for level in levels])
    susceptibility, never_susceptible = _over_levels([level.susceptibility for level in levels])
    pool, chances = candidates(start, network, levels[0].people)
    return Population(
        indptr=network.indptr,
        indices=network.indices,
        codes=read_only(weights.codes, np.uint16),
        weights=read_only(weights.values),
        alphas=np.maximum.accumulate([controls.dose * level.alpha for level in levels]),
        infectiousness=infectiousness,
        susceptibility=susceptibility,
        zero_shares=np.array([never_infectious, never_susceptible]),
        kinds=read_only(people.kinds, np.uint8),
        by_kind=np.array([people.infectiousness, people.susceptibility, people.immune], float),
        introductions=start.cases,
        blockable=blockable,
        pool=read_only(pool, np.int32),
        pool_shares=read_only(cumulative_shares(chances / chances.sum()) if len(chances) else chances),
        scale=float(controls.scale),
        traced=float(controls.traced),
        traceable=_mask(controls.traceable),
        protected=float(controls.protected),
        protection=float(controls.protection),
        eligible=_mask(controls.eligible),
        removed=float(controls.removed),
        removable=_mask(controls.removable),
        separated=float(controls.separated),
        between=_mask(controls.between),
        closed=_mask(controls.closed),
    )


def _over_levels(traits: Sequence[Trait]) -> tuple[np.ndarray, np.ndarray]:
    """One table for a trait at all levels, and for each level the share of people who have 0 instead.

    Only an all-or-none trait differs between levels.
    """
    if traits[-1] is traits[0]:
        common, zero_shares = traits[0], np.zeros(len(traits))
    else:
        common, zero_shares = ALIKE_TRAIT, np.array([trait.shares[0] for trait in traits])
    return np.array([common.values, cumulative_shares(common.shares)]), zero_shares


def _mask(given: np.ndarray | None) -> np.ndarray:
    return read_only([] if given is None else given, bool)


def shares_of_work(people: Population, outbreaks: int, stop_at: int | None) -> list[tuple[int, int]]:
    """Spans of outbreaks for threads, each long enough to be worth a call."""
    n = len(people.indptr) - 1
    arcs = outbreaks * len(people.indices) * min((stop_at or n) / n, 1)
    return spans(outbreaks, int(np.clip(arcs / _ARCS_FOR_A_THREAD, 1, _MOST_SPANS))) or [(0, 0)]


@inlined
def draw_index_cases(
    people: Population, index_key: Any, key: Any, taken: np.ndarray, cases: np.ndarray
) -> int:
    """Put the index cases whom no vaccine saves in `cases`, and count them. `taken` is left all false.

    `index_key` decides who is exposed, and `key` whom a vaccine saves.
    """
    _draw_places(people, scramble(index_key, INDEX), taken, cases)
    count = 0
    for drawn in range(people.introductions):
        place = cases[drawn]
        taken[place] = False
        person = people.pool[place] if len(people.pool) else place
        chance = factor_of_vaccine(people, key, person) if people.blockable else 1.0
        if uniform(scramble(key, EXPOSURE), person) < chance:
            cases[count] = person
            count += 1
    return count


@inlined
def _draw_places(people: Population, stream: Any, taken: np.ndarray, places: np.ndarray) -> None:
    """Draw a different place in the pool for each introduction, and mark it as taken."""
    cumulative, counter = people.pool_shares, 0
    size = len(people.pool) or len(people.indptr) - 1
    whole_pool = people.introductions >= size
    for drawn in range(people.introductions):
        place, tries = drawn, 0
        while not whole_pool:
            counter, tries = counter + 1, tries + 1
            if len(cumulative) == 0:
                place = min(int(uniform(stream, counter) * size), size - 1)
            elif tries < _MOST_TRIES:
                place = pick(cumulative, stream, counter)
            else:
                place = _among_the_rest(cumulative, taken, uniform(stream, counter))
            if not taken[place]:
                break
        taken[place], places[drawn] = True, place


@inlined
def _among_the_rest(cumulative: np.ndarray, taken: np.ndarray, draw: float) -> int:
    """A place by its share, when those already taken hold nearly all of the shares."""
    total, chosen = 0.0, 0
    for place in range(len(cumulative)):
        if not taken[place]:
            before = cumulative[place - 1] if place else 0.0
            share = max(cumulative[place] - before, 1e-300)
            total += share
            # Reservoir sampling with one number, which is rescaled to be uniform again after each choice.
            if draw * total <= share:
                chosen, draw = place, draw * total / share
            else:
                draw = (draw * total - share) / (total - share)
    return chosen


@inlined
def infectiousness_of(people: Population, key: Any, person: Any) -> float:
    """I with the group's factor, or 0 for someone who is traced or whose group is closed throughout."""
    if len(people.closed) and people.closed[person]:
        return 0.0
    traceable = people.traced > 0 and (len(people.traceable) == 0 or people.traceable[person])
    if traceable and uniform(scramble(key, TRACING), person) < people.traced:
        return 0.0
    factor = people.by_kind[_INFECTIOUSNESS_ROW, people.kinds[person]] if len(people.kinds) else 1.0
    return factor * _draw_trait(people.infectiousness, scramble(key, INFECTIOUSNESS), person)


@inlined
def susceptibility_of(people: Population, key: Any, person: Any) -> float:
    """S with the group's factor, or 0 for someone who is immune or whose group is closed throughout."""
    factor = 0.0 if len(people.closed) and people.closed[person] else 1.0
    if len(people.kinds):
        not_immune = not is_immune(people, key, person)  # As a factor, to spare a hot loop a branch.
        factor *= people.by_kind[_SUSCEPTIBILITY_ROW, people.kinds[person]] * not_immune
    if people.susceptibility.shape[1] == 1:
        return factor
    return factor * _draw_trait(people.susceptibility, scramble(key, SUSCEPTIBILITY), person)


@inlined
def is_immune(people: Population, key: Any, person: Any) -> bool:
    if len(people.kinds) == 0:
        return False
    return uniform(scramble(key, IMMUNITY), person) < people.by_kind[_IMMUNE_ROW, people.kinds[person]]


@inlined
def _draw_trait(table: np.ndarray, stream: Any, person: Any) -> float:
    return table[0, pick(table[1], stream, person)]


@inlined
def factor_of_measures(people: Population, key: Any, arc: Any, head: Any) -> float:
    """The factor that measures put on an arc's T.

    An outbreak tries a contact in one direction only, so removing a share of contacts is a factor too.
    """
    factor = people.scale * factor_of_vaccine(people, key, head)
    if len(people.removable) == 0 or people.removable[arc]:
        factor *= 1 - people.removed
    if len(people.between) and people.between[arc]:
        factor *= 1 - people.separated
    return factor


@inlined
def factor_of_vaccine(people: Population, key: Any, person: Any) -> float:
    eligible = people.protected > 0 and (len(people.eligible) == 0 or people.eligible[person])
    if eligible and uniform(scramble(key, VACCINE), person) < people.protected:
        return people.protection
    return 1.0
