"""Infection spread one rank at a time, at one ⟨T⟩ or at many at once.

One number for each arc decides it at every ⟨T⟩, so an outbreak at a higher level holds the one at a lower.
People whom a level does not reach wait in the list of the first level that does.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from clusterepi.kernels.compiled import in_threads, inlined, kernel, prefetch, read_only, signed
from clusterepi.kernels.hashing import arc_draw, exponential, scramble, uniform
from clusterepi.simulation.arcs import (
    CHUNK,
    Candidates,
    find_candidates,
    new_candidates,
    prefetch_row,
    weight_of,
)
from clusterepi.simulation.population import (
    ARCS,
    INFECTIOUSNESS,
    SUSCEPTIBILITY,
    Population,
    draw_index_cases,
    factor_of_measures,
    infectiousness_of,
    shares_of_work,
    susceptibility_of,
)
from clusterepi.simulation.tally import Tally, add_outbreak, new_tally

_NEVER = 255  # In place of the level that reaches a person.
_END_OF_LIST = -1
_LOOK_AHEAD = 3  # A level tries contacts for the levels up to so many times its own α.
_PREFETCH_DISTANCE = 6  # Cases.


@dataclass(frozen=True)
class Outbreaks:
    ranks: np.ndarray  # N_0 to N_depth, with a row for each outbreak.
    by_level: np.ndarray  # Sizes, with a row for each outbreak.
    work: int  # Cases and contacts examined.
    group_sums: np.ndarray  # Rows: each group's cases, and their squares, over the outbreaks that ended.

    @property
    def sizes(self) -> np.ndarray:
        return self.by_level[:, -1]


class _Plan(NamedTuple):
    """The outbreaks to follow, and how far."""

    index_keys: np.ndarray  # For each outbreak, like the next two. It decides who the index cases are.
    keys: np.ndarray  # It decides all else.
    levels: np.ndarray
    last_rank: int
    stop_at: int


class _Outputs(NamedTuple):
    ranks: np.ndarray
    sizes: np.ndarray
    tally: Tally


class _State(NamedTuple):
    """One outbreak's working arrays. `_reset` readies them for the next."""

    reached: np.ndarray  # For each person, the lowest level known to infect them.
    cases: np.ndarray  # In order of infection.
    waiting: np.ndarray  # Linked lists. Columns: a person, and the next entry.
    first_waiting: np.ndarray  # For each level, the entry that begins its list.
    taken: np.ndarray  # Room for `draw_index_cases`.
    candidates: Candidates


class _Sweep(NamedTuple):
    """One level of one outbreak. Contacts are tried for all levels from this one to below the horizon."""

    key: Any
    arc_key: Any
    level: int
    horizon: int
    stop_at: int


def spread(
    people: Population,
    keys: np.ndarray,
    depth: int = 0,
    to_the_end: bool = True,
    stop_at: int | None = None,
    shared_key: np.uint64 | None = None,
    levels: np.ndarray | None = None,
    groups: np.ndarray | None = None,
) -> Outbreaks:
    """An outbreak for each key. A key always gives the same outbreak.

    It ends at rank `depth` unless `to_the_end`, and once it has `stop_at` cases. With `shared_key` the
    outbreaks differ in their index case alone, which makes them out-components of one EPN. `levels` says
    how many levels each needs. Ranks and `groups` are for a single level.
    """
    n, level_count = len(people.indptr) - 1, len(people.alphas)
    epn_keys = keys if shared_key is None else np.full(len(keys), shared_key, np.uint64)
    levels = np.full(len(keys), level_count) if levels is None else levels
    ranks = np.zeros((len(keys), depth + 1), np.int32)
    sizes = np.zeros((len(keys), level_count), np.int32)

    def follow(span: tuple[int, int]) -> tuple[int, np.ndarray]:
        rows = slice(*span)
        plan = _Plan(
            index_keys=read_only(keys[rows]),
            keys=read_only(epn_keys[rows]),
            levels=read_only(levels[rows], np.int64),
            last_rank=n if to_the_end else int(depth),
            stop_at=int(stop_at or n + 1),
        )
        outputs = _Outputs(ranks[rows], sizes[rows], new_tally(groups))
        work = _spread(people, plan, outputs, new_candidates())
        return work, outputs.tally.sums

    work, group_sums = zip(*in_threads(follow, shares_of_work(people, len(keys), stop_at)), strict=True)
    return Outbreaks(ranks, sizes, sum(work), np.sum(group_sums, axis=0))


@kernel
def _spread(people: Population, plan: _Plan, outputs: _Outputs, candidates: Candidates) -> int:
    """Follow the plan's outbreaks, and return the number of cases and contacts examined."""
    n, level_count = len(people.indptr) - 1, len(people.alphas)
    most_waiting = len(people.indices) if level_count > 1 else 0  # Only the part in use is ever touched.
    state = _State(
        reached=np.full(n, _NEVER, np.uint8),
        cases=np.empty(n, np.int32),
        waiting=np.empty((most_waiting, 2), np.int32),
        first_waiting=np.empty(level_count, np.int32),
        taken=np.zeros(n, np.bool_),
        candidates=candidates,
    )
    work = 0
    for outbreak in range(len(plan.keys)):
        work += _follow(people, plan, state, outputs, outbreak)
    return work


@inlined
def _follow(people: Population, plan: _Plan, state: _State, outputs: _Outputs, outbreak: int) -> int:
    """One outbreak, level by level. It has `count` cases so far, of whom `done` have had their turn."""
    key, levels, stop_at = plan.keys[outbreak], plan.levels[outbreak], plan.stop_at
    arc_key, counts_ranks = scramble(key, ARCS), len(people.alphas) == 1
    count = _introduce(people, plan, state, outbreak)
    outputs.ranks[outbreak, 0] = count
    done = entries = rank = horizon = work = 0
    for level in range(levels):
        count = _infect_waiting(state, level, count)
        if level == horizon:  # No contact has been tried for this level, so every case has another turn.
            done, horizon = 0, _next_horizon(people, level, levels, stop_at)
        sweep, end_of_rank = _Sweep(key, arc_key, level, horizon, stop_at), count
        while done < count < stop_at and rank < plan.last_rank:
            _prefetch_cases(people, state, done, count)
            u = state.cases[done]
            count, entries = _transmit(people, state, sweep, u, count, entries)
            work += 1 + people.indptr[u + 1] - people.indptr[u]
            done += 1
            if counts_ranks and (done == end_of_rank or count >= stop_at):
                rank += 1
                if rank < outputs.ranks.shape[1]:
                    outputs.ranks[outbreak, rank] = count - end_of_rank
                end_of_rank = count
        outputs.sizes[outbreak, level] = count
    if count < stop_at:
        add_outbreak(outputs.tally, state.cases[:count])
    _reset(state, count, entries)
    return work


@inlined
def _introduce(people: Population, plan: _Plan, state: _State, outbreak: int) -> int:
    """Begin with the index cases, and nobody waiting. Returns the number of cases."""
    count = draw_index_cases(people, plan.index_keys[outbreak], plan.keys[outbreak], state.taken, state.cases)
    for case in range(count):
        state.reached[state.cases[case]] = 0
    for level in range(plan.levels[outbreak]):
        state.first_waiting[level] = _END_OF_LIST
    return count


@inlined
def _transmit(
    people: Population, state: _State, sweep: _Sweep, u: int, count: int, entries: int
) -> tuple[int, int]:
    """Try the contacts of u. Returns the new numbers of cases and of entries in the waiting lists."""
    infectiousness = infectiousness_of(people, sweep.key, u)
    if infectiousness == 0:
        return count, entries
    lowest = _first_nonzero(people.zero_shares[0], sweep.key, INFECTIOUSNESS, u, sweep.level, sweep.horizon)
    bound = infectiousness * people.alphas[sweep.horizon - 1]
    for start in range(people.indptr[u], people.indptr[u + 1], CHUNK):
        if count >= sweep.stop_at:  # The rest of a hub's row would be most of the work.
            break
        found = find_candidates(
            people, sweep.arc_key, u, start, bound, state.reached, lowest, state.candidates
        )
        for slot in range(found):
            arc = signed(state.candidates.arcs[slot])
            v = people.indices[arc]
            limit = min(signed(state.reached[v]), sweep.horizon)
            level = _try_contact(people, sweep, u, v, arc, infectiousness, lowest, limit)
            if level >= limit:
                continue
            state.reached[v] = level
            if level == sweep.level:
                count = _infect(state, v, count)
            else:
                entries = _wait(state, v, level, entries)
    return count, entries


@inlined
def _try_contact(
    people: Population,
    sweep: _Sweep,
    u: int,
    v: int,
    arc: int,
    infectiousness: float,
    lowest: int,
    limit: int,
) -> int:
    """The first level, from `lowest` to below `limit`, at which u infects v. It is `limit` if none does."""
    draw = arc_draw(sweep.arc_key, u, v) / factor_of_measures(people, sweep.key, arc, v)
    dose = infectiousness * weight_of(people, arc) * susceptibility_of(people, sweep.key, v)
    lowest = _first_nonzero(people.zero_shares[1], sweep.key, SUSCEPTIBILITY, v, lowest, limit)
    return _first_transmitting(people.alphas, dose, draw, lowest, limit)


@inlined
def _infect(state: _State, person: int, count: int) -> int:
    state.cases[count] = person
    return count + 1


@inlined
def _wait(state: _State, person: int, level: int, entries: int) -> int:
    """Put someone in the list of a higher level, which will infect them."""
    state.waiting[entries, 0], state.waiting[entries, 1] = person, state.first_waiting[level]
    state.first_waiting[level] = entries
    return entries + 1


@inlined
def _infect_waiting(state: _State, level: int, count: int) -> int:
    entry = state.first_waiting[level]
    while entry != _END_OF_LIST:
        person = state.waiting[entry, 0]
        if state.reached[person] == level:  # Otherwise a lower level has reached them since.
            count = _infect(state, person, count)
        entry = state.waiting[entry, 1]
    return count


@inlined
def _reset(state: _State, count: int, entries: int) -> None:
    """Undo only what the outbreak touched, so that a small one costs little in a large network."""
    for case in range(count):
        state.reached[state.cases[case]] = _NEVER
    for entry in range(entries):
        state.reached[state.waiting[entry, 0]] = _NEVER


@inlined
def _next_horizon(people: Population, level: int, levels: int, stop_at: int) -> int:
    """The first level to leave for later. An outbreak that can stop early seldom needs the far ones."""
    never_stops = stop_at >= len(people.indptr)
    horizon = level + 1
    while horizon < levels and (never_stops or people.alphas[horizon] <= _LOOK_AHEAD * people.alphas[level]):
        horizon += 1
    return horizon


@inlined
def _prefetch_cases(people: Population, state: _State, done: int, count: int) -> None:
    """Start loading where a later case's row begins, and the row of a nearer one."""
    if done + 2 * _PREFETCH_DISTANCE < count:
        prefetch(people.indptr, state.cases[done + 2 * _PREFETCH_DISTANCE])
        prefetch_row(people, state.cases[done + _PREFETCH_DISTANCE])


@inlined
def _first_nonzero(
    zero_shares: np.ndarray, key: Any, stream: int, person: Any, level: int, limit: int
) -> int:
    """The first level from `level` at which a person's all-or-none trait is not 0, or `limit` if none is."""
    if zero_shares[0] > 0:
        draw = uniform(scramble(key, stream), person)
        while level < limit and draw < zero_shares[level]:
            level += 1
    return level


@inlined
def _first_transmitting(alphas: np.ndarray, dose: float, draw: float, level: int, limit: int) -> int:
    """The first level from `level` at which the draw is below 1 − exp(−α · dose), or `limit` if none is."""
    # 1 − exp(−x) lies between x − x²/2 and x, which decides most contacts without a logarithm.
    if level >= limit or not draw < min(alphas[limit - 1] * dose, 1.0):
        return limit
    least = alphas[level] * dose
    if draw < least - 0.5 * least * least:
        return level
    needed_alpha, width = exponential(draw) / dose, limit - level + 1
    while width > 1:
        half = width >> 1
        level += half * (alphas[level + half - 1] <= needed_alpha)  # Branch-free bisection, in a hot loop.
        width -= half
    return level
