"""Blocks as Dash components."""

import json
from collections.abc import Collection, Sequence
from typing import Any

import pandas as pd
from dash import get_relative_path, html
from plotly.io.json import to_json_plotly

from clusterepi.web.blocks import Ask, Block, Chart, Choice, Fold, Heading, Live, Note, Table, Tile, Tiles
from clusterepi.web.charts.style import GRAPH_CONFIG, key_to_marks
from clusterepi.web.glossary import GLOSSARY


def attributes(**named: str) -> dict[str, Any]:
    """`data_table` becomes `data-table`, and so on."""
    return {name.replace("_", "-"): value for name, value in named.items()}


def class_names(always: str, **sometimes: bool) -> str:
    """
    >>> class_names("card", wide=True, third=False)
    'card wide'
    """
    return " ".join([always, *(name for name, applies in sometimes.items() if applies)])


def draw(blocks: Sequence[Block], open_folds: Collection[str] = ()) -> list[Any]:
    return [_component(block, open_folds) for block in blocks]


def term_link(text: str, term: str | None) -> Any:
    if term is None:
        return text
    return page_link(text, f"/glossary#{term}", className="term", title=GLOSSARY[term][1])


def page_link(text: Any, path: str, query: str = "", **props: Any) -> html.A:
    """A link to another page that takes the current network and scenario along, with `query` added."""
    address = f"{get_relative_path(path)}?{query}" if query else get_relative_path(path)
    return html.A(text, href=address, **attributes(data_carry=query), **props)


def download_link(text: str, file: str) -> html.A:
    """A link to a file that the server makes from the current study."""
    return html.A(
        text, href=get_relative_path(f"/download/{file}"), className="action", **attributes(data_study="")
    )


def _component(block: Block, open_folds: Collection[str]) -> Any:
    match block:
        case Chart():
            return _chart(block)
        case Table():
            return _table(block)
        case Tiles():
            title = [html.H2(block.title, className="tiles-title")] if block.title else []
            tiles = html.Div([_tile(tile) for tile in block.tiles], className="tiles")
            return html.Div([*title, tiles], className="tile-group wide", style={"--mark": block.colour})
        case Note():
            return html.P(block.text, className=f"note {block.kind} wide")
        case Heading():
            return html.H2(block.text, className="section-title wide")
        case Ask():
            return _ask(block)
        case Choice():
            return _choice(block)
        case Live():
            return block.component()
        case Fold():
            return _fold(block, is_open=block.name in open_folds)


def _fold(fold: Fold, is_open: bool) -> html.Section:
    """assets/folds.js puts it in or out of the study's `open`."""
    button = html.Button(fold.title, **attributes(data_fold=fold.name, aria_expanded=str(is_open).lower()))
    parts: list[Any] = [html.H2(button)]
    if is_open:
        parts.append(html.Div(draw(fold.blocks() or [Note("Computing…")]), className="fold-body"))
    return html.Section(parts, className="fold wide")


def _ask(ask: Ask) -> html.P:
    """assets/controls.js makes the box, so that a redrawn result leaves alone what is being typed."""
    box = json.dumps({name: getattr(ask, name) for name in ("field", "value", "label", "least", "most")})
    place = html.Span(className="ask-box", **attributes(data_ask=box))
    return html.P([f"{ask.before} ", place, f" {ask.after} ", html.Strong(ask.answer)], className="ask wide")


def _choice(choice: Choice) -> html.Div:
    buttons = [
        html.Button(
            label,
            value=value,
            className="action",
            **attributes(data_sets=choice.field, aria_pressed=str(value == choice.value).lower()),
        )
        for value, label in choice.options.items()
    ]
    return html.Div(
        [html.Span(choice.label), *buttons],
        className="choice wide",
        role="group",
        **attributes(aria_label=choice.label),
    )


def _tile(tile: Tile) -> html.Div:
    return html.Div(
        [
            html.Div(term_link(tile.label, tile.term), className="tile-label"),
            html.Div([f"{tile.value} ", html.Small(tile.error)], className="tile-value"),
            html.Div(tile.detail, className="tile-detail"),
        ],
        className="tile",
    )


def _chart(chart: Chart) -> html.Section:
    """assets/charts.js draws it. dcc.Graph would draw every chart at once, in sight or not."""
    figure = to_json_plotly({**chart.figure, "config": GRAPH_CONFIG})
    graph = html.Div(
        id=f"chart-{chart.name}",
        className="plot",
        style={"--height": f"{chart.height}px"},
        **attributes(data_figure=figure, data_key=key_to_marks(chart)),
    )
    return picture_card(chart, graph, "chart", ("Table", "CSV", "PNG", "SVG"))


def picture_card(chart: Chart, picture: Any, kind: str, buttons: Sequence[str]) -> html.Section:
    """A chart's title, reading and folded table, around whatever draws it."""
    opener = html.Summary("Export", **attributes(aria_label=f"Export: {chart.title}"))
    actions = html.Div([_action(label, chart.title) for label in buttons], className="menu-items")
    parts = [
        html.H2(term_link(chart.title, chart.term)),
        picture,
        html.P(chart.reading, className="reading"),
        html.Details([opener, actions], className="menu"),
        _table_data(chart.table, chart.title),
    ]
    classes = class_names(f"card picture {kind}", wide=chart.wide, third=chart.third)
    return html.Section(parts, className=classes, **attributes(data_name=chart.name))


def _table(table: Table) -> html.Section:
    download = (
        download_link("CSV of all rows", f"{table.export}.csv")
        if table.export
        else _action("CSV", table.title)
    )
    parts = [
        html.H2(table.title),
        html.P(table.reading, className="reading"),
        _table_data(table.table, table.title),
        html.Div(download, className="actions"),
    ]
    return html.Section(
        parts, className=class_names("card", wide=table.wide), **attributes(data_name=table.name)
    )


def _action(label: str, title: str) -> html.Button:
    return html.Button(
        label, className="action", **attributes(data_action=label.lower(), aria_label=f"{label}: {title}")
    )


def _table_data(table: pd.DataFrame, title: str) -> html.Div:
    """assets/tables.js draws the rows: as Dash components, a few hundred of them would take seconds."""
    rows = json.loads(table.to_json(orient="values", double_precision=15))
    data = json.dumps({"title": title, "columns": list(table.columns), "rows": rows})
    return html.Div(className="data-table", **attributes(data_table=data))
