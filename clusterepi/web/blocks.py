"""The pieces that a result is presented in. All text in them is shown as text."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import pandas as pd

Figure = dict[str, Any]


@dataclass(frozen=True)
class Chart:
    """A figure with its one-sentence reading and the table behind it."""

    name: str  # For the graph's id and for file names.
    title: str
    figure: Figure
    reading: str
    table: pd.DataFrame
    term: str | None = None  # The glossary entry that the title links to.
    wide: bool = False
    height: int = 340
    third: bool = False  # A third of the width, where a chart that is not `wide` takes a half.
    key: str = ""  # For an exported figure: what any mark means that its legend and labels leave out.


@dataclass(frozen=True)
class Table:
    """A sortable table. `export` names a fuller version that the study can stream."""

    name: str
    title: str
    table: pd.DataFrame
    reading: str = ""
    export: str | None = None
    wide: bool = True


@dataclass(frozen=True)
class Tile:
    label: str
    value: str
    detail: str = ""
    term: str | None = None
    error: str = ""  # Set small, after the value.


@dataclass(frozen=True)
class Tiles:
    tiles: Sequence[Tile]
    title: str = ""
    colour: str | None = None


@dataclass(frozen=True)
class Note:
    """The answer to the page's question, a second finding, a caution about it, or a remark on method."""

    text: str
    kind: Literal["answer", "finding", "caution", "remark"] = "remark"


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Ask:
    """A sentence with a whole number to type in it, which sets a field of the page's form."""

    before: str
    field: str
    value: int
    after: str
    label: str  # For those who cannot see the sentence around the box.
    least: int = 1
    most: int = 10**9
    answer: str = ""  # Set in bold, after `after`.


@dataclass(frozen=True)
class Choice:
    """A row of buttons among the results, which set a field of the page's form."""

    label: str
    field: str
    value: str
    options: Mapping[str, str]


@dataclass(frozen=True)
class Live:
    """A Dash component with callbacks of its own, and what stands for it in a report."""

    component: Callable[[], Any]  # Called only on a page, since its links need a running app.
    still: Sequence["Block"] = ()


@dataclass(frozen=True)
class Fold:
    """A named part of a page, which is shut until it is asked for."""

    name: str  # In a link's `open`.
    title: str
    blocks: Callable[[], Sequence["Block"]]  # Called only if it is open. Empty until they are computed.


Block = Chart | Table | Tiles | Note | Heading | Ask | Choice | Live | Fold


def laid_flat(blocks: Sequence[Block]) -> Iterator[Block]:
    """With every fold open, and with what stands for each live part."""
    for block in blocks:
        match block:
            case Live():
                yield from laid_flat(block.still)
            case Fold():
                yield Heading(block.title)
                yield from laid_flat(block.blocks())
            case _:
                yield block
