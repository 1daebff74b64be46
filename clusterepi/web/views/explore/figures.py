"""P, A and R0,r against ⟨T⟩."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from clusterepi.study.disease_words import SCENARIO_LABELS
from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import GREY, SCENARIO_STYLES, Trace, inset_key, line, markers
from clusterepi.web.labels import R01, SHARE_AXES, T_LABEL, rank_ratio
from clusterepi.web.views.shared.chances import RARE

_DIRECT = "Simulated outbreaks"
_UNCLUSTERED = "Unclustered prediction"
_IN_THE_TABLE = "keyed on the page"  # assets/charts.js leaves such traces out of the key. Exports keep them.
_SHARES: dict[str, Any] = {"range": [-0.02, 1.02], "tickformat": ".0%"}
_PER_CASE = "Secondary cases per case"


@dataclass(frozen=True)
class Axis:
    """The stretch of ⟨T⟩ on show, and the two values marked on it."""

    top: float
    log: bool
    threshold: float
    chosen: float
    low: float | None = None  # The disease's range.
    high: float | None = None

    def shown(self, table: pd.DataFrame) -> pd.DataFrame:
        return table[(table["T"] <= self.top) & ((table["T"] > 0) | (not self.log))]

    def figure(self, traces: list[Trace], y_title: str, labelled: bool = True, **y: Any) -> Figure:
        shapes = [style.vertical(self.chosen, colour="rgba(133,141,153,0.22)", dash="solid", name="chosen")]
        shapes[0]["line"]["width"] = 7
        if self.low is not None:
            band = {
                "type": "rect",
                "layer": "below",
                "fillcolor": "rgba(133,141,153,0.12)",
                "line": {"width": 0},
            }
            shapes.append(
                {
                    **band,
                    "name": "chosen-range",
                    "x0": self.low,
                    "x1": self.high,
                    "yref": "paper",
                    "y0": 0,
                    "y1": 1,
                }
            )
        if self.threshold <= self.top:
            shapes.append(style.vertical(self.threshold, "threshold" if labelled else ""))
        x = {"type": "log"} if self.log else {"range": [0, 1.02 * self.top or 1]}
        return style.figure(traces, T_LABEL, y_title, x=x, y=y, shapes=shapes)


def share_figure(
    name: str, results: pd.DataFrame, theory: pd.DataFrame, axis: Axis, direct: pd.DataFrame
) -> Figure:
    """P or A: each scenario's prediction and percolation estimate, and the rows of `direct` ones."""
    results, theory, direct = axis.shown(results), axis.shown(theory), axis.shown(direct)
    if results.scenario.nunique() > 1:
        traces = _shares_by_scenario(name, results, theory, direct)
        return axis.figure(traces, SHARE_AXES[name], **_SHARES)
    traces = _shares_of_one(name, results, theory, direct) if len(results) else []
    drawn = axis.figure(traces, SHARE_AXES[name], **_SHARES)
    # The curves rise to the right, and leave room below them unless the network holds them down.
    late = results[results["T"] > 0.4 * axis.top].filter([name, f"{name}_direct", f"{name}_unclustered"])
    return inset_key(drawn, "right", "bottom") if late.min(axis=None) > 0.3 else drawn


def _shares_of_one(
    name: str, results: pd.DataFrame, theory: pd.DataFrame, direct: pd.DataFrame
) -> list[Trace]:
    colour, symbol = SCENARIO_STYLES[results.scenario.iloc[0]]
    traces = [line(theory["T"], theory[name], _UNCLUSTERED, GREY, showlegend=True)]
    if name in results:
        title = "Percolation estimate" if len(direct) else "This network"
        traces.append(_percolation_markers(name, results, title, colour, symbol))
    if len(direct):
        other_colour = style.BLUE if colour == style.RED else style.RED
        traces.append(_direct_markers(name, direct, other_colour, "circle", showlegend=True))
    return traces


def _shares_by_scenario(
    name: str, results: pd.DataFrame, theory: pd.DataFrame, direct: pd.DataFrame
) -> list[Trace]:
    """The colours name the scenarios, and grey entries with no points name the kinds of mark."""
    traces = [line([np.nan], [np.nan], _UNCLUSTERED, GREY)]
    if name in results:
        traces.append(markers([np.nan], [np.nan], None, "Percolation estimate", GREY))
    if len(direct):
        traces.append(markers([np.nan], [np.nan], None, _DIRECT, GREY, "circle-open-dot"))
    for scenario, predicted in theory.groupby("scenario", sort=False):
        colour, symbol = SCENARIO_STYLES[scenario]
        label = SCENARIO_LABELS[scenario]
        own = [line(predicted["T"], predicted[name], f"{label}, unclustered", colour, showlegend=False)]
        if name in results:
            own.append(
                _percolation_markers(name, results[results.scenario == scenario], label, colour, symbol)
            )
        if len(rows := direct[direct.scenario == scenario]):
            own.append(_direct_markers(name, rows, colour, "circle-open-dot", showlegend=False))
        traces += [{**trace, "legendgroup": scenario, "meta": _IN_THE_TABLE} for trace in own]
    return traces


def _percolation_markers(name: str, rows: pd.DataFrame, title: str, colour: str, symbol: str) -> Trace:
    return _small(markers(rows["T"], rows[name], rows[f"{name}_se"], title, colour, symbol, rows.no_giant))


def _direct_markers(name: str, rows: pd.DataFrame, colour: str, symbol: str, showlegend: bool) -> Trace:
    if name == "A":
        rows = rows[rows.P_direct >= RARE]
    values, errors = rows[f"{name}_direct"], rows[f"{name}_direct_se"]
    return _small(markers(rows["T"], values, errors, _DIRECT, colour, symbol, showlegend=showlegend))


def ranks_figure(rows: pd.DataFrame, axis: Axis) -> Figure:
    """The first case, the next and a late one, for one scenario. `generations_figure` has every rank."""
    colour = SCENARIO_STYLES[rows.scenario.iloc[0]][0]
    rows = axis.shown(rows)
    traces = [line(rows["T"], rows.R0_unclustered, _UNCLUSTERED, GREY)]
    if "R01" in rows:
        traces += _exact(rows, f"Early case, {R01}", colour)
    if "R0_0" in rows:
        traces.append(_rank(rows, 0, f"First case, {rank_ratio(0)}", "#c9a227", "diamond"))
        traces.append(_rank(rows, 3, f"Later case, {rank_ratio(3)}", "#b5527d", "circle"))
    drawn = _growth_figure(traces, rows, axis)
    for shape in drawn["layout"]["shapes"]:
        if shape.get("yref") == "paper":
            shape["y1"] = 0.62  # Below the key.
    return inset_key(drawn, "left", "top")


def generations_figure(ranks: pd.DataFrame, predicted: float) -> Figure:
    """Every rank's ratio at one ⟨T⟩, with the scenarios side by side."""
    traces = [line([0.6, 4.4], [predicted] * 2, _UNCLUSTERED, GREY)]
    count = ranks.scenario.nunique()
    for place, (scenario, rows) in enumerate(ranks.groupby("scenario", sort=False)):
        colour, symbol = SCENARIO_STYLES[scenario]
        label = SCENARIO_LABELS[scenario] if count > 1 else "This network"
        shift = 0.08 * (place - (count - 1) / 2)
        trace = markers(rows["rank"] + shift, rows.R, rows.R_se, label, colour, symbol, rows.finite_size)
        traces.append({**trace, "hovertemplate": "Rank %{x:.0f}: %{y:.4~g} ± %{customdata:.2~g}"})
    x = {"dtick": 1, "range": [-0.4, 4.4], "zeroline": False}
    title = "Generation (rank r; the first case is 0)"
    return style.figure(traces, title, _PER_CASE, x, {"rangemode": "tozero"}, shapes=[style.horizontal(1)])


def growth_comparison(results: pd.DataFrame, axis: Axis) -> Figure:
    """R0,1 of several scenarios."""
    results = axis.shown(results)
    shared = results.drop_duplicates("T")
    traces = [line(shared["T"], shared.R0_unclustered, _UNCLUSTERED, GREY, "dash")]
    for scenario, rows in results.groupby("scenario", sort=False):
        (colour, symbol), label = SCENARIO_STYLES[scenario], SCENARIO_LABELS[scenario]
        if "R01" in rows:
            traces += _exact(
                rows,
                f"{label}, exact",
                colour,
                legendgroup=scenario,
                showlegend="R0_1" not in rows,
                meta=_IN_THE_TABLE,
            )
        if "R0_1" in rows:
            traces.append(
                {**_rank(rows, 1, label, colour, symbol), "legendgroup": scenario, "meta": _IN_THE_TABLE}
            )
    return _growth_figure(traces, results, axis)


def gap_figure(gaps: pd.DataFrame, axis: Axis) -> Figure:
    """How far one scenario's measures lie from their predictions, in per cent."""
    gaps = axis.shown(gaps)
    # P and A are often equal, so one is a ring around the other.
    ring = {"color": style.VIOLET, "symbol": "circle-open", "size": 13, "line": {"width": 1.5}}
    traces = [
        markers(gaps["T"], gaps.P, gaps.P_se, "Chance (P)", style.VIOLET, marker=ring),
        markers(gaps["T"], gaps.A, gaps.A_se, "Attack rate (A)", style.ORANGE),
        line(
            gaps["T"],
            gaps.R01,
            f"Early growth ({R01})",
            SCENARIO_STYLES[gaps.scenario.iloc[0]][0] if len(gaps) else GREY,
        ),
    ]
    return axis.figure(traces, "Above or below the prediction", ticksuffix="%", rangemode="tozero")


def _exact(rows: pd.DataFrame, name: str, colour: str, **more: object) -> list[Trace]:
    traces = [{**line(rows["T"], rows.R01, name, colour), **more}]
    if rows.R01_se.any():
        traces.append(
            style.band(
                rows["T"], rows.R01 - style.Z95 * rows.R01_se, rows.R01 + style.Z95 * rows.R01_se, colour
            )
        )
    return traces


def _rank(rows: pd.DataFrame, rank: int, name: str, colour: str, symbol: str) -> Trace:
    column = f"R0_{rank}"
    return _small(
        markers(
            rows["T"], rows[column], rows[f"{column}_se"], name, colour, symbol, rows[f"{column}_finite_size"]
        )
    )


def _small(trace: Trace) -> Trace:
    trace["marker"]["size"] = 6
    return trace


def _growth_figure(traces: list[Trace], rows: pd.DataFrame, axis: Axis) -> Figure:
    ratios = rows.filter(regex=r"^(R0_unclustered|R01|R0_\d)$").to_numpy(float)
    top = max(1.05 * np.nanmax(ratios, initial=0), 1.1)
    chart = axis.figure(traces, _PER_CASE, False, range=[-0.02 * top, top])
    chart["layout"]["shapes"].append(style.horizontal(1))
    return chart
