"""Which column, if any, says how much contact a pair had, and in what unit."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from clusterepi.errors import InputError
from clusterepi.readers.formats.vocabulary import WEIGHT_MEANINGS, describes_person, words
from clusterepi.readers.interpreting.clock import unit_in_name
from clusterepi.readers.interpreting.columns import Columns
from clusterepi.readers.interpreting.ends import Ends
from clusterepi.readers.interpreting.filters import Condition
from clusterepi.readers.interpreting.profile import is_time_of_pairs
from clusterepi.readers.options import ReadOptions, keyword, pick
from clusterepi.readers.units import UNITS

# In a linelist most numbers describe the case, as "duration of fever" does.
_OF_CONTACTS = {"contact", "exposure", "together"}


@dataclass
class Weight:
    column: int | None = None
    counted: bool = False  # The weight is the number of records...
    spans: bool = False  # ...or, where their times can be read, their lengths.
    seconds: float | None = None  # The time that a weight of 1 stands for.
    # Whether the column spells out lengths of time, and the seconds in a bare number among them.
    spelled: Literal["clock", "short clock", "words"] | None = None
    bare: float | None = None
    times: list[int] = field(default_factory=list)  # A column that proved to be a time instead.
    doubt: str | None = None  # Why the user must be asked.
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def in_words(self, names: list[str]) -> str | None:
        if self.column is not None:
            return names[self.column] or f"column {self.column + 1}"
        return "time from start to end" if self.spans else "records per pair" if self.counted else None


def find_weight(
    columns: Columns,
    ends: Ends,
    free: list[int],
    times: list[int],
    conditions: list[Condition],
    options: ReadOptions,
) -> Weight:
    names, weight = columns.table.names, Weight()
    free = [at for at in free if not describes_person(at, columns.names) and columns.profile(at).tally]
    if word := keyword(options.weight, names):
        weight.counted = word != "none"
        weight.doubts += _unheeded_zeros(columns, free, conditions)
    elif options.weight is not None:
        weight.column = pick(options.weight, names, "weight")
        if weight.column in ends.source + ends.target:
            raise InputError(
                f"The weight cannot be {columns.title(weight.column)}, which holds people. "
                "Choose another; columns count from 1."
            )
    else:
        _guess(weight, columns, ends, free, bool(times), conditions, options)
        weight.counted = weight.column is None and bool(times or weight.times)
    return weight if weight.column is None else with_unit(weight, columns, weight.column)


def with_unit(weight: Weight, columns: Columns, at: int) -> Weight:
    profile, unit = columns.profile(at), unit_in_name(columns.names[at])
    weight.spelled, weight.bare, weight.seconds = profile.lengths, unit, 1.0 if profile.lengths else unit
    if profile.lengths == "short clock":  # 1:30 is read as 90, of minutes or of seconds.
        weight.seconds = {UNITS["hour"]: 60.0, UNITS["second"]: 1.0}.get(unit or 0)
        if weight.seconds is None:
            weight.notes.append(
                f"In {columns.title(at)}, 1:30 was read as 90. Set weight_unit to minutes or seconds to say "
                "which."
            )
    elif weight.seconds is None and columns.meanings[at] == "duration":
        values = np.unique(profile.values)
        if len(values) >= 10 and values[0] == 20 and not np.any(values % 20):
            weight.seconds = 1.0
            weight.notes.append(
                "Durations go up in steps of 20, as badges record them, so they count as seconds."
            )
    return weight


def _guess(
    weight: Weight,
    columns: Columns,
    ends: Ends,
    free: list[int],
    timed: bool,
    conditions: list[Condition],
    options: ReadOptions,
) -> None:
    names, meanings, profile = columns.names, columns.meanings, columns.profile
    named = [at for sense in WEIGHT_MEANINGS for at in free if meanings[at] == sense]
    # Text under "weight" is an error to report, but under "duration" it may be a category.
    named = [
        at
        for at in named
        if meanings[at] == "weight"
        or profile(at).numeric
        or (meanings[at] == "duration" and (profile(at).dates or profile(at).lengths))
    ]
    named += [
        at
        for at in free
        if meanings[at] is None and profile(at).lengths == "words" and not profile(at).metres
    ]
    if (
        sum(profile(at).yes_no for at in free) > 2
    ):  # One of several ticks describes a contact, and is no count.
        named = [at for at in named if meanings[at] != "count" or not profile(at).yes_no]
    if any(words(name)[:1] in (["height"], ["ht"], ["bmi"]) for name in names[:200]):
        named = [at for at in named if meanings[at] != "weight"]  # Of the body.
    filtered = {condition.column for condition in conditions}
    numeric = [at for at in free if profile(at).numeric]
    unknown = [at for at in numeric if meanings[at] is None and (len(names) == 3 or at not in filtered)]
    if ends.linelist:
        plain = [at for at in named if len(words(names[at])) == 1 and meanings[at] != "count"]
        named, unknown = (
            [at for at in named if at in plain or _OF_CONTACTS.intersection(words(names[at]))],
            [],
        )
    people_given = options.source is not None and options.target is not None
    if named:
        # Gephi adds a weight of 1 to every edge.
        weight.column = next((at for at in named if set(profile(at).values) != {1}), named[0])
        if ends.linelist and meanings[weight.column] == "weight":
            weight.doubts.append(
                f"{columns.as_subject(weight.column)} was read as the weight of each contact. If it "
                "is the case's body weight, set weight to none."
            )
    elif len(unknown) == 1 and not names[unknown[0]] and not timed:
        _by_content(weight, columns, ends, unknown[0])
    elif unknown and not columns.table.is_graph and not (timed and (people_given or any(names))):
        _ask(weight, columns, unknown)
    unused = [
        at
        for at in free
        if at != weight.column
        and at not in weight.times
        and (at in numeric or meanings[at] in WEIGHT_MEANINGS)
    ]
    if unused and not weight.doubt:
        titles = ", ".join(map(columns.title, unused[:6]))
        weight.notes.append(f"Not used as the weight: {titles}. Set weight to use one.")


def _by_content(weight: Weight, columns: Columns, ends: Ends, at: int) -> None:
    timed = is_time_of_pairs(*map(columns.profile, (ends.source[-1], ends.target[-1], at)))
    if timed is None:
        _ask(weight, columns, [at])
    elif timed:
        weight.times.append(at)
    else:
        weight.column, profile = at, columns.profile(at)
        if profile.rising and len(profile.tally) > max(5, len(profile.texts) / 2):
            weight.doubts.append(f"{columns.as_subject(at)} rises from row to row, as a time does.")


def _ask(weight: Weight, columns: Columns, candidates: list[int]) -> None:
    titles, first = " or ".join(map(columns.title, candidates[:4])), candidates[0] + 1
    weight.doubt = (
        f"The numbers in {titles} could be a weight, or a time, a distance or a rating. "
        f"Set weight to {first} to use it, to count for records per pair, or to none. "
        f'A filter such as "column {first} < 10" keeps some rows only.'
    )


def _unheeded_zeros(columns: Columns, free: list[int], conditions: list[Condition]) -> list[str]:
    """Setting the weights aside also sets aside the zeros that say "no contact"."""
    for at in free:
        like_weight = columns.meanings[at] in WEIGHT_MEANINGS or (
            len(columns.names) == 3 and not columns.names[at]
        )
        values = columns.profile(at).values
        if like_weight and len(values) and np.mean(values == 0) > 0.05 and not conditions:
            return [
                f"Rows with 0 in {columns.title(at)} count as contacts, since it is not the weight. "
                f'If 0 means no contact, set the filter to "column {at + 1} > 0".'
            ]
    return []
