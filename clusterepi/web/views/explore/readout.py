"""The answer and its figures at the study's ⟨T⟩, with the slider that moves them."""

import json
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from clusterepi.study.disease_words import SCENARIO_LABELS
from clusterepi.study.questions.explore.result import ExploreResult
from clusterepi.study.study import Study
from clusterepi.web.blocks import Block, Live, Note, Table, Tile, Tiles
from clusterepi.web.cards import attributes, draw, term_link
from clusterepi.web.charts.style import SCENARIO_STYLES
from clusterepi.web.labels import R01, SIZE_LABEL, T_LABEL
from clusterepi.web.views.explore import text
from clusterepi.web.views.shared.chances import RARE, chance_label
from clusterepi.wording import margin, number, percent, percent_margin, significant

TERMS = {"P": "probability", "A": "attack-rate"}
_STEPS = 5  # Of the slider, from one ⟨T⟩ of the grid to the next.
_MARKS = 6
_UNMEASURED = "…"


def share_label(result: ExploreResult, name: str) -> str:
    return chance_label(result.line) if name == "P" else SIZE_LABEL


def readout(study: Study, result: ExploreResult, top: float) -> Live:
    """Tiles for one scenario, or a table for several. The slider ends at `top`."""
    rows = result.own_rows()
    tiles = {row.scenario: _tiles(study, result, row) for _, row in rows.iterrows()}
    answer = Note(_answer(study, result, rows), "answer")
    cautions = [Note(summed, "caution")] if (summed := text.summed_records(result)) else []
    first, *others = tiles.values()
    still: list[Block] = [answer, _plain_table(tiles) if others else Tiles(first), *cautions]

    def component() -> html.Section:
        drawn = [*draw([answer]), _table(tiles), *draw(cautions)] if others else draw(still)
        return _with_slider(study, result, top, drawn)

    return Live(component, still)


def _with_slider(study: Study, result: ExploreResult, top: float, drawn: list[Any]) -> html.Section:
    stops = _stops(result, top)
    scale = {
        "stops": stops,
        "chosen": result.disease.T,
        "labels": [significant(T) for T in stops],
        "previews": _previews(study, result, stops),
    }
    figures = [
        html.Div(drawn, id="readout", className="readout", role="status"),
        html.Div(className="preview"),  # assets/explore.js fills it while the slider moves.
    ]
    parts = [html.Div(figures, className="explore-figures"), _slider(stops)]
    return html.Section(parts, className="explore-answer wide", **attributes(data_scale=json.dumps(scale)))


def _answer(study: Study, result: ExploreResult, rows: pd.DataFrame) -> str:
    if "P_direct" not in rows:
        return text.MEASURING
    return text.comparison(result, rows) if len(rows) > 1 else text.answer(study, result, rows.iloc[0])


def _tiles(study: Study, result: ExploreResult, row: pd.Series) -> list[Tile]:
    return [*(_share_tile(study, result, row, name) for name in TERMS), _growth_tile(study, result, row)]


def _prediction(study: Study, value: str, of_major_outbreaks: bool = False) -> str:
    label = "Unclustered prediction" if len(study.disease.scenarios) == 1 else "Unclustered"
    return f"{label}, for a major outbreak: {value}" if of_major_outbreaks else f"{label}: {value}"


def _share_tile(study: Study, result: ExploreResult, row: pd.Series, name: str) -> Tile:
    predicted = row.P_direct_unclustered if name == "P" else row.A_unclustered
    detail = _prediction(study, percent(predicted), result.own_line)
    is_first = row.scenario == study.disease.scenarios[0]  # The range is measured for it alone.
    if is_first and result.range and np.ptp(ends := getattr(result.range, name)) > RARE:
        detail += f" · disease's range: {percent(min(ends))} to {percent(max(ends))}"
    if "P_direct" not in row:
        value, error = _UNMEASURED, ""
    elif name == "A" and row.P_direct < RARE:
        value, error = "–", "no epidemics"
    else:
        value, error = percent(row[f"{name}_direct"]), percent_margin(row[f"{name}_direct_se"])
    return Tile(share_label(result, name), value, detail, TERMS[name], error)


def _growth_tile(study: Study, result: ExploreResult, row: pd.Series) -> Tile:
    label, detail = f"An early case infects ({R01})", _prediction(study, number(row.R0_unclustered, 2))
    if "R01" not in row:
        return Tile(label, _UNMEASURED, detail, "rank-ratio")
    error = margin(row.R01_se, 2) or "exact"
    if result.is_depleted(row):
        error += " (lowered by finite size)"
    return Tile(label, number(row.R01, 2), detail, "rank-ratio", error)


def _table(tiles: dict[str, list[Tile]]) -> html.Table:
    headings = [term_link(tile.label, tile.term) for tile in next(iter(tiles.values()))]
    head = html.Tr([html.Th(heading, scope="col") for heading in ("Scenario", *headings)])
    body = []
    for scenario, cells in tiles.items():
        colour = {"--mark": SCENARIO_STYLES[scenario][0]}
        name = html.Th(SCENARIO_LABELS[scenario], scope="row", className="tiles-title", style=colour)
        body.append(html.Tr([name, *map(_cell, cells)]))
    return html.Table([html.Thead(head), html.Tbody(body)], className="scenarios")


def _cell(tile: Tile) -> html.Td:
    value = html.Span([f"{tile.value} ", html.Small(tile.error)], className="tile-value")
    return html.Td([value, html.Span(tile.detail, className="tile-detail")])


def _plain_table(tiles: dict[str, list[Tile]]) -> Table:
    """For a report."""
    rows = [
        {"Scenario": SCENARIO_LABELS[scenario]}
        | {tile.label: f"{tile.value} {tile.error} · {tile.detail}" for tile in cells}
        for scenario, cells in tiles.items()
    ]
    return Table("scenarios", "The scenarios", pd.DataFrame(rows))


def _stops(result: ExploreResult, top: float) -> list[float]:
    grid = np.unique(result.on_grid().results["T"])
    places = np.arange(_STEPS * (len(grid) - 1)) / _STEPS
    between = [float(f"{T:.3g}") for T in np.interp(places[places % 1 > 0], range(len(grid)), grid)]
    inside = [T for T in between if grid[0] < T < grid[-1]]
    return sorted(T for T in {*grid.tolist(), *inside, result.disease.T} if top >= T)


def _previews(study: Study, result: ExploreResult, stops: list[float]) -> list[list[str]]:
    """For each stop, every value and prediction in the order in which the page shows them."""

    def roughly(value: float, written: str) -> str:
        return _UNMEASURED if np.isnan(value) else f"≈ {written}"

    previews: list[list[str]] = [[] for _ in stops]
    for scenario in study.disease.scenarios:
        rows: Any = result.interpolated(scenario, np.array(stops)).itertuples()
        for preview, row in zip(previews, rows, strict=True):
            no_epidemics = row.P_direct < RARE
            preview += [
                roughly(row.P_direct, percent(row.P_direct)),
                _prediction(study, percent(row.P_direct_unclustered), result.own_line),
                "–" if no_epidemics else roughly(row.A_direct, percent(row.A_direct)),
                _prediction(study, percent(row.A_unclustered), result.own_line),
                roughly(row.R01, number(row.R01, 2)),
                _prediction(study, number(row.R0_unclustered, 2)),
            ]
    return previews


def _slider(stops: list[float]) -> html.Div:
    """assets/explore.js makes the control and writes its value, so that a new result leaves both alone."""
    last = len(stops) - 1
    marks = [
        html.Span(significant(stops[stop]), style={"left": f"{stop / max(last, 1):.2%}"})
        for stop in np.unique(np.linspace(0, last, _MARKS).round().astype(int))
    ]
    value = html.Output(id="T-value", className="chosen-value")
    label = html.Div([term_link(T_LABEL, "transmissibility"), value], className="chosen")
    slider = [html.Div(id="T-slider"), html.Div(marks, className="slider-marks")]
    return html.Div([label, html.Div(slider, className="slider")], className="slider-row")
