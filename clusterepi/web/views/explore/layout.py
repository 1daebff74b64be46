"""The Explore page's readout and charts."""

from dataclasses import replace

import dash_mantine_components as dmc
import numpy as np
import pandas as pd
from dash import dcc, html

from clusterepi.study.disease_words import SCENARIO_LABELS
from clusterepi.study.questions.explore.question import ExploreQuestion
from clusterepi.study.questions.explore.result import ExploreResult, by_rank, estimates_differ
from clusterepi.study.study import Study
from clusterepi.web.blocks import Block, Chart, Heading, Live, Note, Tile, Tiles
from clusterepi.web.cards import draw, term_link
from clusterepi.web.charts.style import SCENARIO_STYLES
from clusterepi.web.labels import R0R, R01, R01_LABEL, SIZE_LABEL, T_LABEL
from clusterepi.web.views.explore import figures, text
from clusterepi.web.views.explore.figures import Axis
from clusterepi.web.views.shared.chances import RARE, chance_label
from clusterepi.web.views.shared.disease import disease_blocks
from clusterepi.wording import margin, number, percent, percent_margin, significant

NEAR_THRESHOLDS = 6  # The near view ends where the unclustered R0 is 6.
_TERMS = {"P": "probability", "A": "attack-rate"}
_BAND_KEY = "The grey band is the disease's range of strength."


def present(study: Study[ExploreQuestion], result: ExploreResult) -> list[Block]:
    axis = _axis(study.question, result)
    several = len(study.disease.scenarios) > 1
    charts = [_share_chart(result, "P", axis), _share_chart(result, "A", axis)]
    if several:
        charts.append(_growth_comparison(result, axis))
    charts += [
        _ranks_chart(rows, axis, several) for _, rows in result.results.groupby("scenario", sort=False)
    ]
    blocks: list[Block] = [_slider(study, result, axis)]
    blocks += [replace(chart, height=320, third=True, key=_key(axis)) for chart in charts]
    blocks += _remarks(result, axis)
    if not several and "R0_4" in result.results:
        blocks += _closer_look(result, axis)
    return blocks + disease_blocks(study, result)


def readout(study: Study, result: ExploreResult, T: float) -> list[Block]:
    """The answer at one ⟨T⟩ of the grid, and its three numbers beside their predictions."""
    scenarios, blocks = study.disease.scenarios, list[Block]()
    for _, row in result.results[result.results["T"] == T].iterrows():
        title = SCENARIO_LABELS[row.scenario] if len(scenarios) > 1 else ""
        leads = row.scenario == scenarios[0]
        if leads:
            answer = text.answer(study, result, row) if "P_direct" in row else text.MEASURING
            blocks.append(Note(f"{title}: {answer[0].lower()}{answer[1:]}" if title else answer, "answer"))
        with_range = leads and result.disease.T == T
        tiles = [_share_tile(result, row, name, with_range) for name in _TERMS] + [_growth_tile(result, row)]
        blocks.append(Tiles(tiles, title, SCENARIO_STYLES[row.scenario][0]))
        if why := text.why_estimates_differ(result, row):
            blocks.append(Note(why))
    if result.disease.T == T and (summed := text.summed_records(result)):
        blocks.append(Note(summed, "caution"))
    return blocks


def _axis(question: ExploreQuestion, result: ExploreResult) -> Axis:
    grid, disease = np.unique(result.results["T"]), result.disease
    top = grid[-1]
    if question.axis == "near" and not question.grid:
        wanted = max(NEAR_THRESHOLDS * result.threshold, 1.2 * disease.T, disease.high or 0)
        top = grid[min(int(np.searchsorted(grid, wanted)), len(grid) - 1)]
    return Axis(float(top), question.axis == "log", result.threshold, disease.T, disease.low, disease.high)


def _key(axis: Axis) -> str:
    return "" if axis.low is None else _BAND_KEY


def _label(result: ExploreResult, name: str) -> str:
    return chance_label(result.line) if name == "P" else SIZE_LABEL


def _share_chart(result: ExploreResult, name: str, axis: Axis) -> Chart:
    rows = result.as_asked()
    # The direct values come first, and stay where the percolation estimate differs from them.
    direct = rows if "P_direct" in rows else rows[:0]
    if name in rows:
        direct = rows[estimates_differ(rows, name)]
    theory = result.theory.assign(P=result.theory.P_direct)
    return Chart(
        name,
        _label(result, name),
        figures.share_figure(name, rows, theory, axis, direct),
        text.share_reading(result, name, axis.shown(rows).index),
        result.results.filter(regex=rf"^(scenario|T|{name}(_.*)?|no_giant)$"),
        _TERMS[name],
    )


def _growth_comparison(result: ExploreResult, axis: Axis) -> Chart:
    rows = result.results
    return Chart(
        "R01",
        R01_LABEL,
        figures.growth_comparison(rows, axis),
        text.comparison_reading(rows, axis.chosen),
        rows.filter(["scenario", "T", "R0_unclustered", "R01", "R01_se", "R0_1", "R0_1_se"]),
        "rank-ratio",
    )


def _ranks_chart(rows: pd.DataFrame, axis: Axis, several: bool) -> Chart:
    scenario, title = rows.scenario.iloc[0], f"Infections for each case ({R0R})"
    return Chart(
        f"ranks-{scenario}" if several else "ranks",
        f"{title}: {SCENARIO_LABELS[scenario]}" if several else title,
        figures.ranks_figure(rows, axis),
        text.growth_reading(axis.shown(rows)),
        rows.filter(regex=r"^(T|R0_unclustered|R01.*|R0_\d(_se|_share)?)$"),
        "rank-ratio",
    )


def _slider(study: Study, result: ExploreResult, axis: Axis) -> Live:
    grid = np.unique(result.results["T"])
    stops = grid[grid <= axis.top].tolist()
    ticks = np.unique(np.linspace(0, len(stops) - 1, 6).round().astype(int)).tolist()
    still = readout(study, result, axis.chosen)
    slider = dmc.Slider(
        id="T-slider",
        value=stops.index(axis.chosen),
        min=0,
        max=max(len(stops) - 1, 1),
        disabled=len(stops) == 1,
        marks=[{"value": tick, "label": significant(stops[tick])} for tick in ticks],
        label=None,
        thumbLabel=T_LABEL,
        updatemode="drag",
    )
    chosen = html.Output(significant(axis.chosen), id="T-value", className="chosen-value")
    parts = [
        html.Div(draw(still), id="readout", className="readout", role="status"),
        html.Div(
            [html.Div([term_link(T_LABEL, "transmissibility"), chosen], className="chosen"), slider],
            className="slider-row",
        ),
        dcc.Store("T-stops", data={"stops": stops, "chosen": axis.chosen}),
    ]
    return Live(html.Section(parts, className="explore-answer wide"), still)


def _share_tile(result: ExploreResult, row: pd.Series, name: str, with_range: bool) -> Tile:
    predicted = row.P_direct_unclustered if name == "P" else row.A_unclustered
    of_what = ", for a major outbreak" if result.own_line else ""
    detail = f"Unclustered{of_what}: {percent(predicted)}"
    if with_range and result.range and np.ptp(ends := getattr(result.range, name)) > RARE:
        detail += f" · range: {percent(min(ends))} to {percent(max(ends))}"
    if "P_direct" not in row:
        value, error = "…", ""
    elif name == "A" and row.P_direct < RARE:
        value, error = "–", "no epidemics"
    else:
        value, error = percent(row[f"{name}_direct"]), percent_margin(row[f"{name}_direct_se"])
    return Tile(_label(result, name), value, detail, _TERMS[name], error)


def _growth_tile(result: ExploreResult, row: pd.Series) -> Tile:
    label, detail = f"An early case infects ({R01})", f"Unclustered: {number(row.R0_unclustered, 2)}"
    if "R01" not in row:
        return Tile(label, "…", detail, "rank-ratio")
    note = margin(row.R01_se, 2) or "exact"
    if result.is_depleted(row):
        note += ", but people run short"
    return Tile(label, number(row.R01, 2), f"{detail} · first case: {number(row.R00, 2)}", "rank-ratio", note)


def _closer_look(result: ExploreResult, axis: Axis) -> list[Block]:
    row = result.results[result.results["T"] == axis.chosen].iloc[0]
    ranks, gaps = by_rank(row), result.gaps()
    return [
        Heading("A closer look"),
        Chart(
            "generations",
            f"Growth by generation, at ⟨T⟩ = {significant(axis.chosen)}",
            figures.generations_figure(ranks, row),
            text.ranks_reading(row),
            ranks,
            "rank-ratio",
            height=300,
        ),
        Chart(
            "gap",
            "Distance from the unclustered prediction",
            figures.gap_figure(gaps, axis),
            text.gap_reading(axis.shown(gaps)),
            gaps,
            "unclustered",
            height=300,
            key=_key(axis),
        ),
    ]


def _remarks(result: ExploreResult, axis: Axis) -> list[Block]:
    shown, remarks = axis.shown(result.results), []
    if shown.empty:
        remarks.append("A logarithmic axis cannot show ⟨T⟩ = 0. Add other values to the grid.")
    elif "no_giant" in shown:
        remarks.append("Lines are calculated. Markers are measured on the network, with 95% error bars.")
        if axis.low is not None:
            remarks.append("The grey band is the disease's range.")
        if shown.no_giant.any():
            remarks.append(
                "The paper's estimate is hollow where its largest component is too small to be an epidemic."
            )
    if shown.filter(like="finite_size").any(axis=None):
        remarks.append(
            f"{R0R} is hollow where the generations so far hold over 5% of people, who then run short."
        )
    if result.disease.repeat_days is not None and result.recorded is None:
        remarks.append("This page sums the recorded contacts; Outbreaks shows whether their timing matters.")
    if result.cap < 1:
        remarks.append(
            f"Zeros among the infectiousness, susceptibility or weights cap ⟨T⟩ at {result.cap:.4g}."
        )
    return [Note(" ".join(remarks))] if remarks else []
