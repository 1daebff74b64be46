"""The Explore page's readout and charts."""

from dataclasses import replace

import dash_mantine_components as dmc
import numpy as np
import pandas as pd
from dash import dcc, html

from clusterepi.study.explore import ExploreStudy
from clusterepi.study.result import Result
from clusterepi.web.blocks import Block, Chart, Heading, Live, Note, Tile, Tiles
from clusterepi.web.cards import draw, term_link
from clusterepi.web.charts.style import SCENARIO_STYLES
from clusterepi.web.labels import R0R, R01, R01_LABEL, SCENARIO_LABELS, SIZE_LABEL, T_LABEL
from clusterepi.web.views.explore import figures
from clusterepi.web.views.explore import text as sentences
from clusterepi.web.views.shared.chances import RARE, chance_label
from clusterepi.web.views.shared.disease import disease_blocks
from clusterepi.wording import margin, number, percent, percent_margin, significant

NEAR_THRESHOLDS = 6  # The near view ends where the unclustered R0 is 6.
_HEIGHT = 320


def present(study: ExploreStudy, result: Result) -> list[Block]:
    results, theory, axis = result.tables["results"], result.tables["theory"], axis_of(study, result)
    several, asked = len(study.scenarios) > 1, sentences.as_asked(study, results)
    theory = theory.assign(P=theory.P_direct)
    blocks: list[Block] = [_slider(study, result, axis)]
    for name, label, term in (
        ("P", chance_label(result.facts["line"]), "probability"),
        ("A", SIZE_LABEL, "attack-rate"),
    ):
        table = results.filter(regex=rf"^(scenario|T|{name}(_.*)?|no_giant)$")
        # The direct values come first, and stay where the paper's estimates part from them.
        direct = results.filter(["scenario", "T", "P_direct", f"{name}_direct", f"{name}_direct_se"])
        if name in results:
            direct = direct[sentences.parts(asked, name)]
        figure = figures.share_figure(
            name, asked, theory, axis, direct if "P_direct" in direct else direct[:0]
        )
        reading = sentences.share_reading(name, axis.shown(asked), several, study.line)
        blocks.append(Chart(name, label, figure, reading, table, term, height=_HEIGHT, third=True))

    if several:
        table = results.filter(["scenario", "T", "R0_unclustered", "R01", "R01_se", "R0_1", "R0_1_se"])
        figure, reading = (
            figures.growth_comparison(results, axis),
            sentences.comparison_reading(results, axis.chosen),
        )
        blocks.append(
            Chart("R01", R01_LABEL, figure, reading, table, "rank-ratio", height=_HEIGHT, third=True)
        )
    for scenario, rows in results.groupby("scenario", sort=False):
        name, title = "ranks", f"Infections for each case ({R0R})"
        if several:
            name, title = f"ranks-{scenario}", f"{title}: {SCENARIO_LABELS[scenario]}"
        table = rows.filter(regex=r"^(T|R0_unclustered|R01.*|R0_\d(_se|_share)?)$")
        figure, reading = figures.ranks_figure(rows, axis), sentences.growth_reading(axis.shown(rows))
        blocks.append(Chart(name, title, figure, reading, table, "rank-ratio", height=_HEIGHT, third=True))
    blocks += _remarks(result, axis)
    if not several and "R0_4" in results:
        blocks += _closer_look(asked, axis)
    if axis.low is not None:
        key = "The grey band is the disease's range of strength."
        blocks = [
            replace(each, key=key) if isinstance(each, Chart) and each.name != "generations" else each
            for each in blocks
        ]
    return blocks + disease_blocks(study, result)


def axis_of(study: ExploreStudy, result: Result) -> figures.Axis:
    grid, threshold, chosen = (
        np.unique(result.tables["results"]["T"]),
        result.facts["threshold"],
        result.facts["T"],
    )
    top, disease = grid[-1], result.facts["disease"]
    if study.axis == "near" and not study.grid:
        wanted = max(NEAR_THRESHOLDS * threshold, 1.2 * chosen, disease["high"] or 0)
        top = grid[min(np.searchsorted(grid, wanted), len(grid) - 1)]
    return figures.Axis(float(top), study.axis == "log", threshold, chosen, disease["low"], disease["high"])


def readout(study: ExploreStudy, result: Result, T: float) -> list[Block]:
    """The answer at one ⟨T⟩ of the grid, and its three numbers beside their predictions."""
    results, blocks = result.tables["results"], list[Block]()
    for _, row in results[results["T"] == T].iterrows():
        title = SCENARIO_LABELS[row.scenario] if len(study.scenarios) > 1 else ""
        if row.scenario == study.scenarios[0]:
            answer = sentences.answer(study, result, row) if "P_direct" in row else sentences.MEASURING
            blocks.append(Note(f"{title}: {answer[0].lower()}{answer[1:]}" if title else answer, "answer"))
        blocks.append(Tiles(_tiles(study, result, row), title, SCENARIO_STYLES[row.scenario][0]))
        if why := sentences.why_they_part(study, result, row):
            blocks.append(Note(why))
    if result.facts["T"] == T and (summed := sentences.summed_records(result)):
        blocks.append(Note(summed, "caution"))
    return blocks


def _slider(study: ExploreStudy, result: Result, axis: figures.Axis) -> Live:
    grid = np.unique(result.tables["results"]["T"])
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


def _tiles(study: ExploreStudy, result: Result, row: pd.Series) -> list[Tile]:
    tiles, facts = [], result.facts
    ranged = "range" in facts and row["T"] == facts["T"] and row.scenario == study.scenarios[0]
    for name, label, term in (
        ("P", chance_label(facts["line"]), "probability"),
        ("A", SIZE_LABEL, "attack-rate"),
    ):
        predicted = row.P_direct_unclustered if name == "P" else row.A_unclustered
        of_what = "" if study.line is None else ", for a major outbreak"
        detail, value, error = f"Unclustered{of_what}: {percent(predicted)}", "…", ""
        if "P_direct" in row:
            seen = name == "P" or row.P_direct >= RARE
            value = percent(row[f"{name}_direct"]) if seen else "–"
            error = percent_margin(row[f"{name}_direct_se"]) if seen else "no epidemics"
        if ranged and np.ptp(ends := facts["range"][f"{name}_direct"]) > RARE:
            detail += f" · range: {percent(min(ends))} to {percent(max(ends))}"
        tiles.append(Tile(label, value, detail, term, error))
    detail = f"Unclustered: {number(row.R0_unclustered, 2)}"
    if "R01" not in row:
        return [*tiles, Tile(f"An early case infects ({R01})", "…", detail, "rank-ratio")]
    detail += f" · first case: {number(row.R00, 2)}"
    note = margin(row.R01_se, 2) or "exact"
    if sentences.saturated(row, facts["network"]["people"]):
        note += ", but people run short"
    return [*tiles, Tile(f"An early case infects ({R01})", number(row.R01, 2), detail, "rank-ratio", note)]


def _closer_look(results: pd.DataFrame, axis: figures.Axis) -> list[Block]:
    row, gaps = results[results["T"] == axis.chosen].iloc[0], _gaps(results)
    ends = {"R": "", "R_se": "_se", "finite_size": "_finite_size"}
    ranks = pd.DataFrame(
        [{"rank": rank, **{name: row[f"R0_{rank}{end}"] for name, end in ends.items()}} for rank in range(5)]
    )
    return [
        Heading("A closer look"),
        Chart(
            "generations",
            f"Growth by generation, at ⟨T⟩ = {significant(axis.chosen)}",
            figures.generations_figure(ranks, row),
            sentences.ranks_reading(row),
            ranks,
            "rank-ratio",
            height=300,
        ),
        Chart(
            "gap",
            "Distance from the unclustered prediction",
            figures.gap_figure(gaps, axis),
            sentences.gap_reading(axis.shown(gaps)),
            gaps,
            "unclustered",
            height=300,
        ),
    ]


def _gaps(results: pd.DataFrame) -> pd.DataFrame:
    """Per cent above the prediction. Near the threshold the ratios of P and A are noise, and left out."""
    gaps = results[["scenario", "T"]].copy()
    for name, predicted in (("P", "P_unclustered"), ("A", "A_unclustered"), ("R01", "R0_unclustered")):
        value, error, sound = results[name], results[f"{name}_se"], results[predicted] > 0
        if name != "R01":
            direct, sound = sentences.parts(results, name) | results.no_giant, results.R0_unclustered >= 1.2
            value, error = (
                results[f"{name}_direct"].where(direct, value),
                results[f"{name}_direct_se"].where(direct, error),
            )
        base = results[predicted].where(sound)
        gaps[name], gaps[f"{name}_se"] = 100 * (value / base - 1), 100 * error / base
    return gaps


def _remarks(result: Result, axis: figures.Axis) -> list[Block]:
    shown, cap, remarks = axis.shown(result.tables["results"]), result.facts["cap"], []
    if shown.empty:
        remarks.append("A logarithmic axis cannot show ⟨T⟩ = 0. Add other values to the grid.")
    elif "no_giant" in shown:
        remarks.append("Lines are calculated. Markers are measured on the network, with 95% error bars.")
        remarks += ["The grey band is the disease's range."] * (axis.low is not None)
        if shown.no_giant.any():
            remarks.append(
                "The paper's estimate is hollow where its largest component is too small to be an epidemic."
            )
    if shown.filter(like="finite_size").any(axis=None):
        remarks.append(
            f"{R0R} is hollow where the generations so far hold over 5% of people, who then run short."
        )
    if result.facts["disease"]["repeat_days"] is not None and "recorded" not in result.facts:
        remarks.append("This page sums the recorded contacts; Outbreaks shows whether their timing matters.")
    if cap < 1:
        remarks.append(f"Zeros among the infectiousness, susceptibility or weights cap ⟨T⟩ at {cap:.4g}.")
    return [Note(" ".join(remarks))] if remarks else []
