"""Infection spread in continuous time.

While infectious, u infects v at the rate α·I_u·S_v·w_uv for each mean infectious period: steadily on summed
contacts, and in proportion to each record on recorded ones.

`_follow` takes events in order of time. An infection schedules the case's transmissions, their being found
and their isolation. Being found may quarantine contacts or close a group. In a term, each exposure from
outside schedules the next. Another kind of event needs a negative target, a branch in `_happen`, and room
in the queue.

A `person` is a place in the network, and a `case` is a place in the outbreak's order of infection.
"""

from dataclasses import dataclass

import numpy as np

from clusterepi.kernels.compiled import in_threads, inlined, kernel, prefetch, read_only, signed
from clusterepi.kernels.hashing import arc_draw, exponential, scramble, uniform
from clusterepi.simulation.absence import (
    Absences,
    away_until,
    clear_absences,
    closes_groups,
    count_towards_closure,
    no_absences,
    quarantine_contacts,
    send_away,
    sends_others_away,
)
from clusterepi.simulation.arcs import (
    CACHED_ARCS,
    CHUNK,
    Candidates,
    find_candidates,
    new_candidates,
    prefetch_row,
    weight_of,
)
from clusterepi.simulation.day_state import Clock, Model, Outbreak, Outputs, State
from clusterepi.simulation.event_queue import EventQueue, clear, pending, schedule, take_next, target_at
from clusterepi.simulation.finding import days_until_found
from clusterepi.simulation.periods import relative_period
from clusterepi.simulation.population import (
    ARCS,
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
from clusterepi.simulation.tally import add_outbreak, new_tally
from clusterepi.simulation.term import NOBODY, Term, struck_by_exposure, wait_for_exposure

_FOUND, _ISOLATED, _EXPOSURE = -1, -2, -3  # The targets of events other than transmissions.
_OUTSIDE = -1  # The source of an index case.
_CERTAIN_RATE = 1e150
_LONG_QUEUE = 64  # Events. With fewer, the outbreak is too small to gain by prefetching.


@dataclass(frozen=True)
class TimedOutbreaks:
    """Cases are kept on request: one outbreak after another, each in order of infection."""

    sizes: np.ndarray
    days_lost: np.ndarray  # Person-days away, for each outbreak.
    group_sums: np.ndarray
    cases: np.ndarray
    sources: np.ndarray  # The infector's place among the outbreak's cases, or -1.
    times: np.ndarray  # Columns: infected, infectious and recovered, in days from the introductions.


def spread_in_days(
    people: Population,
    clock: Clock,
    records: Recording,
    keys: np.ndarray,
    stop_at: int | None = None,
    groups: np.ndarray | None = None,
    keep: bool = False,
) -> TimedOutbreaks:
    """An outbreak for each key. Unless cases are kept, it ends once it is sure to have `stop_at` of them."""
    stop_at = None if keep else stop_at
    model, n = Model(people, clock, records), len(people.indptr) - 1
    sizes, days_lost = np.zeros(len(keys), np.int32), np.zeros(len(keys))

    def follow(span: tuple[int, int]) -> tuple[np.ndarray, ...]:
        rows = slice(*span)
        room = n * len(keys[rows]) if keep else n
        outputs = Outputs(
            sizes=sizes[rows],
            days_lost=days_lost[rows],
            tally=new_tally(groups),
            cases=np.empty(room, np.int32),
            sources=np.empty(room, np.int32),
            times=np.empty((room, 3), np.float32),
        )
        absences = no_absences(n, clock.response)
        _spread(model, read_only(keys[rows]), stop_at or n + 1, keep, outputs, absences, new_candidates())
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
    model: Model,
    keys: np.ndarray,
    stop_at: int,
    keep: bool,
    outputs: Outputs,
    absences: Absences,
    candidates: Candidates,
) -> None:
    n = len(model.people.indptr) - 1
    # A transmission for each arc, two events for each case, and an exposure. Little of this is ever touched.
    most_events = len(model.people.indices) + 2 * n + 2
    state = State(
        queue=EventQueue(np.empty(most_events), np.empty(most_events, np.int64), np.zeros(1, np.int64)),
        uninfected=np.ones(n, np.uint8),
        due=np.full(n, np.inf),
        certain=np.zeros(1, np.int64),
        rates=np.empty(n),
        ends=np.empty(n),
        returns=np.empty(n),
        absences=absences,
        index_cases=np.empty(n, np.int32),
        taken=np.zeros(n, np.bool_),
        candidates=candidates,
    )
    first_row = 0
    for number in range(len(keys)):
        key = keys[number]
        began = model.records.period * uniform(key, PHASE)
        outbreak = Outbreak(number, first_row, key, scramble(key, ARCS), began, began + model.clock.term.days)
        count = _follow(model, state, outputs, outbreak, stop_at)
        if keep:
            first_row += count


@inlined
def _follow(model: Model, state: State, outputs: Outputs, outbreak: Outbreak, stop_at: int) -> int:
    """One outbreak, event by event. Returns the number of cases written to the outputs."""
    introduced, count = _introduce(model.people, state, outbreak), 0
    if model.clock.term.per_day > 0:
        _schedule_exposure(model.clock.term, state, outbreak, 0, outbreak.began)
    while state.certain[0] < stop_at and (count < introduced or pending(state.queue)):
        if count < introduced:
            now, source, target = outbreak.began, _OUTSIDE, state.index_cases[count]
        else:
            now, source, target = take_next(state.queue)
            _prefetch_targets(model.people, state.queue)
            if target < 0:
                source, target = _OUTSIDE, _happen(model, state, outputs, outbreak, target, source, now)
            if target == NOBODY or not state.uninfected[target]:
                continue
            if source != _OUTSIDE and _postpone(model, state, outputs, outbreak, source, target, now):
                continue
        _infect(model, state, outputs, outbreak, count, target, source, now)
        count += 1

    cases = outputs.cases[outbreak.first_row : outbreak.first_row + count]
    outputs.sizes[outbreak.number] = max(min(state.certain[0], stop_at), introduced)
    if outputs.sizes[outbreak.number] < stop_at:
        add_outbreak(outputs.tally, cases)
    _reset(model.clock, state, cases, introduced)
    return count


@inlined
def _introduce(people: Population, state: State, outbreak: Outbreak) -> int:
    """Choose the index cases, and count them. They are marked at once, so that none infects another."""
    introduced = draw_index_cases(people, outbreak.key, outbreak.key, state.taken, state.index_cases)
    for case in range(introduced):
        state.uninfected[state.index_cases[case]] = 0
    return introduced


@inlined
def _infect(
    model: Model,
    state: State,
    outputs: Outputs,
    outbreak: Outbreak,
    case: int,
    person: int,
    source: int,
    now: float,
) -> None:
    """Make a person the next case: draw their periods, and schedule all that follows from them."""
    people, clock, key = model.people, model.clock, outbreak.key
    state.uninfected[person] = 0
    state.certain[0] += state.due[person] == np.inf
    onset = now + clock.latent * relative_period(clock.latent_shape, scramble(key, LATENCY), person)
    period = clock.infectious * relative_period(clock.infectious_shape, scramble(key, PERIODS), person)

    row = outbreak.first_row + case
    outputs.cases[row], outputs.sources[row] = person, source
    outputs.times[row, 0] = now - outbreak.began
    outputs.times[row, 1] = onset - outbreak.began
    outputs.times[row, 2] = onset + period - outbreak.began

    until_found, until_isolated = days_until_found(clock.finding, key, person, onset, period)
    days_at_large = min(period, until_isolated)
    away_from, away_to = onset + days_at_large, min(onset + period, outbreak.term_end)
    if sends_others_away(clock.response):
        if onset + until_found < outbreak.term_end:
            schedule(state.queue, onset + until_found, case, _FOUND)
        if away_from < away_to:  # Its days may be lost already, which shows only when they come.
            state.returns[case] = away_to
            schedule(state.queue, away_from, case, _ISOLATED)
    else:
        outputs.days_lost[outbreak.number] += max(away_to - away_from, 0.0)

    state.rates[case] = people.alphas[0] * infectiousness_of(people, key, person) / clock.infectious
    state.ends[case] = onset + days_at_large
    if clock.onward or source == _OUTSIDE:
        _transmit(model, state, outbreak, case, person, onset, days_at_large)


@inlined
def _transmit(
    model: Model, state: State, outbreak: Outbreak, case: int, u: int, onset: float, days: float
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
    model: Model, state: State, outbreak: Outbreak, case: int, u: int, arc: int, onset: float
) -> None:
    """Schedule the transmission along an arc, if it comes in time and may be the first to arrive."""
    people = model.people
    v = people.indices[arc]
    if state.due[v] <= onset:
        return
    draw = arc_draw(outbreak.arc_key, u, v) / factor_of_measures(people, outbreak.key, arc, v)
    moment = _moment_of_transmission(model, state, outbreak, case, arc, v, draw, onset)
    if moment < min(state.ends[case], state.due[v], outbreak.term_end):
        # An absence may stop the earliest transmission, and then the later ones are needed.
        if not sends_others_away(model.clock.response):
            state.certain[0] += state.due[v] == np.inf
            state.due[v] = moment
        schedule(state.queue, moment, case, v)


@inlined
def _moment_of_transmission(
    model: Model, state: State, outbreak: Outbreak, case: int, arc: int, v: int, draw: float, now: float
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
def _happen(
    model: Model, state: State, outputs: Outputs, outbreak: Outbreak, kind: int, number: int, now: float
) -> int:
    """An event of the case or the exposure with this number. Returns whom it may infect, or NOBODY."""
    people, response, absences = model.people, model.clock.response, state.absences
    if kind == _EXPOSURE:
        _schedule_exposure(model.clock.term, state, outbreak, number + 1, now)
        return struck_by_exposure(model.clock.term, people, outbreak.key, number)

    person, lost = outputs.cases[outbreak.first_row + number], 0.0
    if kind == _ISOLATED:
        lost += send_away(response, absences, person, now, state.returns[number])
    if kind == _FOUND and response.quarantined > 0:
        lost += quarantine_contacts(people, response, absences, outbreak.key, person, now, outbreak.term_end)
    if kind == _FOUND and closes_groups(response):
        lost += count_towards_closure(response, absences, person, now, outbreak.term_end)
    outputs.days_lost[outbreak.number] += lost
    return NOBODY


@inlined
def _schedule_exposure(term: Term, state: State, outbreak: Outbreak, number: int, now: float) -> None:
    moment = now + wait_for_exposure(term, outbreak.key, number)
    if moment < outbreak.term_end:
        schedule(state.queue, moment, number, _EXPOSURE)


@inlined
def _postpone(
    model: Model, state: State, outputs: Outputs, outbreak: Outbreak, case: int, v: int, now: float
) -> bool:
    """Put off a transmission if either person is away, and say whether it was."""
    people, response = model.people, model.clock.response
    if not sends_others_away(response):
        return False
    u = outputs.cases[outbreak.first_row + case]
    reopening = max(away_until(response, state.absences, u), away_until(response, state.absences, v))
    if reopening <= now:
        return False
    # Transmission has no memory, so it is drawn anew from the reopening, which has a stream of its own.
    stream = scramble(outbreak.arc_key, REOPENING - np.float64(reopening).view(np.int64))
    arc = first_above(people.indices, people.indptr[u], people.indptr[u + 1], v) - 1
    moment = _moment_of_transmission(model, state, outbreak, case, arc, v, uniform(stream, arc), reopening)
    if moment < min(state.ends[case], outbreak.term_end):
        schedule(state.queue, moment, case, v)
    return True


@inlined
def _reset(clock: Clock, state: State, cases: np.ndarray, introduced: int) -> None:
    """Undo only what the outbreak touched, so that a small one costs little in a large network."""
    for case in range(introduced):
        state.uninfected[state.index_cases[case]] = 1
    for person in cases:
        state.uninfected[person], state.due[person] = 1, np.inf
    if sends_others_away(clock.response):
        clear_absences(clock.response, state.absences, cases)
    else:  # Each pending transmission has set its target's `due`.
        for slot in range(pending(state.queue)):
            state.due[max(target_at(state.queue, slot), 0)] = np.inf
    state.certain[0] = 0
    clear(state.queue)


@inlined
def _prefetch_targets(people: Population, queue: EventQueue) -> None:
    """Start loading the contacts of the next people to be exposed."""
    if len(people.indices) > CACHED_ARCS and pending(queue) > _LONG_QUEUE:
        prefetch_row(people, max(target_at(queue, 0), 0))  # A negative target is no person.
        prefetch(people.indptr, target_at(queue, 1))
        prefetch(people.indptr, target_at(queue, 2))
