"""Infection spread in continuous time.

While infectious, u infects v at the rate α·I_u·S_v·w_uv for each mean infectious period: steadily on summed
contacts, and in proportion to each record on recorded ones.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from clusterepi.kernels.compiled import in_threads, inlined, kernel, prefetch, read_only, signed
from clusterepi.kernels.hashing import arc_draw, exponential, scramble, uniform
from clusterepi.simulation.population import (
    ARCS,
    PERIODS,
    Population,
    Tally,
    add_to,
    infectiousness_of,
    introduce,
    new_tally,
    passing,
    susceptibility_of,
)
from clusterepi.simulation.recording import Recording, first_above, moment_after
from clusterepi.simulation.steps import (
    CHUNK,
    hopeful_arcs,
    new_hopeful,
    prefetch_row,
    shares_of_work,
    weight_of,
)

_LATENCY, _ISOLATION, _PHASE, _RETRY = range(20, 24)
_DETECTION = 0xFFFFFFFF  # In place of a person, in an event.
_CERTAIN_RATE = 1e150


class Clock(NamedTuple):
    """All that takes time, in days. A shape of 0 is a fixed period, and a `close_at` of 0 closes nothing."""

    latent: float
    latent_shape: float
    infectious: float
    infectious_shape: float
    isolated: float
    delay: float
    close_at: int
    close_days: float
    groups: np.ndarray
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
    n, sizes, lost = len(people.indptr) - 1, np.zeros(len(keys), np.int32), np.zeros(len(keys))

    def follow(span: tuple[int, int]) -> tuple[np.ndarray, ...]:
        rows, tally, room = slice(*span), new_tally(groups), n * (span[1] - span[0] if keep else 1)
        history = np.empty(room, np.int32), np.empty(room, np.int32), np.empty((room, 3), np.float32)
        ends: Any = sizes[rows], lost[rows], tally, new_hopeful()
        _spread(people, clock, records, read_only(keys[rows]), stop_at or n + 1, keep, *history, *ends)
        return tally.sums[:2], *(array[: sizes[rows].sum() * keep] for array in history)

    sums, *history = zip(*in_threads(follow, shares_of_work(people, len(keys), stop_at)), strict=True)
    return TimedOutbreaks(sizes, lost, np.sum(sums, axis=0), *map(np.concatenate, history))


@kernel
def _spread(
    people: Population,
    clock: Clock,
    records: Recording,
    keys: np.ndarray,
    stop_at: int,
    keep: bool,
    cases: np.ndarray,
    sources: np.ndarray,
    times: np.ndarray,
    sizes: np.ndarray,
    lost: np.ndarray,
    tally: Tally,
    hopeful: tuple[np.ndarray, np.ndarray],
) -> None:
    indptr, indices, groups, closing = people.indptr, people.indices, clock.groups, clock.close_at > 0
    n, base = len(indptr) - 1, 0
    healthy, taken, index_cases = np.ones(n, np.uint8), np.zeros(n, np.bool_), np.empty(n, np.int32)
    due, rates, ends = np.full(n, np.inf), np.empty(n), np.empty(n)
    # A heap of events, each an infector's place and whom they infect. Little of this room is ever touched.
    moments, events = np.empty(len(indices) + n + 1), np.empty(len(indices) + n + 1, np.int64)
    detected, reopens = np.zeros(len(clock.group_sizes), np.int64), np.zeros(len(clock.group_sizes))
    for outbreak in range(len(keys)):
        key, count, pending = keys[outbreak], 0, np.int64(0)
        arc_key, began = scramble(key, ARCS), records.period * uniform(key, _PHASE)
        introduced = introduce(people, key, key, taken, index_cases)
        for slot in range(introduced):
            healthy[index_cases[slot]] = 0
        while count < stop_at and (count < introduced or pending):
            if count < introduced:
                now, source, u = began, -1, index_cases[count]
            else:
                now, source, u = moments[0], events[0] >> 32, events[0] & _DETECTION
                pending = _pop(moments, events, pending)
                if pending > 64 and not closing:
                    prefetch_row(people, events[0] & _DETECTION)
                    prefetch(indptr, events[1] & _DETECTION)
                    prefetch(indptr, events[2] & _DETECTION)
                infector = cases[base + source] if closing else 0
                if u == _DETECTION:
                    lost[outbreak] += _detect(clock, groups[infector], now, detected, reopens)
                    continue
                if not healthy[u]:
                    continue
                opens = max(reopens[groups[infector]], reopens[groups[u]]) if closing else now
                if opens > now:
                    # Transmission has no memory, so it is drawn anew from the reopening.
                    arc = first_above(indices, indptr[infector], indptr[infector + 1], u) - 1
                    draw = uniform(scramble(arc_key, _RETRY - np.float64(opens).view(np.int64)), arc)
                    rate = rates[source] * weight_of(people, arc) * susceptibility_of(people, key, u)
                    then = _moment(records, arc, rate, draw, opens, ends[source])
                    if then < ends[source]:
                        pending = _push(moments, events, pending, then, source << 32 | u)
                    continue
                healthy[u] = 0

            onset = now + clock.latent * _gamma(clock.latent_shape, scramble(key, _LATENCY), u)
            period = clock.infectious * _gamma(clock.infectious_shape, scramble(key, PERIODS), u)
            row, active = base + count, period
            cases[row], sources[row] = u, source
            times[row, 0], times[row, 1], times[row, 2] = now - began, onset - began, onset + period - began
            if clock.delay < period and uniform(scramble(key, _ISOLATION), u) < clock.isolated:
                active = clock.delay
                lost[outbreak] += period - active
            if closing:
                pending = _push(moments, events, pending, onset + clock.delay, count << 32 | _DETECTION)
            end, strength = onset + active, people.alphas[0] * infectiousness_of(people, key, u)
            rates[count], ends[count] = strength / clock.infectious, end
            longest = np.ceil(active / records.period) * records.period if records.period else active
            transmits = clock.onward or source < 0
            for start in range(indptr[u], indptr[u + 1] if transmits else 0, CHUNK):
                stop, bound = min(start + CHUNK, indptr[u + 1]), rates[count] * longest
                for slot in range(hopeful_arcs(people, arc_key, u, start, stop, bound, healthy, 0, hopeful)):
                    arc = signed(hopeful[0][slot])
                    v = indices[arc]
                    draw = arc_draw(arc_key, u, v)
                    if due[v] > onset:
                        rate = rates[count] * weight_of(people, arc) * susceptibility_of(people, key, v)
                        then = _moment(records, arc, rate, draw / passing(people, key, arc, v), onset, end)
                        if then < min(end, due[v]):
                            due[v] = np.inf if closing else then  # A closure may cancel the earliest.
                            pending = _push(moments, events, pending, then, count << 32 | v)
            count += 1

        sizes[outbreak] = max(count, introduced)
        if sizes[outbreak] < stop_at:
            add_to(tally, cases[base : base + count])
        for slot in range(introduced):
            healthy[index_cases[slot]] = 1
        for u in cases[base : base + count]:
            healthy[u], due[u] = 1, np.inf
            if closing:
                detected[groups[u]], reopens[groups[u]] = 0, 0.0
        for slot in range(0 if closing else pending):
            due[events[slot] & _DETECTION] = np.inf
        base += count * keep


@inlined
def _moment(records: Recording, arc: int, rate: float, draw: float, now: float, end: float) -> float:
    """When an arc with this draw and daily rate transmits, if that is before `end`."""
    if not (draw < 1 and rate > 0):
        return np.inf
    if records.period:
        return moment_after(records, arc, now, exponential(draw) / (rate * records.period))
    if rate > _CERTAIN_RATE:  # It would come at once, so it is given a uniform moment.
        return now + draw * (end - now) if end > now else np.inf
    return now + exponential(draw) / rate


@inlined
def _detect(clock: Clock, group: int, now: float, detected: np.ndarray, reopens: np.ndarray) -> float:
    """Count a case, close its group if that is enough, and return the person-days that this costs."""
    detected[group] += now >= reopens[group]
    if detected[group] < clock.close_at:
        return 0.0
    detected[group], reopens[group] = 0, now + clock.close_days
    return clock.close_days * clock.group_sizes[group]


@inlined
def _gamma(shape: float, stream: Any, person: Any) -> float:
    """A gamma variable of mean 1, by Marsaglia and Tsang's method. Shape 0 stands for the constant."""
    if shape == 0:
        return 1.0
    if shape == 1:
        return exponential(uniform(stream, person))
    key, counter = scramble(stream, person), 0
    d = shape + (shape < 1) - 1 / 3
    while True:
        counter += 3
        normal = np.sqrt(2 * exponential(uniform(key, counter))) * np.cos(
            2 * np.pi * uniform(key, counter + 1)
        )
        cube, draw = (1 + normal / np.sqrt(9 * d)) ** 3, uniform(key, counter + 2)
        if cube > 0 and (
            draw < 1 - 0.0331 * normal**4 or np.log(draw) < normal**2 / 2 + d * (1 - cube + np.log(cube))
        ):
            return d * cube / shape * (uniform(key, 0) ** (1 / shape) if shape < 1 else 1.0)


@inlined
def _push(moments: np.ndarray, events: np.ndarray, size: int, moment: float, event: int) -> int:
    hole = np.uint64(size)
    while hole:
        parent = (hole - np.uint64(1)) >> np.uint64(1)
        if moments[parent] <= moment:
            break
        moments[hole], events[hole] = moments[parent], events[parent]
        hole = parent
    moments[hole], events[hole] = moment, event
    return size + 1


@inlined
def _pop(moments: np.ndarray, events: np.ndarray, size: int) -> int:
    last, hole, one = np.uint64(size - 1), np.uint64(0), np.uint64(1)
    moment, event = moments[last], events[last]
    while hole + hole + one < last:
        left = hole + hole + one
        child = left + np.uint64(moments[left + one] < moments[left])
        if moments[child] >= moment:
            break
        moments[hole], events[hole] = moments[child], events[child]
        hole = child
    moments[hole], events[hole] = moment, event
    return size - 1
