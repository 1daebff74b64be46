"""From a format's table to a plan for building a network, or a question."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field

from clusterepi.errors import InputError
from clusterepi.readers.formats.graphs import GraphBuilder
from clusterepi.readers.formats.joining import joined_table
from clusterepi.readers.formats.table import Table
from clusterepi.readers.interpreting.columns import Columns
from clusterepi.readers.interpreting.contact_lists import contact_lists_table
from clusterepi.readers.interpreting.ends import find_ends
from clusterepi.readers.interpreting.group_lists import group_lists_table
from clusterepi.readers.interpreting.guesses import guessed_options, mapping_of
from clusterepi.readers.interpreting.kinds import other_kind
from clusterepi.readers.interpreting.matrix import is_matrix, matrix_table, mixing_question
from clusterepi.readers.interpreting.roles import Roles, find_roles
from clusterepi.readers.interpreting.roster import Roster, find_roster, propose_roster
from clusterepi.readers.interpreting.wide_stays import wide_stays_table
from clusterepi.readers.mapping import ColumnMapping, Pins, as_arguments
from clusterepi.readers.options import ReadOptions, quoted
from clusterepi.readers.questions import Question, choice

_LAYOUTS = {"adjacency matrix": "matrix", "contact lists": "lists"}
WITHOUT_COLUMNS = ("LGL", "multiline adjacency list")


@dataclass
class Plan:
    """With a question, the roles are only a first guess, if there are any."""

    table: Table
    roles: Roles | Roster | None = None
    question: InputError | None = None
    mapping: ColumnMapping | None = None
    pins: Pins = field(default_factory=dict)
    guess: str | None = None  # A warning, if the roles were guessed and need no question.


def make_plan(tables: Iterable[Table], options: ReadOptions, new_graph: Callable[[], GraphBuilder]) -> Plan:
    """Unusable options also come back as the plan's question, so that a preview can show the rows."""
    table = joined_table(_as_rows_of_contacts(table, options, new_graph) for table in tables)
    try:
        return _plan(table, options)
    except InputError as error:
        return Plan(table, question=error, mapping=mapping_of(Columns(table), None, options))


def _says_contacts(options: ReadOptions) -> bool:
    return options.layout in ("edges", "matrix", "lists") or None not in (options.source, options.target)


def _says_roster(options: ReadOptions) -> bool:
    return options.layout == "roster" or (options.layout is None and options.places is not None)


def _as_rows_of_contacts(table: Table, options: ReadOptions, new_graph: Callable[[], GraphBuilder]) -> Table:
    """Matrices, lists and stays unrolled to a row for each contact or stay. Other tables stay as they are."""
    if table.is_graph or table.people or table.two_mode:
        return table
    if stays := wide_stays_table(table, options):
        return stays
    undecided, as_lists = not _says_contacts(options), options.layout == "lists"
    if undecided and options.places is None and (groups := group_lists_table(table)):
        return groups
    undecided &= not _says_roster(options)
    if (as_lists or undecided) and (lists := contact_lists_table(table, new_graph(), certain=as_lists)):
        return lists
    if options.layout == "matrix" or (undecided and is_matrix(table) and not mixing_question(table)):
        return matrix_table(table, options)
    return table


def _plan(table: Table, options: ReadOptions) -> Plan:
    if _says_roster(options):
        columns = Columns(table.as_roster or table)
        return _with_roles(columns, find_roster(columns, options), options)
    if table.two_mode or (table.as_roster and not _says_contacts(options)):
        columns = Columns(table.as_roster or table)
        asked = _two_mode_question(columns.table, could_be_people=not table.two_mode)
        return _with_roles(columns, propose_roster(columns, options), options, asked)
    if len(table.names) < 2:
        raise InputError(
            "The file has one column, and a contact needs two people. Separate them with a comma, "
            "semicolon, tab or space, or set delimiter. A list of degrees is read as a degree distribution."
        )
    columns = Columns(table)
    ends = find_ends(columns, options)
    if not table.is_graph and not _says_contacts(options):
        question = mixing_question(table) or other_kind(columns, ends, options)
        if question and question.kind in ("roster", "people"):
            with suppress(InputError):  # A table of people may have no groups.
                return _with_roles(columns, find_roster(columns, options), options, question)
        if question:
            raise question
    roles = find_roles(columns, ends, options)
    if roles.doubt:
        return _with_roles(columns, roles, options, Question(roles.doubt))
    plan = _with_roles(columns, roles, options)
    plan.question = roles.nobody.question
    return plan


def _with_roles(
    columns: Columns, roles: Roles | Roster, options: ReadOptions, question: Question | None = None
) -> Plan:
    """The plan, with the words and the options that let a user confirm it."""
    table = columns.table
    if layout := _LAYOUTS.get(table.format):
        return Plan(table, roles, question, pins={"layout": layout})
    if table.two_mode:
        return Plan(table, roles, question, pins={"layout": "roster"})
    if table.format in WITHOUT_COLUMNS:
        return Plan(table, roles, question)
    mapping = mapping_of(columns, roles, options)
    if table.is_graph and question is None:
        return Plan(table, roles, mapping=mapping)
    plan = Plan(table, roles, mapping=mapping, pins=mapping.options())
    guessed = guessed_options(columns, roles, options)
    if question:
        needed = ["layout", "person", "places"] if mapping.is_roster else ["source", "target", "weight"]
        pins = as_arguments({name: plan.pins[name] for name in needed + guessed})
        lead = "As a roster, the best guess" if mapping.is_roster else "The best guess"
        text = f"{question} {lead} takes {mapping.in_words()}. To read it so, set {pins}."
        plan.question = Question(text, question.choices, question.kind)
    elif guessed:
        pins = as_arguments({name: plan.pins[name] for name in guessed})
        plan.guess = f"This reading is a guess. It takes {mapping.in_words()}. If that is right, set {pins}."
    return plan


def _two_mode_question(table: Table, could_be_people: bool) -> Question:
    person, group = map(quoted, table.sample[0][:2])
    text = (
        f"This {table.format} seems to be a roster, joining people such as {person} to groups such as "
        f"{group}. That is a guess. Set layout to roster if the members of a group meet."
    )
    choices = [choice("Members of a group meet", layout="roster")]
    if could_be_people:
        text += " If all its nodes are people, set layout to edges."
        choices.append(choice("All are people", layout="edges"))
    return Question(text, choices, "roster")
