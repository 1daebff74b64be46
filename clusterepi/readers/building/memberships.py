"""Going through a roster: who is in which group, and when."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from clusterepi.errors import InputError
from clusterepi.readers.account import Remarks, counted
from clusterepi.readers.building.attributes import Statements
from clusterepi.readers.building.ids import Register, id_cells
from clusterepi.readers.building.records import Records, check_settings
from clusterepi.readers.building.rows import RowChecker
from clusterepi.readers.building.timing import BACKWARD, TimeReader, Times
from clusterepi.readers.formats.cells import Cells, Rows
from clusterepi.readers.formats.numbers import is_missing, is_number, number
from clusterepi.readers.formats.table import Table, check_edges
from clusterepi.readers.formats.vocabulary import NOBODY_WORDS, OFF_DUTY, folded, words
from clusterepi.readers.interpreting.columns import Columns
from clusterepi.readers.interpreting.profile import NO, YES
from clusterepi.readers.interpreting.roster import Place, Roster
from clusterepi.readers.interpreting.weights import Weight, with_unit
from clusterepi.readers.options import ReadOptions, keyword, quoted
from clusterepi.readers.questions import Question, choice
from clusterepi.readers.units import unit_seconds

NO_GROUP = "in no group"
_MOST_NAMED = 20  # Of marked columns, to be settings of their own.
_LISTS = {"members", "attendees", "participants", "pupils", "students", "names", "people", "residents"}
_LISTS |= {"clubs", "classes", "groups", "teams", "courses", "wards", "rooms", "events", "activities"}
_ANY_ORDER = {"club", "team", "group", "course", "activity", "event", "household", "ward"}  # As club1, club2.


@dataclass
class Memberships:
    # A row for each person in each group: person, group, place and setting, and start, end or hours if known.
    stays: pd.DataFrame
    times: Times | None
    unit: float | None  # Of hours.


def read_memberships(
    table: Table, roster: Roster, options: ReadOptions, remarks: Remarks, tick: Callable[[], None]
) -> tuple[Records, Memberships]:
    """The people and their attributes, as records with no pairs yet, and their groups."""
    reader = _Reader(table, roster, options, remarks)
    for rows in table.batches():
        reader.add(rows)
        tick()
    return reader.finish()


class _Reader(RowChecker):
    def __init__(self, table: Table, roster: Roster, options: ReadOptions, remarks: Remarks) -> None:
        super().__init__(table, options)
        self.roster, self.options, self.remarks = roster, options, remarks
        self.nobody = [code.strip() for code in (options.nobody or "").split(",") if code.strip()]
        self.statements = {at: Statements(name, (at + 1,)) for at, name in roster.described.items()}
        self.groups = [Register() for _ in roster.places]
        self.kinds = Register()
        self.parts: list[pd.DataFrame] = []
        self.clock = TimeReader(table, roster.clock, options) if roster.clock else None
        self.weight = (
            Weight() if roster.duration is None else with_unit(Weight(), Columns(table), roster.duration)
        )
        self.above = {at: "" for place in roster.places for at in place.columns if self.heads_blocks(at)}

    def heads_blocks(self, at: int) -> bool:
        """Whether a group is named only in its first row, as in merged cells."""
        texts = self.table.column(at)
        filled = [text for text in texts if text]
        if not self.roster.person or at > self.roster.person[-1]:  # A heading comes before its members.
            return False
        return (
            not self.roster.marked
            and 1 < len(set(filled)) == len(filled) < 0.7 * len(texts)
            and bool(texts[0])
        )

    def add(self, rows: Rows) -> None:
        roster = self.roster
        shown = [*roster.person[-1:], *(place.columns[-1] for place in roster.places if place.columns), 0, 0]
        before, rows = self.rows, self.of_data(rows, *shown[:2])
        self.check_widths(rows, 0, ".")
        for at in self.above:
            filled = (
                pd.Series([self.above[at], *rows.column(at).texts()]).replace("", None).ffill().fillna("")
            )
            self.above[at] = filled.iloc[-1]
            rows.replace_column(at, Cells.of(filled.iloc[1:]))
        ids = (
            self.ids(rows, roster.person)
            if roster.person
            else Cells.of(map(str, before + 1 + np.arange(len(rows))))
        )
        for code in ("NA", "N/A", "[]", *(code for code in self.nobody if not is_number(code))):
            ids = ids.without(ids.equal(code))
        people = self.numbered(rows, ids)
        for at, statements in self.statements.items():
            statements.add(people, rows.column(at))
        keep = self.passing(
            rows, self.drop(np.ones(len(rows), bool), people < 0, "names nobody"), roster.conditions
        )
        part = {"person": people[keep]}
        for index, (place, groups) in enumerate(zip(roster.places, self.groups, strict=True)):
            part[f"in {index}"] = groups.add(self.group_cells(rows, place)[keep])
        if roster.kind is not None:
            part["setting"] = self.kinds.add(rows.column(roster.kind)[keep])
            check_settings(self.kinds.count, self.table.title(roster.kind))
        if roster.duration is not None:
            part["hours"] = self.weights(rows[keep], self.weight, roster.duration)
        if self.clock:
            self.clock.add(rows[keep])
        self.parts.append(pd.DataFrame(part))
        check_edges(self.rows)

    def group_cells(self, rows: Rows, place: Place) -> Cells:
        if not place.columns:
            return Cells.of(["everyone"] * len(rows))
        cells = id_cells(rows, place.columns, "\x1f")
        for at in place.columns:
            distinct = Register()
            codes = distinct.add(rows.column(at))
            texts = distinct.texts()
            if self.roster.marked:
                self.check_marks(rows, at, texts, codes)
            # Among numbered schools or workplaces, as in synthetic populations, X is none.
            crossed = (
                {"X", "x"}
                if not self.roster.marked and all(map(is_number, set(texts) - {"X", "x", "NA"}))
                else ()
            )
            cells = cells.without(
                np.array([*(self.is_no_group(text) or text in crossed for text in texts), True])[codes]
            )
        return (
            Cells.of(["member"])[np.zeros(len(rows), int)].without(cells.empty)
            if self.roster.marked
            else cells
        )

    def check_marks(self, rows: Rows, at: int, texts: list[str], codes: np.ndarray) -> None:
        for code, text in enumerate(texts):
            if not (text.lower() in YES | NO or is_missing(text) or is_number(text)):
                raise self.table.error(
                    rows.lines[np.argmax(codes == code)],
                    f"has {quoted(text)} in {self.table.title(at)}. Mark members with 1 or x, and others "
                    "with 0.",
                )

    def is_no_group(self, text: str) -> bool:
        if self.roster.marked:
            return text.lower() not in YES and not number(text) > 0
        absent = (
            is_missing(text)
            or text.lower() in NOBODY_WORDS | OFF_DUTY
            or re.fullmatch(r"-(1|9+)(\.0)?|\[\]", text)
        )
        return text in self.nobody or (bool(absent) and self.options.nobody != "none")

    def finish(self) -> tuple[Records, Memberships]:
        if not sum(map(len, self.parts)):
            raise InputError("The roster has no rows that name a person and pass the filter. Check both.")
        rows, ids, nothing = (
            pd.concat(self.parts, ignore_index=True),
            self.people.texts(),
            np.empty(0, np.int32),
        )
        records = Records(
            ids, nothing, nothing, self.rows, self.dropped, statements=list(self.statements.values())
        )
        unit = unit_seconds(self.options.weight_unit or "") or self.weight.seconds
        times = self.time(rows, self.clock, unit) if self.clock else None
        if times and times.backward is not None:
            self.dropped[BACKWARD] += int(times.backward.sum())
            rows = rows[~times.backward]
        names = [self.setting_name(place) for place in self.roster.places]
        if not keyword(self.options.setting, self.table.names):
            records.setting_names = self.kinds.texts() if "setting" in rows else list(dict.fromkeys(names))
        stays = pd.concat([self.stays(rows, index, names) for index in range(len(names))], ignore_index=True)
        if stays.empty:
            raise InputError(
                "Nobody in the roster is in any group. Set places to the columns that hold them."
            )
        stays["group"] = stays.groupby(["space", "group"]).ngroup()
        self.dropped[NO_GROUP] += len(rows) - stays["row"].nunique()
        self.remark(rows, ids)
        stays = self.one_person_each(stays.drop(columns="space"), ids)
        return records, Memberships(stays, times, unit)

    def setting_name(self, place: Place) -> str:
        if self.roster.marked:
            return place.name if len(self.roster.places) <= _MOST_NAMED else "group"
        stem = [word for word in words(place.name) if not word.isdigit()]
        return (
            stem[0] if len(stem) == 1 and stem[0] in _ANY_ORDER and len(words(place.name)) > 1 else place.name
        )

    def stays(self, rows: pd.DataFrame, index: int, names: list[str]) -> pd.DataFrame:
        """Those in the groups of one place. A cell may list several groups."""
        place, codes = self.roster.places[index], rows[f"in {index}"]
        marks = self.list_marks(place.columns[-1]) if len(place.columns) == 1 else "\0"
        groups = pd.Series(
            [[*map(_group_key, _parts(text, marks))] for text in self.groups[index].texts()], dtype=object
        ).explode()
        stays = rows.loc[
            codes >= 0, [name for name in ("person", "setting", "start", "end", "hours") if name in rows]
        ]
        stays = (
            stays.assign(row=stays.index, code=codes[codes >= 0])
            .join(groups.rename("group"), on="code")
            .drop(columns="code")
        )
        # Groups of one name are one group if they are in the same space.
        space = stays.get("setting", index if self.roster.marked else names.index(names[index]))
        setting = stays.get("setting", list(dict.fromkeys(names)).index(names[index]))
        return stays.assign(place=index, space=space, setting=setting)

    def one_person_each(self, stays: pd.DataFrame, ids: list[str]) -> pd.DataFrame:
        """A cell may list several people too. Its id then becomes that of the first."""
        marks = self.list_marks(self.roster.person[0]) if len(self.roster.person) == 1 else "\0"
        if self.table.two_mode or not re.search(f"[{marks}[]", "".join(ids)):
            return stays
        lists = [_parts(text, marks) for text in ids]
        ids[:] = [parts[0] for parts in lists]
        ids += sorted({part for parts in lists for part in parts} - set(ids))
        number = {text: at for at, text in enumerate(ids)}
        people = pd.Series([[number[part] for part in parts] for parts in lists], name="member").explode()
        for statements in self.statements.values():
            said = np.concatenate(statements.parts)
            members = people.loc[said >> 32].to_numpy(np.int64)
            repeats = np.array(list(map(len, lists)))[said >> 32]
            statements.parts = [members << 32 | np.repeat(said & 0xFFFFFFFF, repeats)]
        stays = stays.join(people.astype(np.int32), on="person")
        return stays.assign(person=stays.pop("member")).reset_index(drop=True)

    def list_marks(self, at: int) -> str:
        return ";|," if _LISTS.intersection(words(self.table.names[at])) else ";|"

    def time(self, rows: pd.DataFrame, clock: TimeReader, unit: float | None) -> Times:
        """Give the rows their start, and their end if stays have a length."""
        if not (times := clock.times(self.remarks)):
            raise InputError(f"{clock.problem} Correct it, or set time to none to ignore the times.")
        rows["start"] = times.starts
        if times.ends is not None:
            rows["end"] = times.ends + (times.grain if times.dated else 0)  # The day of discharge counts.
            if "hours" in rows:
                del rows["hours"]
        elif "hours" in rows and not times.grain:
            if times.in_seconds and not unit:
                raise Question(
                    f"The unit of {self.table.title(self.roster.duration or 0)} is not given. Set "
                    "weight_unit.",
                    [
                        choice(f"It is in {word}", weight_unit=word)
                        for word in ("seconds", "minutes", "hours", "days")
                    ],
                    "roster",
                )
            rows["end"] = times.starts + rows.pop("hours") * (unit if times.in_seconds and unit else 1)
        return times

    def stands_out(self, at: int, code: str) -> bool:
        tally = Counter(self.table.column(at))
        count = tally.pop(code, 0)
        return len(tally) > 1 and count > 1.5 * max(tally.values())

    def remark(self, rows: pd.DataFrame, ids: list[str]) -> None:
        for at in self.above:
            self.remarks.notes.append(
                f"Empty cells in {self.table.title(at)} were given the value above them."
            )
        if alone := self.dropped[NO_GROUP]:
            self.remarks.notes.append(
                f"The people of {counted(alone, 'row')} are in no group, and were kept."
            )
        top = [] if self.table.header or self.table.two_mode else self.table.sample[0]
        if (
            top
            and not re.search(r"\d", "".join(top))
            and all(self.table.column(at).count(cell) == 1 for at, cell in enumerate(top[:20]))
        ):
            self.remarks.doubts.append(
                f"{quoted(', '.join(top))} was read as a person. If it names the columns, set header."
            )
        columns = Columns(self.table)
        dated = [at for at in self.roster.described if columns.profile(at).dates]
        if len(dated) > 1 and self.options.time is None and not self.clock:
            self.remarks.doubts.append(
                f"Members meet whatever their dates. If {self.table.title(dated[-2])} and the next date "
                "bound a stay, "
                f'set time to "{dated[-2] + 1}, {dated[-1] + 1}". If not, set time to none.'
            )
        zeros = [
            at
            for place in self.roster.places
            for at in place.columns
            if not self.roster.marked and self.options.nobody is None and self.stands_out(at, "0")
        ]
        for at in zeros[:1]:
            self.remarks.doubts.append(
                f"The many with 0 in {self.table.title(at)} were read as one group. If 0 means none, set "
                "nobody to 0."
            )
        again = rows.drop_duplicates()["person"].value_counts().loc[lambda count: count > 1]
        if 0 < len(again) <= len(ids) / 10 and not self.clock and not self.table.two_mode:
            self.remarks.doubts.append(
                f"Most people have one row, but {quoted(ids[again.index.min()])} has several and was read as "
                "one person in several groups. If they are namesakes, give them different ids."
            )


def _group_key(text: str) -> str:
    """Class 1a is class 1A, and household 7.0 is household 7."""
    return "\x1f".join(folded(part).removesuffix(".0") for part in text.split("\x1f"))


def _parts(text: str, marks: str) -> list[str]:
    printed = "," in marks and text[:1] + text[-1:] == "[]"  # Such as ['Bo', 'Cy'].
    parts = [
        part.strip(" '\"" if printed else None)
        for part in re.split(f"[{marks}]", text[1:-1] if printed else text)
    ]
    return [part for part in parts if part] or [text]
