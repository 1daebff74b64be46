"""People, disease, measures and introductions as the kernels take them, and what is drawn of them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from clusterepi.disease.controls import NO_CONTROLS, Controls
from clusterepi.disease.start import Start, candidates
from clusterepi.disease.traits import Trait, as_trait
from clusterepi.disease.transmission import Disease
from clusterepi.kernels.compiled import inlined, read_only
from clusterepi.kernels.hashing import cumulative_shares, pick, scramble, uniform
from clusterepi.network.graph import Network

# Each outbreak has a stream of numbers for each of these.
ARCS, INFECTIOUSNESS, SUSCEPTIBILITY, PERIODS, INDEX, IMMUNITY, VACCINE, EXPOSURE, TRACING = range(1, 10)
_TRIES = 64


class Population(NamedTuple):
    """An empty mask or array of codes means that all are alike."""

    indptr: np.ndarray
    indices: np.ndarray
    codes: np.ndarray  # For each arc, an index into `weights`.
    weights: np.ndarray
    alphas: np.ndarray  # For each level of ⟨T⟩, ascending.
    infectiousness: np.ndarray  # Rows: values, cumulative shares.
    susceptibility: np.ndarray
    idle: np.ndarray  # All or none, at several levels: the shares that infect nobody, and that catch nothing.
    kinds: np.ndarray
    factors: np.ndarray  # Rows, by kind: infectiousness, susceptibility, immune share.
    introductions: int
    blockable: bool  # Whether an introduction is an exposure, which a vaccine can block, or already a case.
    pool: np.ndarray  # Who can be an index case.
    pool_shares: np.ndarray  # Cumulative.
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


class Tally(NamedTuple):
    """Sums over outbreaks of each group's cases. It is idle without `groups`."""

    groups: np.ndarray
    sums: np.ndarray  # Rows: cases, their squares, and room for counting.


def population(
    network: Network,
    disease: Disease | Sequence[Disease],
    controls: Controls = NO_CONTROLS,
    start: Start | None = None,
    blockable: bool = True,
) -> Population:
    """At one ⟨T⟩, or at the ascending levels of one transmission."""
    levels = [disease] if isinstance(disease, Disease) else disease
    first, start, people = levels[0], start or Start(), levels[0].people
    traits, idle = [first.infectiousness, first.susceptibility], np.zeros((2, len(levels)))
    for side, name in enumerate(("infectiousness", "susceptibility")):
        if getattr(levels[-1], name) is not traits[side]:
            traits[side], idle[side] = as_trait(None), [getattr(level, name).shares[0] for level in levels]
    factors = (
        [[1], [1], [0]] if people is None else [people.infectiousness, people.susceptibility, people.immune]
    )
    pool, chances = candidates(start, network, people)

    def mask(given: np.ndarray | None) -> np.ndarray:
        return read_only([] if given is None else given, bool)

    return Population(
        network.indptr,
        network.indices,
        read_only(first.weights.codes, np.uint16),
        read_only(first.weights.values),
        np.maximum.accumulate([controls.dose * level.alpha for level in levels]),
        _table(traits[0]),
        _table(traits[1]),
        idle,
        read_only([] if people is None else people.kinds, np.uint8),
        np.array(factors, float),
        start.cases,
        blockable,
        read_only(pool, np.int32),
        read_only(cumulative_shares(chances / chances.sum()) if len(chances) else chances),
        float(controls.scale),
        float(controls.traced),
        mask(controls.traceable),
        float(controls.protected),
        float(controls.protection),
        mask(controls.eligible),
        float(controls.removed),
        mask(controls.removable),
        float(controls.separated),
        mask(controls.between),
        mask(controls.closed),
    )


def _table(trait: Trait) -> np.ndarray:
    return np.array([trait.values, cumulative_shares(trait.shares)])


def new_tally(groups: np.ndarray | None) -> Tally:
    count = 0 if groups is None else int(groups.max()) + 1
    return Tally(read_only([] if groups is None else groups, np.int32), np.zeros((3, count), np.int64))


@inlined
def add_to(tally: Tally, cases: np.ndarray) -> None:
    groups, sums = tally
    if len(groups):
        for person in cases:
            sums[2, groups[person]] += 1
        for person in cases:
            group = groups[person]
            sums[0, group] += sums[2, group]
            sums[1, group] += sums[2, group] ** 2
            sums[2, group] = 0


@inlined
def introduce(people: Population, key: Any, chances: Any, taken: np.ndarray, cases: np.ndarray) -> int:
    """Put the index cases whom no vaccine saves in `cases`, and count them. `taken` is left all false."""
    pool, cumulative, stream = people.pool, people.pool_shares, scramble(key, INDEX)
    size, counter = len(pool) or len(people.indptr) - 1, 0
    for drawn in range(people.introductions):
        place, tries = drawn, 0
        while people.introductions < size:
            counter, tries = counter + 1, tries + 1
            if len(cumulative) == 0:
                place = min(int(uniform(stream, counter) * size), size - 1)
            elif tries < _TRIES:
                place = pick(cumulative, stream, counter)
            else:
                place = _among_the_rest(cumulative, taken, uniform(stream, counter))
            if not taken[place]:
                break
        taken[place], cases[drawn] = True, place
    count = 0
    for drawn in range(people.introductions):
        taken[cases[drawn]] = False
        person = pool[cases[drawn]] if len(pool) else cases[drawn]
        passes = _protection(people, chances, person) if people.blockable else 1.0
        if uniform(scramble(chances, EXPOSURE), person) < passes:
            cases[count] = person
            count += 1
    return count


@inlined
def _among_the_rest(cumulative: np.ndarray, taken: np.ndarray, draw: float) -> int:
    """A place by its share, when those already taken hold nearly all of the shares."""
    total, chosen = 0.0, 0
    for place in range(len(cumulative)):
        if not taken[place]:
            share = max(cumulative[place] - (cumulative[place - 1] if place else 0.0), 1e-300)
            total += share
            # One number serves a whole reservoir, rescaled after each choice.
            if draw * total <= share:
                chosen, draw = place, draw * total / share
            else:
                draw = (draw * total - share) / (total - share)
    return chosen


@inlined
def infectiousness_of(people: Population, key: Any, person: Any) -> float:
    """I with the group's factor, or 0 for someone traced or shut away."""
    if len(people.closed) and people.closed[person]:
        return 0.0
    traceable = people.traced > 0 and (len(people.traceable) == 0 or people.traceable[person])
    if traceable and uniform(scramble(key, TRACING), person) < people.traced:
        return 0.0
    factor = people.factors[0, people.kinds[person]] if len(people.kinds) else 1.0
    return (
        factor
        * people.infectiousness[0, pick(people.infectiousness[1], scramble(key, INFECTIOUSNESS), person)]
    )


@inlined
def susceptibility_of(people: Population, key: Any, person: Any) -> float:
    """S with the group's factor, or 0 for someone immune or shut away."""
    factor = 0.0 if len(people.closed) and people.closed[person] else 1.0
    if len(people.kinds):
        kind = people.kinds[person]
        factor *= people.factors[1, kind] * (
            uniform(scramble(key, IMMUNITY), person) >= people.factors[2, kind]
        )
    if people.susceptibility.shape[1] == 1:
        return factor
    return (
        factor
        * people.susceptibility[0, pick(people.susceptibility[1], scramble(key, SUSCEPTIBILITY), person)]
    )


@inlined
def passing(people: Population, key: Any, arc: Any, head: Any) -> float:
    """The factor that measures put on an arc's T.

    An outbreak tries a contact in one direction only, so removing a share of contacts is a factor too.
    """
    factor = people.scale * _protection(people, key, head)
    if len(people.removable) == 0 or people.removable[arc]:
        factor *= 1 - people.removed
    if len(people.between) and people.between[arc]:
        factor *= 1 - people.separated
    return factor


@inlined
def _protection(people: Population, key: Any, person: Any) -> float:
    eligible = people.protected > 0 and (len(people.eligible) == 0 or people.eligible[person])
    return (
        people.protection if eligible and uniform(scramble(key, VACCINE), person) < people.protected else 1.0
    )
