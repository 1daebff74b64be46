"""The lessons' charts, drawn large enough for a projector."""

from collections.abc import Mapping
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
_LOOKS = ((BLUE, "cross"), (RED, "circle"))


def enlarged(chart: Figure) -> Figure:
    layout = chart["layout"]
    titles = (layout[axis]["title"] for axis in ("xaxis", "yaxis"))
    labels = (shape["label"] for shape in layout.get("shapes", []) if "label" in shape)
    for part in (layout, layout["legend"], *titles, *labels, *layout.get("annotations", [])):
        part["font"] = {**part.get("font", {}), "size": 16}
    for trace in chart["data"]:
        if trace.get("mode") == "lines" and trace["line"]["width"]:
            trace["line"]["width"] = 3.5
        elif trace.get("mode") == "markers":
            trace["marker"]["size"] = 12
    return chart


def ranks_figure(ranks: pd.DataFrame) -> Figure:
    ends = [-0.3, ranks["rank"].max() + 0.3]
    traces = [
        line(ends, [ranks.naive[0]] * 2, "The guess, T⟨k⟩", GREY, "dash"),
        line(ends, [ranks.R0_unclustered[0]] * 2, "Theory, T⟨k²−k⟩/⟨k⟩", ORANGE),
        markers(ranks["rank"], ranks.R, ranks.R_se, "Measured", BLUE, "circle", ranks.finite_size),
    ]
    x = {"dtick": 1, "zeroline": False}
    return figure(
        traces, "Generation (0 is the first case)", "New cases for each case", x, {"range": [0, 3.8]}
    )


def clustering_figure(changes: pd.DataFrame) -> Figure:
    x, aside = changes.transitivity, changes.transitivity.max() / 80  # Or A would hide P.
    traces = [
        line(x, changes.R01, "Early growth", BLUE),
        markers(x - aside, changes.P, changes.P_se, "Chance of an epidemic", VIOLET, "triangle-up"),
        markers(x + aside, changes.A, changes.A_se, "Its size", ORANGE, "triangle-down"),
    ]
    x_title = "Clustering: the chance that two of your contacts meet"
    return figure(traces, x_title, "Change from no clustering", _PER_CENT, _PER_CENT)


def share_figure(name: str, title: str, series: Mapping[str, pd.DataFrame], T: float | None) -> Figure:
    """P or A of each series as measured, and its theory in the same colour."""
    traces = []
    for (label, rows), (colour, symbol) in zip(series.items(), _LOOKS, strict=False):
        traces += [
            line(rows["T"], rows[f"{name}_unclustered"], "Theory", colour, showlegend=len(series) == 1),
            markers(rows["T"], rows[name], rows[f"{name}_se"], label, colour, symbol, rows.no_giant),
        ]
    y = {"range": [-0.03, 1.03], **_PER_CENT}
    theory = {
        "x": 1,
        "y": 0.02,
        "xref": "paper",
        "yref": "paper",
        "text": "Lines are theory",
        "showarrow": False,
    }
    return figure(traces, T_LABEL, title, y=y, shapes=_marked(T), annotations=[theory] * (len(series) > 1))


def growth_figure(series: Mapping[str, pd.DataFrame], T: float) -> Figure:
    traces = [
        line(rows["T"], rows.R01, label, colour, dash)
        for (label, rows), (colour, _), dash in zip(series.items(), _LOOKS, ("solid", "dash"), strict=True)
    ]
    return figure(traces, T_LABEL, R01_LABEL, y={"rangemode": "tozero"}, shapes=_marked(T))


def sizes_figure(sizes: pd.DataFrame) -> Figure:
    names = sizes.population.str.replace(", ", ",<br>").str.replace("random ", "random<br>")
    inferred = vertical(sizes.A_mass_action[0], "textbook", ORANGE, "solid")
    inferred["line"]["width"] = 3.5
    return figure(
        [_bars(names, sizes.A, BLUE, error_x=error_bars(sizes.A_se))],
        "Share infected by an epidemic (A)",
        "",
        {"range": [0, 1.02], **_PER_CENT},
        {"range": [len(sizes) - 0.5, -0.9]},
        shapes=[inferred],
    )


def measures_figure(table: pd.DataFrame, name: str, title: str) -> Figure:
    bars = _bars(
        table.measure, table[name], [GREY, ORANGE, GREEN, BLUE], error_x=error_bars(table[f"{name}_se"])
    )
    values = _values_beside(table.measure, table[name] + Z95 * table[f"{name}_se"], table[name].map(percent))
    x = {"range": [0, 1.15], "dtick": 0.5, **_PER_CENT}
    return figure([bars], title, "", x, {"autorange": "reversed"}, annotations=values)


def cases_by_group_figure(totals: pd.DataFrame, groups: pd.DataFrame) -> Figure:
    colours = group_colours(groups.group)
    traces = [
        _bars(rows.strategy, rows.infected * rows.people, colours[str(name)], name=name)
        for name, rows in groups.groupby("group", sort=False)
    ]
    traces[-1]["error_x"] = error_bars(totals.cases_se)
    ends = totals.cases + Z95 * totals.cases_se
    values = _values_beside(totals.strategy, ends, [significant(cases, 2) for cases in totals.cases])
    x, y = {"range": [0, 1.12 * ends.max()]}, {"autorange": "reversed"}
    drawn = figure(
        traces, "Average cases from one exposure", "Vaccinated", x, y, barmode="stack", annotations=values
    )
    drawn["layout"]["legend"]["traceorder"] = "normal"
    return drawn


def risk_figure(risk: pd.DataFrame, epidemic: int) -> Figure:
    traces = []
    for (name, rows), colour in zip(risk.groupby("strategy", sort=False), (GREY, BLUE, ORANGE), strict=False):
        low, high = (rows.at_least + sign * Z95 * rows.at_least_se for sign in (-1, 1))
        traces += [
            band(rows.cases, low, high, colour),
            line(rows.cases, rows.at_least, str(name), colour, hovertemplate="%{x} or more: %{y:.0%}"),
        ]
    x, y = {"range": [0, risk.cases.max()]}, {"range": [0, 1.02], **_PER_CENT}
    return figure(
        traces, "Cases", "Chance of at least so many", x, y, shapes=[vertical(epidemic, "epidemic")]
    )


def _bars(names: pd.Series, values: pd.Series, colour: str | list[str], **more: Any) -> Trace:
    look = {"marker": {"color": colour}, "hovertemplate": "%{x:.3~g}<extra>%{y}</extra>"}
    return {"type": "bar", "orientation": "h", "x": listed(values), "y": listed(names), **look, **more}


def _values_beside(names: pd.Series, ends: pd.Series, texts: Any) -> list[dict[str, Any]]:
    return [
        {"x": end, "y": name, "text": f"<b>{text}</b>", "xanchor": "left", "xshift": 4, "showarrow": False}
        for name, end, text in zip(names, ends.fillna(0), texts, strict=True)
    ]


def _marked(T: float | None) -> list[dict[str, Any]]:
    return [] if T is None else [vertical(T)]
