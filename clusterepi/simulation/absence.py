"""Who is away, in isolation, in quarantine or with a closed group, and the days that this loses.

Every absence begins at the present moment, so each person and group needs only the end of their latest.
"""

from typing import Any, NamedTuple

import numpy as np

from clusterepi.kernels.compiled import inlined
from clusterepi.kernels.hashing import arc_draw, scramble
from clusterepi.simulation.population import QUARANTINE, Population

_END_OF_LIST = -1


class Response(NamedTuple):
    """What follows when a case is found."""

    close_at: int  # The found cases that close a group. With 0, none closes.
    close_days: float
    groups: np.ndarray  # For each person, if groups close.
    group_sizes: np.ndarray
    quarantined: float  # The chance for each close contact.
    quarantine_days: float
    is_close: np.ndarray  # A mask over arcs. If it is empty, all are.


class Absences(NamedTuple):
    returns: np.ndarray  # For each person, the end of their isolation or quarantine. 0 if they had none.
    reopens: np.ndarray  # For each group, the end of its latest closure.
    found: np.ndarray  # For each group, the cases found since it last opened.
    absentees: np.ndarray  # Those whose `returns` is set, of whom there are `listed[0]`.
    listed: np.ndarray
    # The same people as a linked list for each group, so that a closure need not visit every member.
    first_absentee: np.ndarray
    next_absentee: np.ndarray


@inlined
def closes_groups(response: Response) -> bool:
    return response.close_at > 0


@inlined
def sends_others_away(response: Response) -> bool:
    return closes_groups(response) or response.quarantined > 0


def no_absences(people: int, response: Response) -> Absences:
    n, groups = people if sends_others_away(response) else 0, len(response.group_sizes)
    return Absences(
        returns=np.zeros(n),
        reopens=np.zeros(groups),
        found=np.zeros(groups, np.int64),
        absentees=np.empty(n, np.int32),
        listed=np.zeros(1, np.int64),
        first_absentee=np.full(groups, _END_OF_LIST, np.int32),
        next_absentee=np.empty(n, np.int32),
    )


@inlined
def away_until(response: Response, absences: Absences, person: int) -> float:
    if closes_groups(response):
        return max(absences.returns[person], absences.reopens[response.groups[person]])
    return absences.returns[person]


@inlined
def send_away(response: Response, absences: Absences, person: int, now: float, until: float) -> float:
    """Returns the days that this adds to the person's absence."""
    if until <= max(now, absences.returns[person]):
        return 0.0
    lost = max(until - max(now, away_until(response, absences, person)), 0.0)
    if absences.returns[person] == 0:
        absences.absentees[absences.listed[0]] = person
        absences.listed[0] += 1
        if closes_groups(response):
            group = response.groups[person]
            absences.next_absentee[person] = absences.first_absentee[group]
            absences.first_absentee[group] = person
    absences.returns[person] = until
    return lost


@inlined
def quarantine_contacts(
    people: Population, response: Response, absences: Absences, key: Any, u: int, now: float, term_end: float
) -> float:
    """Returns the days lost."""
    lost, stream = 0.0, scramble(key, QUARANTINE)
    until = min(now + response.quarantine_days, term_end)
    for arc in range(people.indptr[u], people.indptr[u + 1]):
        if len(response.is_close) == 0 or response.is_close[arc]:
            v = people.indices[arc]
            if arc_draw(stream, u, v) < response.quarantined:
                lost += send_away(response, absences, v, now, until)
    return lost


@inlined
def count_towards_closure(
    response: Response, absences: Absences, person: int, now: float, term_end: float
) -> float:
    """A case counts only while their group is open. Returns the days lost if it then closes."""
    group = response.groups[person]
    if now < absences.reopens[group]:
        return 0.0
    absences.found[group] += 1
    if absences.found[group] < response.close_at:
        return 0.0
    days = min(response.close_days, term_end - now)
    absences.found[group], absences.reopens[group] = 0, now + days
    lost = days * response.group_sizes[group]
    absentee = absences.first_absentee[group]
    while absentee != _END_OF_LIST:  # Days that were lost already are not lost again.
        lost -= min(max(absences.returns[absentee] - now, 0.0), days)
        absentee = absences.next_absentee[absentee]
    return lost


@inlined
def clear_absences(response: Response, absences: Absences, cases: np.ndarray) -> None:
    for person in absences.absentees[: absences.listed[0]]:
        absences.returns[person] = 0.0
        if closes_groups(response):
            absences.first_absentee[response.groups[person]] = _END_OF_LIST
    absences.listed[0] = 0
    if closes_groups(response):
        for person in cases:
            group = response.groups[person]
            absences.found[group], absences.reopens[group] = 0, 0.0
