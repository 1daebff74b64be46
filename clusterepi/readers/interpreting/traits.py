"""Columns of a table of contacts that describe the people, not their contact."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

from clusterepi.readers.formats.numbers import is_missing
from clusterepi.readers.formats.vocabulary import is_trait, paired_stem
from clusterepi.readers.interpreting.columns import Columns

_SEXES = {"m", "f", "male", "female", "unknown", "u", "man", "woman", "other", "x"}
_GLANCE = 5000
_ENOUGH = 20  # Rows that repeat a person, before steady values count as evidence.


@dataclass(frozen=True)
class Trait:
    name: str
    columns: tuple[int | None, ...]  # For the first person and the second.


def find_traits(columns: Columns, ends: tuple[list[str], list[str]], free: list[int]) -> list[Trait]:
    """Pairs such as age1 and age2. `ends` has the ids of the sample's rows."""
    first, second = (ids[:_GLANCE] for ids in ends)
    traits: list[Trait] = []
    names, free = columns.names, [at for at in free if columns.profile(at).tally]
    for one, other in combinations(list(free), 2):
        if one not in free or other not in free:
            continue
        named = paired_stem(names[one], names[other])
        nameless = other < 16 and not names[one] and not names[other]
        if not (named or nameless):
            continue
        texts = [columns.profile(at).texts[:_GLANCE] for at in (one, other)]
        (repeats, changes), swapped = (steadiness(first + second, a + b) for a, b in (texts, texts[::-1]))
        if named and swapped[1] < changes:
            one, other, (repeats, changes) = other, one, swapped
        if named:
            steady = changes <= repeats / 10 or is_trait(named)
        else:
            varied = len(set(texts[0] + texts[1])) > 1
            shown = repeats >= _ENOUGH and varied if columns.profile(one).numeric else repeats > 0
            steady = shown and changes <= repeats / 20
        if steady and (named or not columns.profile(one).dates):
            name = named or name_by_values(columns.profile(one).tally, one, [each.name for each in traits])
            traits.append(Trait(name, (one, other)))
            free = [at for at in free if at not in (one, other)]
    return traits


def trait_of_one(columns: Columns, at: int, ends: tuple[list[str], list[str]]) -> Trait:
    """A column that describes one of the two: whoever keeps their value, or else has fewer rows each."""
    first, second = ((steadiness(ids, columns.profile(at).texts)[1], -len(set(ids))) for ids in ends)
    return Trait(columns.names[at] or f"column {at + 1}", (at, None) if first < second else (None, at))


def described_end(columns: Columns, at: int, ends: tuple[list[str], list[str]]) -> int | None:
    """The person, first or second, whom a column's values follow while their partners differ."""
    # Repeats of one pair show nothing, since a pair keeps its setting.
    distinct = list(dict.fromkeys(zip(*ends, columns.profile(at).texts, strict=True)))
    ends, texts = ([row[0] for row in distinct], [row[1] for row in distinct]), [row[2] for row in distinct]
    (repeats, changes), (other_repeats, other_changes) = (steadiness(ids, texts) for ids in ends)
    if repeats >= _ENOUGH and changes <= repeats / 200 and other_changes > other_repeats / 10:
        return 0
    return (
        1
        if other_repeats >= _ENOUGH and other_changes <= other_repeats / 200 and changes > repeats / 10
        else None
    )


def name_by_values(values: Iterable[str], at: int, taken: list[str]) -> str:
    """A name for a column that has none."""
    distinct = {value.lower() for value in values}
    if distinct <= _SEXES:
        name = "sex"
    elif sum(bool(re.fullmatch(r"\d\d?[a-z]", value)) for value in distinct) > len(distinct) / 2:
        name = "class"
    else:
        name = (
            "group" if len(distinct) <= 15 or any(re.search(r"[^\W\d]", value) for value in distinct) else ""
        )
    return name if name and name not in taken else f"column {at + 1}"


def steadiness(people: list[str], values: list[str]) -> tuple[int, int]:
    """How often a person comes again, and how often with another value."""
    held: dict[str, str] = {}
    pairs = Counter(zip(people, values, strict=True))
    given = {pair: count for pair, count in pairs.items() if pair[0] and not is_missing(pair[1])}
    changes = sum(count for (who, value), count in given.items() if held.setdefault(who, value) != value)
    return sum(given.values()) - len(held), changes
