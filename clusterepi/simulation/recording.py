"""A network's timed records, laid out so that the moment of a transmission is found by bisection."""

from typing import NamedTuple

import numpy as np

from clusterepi.kernels.compiled import inlined, kernel, read_only
from clusterepi.network.contacts import adjacency
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network, edge_list
from clusterepi.network.timeline import DAY

_INSTANT = 1e-9  # Days. Someone infected by a record cannot pass it on in that same record.


class Recording(NamedTuple):
    """For each contact, the share of its weight that has passed by each of its moments."""

    period: float  # In days, as are the moments. It is 0 for summed contacts.
    gradual: bool  # Whether weight accrues evenly between moments, or arrives at them.
    contact_of_arc: np.ndarray
    starts: np.ndarray
    moments: np.ndarray
    shares: np.ndarray


SUMMED = Recording(0.0, False, *(read_only([], kind) for kind in (np.int32, np.int64, float, float)))


def recording(network: Network, period: float) -> Recording:
    timeline = network.timeline
    assert timeline is not None

    def lay_out() -> Arrays:
        contacts, moments = timeline.contacts, (timeline.times - timeline.times.min()) / DAY
        amounts = np.ones(len(moments)) if timeline.weights is None else timeline.weights + 1e-30
        if timeline.ends is not None:  # Each interval becomes a rise and a fall of the contact's rate.
            lengths = np.maximum(timeline.ends - timeline.times, 1e-3) / DAY
            contacts, moments = np.tile(contacts, 2), np.append(moments, moments + lengths)
            amounts = np.append(amounts / lengths, -amounts / lengths)
        if (moments[1:] < moments[:-1]).any():
            order = np.argsort(moments)
            contacts, moments, amounts = contacts[order], moments[order], amounts[order]
        given = read_only(contacts, np.int32), read_only(moments, float), read_only(amounts, float)
        starts, moments, shares = _by_contact(*given, network.m, timeline.ends is not None)
        contact_of_arc = adjacency(*edge_list(network)[:2], network.n)[2]
        return {"contact_of_arc": contact_of_arc, "starts": starts, "moments": moments, "shares": shares}

    arrays = network.derived.get("recording-1", lay_out)
    return Recording(period, timeline.ends is not None, **{name: read_only(arrays[name]) for name in arrays})


@kernel
def _by_contact(contacts: np.ndarray, times: np.ndarray, amounts: np.ndarray, m: int, gradual: bool) -> tuple:
    starts = np.zeros(m + 1, np.int64)
    for record in range(len(contacts)):
        starts[contacts[record] + 1] += 1
    free, moments, shares = np.empty(m, np.int64), np.empty(len(times)), np.empty(len(times))
    for contact in range(m):
        free[contact] = starts[contact]
        starts[contact + 1] += starts[contact]
    for record in range(len(contacts)):
        slot = free[contacts[record]]
        moments[slot], shares[slot], free[contacts[record]] = times[record], amounts[record], slot + 1
    for contact in range(m):
        total, rate, running = 0.0, 0.0, 0
        for slot in range(starts[contact], starts[contact + 1]):
            if not gradual:
                total += shares[slot]
            else:
                if running:
                    total += max(rate, 0.0) * (moments[slot] - moments[slot - 1])
                running += 1 if shares[slot] > 0 else -1
                rate = rate + shares[slot] if running else 0.0  # Exactly 0 between meetings.
            shares[slot] = total
        for slot in range(starts[contact], starts[contact + 1]):
            shares[slot] /= total
    return starts, moments, shares


@inlined
def moment_after(records: Recording, arc: int, now: float, rounds: float) -> float:
    """When, from `now`, an arc's contact has had `rounds` times the weight of one whole period."""
    period, gradual, contact_of_arc, starts, moments, shares = records
    first, stop = starts[contact_of_arc[arc]], starts[contact_of_arc[arc] + 1]
    if first == stop:
        return np.inf
    cycle = np.floor((now + _INSTANT) / period)
    phase = now + _INSTANT - cycle * period
    slot = first_above(moments, first, stop, phase)
    if slot > first:
        rounds += _between(moments, shares, slot, phase) if gradual and slot < stop else shares[slot - 1]
    whole = np.floor(rounds)
    slot = min(first_above(shares, first, stop, rounds - whole), stop - 1)
    moment = _between(shares, moments, slot, rounds - whole) if gradual else moments[slot]
    return max((cycle + whole) * period + moment, now)


@inlined
def first_above(values: np.ndarray, first: int, stop: int, value: float) -> int:
    width = stop - first + 1
    while width > 1:
        half = width >> 1
        first += half * (values[np.uint64(first + half - 1)] <= value)
        width -= half
    return first


@inlined
def _between(x: np.ndarray, y: np.ndarray, slot: int, at: float) -> float:
    return y[slot - 1] + (y[slot] - y[slot - 1]) * (at - x[slot - 1]) / (x[slot] - x[slot - 1])
