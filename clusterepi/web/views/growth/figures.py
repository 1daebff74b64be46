"""R0,1 and its series, the definitions of R0, and what triangles do."""

from typing import Any

import numpy as np
import pandas as pd

from clusterepi.study.disease_words import SCENARIO_LABELS
from clusterepi.study.questions.growth.comparisons import USEFUL_ERROR, series_error, size_is_measured
from clusterepi.study.questions.growth.result import Ratios
from clusterepi.study.result import Outcome
from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import GREY, SCENARIO_STYLES, Trace, figure, label_ends, line, markers
from clusterepi.web.charts.waterfall import Row, signed, waterfall_figure
from clusterepi.web.labels import R0, R0R, R01_LABEL, T_LABEL, rank_ratio
from clusterepi.wording import Z95, ratio

_UNCLUSTERED = "Unclustered prediction"
_APPROXIMATIONS = {
    "unclustered": (_UNCLUSTERED, GREY, "dash"),
    "less_triangles": ("Corrected for triangles", style.ORANGE, "dashdot"),
    "less_squares": ("And for squares", style.GREEN, "solid"),
}
_DEFINITIONS = {
    "ratio": (f"Ratio of means ({R0R})", style.BLUE, "circle"),
    "root": ("Root of the mean", style.ORANGE, "diamond"),
    "mean_ratio": ("Mean of ratios", style.GREEN, "square"),
}
_PARTS = {"groups": "Mixing between groups", "cycles": "Clustering", "weights": "Contact weights"}
_NUDGES = {"ratio": 0, "root": -0.15, "mean_ratio": 0.15}  # Sideways, so that error bars do not overlap.
_MOST_TICKS = 16
_INFECTED = "People infected by each case"
_GENERATION = "Generation: steps from the first case (rank r)"
_SHARES = {"range": [-0.02, 1.02], "tickformat": ".0%"}


def ratios_figure(ratios: Ratios) -> Figure:
    """From the first case's offspring, through the unclustered prediction, to exact early growth."""
    rows = [
        Row(f"The first case ({rank_ratio(0)})", ratios.R00, chosen=ratios.depleted),
        Row("Degree of later cases", ratios.unclustered, change=ratios.unclustered - ratios.R00),
        Row(_UNCLUSTERED, ratios.unclustered),
    ]
    for name, part in ratios.parts.items():
        rows.append(Row(_PARTS[name], rows[-1].value + part, change=part))
    rows.append(Row(R01_LABEL, ratios.R01, error=ratios.R01_se, chosen=not ratios.depleted))
    return waterfall_figure(
        rows,
        _INFECTED,
        write_total=ratio,
        write_step=lambda change: signed(f"{abs(change):.2f}", change),
        shares=False,
    )


def generations_figure(rows: pd.DataFrame, unclustered: float) -> Figure:
    ends = [0.6, rows["rank"].max() + 0.4]
    traces = [
        line(ends, [unclustered, unclustered], _UNCLUSTERED, GREY, "dash"),
        markers(rows["rank"], rows.ratio, rows.ratio_se, "Simulated", style.BLUE, "circle", rows.finite_size),
    ]
    y = {"range": [0, 1.12 * np.nanmax([unclustered, *rows.ratio, 1])]}
    steady = style.horizontal(1, "No growth")
    return figure(traces, _GENERATION, _INFECTED, x=_rank_axis(rows), y=y, shapes=[steady])


def curve_figure(rows: pd.DataFrame, T: float, weighted: bool) -> Figure:
    traces = _exact(rows, "R01", "Exact", style.BLUE)
    if weighted:
        traces += _exact(rows, "R01_unweighted", "Exact, without weights", style.VIOLET, "dot")
    traces.append(line(rows["T"], rows.unclustered, *_APPROXIMATIONS["unclustered"]))
    top = 1.3 * max(rows.R01_unweighted.max(), rows.R01.max()) or 1
    return figure(traces, T_LABEL, R01_LABEL, y={"range": [0, top]}, shapes=[_chosen(T)])


def series_figure(rows: pd.DataFrame, T: float) -> Figure:
    """How far each approximation is from the exact value."""
    rows = rows[rows.R01_unweighted > 0]
    traces = [line(rows["T"], series_error(rows, name), *look) for name, look in _APPROXIMATIONS.items()]
    useful = {
        "type": "rect",
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "y0": -USEFUL_ERROR,
        "y1": USEFUL_ERROR,
        "fillcolor": GREY,
        "opacity": 0.14,
        "line": {"width": 0},
        "layer": "below",
    }
    y = {"range": [-0.3, 0.3], "tickformat": "+.0%"}
    return figure(
        traces, T_LABEL, "Error in early growth", x={"rangemode": "tozero"}, y=y, shapes=[useful, _chosen(T)]
    )


def scenarios_figure(curves: pd.DataFrame, series: pd.DataFrame) -> Figure:
    traces = [line(series["T"], series.unclustered, *_APPROXIMATIONS["unclustered"])]
    dashes = {"all-or-none-susceptibility": "dot"}  # It lies exactly on its mirror.
    for name, rows in curves.groupby("scenario", sort=False):
        colour, _ = SCENARIO_STYLES[name]
        traces += _exact(rows, "R01", SCENARIO_LABELS[name], colour, dashes.get(name, "solid"))
    top = 1.05 * max(series.unclustered.max(), curves.R01.max()) or 1
    drawn = label_ends(figure(traces, T_LABEL, R01_LABEL, y={"range": [0, top]}), rows=18)
    drawn["layout"]["margin"]["r"] = 200
    return drawn


def definitions_figure(rows: pd.DataFrame, both: pd.DataFrame, R01: float) -> Figure:
    """Its axis also fits the rows of `both`, so that two such charts can be compared."""
    traces = [
        markers(rows["rank"] + _NUDGES[name], rows[name], rows[f"{name}_se"], *look, rows.finite_size)
        for name, look in _DEFINITIONS.items()
    ]
    traces.append(line([-0.4, rows["rank"].max() + 0.4], [R01, R01], "Exact early growth", GREY, width=1.3))
    drawn = np.append(both[list(_DEFINITIONS)].to_numpy(float), R01)
    room = 0.15 * (np.nanmax(drawn) - np.nanmin(drawn)) + 0.03
    limits = [max(np.nanmin(drawn) - room, -0.03), np.nanmax(drawn) + room]
    return figure(traces, _GENERATION, f"{R0} by each definition", x=_rank_axis(rows), y={"range": limits})


def mass_action_figure(rows: pd.DataFrame, scenario: str, T: float, outcome: Outcome) -> Figure:
    colour, symbol = SCENARIO_STYLES[scenario]
    traces = [
        *_exact(rows, "A_mass_action", "Mass action (even mixing)", GREY),
        markers(rows["T"], rows.A, rows.A_se, "Percolation estimate", colour, symbol, rows.no_giant),
    ]
    if size_is_measured(outcome):
        here = markers([T], [outcome.A_direct], [outcome.A_direct_se], "Simulated", style.RED, "diamond")
        here["marker"]["size"] = 11
        traces.append(here)
    return figure(traces, T_LABEL, "Attack rate (A)", y=_SHARES)


def triangle_term_figure(rows: pd.DataFrame, T: float) -> Figure:
    traces = _exact(rows, "term", "Mean over this network's triangles", style.VIOLET)
    y = {"rangemode": "tozero", "tickformat": ".7~%" if rows.term.max() > 1e-7 else ".1~e"}
    return figure(traces, T_LABEL, "Chance for one triangle", y=y, shapes=[_chosen(T)])


def rewired_growth_figure(stages: pd.DataFrame) -> Figure:
    trace = markers(stages.transitivity, stages.R01, stages.R01_se, "Exact early growth", style.BLUE)
    return _against_clustering([trace], R01_LABEL, {"range": [0, 1.15 * stages.R01.max() or 1]})


def rewired_shares_figure(stages: pd.DataFrame) -> Figure:
    def measured(name: str, label: str, colour: str, symbol: str) -> Trace:
        return markers(stages.transitivity, stages[name], stages[f"{name}_se"], label, colour, symbol)

    size = measured("A_direct", "Attack rate (A)", style.ORANGE, "square-open")
    size["marker"].update(size=12, line={"color": style.ORANGE, "width": 1.5})  # The two often coincide.
    chance = measured("P_direct", "Chance of an epidemic (P)", style.VIOLET, "circle")
    return _against_clustering([size, chance], "Chance and attack rate", _SHARES)


def _against_clustering(traces: list[Trace], title: str, y: dict[str, Any]) -> Figure:
    x = {"autorange": "reversed", "zeroline": False, "tickformat": ".1~%"}
    return figure(traces, "Remaining clustering (transitivity)", title, x=x, y=y, showlegend=True)


def _rank_axis(rows: pd.DataFrame) -> dict[str, Any]:
    return {"dtick": 1 + len(rows) // _MOST_TICKS, "zeroline": False}


def _chosen(T: float) -> dict[str, object]:
    return style.vertical(T, "Your ⟨T⟩")


def _exact(rows: pd.DataFrame, column: str, name: str, colour: str, dash: str = "solid") -> list[Trace]:
    """A line, with a 95% band where its sum was sampled."""
    values = rows[column]
    margin = Z95 * rows[f"{column}_se"]
    traces = [line(rows["T"], values, name, colour, dash, legendgroup=name)]
    if margin.any():
        traces.append(style.band(rows["T"], values - margin, values + margin, colour, legendgroup=name))
    return traces
