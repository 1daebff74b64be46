"""Which roles were only guessed, and the mapping that a user can confirm or change."""

from clusterepi.readers.formats.vocabulary import WEIGHT_MEANINGS, names_person, names_place
from clusterepi.readers.interpreting.clock import Clock, bounds_a_stay
from clusterepi.readers.interpreting.columns import Columns
from clusterepi.readers.interpreting.profile import overlap
from clusterepi.readers.interpreting.roles import Roles
from clusterepi.readers.interpreting.roster import Roster
from clusterepi.readers.mapping import ColumnMapping, ColumnRole, MappedColumn, PairWeight
from clusterepi.readers.options import ReadOptions, keyword

_SOCIOPATTERNS_WIDTHS = (3, 5)  # t i j, and t i j with each person's group.


def guessed_options(columns: Columns, roles: Roles | Roster, options: ReadOptions) -> list[str]:
    """The options whose value came from neither the user, a plain header nor a known layout."""
    if isinstance(roles, Roster):
        guessed = _guessed_in_a_roster(columns, roles)
    elif _is_known_layout(columns, roles):
        guessed = []
    else:
        guessed = _guessed_in_contacts(columns, roles, options)
    return [name for name in guessed if getattr(options, name) is None]


def mapping_of(columns: Columns, roles: Roles | Roster | None, options: ReadOptions) -> ColumnMapping:
    table = columns.table
    found: dict[int | None, ColumnRole] = {}
    keys: list[list[int]] = []  # Each id or place that spans columns, with its own column last.
    if isinstance(roles, Roles):
        found = dict.fromkeys((at for trait in roles.traits for at in trait.columns), "attribute")
        found |= _of_clock(roles.clock) | {roles.setting: "place", roles.met: "met"}
        found |= {roles.weight.column: "weight"}
        found |= {roles.ends.source[-1]: "person", roles.ends.target[-1]: "other person"}
        keys = [roles.ends.source, roles.ends.target]
    elif roles:
        places = [place for place in roles.places if place.columns]
        found = dict.fromkeys(roles.described, "attribute")
        found |= _of_clock(roles.clock) | {roles.kind: "kind of place", roles.duration: "weight"}
        found |= {place.column: "place" for place in places}
        found |= dict.fromkeys(roles.person[-1:], "person")
        keys = [sorted(place.columns, key=place.column.__eq__) for place in places] + [roles.person]
    within = {key[-1]: tuple(key[:-1]) for key in keys if key}
    return ColumnMapping(
        columns=[
            MappedColumn(name=name, role=found.get(at, "unused"), within=within.get(at, ()))
            for at, name in enumerate(table.names)
        ],
        header=table.header_row,
        pair_weight=_pair_weight(columns, roles, options),
    )


def _of_clock(clock: Clock | None) -> dict[int | None, ColumnRole]:
    if clock is None:
        return {}
    start, end = ({part.column for part in moment} for moment in (clock.start, clock.end))
    if not end:
        return dict.fromkeys(start, "time")
    roles: dict[int | None, ColumnRole] = dict.fromkeys(start, "start")
    roles |= dict.fromkeys(end, "end")
    return roles | dict.fromkeys(start & end, "time")


def _pair_weight(columns: Columns, roles: Roles | Roster | None, options: ReadOptions) -> PairWeight | None:
    """Only where it is not what the times imply."""
    word = keyword(options.weight, columns.table.names)
    if roles is None or word == "length":
        return None
    if word is None and isinstance(roles, Roles) and roles.weight.counted and not roles.clock:
        return "count"  # As in a linelist, whose dates are not those of contacts.
    implied = "none" if roles.clock is None else "length" if roles.clock.end else "count"
    return None if word == implied else word


def _is_known_layout(columns: Columns, roles: Roles) -> bool:
    table = columns.table
    if table.is_graph or table.people or table.is_konect:
        return True
    ends, width = (roles.ends.source, roles.ends.target), len(table.names)
    if width == 2:
        return not table.header or overlap(columns.profile(0), columns.profile(1)) > 0
    if any(columns.names):
        return False
    if ends == ([0], [1]):  # SNAP's timed networks add the seconds since 1970.
        return width == 3 and columns.profile(2).is_clock
    return ends == ([1], [2]) and width in _SOCIOPATTERNS_WIDTHS and roles.times == [0]


def _guessed_in_contacts(columns: Columns, roles: Roles, options: ReadOptions) -> list[str]:
    guessed = []
    only_two_are_left = len(columns.names) == 3 and None not in (options.weight, roles.weight.column)
    if not (roles.ends.named and columns.table.header) and not only_two_are_left:
        guessed += ["source", "target"]
    if roles.weight.column is not None and columns.meanings[roles.weight.column] not in WEIGHT_MEANINGS:
        guessed.append("weight")
    if not _is_named(columns, roles.clock):
        guessed.append("time")
    if roles.met is not None and not columns.names[roles.met]:
        guessed.append("met")
    return guessed


def _guessed_in_a_roster(columns: Columns, roster: Roster) -> list[str]:
    """A header is plain only if it offers one column of people and one of places."""
    if columns.table.two_mode:
        return []
    persons = [at for at in columns.examined if names_person(columns.names[at])]
    places = [[at] for at in columns.examined if names_place(columns.names[at]) and [at] != persons]
    guessed = []
    if len(persons) != 1 or roster.person != persons:
        guessed.append("person")
    if len(places) != 1 or [place.columns for place in roster.places] != places:
        guessed.append("places")
    if not _is_named(columns, roster.clock):
        guessed.append("time")
    return guessed


def _is_named(columns: Columns, clock: Clock | None) -> bool:
    times = clock.columns if clock else []
    return all(columns.meanings[at] == "time" or bounds_a_stay(columns.names[at]) for at in times)
