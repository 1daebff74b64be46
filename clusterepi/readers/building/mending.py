"""Ids that are not what they seem: two spellings of one person, or several people in one cell."""

import re
from collections import Counter

import numpy as np

from clusterepi.readers.account import Remarks, counted
from clusterepi.readers.building.ids import as_integers, plain_id
from clusterepi.readers.building.records import Records
from clusterepi.readers.formats.numbers import NAMES_LIKE_MISSING
from clusterepi.readers.formats.table import check_edges
from clusterepi.readers.interpreting.nobody import SPELLINGS
from clusterepi.readers.options import quoted

_BETWEEN = re.compile(r"\s*[,;|/&+]\s*|\s+(?:and|or)\s+")


def join_spellings(records: Records, remarks: Remarks) -> None:
    """Give one id to those that differ only in their spaces, or in characters that cannot be seen."""
    together = "\n".join(records.ids)
    if together.isascii() and "  " not in together and "\t" not in together:
        return
    plain = list(map(plain_id, records.ids))
    tally = Counter(plain)
    if odd := [at for at, text in enumerate(records.ids) if text != plain[at] and tally[plain[at]] > 1]:
        remarks.notes.append(
            f"Ids that differ only in their spaces were joined, such as {quoted(records.ids[odd[0]])} and "
            f"{quoted(plain[odd[0]])}."
        )
        remarks.changes.add("spellings")
        for at in odd:
            records.ids[at] = plain[at]


def whole_parts(records: Records) -> list[str]:
    """In ids that span columns, member 2.0 is member 2. Gives the distinct members."""
    lasts = [re.split("[- ]", id)[-1] for id in records.ids]
    heads = [id.removesuffix(last) for id, last in zip(records.ids, lasts, strict=True)]
    members = as_integers(lasts) or lasts
    records.ids[:] = [
        re.sub(r"^(\d+)\.0(?=-)", r"\1", head) + last for head, last in zip(heads, members, strict=True)
    ]
    return sorted(set(members))


def split_cells(records: Records, remarks: Remarks) -> None:
    """A record for each person in a cell such as "k2, k3", where those are people in their own right."""
    ids = records.ids
    together = "\n".join(ids)
    if not any(mark in together for mark in (*",;|/&+", " and ", " or ")):
        return
    marked = {at: _BETWEEN.split(text) for at, text in enumerate(ids) if _BETWEEN.search(text)}
    plain = {text: at for at, text in enumerate(ids) if at not in marked}
    forms = {_form(text) for text in plain if re.search(r"\d", text)}
    lists = {
        at: parts
        for at, parts in marked.items()
        if at not in records.declared
        and (all(part in plain for part in parts) or all(_form(part) in forms for part in parts))
    }
    # Where ids such as 3/1 are the rule, or stand in both columns, they are one person's.
    sources, targets = (set(side[np.isin(side, list(lists))].tolist()) for side in (records.u, records.v))
    both = sources & targets
    usual = len(marked) > len(plain)
    lists = {
        at: parts
        for at, parts in lists.items()
        if at not in both and (not usual or re.search("[,;|]", ids[at]))
    }
    if not lists:
        return
    example = quoted(ids[min(lists)])
    members = [[at] for at in range(len(ids))]
    for at, parts in lists.items():
        for part in parts:
            if plain.setdefault(part, len(ids)) == len(ids):
                ids.append(part)
        members[at], ids[at] = [plain[part] for part in parts], parts[0]
    sizes, flat = (
        np.array(list(map(len, members))),
        np.array([at for each in members for at in each], np.int32),
    )
    starts, before = np.cumsum(sizes) - sizes, len(records.u)
    counts = sizes[records.u] * sizes[records.v]
    check_edges(int(counts.sum()))
    records.take(np.repeat(np.arange(before), counts))
    one, other = np.divmod(
        np.arange(len(records.u)) - np.repeat(np.cumsum(counts) - counts, counts), sizes[records.v]
    )
    records.u, records.v = flat[starts[records.u] + one], flat[starts[records.v] + other]
    records.rows += len(records.u) - before
    remarks.changes.add("lists")
    remarks.notes.append(
        f"Cells such as {example} were read as several people, which makes "
        f"{counted(len(records.u) - before, 'more row')}."
    )


def late_codes(ids: list[str], judged: set[str]) -> list[str]:
    """Codes for nobody that first came after the rows that detection saw."""
    codes = sorted(SPELLINGS.intersection(ids) - judged)
    numbered = all(text[-1].isdigit() for text in ids[:100] if text not in SPELLINGS)
    return [
        text for text in codes if numbered or (len(text) > 2 and text not in {*NAMES_LIKE_MISSING, "Null"})
    ]


def _form(text: str) -> str:
    return re.sub(r"\d+", "0", text)
