"""Infection spread in continuous time.

While infectious, u infects v at the rate α·I_u·S_v·w_uv for each mean infectious period: steadily on summed
contacts, and in proportion to each record on recorded ones.

`_follow` takes events in order of time. An infection schedules the case's transmissions and their detection,
and a detection may close a group. Another kind of event needs a negative target like `_DETECTION`, a function
that `_follow` calls for it, room in the queue, and its arrays in `_State` and `_reset`.

A `person` is a place in the network, and a `case` is a place in the outbreak's order of infection.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from clusterepi.kernels.compiled import in_threads, inlined, kernel, prefetch, read_only, signed
from clusterepi.kernels.hashing import arc_draw, exponential, scramble, uniform
from clusterepi.simulation.arcs import (
    CACHED_ARCS,
    CHUNK,
    Candidates,
    find_candidates,
    new_candidates,
    prefetch_row,
    weight_of,
)
from clusterepi.simulation.event_queue import EventQueue, clear, pending, schedule, take_next, target_at
from clusterepi.simulation.periods import relative_period
from clusterepi.simulation.population import (
    ARCS,
    ISOLATION,
    LATENCY,
    PERIODS,
    PHASE,
    REOPENING,
    Population,
    draw_index_cases,
    factor_of_measures,
    infectiousness_of,
    shares_of_work,
    susceptibility_of,
)
from clusterepi.simulation.recording import Recording, first_above, moment_after
from clusterepi.simulation.tally import Tally, add_outbreak, new_tally

_DETECTION = -1  # The target of an event.
_OUTSIDE = -1  # The source of an index case.
_CERTAIN_RATE = 1e150
_LONG_QUEUE = 64  # Events. With fewer, the outbreak is too small to gain by prefetching.


class Clock(NamedTuple):
    """All that takes time, in days."""

    latent: float  # The mean, as is `infectious`.
    latent_shape: float  # Of a gamma distribution, or `periods.FIXED`.
    infectious: float
    infectious_shape: float
    isolated: float  # The share of cases who isolate when detected.
    detection_delay: float  # From becoming infectious.
    close_at: int  # The detected cases that close a group. With 0, none closes.
    close_days: float
    groups: np.ndarray  # For each person.
    group_sizes: np.ndarray
    onward: bool = True  # Whether anyone but the index cases transmits.


@dataclass(frozen=True)
class TimedOutbreaks:
    """Cases are kept on request: one outbreak after another, each in order of infection."""

    sizes: np.ndarray
    days_lost: np.ndarray  # Person-days in isolation or in a closed group, for each outbreak.
    group_sums: np.ndarray
    cases: np.ndarray
    sources: np.ndarray  # The infector's place among the outbreak's cases, or -1.
    times: np.ndarray  # Columns: infected, infectious and recovered, in days from the introductions.


class _Model(NamedTuple):
    people: Population
    clock: Clock
    records: Recording


class _Outputs(NamedTuple):
    """As in `TimedOutbreaks`. Unless cases are kept, each outbreak overwrites those of the last."""

    sizes: np.ndarray
    days_lost: np.ndarray
    tally: Tally
    cases: np.ndarray
    sources: np.ndarray
    times: np.ndarray


class _State(NamedTuple):
    """One outbreak's working arrays. `_reset` readies them for the next."""

    queue: EventQueue
    uninfected: np.ndarray  # For each person, 1 or 0.
    due: np.ndarray  # For each person, the moment by which they are sure to be infected.
    rates: np.ndarray  # For each case, the daily rate of transmission, before w and S.
    ends: np.ndarray  # For each case, when they recover or isolate.
    detected: np.ndarray  # For each group, the cases detected since it last opened.
    reopens: np.ndarray  # For each group, when its latest closure ends.
    index_cases: np.ndarray
    taken: np.ndarray  # Room for `draw_index_cases`.
    candidates: Candidates


class _Outbreak(NamedTuple):
    """What stays the same throughout one outbreak."""

    number: int
    first_row: int  # Of its cases, in the outputs.
    key: Any
    arc_key: Any
    began: float  # A uniform moment of the recording, or 0 on summed contacts.


def spread_in_days(
    people: Population,
    clock: Clock,
    records: Recording,
    keys: np.ndarray,
    stop_at: int | None = None,
    groups: np.ndarray | None = None,
    keep: bool = False,
) -> TimedOutbreaks:
    """An outbreak for each key, which ends once it has `stop_at` cases."""
    model, n = _Model(people, clock, records), len(people.indptr) - 1
    sizes, days_lost = np.zeros(len(keys), np.int32), np.zeros(len(keys))

    def follow(span: tuple[int, int]) -> tuple[np.ndarray, ...]:
        rows = slice(*span)
        room = n * len(keys[rows]) if keep else n
        outputs = _Outputs(
            sizes=sizes[rows],
            days_lost=days_lost[rows],
            tally=new_tally(groups),
            cases=np.empty(room, np.int32),
            sources=np.empty(room, np.int32),
            times=np.empty((room, 3), np.float32),
        )
        _spread(model, read_only(keys[rows]), stop_at or n + 1, keep, outputs, new_candidates())
        kept = outputs.sizes.sum() if keep else 0
        return outputs.tally.sums, outputs.cases[:kept], outputs.sources[:kept], outputs.times[:kept]

    parts = in_threads(follow, shares_of_work(people, len(keys), stop_at))
    group_sums, cases, sources, times = zip(*parts, strict=True)
    return TimedOutbreaks(
        sizes=sizes,
        days_lost=days_lost,
        group_sums=np.sum(group_sums, axis=0),
        cases=np.concatenate(cases),
        sources=np.concatenate(sources),
        times=np.concatenate(times),
    )


@kernel
def _spread(
    model: _Model, keys: np.ndarray, stop_at: int, keep: bool, outputs: _Outputs, candidates: Candidates
) -> None:
    n, group_count = len(model.people.indptr) - 1, len(model.clock.group_sizes)
    # A transmission for each arc, and a detection for each person. Little of this room is ever touched.
    most_events = len(model.people.indices) + n + 1
    state = _State(
        queue=EventQueue(np.empty(most_events), np.empty(most_events, np.int64), np.zeros(1, np.int64)),
        uninfected=np.ones(n, np.uint8),
        due=np.full(n, np.inf),
        rates=np.empty(n),
        ends=np.empty(n),
        detected=np.zeros(group_count, np.int64),
        reopens=np.zeros(group_count),
        index_cases=np.empty(n, np.int32),
        taken=np.zeros(n, np.bool_),
        candidates=candidates,
    )
    first_row = 0
    for number in range(len(keys)):
        key = keys[number]
        began = model.records.period * uniform(key, PHASE)
        outbreak = _Outbreak(number, first_row, key, scramble(key, ARCS), began)
        count = _follow(model, state, outputs, outbreak, stop_at)
        if keep:
            first_row += count


@inlined
def _follow(model: _Model, state: _State, outputs: _Outputs, outbreak: _Outbreak, stop_at: int) -> int:
    """One outbreak, event by event. Returns the number of cases written to the outputs."""
    introduced, count = _introduce(model.people, state, outbreak), 0
    while count < stop_at and (count < introduced or pending(state.queue)):
        if count < introduced:
            now, source, target = outbreak.began, _OUTSIDE, state.index_cases[count]
        else:
            now, source, target = take_next(state.queue)
            _prefetch_targets(model.people, state.queue)
            if target == _DETECTION:
                _detect(model.clock, state, outputs, outbreak, source, now)
                continue
            if not state.uninfected[target]:
                continue
            if _closes_groups(model.clock) and _postpone(
                model, state, outputs, outbreak, source, target, now
            ):
                continue
        _infect(model, state, outputs, outbreak, count, target, source, now)
        count += 1

    cases = outputs.cases[outbreak.first_row : outbreak.first_row + count]
    outputs.sizes[outbreak.number] = max(count, introduced)
    if outputs.sizes[outbreak.number] < stop_at:
        add_outbreak(outputs.tally, cases)
    _reset(model.clock, state, cases, introduced)
    return count


@inlined
def _introduce(people: Population, state: _State, outbreak: _Outbreak) -> int:
    """Choose the index cases, and count them. They are marked at once, so that none infects another."""
    introduced = draw_index_cases(people, outbreak.key, outbreak.key, state.taken, state.index_cases)
    for case in range(introduced):
        state.uninfected[state.index_cases[case]] = 0
    return introduced


@inlined
def _infect(
    model: _Model,
    state: _State,
    outputs: _Outputs,
    outbreak: _Outbreak,
    case: int,
    person: int,
    source: int,
    now: float,
) -> None:
    """Make a person the next case: draw their periods, and schedule all that follows from them."""
    people, clock, key = model.people, model.clock, outbreak.key
    state.uninfected[person] = 0
    onset = now + clock.latent * relative_period(clock.latent_shape, scramble(key, LATENCY), person)
    period = clock.infectious * relative_period(clock.infectious_shape, scramble(key, PERIODS), person)

    row = outbreak.first_row + case
    outputs.cases[row], outputs.sources[row] = person, source
    outputs.times[row, 0] = now - outbreak.began
    outputs.times[row, 1] = onset - outbreak.began
    outputs.times[row, 2] = onset + period - outbreak.began

    days_at_large = period
    if _isolates(clock, key, person, period):
        days_at_large = clock.detection_delay
        outputs.days_lost[outbreak.number] += period - days_at_large
    if _closes_groups(clock):
        schedule(state.queue, onset + clock.detection_delay, case, _DETECTION)

    state.rates[case] = people.alphas[0] * infectiousness_of(people, key, person) / clock.infectious
    state.ends[case] = onset + days_at_large
    if clock.onward or source == _OUTSIDE:
        _transmit(model, state, outbreak, case, person, onset, days_at_large)


@inlined
def _isolates(clock: Clock, key: Any, person: int, period: float) -> bool:
    """Whether a case isolates before their infectious period is over."""
    return clock.detection_delay < period and uniform(scramble(key, ISOLATION), person) < clock.isolated


@inlined
def _transmit(
    model: _Model, state: _State, outbreak: _Outbreak, case: int, u: int, onset: float, days: float
) -> None:
    """Try the contacts of a case, who is the person u, and is at large for so many days from `onset`."""
    people, period = model.people, model.records.period
    # A recorded contact may have all of a period's weight within those days.
    most_days = np.ceil(days / period) * period if period else days
    bound = state.rates[case] * most_days
    for start in range(people.indptr[u], people.indptr[u + 1], CHUNK):
        found = find_candidates(
            people, outbreak.arc_key, u, start, bound, state.uninfected, 0, state.candidates
        )
        for slot in range(found):
            _try_contact(model, state, outbreak, case, u, signed(state.candidates.arcs[slot]), onset)


@inlined
def _try_contact(
    model: _Model, state: _State, outbreak: _Outbreak, case: int, u: int, arc: int, onset: float
) -> None:
    """Schedule the transmission along an arc, if it comes in time and may be the first to arrive."""
    people = model.people
    v = people.indices[arc]
    if state.due[v] <= onset:
        return
    draw = arc_draw(outbreak.arc_key, u, v) / factor_of_measures(people, outbreak.key, arc, v)
    moment = _moment_of_transmission(model, state, outbreak, case, arc, v, draw, onset)
    if moment < min(state.ends[case], state.due[v]):
        if not _closes_groups(model.clock):  # A closure may stop the earliest, so the later ones are needed.
            state.due[v] = moment
        schedule(state.queue, moment, case, v)


@inlined
def _moment_of_transmission(
    model: _Model, state: _State, outbreak: _Outbreak, case: int, arc: int, v: int, draw: float, now: float
) -> float:
    """When, from `now`, a case's arc to v transmits with this draw. They may have recovered by then."""
    people, records, end = model.people, model.records, state.ends[case]
    rate = state.rates[case] * weight_of(people, arc) * susceptibility_of(people, outbreak.key, v)
    if not (draw < 1 and rate > 0):
        return np.inf
    if records.period:
        return moment_after(records, arc, now, exponential(draw) / (rate * records.period))
    if rate > _CERTAIN_RATE:  # It would come at once, so it is given a uniform moment.
        return now + draw * (end - now) if end > now else np.inf
    return now + exponential(draw) / rate


@inlined
def _detect(
    clock: Clock, state: _State, outputs: _Outputs, outbreak: _Outbreak, case: int, now: float
) -> None:
    """Count a case towards the closure of their group, unless it is closed already."""
    group = clock.groups[outputs.cases[outbreak.first_row + case]]
    if now < state.reopens[group]:
        return
    state.detected[group] += 1
    if state.detected[group] >= clock.close_at:
        _close(clock, state, outputs, outbreak, group, now)


@inlined
def _close(
    clock: Clock, state: _State, outputs: _Outputs, outbreak: _Outbreak, group: int, now: float
) -> None:
    state.detected[group] = 0
    state.reopens[group] = now + clock.close_days
    outputs.days_lost[outbreak.number] += clock.close_days * clock.group_sizes[group]


@inlined
def _postpone(
    model: _Model, state: _State, outputs: _Outputs, outbreak: _Outbreak, case: int, v: int, now: float
) -> bool:
    """Put off a transmission if either person's group is closed, and say whether it was."""
    people, groups = model.people, model.clock.groups
    u = outputs.cases[outbreak.first_row + case]
    reopening = max(state.reopens[groups[u]], state.reopens[groups[v]])
    if reopening <= now:
        return False
    # Transmission has no memory, so it is drawn anew from the reopening, which has a stream of its own.
    stream = scramble(outbreak.arc_key, REOPENING - np.float64(reopening).view(np.int64))
    arc = first_above(people.indices, people.indptr[u], people.indptr[u + 1], v) - 1
    moment = _moment_of_transmission(model, state, outbreak, case, arc, v, uniform(stream, arc), reopening)
    if moment < state.ends[case]:
        schedule(state.queue, moment, case, v)
    return True


@inlined
def _reset(clock: Clock, state: _State, cases: np.ndarray, introduced: int) -> None:
    """Undo only what the outbreak touched, so that a small one costs little in a large network."""
    for case in range(introduced):
        state.uninfected[state.index_cases[case]] = 1
    for person in cases:
        state.uninfected[person], state.due[person] = 1, np.inf
    if _closes_groups(clock):
        for person in cases:
            group = clock.groups[person]
            state.detected[group], state.reopens[group] = 0, 0.0
    else:  # Every pending event is a transmission, which has set its target's `due`.
        for slot in range(pending(state.queue)):
            state.due[target_at(state.queue, slot)] = np.inf
    clear(state.queue)


@inlined
def _closes_groups(clock: Clock) -> bool:
    return clock.close_at > 0


@inlined
def _prefetch_targets(people: Population, queue: EventQueue) -> None:
    """Start loading the contacts of the next people to be exposed."""
    if len(people.indices) > CACHED_ARCS and pending(queue) > _LONG_QUEUE:
        prefetch_row(people, max(target_at(queue, 0), 0))  # A negative target is no person.
        prefetch(people.indptr, target_at(queue, 1))
        prefetch(people.indptr, target_at(queue, 2))
