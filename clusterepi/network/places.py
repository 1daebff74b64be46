"""A synthetic primary school and a synthetic hospital ward, each with one week of timed contacts.

The constants are tuned to summary figures of two real recordings, which docs/networks.md credits. No
record of theirs is used. Stored links rebuild both places from a seed, so no constant may change.

In a place of another size, each person has about as much contact as in the usual one.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from clusterepi.errors import InputError
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.attributes import Attribute
from clusterepi.network.generators import check_size, uniforms
from clusterepi.network.graph import Network, network_of_pairs
from clusterepi.network.timeline import DAY, Timeline

_HOUR, _SLOT, _SHORTEST = 3600, 1800, 20  # Seconds. A pair meets at most once in a slot.
_Slot = tuple[float, np.ndarray]  # When it begins, and how often each pair tends to meet in it.
_Pairs = tuple[np.ndarray, np.ndarray]  # Who may meet, sorted, with the lower number first.

MOST_PEOPLE = 5000
CLASSES, CLASS_SIZE, LARGEST_CLASS = 10, 23, 100
_USUAL_PUPILS = (24, 23, 25, 22, 24, 23, 22, 23, 22, 22)
_CLASSMATES, _SAME_YEAR, _SAME_HALF, _OTHERS, _OWN_TEACHER, _TEACHERS = range(6)
# Times count from Thursday 1 January 1970. With the weekend inside it, the record repeats as a whole week.
_SCHOOL_DAYS = (0, 1, 4, 5, 6)
_TIMETABLE = "LLLBLLLNNNNLLLBL"  # Half hours from 8:30: lessons, breaks and noon.
# For each of those six relations.
_SCHOOL_RATES = {
    "L": (0.085, 0, 0, 0, 0.06, 0),
    "B": (0.12, 0.045, 0.0065, 0.0003, 0.01, 0.1),
    "N": (0.1, 0.035, 0.012, 0.0022, 0, 0.1),
}

_ROLES = ("Patients", "Nurses", "Doctors", "Office staff")
PATIENTS, NURSES, DOCTORS, OFFICE_STAFF = _USUAL_WARD = (29, 27, 11, 8)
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


def school(seed: int, classes: int = CLASSES, class_size: int = CLASS_SIZE) -> Network:
    """Classes and their teachers, from a Thursday to a Wednesday. Weights are minutes together.

    >>> school(seed=0).grouping.names[-2:]
    ('5B', 'Teachers')
    """
    check_head_count(classes * (class_size + 1))
    is_usual = (classes, class_size) == (CLASSES, CLASS_SIZE)
    pupils = np.array(_USUAL_PUPILS if is_usual else [class_size] * classes)
    pairs, relation, amounts = _school_pairs(pupils, seed)
    usual_amounts = _school_pairs(np.array(_USUAL_PUPILS), seed)[2]
    scale = _ratio(usual_amounts, amounts)
    rates = {period: (np.array(each) * scale)[relation] for period, each in _SCHOOL_RATES.items()}
    slots = (
        (day * DAY + 8.5 * _HOUR + number * _SLOT, rates[period])
        for day in _SCHOOL_DAYS
        for number, period in enumerate(_TIMETABLE)
    )
    names = [f"{room // 2 + 1}{'AB'[room % 2]}" for room in range(classes)]
    groups = Attribute("class", np.repeat(np.arange(classes + 1), [*pupils, classes]), (*names, "Teachers"))
    return _recorded(groups, pairs, slots, seed, "school", spreads=(0.45, 1.3), median_seconds=75)


def ward(
    seed: int,
    patients: int = PATIENTS,
    nurses: int = NURSES,
    doctors: int = DOCTORS,
    office_staff: int = OFFICE_STAFF,
) -> Network:
    """Patients and the staff who work shifts among them, from Monday to Sunday. Weights are minutes together.

    >>> ward(seed=0).grouping.names
    ('Patients', 'Nurses', 'Doctors', 'Office staff')
    """
    counts = np.array([patients, nurses, doctors, office_staff])
    check_head_count(counts.sum())
    role = np.repeat(np.arange(len(_ROLES)), counts)
    a, b = _acquaintances(len(role), sum(_USUAL_WARD), seed, "ward")
    # Two roles' time together grows with the geometric mean of their head counts.
    growth = counts / np.array(_USUAL_WARD)
    usual_role = np.repeat(np.arange(len(_ROLES)), _USUAL_WARD)
    usual_pairs = _pairs_by_role(usual_role, np.triu_indices(len(usual_role), 1))
    scale = _ratio(usual_pairs * np.sqrt(np.outer(growth, growth)), _pairs_by_role(role, (a, b)))
    slots = _ward_slots(role, (a, b), (_WARD_RATES * scale)[role[a], role[b]])
    present, codes = np.unique(role, return_inverse=True)
    roles = Attribute("role", codes, tuple(_ROLES[each] for each in present))
    return _recorded(roles, (a, b), slots, seed, "ward", spreads=(0.7, 0.9), median_seconds=85)


def check_head_count(people: int) -> None:
    if not 2 <= people <= MOST_PEOPLE:
        raise InputError(
            f"A school or a ward holds from 2 to {MOST_PEOPLE:,} people, and this has {people:,}."
        )


def _school_pairs(pupils: np.ndarray, seed: int) -> tuple[_Pairs, np.ndarray, np.ndarray]:
    """Who may meet, their relation, and each relation's pairs for each person."""
    classes, rooms = len(pupils), np.arange(len(pupils))
    room = np.append(np.repeat(rooms, pupils), rooms)
    n, first_teacher = len(room), pupils.sum()
    # Everyone knows their own year and its teachers, and the rest of the school only in part.
    years = [np.flatnonzero(room // 2 == year) for year in range((classes + 1) // 2)]
    known = [members[np.array(np.triu_indices(len(members), 1))] for members in years]
    low, high = np.hstack([*known, _acquaintances(n, sum(_USUAL_PUPILS) + CLASSES, seed, "school")])
    a, b = np.divmod(np.unique(low * n + high), n)
    lower_school = room < 2 * round(0.3 * classes)
    # Teachers are numbered last, so in a mixed pair the teacher is b. One on playground duty meets anybody.
    cases = [
        (a >= first_teacher, _TEACHERS),
        ((b >= first_teacher) & (room[a] == room[b]), _OWN_TEACHER),
        (b >= first_teacher, _OTHERS),
        (room[a] == room[b], _CLASSMATES),
        (room[a] // 2 == room[b] // 2, _SAME_YEAR),
        (lower_school[a] == lower_school[b], _SAME_HALF),
    ]
    relation = np.select([holds for holds, _ in cases], [kind for _, kind in cases], _OTHERS)
    people = np.where(np.arange(len(cases)) >= _OWN_TEACHER, classes, first_teacher)
    return (a, b), relation, np.bincount(relation, minlength=len(cases)) / people


def _acquaintances(n: int, usual_n: int, seed: int, place: str) -> _Pairs:
    """All pairs, or in a larger place as many for each person as in the usual one, at random."""
    if n <= usual_n:
        a, b = np.triu_indices(n, 1)
        return a, b
    chance = (usual_n - 1) / (n - 1)
    # Geometric steps through the list of all pairs, which is never built.
    draws = uniforms(n * usual_n, stream_keys(seed, f"{place} acquaintances", 1)[0])
    places = np.cumsum(1 + np.floor(np.log1p(-draws) / np.log1p(-chance)).astype(np.int64)) - 1
    places = places[places < n * (n - 1) // 2]
    row_starts = np.append(0, np.cumsum(np.arange(n - 1, 0, -1)))
    a = np.searchsorted(row_starts, places, "right") - 1
    return a, a + 1 + places - row_starts[a]


def _pairs_by_role(role: np.ndarray, pairs: tuple[np.ndarray, ...]) -> np.ndarray:
    count = len(_ROLES)
    return np.bincount(role[pairs[0]] * count + role[pairs[1]], minlength=count**2).reshape(count, count)


def _ratio(wanted: np.ndarray, found: np.ndarray) -> np.ndarray:
    return np.divide(wanted, found, out=np.zeros(found.shape), where=found > 0)


def _ward_slots(role: np.ndarray, pairs: _Pairs, rates: np.ndarray) -> Iterator[_Slot]:
    a, b = pairs
    number = _number_in_group(role)
    shift = np.array([7, 13, 7, 13, 7, 13, 7, 7, 21])[number % 9]  # The hour at which a nurse begins.
    for hour in np.arange(0, 7 * 24, _SLOT / _HOUR):
        day, clock = divmod(hour, 24)
        shift_day, into_shift = np.divmod(hour - shift, 24)
        on_duty = [
            True,
            (into_shift < np.where(shift == 21, 10.5, 8)) & ((shift_day + 3 * number) % 7 < 4),
            (8 <= clock < 19) & ((day < 5) | (number % DOCTORS == day)),  # Few cover the weekend.
            (8 <= clock < 17) & (day < 5),
        ]
        present = np.choose(role, on_duty)
        yield _MONDAY * DAY + hour * _HOUR, _BUSTLE[int(clock)] * rates * (present[a] & present[b])


def _recorded(
    groups: Attribute,
    pairs: _Pairs,
    slots: Iterable[_Slot],
    seed: int,
    place: str,
    spreads: tuple[float, float],
    median_seconds: float,
) -> Network:
    """Draw the meetings. `spreads` are those of people's sociability and of pairs' liking for each other."""
    n = len(groups.codes)
    a, b = pairs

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
    met, contacts = np.unique(np.concatenate(list(meetings.values())), return_inverse=True)
    if not len(met):
        raise InputError(f"Nobody in so small a {place} met in its week. Add people.")
    check_size(n, 2 * len(met) / n)

    lengths = median_seconds * log_normal("lengths", len(contacts), 1.0)
    seconds = (_SHORTEST * np.rint(lengths / _SHORTEST)).clip(_SHORTEST, _SLOT)
    times = np.repeat(list(meetings), [len(each) for each in meetings.values()])
    times += np.floor(draws("moments", len(contacts)) * (_SLOT - seconds))
    numbers = _number_in_group(groups.codes) + 1
    labels = [f"{groups.values[code]}-{number}" for code, number in zip(groups.codes, numbers, strict=True)]
    return replace(
        network_of_pairs(a[met], b[met], n, np.bincount(contacts, seconds) / 60),
        labels=np.array(labels, dtype=object),
        known=(groups,),
        grouped_by=groups.name,
        timeline=Timeline(contacts.astype(np.int32), times, times + seconds, seconds, dated=True),
        weight_seconds=60.0,
    )


def _number_in_group(codes: np.ndarray) -> np.ndarray:
    """Each person's place in their group, from 0. The codes must be sorted."""
    return np.arange(len(codes)) - np.searchsorted(codes, codes)
