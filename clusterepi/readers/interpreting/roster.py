"""Rosters: which column holds the people, and which the groups in which they meet."""

import re
from dataclasses import dataclass, field, replace
from itertools import groupby

from clusterepi.errors import InputError
from clusterepi.readers.account import Role
from clusterepi.readers.formats.numbers import is_missing, number
from clusterepi.readers.formats.vocabulary import (
    WEEKDAYS,
    is_total,
    is_trait,
    names_person,
    names_place,
    words,
)
from clusterepi.readers.interpreting.clock import Clock, bounds_a_stay, find_clock, given_clock
from clusterepi.readers.interpreting.columns import Columns
from clusterepi.readers.interpreting.ends import CONTAINERS
from clusterepi.readers.interpreting.filters import Condition, parse_filter
from clusterepi.readers.interpreting.profile import NO, YES, Profile, numbered_within
from clusterepi.readers.interpreting.traits import name_by_values, steadiness
from clusterepi.readers.options import ReadOptions, keyword, listed, pick, quoted

_ROOMS = {"room", "bay", "cubicle", "cell"}
# Room 1 of one ward is not room 1 of the next.
_NESTED = [
    ({"ward", "unit", "wing", "floor", "block", "house", "facility", "hospital"}, _ROOMS),
    ({"school", "grade", "year"}, {"class", "classroom", "form"}),
    ({"village", "site", "cluster"}, {"household", "hh", "house"}),
    ({"hospital", "facility", "site"}, {"ward", "unit"}),
]
# These do not mix as one, where their parts are given.
_TOO_WIDE = {"school", "village", "site", "facility", "hospital", "cluster"}
_SESSIONS = {"shift", "period", "slot", "rotation", "schicht"}
_KINDS = {"type", "kind", "setting", "activity", "layer", "context"}


@dataclass(frozen=True)
class Place:
    """One way of dividing people into groups."""

    name: str  # It becomes the setting.
    columns: list[int]
    column: int = 0  # The one that it is named after.
    meet: int | None = None  # How many others each member meets, if not all.


@dataclass
class Roster:
    person: list[int]  # Empty if each row is a person.
    places: list[Place]
    marked: bool = False  # Each place's column is one group, and marks who is in it.
    kind: int | None = None  # A column that gives the setting of each row's place.
    clock: Clock | None = None
    duration: int | None = None
    described: dict[int, str] = field(default_factory=dict)  # The columns of attributes, with their names.
    conditions: list[Condition] = field(default_factory=list)

    @property
    def columns(self) -> dict[int | None, Role]:
        roles: dict[int | None, Role] = dict.fromkeys(self.person, "person")
        roles |= dict.fromkeys(self.clock.columns if self.clock else [], "time")
        roles |= {at: "place" for place in self.places for at in place.columns}
        roles |= {self.kind: "setting", self.duration: "weight"}
        return roles | dict.fromkeys(self.person[-1:], "person")


def find_roster(columns: Columns, options: ReadOptions) -> Roster:
    roster, names = propose_roster(columns, options), columns.table.names
    if not roster.places and not roster.clock:
        raise InputError(f"No column seems to hold groups. Set places to one or more of {listed(names)}.")
    if any(place.columns[-1] in roster.person[-1:] for place in roster.places):
        raise InputError(f"{columns.as_subject(roster.person[-1])} cannot hold both people and places.")
    roster.places = _with_meetings(roster.places or [Place("together", [])], options.meet)
    roster.conditions = parse_filter(options.filter, names)
    for at in _describing(columns, roster, options):
        named = (place.name for place in roster.places if place.columns and place.column == at)
        taken = list(roster.described.values())
        unnamed = name_by_values(columns.profile(at).tally, at, taken)
        roster.described[at] = next(named, columns.names[at] or unnamed)
    return roster


def _describing(columns: Columns, roster: Roster, options: ReadOptions) -> list[int]:
    """The columns that become attributes. A place is one too, if nobody has two of them."""
    people = columns.joined(roster.person) if roster.person else None
    roles = roster.columns

    def is_steady(at: int) -> bool:
        if columns.meanings[at] == "row number":
            return False
        return people is None or not steadiness(people, columns.profile(at).texts)[1]

    places = [at for at in columns.examined if roles.get(at) == "place" and not roster.marked]
    found = set(filter(is_steady, places))
    if options.attribute_columns is not None:
        return sorted(found.union(columns.pick_each(options.attribute_columns, "attribute_columns")))
    others = [at for at in columns.examined if at not in roles]
    return sorted(found.union(at for at in others if is_steady(at) or is_trait(columns.names[at])))


def propose_roster(columns: Columns, options: ReadOptions) -> Roster:
    """The likeliest reading as a roster, within what the options say."""
    if columns.table.two_mode:
        return Roster([0], [Place(_name(columns, 1, []), [1], 1)])
    clock, duration = _times(columns, options)
    free = [at for at in columns.examined if at != duration and not (clock and at in clock.columns)]
    free = [at for at in free if columns.profile(at).could_be_people]
    if options.places is None:
        given = None
    elif keyword(options.places, columns.table.names) == "none":
        given = []
    else:
        given = [columns.pick_several(each, "places", "+") for each in columns.split(options.places, ",")]
    named = [at for at in free if names_place(columns.names[at])]
    persons = [at for at in free if names_person(columns.names[at])]
    if len(persons) == 1:  # A subject_id is a lesson only beside a pupil's id.
        named = [at for at in named if at not in persons]
    marked = _marked(columns, given, named)
    taken = [place[-1] for place in given] if given is not None else marked or named
    if options.person is None:
        person = _person(columns, [at for at in free if at not in taken], named)
    elif keyword(options.person, columns.table.names) == "none":
        person = []
    else:
        person = columns.pick_several(options.person, "person", "+")
    if marked:
        return Roster(person, [Place(_name(columns, at, []), [at], at) for at in marked], marked=True)
    free = [at for at in free if at not in person[-1:]]
    if clock and clock.end:
        every, named = named, _without_variants(columns, named)
        if given is None and named != every:
            columns.table.changes.add("other places")
    keys = given if given is not None else _places(columns, free, [at for at in named if at in free])
    # One date for each person, as of admission or of a swab, does not say when they met.
    if options.time is None and clock and not clock.end and duration is None and person:
        is_named = names_person(columns.names[person[-1]])
        if (keys or is_named) and Profile(columns.joined(person)).unique:
            clock = None
            if not is_named:
                columns.table.changes.add("one date each")
    if given is None and not keys and clock and person:
        keys = [[at] for at in free if _is_shared_id(columns, at, person)][:1]
    places: list[Place] = []
    for key in keys:
        inner = next(
            (at for at in reversed(key) if not _SESSIONS.intersection(words(columns.names[at]))), key[-1]
        )
        places.append(Place(_name(columns, inner, [place.name for place in places]), key, inner))
    return Roster(person, places, False, _kind(columns, options, free, keys), clock, duration)


def _marked(columns: Columns, given: list[list[int]] | None, named: list[int]) -> list[int]:
    marks = marked_columns(columns)
    if given is None:
        return marks if not named or len(marks) > 2 else []
    chosen = [at for place in given for at in place]
    return chosen if len(chosen) == len(given) and set(chosen) <= set(marks) else []


def _without_variants(columns: Columns, places: list[int]) -> list[int]:
    """A stay is in one ward. Beside "ward", a column such as "next_ward" is somewhere else."""
    spelled = {at: set(words(columns.names[at])) for at in places}
    return [at for at in places if not any(other < spelled[at] for other in spelled.values())]


def marked_columns(columns: Columns) -> list[int]:
    """Columns that each mark the members of one group, with 1 or x."""

    rows = [row for row in columns.table.sample[:500] if not is_total(row[0])]

    def marks(at: int) -> bool:
        values, name = [row[at].lower() for row in rows], columns.names[at]
        clear = sum(
            value in YES or value in NO or is_missing(value) or number(value) in (0, 1) for value in values
        )
        return (
            any(value in YES or number(value) == 1 for value in values)
            and clear >= 0.85 * len(values)
            and (names_place(name) or not is_trait(name))
        )

    found = [at for at in range(len(columns.names)) if columns.table.header and marks(at)]
    return found if len(found) > 1 and 2 * len(found) >= len(columns.names) else []


def day_columns(columns: Columns) -> list[int]:
    """A rota's or a timetable's columns, one for each day or period, which say where each person is."""
    names = columns.table.names
    days = re.compile(r"(?i)(day|period|week|lesson|slot)[ _]?\d+|\d+[-/.]\d+([-/.]\d+)?( 00:00:00)?")
    return [
        at
        for at in columns.examined
        if (WEEKDAYS.fullmatch(names[at]) or days.fullmatch(names[at])) and not columns.profile(at).unique
    ]


def _times(columns: Columns, options: ReadOptions) -> tuple[Clock | None, int | None]:
    names, profile = columns.names, columns.profile
    duration = None
    if options.weight is None:
        lengths = (at for at in columns.examined if columns.meanings[at] == "duration")
        duration = next((at for at in lengths if profile(at).numeric or profile(at).lengths), None)
    elif not keyword(options.weight, names):
        duration = pick(options.weight, columns.table.names, "weight")
    if options.time is not None:
        return given_clock(columns, options.time), duration
    times = [
        at
        for at in columns.examined
        if at != duration
        and not (is_trait(names[at]) and not bounds_a_stay(names[at]))
        and (
            profile(at).dates
            or (profile(at).numeric and (columns.meanings[at] == "time" or bounds_a_stay(names[at])))
        )
    ]
    return find_clock(columns, times), duration


def _person(columns: Columns, free: list[int], places: list[int]) -> list[int]:
    names, profile = columns.names, columns.profile
    named = [at for at in free if names_person(names[at]) and columns.meanings[at] != "row number"]
    if any(not profile(at).unique for at in named) and len(named) > 1:
        # Beside a person's id that repeats, a bare "id" numbers the rows.
        keyed = [at for at in named if "id" in words(names[at])[1:] or names[at].lower() == "pid"]
        named = keyed or named
    unknown = [at for at in free if columns.meanings[at] is None or words(names[at])[-1:] == ["id"]]
    unknown = [at for at in unknown if not is_trait(names[at])]
    if not (candidates := named or [at for at in unknown if not profile(at).sexes]):
        return [0] if columns.meanings[0] == "row number" else []
    best = max(candidates, key=lambda at: len(profile(at).tally))
    parts = [at for at in named if {"first", "last", "surname"} & set(words(names[at]))]
    if best in parts and len(parts) == 2:
        return parts
    for at in places:
        if CONTAINERS.intersection(words(names[at])) and numbered_within(
            profile(at).texts, profile(best).texts
        ):
            whole_ids = [each for each in free if names_person(names[each]) and profile(each).unique]
            if whole_ids:
                columns.table.changes.add("person")
            return whole_ids[:1] or [at, best]
    return [best]


def _places(columns: Columns, free: list[int], named: list[int]) -> list[list[int]]:
    spelled = {at: set(words(columns.names[at])) for at in columns.examined}
    profile = columns.profile
    sessions = [at for at in free if spelled[at] & _SESSIONS and at not in named]
    sessions += [at for at in free if spelled[at] & {"day", "weekday"} and not profile(at).numeric]
    if len(days := [at for at in day_columns(columns) if at in free]) > 2:
        return [[at] for at in named + days]
    if not named:
        few = [at for at in free if 0 < len(profile(at).tally) <= len(profile(at).texts) / 1.3]
        few = [at for at in few if not (is_trait(columns.names[at]) or profile(at).sexes or at in sessions)]
        few = [at for at in few if not profile(at).yes_no and columns.meanings[at] is None]
        named = sorted(few, key=lambda at: profile(at).numeric)[:1]
    keys = {at: [at] for at in named}
    for outer_words, inner_words in _NESTED:
        for inner in (at for at in named if spelled[at] & inner_words):
            for outer in (at for at in columns.examined if spelled[at] & outer_words and at != inner):
                repeats, changes = steadiness(profile(inner).texts, profile(outer).texts)
                if changes > repeats / 4 and inner in keys:
                    keys[inner].insert(0, outer)
                if spelled[outer] & _TOO_WIDE:
                    keys.pop(outer, None)
    for room in (at for at in keys if spelled[at] & _ROOMS and keys[at] == [at]):
        if room - 1 in free and room - 1 not in named and _is_listed_by(columns, room - 1, room):
            keys[room].insert(0, room - 1)
            columns.table.changes.add("nested places")
    if len(keys) > 1:  # A place's type may be named like a place.
        keys = {at: key for at, key in keys.items() if columns.names[at].lower() not in _KINDS} or keys
    return [key + sessions for key in keys.values()] or ([sessions] if sessions else [])


def _is_listed_by(columns: Columns, outer: int, inner: int) -> bool:
    """Whether the rows come in one block for each outer value, and the inner values start again in each."""
    texts, name = columns.profile(outer).texts, columns.names[outer]
    if columns.meanings[outer] or is_trait(name) or names_person(name):
        return False
    repeats, changes = steadiness(columns.profile(inner).texts, texts)
    blocks = len(list(groupby(texts)))
    return blocks == len(set(texts)) <= len(texts) / 2 and changes > repeats / 4


def _is_shared_id(columns: Columns, at: int, person: list[int]) -> bool:
    """Whether several people come under one of a column's ids, as under a bed's or a machine's."""
    name = columns.names[at]
    shared = steadiness(columns.profile(at).texts, columns.joined(person))[1]
    return words(name)[-1:] == ["id"] and not is_trait(name) and shared > 0


def _kind(columns: Columns, options: ReadOptions, free: list[int], keys: list[list[int]]) -> int | None:
    if options.setting is not None:
        none = keyword(options.setting, columns.table.names)
        return None if none else pick(options.setting, columns.table.names, "setting")
    if len(keys) != 1 or options.attribute_columns is not None:  # With those given, the rest are unused.
        return None
    for at in free:
        parts, profile = set(words(columns.names[at])), columns.profile(at)
        of_place = not steadiness(columns.joined(keys[0]), profile.texts)[1] or parts != {"type"}
        if at not in keys[0] and parts & _KINDS and of_place and len(profile.tally) <= 30:
            return None if names_person(" ".join(parts - _KINDS)) else at
    return None


def _name(columns: Columns, at: int, taken: list[str]) -> str:
    name = columns.names[at]
    return re.sub(r"(?i)(?<=\w)[ _.](id|no|name|code)$", "", name) or (
        "group"
        if columns.profile(at).numeric and not taken
        else name_by_values(columns.profile(at).tally, at, taken)
    )


def _with_meetings(places: list[Place], meet: int | str | None) -> list[Place]:
    """From 10, or "class: 10, ward: 4"."""
    names = [place.name for place in places]
    for part in re.split("[,;]", str(meet)) if meet is not None else []:
        name, _, count = (text.strip() for text in part.replace("=", ":").rpartition(":"))
        if count.lower() != "all" and not re.fullmatch(r"[0-9]{1,6}", count):
            raise InputError(
                f'The option meet has {quoted(part.strip())}. Give a whole number, or "{names[0]}: 10".'
            )
        name = re.sub(r"(?i)(?<=\w)[ _.](id|no|name|code)$", "", name)
        for at in [pick(name, names, "the names in meet", "place")] if name else range(len(places)):
            places[at] = replace(places[at], meet=int(count) if count.isdigit() else None)
    return places
