"""Simulated outbreaks: by size, by rank, against ⟨T⟩ and in days; and a still of a small EPN."""

import numpy as np
import pandas as pd

from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import GREY, SCENARIO_STYLES, figure, line, markers
from clusterepi.web.labels import SHARE_AXES, T_LABEL

# Label, colour and symbol. assets/outbreaks.js draws the same symbols.


def sizes_figure(bins: pd.DataFrame, major_outbreak_threshold: int) -> Figure:
    """Bars on a logarithmic axis. Each is a filled outline, since bars have no width on such an axis."""
    traces = []
    for name, colour, rows in (
        ("Minor outbreaks", GREY, bins[bins.smallest < major_outbreak_threshold]),
        ("Reached the line", style.RED, bins[bins.smallest >= major_outbreak_threshold]),
    ):
        x = np.column_stack([rows.smallest - 0.5] * 2 + [rows.largest + 0.5] * 2).ravel()
        y = np.outer(rows.share, [0, 1, 1, 0]).ravel()
        traces.append(
            line(x, y, name, colour, width=1, fill="toself", hoveron="points", hovertemplate="%{y:.1%}")
        )
    x_axis = {
        "type": "log",
        "range": np.log10([0.5, 1.3 * max(bins.largest.max(), major_outbreak_threshold, 10)]).tolist(),
    }
    y_axis = {"tickformat": ".0%", "rangemode": "tozero"}
    shapes = [
        style.vertical(major_outbreak_threshold - 0.5, label=f"{major_outbreak_threshold:,}", dash="dash")
    ]
    return figure(
        traces, "People infected", "Share of outbreaks", x_axis, y_axis, shapes=shapes, showlegend=True
    )


def ranks_figure(ranks: pd.DataFrame, column: str, R01: float) -> Figure:
    """One thin line for each outbreak: its `ratio`, or its `cumulative` share."""
    traces = [
        line(
            rows["rank"],
            rows[column],
            f"Outbreak {outbreak}",
            style.PALETTE[outbreak % 8],
            width=1.3,
            showlegend=False,
        )
        | {"mode": "lines+markers", "marker": {"size": 4}}
        for outbreak, rows in ranks.groupby("outbreak")
    ]
    x = {"dtick": 1} if ranks["rank"].max() < 8 else {}
    if column == "cumulative":
        return figure(
            traces,
            "Generation (rank r)",
            "Share infected so far",
            x,
            {"rangemode": "tozero", "tickformat": ".3~%"},
        )
    top = max(2.5 * R01, 1.05 * ranks.ratio.quantile(0.95), 1.2)
    shapes = [style.horizontal(R01, "exact R₀,₁", dash="dash"), style.horizontal(1)]
    return figure(
        traces,
        "Generation (rank r)",
        "Next generation's cases, for each case",
        x,
        {"range": [-0.02 * top, top]},
        shapes=shapes,
    )


def check_figure(
    name: str, results: pd.DataFrame, theory: pd.DataFrame, scenario: str, simulations: int
) -> Figure:
    """P or A against ⟨T⟩, three ways."""
    colour, symbol = SCENARIO_STYLES[scenario]
    T, ring = results["T"], {"color": GREY, "symbol": "circle-open", "size": 14, "line": {"width": 1.5}}
    traces = [
        line(theory["T"], theory[name], "Unclustered theory", colour),
        markers(T, results[name], results[f"{name}_se"], f"{simulations:,} simulations", GREY, marker=ring),
        markers(
            T, results[f"{name}_epn"], results[f"{name}_epn_se"], "One EPN", colour, symbol, results.no_giant
        ),
    ]
    return figure(traces, T_LABEL, SHARE_AXES[name], y={"range": [-0.02, 1.02], "tickformat": ".0%"})


def days_figure(curves: pd.DataFrame, column: str, title: str) -> Figure:
    traces = []
    for aligned, name, colour, dash in (
        (False, "As they are", GREY, "dash"),
        (True, "Aligned", style.RED, "solid"),
    ):
        rows = curves[curves.aligned == aligned]
        traces += [
            style.band(rows.day, rows[f"{column}_low"], rows[f"{column}_high"], colour, legendgroup=name),
            line(rows.day, rows[column], name, colour, dash, legendgroup=name),
        ]
    last = curves.day[curves.prevalence >= 0.003 * curves.prevalence.max()].max()
    return figure(
        traces, "Days after the introduction", title, {"range": [0, float(last)]}, {"rangemode": "tozero"}
    )
