"""How a file was read."""

import json
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd
from dash import html

from clusterepi.readers import Account, Preview
from clusterepi.study.network_choice import NETWORK_FIELDS, READ_FIELDS
from clusterepi.study.questions.reading import Asked
from clusterepi.web.blocks import Block, Note, Table
from clusterepi.web.cards import attributes, draw

_ROLE_WORDS = {
    "source": "person",
    "target": "other person",
    "met": "whether they met",
    "ignored": "unused",
}
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z])")
_FOR_PROGRAMS = re.compile(
    rf"\b[Ss]et ({'|'.join(READ_FIELDS)})\b|best guess takes|give it as attributes|read_degrees|run_study"
)


def account_blocks(account: Account) -> list[Block]:
    """What became of every row."""
    joined = f" (weights: {account.merge})" if account.merge else ""
    unit = "place of a person" if account.kind == "roster" else "contact"
    fates = [
        (f"Used as a new {unit}", account.used),
        (f"Merged into a {unit} already seen{joined}", account.merged),
        *((f"Dropped: {reason}", rows) for reason, rows in account.dropped.items()),
        ("All rows of data", account.rows),
        *((f"Not data: {kind}", lines) for kind, lines in account.skipped.items()),
    ]
    roles = ", ".join(
        f"{column.title} = {_ROLE_WORDS.get(column.role, column.role)}" for column in account.columns[:12]
    )
    reading = " ".join([layout_in_words(account), f"Columns: {roles}." if roles else "", *account.notes])
    return [
        Table(
            "rows",
            "How the file was read",
            pd.DataFrame(fates, columns=["What became of it", "Rows"]),
            reading,
        )
    ]


def question_parts(
    asked: Asked, request: Mapping[str, Any], current: Mapping[str, Any] | None = None
) -> list[Any]:
    """A question about the file in `request`, and a button for each answer that can be taken up.

    `current` is the study on show, to whose network a table of people can be attached.
    """
    file, upload = network_fields(request), request.get("upload")
    contacts = network_fields(current or {})
    attachable = contacts.get("network") in ("upload", "shared") and upload not in (
        None,
        contacts.get("upload"),
    )
    buttons, hints = [], []
    for choice in asked.choices:
        label, options = choice.label, choice.options
        if choice.action == "read":
            buttons.append(read_button(label, file | options))
        elif choice.action == "degrees" and upload:
            degrees = {"network": "configuration", "degrees": "file", "degree_upload": upload}
            column = {"degree_column": str(options["column"])} if "column" in options else {}
            buttons.append(read_button(label, degrees | column))
        elif choice.action == "attach" and attachable:
            people = {"attributes_upload": upload, "attributes_sheet": file.get("sheet"), **options}
            buttons.insert(0, read_button(label, without_people(contacts) | people))
        elif choice.action == "attach":
            hints = [Note("To attach it as a table of people, upload the contacts first and then this file.")]
    actions = [html.Div(buttons, className="actions answers")] if buttons else []
    return [*draw([Note(without_options(asked.text), "caution")]), *actions, *draw(hints)]


def without_options(text: str) -> str:
    """A reader's words, less the sentences that tell a program what to set: the page has controls instead.

    >>> without_options("This reading is a guess. If that is right, set source='a'.")
    'This reading is a guess.'
    """
    kept = [sentence for sentence in _SENTENCE_END.split(text) if not _FOR_PROGRAMS.search(sentence)]
    return " ".join(kept) or text


def read_button(label: str, fields: Mapping[str, Any], style: str = "action") -> html.Button:
    """assets/uploading.js reads the network with these fields, and opens it if that works."""
    request = {name: value for name, value in fields.items() if value is not None}
    return html.Button(label, className=style, **attributes(data_read=json.dumps(request)))


def network_fields(request: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in request.items() if name in NETWORK_FIELDS}


def without_people(fields: Mapping[str, Any]) -> dict[str, Any]:
    """The fields of a study once its table of people is taken away."""
    if not fields.get("attributes_upload"):
        return dict(fields)
    of_the_table = ("attributes_upload", "attributes_id", "attributes_sheet", "keep_listed", "group", "bands")
    return {name: value for name, value in fields.items() if name not in of_the_table}


def layout_in_words(file: Account | Preview) -> str:
    details = {
        "packed as": file.compression,
        "sheet or member": file.sheet,
        "encoding": file.encoding,
        "separator": file.delimiter,
    }
    return (
        "; ".join(
            [f"Format: {file.format}", *(f"{name}: {value}" for name, value in details.items() if value)]
        )
        + "."
    )
