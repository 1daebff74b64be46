"""A network's timed records, laid out so that the moment of a transmission is found by bisection."""

from typing import NamedTuple

import numpy as np

from clusterepi.kernels.compiled import inlined, kernel, read_only
from clusterepi.network.contacts import adjacency
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network, edge_list
from clusterepi.network.timeline import DAY

_INSTANT = 1e-9  # Days. Someone infected by a record cannot pass it on in that same record.
_SHORTEST_MEETING = 1e-3  # Seconds.
_LEAST_WEIGHT = 1e-30  # Added to each record, so that no contact's total is 0.


class Recording(NamedTuple):
    """For each contact, the share of its weight that has passed by each of its moments."""

    period: float  # In days, as are the moments. It is 0 for summed contacts.
    gradual: bool  # Whether weight accrues evenly between moments, or arrives at them.
    contact_of_arc: np.ndarray
    starts: np.ndarray  # For each contact, where its part of the next two begins.
    moments: np.ndarray
    shares: np.ndarray


SUMMED = Recording(
    period=0.0,
    gradual=False,
    contact_of_arc=read_only([], np.int32),
    starts=read_only([], np.int64),
    moments=read_only([], float),
    shares=read_only([], float),
)


def recording(network: Network, period: float) -> Recording:
    """The network's records, repeated every `period` days."""
    assert network.timeline is not None
    gradual = network.timeline.ends is not None
    arrays = network.derived.get("recording-1", lambda: _lay_out(network))
    return Recording(period, gradual, **{name: read_only(arrays[name]) for name in arrays})


def _lay_out(network: Network) -> Arrays:
    timeline = network.timeline
    assert timeline is not None
    contacts, moments = timeline.contacts, (timeline.times - timeline.times.min()) / DAY
    amounts = np.ones(len(moments)) if timeline.weights is None else timeline.weights + _LEAST_WEIGHT
    if timeline.ends is not None:  # Each interval becomes a rise and a fall of the contact's rate.
        lengths = np.maximum(timeline.ends - timeline.times, _SHORTEST_MEETING) / DAY
        contacts, moments = np.tile(contacts, 2), np.append(moments, moments + lengths)
        amounts = np.append(amounts / lengths, -amounts / lengths)
    if (moments[1:] < moments[:-1]).any():
        order = np.argsort(moments)
        contacts, moments, amounts = contacts[order], moments[order], amounts[order]
    in_order = read_only(contacts, np.int32), read_only(moments, float), read_only(amounts, float)
    starts, moments, shares = _by_contact(*in_order, network.m, timeline.ends is not None)
    contact_of_arc = adjacency(*edge_list(network)[:2], network.n)[2]
    return {"contact_of_arc": contact_of_arc, "starts": starts, "moments": moments, "shares": shares}


@kernel
def _by_contact(contacts: np.ndarray, times: np.ndarray, amounts: np.ndarray, m: int, gradual: bool) -> tuple:
    """A `Recording`'s starts, moments and shares, by a counting sort of records that are in order of time."""
    starts = np.zeros(m + 1, np.int64)
    for record in range(len(contacts)):
        starts[contacts[record] + 1] += 1
    next_slot, moments, shares = np.empty(m, np.int64), np.empty(len(times)), np.empty(len(times))
    for contact in range(m):
        next_slot[contact] = starts[contact]
        starts[contact + 1] += starts[contact]
    for record in range(len(contacts)):
        slot = next_slot[contacts[record]]
        moments[slot], shares[slot] = times[record], amounts[record]
        next_slot[contacts[record]] += 1
    for contact in range(m):
        _accumulate(moments, shares, starts[contact], starts[contact + 1], gradual)
    return starts, moments, shares


@inlined
def _accumulate(moments: np.ndarray, amounts: np.ndarray, first: int, stop: int, gradual: bool) -> None:
    """Turn one contact's amounts, which are weights or else changes of rate, into cumulative shares."""
    total, rate, open_meetings = 0.0, 0.0, 0
    for slot in range(first, stop):
        if gradual:
            if open_meetings:
                total += max(rate, 0.0) * (moments[slot] - moments[slot - 1])
            open_meetings += 1 if amounts[slot] > 0 else -1
            rate = rate + amounts[slot] if open_meetings else 0.0  # Exactly 0 between meetings.
        else:
            total += amounts[slot]
        amounts[slot] = total
    for slot in range(first, stop):
        amounts[slot] /= total


@inlined
def moment_after(records: Recording, arc: int, now: float, weight: float) -> float:
    """When, from `now`, an arc's contact has had so much weight. That of one whole period is 1."""
    period, gradual, contact_of_arc, starts, moments, shares = records
    first, stop = starts[contact_of_arc[arc]], starts[contact_of_arc[arc] + 1]
    if first == stop:
        return np.inf
    periods_past = np.floor((now + _INSTANT) / period)
    phase = now + _INSTANT - periods_past * period
    # Count from the start of this period, by adding the weight that has passed in it.
    slot = first_above(moments, first, stop, phase)
    if slot > first:
        weight += _interpolate(moments, shares, slot, phase) if gradual and slot < stop else shares[slot - 1]
    periods_ahead = np.floor(weight)
    share = weight - periods_ahead
    slot = min(first_above(shares, first, stop, share), stop - 1)
    moment = _interpolate(shares, moments, slot, share) if gradual else moments[slot]
    return max((periods_past + periods_ahead) * period + moment, now)


@inlined
def first_above(values: np.ndarray, first: int, stop: int, value: float) -> int:
    """The first place from `first` whose value is above this one, or `stop`. The values ascend."""
    width = stop - first + 1
    while width > 1:
        half = width >> 1
        first += half * (values[np.uint64(first + half - 1)] <= value)  # Branch-free, in a hot loop.
        width -= half
    return first


@inlined
def _interpolate(x: np.ndarray, y: np.ndarray, slot: int, at: float) -> float:
    return y[slot - 1] + (y[slot] - y[slot - 1]) * (at - x[slot - 1]) / (x[slot] - x[slot - 1])
