"""The role of each column in a table of contacts."""

from dataclasses import dataclass, field

import numpy as np

from clusterepi.errors import InputError
from clusterepi.readers.account import Role
from clusterepi.readers.formats.vocabulary import describes_person, is_trait, words
from clusterepi.readers.interpreting.clock import Clock, find_clock, given_clock
from clusterepi.readers.interpreting.columns import Columns
from clusterepi.readers.interpreting.ends import Ends
from clusterepi.readers.interpreting.filters import Condition, parse_filter
from clusterepi.readers.interpreting.nobody import Nobody, find_nobody
from clusterepi.readers.interpreting.traits import Trait, described_end, find_traits, trait_of_one
from clusterepi.readers.interpreting.weights import Weight, find_weight
from clusterepi.readers.options import ReadOptions, keyword, pick
from clusterepi.readers.questions import Question

MAX_DETECTED_SETTINGS = 30
_MET = {"met", "meet", "contact", "contacted", "tie", "edge", "link", "linked", "connected", "kontakt"}
_MET |= {"interaction", "interacted", "weight", "value"}
_DISTANCES = {"distance", "dist", "metres", "meters", "rssi"}
_FILLERS = {"had", "has", "in", "any", "is", "was", "were", "did", "y", "n", "yn", "yes", "no", "with"}


@dataclass
class Roles:
    """Columns by their index from 0. With a `doubt`, the user must confirm them."""

    ends: Ends
    weight: Weight = field(default_factory=Weight)
    setting: int | None = None
    met: int | None = None
    times: list[int] = field(default_factory=list)
    clock: Clock | None = None
    traits: list[Trait] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)
    nobody: Nobody = field(default_factory=Nobody)
    conditions: list[Condition] = field(default_factory=list)
    doubt: str | None = None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    @property
    def columns(self) -> dict[int | None, Role]:
        roles: dict[int | None, Role] = dict.fromkeys(self.row_numbers, "row number")
        roles |= {at: "attribute" for trait in self.traits for at in trait.columns}
        roles |= dict.fromkeys(self.times, "time")
        roles |= {self.setting: "setting", self.met: "met", self.weight.column: "weight"}
        roles |= dict.fromkeys(self.ends.source, "source")
        return roles | dict.fromkeys(self.ends.target, "target")


def find_roles(columns: Columns, ends: Ends, options: ReadOptions) -> Roles:
    table = columns.table
    roles = Roles(ends, conditions=parse_filter(options.filter, table.names), doubt=ends.doubt)
    ids = columns.joined(ends.source), columns.joined(ends.target)
    weighted = options.weight is not None and not keyword(options.weight, table.names)
    weight = pick(options.weight, table.names, "weight") if options.weight is not None and weighted else None

    def free() -> list[int]:
        taken = roles.columns
        return [at for at in columns.examined if at not in taken and at != weight]

    _find_times(columns, roles, free(), options)
    # The household of an id that spans columns is an attribute too.
    containers = (
        ends.source[:-1] + ends.target[:-1] if table.header and ends.source[0] != ends.target[0] else []
    )
    given = options.attribute_columns
    describing = None if given is None else columns.pick_each(given, "attribute_columns")
    roles.traits = find_traits(
        columns, ids, sorted(free() + containers) if describing is None else describing
    )
    if len(ends.source) > 1 and ends.source[0] == ends.target[0]:
        roles.traits.append(Trait(table.names[ends.source[0]] or "group", (ends.source[0], ends.source[0])))
    _find_met(columns, roles, free(), options, ids)
    _find_setting(columns, roles, free(), options, ids)
    if describing is None:
        roles.traits += _one_sided_traits(columns, ends, free(), ids)
    else:
        paired = {at for trait in roles.traits for at in trait.columns}
        roles.traits += [trait_of_one(columns, at, ids) for at in describing if at not in paired]

    untimed = options.time is not None and not roles.clock
    roles.weight = find_weight(
        columns, ends, free(), [] if untimed else roles.times, roles.conditions, options
    )
    if untimed:
        roles.times = []
    elif options.time is None:
        roles.times += roles.weight.times
        roles.clock = None if ends.linelist else find_clock(columns, roles.times)
    word = keyword(options.weight, table.names)
    has_ends = bool(roles.clock and roles.clock.end)
    if word == "length" and not has_ends:
        raise InputError('A weight from start to end needs both. Set time to "start, end".')
    roles.weight.spans = has_ends and roles.weight.counted and word != "count"
    if options.nobody is not None:
        codes = [code.strip() for code in options.nobody.split(",")]
        roles.nobody = Nobody([code for code in codes if code and options.nobody != "none"])
    elif not table.is_graph and not table.people:
        source, target = table.column(ends.source[-1]), table.column(ends.target[-1])
        roles.nobody = find_nobody(source, target, ends.linelist, table.names[:2] == ["source", "target"])
    roles.doubt = roles.doubt or roles.weight.doubt
    roles.notes[:0] = ends.notes + roles.weight.notes
    roles.doubts += roles.weight.doubts + _unheeded_distances(columns, roles, free())
    return roles


def _unheeded_distances(columns: Columns, roles: Roles, free: list[int]) -> list[str]:
    """A log of proximity, or a table of genetic distances, also lists pairs who were far apart."""
    for at in [] if roles.conditions or roles.met is not None else free:
        profile, parts = columns.profile(at), set(words(columns.names[at]))
        if parts & _DISTANCES and len(set(profile.values)) > 3 and not describes_person(at, columns.names):
            sign = ">" if "rssi" in parts else "<"
            return [
                f"Every row counts as a contact, however far apart {columns.title(at)} says the two were. "
                f'Keep the close ones with a filter, such as "column {at + 1} {sign} '
                f'{np.median(profile.values):.3g}".'
            ]
    return []


def _find_times(columns: Columns, roles: Roles, free: list[int], options: ReadOptions) -> None:
    # An exported network may have people's dates of birth, as source_born and target_born.
    exported = [at for at in free if columns.names[at].startswith(("source_", "target_"))]
    for at in (at for at in free if not (at in exported and describes_person(at, columns.names))):
        sense, profile = columns.meanings[at], columns.profile(at)
        leading = at < min(roles.ends.source + roles.ends.target)
        if sense == "row number" or (sense is None and leading and profile.counts_rows):
            roles.row_numbers.append(at)
        elif sense == "time":
            roles.times += [at] if profile.tally and (profile.numeric or not profile.yes_no) else []
        elif sense is None and (profile.is_clock or (not columns.names[at] and leading and profile.numeric)):
            roles.times.append(at)
    # Beside a day, a "contact_time" that rises in steps is when they met, not for how long.
    for at in (
        at for at in free if roles.times and at not in roles.times and "time" in words(columns.names[at])
    ):
        if columns.meanings[at] is None and columns.profile(at).rising and columns.profile(at).ticks:
            roles.times.insert(0, at)
    if options.time is not None and (clock := given_clock(columns, options.time)):
        roles.clock, roles.times = clock, sorted({*roles.times, *clock.columns})


def _find_met(
    columns: Columns, roles: Roles, free: list[int], options: ReadOptions, ids: tuple[list[str], list[str]]
) -> None:
    if options.met is not None:
        if not keyword(options.met, columns.table.names):
            roles.met = pick(options.met, columns.table.names, "met")
        return
    filtered = {condition.column for condition in roles.conditions}
    for at in free:
        profile, parts = columns.profile(at), set(words(columns.names[at]))
        named = parts & _MET and parts <= _MET | _FILLERS
        # Zeros and ones with no name, or under "weight", are weights, and mean the same.
        as_weight = profile.numeric and (not parts or columns.meanings[at] is not None)
        if not profile.yes_no or at in filtered or as_weight:
            continue
        if named or (not parts and len(free) == 1):
            roles.met = at
            return
        if profile.numeric or len(profile.tally) < 2:
            continue
        pairs = set(map(frozenset, zip(*ids, strict=True)))
        people = len({person for pair in pairs for person in pair})
        if people > 4 and len(pairs) > 0.45 * people * (people - 1):
            roles.doubt = roles.doubt or (
                f"Nearly every pair is listed, and {columns.title(at)} may say whether the two met. If so, "
                f"set met to {columns.option_for([at])}. If every row is a contact, set met to none."
            )
        elif len(columns.names) == 3:
            roles.doubts.append(
                f"Every row counts as a contact, whatever {columns.title(at)} says. If it says whether the "
                f"two met, set met to {columns.option_for([at])}; if not, set met to none."
            )


def _find_setting(
    columns: Columns, roles: Roles, free: list[int], options: ReadOptions, ids: tuple[list[str], list[str]]
) -> None:
    if options.setting is None:
        for at in free:
            named = columns.meanings[at] == "setting" and not describes_person(at, columns.names)
            few = 0 < len(columns.profile(at).tally) <= MAX_DETECTED_SETTINGS
            if named and few and (roles.ends.linelist or described_end(columns, at, ids) is None):
                roles.setting = at
                return
    elif not keyword(options.setting, columns.table.names):
        roles.setting = at = pick(options.setting, columns.table.names, "setting")
        if not roles.ends.linelist and (side := described_end(columns, at, ids)) is not None:
            raise Question(
                f"{columns.as_subject(at)} describes the {('first', 'second')[side]} of the two "
                "people, not where they met, so it cannot be the setting. Set setting to none, and group by "
                "it instead."
            )


def _one_sided_traits(
    columns: Columns, ends: Ends, free: list[int], ids: tuple[list[str], list[str]]
) -> list[Trait]:
    if ends.linelist:
        traits = [at for at in free if is_trait(columns.names[at]) and columns.profile(at).tally]
        return [trait_of_one(columns, at, ids) for at in traits]
    texts = [at for at in free if not columns.profile(at).numeric and not columns.table.is_graph]
    return [trait_of_one(columns, at, ids) for at in texts if described_end(columns, at, ids) is not None]
