"""Codes that stand where a person's id would, and mean that there is no one."""

import re
from collections import Counter
from dataclasses import dataclass, field

from clusterepi.readers.formats.numbers import NAMES_LIKE_MISSING, is_number
from clusterepi.readers.formats.vocabulary import NOBODY_WORDS, folded
from clusterepi.readers.options import quoted
from clusterepi.readers.questions import Question, choice

_SHORT = {"NA", "na", "-", "--", ".", "nil"}  # These could also be somebody's initials or tag.
_IN_LINELISTS = {
    "index",
    "index case",
    "primary",
    "seed",
    "community",
    "external",
    "import",
    "travel",
    "other",
}
SPELLINGS = (
    _SHORT | {spell(word) for word in NOBODY_WORDS for spell in (str, str.upper, str.capitalize)} | {"NaN"}
)
NUMBER_CODES = re.compile(r"(0|-[0-9]|-?(9{2,}[789]?|8{2,}|7{3,}))(\.0)?")


@dataclass
class Nobody:
    codes: list[str] = field(default_factory=list)
    question: Question | None = None


def might_be_nobody(text: str) -> bool:
    return text in _SHORT or text.lower() in NOBODY_WORDS


def means_no_infector(text: str) -> bool:
    return might_be_nobody(text) or text.lower() in _IN_LINELISTS


def _namesakes(
    words: set[str], others: set[str], sides: tuple[Counter, Counter]
) -> tuple[set[str], list[str]]:
    """Of the words for nobody, those that are someone's name, and those that may be."""
    names = [text for text in others if not re.search(r"\d", text)]
    if len(names) <= len(others) / 2:
        return set(), []
    in_both = {text for text in words if sides[0][text] and sides[1][text]}
    people = (words & NAMES_LIKE_MISSING) | (in_both & {"Null"})
    # None, as the other person only, is how a form says that there was no one.
    doubtful = {"Null", "None"} if sides[0]["None"] else {"Null"}
    for same_case in (str.lower, str.upper):
        if all(name == same_case(name) for name in names):
            doubtful |= in_both.intersection(map(same_case, NAMES_LIKE_MISSING))
    return people, sorted((words & doubtful) - people)


def find_nobody(source: list[str], target: list[str], linelist: bool, declared: bool) -> Nobody:
    """Judge each likely code by the column that it stands in and by the ids around it.

    With `declared`, whoever has a row with no partner is a person, as in an exported network.
    """
    sides, found = (Counter(source), Counter(target)), Nobody()
    ids = {*source, *target} - {""}
    if declared:
        ids -= {one for one, other in zip(source, target, strict=True) if not other}
    words = {text for text in ids if not text.isdigit() and folded(text) in NOBODY_WORDS}
    if linelist:
        cases = max(sides, key=len)
        words |= {text for text in ids if text.lower() in _IN_LINELISTS and text not in cases}
    short, codes = ids & _SHORT, set(filter(NUMBER_CODES.fullmatch, ids))
    others = ids - words - short - codes
    if not others or len(others) == len(ids):
        return found
    people, unclear = _namesakes(words, others, sides)
    found.codes = sorted(words.difference(people, unclear))
    numbered = all(re.search(r"\d", text) for text in others)
    for text in sorted(short):
        if linelist or numbered or not sides[0][text] or not text.isalpha():
            found.codes.append(text)
        elif sum(side[text] for side in sides) > 1 and not all(len(other) <= 3 for other in others):
            unclear.append(text)
    values = [float(text) for text in others if re.fullmatch(r"-?\d{1,18}(\.0)?", text)]
    low, high = min(values, default=1e9), max(values, default=0)
    for text in sorted(codes, key=float):
        value, counts = float(text), sorted(side[text] for side in sides)
        if counts[0] or (value < 0 and low < 0):
            continue
        stands_out = len(values) < len(others) / 2 or (
            value > 3 * high if value else low > 50 and high < 20 * low
        )
        if value < 0 and (linelist or counts[1] > 1 or len(others) > 20):
            found.codes.append(text)
        elif counts[1] > 1 and (linelist or stands_out) and (not value or value > high):
            unclear += [text] * (linelist or not sides[0][text] or not all(map(is_number, others)))
    if unclear:
        every = ", ".join([*found.codes, *unclear])
        found.question = Question(
            f"{quoted(unclear[0])} stands where an id would, and may mean nobody. If so, set nobody to "
            f"{every}. If it is a person, set nobody to {', '.join(found.codes) or 'none'}.",
            [
                choice(f"{unclear[0]} means nobody", nobody=every),
                choice(f"{unclear[0]} is a person", nobody=", ".join(found.codes) or "none"),
            ],
        )
    return found
