"""Simulated outbreaks by rank, and against one EPN."""

from typing import Any

import pandas as pd

from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import GREY, SCENARIO_STYLES, Trace, figure, line, markers
from clusterepi.web.labels import SHARE_AXES, T_LABEL

_RANK_LABEL = "Generation (rank r)"
_FEW_RANKS = 8  # With fewer, Plotly would put ticks between the ranks.
_COLOURS = style.PALETTE[:8]


def ratios_figure(ranks: pd.DataFrame, R01: float) -> Figure:
    # The first ranks have so few cases that their ratios can lie far above the rest.
    top = max(2.5 * R01, 1.05 * ranks.ratio.quantile(0.95), 1.2)
    return figure(
        _outbreak_lines(ranks, "ratio"),
        _RANK_LABEL,
        "Secondary cases per case",
        x=_rank_axis(ranks),
        y={"range": [-0.02 * top, top]},
        shapes=[style.horizontal(R01, "exact R₀,₁", dash="dash"), style.horizontal(1)],
    )


def cumulative_figure(ranks: pd.DataFrame) -> Figure:
    return figure(
        _outbreak_lines(ranks, "cumulative"),
        _RANK_LABEL,
        "Share infected so far",
        x=_rank_axis(ranks),
        y={"rangemode": "tozero", "tickformat": ".3~%"},
    )


def check_figure(
    name: str, results: pd.DataFrame, theory: pd.DataFrame, scenario: str, simulations: int
) -> Figure:
    """P or A against ⟨T⟩, three ways."""
    colour, symbol = SCENARIO_STYLES[scenario]
    T = results["T"]
    ring = {"color": GREY, "symbol": "circle-open", "size": 14, "line": {"width": 1.5}}
    epn, epn_se = results[f"{name}_epn"], results[f"{name}_epn_se"]
    traces = [
        line(theory["T"], theory[name], "Unclustered prediction", colour),
        markers(T, results[name], results[f"{name}_se"], f"{simulations:,} simulations", GREY, marker=ring),
        markers(T, epn, epn_se, "One EPN", colour, symbol, hollow=results.no_giant),
    ]
    return figure(traces, T_LABEL, SHARE_AXES[name], y={"range": [-0.02, 1.02], "tickformat": ".0%"})


def _outbreak_lines(ranks: pd.DataFrame, column: str) -> list[Trace]:
    traces = []
    for outbreak, rows in ranks.groupby("outbreak"):
        colour = _COLOURS[outbreak % len(_COLOURS)]
        thin = line(rows["rank"], rows[column], f"Outbreak {outbreak}", colour, width=1.3, showlegend=False)
        traces.append(thin | {"mode": "lines+markers", "marker": {"size": 4}})
    return traces


def _rank_axis(ranks: pd.DataFrame) -> dict[str, Any]:
    return {"dtick": 1} if ranks["rank"].max() < _FEW_RANKS else {}
