"""Reading a file of contacts, or only its head."""

import warnings
from collections.abc import Callable, Iterator
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from clusterepi.errors import InputError
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.readers.account import Account, Column, Preview, Reading, Remarks
from clusterepi.readers.building.assembly import assemble
from clusterepi.readers.building.between import NEVER_MEET, groups_never_meet, with_share_between
from clusterepi.readers.building.doubts import doubts_on_columns, doubts_on_contacts, doubts_on_ids
from clusterepi.readers.building.mending import join_spellings, late_codes, split_cells, whole_parts
from clusterepi.readers.building.people import Directory, attach_people
from clusterepi.readers.building.records import Records, collect_records
from clusterepi.readers.building.rosters import roster_records
from clusterepi.readers.building.rows import FILTERED
from clusterepi.readers.changes import cautions
from clusterepi.readers.formats.detection import file_tables
from clusterepi.readers.formats.frames import frame_table
from clusterepi.readers.formats.graphs import GraphBuilder
from clusterepi.readers.formats.joining import joined_table
from clusterepi.readers.formats.table import SAMPLE_ROWS, Table
from clusterepi.readers.formats.vocabulary import named_ends, names_person
from clusterepi.readers.interpreting.columns import Columns
from clusterepi.readers.interpreting.plan import Plan, make_plan
from clusterepi.readers.interpreting.roles import Roles
from clusterepi.readers.interpreting.roster import Roster
from clusterepi.readers.opening.members import ChooseMember
from clusterepi.readers.opening.source import Source
from clusterepi.readers.options import ReadOptions
from clusterepi.readers.questions import Question, ReadingWarning

PREVIEW_ROWS = 20
DETECT = ReadOptions()

Data: TypeAlias = str | PathLike[str] | pd.DataFrame


def read_network(
    path: Data,
    *,
    source: int | str | None = None,
    target: int | str | None = None,
    weight: int | str | None = None,
    attributes: Data | None = None,
    group: int | str | None = None,
    **options: Any,
) -> Network:
    """Read a network from an edge list, timed records, a matrix, a roster or a graph file.

    The format, and every option left unset, is found from the content. A column is given by its name, or
    by its number counting from 1.

    Parameters
    ----------
    path : str, path or DataFrame
        The contacts. A file may be text, a workbook or a graph file, and may be compressed.
    source : int or str, optional
        The column of one person of each contact. Also "household+member", for an id that spans columns.
    target : int or str, optional
        The column of the other person.
    weight : int or str, optional
        The column of weights. Also "none", "count" for the number of records of each pair, or
        "start to end" for the length of those records.
    attributes : str, path or DataFrame, optional
        A table with a row for each person: their id, and what is known about them.
    group : int or str, optional
        The attribute that divides people into groups, or "none".
    **options : optional
        Any of the other parameters below.

    Returns
    -------
    Network
        The people and their contacts.

    Other Parameters
    ----------------
    setting : int or str, optional
        The column that says where each contact happens, with up to 255 values, or "none".
    met : int or str, optional
        A column of yes and no that says whether the two met, or "none".
    nobody : str, optional
        Missing ids: codes that stand for no one, such as "unknown, 0", or "none".
    merge : {"auto", "sum", "mean", "max"}, default "auto"
        How to join the weights of a pair that is listed more than once.
    filter : str, optional
        Which rows to keep, such as "distance < 10" or "place = home and date >= 2024-03-01".
    population : int, optional
        The number of people, counting those whom the file does not name.
    time : int or str, optional
        The column of times. Also "date+hour", "start, end" or "none".
    time_unit : str, optional
        What 1 stands for in times that are plain numbers, such as "seconds" or "5 min".
    weight_unit : str, optional
        The time together that a weight of 1 stands for, or "none".
    bands : str, optional
        Where to cut a `group` that is a number, such as "18, 65".
    attributes_id : int or str, optional
        The column of ids in the table of people.
    attributes_sheet : int or str, optional
        That table's sheet. Without `attributes`, it is looked for in the contacts' file.
    keep_listed : bool, default True
        Whether people count whom only that table names.
    person : int or str, optional
        A roster's column of people.
    places : int or str, optional
        A roster's columns of groups whose members meet, such as "household, class".
    meet : int or str, optional
        How many others each member meets, if not all: 10, or "class: 10".
    between : float, optional
        For a roster, the share of all contact weight that joins people who share no group, such as 0.1.
        Each meets about ten such others, at random. Without it, groups with no member in common never meet.
    attribute_columns : int or str, optional
        The columns that describe the people, such as "age_1, age_2", or "none".
    layout : {"edges", "matrix", "lists", "roster"}, optional
        What kind of table it is.
    sheet : int or str, optional
        A workbook's sheet or an archive's file. "all" or "1+2" joins several.
    header : bool, optional
        Whether the first row names the columns.
    delimiter : {"comma", "semicolon", "tab", "space", "pipe"}, optional
        What separates the cells.
    decimal : {"point", "comma"}, optional
        The decimal mark.
    encoding : str, optional
        A Python codec, such as "cp1250".

    Raises
    ------
    InputError
        If the file cannot be read, or is ambiguous. The message names the option that settles it.

    Warns
    -----
    ReadingWarning
        If the result may not be the network that was meant, or if the roles of the columns are a guess.
        The message then gives the options that pin them.

    Examples
    --------
    >>> contacts = pd.DataFrame({"from": ["Ann", "Bo"], "to": ["Bo", "Cy"], "minutes": [5, 20]})
    >>> people = pd.DataFrame({"name": ["Ann", "Bo", "Cy", "Di"], "role": ["nurse", "patient"] * 2})
    >>> net = read_network(contacts, attributes=people)
    >>> net, net.groups.tolist()
    (<Network: 4 people, 2 contacts, weighted>, ['patient', 'nurse', 'patient', 'nurse'])
    """
    given = ReadOptions.checked(source=source, target=target, weight=weight, group=group, **options)
    return _with_warnings(read_contacts(path, given, attributes=attributes)).network


def read_with_account(path: Data, *, attributes: Data | None = None, **options: Any) -> Reading:
    """Read a network as `read_network` does, with an account of the reading.

    Parameters
    ----------
    path : str, path or DataFrame
        The contacts. A file may be text, a workbook or a graph file, and may be compressed.
    attributes : str, path or DataFrame, optional
        A table with a row for each person: their id, and what is known about them.
    **options : optional
        Any option of `read_network`.

    Returns
    -------
    network : Network
        The people and their contacts.
    account : Account
        It has `summary()`, the `columns` with their roles, what became of the rows (`rows`, `used`, `merged`,
        `dropped`), `notes` on each decision that could surprise, and the warnings as `doubts`. Its `pins` are
        options that give the same reading with no column left to be detected.

    Examples
    --------
    >>> net, account = read_with_account(pd.DataFrame({"from": [1, 2], "to": [2, 3], "met": ["yes", "no"]}))
    >>> account.summary(), account.dropped
    ('3 people, 1 contact from 2 rows; unweighted', {'says there was no contact': 1})
    """
    return _with_warnings(read_contacts(path, ReadOptions.checked(**options), attributes=attributes))


def read_contacts(
    path: Data, options: ReadOptions = DETECT, progress: Progress = silent, attributes: Data | None = None
) -> Reading:
    """The network in a file, and an account of how it was read."""
    progress(0.0, "Opening the file")
    opened = _Opened(path, options, progress)
    plan = make_plan(opened.tables(), options, opened.new_graph)
    if plan.question:
        raise plan.question
    if options.between and not isinstance(plan.roles, Roster):
        raise InputError("between joins the groups of a roster, and this file lists contacts. Leave it out.")
    records, remarks = _records(plan, options, opened.tick)
    if attributes is not None or options.attributes_sheet is not None:
        _attach(path if attributes is None else attributes, records, plan.table, options, remarks)
    progress(0.7, "Merging the contacts")
    is_roster = isinstance(plan.roles, Roster)
    weight = _weight_in_words(plan, records)
    needs_unit = records.times is not None and not records.times.in_seconds
    if needs_unit:
        remarks.notes.append(
            "The times have no known unit, so only their sums were kept. Set time_unit to keep them."
        )
    if plan.mapping and plan.roles and plan.roles.clock and records.times is None and not is_roster:
        plan.mapping = plan.mapping.without_times()  # They could not be read.
        plan.pins = plan.pins and plan.mapping.options()
    built = assemble(records, plan.table, options, remarks, quiet=is_roster)
    network = built.network
    if options.between:
        network = with_share_between(network, options.between)
        weight = weight if built.network.weights is not None else "assumed"
    could_be_joined = isinstance(plan.roles, Roster) and not plan.roles.clock and options.between is None
    if could_be_joined and groups_never_meet(network):
        remarks.doubts.append(NEVER_MEET)
    is_linelist = isinstance(plan.roles, Roles) and plan.roles.ends.linelist
    remarks.doubts += doubts_on_contacts(network, is_linelist, roster=isinstance(plan.roles, Roster))
    dropped = {
        why: count for why, count in {**records.dropped, "self-loop": built.self_loops}.items() if count
    }
    account = Account(
        **opened.description(plan, remarks) | {"weight": None if network.weights is None else weight},
        people=network.n,
        isolated=int(np.sum(network.degrees == 0)),
        contacts=network.m,
        timed=isinstance(plan.roles, Roles) and bool(plan.roles.times),
        merge=built.merge,  # type: ignore[arg-type]
        rows=records.rows,
        used=records.rows - sum(dropped.values()) if is_roster else network.m,
        merged=0 if is_roster else built.merged,
        dropped=dropped,
        skipped=+plan.table.skipped,
        attributes=[each.name for each in network.known],
        group=network.grouped_by,
        needs_time_unit=needs_unit,
        changes=cautions(plan, remarks, options),
    )
    progress(1.0, "Read")
    return Reading(network, account)


def preview(path: Data, options: ReadOptions = DETECT) -> Preview:
    """The first rows and their detected roles. Questions and unusable options come back as its `question`."""
    try:
        opened = _Opened(path, options, head_only=True)
        plan = make_plan(opened.tables(), options, opened.new_graph)
        shown = opened.description(plan, Remarks()) | {"rows": plan.table.sample[:PREVIEW_ROWS]}
        question = plan.question
    except Question as asked:
        members = asked.members if isinstance(asked, ChooseMember) else []
        shown = dict.fromkeys(["compression", "encoding", "delimiter", "sheet", "weight"])
        shown |= {"format": "archive" if members else "saved study", "header": False, "sheets": members}
        shown |= {"columns": [], "notes": [], "rows": [], "kind": asked.kind}
        question = asked
    choices = question.choices if isinstance(question, Question) else []
    return Preview(**shown, question=None if question is None else str(question), choices=choices)


def plain_table(data: Data) -> Table:
    """The rows of a file as they stand, whatever they hold."""
    return joined_table(_Opened(data, ReadOptions(layout="edges"), of_people=True).tables())


class _Opened:
    """A file or a DataFrame, ready to give its tables."""

    def __init__(
        self,
        data: Data,
        options: ReadOptions,
        progress: Progress = silent,
        head_only: bool = False,
        of_people: bool = False,
    ) -> None:
        self.data = data if isinstance(data, pd.DataFrame) else Source(data, options, of_people)
        self.options, self.progress, self.head_only = options, progress, head_only

    def tick(self) -> None:
        self.progress(
            0.7 * self.data.share_read if isinstance(self.data, Source) else 0.3, "Reading the rows"
        )

    def new_graph(self) -> GraphBuilder:
        return GraphBuilder(self.tick, SAMPLE_ROWS if self.head_only else None)

    def tables(self) -> Iterator[Table]:
        if isinstance(self.data, Source):
            return file_tables(self.data, self.options, self.new_graph)
        return iter([frame_table(self.data)])

    def description(self, plan: Plan, remarks: Remarks) -> dict[str, Any]:
        table, roles = plan.table, plan.roles
        source = self.data if isinstance(self.data, Source) else None
        is_text = source is not None and not source.is_workbook
        by_column = roles.columns if roles else {}
        guesses = [plan.guess] if plan.guess else []
        kind, format, found = "contacts", table.format, Remarks()
        if isinstance(roles, Roles):
            found = Remarks(roles.notes, roles.doubts)
            format = "timed records" if roles.times and format == "edge list" else format
        else:
            kind, format = "roster" if roles else kind, "table" if format == "edge list" else format
        return {
            "kind": plan.question.kind if isinstance(plan.question, Question) else kind,
            "format": format,
            "compression": source and (" in ".join(reversed(source.layers)) or None),
            "encoding": source.encoding_name if source and is_text else None,
            "delimiter": table.delimiter if is_text else None,
            "header": table.header,
            "sheets": source.members if source else [],
            "sheet": source and source.member,
            "columns": [
                Column(number=at + 1, name=name, role=by_column.get(at, _other_role(roles, at)))
                for at, name in enumerate(table.names)
            ],
            "weight": roles.weight.in_words(table.names) if isinstance(roles, Roles) else None,
            "notes": [*(source.notes() if source else []), *table.notes, *found.notes, *remarks.notes],
            "doubts": [*guesses, *table.doubts, *found.doubts, *remarks.doubts],
            "mapping": plan.mapping,
            "pins": plan.pins,
            "guess": plan.guess,
        }


def _other_role(roles: Roles | Roster | None, at: int) -> Any:
    return "attribute" if isinstance(roles, Roster) and at in roles.described else "ignored"


def _records(plan: Plan, options: ReadOptions, tick: Callable[[], None]) -> tuple[Records, Remarks]:
    table, roles, remarks = plan.table, plan.roles, Remarks()
    if isinstance(roles, Roster):
        records = roster_records(table, roles, options, remarks, tick)
        join_spellings(records, remarks)
        remarks.doubts += [] if table.renamed else doubts_on_ids(records.ids, codes_settled=True)
        return records, remarks
    assert roles is not None
    records = collect_records(table, roles, options, remarks, tick)
    plain = not (table.is_graph or table.people)
    if plain and table.goes_on and options.nobody is None:
        in_sample = {row[end[-1]] for row in table.sample for end in (roles.ends.source, roles.ends.target)}
        if codes := late_codes(records.ids, in_sample):
            roles.nobody.codes += codes
            del records
            records = collect_records(table, roles, options, remarks := Remarks(), tick)
    if plain and options.nobody is None and "Nan" in records.ids:
        remarks.changes.add("names")
    if records.dropped[FILTERED] and not len(records.u):
        raise InputError(f"No row passes the filter {options.filter!r}. Loosen or remove it.")
    if not records.ids and not table.numbered:
        raise InputError("The file names no people. Add a row for each contact, or set header to false.")
    if len(roles.ends.source) > 1 and len(roles.ends.target) > 1:
        remarks.doubts += doubts_on_ids(whole_parts(records), codes_settled=True)
    elif plain:
        split_cells(records, remarks)
    if plain or table.format == "contact lists":
        join_spellings(records, remarks)
        two_roles = all(names_person(table.names[end[-1]]) for end in (roles.ends.source, roles.ends.target))
        # Under names that say nothing of people, a few rows are enough to doubt.
        fewest = 5 if table.header and not roles.ends.named and options.source is None else 20
        remarks.doubts += [] if roles.ends.linelist or two_roles else doubts_on_columns(records, fewest)
    if not table.renamed:
        remarks.doubts += doubts_on_ids(records.ids, options.nobody is not None or bool(table.people))
    return records, remarks


def _attach(data: Data, records: Records, table: Table, options: ReadOptions, remarks: Remarks) -> None:
    def people(header: bool | None) -> Table:
        given = ReadOptions(header=header, sheet=options.attributes_sheet, layout="edges")
        opened = _Opened(data, given, of_people=True)
        found = joined_table(opened.tables())
        if found.is_graph or (named_ends(found.names[:3]) and not Columns(found).profile(0).unique):
            raise InputError("It seems to hold contacts. Give a table with a row for each person.")
        return found

    if table.numbered and table.numbered <= len(records.ids) + 1_000_000:
        records.ids += sorted(set(map(str, range(1, table.numbered + 1))).difference(records.ids))
    try:
        records.statements[:0] = attach_people(
            people, Directory(records.ids, table.renamed), options, remarks
        )
    except InputError as error:
        raise InputError(
            f"The table of people: {str(error).replace('Set sheet', 'Set attributes_sheet')}"
        ) from None


def _weight_in_words(plan: Plan, records: Records) -> str | None:
    if isinstance(plan.roles, Roles):
        return plan.roles.weight.in_words(plan.table.names)
    return "groups shared" if records.counted else "time together"


def _with_warnings(reading: Reading) -> Reading:
    for doubt in reading.account.doubts:
        warnings.warn(doubt, ReadingWarning, stacklevel=3)
    return reading
