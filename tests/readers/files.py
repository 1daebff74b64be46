"""Small files, and networks in a form that is easy to compare."""

import io
import tempfile
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import pytest

from clusterepi.network.graph import edge_list
from clusterepi.readers import Question, ReadOptions, preview, read_contacts


def with_file(content, action):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "upload")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return action(path)


def read(content, **options):
    reading = with_file(content, lambda path: read_contacts(path, ReadOptions(**options)))
    account = reading.account
    assert account.rows == account.used + account.merged + sum(account.dropped.values())
    return reading


def contents(network):
    """The ids, and each contact's weight under the key "a-b"."""
    ids = [str(label) for label in network.ids]
    low, high, upward = edge_list(network)
    weights = [None] * network.m if network.weights is None else network.weights[upward].tolist()
    return ids, {f"{ids[a]}-{ids[b]}": weight for a, b, weight in zip(low, high, weights, strict=True)}


def contacts(content, **options):
    return contents(read(content, **options).network)[1]


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def workbook(sheets):
    def cell(value):
        return (
            f'<c t="inlineStr"><is><t>{escape(value)}</t></is></c>'
            if isinstance(value, str)
            else f"<c><v>{value}</v></c>"
        )

    numbers = range(1, len(sheets) + 1)
    listed = "".join(f'<sheet name="{name}" sheetId="{n}" r:id="r{n}"/>' for n, name in enumerate(sheets, 1))
    kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = "".join(
        f'<Relationship Id="r{n}" Type="{kinds}/worksheet" Target="worksheets/{n}.xml"/>' for n in numbers
    )
    members = {
        "_rels/.rels": f'<Relationships><Relationship Id="w" Type="{kinds}/officeDocument" '
        'Target="xl/workbook.xml"/></Relationships>',
        "xl/workbook.xml": f'<workbook xmlns:r="{kinds}"><sheets>{listed}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
    }
    for n, rows in enumerate(sheets.values(), 1):
        data = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
        members[f"xl/worksheets/{n}.xml"] = f"<worksheet><sheetData>{data}</sheetData></worksheet>"
    return zipped(members)


def table(header, rows, separator=","):
    return "".join(
        separator.join(map(str, row)) + "\n" for row in [*[header.split(",")] * bool(header), *rows]
    )


def read_with_people(content, people, **options):
    given = ReadOptions(**options)
    return with_file(
        people, lambda file: with_file(content, lambda path: read_contacts(path, given, attributes=file))
    )


def question(content, **options):
    with pytest.raises(Question) as asked:
        read(content, **options)
    return asked.value


def as_guessed(content, **options):
    """The reading that a user gets by confirming the guess."""
    shown = with_file(content, lambda path: preview(path, ReadOptions(**options)))
    return read(content, **options | shown.pins)


def groups(network):
    return dict(zip(map(str, network.ids), network.groups, strict=True))
