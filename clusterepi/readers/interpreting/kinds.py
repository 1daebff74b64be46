"""Signs that a table does not list people in contact. A sign leads to a question, never to a reading."""

import re

from clusterepi.readers.formats.vocabulary import (
    PLACE_WORDS,
    are_age_bands,
    id_form,
    is_trait,
    named_ends,
    names_no_person,
    names_person,
    names_place,
    words,
)
from clusterepi.readers.interpreting.columns import Columns
from clusterepi.readers.interpreting.diary import diary_of
from clusterepi.readers.interpreting.ends import Ends
from clusterepi.readers.interpreting.profile import Profile, overlap
from clusterepi.readers.interpreting.roster import day_columns, marked_columns, propose_roster
from clusterepi.readers.options import ReadOptions, listed
from clusterepi.readers.questions import Choice, Question, choice

_FEW_ROWS = 5  # So few show no pattern.
_SHARED_NAMES = 0.1  # Unlike numbers, names do not stand in two columns by chance.
_AXES = [{"x", "y"}, {"lat", "latitude", "lon", "lng", "long", "longitude"}, {"easting", "northing"}]
_TALLIES = {"cases", "deaths", "incidence", "confirmed", "admissions", "infections", "positive", "recovered"}
_DEGREES = {"degree", "degrees", "contacts", "partners"}
_AS_ATTRIBUTES = "give it as attributes, with a file of contacts."
_AS_DEGREES = "That gives a degree distribution: read it with read_degrees, or --degrees."


class _Pair:
    """The two columns that would hold the people. `one` is that with more distinct values."""

    def __init__(self, columns: Columns, ends: Ends) -> None:
        self.ends = ends
        self.columns = ends.source[-1], ends.target[-1]
        self.one, self.other = sorted(map(columns.profile, self.columns), key=lambda each: -len(each.tally))
        self.overlap = overlap(self.one, self.other)
        self.numeric = self.one.numeric and self.other.numeric
        self.share_names = not self.numeric and self.overlap > _SHARED_NAMES
        self.many_rows = len(self.one.texts) > _FEW_ROWS


def other_kind(columns: Columns, ends: Ends, options: ReadOptions) -> Question | None:
    """A guess at what the table holds, unless that is contacts."""
    if not columns.table.sample or len(ends.source) > 1:
        return None
    pair = _Pair(columns, ends)
    signs = [_diary, _coordinates, _mixing, _rectangle, _counts_by_date, _degrees]
    guess = next((found for sign in signs if (found := sign(columns, pair))), None)
    if guess is None and (reason := _reason_against(columns, pair)):
        guess = _people_or_roster(columns, options, reason)
    if guess is None:
        return None
    otherwise = f"Set source and target if two columns do hold people who met: {listed(columns.table.names)}."
    return Question(f"{guess} {otherwise}", guess.choices, guess.kind)


def _reason_against(columns: Columns, pair: _Pair) -> str | None:
    """Why the pair does not seem to be two people."""
    first, second = map(columns.title, pair.columns)
    for at in pair.columns:
        if columns.profile(at).sexes or names_no_person(at, columns.names):
            return f"{columns.title(at)} does not hold people"
    if _are_aliases(columns, pair):
        return f"{first} and {second} are two ids of one person"
    if pair.ends.named:
        return _reason_against_header(columns, pair)
    if pair.share_names:
        return None
    if _has_a_row_for_each_person(columns, pair):
        return "each row describes one person"
    if _holds_groups(columns, pair):
        return f"one of {first} and {second} does not hold people"
    if len(columns.names) > 2 and not (pair.one.could_be_people and pair.other.could_be_people):
        return "no two columns look like people's ids"
    return None


def _reason_against_header(columns: Columns, pair: _Pair) -> str | None:
    source = pair.columns[0]
    if pair.ends.linelist and not named_ends(columns.names) and _are_foreign(pair):
        return f"{columns.title(source)} holds nothing like the cases' ids"
    others = [at for at in columns.examined if at not in pair.columns]
    has_places = any(names_place(columns.names[at]) for at in others)
    has_visitors = any(names_person(columns.names[at]) and not columns.profile(at).unique for at in others)
    if pair.numeric and "from" in words(columns.names[source]) and has_places and has_visitors:
        return "from and to may bound a stay"
    return None


def _are_foreign(pair: _Pair) -> bool:
    """Whether the two columns share no id, nor even the form of one."""
    one, other = ({id_form(text) for text in each.tally} for each in (pair.one, pair.other))
    return pair.many_rows and bool(other) and one.isdisjoint(other)


def _are_aliases(columns: Columns, pair: _Pair) -> bool:
    if pair.overlap or not pair.one.unique or not columns.table.header or named_ends(columns.names):
        return False
    if pair.one.numeric != pair.other.numeric:
        return pair.other.unique
    is_a_name = any({"name", "surname"}.intersection(words(columns.names[at])) for at in pair.columns)
    return pair.other.unique and (_are_foreign(pair) or (is_a_name and not pair.ends.named))


def _has_a_row_for_each_person(columns: Columns, pair: _Pair) -> bool:
    first = columns.profile(0)
    if len(marked_columns(columns)) > 2 or len(day_columns(columns)) > 2:
        return first.unique or pair.one.unique or names_person(columns.names[0])
    traits = _traits(columns)
    persons = [at for at in columns.examined if names_person(columns.names[at])]
    if pair.ends.doubt and persons == [0] and first.unique and (traits or len(pair.one.tally) <= _FEW_ROWS):
        return True
    # Two nameless traits side by side are one for each person of a contact.
    of_one_person = [at for at in traits if columns.names[at] or not {at - 1, at + 1}.intersection(traits)]
    if pair.one.unique and of_one_person and (pair.many_rows or not pair.overlap):
        return True
    if pair.overlap or not pair.many_rows:
        return False
    if 0 not in pair.columns and first.unique and not first.is_clock and not columns.meanings[0]:
        return _repeats(pair.one)
    return pair.one.unique and (pair.one.numeric != pair.other.numeric or _has_few_values(pair.other))


def _holds_groups(columns: Columns, pair: _Pair) -> bool:
    names = columns.names
    persons = [at for at in columns.examined if names_person(names[at])]
    describing = [at for at in columns.examined if names_place(names[at]) or is_trait(names[at])]
    if any(at in describing for at in pair.columns):
        return True
    if pair.ends.doubt and len(persons) < 2 and pair.overlap < 0.5 and (describing or len(persons) == 1):
        return True
    if pair.overlap:
        return any(names) and pair.numeric and _are_numbered_apart(pair)
    if pair.other.tally and all(PLACE_WORDS.intersection(words(text)[:1]) for text in pair.other.tally):
        return True
    return len(persons) == 1 and persons[0] in pair.columns and _repeats(pair.other)


def _are_numbered_apart(pair: _Pair) -> bool:
    """Whether each column counts from the start by itself, as calves 1 to 60 and hutches 1 to 20 do."""
    for column in (pair.one, pair.other):
        if column.values.min() > 1 or column.values.max() - column.values.min() >= len(column.tally):
            return False
    return pair.many_rows and 1 < len(pair.other.tally) <= 0.75 * len(pair.one.tally)


def _repeats(column: Profile) -> bool:
    return 2 * len(column.tally) <= len(column.texts)


def _has_few_values(column: Profile) -> bool:
    return len(column.tally) > 1 and _repeats(column)


def _people_or_roster(columns: Columns, options: ReadOptions, reason: str) -> Question:
    """A table of people and a roster differ only in what the user wants of them."""
    roster = propose_roster(columns, options)
    ids = columns.joined(roster.person)
    listed_once = not roster.clock and len(set(ids)) >= 0.9 * len(ids)
    has_named_place = any(names_place(columns.names[place.column]) for place in roster.places)
    attach = [Choice(label="Attach it to the current network", action="attach")]
    only_traits = listed_once and bool(_traits(columns)) and not has_named_place
    if only_traits or not (roster.places or roster.clock):
        text = f"A guess: this is a table of people and their traits, with no contacts, since {reason}."
        return Question(f"{text} If so, {_AS_ATTRIBUTES}", attach, "people")
    text = f"A guess: this is a roster of people and their places, with no contacts, since {reason}."
    if listed_once:
        return Question(f"{text} If it only describes people, {_AS_ATTRIBUTES}", attach, "roster")
    return Question(text, [], "roster")


def _traits(columns: Columns) -> list[int]:
    return [at for at in columns.examined if is_trait(columns.names[at]) or columns.profile(at).sexes]


def _diary(columns: Columns, pair: _Pair) -> Question | None:
    diary = diary_of(columns)
    if diary is None or (diary.counter is None and pair.ends.named and pair.overlap > _SHARED_NAMES):
        return None
    reason = "no column seems to say who was met"
    if diary.counter is not None:
        reason = f"{columns.title(diary.counter)} is a row number, not a person"
    return Question(
        f"A guess: this is a contact diary, since {reason}. {_AS_DEGREES}",
        [Choice(label="Use each participant's number of contacts", action="degrees")],
        "diary",
    )


def _coordinates(columns: Columns, pair: _Pair) -> Question | None:
    spelled = [set(words(columns.names[at])) - {"coord", "pos", "m", "km", "gps"} for at in columns.examined]
    found = [at for at in pair.columns if columns.profile(at).fractional and not columns.names[at]]
    for axis in _AXES:
        named = [at for at, parts in enumerate(spelled) if parts and parts <= axis]
        named = [at for at in named if columns.profile(at).numeric]
        measured = any(columns.profile(at).fractional for at in named)
        if set(named) == set(pair.columns):
            is_position = measured or any(map(names_person, columns.names))
        else:
            is_position = measured and not pair.ends.named and not pair.share_names
        if len(named) == 2 and is_position:
            found = named
    if len(found) < 2:
        return None
    titles = " and ".join(map(columns.title, found))
    return Question(
        f"A guess: {titles} look like coordinates, not people. List the pairs who were close.", kind="other"
    )


def _mixing(columns: Columns, pair: _Pair) -> Question | None:
    banded = {at for at in columns.examined[:8] if are_age_bands(columns.profile(at).tally)}
    if len(banded) < 2 or not (banded.issuperset(pair.columns) or pair.ends.doubt):
        return None
    return Question(
        "A guess: these are mixing rates between ages, which do not say who meets whom.", kind="other"
    )


def _rectangle(columns: Columns, _: _Pair) -> Question | None:
    """Staff down the side and patients along the top."""
    forms = {re.sub(r"\d+", "0", name) for name in columns.names[1:]}
    if len(columns.names) < 4 or len(forms) > 1 or forms == {""} or not columns.profile(0).unique:
        return None
    entries = map(columns.profile, columns.examined[1:])
    if any(each.tally and not each.numeric for each in entries) or marked_columns(columns):
        return None
    return Question(
        "A guess: this is a matrix whose rows and columns are different things. If both are people, such as "
        "staff and patients, set layout to matrix.",
        [choice("Rows and columns are both people", layout="matrix")],
        "other",
    )


def _counts_by_date(columns: Columns, pair: _Pair) -> Question | None:
    dates = [at for at in columns.examined if columns.profile(at).dates or columns.meanings[at] == "time"]
    counts = [at for at in columns.examined if at not in dates and columns.profile(at).numeric]
    if pair.ends.named or pair.share_names or not dates or not counts:
        return None
    tallies = [at for at in counts if _TALLIES.intersection(words(columns.names[at]))]
    one_row_a_step = columns.profile(dates[0]).regular or (
        len(columns.names) == 2 and columns.profile(0).unique
    )
    is_series = one_row_a_step and not any(map(names_person, columns.names))
    if not tallies and not (is_series and (columns.table.header or len(columns.names) == 2)):
        return None
    return Question(
        f"A guess: these are counts by date, with {columns.title((tallies or counts)[0])} against "
        f"{columns.title(dates[0])}. They do not say who met whom.",
        kind="other",
    )


def _degrees(columns: Columns, pair: _Pair) -> Question | None:
    if pair.ends.named or not (pair.ends.doubt or len(columns.names) == 2):
        return None
    counts = [
        at
        for at, name in enumerate(columns.names[:200])
        if (_DEGREES.intersection(words(name)) or name in ("k", "cnt_count")) and columns.profile(at).numeric
    ]
    if not counts:
        return None
    choices = [
        Choice(
            label=f"Use the degrees in {columns.short(at)}",
            action="degrees",
            options={"column": columns.option_for([at])},
        )
        for at in counts[:3]
    ]
    text = f"A guess: {columns.title(counts[0])} holds numbers of contacts, not people's ids. {_AS_DEGREES}"
    return Question(text, choices, "diary")
