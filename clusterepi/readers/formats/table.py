"""The form that every format is brought to: rows of cells under named columns."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from clusterepi.errors import InputError
from clusterepi.readers.formats.cells import Rows
from clusterepi.readers.options import quoted
from clusterepi.settings import settings

SAMPLE_ROWS = 20_000
SAMPLE_CELLS = 2_000_000
MAX_COLUMNS = 30_000
MAX_ATTRIBUTES = 250


@dataclass
class Table:
    format: str
    names: list[str]  # Empty where the file gives none.
    sample: list[list[str]]  # The first rows, each as wide as `names`.
    batches: Callable[[], Iterator[Rows]]  # All the rows. It may add to `notes` and `skipped`.
    header: bool = False
    delimiter: str | None = None
    is_graph: bool = False  # The format itself says that the first two columns are the people.
    plain_ones: bool = False  # Weights that are all 1 only say that the contacts exist.
    people: Sequence[str] = ()  # Those declared apart from their contacts.
    numbered: int = 0  # If people are declared by a count, they are 1 to this.
    traits: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # From name to id to value.
    renamed: Mapping[str, str] = field(default_factory=dict)
    line_word: str = "Line"
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    changes: set[str] = field(default_factory=set)  # As in `Remarks`.
    skipped: Counter[str] = field(default_factory=Counter)
    uncut: list[list[str]] = field(default_factory=list)  # The sample's rows at their own widths.
    goes_on: bool = False  # Whether there are rows beyond the sample.
    two_mode: bool = False  # The format itself says that its columns are a person and a group.
    as_roster: "Table | None" = None  # The same graph, if it marks some of its nodes as groups.
    member: str = ""
    header_row: bool | None = None  # The value of the option header that gives this same table.
    is_konect: bool = False
    parts: int = 1  # How many members or sheets were joined.

    def column(self, index: int) -> list[str]:
        return [row[index] for row in self.sample]

    def title(self, index: int) -> str:
        name = self.names[index]
        if self.format == "adjacency matrix":
            return "the matrix"
        return f"column {index + 1}" + (f" ({quoted(name)})" if name else "")

    def error(self, line: int, problem: str) -> InputError:
        return InputError(f"{self.line_word} {line:,} {problem}")


def numbered_lines(blocks: Iterable[bytes], comment: str) -> Iterator[tuple[int, str]]:
    """The lines that are neither empty nor comments, trimmed, with their numbers."""
    lines = (text.strip() for block in blocks for text in block.decode().removesuffix("\n").split("\n"))
    return ((line, text) for line, text in enumerate(lines, 1) if text and not text.startswith(comment))


def padded(rows: list[list[str]], width: int) -> list[list[str]]:
    """A sample's rows at one width. Short rows under a very wide header are cut off, to bound the cost."""
    room = max(SAMPLE_CELLS, 2 * sum(map(len, rows))) // max(width, 1)
    return [row if len(row) == width else (row + [""] * width)[:width] for row in rows[:room]]


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        raise InputError(
            f"The table has {count:,} columns, and the limit is {MAX_COLUMNS:,}. Give each contact a row."
        )


def check_edges(count: int) -> None:
    if count > (limit := settings().max_edges):
        raise InputError(f"The file has more than the limit of {limit:,} edges. Raise CLUSTEREPI_MAX_EDGES.")


def check_people(count: int) -> None:
    if count > (limit := settings().max_people):
        raise InputError(f"There are more than the limit of {limit:,} people. Raise CLUSTEREPI_MAX_PEOPLE.")
