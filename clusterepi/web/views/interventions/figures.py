"""Strategies side by side, outcomes against coverage, and the coverage that stops epidemics."""

import textwrap
from collections.abc import Iterable
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from clusterepi.study.questions.interventions.result import (
    BASELINES,
    PREDICTED,
    SPOILT,
    InterventionsResult,
    Sweeps,
    costs_of,
    errors,
)
from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import GREY, Trace, as_text, labelled_rows, line, listed, markers
from clusterepi.web.labels import R01, SHARE_AXES
from clusterepi.web.views.interventions.text import cost_of
from clusterepi.web.views.shared.chances import RARE


class Mark(NamedTuple):
    colour: str
    symbol: str


_MARKS = (
    Mark(style.BLUE, "circle"),
    Mark(style.ORANGE, "square"),
    Mark(style.GREEN, "diamond"),
    Mark(style.PINK, "triangle-up"),
    Mark(style.SKY, "triangle-down"),
    Mark(style.RED, "star"),
    Mark(style.VIOLET, "cross"),
)
_DASHES = ("solid", "longdash", "dash", "dashdot", "dot")  # Theory often gives several strategies one line.
_TICKS = {"P": "Chance (P)", "A": "Share infected (A)", "R01": f"Early growth ({R01})"}
_AXES = {**SHARE_AXES, "risk": "Chance", "R01": "People infected by an early case"}
_CURVES_PREDICTED = {**PREDICTED, "P_direct": "P_direct_unclustered", "A_direct": PREDICTED["A"]}
_THEORY = "Unclustered prediction"
_COVERAGE = "Coverage of the measure"
_ALL_CASES = {
    "text": "cases with no action\u00a0",
    "textposition": "start",
    "textangle": 0,
    "xanchor": "right",
    "yanchor": "bottom",
    "font": {"size": 11},
}
_AVERTED = "%{x:,.3~r} cases averted<extra></extra>"
_NAME_WIDTH = 44  # Characters that fit across a phone.
_GROUPS_IN_A_ROW = 4  # Of the legend, on a phone.
_AXIS_HEIGHT, _BAR_HEIGHT, _LINE_HEIGHT = 84, 42, 18  # Pixels.
# These three are shares of the space between two ticks.
_BAR_WIDTH = 0.3
_RANGE_OFFSET = 0.22
_GROUP_WIDTH = 0.76


def averted_figure(result: InterventionsResult) -> Figure:
    """The best is on top. Names stand over the bars, so that a phone has room for both."""
    rows = result.ranked
    places = np.arange(len(rows))
    totals = markers(-rows.cases_change, places, None, "In all", GREY, "line-ns", hovertemplate=_AVERTED)
    totals |= {"error_x": style.error_bars(rows.cases_change_se), "showlegend": False}
    traces = [*_averted_bars(result, places), totals]
    if result.range is not None:
        averted = result.averted_range().loc[rows.strategy]
        x, y = _segments(averted.most, averted.least, heights=places + _RANGE_OFFSET)
        traces.append(line(x, y, "Transmissibility range", GREY, width=3, hoverinfo="skip", showlegend=False))
    return style.figure(
        traces,
        x_title="Cases averted, on average",
        y_title="",
        x={"rangemode": "tozero"},
        y={"range": [len(rows) - 0.4, -0.8], "visible": False},
        shapes=[style.vertical(result.no_action.cases) | {"label": _ALL_CASES}],
        annotations=[_bar_label(row, place) for place, (_, row) in enumerate(rows.iterrows())],
        barmode="relative",
        showlegend=result.by_group is not None,
        margin={"l": 8, "r": 24, "t": 22, "b": 8},
    )


def averted_height(result: InterventionsResult) -> int:
    """In pixels, with room on a phone for the longest name and for the legend."""
    name_lines = max(len(_name_lines(name)) for name in result.ranked["name"])
    groups = 0 if result.by_group is None else result.by_group.group.nunique()
    legend = _LINE_HEIGHT * (groups // _GROUPS_IN_A_ROW)
    return _AXIS_HEIGHT + legend + (_BAR_HEIGHT + _LINE_HEIGHT * name_lines) * len(result.ranked)


def _name_lines(name: str) -> list[str]:
    return textwrap.wrap(name, _NAME_WIDTH, max_lines=3, placeholder="…")


def _averted_bars(result: InterventionsResult, places: np.ndarray) -> list[Trace]:
    bar = {"type": "bar", "orientation": "h", "y": listed(places), "width": _BAR_WIDTH}
    if result.by_group is None:
        whole = {"x": listed(-result.ranked.cases_change), "marker": {"color": style.BLUE}}
        return [bar | whole | {"showlegend": False, "hoverinfo": "skip"}]
    colours = style.group_colours(result.by_group.group.unique())
    return [
        bar
        | {
            "name": as_text(group),
            "x": listed(rows.set_index("strategy").averted[result.ranked.strategy]),
            "marker": {"color": colours[str(group)]},
            "hovertemplate": "%{x:,.3~r} cases averted",
        }
        for group, rows in result.by_group.groupby("group", sort=False)
    ]


def _bar_label(row: pd.Series, place: int) -> dict[str, Any]:
    name = "<br>".join(map(as_text, _name_lines(row["name"])))
    costs = f'<br><span style="font-size:11px">{cost_of(row)}</span>' if costs_of(row) else ""
    anchors = {"xref": "paper", "x": 0, "xanchor": "left", "y": place - _BAR_WIDTH / 2, "yanchor": "bottom"}
    return {"text": name + costs, "align": "left", "showarrow": False, "borderpad": 0, **anchors}


def comparison_figure(result: InterventionsResult) -> Figure:
    """The change in each percolation estimate, as a share of what it is with no action."""
    marks = _marks(result.comparison.strategy)
    outcomes = result.comparable()
    changes = result.relative_changes()
    width = _GROUP_WIDTH / len(changes)
    offsets = (np.arange(len(changes)) - (len(changes) - 1) / 2) * width
    places = np.add.outer(offsets, np.arange(len(outcomes)))  # A row for each strategy.
    traces: list[Trace] = [
        {
            "type": "bar",
            "name": as_text(result.titles[strategy]),
            "x": listed(own_places),
            "y": listed(rows.change),
            "width": 0.9 * width,
            "marker": {"color": marks[strategy].colour, "opacity": 0.8},
            "error_y": style.error_bars(rows.error),
            "hovertemplate": "%{y:.1%}",
        }
        for own_places, (strategy, rows) in zip(places, changes.items(), strict=True)
    ]
    predicted = np.concatenate([rows.predicted for rows in changes.values()])
    if np.isfinite(predicted).any():
        reach = 0.47 * width
        x, y = _segments(places.ravel() - reach, places.ravel() + reach, heights=predicted)
        traces.append(line(x, y, _THEORY, GREY, width=3, hovertemplate="%{y:.1%}"))
    return style.figure(
        traces,
        x_title="",
        y_title="Change from no action",
        x={
            "tickvals": list(range(len(outcomes))),
            "ticktext": [_TICKS[name] for name in outcomes],
            "range": [-0.5, len(outcomes) - 0.5],
            "zeroline": False,
            "showgrid": False,
        },
        y={"tickformat": ".0%", "rangemode": "tozero"},
        barmode="overlay",
        showlegend=True,
    )


def coverage_figure(sweeps: Sweeps, column: str) -> Figure:
    """One outcome against coverage."""
    marks = _marks(sweeps.coverage.strategy)
    prediction = _CURVES_PREDICTED.get(column)
    traces = []
    for strategy, dash in zip(sweeps.titles, cycle(_DASHES)):
        rows = sweeps.coverage[sweeps.coverage.strategy == strategy]
        theory = sweeps.theory[sweeps.theory.strategy == strategy]
        colour, symbol = marks[strategy]
        label = as_text(textwrap.shorten(sweeps.titles[strategy], 44, placeholder="…"))
        if prediction and theory[prediction].notna().any():
            curve = line(theory.coverage, theory[prediction], f"{label}, unclustered", colour, dash)
            traces.append(curve | {"showlegend": False, "legendgroup": strategy})
        values = rows[column].where(rows.P_direct >= RARE) if column == "A_direct" else rows[column]
        hollow = rows[SPOILT[column]] if column in SPOILT else False
        points = markers(rows.coverage, values, errors(rows, column), label, colour, symbol, hollow)
        traces.append(points | {"legendgroup": strategy})
    if any(trace["mode"] == "lines" for trace in traces):
        traces.append(line([np.nan], [np.nan], _THEORY, GREY))  # Only for the legend.
    is_growth = column == "R01"
    return style.figure(
        traces,
        x_title=_COVERAGE,
        y_title=_AXES[column.removesuffix("_direct")],
        x={"range": [-0.02, 1.02], "tickformat": ".0%"},
        y={"rangemode": "tozero"} if is_growth else {"range": [-0.03, 1.03], "tickformat": ".0%"},
        shapes=[style.horizontal(1)] if is_growth else [],
        showlegend=True,
    )


def stopping_figure(sweeps: Sweeps) -> Figure:
    """A row for each strategy, with the coverage that stops epidemics by four accounts."""
    stopping = sweeps.stopping
    rows = np.arange(len(stopping))

    def points(column: str, label: str, colour: str, symbol: str, shift: float, outline: float = 0) -> Trace:
        trace = markers(stopping[column], rows + shift, None, label, colour, symbol, hovertemplate="%{x:.1%}")
        trace["marker"].update(size=11, line={"color": colour, "width": float(outline)})
        return trace

    def measured(column: str, label: str, colour: str, symbol: str, shift: float) -> Trace:
        bars = style.error_bars(stopping[f"{column}_se"], colour)
        return points(column, label, colour, symbol, shift) | {"error_x": bars}

    traces = [
        measured("contained", "Chance under 1 in 100", style.RED, "circle", shift=-0.2),
        measured("growth_below_one", f"{R01} falls to 1", style.SKY, "diamond", shift=0),
        points("herd_threshold", "Herd immunity, 1 − 1/R₀", style.VIOLET, "line-ns", shift=0.2, outline=2.5),
        points("unclustered", _THEORY, GREY, "line-ns", shift=0.2, outline=2.5),
    ]
    return style.figure(
        traces,
        x_title=_COVERAGE,
        y_title="",
        x={"tickformat": ".0%"},
        y=_titled_rows(stopping["name"], characters=22),
        shapes=[style.horizontal(row + 0.5) for row in range(len(stopping) - 1)],
    )


def _marks(strategies: pd.Series) -> dict[str, Mark]:
    """By each strategy's place. Those that stand for comparison are grey."""
    own = [name for name in strategies.unique() if name not in BASELINES]
    return dict.fromkeys(BASELINES, Mark(GREY, "x")) | dict(zip(own, cycle(_MARKS)))


def _titled_rows(titles: Iterable[str], characters: int) -> dict[str, Any]:
    wrapped = [textwrap.wrap(title, characters, max_lines=3, placeholder="…") for title in titles]
    return {**labelled_rows(["<br>".join(map(as_text, lines)) for lines in wrapped]), "showgrid": False}


def _segments(starts: Any, ends: Any, heights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The x and y of horizontal segments as one line, which NaN breaks."""
    gaps = np.full(len(heights), np.nan)
    return np.column_stack([starts, ends, gaps]).ravel(), np.repeat(heights, 3)
