"""The lessons' charts, drawn large enough for a projector."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from clusterepi.web.blocks import Figure
from clusterepi.web.charts.style import (
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    RED,
    VIOLET,
    Trace,
    band,
    error_bars,
    figure,
    group_colours,
    line,
    listed,
    markers,
    vertical,
)
from clusterepi.web.labels import R01_LABEL, T_LABEL
from clusterepi.wording import Z95, percent, significant

_PER_CENT = {"tickformat": ".0%"}
_LOOKS = ((BLUE, "cross"), (RED, "circle"))  # Of a reference series, and of the one compared with it.
_FONT_SIZE = 16
_LINE_WIDTH = 3.5
_MARKER_SIZE = 12
_LINES_ARE_PREDICTIONS = {
    "x": 1,
    "y": 0.02,
    "xref": "paper",
    "yref": "paper",
    "text": "Lines are unclustered predictions",
    "showarrow": False,
}


def enlarged(chart: Figure) -> Figure:
    layout = chart["layout"]
    titles = [layout["xaxis"]["title"], layout["yaxis"]["title"]]
    labels = [shape["label"] for shape in layout.get("shapes", []) if "label" in shape]
    for part in (layout, layout["legend"], *titles, *labels, *layout.get("annotations", [])):
        part["font"] = {**part.get("font", {}), "size": _FONT_SIZE}
    for trace in chart["data"]:
        if trace.get("mode") == "lines" and trace["line"]["width"]:  # A band's edge has none.
            trace["line"]["width"] = _LINE_WIDTH
        elif trace.get("mode") == "markers":
            trace["marker"]["size"] = _MARKER_SIZE
    return chart


def ranks_figure(ranks: pd.DataFrame) -> Figure:
    ends = [-0.3, ranks["rank"].max() + 0.3]
    naive = ranks.naive[0]
    unclustered = ranks.R0_unclustered[0]
    traces = [
        line(ends, [naive, naive], "The guess, T⟨k⟩", GREY, dash="dash"),
        line(ends, [unclustered, unclustered], "Unclustered prediction, T⟨k²−k⟩/⟨k⟩", ORANGE),
        markers(ranks["rank"], ranks.R, ranks.R_se, "Measured", BLUE, hollow=ranks.finite_size),
    ]
    return figure(
        traces,
        "Generation (0 is the first case)",
        "New cases for each case",
        x={"dtick": 1, "zeroline": False},
        y={"range": [0, 3.8]},
    )


def clustering_figure(changes: pd.DataFrame) -> Figure:
    x = changes.transitivity
    aside = x.max() / 80  # Or A would hide P.
    traces = [
        line(x, changes.R01, "Early growth", BLUE),
        markers(x - aside, changes.P, changes.P_se, "Chance of an epidemic", VIOLET, "triangle-up"),
        markers(x + aside, changes.A, changes.A_se, "Its size", ORANGE, "triangle-down"),
    ]
    x_title = "Clustering: the chance that two of your contacts meet"
    return figure(traces, x_title, "Change from no clustering", x=_PER_CENT, y=_PER_CENT)


def share_figure(name: str, title: str, series: Mapping[str, pd.DataFrame], T: float | None = None) -> Figure:
    """P or A of each series as measured, and its unclustered prediction in the same colour."""
    alone = len(series) == 1
    traces = []
    for (label, rows), (colour, symbol) in zip(series.items(), _LOOKS, strict=False):
        traces += [
            line(rows["T"], rows[f"{name}_unclustered"], "Unclustered prediction", colour, showlegend=alone),
            markers(rows["T"], rows[name], rows[f"{name}_se"], label, colour, symbol, hollow=rows.no_giant),
        ]
    return figure(
        traces,
        T_LABEL,
        title,
        y={"range": [-0.03, 1.03], **_PER_CENT},
        shapes=[] if T is None else [vertical(T)],
        annotations=[] if alone else [dict(_LINES_ARE_PREDICTIONS)],
    )


def growth_figure(series: Mapping[str, pd.DataFrame], T: float) -> Figure:
    traces = [
        line(rows["T"], rows.R01, label, colour, dash)
        for (label, rows), (colour, _), dash in zip(series.items(), _LOOKS, ("solid", "dash"), strict=True)
    ]
    return figure(traces, T_LABEL, R01_LABEL, y={"rangemode": "tozero"}, shapes=[vertical(T)])


def sizes_figure(sizes: pd.DataFrame) -> Figure:
    names = sizes.population.str.replace(", ", ",<br>").str.replace("random ", "random<br>")
    mass_action = vertical(sizes.A_mass_action[0], "mass action", ORANGE, dash="solid")
    mass_action["line"]["width"] = _LINE_WIDTH
    mass_action["label"]["xanchor"] = "right" if sizes.A_mass_action[0] > 0.5 else "left"  # For a phone.
    return figure(
        [_bars(names, sizes.A, BLUE, error_x=error_bars(sizes.A_se))],
        x_title="Share infected by an epidemic (A)",
        y_title="",
        x={"range": [0, 1.02], **_PER_CENT},
        y={"range": [len(sizes) - 0.5, -0.9]},  # From the top down, with room for the line's label.
        shapes=[mass_action],
    )


def measures_figure(table: pd.DataFrame, name: str, title: str) -> Figure:
    shares = table[name]
    errors = table[f"{name}_se"]
    return figure(
        [_bars(table.measure, shares, [GREY, ORANGE, GREEN, BLUE], error_x=error_bars(errors))],
        x_title=title,
        y_title="",
        x={"range": [0, 1.15], "dtick": 0.5, **_PER_CENT},
        y={"autorange": "reversed"},
        annotations=_values_beside(table.measure, shares + Z95 * errors, shares.map(percent)),
    )


def cases_by_group_figure(totals: pd.DataFrame, groups: pd.DataFrame) -> Figure:
    colours = group_colours(groups.group)
    traces = [
        _bars(rows.strategy, rows.cases, colours[str(name)], name=name)
        for name, rows in groups.groupby("group", sort=False)
    ]
    traces[-1]["error_x"] = error_bars(totals.cases_se)  # At the end of each stack.
    ends = totals.cases + Z95 * totals.cases_se
    texts = [significant(cases, 2) for cases in totals.cases]
    drawn = figure(
        traces,
        x_title="Average cases from one exposure",
        y_title="Vaccinated",
        x={"range": [0, 1.12 * ends.max()]},
        y={"autorange": "reversed"},
        barmode="stack",
        annotations=_values_beside(totals.strategy, ends, texts),
    )
    drawn["layout"]["legend"]["traceorder"] = "normal"
    return drawn


def risk_figure(risk: pd.DataFrame, threshold: int) -> Figure:
    traces = []
    for (name, rows), colour in zip(risk.groupby("strategy", sort=False), (GREY, BLUE, ORANGE), strict=False):
        margin = Z95 * rows.at_least_se
        traces += [
            band(rows.cases, rows.at_least - margin, rows.at_least + margin, colour),
            line(rows.cases, rows.at_least, str(name), colour, hovertemplate="%{x} or more: %{y:.0%}"),
        ]
    return figure(
        traces,
        x_title="Cases",
        y_title="Chance of at least so many",
        x={"range": [0, risk.cases.max()]},
        y={"range": [0, 1.02], **_PER_CENT},
        shapes=[vertical(threshold, "epidemic")],
    )


def _bars(names: pd.Series, values: pd.Series, colour: str | list[str], **more: Any) -> Trace:
    look = {"marker": {"color": colour}, "hovertemplate": "%{x:.3~g}<extra>%{y}</extra>"}
    return {"type": "bar", "orientation": "h", "x": listed(values), "y": listed(names), **look, **more}


def _values_beside(names: pd.Series, ends: pd.Series, texts: Iterable[str]) -> list[dict[str, Any]]:
    return [
        {"x": end, "y": name, "text": f"<b>{text}</b>", "xanchor": "left", "xshift": 4, "showarrow": False}
        for name, end, text in zip(names, ends.fillna(0), texts, strict=True)
    ]
