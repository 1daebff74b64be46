"""Finding the delimiter, the title rows and the header of a table in text."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from clusterepi.errors import InputError
from clusterepi.kernels.compiled import one_ahead
from clusterepi.readers.formats.cells import Rows, split_line, split_rows
from clusterepi.readers.formats.numbers import is_missing, is_number
from clusterepi.readers.formats.table import SAMPLE_ROWS, Table, check_columns, padded
from clusterepi.readers.formats.times import DATE
from clusterepi.readers.formats.vocabulary import (
    WEEKDAYS,
    heads_days,
    id_form,
    is_generic,
    is_known,
    named_ends,
    names_person,
)
from clusterepi.readers.opening.source import HEAD
from clusterepi.readers.options import ReadOptions, quoted

DELIMITERS = {"tab": "\t", "semicolon": ";", "comma": ",", "pipe": "|", "space": " "}
MAX_TITLE_ROWS = 30

Blocks = Callable[[], Iterable[bytes]]


@dataclass
class _Head:
    rows: list[list[str]]
    lines: list[int]

    @property
    def width(self) -> int:
        """The commonest width. A tie goes to the later rows, since titles come first."""
        return Counter(map(len, reversed(self.rows))).most_common(1)[0][0]


def delimited_table(
    blocks: Blocks, options: ReadOptions, delimiter: str | None = None, skip: int = 0
) -> Table:
    text = next(iter(blocks()), b"")
    lines = text.decode().split("\n")
    declared = re.fullmatch(r'"?sep=(.)"?[,;\s]*', lines[0], re.I)
    skip = 1 if declared else skip
    by_mark = {mark: name for name, mark in DELIMITERS.items()}
    delimiter = (
        delimiter or options.delimiter or (declared and by_mark.get(declared[1])) or _delimiter(lines[skip:])
    )
    mark = DELIMITERS[delimiter]

    head, marked_width = _split_head(text, mark, skip, 0), 0
    if (width := _width_of_marked_ids(head, lines, mark)) is not None:
        head, marked_width = _split_head(text, mark, skip, width), width
    if not head.rows:
        list(split_rows([text], mark, Counter(), skip))  # A broken quotation is the likelier cause.
        raise InputError(
            "The file has no rows of data, only comments or empty lines. Add a row for each contact."
        )

    check_columns(max(head.width, len(head.rows[0])))
    sizes = options.header is None and _starts_with_sizes(head, blocks, mark)
    titles = 1 if sizes else _title_rows(head)
    rows, line = head.rows[titles:], head.lines[titles]
    header = _is_header(rows[0], rows[1:]) if options.header is None else options.header
    body = _Head(rows[1:], head.lines[titles + 1 :]) if header else _Head(rows, head.lines[titles:])
    names = [re.sub(r"^[#%]+\s*", "", name) or name for name in rows[0]] if header else []
    if not header and options.header is None:
        names = _header_in_comment(lines[skip : line - 1], mark, body.width)
    names = _fitted(names, body)
    skip = line - 1 + (1 + sum(cell.count("\n") for cell in rows[0]) if header else 0)

    def batches() -> Iterator[Rows]:
        table.skipped = Counter({"header": int(header), "title or leading comment": line - 1})
        return one_ahead(split_rows(blocks(), mark, table.skipped, skip, marked_width))

    table = Table("edge list", names, padded(body.rows, len(names)), batches, any(names), delimiter)
    table.uncut = body.rows[: len(table.sample)]
    table.goes_on = len(text) >= HEAD or len(head.rows) == SAMPLE_ROWS
    table.is_konect = bool(re.match(r"% ?(sym|asym|bip) \w+", lines[0]))
    if not sizes and header == any(names):  # Names in a comment are found only with header unset.
        table.header_row = header
    if header and options.header is None and any(map(is_number, filter(DATE.fullmatch, names))):
        table.changes.add("dated header")
    if sizes:
        table.notes.append(
            f"The first row, {quoted(' '.join(head.rows[0]))}, was skipped: it counts people and rows."
            " If it is a contact, set header to false. To count people with no contacts, set population."
        )
    elif titles:
        table.notes.append(
            f"The text above line {line} was skipped as a title: {quoted(' '.join(head.rows[0]).strip())}."
        )
    if marked := next((row[0] for row in body.rows if row[0].startswith(("#", "%"))), None):
        table.changes.update(["marked ids"] if delimiter == "space" else [])
        table.notes.append(
            f"{quoted(marked)} was read as an id. To start a comment, put a space after the mark."
        )
    if not any(names) and options.header is None and _may_be_header(rows):
        table.notes.append(
            f"The first row, {quoted(', '.join(rows[0]))}, was read as data. If it is not, set header."
        )
    return table


def _split_head(text: bytes, mark: str, skip: int, marked_width: int) -> _Head:
    with suppress(InputError):  # The full reading reports it.
        for rows in split_rows([text], mark, Counter(), skip, marked_width):
            return _Head(rows[:SAMPLE_ROWS].texts(), rows.lines[:SAMPLE_ROWS].tolist())
    return _Head([], [])


def _delimiter(lines: list[str]) -> str:
    filled = [line for line in lines[:2000] if line.strip(" \t,;")]
    filled = ([line for line in filled if not line.lstrip().startswith(("#", "%"))] or filled)[:300]
    scores = {}
    for name, mark in DELIMITERS.items():
        rows = _split_head("\n".join(filled).encode(), mark, 0, 0).rows or [
            split_line(line.lstrip("#%"), mark) for line in filled
        ]
        widths = Counter(len(row) for row in rows if len(row) > 1)
        total = sum(widths.values())
        scores[name] = (total + max(widths.values(), default=0)) / 2 / max(len(filled), 1)
        if name == "tab":  # Under tabs, lines of numbers also split on spaces.
            scores[name] *= min(sum(mark in line for line in filled) / max(total, 1) * 1.5, 1)
        if name == "space":
            # Names and dates hold spaces too, and so does "1, 2".
            scores[name] *= 0.2 if sum(row[0][-1:] in ",;" for row in rows if row) > total / 2 else 0.6
        elif sum(map(_splits_a_spaced_row, rows)) > total / 2:
            scores[name] *= 0.3  # As in "1 2 0,5", or where tabs and spaces are mixed.
    # A comma may be a decimal mark, so the earlier delimiters win unless clearly worse.
    best = max(scores.values())
    return next(name for name, score in scores.items() if score >= 0.9 * best) if best else "comma"


def _splits_a_spaced_row(row: list[str]) -> bool:
    parts = row[0].split() if row else []
    decimal = len(row) == 2 and row[1].isdigit() and len(parts) > 2 and parts[-1].isdigit()
    decimal = decimal and not re.fullmatch(r"\d\d? [A-Za-z]{3,9} \d{4}|[A-Za-z]{3,9} \d\d? \d{4}", row[0])
    return decimal or (len(parts) > 1 and all(map(is_number, parts)))


def _width_of_marked_ids(head: _Head, lines: list[str], mark: str) -> int | None:
    """The width of a row such as "#12,Ann", unless ids are numbers and such a row is commented out."""
    if not head.rows:
        marked = [split_line("_" + line, mark) for line in lines[:100] if re.match(r"[#%][^\s#%]", line)]
        return len(marked[-1]) if marked and any(cell[:1] in ("#", "%") for cell in marked[-1]) else None
    seconds = {row[1] for row in head.rows if len(row) > 1}
    if any(re.match(r"[#%]\S", cell) and not is_missing(cell) for cell in seconds):
        return head.width
    firsts = Counter(row[0] for row in head.rows)
    if sum(count for text, count in firsts.items() if is_number(text)) >= len(head.rows) / 2:
        return None
    if mark != " ":
        return head.width
    # Any comment splits on spaces, so the row must join someone new to someone known.
    ids = {cell for row in head.rows for cell in row[:2]}
    marked = [line[1:].split() for line in lines if re.match(r"[#%][^\s#%]", line)]
    marked = [row for row in marked if len(row) == head.width > 1]
    return head.width if marked and all(row[0] not in ids and row[1] in ids for row in marked) else None


def _starts_with_sizes(head: _Head, blocks: Blocks, mark: str) -> bool:
    """Whether the first row is "people rows", or Matrix Market's "people people rows" with no banner."""
    first, *rest = head.rows
    if len(first) not in (2, 3) or not all(map(_is_count, first)):
        return False
    *people, rows = map(int, first)
    ids_fit = all(_is_count(cell) and int(cell) <= people[0] for row in rest for cell in row[:2])
    if rows < 10 or people[0] != people[-1] or not ids_fit:
        return False
    return rows == sum(map(len, split_rows(blocks(), mark, Counter(), head.lines[0])))


def _is_count(cell: str) -> bool:
    return cell.isdecimal() and len(cell) < 19


def _title_rows(head: _Head) -> int:
    """How many rows stand above the header, or above the data if there is no header."""
    rows, width = head.rows, head.width
    for index, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if _heads_a_matrix(row, rows[index + 1 :]) and index < 3:
            return index
        if (
            len(row) >= width - 1
            and named_ends(row, directed_only=True)
            and _is_header(row, rows[index + 1 :])
        ):
            sentence = len(row) > width and len(rows) > index + 1 and not any(map(is_known, row[width:]))
            if not sentence and not any(_is_data(above, rows[index + 1 :]) for above in rows[:index]):
                return index
    for index, row in enumerate(rows[: min(MAX_TITLE_ROWS, len(rows) - 1)]):
        below, filled = rows[index + 1 :], sum(map(bool, row))
        if _is_data(row, below):
            return index
        lone = filled == 1 < width and sum(sum(map(bool, later)) > 1 for later in below[:50]) > 0
        above_header = len(below) > 1 and len(below[0]) >= width - 1 and _over_numbers(below[0], below[1:])
        # R leaves out the name of its column of row names.
        misfit = len(row) != width and not (len(row) in (width - 1, width + 1) and _is_header(row, below))
        if not (lone or above_header or misfit):
            return index
    return len(rows) - 1 if len(rows) <= MAX_TITLE_ROWS else 0


def _heads_a_matrix(row: list[str], below: list[list[str]]) -> bool:
    """Whether an empty corner is followed by the labels of the rows below, however short those are."""
    return len(row) > 3 and not row[0] and row[1:4] == [later[0] for later in below[:3]]


def _is_data(row: list[str], below: list[list[str]]) -> bool:
    """Whether a row starts with a number, or with someone who comes again."""
    if below and all(re.search(r"\S:( |$)", each[0]) for each in (row, below[-1])):
        return True  # As in "Ann: Bo Cy".
    cells = [cell for cell in row if cell]
    if cells and re.search(r"\D\d", cells[0]) and len(below) > 1000:
        # In a large file an id may not come again, but p7 is plainly like p8.
        forms = {re.sub(r"\d+", "0", each[0]) for each in (cells, below[0], below[-1])}
        if len(forms) == 1 and not named_ends(row):
            return True
    if all(map(is_number, cells[:2])):
        return True
    ids = {cell for later in below for cell in later[:3] if later != row}
    return any(cell in ids and not is_number(cell) for cell in cells[:2])


def _over_numbers(row: list[str], below: list[list[str]]) -> bool:
    """Whether a row of words stands over some column of numbers."""
    if any(map(is_number, row)) or _is_data(row, below):
        return False
    columns = padded(below[:200], len(row))
    for index, name in enumerate(row):
        values = [later[index] for later in columns if not is_missing(later[index])]
        if not is_missing(name) and values and sum(map(is_number, values)) > len(values) / 2:
            return True
    return False


def _over_categories(row: list[str], below: list[list[str]]) -> bool:
    """Whether some column below repeats a few values, and no column repeats the row's."""
    columns = list(zip(*padded(below[:200], len(row)), strict=True))
    few = len(below) > 5 and any(0 < len(set(column) - {""}) <= len(column) / 3 for column in columns)
    return few and not any(name in column for name, column in zip(row, columns, strict=True))


def _names_dates(row: list[str], below: list[list[str]]) -> bool:
    """Whether the row has dates over columns that hold something else, as in a register of attendance."""
    dated = [at for at, cell in enumerate(row) if DATE.fullmatch(cell)]
    under = [later[at] for later in below[:200] for at in dated if at < len(later)]
    if all(map(is_missing, under)) or any(map(DATE.fullmatch, under)):
        return False
    return not _is_data(row, below)


def _is_header(row: list[str], below: list[list[str]]) -> bool:
    if named_ends(row, directed_only=True) or heads_days(row):
        return True
    if not row[0] and len(row) > 2 and all(row[1:]):
        return True  # The corner of a matrix, or the nameless index of pandas and R.
    if (
        len(below) > 1
        and len(row) > 2
        and row[1:][: len(below)] == [later[0] for later in below[: len(row) - 1]]
    ):
        return len(below) < len(row) and not is_number(row[0])
    if (
        3 < len(below) < len(row)
        and row[-len(below) :] == [later[0] for later in below]
        and not is_number(row[0])
    ):
        return True  # A matrix with attributes beside its labels.
    if row == [str(number) for number in range(len(row))] and below:
        return not any(is_number(cell) for later in below for cell in later[:2])
    if _names_dates(row, below):
        return True
    if any(map(is_number, row)) or _is_data(row, below):
        return False
    if not below:
        if len(row) > 2 and sum(map(is_known, row)) > 1:
            return True
        return all(map(is_known, row)) and not all(re.search(r"\d", cell) for cell in row[:2])
    shapes = {id_form(cell) for later in below[:200] for cell in later}
    if _over_numbers(row, below):
        return True
    if all(id_form(cell) in shapes - {"word", "word word"} for cell in row[:2]):
        return False  # Like the ids below: p1, p2 or a, b.
    if any(is_known(cell) or WEEKDAYS.fullmatch(cell) for cell in row) and _over_categories(row, below):
        return True
    numbered = all(re.search(r"\d", cell) for later in below[:200] for cell in later[:2] if cell)
    if numbered and names_person(row[0]) and len(row[0]) > 1 and not re.search(r"\d", row[0]):
        return True  # As in "case_id, link1", over ids that all hold a number.
    return bool(named_ends(row) or is_generic(row) or sum(map(is_known, row)) >= 2) or (
        numbered and len(below) > 3 and not re.search(r"\d", "".join(row[:2]))
    )


def _may_be_header(rows: list[list[str]]) -> bool:
    counts_up = len(rows[0]) > 2 and rows[0] == [str(number) for number in range(len(rows[0]))]
    return counts_up or not (any(map(is_number, rows[0])) or _is_data(rows[0], rows[1:]))


def _header_in_comment(above: list[str], mark: str, width: int) -> list[str]:
    comments = [line.strip().lstrip("#%") for line in above if line.lstrip().startswith(("#", "%"))]
    for comment in reversed(comments[-MAX_TITLE_ROWS:]):
        comment = re.sub(r"^\s*(columns?|fields|format)\s*:", "", comment, flags=re.I)
        for separator in (mark, ",", " "):
            names = split_line(comment, separator)
            plain = len(names) == width and not any(map(is_number, names))
            if plain and (
                named_ends(names)
                or all(map(is_known, names))
                or (separator == mark != " " and comment is comments[-1] and " " not in "".join(names))
            ):
                return names
    return []


def _fitted(names: list[str], body: _Head) -> list[str]:
    """A name for each column, without empty columns at the right."""
    width = body.width if body.rows else len(names)
    if (
        names
        and names[0]
        and len(names) == width - 1
        and all(len(row) == width and row[-1] for row in body.rows)
    ):
        firsts = [row[0] for row in body.rows]
        if len(set(firsts)) == len(firsts):
            names = ["", *names]
    width = len(names) or width
    while (
        width > 2
        and not (names and names[width - 1])
        and not any(len(row) >= width and row[width - 1] for row in body.rows)
    ):
        width -= 1
    return (names + [""] * width)[:width]
