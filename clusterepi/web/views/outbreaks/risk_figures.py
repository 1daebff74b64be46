"""The risk curve, the curve in days, and the groups."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import GREY, Trace, as_text, band, figure, inset_key, line, listed
from clusterepi.web.charts.waterfall import labelled_rows
from clusterepi.wording import Z95

CONTACT_STYLES = {"summed": ("Summed", style.BLUE), "recorded": ("As recorded", style.RED)}
_LINEAR_UP_TO = 600  # People.


def risk_figure(curves: pd.DataFrame, timings: list[str], asked: int, people: int) -> Figure:
    traces, own = list[Trace](), curves[curves.contacts == timings[0]]
    if (own.strength == "low").any():
        low, high = (own[own.strength == end] for end in ("low", "high"))
        outline = {"x": [*low.cases, *high.cases[::-1]], "y": [*low.at_least, *high.at_least[::-1]]}
        colour = CONTACT_STYLES[timings[0]][1]
        traces.append(
            band([], [], [], colour, name="Disease's range", showlegend=True, opacity=0.14) | outline
        )
    for timing in timings:
        rows, (name, colour) = (
            curves[(curves.contacts == timing) & (curves.strength == "central")],
            CONTACT_STYLES[timing],
        )
        name, error = name if len(timings) > 1 else "Simulated outbreaks", Z95 * rows.at_least_se
        traces += [
            band(
                rows.cases,
                (rows.at_least - error).clip(0),
                (rows.at_least + error).clip(0, 1),
                colour,
                opacity=0.3,
            ),
            line(rows.cases, rows.at_least, name, colour, hovertemplate="At least %{x:,}: %{y:.1%}"),
        ]
    top = min(max(1.1 * curves.cases[curves.at_least > 0.001].max(), 1.1 * asked, 10), max(people, 2))
    x = (
        {"range": [0, top]}
        if people <= _LINEAR_UP_TO
        else {"type": "log", "range": [0, np.log10(top)], "exponentformat": "none"}
    )
    y = {"range": [0, 1.02], "tickformat": ".0%"}
    shapes = [style.vertical(asked, f"{asked:,}")] if asked <= top else []
    drawn = figure(traces, "At least this many cases", "Chance", x, y, shapes=shapes)
    middle = top / 3 if people <= _LINEAR_UP_TO else top ** (1 / 3)
    crowded = curves.at_least[curves.cases >= middle].max() > 0.68
    return drawn if crowded else inset_key(drawn, "right", "top")


def incidence_figure(curves: pd.DataFrame, timings: list[str]) -> Figure:
    traces, last = list[Trace](), 1.0
    for timing in timings:
        rows, (name, colour) = curves[curves.contacts == timing], CONTACT_STYLES[timing]
        if len(rows):
            if timing == timings[0]:
                traces.append(band(rows.day, rows.incidence_low, rows.incidence_high, colour, opacity=0.14))
            traces.append(
                line(
                    rows.day,
                    rows.incidence,
                    name if len(timings) > 1 else "Mean; the band holds nine in ten",
                    colour,
                )
            )
            last = max(last, _nearly_over(rows))
    y = {"rangemode": "tozero"}
    return figure(
        traces, "Days after the introduction", "New cases a day", {"range": [0, last]}, y, showlegend=True
    )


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
    y = {**labelled_rows([as_text(_short(name)) for name in rows.group]), "showgrid": False}
    return figure(
        [bars], title, "", {"tickformat": ".3~%", "rangemode": "tozero"}, y, bargap=0.3, showlegend=False
    )


def flows_figure(flows: pd.DataFrame) -> Figure:
    names = flows.source.unique()
    labels, places = [as_text(_short(name)) for name in names], list(range(len(names)))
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
        },
        "xgap": 1,
        "ygap": 1,
        "hovertemplate": "%{y} → %{x}: %{z:,.3~r}<extra></extra>",
    }
    x = {"tickvals": places, "ticktext": labels, "showgrid": False, "zeroline": False}
    return figure([cells], "Infected", "Infected by", x, {**labelled_rows(labels), "showgrid": False})


def group_days_figure(curves: pd.DataFrame, sizes: pd.Series, colours: Mapping[str, str]) -> Figure:
    traces = []
    for group, rows in curves.groupby("group", sort=False):
        share, error = rows.cumulative / sizes[group], Z95 * rows.cumulative_se.fillna(0) / sizes[group]
        colour = colours.get(group, GREY)
        traces += [
            band(rows.day, share - error, share + error, colour),
            line(rows.day, share, as_text(_short(group)), colour),
        ]
    x = {"range": [0, _nearly_over(curves.groupby("day", as_index=False).cumulative.sum())]}
    drawn = figure(
        traces,
        "Days after the introduction",
        "Share infected so far",
        x,
        {"tickformat": ".3~%", "rangemode": "tozero"},
    )
    return style.label_ends(drawn, rows=17)


def _nearly_over(curve: pd.DataFrame) -> float:
    return float(curve.day[curve.cumulative >= 0.99 * curve.cumulative.max()].iloc[0])


def _short(name: str) -> str:
    return name if len(name) <= 16 else name[:15] + "…"
