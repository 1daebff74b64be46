"""A value carried from one total to another by steps."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import BLUE, GREY, ORANGE, Trace, labelled_rows, listed
from clusterepi.wording import Z95

KEY = "Blue steps lower the value, and orange ones raise it."
_FAINT = "rgba(133,141,153,0.45)"
_LABEL_WIDTH = 15  # Characters. Longer lines would leave a phone no room for the bars.
_HEADROOM = 1.04
_HIGHEST_SHARE = 1.02


@dataclass(frozen=True)
class Row:
    """A total, or with `change` a step that ends at `value`. A step that is still to come is NaN."""

    label: str
    value: float
    error: float = 0.0  # Of the change, if there is one.
    change: float | None = None
    clear: bool = True
    chosen: bool = False  # The total that the page is about.

    @property
    def is_total(self) -> bool:
        return self.change is None

    @property
    def length(self) -> float:
        return self.value if self.change is None else self.change

    @property
    def colour(self) -> str | None:
        """None for a step that has no bar."""
        if self.is_total:
            return style.GREEN if self.chosen else GREY
        if self.length == 0 or np.isnan(self.length):
            return None
        if not self.clear:
            return _FAINT
        return BLUE if self.length < 0 else ORANGE


def waterfall_figure(
    rows: Sequence[Row],
    title: str,
    *,
    write_total: Callable[[float], str],
    write_step: Callable[[float], str],
    shares: bool,
) -> Figure:
    """Totals are bars from zero, and each step runs from the value before to its own."""

    def amount(row: Row) -> str:
        if np.isnan(row.length):
            return "…"
        return f"<b>{write_total(row.length)}</b>" if row.is_total else write_step(row.length)

    traces = [_joints(rows)]
    for colour in (GREY, style.GREEN, BLUE, ORANGE, _FAINT):
        if placed := {place: row for place, row in enumerate(rows) if row.colour == colour}:
            traces.append(_bars(placed, colour, amount))
    labels = [_label(row) for row in rows]
    beside = {"xref": "paper", "x": 1, "xanchor": "right", "xshift": 58, "showarrow": False}
    return style.figure(
        traces,
        title,
        "",
        x=_value_axis(rows, shares),
        y={**labelled_rows(labels), "showgrid": False},
        barmode="overlay",
        showlegend=True,
        margin={"l": 8, "r": 62, "t": 12, "b": 8},
        annotations=[{**beside, "y": place, "text": amount(row)} for place, row in enumerate(rows)],
    )


def _label(row: Row) -> str:
    label = "<br>".join(textwrap.wrap(row.label, _LABEL_WIDTH))
    return f"<b>{label}</b>" if row.is_total else label


def _joints(rows: Sequence[Row]) -> Trace:
    """A line from the end of each bar to the next row. NaN breaks it between them."""
    x: list[float] = []
    y: list[float] = []
    for place, row in enumerate(rows[:-1]):
        x += [row.value, row.value, row.value]
        y += [place, place + 1, np.nan]
    joints = style.line(x, y, "", GREY, width=1, showlegend=False, hoverinfo="skip")
    del joints["hovertemplate"]
    return joints


def _bars(placed: dict[int, Row], colour: str, amount: Callable[[Row], str]) -> Trace:
    rows = placed.values()
    name = "Within noise" if colour == _FAINT else ""
    bars = {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "showlegend": bool(name),
        "width": 0.62,
        "marker": {"color": colour},
        "y": listed(list(placed)),
        "x": listed([row.length for row in rows]),
        "base": listed([row.value - row.length for row in rows]),
        "hoverinfo": "text",
        "hovertext": [f"{row.label}: {amount(row)}" for row in rows],
    }
    errors = np.array([row.error for row in rows])
    if errors.any():
        bars["error_x"] = style.error_bars(errors)
    return bars


def _value_axis(rows: Sequence[Row], shares: bool) -> dict[str, object]:
    ends = [row.value + Z95 * np.nan_to_num(row.error) for row in rows]
    top = _HEADROOM * (np.nanmax([0, *ends]) or 1)
    ticks = {"nticks": 4, "tickangle": 0}
    if shares:
        return {**ticks, "range": [0, min(top, _HIGHEST_SHARE)], "tickformat": "~%"}
    return {**ticks, "range": [0, top]}


def signed(amount: str, change: float) -> str:
    """A change from its size as text.

    >>> signed("0.03", -0.031), signed("7 pts", 0.07), signed("0.00", 0)
    ('−0.03', '+7 pts', '0')
    """
    if not any(digit in amount for digit in "123456789"):
        return "0"
    return f"+{amount}" if change > 0 else f"−{amount}"
