"""Strategies side by side, outcomes against coverage, and the coverage that stops epidemics."""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from clusterepi.analyses.statistics import widened
from clusterepi.analyses.strategies import NO_ACTION
from clusterepi.study.interventions import REFERENCE
from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import GREY, Trace, as_text, line, listed, markers
from clusterepi.web.charts.waterfall import labelled_rows
from clusterepi.web.labels import R01, SHARE_AXES
from clusterepi.web.views.shared.chances import RARE

PREDICTED = {"P": "P_unclustered", "A": "A_unclustered", "R01": "R0_unclustered"}
_TICKS = {"P": "Chance (P)", "A": "Share infected (A)", "R01": f"Early growth ({R01})"}
_STYLES = (
    (style.BLUE, "circle"),
    (style.ORANGE, "square"),
    (style.GREEN, "diamond"),
    (style.PINK, "triangle-up"),
)
_DASHES = ("solid", "longdash", "dash", "dashdot", "dot")  # Theory often gives several strategies one line.


def strategy_styles(names: pd.Series) -> dict[str, tuple[str, str]]:
    """A colour and a marker for each strategy, by its place. Those that stand for comparison are grey."""
    own = [name for name in names.unique() if name not in (NO_ACTION, REFERENCE)]
    return {NO_ACTION: (GREY, "x"), REFERENCE: (GREY, "x")} | {
        name: _STYLES[place % len(_STYLES)] for place, name in enumerate(own)
    }


def errors(rows: pd.DataFrame, column: str) -> pd.Series:
    """A column's errors, widened where they come from few EPNs."""
    error = rows[f"{column}_se"]
    return (
        error if column.startswith(("R01", "risk")) or "direct" in column else widened(error, rows.replicates)
    )


def averted_figure(table: pd.DataFrame, labels: Mapping[str, str], ranges: pd.DataFrame | None) -> Figure:
    """The strategies by name, with the one that averts most cases on top."""
    styles, rows = strategy_styles(table.strategy), table.iloc[1:].sort_values("cases", kind="stable")
    places = np.arange(len(rows))
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": listed(-rows.cases_change),
        "y": listed(places),
        "width": 0.56,
        "marker": {"color": [styles[name][0] for name in rows.strategy]},
        "error_x": style.error_bars(rows.cases_change_se),
        "hovertemplate": "%{x:,.3~r} cases averted<extra></extra>",
        "showlegend": False,
    }
    traces: list[Trace] = [bars]
    if ranges is not None:
        # Cases averted need not rise with strength, so the central value may be an end.
        averted = (
            -pd.concat([ranges, table])
            .groupby("strategy")
            .cases_change.agg(["min", "max"])
            .loc[rows.strategy]
        )
        x = np.column_stack([averted["min"], averted["max"], np.full(len(rows), np.nan)]).ravel()
        traces.append(
            line(x, np.repeat(places + 0.38, 3), "Over the disease's range", GREY, width=4, hoverinfo="skip")
        )
    everything = table.cases.iloc[0]
    ticks = [
        "<br>".join(map(as_text, textwrap.wrap(labels[name], 36, max_lines=3, placeholder="…")))
        for name in rows.strategy
    ]
    return style.figure(
        traces,
        "Cases averted, on average",
        "",
        {"rangemode": "tozero"},
        {**labelled_rows(ticks), "showgrid": False},
        shapes=[
            style.vertical(everything)
            | {
                "label": {
                    "text": "all cases",
                    "textposition": "end",
                    "textangle": 0,
                    "xanchor": "right",
                    "yanchor": "bottom",
                    "font": {"size": 11},
                }
            }
        ],
        showlegend=ranges is not None,
        margin={"l": 8, "r": 24, "t": 22, "b": 8},
    )


def comparable(table: pd.DataFrame) -> list[str]:
    """Those of P, A and R01 whose values with no action mean something, so that changes from them do."""
    base = table.iloc[0]
    return [
        name
        for name in PREDICTED
        if base[name] > 0 and not base["R01_finite_size" if name == "R01" else "no_giant"]
    ]


def comparison_figure(table: pd.DataFrame, labels: Mapping[str, str]) -> Figure:
    """The rows of `compare_strategies`: each outcome as a share of what it is with no action."""
    styles, names, rows = strategy_styles(table.strategy), comparable(table), table.iloc[1:]
    base = table.iloc[0][names].to_numpy(float)
    theory = table[[PREDICTED[name] for name in names]].to_numpy(float)
    theory = theory[1:] / np.where(theory[0] > 0, theory[0], np.nan) - 1
    change = rows[[f"{name}_change" for name in names]].to_numpy(float) / base
    error = np.column_stack([errors(rows, f"{name}_change") for name in names]) / base
    width, traces, places = 0.76 / len(rows), [], []
    for index, strategy in enumerate(rows.strategy):
        places.append(np.arange(len(names)) + (index - (len(rows) - 1) / 2) * width)
        traces.append(
            {
                "type": "bar",
                "name": as_text(labels[strategy]),
                "x": listed(places[-1]),
                "y": listed(change[index]),
                "width": 0.9 * width,
                "marker": {"color": styles[strategy][0], "opacity": 0.8},
                "error_y": style.error_bars(error[index]),
                "hovertemplate": "%{y:.1%}",
            }
        )
    if np.isfinite(theory).any():
        dashes = np.add.outer(np.ravel(places), np.array([-0.47, 0.47, np.nan]) * width).ravel()
        traces.append(
            line(dashes, np.repeat(theory, 3), "Unclustered theory", GREY, width=3, hovertemplate="%{y:.1%}")
        )
    return style.figure(
        traces,
        "",
        "Change from no action",
        x={
            "tickvals": list(range(len(names))),
            "ticktext": [_TICKS[name] for name in names],
            "range": [-0.5, len(names) - 0.5],
            "zeroline": False,
            "showgrid": False,
        },
        y={"tickformat": ".0%", "rangemode": "tozero"},
        barmode="overlay",
        showlegend=True,
    )


def coverage_figure(
    column: str, curves: pd.DataFrame, labels: Mapping[str, str], theory: pd.DataFrame
) -> Figure:
    """One outcome against coverage: `coverage_curve` tables, stacked with a column `strategy`."""
    styles, name = strategy_styles(curves.strategy), column.removesuffix("_direct")
    traces, flag = [], {"A": "no_giant", "R01": "R01_finite_size"}.get(column)
    prediction = "P_direct_unclustered" if column == "P_direct" else PREDICTED.get(name)
    for place, (strategy, rows) in enumerate(curves.groupby("strategy", sort=False)):
        (colour, symbol), label = (
            styles[strategy],
            as_text(textwrap.shorten(labels[strategy], 44, placeholder="…")),
        )
        group: dict[str, Any] = {"legendgroup": strategy}
        predicted = theory[theory.strategy == strategy]
        if prediction and predicted[prediction].notna().any():
            x, y, dash = predicted.coverage, predicted[prediction], _DASHES[place % len(_DASHES)]
            traces.append(line(x, y, f"{label}, unclustered", colour, dash, showlegend=False, **group))
        values = rows[column].where(rows.P_direct >= RARE) if column == "A_direct" else rows[column]
        traces.append(
            markers(
                rows.coverage,
                values,
                errors(rows, column),
                label,
                colour,
                symbol,
                rows[flag] if flag else False,
                **group,
            )
        )
    if any(trace["mode"] == "lines" for trace in traces):
        traces.append(line([np.nan], [np.nan], "Unclustered theory", GREY))
    return style.figure(
        traces,
        "Coverage of the measure",
        {**SHARE_AXES, "risk": "Chance", "R01": "People infected by an early case"}[name],
        x={"range": [-0.02, 1.02], "tickformat": ".0%"},
        y={"rangemode": "tozero"} if name == "R01" else {"range": [-0.03, 1.03], "tickformat": ".0%"},
        shapes=[style.horizontal(1)] if name == "R01" else [],
        showlegend=True,
    )


def stopping_figure(stopping: pd.DataFrame, labels: Mapping[str, str]) -> Figure:
    """A row for each strategy, with the coverage that stops epidemics by four accounts."""
    rows = np.arange(len(stopping))

    def points(column: str, label: str, colour: str, symbol: str, shift: float, error: object) -> Trace:
        trace = markers(stopping[column], rows + shift, None, label, colour, symbol, hovertemplate="%{x:.1%}")
        trace["marker"].update(size=11, line={"color": colour, "width": 2.5 * symbol.startswith("line")})
        return trace if error is None else {**trace, "error_x": style.error_bars(np.asarray(error), colour)}

    traces = [
        points("contained", "Chance under 1 in 100", style.RED, "circle", -0.2, stopping.contained_se),
        points(
            "growth_below_one", f"{R01} falls to 1", style.SKY, "diamond", 0, stopping.growth_below_one_se
        ),
        points("herd_threshold", "Textbook 1 − 1/R₀", style.VIOLET, "line-ns", 0.2, None),
        points("unclustered", "Unclustered theory", GREY, "line-ns", 0.2, None),
    ]
    between = [style.horizontal(row + 0.5) for row in rows[:-1].tolist()]
    return style.figure(
        traces,
        "Coverage of the measure",
        "",
        x={"tickformat": ".0%"},
        y={
            **labelled_rows(
                [
                    "<br>".join(map(as_text, textwrap.wrap(labels[name], 22, max_lines=3, placeholder="…")))
                    for name in stopping.strategy
                ]
            ),
            "showgrid": False,
        },
        shapes=between,
    )
