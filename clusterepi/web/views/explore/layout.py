"""The Explore page's charts and folds."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from clusterepi.study.disease_words import SCENARIO_LABELS
from clusterepi.study.questions.explore.question import ExploreQuestion
from clusterepi.study.questions.explore.result import ExploreResult, by_rank, estimates_differ
from clusterepi.study.study import Study
from clusterepi.web.blocks import Block, Chart, Fold, Note
from clusterepi.web.labels import R0R, R01_LABEL
from clusterepi.web.views.explore import figures, text
from clusterepi.web.views.explore.figures import Axis
from clusterepi.web.views.explore.readout import TERMS, readout, share_label
from clusterepi.web.views.shared.disease import disease_blocks
from clusterepi.wording import chance, significant

NEAR_THRESHOLDS = 6  # The near view ends where the unclustered R0 is 6.
_BAND_KEY = "The grey band is the disease's range of transmissibility."


def present(study: Study[ExploreQuestion], result: ExploreResult) -> list[Block]:
    axis, curves = _axis(study.question, result), result.on_grid()
    several = len(study.disease.scenarios) > 1
    charts = [
        _share_chart(curves, "P", axis),
        _share_chart(curves, "A", axis),
        _growth_comparison(curves, result.own_rows(), axis)
        if several
        else _ranks_chart(curves.results, axis),
    ]
    return [
        readout(study, result, axis.top),
        *(replace(chart, height=285 if several else 320, third=True, key=_key(axis)) for chart in charts),
        *_remarks(curves, axis),
        Fold("ranks", f"Growth by generation ({R0R} for each rank)", lambda: _ranks_fold(result, axis)),
        Fold("gaps", "Distance from the unclustered prediction", lambda: _gaps_fold(curves, axis)),
        Fold("percolation", "The percolation estimate at this ⟨T⟩", lambda: _percolation_fold(result)),
        Fold("disease", "This disease, in other terms", lambda: disease_blocks(study, result)),
    ]


def _axis(question: ExploreQuestion, result: ExploreResult) -> Axis:
    grid, disease = np.unique(result.results["T"]), result.disease
    top = grid[-1]
    if question.axis == "near" and not question.grid:
        wanted = max(NEAR_THRESHOLDS * result.threshold, 1.2 * disease.T, disease.high or 0)
        top = grid[min(int(np.searchsorted(grid, wanted)), len(grid) - 1)]
    return Axis(float(top), question.axis == "log", result.threshold, disease.T, disease.low, disease.high)


def _key(axis: Axis) -> str:
    return "" if axis.low is None else _BAND_KEY


def _share_chart(result: ExploreResult, name: str, axis: Axis) -> Chart:
    rows = result.as_asked()
    # The direct values come first, and stay where the percolation estimate differs from them.
    direct = rows if "P_direct" in rows else rows[:0]
    if name in rows:
        direct = rows[estimates_differ(rows, name)]
    theory = result.theory.assign(P=result.theory.P_direct)
    return Chart(
        name,
        share_label(result, name),
        figures.share_figure(name, rows, theory, axis, direct),
        text.share_reading(result, name, axis.shown(rows).index),
        result.results.filter(regex=rf"^(scenario|T|{name}(_.*)?|no_giant)$"),
        TERMS[name],
    )


def _growth_comparison(result: ExploreResult, own_rows: pd.DataFrame, axis: Axis) -> Chart:
    rows = result.results
    return Chart(
        "R01",
        R01_LABEL,
        figures.growth_comparison(rows, axis),
        text.comparison_reading(own_rows, axis.chosen),
        rows.filter(["scenario", "T", "R0_unclustered", "R01", "R01_se", "R0_1", "R0_1_se"]),
        "rank-ratio",
    )


def _ranks_chart(rows: pd.DataFrame, axis: Axis) -> Chart:
    return Chart(
        "ranks",
        f"Reproductive ratio ({R0R})",
        figures.ranks_figure(rows, axis),
        text.growth_reading(axis.shown(rows)),
        rows.filter(regex=r"^(T|R0_unclustered|R01.*|R0_\d(_se|_share)?)$"),
        "rank-ratio",
    )


def _gap_chart(gaps: pd.DataFrame, axis: Axis) -> Chart:
    return Chart(
        "gap",
        "Relative gap in P, A and early growth",
        figures.gap_figure(gaps, axis),
        text.gap_reading(axis.shown(gaps)),
        gaps,
        "unclustered",
        height=300,
    )


def _for_each_scenario(
    chart_of: Callable[[pd.DataFrame, Axis], Chart], table: pd.DataFrame, axis: Axis
) -> list[Block]:
    several, charts = table.scenario.nunique() > 1, list[Block]()
    for scenario, rows in table.groupby("scenario", sort=False):
        chart = replace(chart_of(rows, axis), key=_key(axis), wide=not several)
        if several:
            title = f"{chart.title}: {SCENARIO_LABELS[scenario]}"
            chart = replace(chart, name=f"{chart.name}-{scenario}", title=title)
        charts.append(chart)
    return charts


def _ranks_fold(result: ExploreResult, axis: Axis) -> list[Block]:
    rows = result.own_rows()
    if "R0_0_share" not in rows or rows.R0_0_share.isna().any():
        return []
    ranks = by_rank(rows)
    generations = Chart(
        "generations",
        f"Growth by generation, at ⟨T⟩ = {significant(axis.chosen)}",
        figures.generations_figure(ranks, rows.R0_unclustered.iloc[0]),
        " ".join(_of_each_scenario(text.ranks_reading, rows)),
        ranks,
        "rank-ratio",
        wide=True,
        height=300,
    )
    if len(rows) == 1:  # Its ranks against ⟨T⟩ are among the main charts.
        return [generations]
    return [generations, *_for_each_scenario(_ranks_chart, result.on_grid().results, axis)]


def _gaps_fold(curves: ExploreResult, axis: Axis) -> list[Block]:
    return _for_each_scenario(_gap_chart, curves.gaps(), axis) if "R01" in curves.results else []


def _percolation_fold(result: ExploreResult) -> list[Block]:
    rows = result.own_rows()
    if "P" not in rows or rows.P.isna().any():
        return []

    def reading(row: pd.Series) -> str:
        estimates = f"P is {chance(row.P, row.P_se)} and A is {chance(row.A, row.A_se)}."
        return f"{estimates} {text.why_estimates_differ(result, row)}".strip()

    method = (
        "The figures above come from simulated outbreaks. The percolation estimate comes from the giant"
        " component of an epidemic percolation network, as in Miller's paper."
    )
    return [Note(each) for each in (method, *_of_each_scenario(reading, rows))]


def _of_each_scenario(reading: Callable[[pd.Series], str], rows: pd.DataFrame) -> list[str]:
    if len(rows) == 1:
        return [reading(rows.iloc[0])]
    return [f"{SCENARIO_LABELS[row.scenario]}: {reading(row)}" for _, row in rows.iterrows()]


def _remarks(result: ExploreResult, axis: Axis) -> list[Block]:
    shown, remarks = axis.shown(result.results), []
    if shown.empty:
        remarks.append("A logarithmic axis cannot show ⟨T⟩ = 0. Add other values to the grid.")
    elif "no_giant" in shown:
        remarks.append("Lines are calculated. Markers are measured on the network, with 95% error bars.")
        if axis.low is not None:
            remarks.append("The grey band is the disease's range.")
        if shown.no_giant.any():
            remarks.append("The percolation estimate is hollow where there is no giant component.")
    if shown.filter(like="finite_size").any(axis=None):
        remarks.append(
            f"{R0R} is hollow where finite size lowers it: the ranks so far hold over 5% of people."
        )
    if result.disease.repeat_days is not None and result.recorded is None:
        remarks.append("This page sums the recorded contacts; Outbreaks shows whether their timing matters.")
    if result.cap < 1:
        remarks.append(
            f"Zeros among the infectiousness, susceptibility or weights cap ⟨T⟩ at {result.cap:.4g}."
        )
    return [Note(" ".join(remarks))] if remarks else []
