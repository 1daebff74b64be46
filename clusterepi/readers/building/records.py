"""Going through a table of contacts: checking its rows, filtering them and numbering their people."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from clusterepi.errors import InputError
from clusterepi.readers.account import Remarks, counted
from clusterepi.readers.building.attributes import Statements
from clusterepi.readers.building.ids import Register
from clusterepi.readers.building.rows import TOTALS, RowChecker
from clusterepi.readers.building.timing import BACKWARD, BADGE_SECONDS, TimeReader, Times
from clusterepi.readers.formats.cells import Cells, Rows
from clusterepi.readers.formats.numbers import is_missing, numbers
from clusterepi.readers.formats.table import Table, check_edges
from clusterepi.readers.interpreting.profile import NO, YES
from clusterepi.readers.interpreting.roles import Roles
from clusterepi.readers.options import ReadOptions, quoted
from clusterepi.readers.questions import Question, choice

MAX_SETTINGS = 255
LONE = "names one person only"
NO_CONTACT = "says there was no contact"


@dataclass
class Records:
    """Meetings of two people. Codes index `ids` and `setting_names`."""

    ids: list[str]
    u: np.ndarray
    v: np.ndarray
    rows: int
    dropped: Counter[str]
    weights: np.ndarray | None = None
    counted: bool = False  # Whether a pair's weight is its number of records.
    weight_seconds: float | None = None
    unit_applied: bool = False  # Whether the option weight_unit has already turned the weights into seconds.
    add_up: bool = False  # Whether a pair's records are separate meetings, not two reports of one.
    settings: np.ndarray | None = None  # -1 where none is given.
    setting_names: list[str] = field(default_factory=list)
    claims: np.ndarray | None = None  # How strongly each record claims its pair's setting, if not by weight.
    statements: list[Statements] = field(default_factory=list)
    times: Times | None = None
    declared: set[int] = field(default_factory=set)  # People with a row of their own.

    def take(self, which: np.ndarray) -> None:
        self.u, self.v = self.u[which], self.v[which]
        self.weights = None if self.weights is None else self.weights[which]
        self.settings = None if self.settings is None else self.settings[which]
        if self.times:
            self.times.starts = self.times.starts[which]
            self.times.ends = None if self.times.ends is None else self.times.ends[which]


def collect_records(
    table: Table, roles: Roles, options: ReadOptions, remarks: Remarks, tick: Callable[[], None]
) -> Records:
    collector = _Collector(table, roles, options, remarks)
    for rows in table.batches():
        collector.add(rows)
        tick()
    return collector.records()


class _Collector(RowChecker):
    def __init__(self, table: Table, roles: Roles, options: ReadOptions, remarks: Remarks) -> None:
        super().__init__(table, options)
        self.roles, self.options, self.remarks = roles, options, remarks
        self.ends = roles.ends.source, roles.ends.target
        self.settings = Register()
        self.parts: dict[str, list[np.ndarray]] = {"u": [], "v": [], "weights": [], "settings": []}
        self.kept = 0
        self.statements = [
            Statements(trait.name, tuple(at + 1 for at in trait.columns if at is not None))
            for trait in roles.traits
        ]
        self.clock = TimeReader(table, roles.clock, options) if roles.clock else None
        self.codes_met: set[str] = set()
        self.lone: set[int] = set()
        self.weighed_alone: list[InputError] = []  # For the first two rows with a weight but a blank id.

    def add(self, rows: Rows) -> None:
        roles, options = self.roles, self.options
        source, target = (end[-1] for end in self.ends)
        rows = self.of_data(rows, source, target)
        any_width = None not in (options.source, options.target, options.weight)
        cure = None if any_width else ", or set source, target and weight to ignore the extra cells."
        # A linelist's row may end before its empty cell for the infector.
        needed = min(source, target) if roles.ends.linelist else max(*self.ends[0], *self.ends[1])
        self.check_widths(rows, needed + 1, cure)
        u, v = (self.numbered(rows, self.somebody(rows, end)) for end in self.ends)
        for trait, statements in zip(roles.traits, self.statements, strict=True):
            for people, column in zip((u, v), trait.columns, strict=True):
                if column is not None:
                    statements.add(people, rows.column(column))
        keep = (u >= 0) & (v >= 0)
        if not keep.all():
            self.check_lone(rows[~keep], np.maximum(u, v)[~keep])
        keep = self.passing(rows, keep, roles.conditions)
        if roles.met is not None:
            keep = self.drop(keep, ~self.met(rows, roles.met), NO_CONTACT)
        if not keep.all():
            rows, u, v = rows[keep], u[keep], v[keep]
        if roles.weight.column is not None:
            weights = self.weights(rows, roles.weight, roles.weight.column)
            if not weights.all():
                keep = self.drop(np.ones(len(rows), bool), weights == 0, NO_CONTACT)
                rows, u, v, weights = rows[keep], u[keep], v[keep], weights[keep]
            self.parts["weights"].append(weights)
        self.kept += len(rows)
        check_edges(self.kept)
        self.parts["u"].append(u)
        self.parts["v"].append(v)
        if self.clock:
            self.clock.add(rows)
        if roles.setting is not None:
            self.parts["settings"].append(self.settings.add(rows.column(roles.setting)).astype(np.int16))
            check_settings(self.settings.count, self.table.title(roles.setting))

    def somebody(self, rows: Rows, end: list[int]) -> Cells:
        """The ids, emptied where they stand for nobody."""
        cells = self.ids(rows, end)
        for code in self.roles.nobody.codes:
            if (found := rows.column(end[-1]).equal(code)).any():
                cells = cells.without(found)
                self.codes_met.add(code)
        return cells

    def check_lone(self, rows: Rows, people: np.ndarray) -> None:
        source, target = (rows.column(end[-1]) for end in self.ends)

        def no_id(at: np.integer) -> InputError:
            title = self.table.title(self.ends[not source.empty[at]][-1])
            return self.table.error(rows.lines[at], f"has no id in {title}. Add it, or remove the row.")

        for at in np.flatnonzero(source.empty & target.empty)[:1]:
            raise no_id(at)
        if self.roles.weight.column is not None and len(self.weighed_alone) < 2:
            weighed = (source.empty | target.empty) & (numbers(rows.column(self.roles.weight.column)) > 0)
            self.weighed_alone += map(no_id, np.flatnonzero(weighed)[:2])
        if not self.dropped[LONE]:
            self.remarks.notes.append(
                f"Rows that name one person, such as {self.table.line_word.lower()} {rows.lines[0]:,}, "
                "add that person and no contact."
            )
        self.dropped[LONE] += len(rows)
        self.lone.update(np.unique(people).tolist())

    def met(self, rows: Rows, column: int) -> np.ndarray:
        distinct = Register()
        codes = distinct.add(rows.column(column))
        texts = [text.lower() for text in distinct.texts()]
        for code, text in enumerate(texts):
            if text not in YES | NO and not is_missing(text):
                raise self.table.error(
                    rows.lines[np.argmax(codes == code)],
                    f"has {quoted(text)} in {self.table.title(column)}, which should say yes or no. "
                    "Correct it, or set met to none.",
                )
        return np.array([*(text in YES for text in texts), False])[codes]

    def records(self) -> Records:
        def joined(name: str, dtype: type) -> np.ndarray:
            return np.concatenate([np.empty(0, dtype), *self.parts.pop(name)])

        roles, weight = self.roles, self.roles.weight
        self.remark()
        records = Records(
            self.people.texts(), joined("u", np.int32), joined("v", np.int32), self.rows, self.dropped
        )
        records.statements, records.declared = self.statements, self.lone
        records.counted, records.weight_seconds = weight.counted, weight.seconds
        records.add_up = bool(roles.times) or self.table.parts > 1
        if weight.column is not None:
            records.weights = joined("weights", np.float64)
            if self.table.plain_ones and self.options.weight is None and np.all(records.weights == 1):
                records.weights = None
        if roles.setting is not None:
            records.settings, records.setting_names = joined("settings", np.int16), self.settings.texts()
        if self.clock:
            self.time(records, self.clock)
        return records

    def time(self, records: Records, clock: TimeReader) -> None:
        records.times = times = clock.times(self.remarks)
        weight = self.roles.weight
        if times and clock.unended:
            self.remarks.changes.add("no end")
        if times and times.backward is not None:
            self.dropped[BACKWARD] += int(times.backward.sum())
            records.take(~times.backward)
            self.remarks.changes.add("backward")
        if clock.problem and self.options.time is not None:
            raise InputError(f"{clock.problem} Correct it, or set time to none.")
        if clock.problem and weight.spans:
            self.remarks.doubts.append(f"{clock.problem} So no times were kept, and all rows count alike.")
        elif clock.problem:
            self.remarks.notes.append(f"{clock.problem} So no times were kept.")
        if times is None or times.ends is None:
            weight.spans = False
        elif weight.spans:
            records.weights, records.counted = times.lengths(self.remarks), False
            records.weight_seconds = 1.0 if times.in_seconds else None
        if times and times.badges and records.counted:
            records.weight_seconds = BADGE_SECONDS

    def remark(self) -> None:
        if (
            len(self.weighed_alone) == 1 and self.options.nobody is None
        ):  # Once is likelier a slip than a habit.
            codes = ", ".join([*self.roles.nobody.codes, "blank"])
            raise Question(
                f"{self.weighed_alone[0]} If a blank means nobody, set nobody to {codes}.",
                [choice("A blank means nobody", nobody=codes)],
            )
        if self.dropped[TOTALS]:
            self.remarks.changes.add("totals")
        if self.options.nobody is None and self.codes_met:
            self.remarks.changes.add("nobody")
        if self.codes_met:
            codes = ", ".join(map(quoted, sorted(self.codes_met)))
            self.remarks.notes.append(f"{codes} was read as nobody. Set nobody to other codes, or to none.")
        if none := self.dropped[NO_CONTACT]:
            if self.options.met is None:
                self.remarks.changes.add("zeros" if self.roles.met is None else "met")
            column = self.roles.weight.column if self.roles.met is None else self.roles.met
            self.remarks.notes.append(
                f"Read {counted(none, 'row')} with {'0' if self.roles.met is None else 'no'} in "
                f"{self.table.title(column or 0)} as no contact, and kept their people."
            )


def check_settings(count: int, title: str) -> None:
    if count > MAX_SETTINGS:
        raise InputError(
            f"There are over {MAX_SETTINGS} settings in {title}. Group them, or set setting to none."
        )
