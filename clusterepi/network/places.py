"""A synthetic primary school and a synthetic hospital ward, each with one week of timed contacts.

The constants are tuned to summary figures of two real recordings, which docs/networks.md credits. No
record of theirs is used. Stored links rebuild both places from a seed, so no constant may change.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.attributes import Attribute
from clusterepi.network.generators import check_size, uniforms
from clusterepi.network.graph import Network, network_of_pairs
from clusterepi.network.timeline import DAY, Timeline

_HOUR, _SLOT, _SHORTEST = 3600, 1800, 20  # Seconds. A pair meets at most once in a slot.
_Slot = tuple[float, np.ndarray]  # When it begins, and how often each pair of people tends to meet in it.

_CLASSES = ("1A", "1B", "2A", "2B", "3A", "3B", "4A", "4B", "5A", "5B")
_PUPILS = (24, 23, 25, 22, 24, 23, 22, 23, 22, 22)
# Times count from Thursday 1 January 1970. With the weekend inside it, the record repeats as a whole week.
_SCHOOL_DAYS = (0, 1, 4, 5, 6)
_TIMETABLE = "LLLBLLLNNNNLLLBL"  # Half hours from 8:30: lessons, breaks and noon.
# For classmates, the same year, the same half of the school, other pupils, own teacher, two teachers.
_SCHOOL_RATES = {
    "L": (0.085, 0, 0, 0, 0.06, 0),
    "B": (0.12, 0.045, 0.0065, 0.0003, 0.01, 0.1),
    "N": (0.1, 0.035, 0.012, 0.0022, 0, 0.1),
}

_ROLES = {"Patients": 29, "Nurses": 27, "Doctors": 11, "Office staff": 8}
_WARD_RATES = np.array(
    [
        [0.0001, 0.034, 0.006, 0.002],
        [0.034, 0.6, 0.035, 0.07],
        [0.006, 0.035, 0.2, 0.015],
        [0.002, 0.07, 0.015, 0.02],
    ]
)
_BUSTLE = np.repeat([0.03, 0.4, 1, 0.6, 0.35, 0.1], [6, 1, 6, 5, 3, 3])  # By hour of the day.
_MONDAY = 4


def school(seed: int) -> Network:
    """Ten classes and their teachers, from a Thursday to a Wednesday. Weights are minutes together.

    >>> school(seed=0).grouping.names[-2:]
    ('5B', 'Teachers')
    """
    rooms = np.arange(len(_CLASSES))
    room = np.append(np.repeat(rooms, _PUPILS), rooms)
    teaches = np.arange(len(room)) >= sum(_PUPILS)
    a, b = np.triu_indices(len(room), 1)
    # Teachers are numbered last, so in a mixed pair the teacher is b. One on playground duty meets anybody.
    relation = np.select(
        [
            teaches[a],
            teaches[b] & (room[a] == room[b]),
            teaches[b],
            room[a] == room[b],
            room[a] // 2 == room[b] // 2,
            (room[a] < 6) == (room[b] < 6),
        ],
        [5, 4, 3, 0, 1, 2],
        3,
    )
    rates = {period: np.array(each)[relation] for period, each in _SCHOOL_RATES.items()}
    slots = (
        (day * DAY + 8.5 * _HOUR + number * _SLOT, rates[period])
        for day in _SCHOOL_DAYS
        for number, period in enumerate(_TIMETABLE)
    )
    classes = Attribute("class", np.where(teaches, len(_CLASSES), room), (*_CLASSES, "Teachers"))
    return _recorded(classes, slots, seed, "school", spreads=(0.45, 1.3), median_seconds=75)


def ward(seed: int) -> Network:
    """Patients and the staff who work shifts among them, from Monday to Sunday. Weights are minutes together.

    >>> ward(seed=0).grouping.names
    ('Patients', 'Nurses', 'Doctors', 'Office staff')
    """
    role = np.repeat(np.arange(len(_ROLES)), list(_ROLES.values()))
    roles = Attribute("role", role, tuple(_ROLES))
    return _recorded(roles, _ward_slots(role), seed, "ward", spreads=(0.7, 0.9), median_seconds=85)


def _ward_slots(role: np.ndarray) -> Iterator[_Slot]:
    a, b = np.triu_indices(len(role), 1)
    rates, number = _WARD_RATES[role[a], role[b]], _number_in_group(role)
    shift = np.array([7, 13, 7, 13, 7, 13, 7, 7, 21])[number % 9]  # The hour at which a nurse begins.
    for hour in np.arange(0, 7 * 24, _SLOT / _HOUR):
        day, clock = divmod(hour, 24)
        shift_day, into_shift = np.divmod(hour - shift, 24)
        on_duty = [
            True,
            (into_shift < np.where(shift == 21, 10.5, 8)) & ((shift_day + 3 * number) % 7 < 4),
            (8 <= clock < 19) & ((day < 5) | (number == day)),  # One doctor covers each day of the weekend.
            (8 <= clock < 17) & (day < 5),
        ]
        present = np.choose(role, on_duty)
        yield _MONDAY * DAY + hour * _HOUR, _BUSTLE[int(clock)] * rates * (present[a] & present[b])


def _recorded(
    groups: Attribute,
    slots: Iterable[_Slot],
    seed: int,
    place: str,
    spreads: tuple[float, float],
    median_seconds: float,
) -> Network:
    """Draw the meetings. `spreads` are those of people's sociability and of pairs' liking for each other."""
    n = len(groups.codes)
    a, b = np.triu_indices(n, 1)

    def draws(purpose: str, count: int) -> np.ndarray:
        return uniforms(count, stream_keys(seed, f"{place} {purpose}", 1)[0])

    def log_normal(purpose: str, count: int, spread: float) -> np.ndarray:
        return np.exp(spread * ndtri(draws(purpose, count)))

    sociability = log_normal("sociability", n, spreads[0])
    # Each group is as sociable as its rates say, however few its members.
    sociability /= (np.bincount(groups.codes, sociability) / np.bincount(groups.codes))[groups.codes]
    liking = sociability[a] * sociability[b] * log_normal("liking", len(a), spreads[1])
    meetings = {
        start: np.flatnonzero(draws(f"slot {start:.0f}", len(a)) < rates * liking) for start, rates in slots
    }
    pairs, contacts = np.unique(np.concatenate(list(meetings.values())), return_inverse=True)
    check_size(n, 2 * len(pairs) / n)

    lengths = median_seconds * log_normal("lengths", len(contacts), 1.0)
    seconds = (_SHORTEST * np.rint(lengths / _SHORTEST)).clip(_SHORTEST, _SLOT)
    times = np.repeat(list(meetings), [len(met) for met in meetings.values()])
    times += np.floor(draws("moments", len(contacts)) * (_SLOT - seconds))
    numbers = _number_in_group(groups.codes) + 1
    labels = [f"{groups.values[code]}-{number}" for code, number in zip(groups.codes, numbers, strict=True)]
    return replace(
        network_of_pairs(a[pairs], b[pairs], n, np.bincount(contacts, seconds) / 60),
        labels=np.array(labels, dtype=object),
        known=(groups,),
        grouped_by=groups.name,
        timeline=Timeline(contacts.astype(np.int32), times, times + seconds, seconds, dated=True),
        weight_seconds=60.0,
    )


def _number_in_group(codes: np.ndarray) -> np.ndarray:
    """Each person's place in their group, from 0. The codes must be sorted."""
    return np.arange(len(codes)) - np.searchsorted(codes, codes)
