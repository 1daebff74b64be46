"""How an outbreak begins."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from clusterepi.disease.membership import members
from clusterepi.disease.people import People
from clusterepi.errors import FieldError, InputError, check_count, check_number
from clusterepi.network.attributes import group_name
from clusterepi.network.graph import Network

FEWEST_WEEKS, MOST_WEEKS, MOST_PER_WEEK = 0.1, 520, 1000
_LONGEST_INTEGER = 19  # Characters, as in the largest of 64 bits.


@dataclass(frozen=True, kw_only=True)
class Start:
    """The introductions: so many `cases` drawn from a `group` or from everyone, or the people with `ids`.

    They are distinct people, drawn in proportion to their chance of not being immune, and then exempt
    from that immunity. Each is an exposure, which a vaccine can block.

    With `weeks` it is a term, and cases and days lost are counted to its end. Further exposures then arrive
    at random, each at anyone in the group. One who is immune or already infected is not infected by it.

    Parameters
    ----------
    cases : int, default 1
        The number of introductions at the start. In a term it may be 0.
    group : str, optional
        The name of the network's group that they are drawn from. By default, everyone.
    ids : sequence, optional
        The ids of the people to start from, in place of `cases` and `group`.
    per_week : float, default 0
        The mean number of exposures from outside in each week of a term, up to 1,000.
    weeks : float, optional
        The length of the term, up to 520. By default an outbreak runs to its end. A term needs a `Course`.

    Examples
    --------
    >>> Start(cases=0, per_week=1, weeks=12)
    Start(cases=0, group=None, ids=None, per_week=1, weeks=12)
    >>> Start(ids=["Ann", "Bo"]).cases
    2
    """

    cases: int = 1
    group: str | None = None
    ids: Sequence[Any] | None = None
    per_week: float = 0.0
    weeks: float | None = None

    @property
    def is_a_term(self) -> bool:
        return self.weeks is not None

    def __post_init__(self) -> None:
        check_number("per_week, the introductions in a week,", self.per_week, 0, MOST_PER_WEEK)
        if self.weeks is not None:
            check_number("weeks, the length of the term,", self.weeks, FEWEST_WEEKS, MOST_WEEKS)
        elif self.per_week:
            raise InputError("per_week needs weeks, the length of the term.")
        fewest = 0 if self.per_week else 1
        object.__setattr__(self, "cases", check_count("The number of introductions", self.cases, fewest))
        if self.group is not None:
            object.__setattr__(self, "group", group_name(self.group))
        if self.ids is None:
            return
        given = [self.ids] if np.isscalar(self.ids) else self.ids
        ids = tuple(dict.fromkeys(map(group_name, given)))
        if not ids:
            raise InputError("ids names nobody. List at least one person, or leave it out.")
        if self.group is not None or self.cases not in (0, 1, len(ids)):
            raise InputError("Give the people's ids, or a number of cases and a group, not both.")
        object.__setattr__(self, "ids", ids)
        object.__setattr__(self, "cases", len(ids))


def candidates(start: Start, network: Network, people: People | None) -> tuple[np.ndarray, np.ndarray]:
    """Who can be an index case, and their relative chances. Either is empty where it is all alike."""
    if start.ids is not None:
        return _people_named(start.ids, network), np.empty(0)
    possible, whom = np.ones(network.n, bool), "people"
    if start.group is not None:
        possible, whom = members(network, [start.group], "start_group"), f"people in {start.group}"
    chances = None
    if people is not None and np.ptp(people.immune) > 0:
        chances = 1 - people.immune[people.kinds]
        possible &= chances > 0
        if (chances == 0).any():
            whom += " who are not all immune"
    available = int(np.count_nonzero(possible))
    if not available:
        raise FieldError(f"Everyone in {start.group} is immune. Start in another group.", "start_group")
    if start.cases > available:
        raise FieldError(
            f"There are {start.cases:,} introductions but only {available:,} {whom}. Choose fewer.",
            "start_cases",
        )
    if start.group is None and chances is None:
        return np.empty(0, int), np.empty(0)
    pool = np.flatnonzero(possible)
    return pool, np.empty(0) if chances is None else chances[pool]


def _is_integer(name: str) -> bool:
    return name.removeprefix("-").isdecimal() and len(name) <= _LONGEST_INTEGER


def _people_named(ids: Sequence[str], network: Network) -> np.ndarray:
    known: Any = network.ids
    wanted: list[Any] = list(ids)
    if known.dtype.kind in "iu":
        wanted = [int(name) if _is_integer(name) else name for name in ids]
    places = pd.Index(known).get_indexer_for(pd.Index(wanted, dtype=object))
    if (places < 0).any():
        examples = ", ".join(map(str, known[:3]))
        raise FieldError(
            f"Nobody here has the id {ids[int(places.argmin())]!r}. Ids look like {examples}.", "start_ids"
        )
    if len(np.unique(places)) != len(ids):
        raise FieldError("These ids do not name one person each. List each person once.", "start_ids")
    return places
