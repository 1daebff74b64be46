"""If a table holds contacts, which columns hold the two people."""

import re
from dataclasses import dataclass, field
from itertools import combinations

from clusterepi.errors import InputError
from clusterepi.readers.formats.vocabulary import (
    WEIGHT_MEANINGS,
    infector_ends,
    is_trait,
    named_ends,
    names_partner,
    names_person,
    names_place,
    paired_stem,
    words,
)
from clusterepi.readers.interpreting.columns import Columns
from clusterepi.readers.interpreting.nobody import means_no_infector
from clusterepi.readers.interpreting.profile import (
    first_is_no_person,
    joins_people,
    likeness,
    numbered_within,
)
from clusterepi.readers.options import ReadOptions, listed, quoted

# Groups within which people may be numbered from 1, and the names of such numbers.
CONTAINERS = {"h", "hh", "hhid", "hid", "household", "house", "family", "class", "school", "village"}
_MEMBERS = {"m", "member", "line", "no", "nr", "number", "roll", "alter"}


@dataclass
class Ends:
    """The columns of each person's id."""

    source: list[int]
    target: list[int]
    named: bool = False  # Whether the header says so.
    linelist: bool = False  # Whether the source infected the target.
    doubt: str | None = None  # Why the user must be asked.
    notes: list[str] = field(default_factory=list)

    def ask(self, doubt: str) -> None:
        self.doubt = self.doubt or doubt


def find_ends(columns: Columns, options: ReadOptions) -> Ends:
    table = columns.table
    source, target = (
        None if given is None else columns.pick_several(given, option, "+")
        for option, given in (("source", options.source), ("target", options.target))
    )
    if source and target:
        ends = Ends(source, target)
    else:
        ends = Ends([0], [1], named=True) if table.is_graph else _guess(columns)
        if given := source or target:
            if given not in (ends.source, ends.target):
                ends.ask("Set both source and target.")
            partner = ends.source if given != ends.source else ends.target
            ends.source, ends.target = (given, partner) if source else (partner, given)
    if ends.source == ends.target:
        raise InputError(f"source and target are both {table.title(ends.source[-1])}. Choose two columns.")
    if linked := infector_ends(columns.names):
        ends.linelist = {ends.source[-1], ends.target[-1]} == set(linked)
    return ends


def _guess(columns: Columns) -> Ends:
    if spanning := _spanning_by_name(columns) or _spanning_by_content(columns):
        return spanning
    ends = Ends([0], [1])
    named = named_ends(columns.names)
    if named and all(columns.profile(at).dates for at in named):  # "from" and "to" may bound a stay.
        named = None
    named = named or _infector_among_cases(columns)
    source, target = named or _by_content(columns, ends)
    ends.source, ends.target, ends.named = [source], [target], bool(named)
    one, other = columns.names[source], columns.names[target]
    stem = paired_stem(one, other)
    partners = (
        (names_person(one) or "case" in words(one))
        and names_partner(other)
        and not columns.profile(target).yes_no
    )
    ends.named |= not ends.doubt and bool(partners or (stem and (names_place(stem) or not is_trait(stem))))
    _doubt(columns, ends)
    return ends


def _infector_among_cases(columns: Columns) -> tuple[int, int] | None:
    found = infector_ends(columns.names)
    return found if found and columns.profile(found[1]).could_be_people else None


def _spanning_by_name(columns: Columns) -> Ends | None:
    """Ids such as household and member, where member 1 of one household is not member 1 of the next."""
    names = columns.names
    pairs = [(pair, paired_stem(*(names[at] for at in pair))) for pair in combinations(columns.examined, 2)]
    stems = {pair: set(stem.split()) - {"id"} for pair, stem in pairs if stem}
    members = next((pair for pair, stem in stems.items() if stem and stem <= _MEMBERS | {"person"}), None)
    if infector_ends(names) or not (people := members or named_ends(names)):
        return None
    first, second = sorted(people)
    containers = [pair for pair, stem in stems.items() if stem and stem <= CONTAINERS]
    if not containers:
        # In a survey of personal networks, each respondent numbers their own alters.
        around = CONTAINERS | ({"case", "ego", "respondent"} if stems.get(people) == {"alter"} else set())
        spelled = {at: set(words(names[at])) - {"id"} for at in columns.examined}
        containers = [(at, at) for at, parts in spelled.items() if parts and parts <= around]
    for one, other in containers:
        groups = columns.profile(one).texts + columns.profile(other).texts
        ids = columns.profile(first).texts + columns.profile(second).texts
        ends = Ends([one, first], [other, second], named=True)
        spans = " and ".join(columns.short(at) for at in dict.fromkeys((one, other)))
        shared = len(set(zip(groups, ids, strict=True))) / max(len(set(ids)), 1)
        by_name = one != other and members is not None and "person" not in stems[members]
        if by_name and (shared > 1 or columns.table.goes_on or not named_ends(names)):
            ends.notes.append(f"People are numbered within {spans}, so an id is made of both.")
            return ends
        if shared > 1.2 and (one != other or (len(set(groups)) > 2 and numbered_within(groups, ids))):
            ends.ask(
                f"The same ids come under several values of {spans}, so people may be numbered within those. "
                f"If an id is one person throughout, set source to {first + 1} and target to {second + 1}."
            )
            return ends
    return None


def _spanning_by_content(columns: Columns) -> Ends | None:
    """Names with a space in them, in a file whose cells are also separated by spaces."""
    table = columns.table
    if table.delimiter != "space" or table.header or len(table.names) < 4:
        return None
    parts = [columns.profile(at) for at in range(4)]
    if any(part.numeric or part.dates for part in parts):
        return None
    first, second = ({tuple(row[at : at + 2]) for row in table.sample} for at in (0, 2))
    if len(first & second) < min(len(first), len(second)) / 3 or likeness(parts[0], parts[1]) > 0.2:
        return None
    example = quoted(" ".join(table.sample[0][:2]))
    return Ends([0, 1], [2, 3], named=True, notes=[f"Ids were read as two words each, such as {example}."])


def _doubt(columns: Columns, ends: Ends) -> None:
    source, target, profile = ends.source[0], ends.target[0], columns.profile
    if profile(source).bracketed:
        example = quoted(columns.table.sample[0][source])
        ends.ask(f"The ids look like parts of a printed list, as in {example}. Remove the brackets.")
    if (source, target) == infector_ends(columns.names) and (phrase := _free_text(columns, source, target)):
        ends.ask(
            f"{columns.as_subject(source)} holds places or remarks, such as {quoted(phrase)}, and each "
            "would become a person. Leave only the infector's id in it, or list the rest in nobody."
        )
    if named_ends(columns.names, directed_only=True) or infector_ends(columns.names):
        return
    for other in (at for at in columns.examined[:12] if at not in (source, target)):
        if not profile(other).numeric and likeness(profile(other), profile(target)) > 0.3:
            ends.ask(
                f"People also seem to stand in {columns.title(other)}. If each row lists one person's "
                "contacts, set layout to lists."
            )


def _free_text(columns: Columns, infector: int, case: int) -> str | None:
    """An example, if many of a linelist's sources are phrases, though its cases have codes."""
    cases, sources = columns.profile(case).tally, columns.profile(infector).tally
    if not all(re.fullmatch(r"\S*\d\S*", text) for text in cases):
        return None
    phrases = [
        text
        for text in sources
        if " " in text
        and not means_no_infector(text)
        and any(word.isalpha() and word not in ("and", "or") for word in re.split(r"[ ,;()]", text))
    ]
    return phrases[0] if len(phrases) > len(sources) / 5 else None


def _by_content(columns: Columns, ends: Ends) -> tuple[int, int]:
    names, meanings, profile = columns.names, columns.meanings, columns.profile
    if len(names) == 2 and not {*WEIGHT_MEANINGS, "time"} & set(meanings):
        return 0, 1
    free = [at for at in columns.examined if meanings[at] is None or "id" in names[at].lower()]
    free = [at for at in free if meanings[at] != "row number"]
    free = [at for at in free[:12] if profile(at).tally]
    if any(names):
        people = [at for at in free if profile(at).could_be_people]
        return _among_names(columns, ends, [at for at in people if len(free) == 2 or not profile(at).yes_no])
    if len(free) > 2:
        first, between, second, *later = map(profile, free)
        if joins_people(first, between, second, all(likeness(second, each) < 0.3 for each in later)):
            return free[0], free[2]
    while len(free) > 2:
        verdict = first_is_no_person(*map(profile, free[:3]))
        if verdict is None:
            ends.ask(
                "The columns could be a time and two people, or two people and a weight. "
                f"Set source {free[1] + 1} and target {free[2] + 1} for a time first."
            )
        if not verdict:
            break
        free.pop(0)
    if len(free) < 2 or not all(profile(at).could_be_people for at in free[:2]):
        ends.ask("No two columns look like people's ids.")
    return (free[0], free[1]) if len(free) > 1 else (0, 1)


def _among_names(columns: Columns, ends: Ends, people: list[int]) -> tuple[int, int]:
    """Of the columns that could hold people, under a header that does not say which do."""
    names, profile = columns.names, columns.profile
    if len(people) > 2 and profile(people[0]).counts_rows:
        people = people[1:]
    ids = [at for at in people if not is_trait(names[at])]
    twins = [pair for pair in combinations(ids, 2) if paired_stem(*(names[at] for at in pair))]
    persons = [at for at in people if names_person(names[at]) and "name" not in words(names[at])]
    if len(people) > 2 and persons[:1] == people[:1] and names_partner(names[people[1]]):
        people = people[:2]
    elif len(persons) == 2 and persons == people[:2] and not any(profile(at).unique for at in persons):
        people = persons  # As a nurse and a patient, who share no id.
    elif len(twins) == 1 and is_trait(names[people[0]]):
        people = list(twins[0])  # As badge_1 and badge_2, after role_1 and role_2.
    alike = len(people) > 2 and likeness(profile(people[0]), profile(people[1])) > 0.02
    if len(people) != 2 and not (alike and len(names) <= 8):
        ends.ask(
            "The header does not say which columns hold the two people in contact. "
            f"Set source and target to two of {listed(names)}."
        )

        def promise(pair: tuple[int, int]) -> float:
            return likeness(*map(profile, pair)) + all(names_person(names[at]) for at in pair)

        people = list(max(combinations(people[:8], 2), key=promise, default=()))
    return (people[0], people[1]) if len(people) > 1 else (0, 1)
