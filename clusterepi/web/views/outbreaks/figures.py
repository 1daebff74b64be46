"""The risk curve, the final sizes, the curves in days, and the groups."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import (
    GREY,
    Trace,
    as_text,
    band,
    figure,
    inset_key,
    labelled_rows,
    line,
    listed,
)
from clusterepi.wording import Z95

_CONTACT_NAMES = {"summed": "Summed", "recorded": "As recorded"}
_CONTACT_COLOURS = {"summed": style.BLUE, "recorded": style.RED}
_DAYS_LABEL = "Days after the introduction"
_SHARE_AXIS = {"tickformat": ".3~%", "rangemode": "tozero"}
_COUNT_AXIS = {"rangemode": "tozero"}
_LINEAR_UP_TO = 600  # People.
_SHORTEST_AXIS = 10  # Cases.
_VISIBLE_CHANCE = 0.001
_VISIBLE_PREVALENCE = 0.003  # Of its peak.
_NEARLY_ALL = 0.99  # Of the cases.
_KEY_BOTTOM = 0.68  # A curve that is higher than this on the right would run through an inset key.
_LONGEST_LABEL = 16


def risk_figure(curves: pd.DataFrame, timings: list[str], asked: int, people: int) -> Figure:
    traces = _range_band(curves, timings[0])
    for timing in timings:
        rows = curves[(curves.contacts == timing) & (curves.strength == "central")]
        name = _CONTACT_NAMES[timing] if len(timings) > 1 else "Simulated outbreaks"
        colour = _CONTACT_COLOURS[timing]
        low = (rows.at_least - Z95 * rows.at_least_se).clip(0)
        high = (rows.at_least + Z95 * rows.at_least_se).clip(0, 1)
        traces += [
            band(rows.cases, low, high, colour, opacity=0.3),
            line(rows.cases, rows.at_least, name, colour, hovertemplate="At least %{x:,}: %{y:.1%}"),
        ]

    largest_seen = curves.cases[curves.at_least > _VISIBLE_CHANCE].max()
    wanted = max(1.1 * largest_seen, 1.1 * asked, _SHORTEST_AXIS)
    top = min(wanted, max(people, 2))
    x: dict[str, Any]
    if people <= _LINEAR_UP_TO:
        x = {"range": [0, top]}
        first_third = top / 3
    else:
        x = {"type": "log", "range": [0, np.log10(top)]}
        first_third = top ** (1 / 3)
    y = {"range": [0, 1.02], "tickformat": ".0%"}
    shapes = [style.vertical(asked, f"{asked:,}")] if asked <= top else []
    drawn = figure(traces, "At least this many cases", "Chance", x=x, y=y, shapes=shapes)
    crowded = curves.at_least[curves.cases >= first_third].max() > _KEY_BOTTOM
    return drawn if crowded else inset_key(drawn, "right", "top")


def _range_band(curves: pd.DataFrame, timing: str) -> list[Trace]:
    """Between the ends of the disease's range, if it has one. Each end has its own steps of cases."""
    own = curves[curves.contacts == timing]
    low, high = own[own.strength == "low"], own[own.strength == "high"]
    if low.empty:
        return []
    empty = band(
        [], [], [], _CONTACT_COLOURS[timing], name="Transmissibility range", showlegend=True, opacity=0.14
    )
    return [empty | {"x": [*low.cases, *high.cases[::-1]], "y": [*low.at_least, *high.at_least[::-1]]}]


def sizes_figure(bins: pd.DataFrame, threshold: int) -> Figure:
    """Bars on a logarithmic axis. Each is a filled outline, since bars have no width on such an axis."""
    traces = []
    for name, colour, rows in (
        ("Minor outbreaks", GREY, bins[bins.smallest < threshold]),
        ("Major outbreaks", style.RED, bins[bins.smallest >= threshold]),
    ):
        left, right = rows.smallest - 0.5, rows.largest + 0.5
        x = np.column_stack([left, left, right, right]).ravel()
        y = np.outer(rows.share, [0, 1, 1, 0]).ravel()
        traces.append(
            line(x, y, name, colour, width=1, fill="toself", hoveron="points", hovertemplate="%{y:.1%}")
        )
    top = 1.3 * max(bins.largest.max(), threshold, _SHORTEST_AXIS)
    return figure(
        traces,
        "People infected",
        "Share of outbreaks",
        x={"type": "log", "range": np.log10([0.5, top]).tolist()},
        y={"tickformat": ".0%", "rangemode": "tozero"},
        shapes=[style.vertical(threshold - 0.5, label=f"{threshold:,}", dash="dash")],
        showlegend=True,
    )


def incidence_figure(curves: pd.DataFrame, timings: list[str]) -> Figure:
    traces = []
    last_day = 1.0
    for timing in timings:
        rows = curves[curves.contacts == timing]
        if rows.empty:
            continue
        name = _CONTACT_NAMES[timing] if len(timings) > 1 else "Mean; the band holds nine in ten"
        colour = _CONTACT_COLOURS[timing]
        if timing == timings[0]:
            traces.append(band(rows.day, rows.incidence_low, rows.incidence_high, colour, opacity=0.14))
        traces.append(line(rows.day, rows.incidence, name, colour))
        last_day = max(last_day, _nearly_over(rows))
    x = {"range": [0, last_day]}
    return figure(traces, _DAYS_LABEL, "New cases a day", x=x, y=_COUNT_AXIS, showlegend=True)


def prevalence_figure(curves: pd.DataFrame) -> Figure:
    traces = []
    for rows, name, colour, dash in (
        (curves[~curves.aligned], "Not aligned", GREY, "dash"),
        (curves[curves.aligned], "Aligned", style.RED, "solid"),
    ):
        traces += [
            band(rows.day, rows.prevalence_low, rows.prevalence_high, colour, legendgroup=name),
            line(rows.day, rows.prevalence, name, colour, dash, legendgroup=name),
        ]
    last_day = curves.day[curves.prevalence >= _VISIBLE_PREVALENCE * curves.prevalence.max()].max()
    return figure(traces, _DAYS_LABEL, "People infectious", x={"range": [0, float(last_day)]}, y=_COUNT_AXIS)


def group_bars(rows: pd.DataFrame, column: str, title: str, colours: Mapping[str, str]) -> Figure:
    rows = rows.sort_values(column, ascending=False, kind="stable")
    names = [as_text(name) for name in rows.group]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": listed(rows[column]),
        "y": list(range(len(rows))),
        "marker": {"color": [colours.get(name, style.BLUE) for name in rows.group]},
        "error_x": style.error_bars(rows[f"{column}_se"]),
        "customdata": names,
        "hovertemplate": "%{customdata}: %{x:.1%}<extra></extra>",
    }
    y = {**labelled_rows([_label(name) for name in rows.group]), "showgrid": False}
    return figure([bars], title, "", x=_SHARE_AXIS, y=y, bargap=0.3, showlegend=False)


def flows_figure(flows: pd.DataFrame) -> Figure:
    names = flows.source.unique()
    labels = [_label(name) for name in names]
    places = list(range(len(names)))
    cells = {
        "type": "heatmap",
        "z": flows.infections.to_numpy().reshape(len(names), -1).tolist(),
        "zmin": 0,
        "colorscale": [[0, "rgba(213,94,0,0.04)"], [1, style.RED]],
        "colorbar": {
            "title": {"text": "Infections", "side": "right"},
            "thickness": 10,
            "outlinewidth": 0,
            "xpad": 2,
            "exponentformat": "none",
        },
        "xgap": 1,
        "ygap": 1,
        "hovertemplate": "%{y} → %{x}: %{z:,.3~r}<extra></extra>",
    }
    x = {"tickvals": places, "ticktext": labels, "showgrid": False, "zeroline": False}
    return figure([cells], "Infected", "Infected by", x=x, y={**labelled_rows(labels), "showgrid": False})


def group_days_figure(curves: pd.DataFrame, colours: Mapping[str, str]) -> Figure:
    """From the table of `shares_by_day`."""
    traces = []
    for group, rows in curves.groupby("group", sort=False):
        colour = colours.get(group, GREY)
        margin = Z95 * rows.share_se
        traces += [
            band(rows.day, rows.share - margin, rows.share + margin, colour),
            line(rows.day, rows.share, _label(group), colour),
        ]
    everyone = curves.groupby("day", as_index=False).cumulative.sum()
    x = {"range": [0, _nearly_over(everyone)]}
    drawn = figure(traces, _DAYS_LABEL, "Share infected so far", x=x, y=_SHARE_AXIS)
    return style.label_ends(drawn, rows=17)


def _nearly_over(curve: pd.DataFrame) -> float:
    return float(curve.day[curve.cumulative >= _NEARLY_ALL * curve.cumulative.max()].iloc[0])


def _label(group: str) -> str:
    if len(group) > _LONGEST_LABEL:
        group = group[: _LONGEST_LABEL - 1] + "…"
    return as_text(group)
