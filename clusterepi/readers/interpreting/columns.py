"""What the names and the values of a table's columns suggest."""

from functools import cache

from clusterepi.readers.formats.table import Table
from clusterepi.readers.formats.vocabulary import is_generic, meaning
from clusterepi.readers.interpreting.profile import Profile
from clusterepi.readers.options import column_option, keyword, pick, quoted

MOST_EXAMINED = 60


class Columns:
    def __init__(self, table: Table) -> None:
        self.table, self.title = table, table.title
        self.names = [""] * len(table.names) if is_generic(table.names) else table.names
        self.meanings = [meaning(name) for name in self.names]
        self.profile = cache(lambda index: Profile(table.column(index)))
        self.examined = range(min(len(self.names), MOST_EXAMINED))
        if table.header and not table.names[0] and len(table.names) > 2:
            self.meanings[0] = "row number"

    def as_subject(self, index: int) -> str:
        """A column's title at the start of a sentence, with its name spelled as in the file."""
        title = self.title(index)
        return title[0].upper() + title[1:]

    def short(self, index: int) -> str:
        return quoted(self.table.names[index]) if self.table.names[index] else f"column {index + 1}"

    def joined(self, indices: list[int]) -> list[str]:
        """The sample's ids, where they may span columns."""
        if len(indices) == 1:
            return self.table.column(indices[0])
        return [
            "-".join(parts) if parts[-1] else ""
            for parts in zip(*map(self.table.column, indices), strict=True)
        ]

    def split(self, choice: int | str, mark: str) -> list[int | str]:
        """The parts of an option, unless the whole is a column's name."""
        if isinstance(choice, int) or choice in self.table.names:
            return [choice]
        return [part.strip() for part in choice.split(mark)]

    def pick_several(self, choice: int | str, option: str, mark: str) -> list[int]:
        """The column that an option names, or those that it joins with the mark."""
        return [pick(part, self.table.names, option) for part in self.split(choice, mark)]

    def pick_each(self, choice: int | str, option: str) -> list[int]:
        """The columns that an option lists, which may be none."""
        return [] if keyword(choice, self.table.names) == "none" else self.pick_several(choice, option, ",")

    def option_for(self, indices: list[int]) -> str:
        return column_option(self.table.names, indices)
