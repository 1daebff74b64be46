"""Several of an archive's files, or a workbook's sheets, as one table."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from clusterepi.errors import InputError
from clusterepi.readers.formats.cells import Rows
from clusterepi.readers.formats.table import SAMPLE_ROWS, Table
from clusterepi.readers.options import quoted


def joined_table(tables: Iterable[Table]) -> Table:
    parts: list[Table] = []
    sample: list[list[str]] = []
    for part in tables:
        parts.append(part)
        if _heading(part) != _heading(parts[0]):
            raise InputError(
                f"{quoted(part.member)} and {quoted(parts[0].member)} have different columns, so they cannot "
                "be joined. Set sheet to the numbers of those that match, such as 1+2."
            )
        if len(parts) > 1:
            sample += part.sample[: max(SAMPLE_ROWS - len(parts[0].sample) - len(sample), 0)]
            part.sample = part.uncut = []
    if len(parts) == 1:
        return parts[0]

    def batches() -> Iterator[Rows]:
        table.skipped = Counter()
        for part in parts:
            table.line_word = f"In {quoted(part.member)}, {part.line_word.lower()}"
            yield from part.batches()
            table.skipped += part.skipped
            table.changes |= part.changes
            table.notes += [note for note in part.notes if note not in table.notes]

    table = replace(
        parts[0],
        sample=parts[0].sample + sample,
        batches=batches,
        people=list(dict.fromkeys(person for part in parts for person in part.people)),
        numbered=max(part.numbered for part in parts),
        renamed=_joined_labels(parts),
        traits={
            name: {person: value for part in parts for person, value in part.traits.get(name, {}).items()}
            for name in dict.fromkeys(name for part in parts for name in part.traits)
        },
        notes=[f"{len(parts)} tables were joined, and the rows of a pair add up."],
        doubts=list(dict.fromkeys(doubt for part in parts for doubt in part.doubts)),
        parts=len(parts),
        goes_on=True,
    )
    return table


def _heading(table: Table) -> list[str]:
    return [name.casefold() for name in table.names]


def _joined_labels(parts: list[Table]) -> dict[str, str]:
    labels: dict[str, str] = {}
    for part in parts:
        for id, label in part.renamed.items():
            if labels.setdefault(id, label) != label:
                raise InputError(
                    f"Node {quoted(id)} is {quoted(label)} in {quoted(part.member)} and {quoted(labels[id])} "
                    "before it, so the graphs cannot be joined. Save them as edge lists of names."
                )
    return labels
