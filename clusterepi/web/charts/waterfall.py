"""A value carried from one total to another by steps."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import BLUE, GREY, ORANGE, listed
from clusterepi.wording import Z95

KEY = "Blue steps lower the value, and orange ones raise it."
_FAINT = "rgba(133,141,153,0.45)"


@dataclass(frozen=True)
class Row:
    """A total, or with `change` a step that ends at `value`. A step that is still to come is NaN."""

    label: str
    value: float
    error: float = 0.0  # Of the change, if there is one.
    change: float | None = None
    clear: bool = True
    chosen: bool = False  # The total that the page is about.


def waterfall_figure(
    rows: Sequence[Row], title: str, total: Callable[[float], str], step: Callable[[float], str], shares: bool
) -> Figure:
    """Totals are bars from zero, and each step runs from the value before to its own."""
    places, value = np.arange(len(rows)), np.array([row.value for row in rows])
    change = np.array([row.value if row.change is None else row.change for row in rows])
    error, is_total = np.array([row.error for row in rows]), np.array([row.change is None for row in rows])
    clear, chosen = (np.array([getattr(row, name) for row in rows]) for name in ("clear", "chosen"))
    amounts = [
        "…" if np.isnan(amount) else f"<b>{total(amount)}</b>" if whole else step(amount)
        for amount, whole in zip(change, is_total, strict=True)
    ]
    joints = np.column_stack([places[:-1], places[1:], np.full(len(rows) - 1, np.nan)]).ravel()
    traces = [
        style.line(np.repeat(value[:-1], 3), joints, "", GREY, width=1, showlegend=False, hoverinfo="skip")
    ]
    traces[0].pop("hovertemplate")
    for name, colour, shown in (
        ("", GREY, is_total & ~chosen),
        ("", style.GREEN, is_total & chosen),
        ("", BLUE, ~is_total & clear & (change < 0)),
        ("", ORANGE, ~is_total & clear & (change > 0)),
        ("Could be chance", _FAINT, ~is_total & ~clear & (np.abs(change) > 0)),
    ):
        bars = {"type": "bar", "orientation": "h", "name": name, "width": 0.62, "marker": {"color": colour}}
        bars |= {
            "y": listed(places[shown]),
            "x": listed(change[shown]),
            "base": listed((value - change)[shown]),
        }
        bars |= {"showlegend": bool(name), "hoverinfo": "text"}
        bars["hovertext"] = [f"{rows[place].label}: {amounts[place]}" for place in places[shown]]
        if error[shown].any():
            bars["error_x"] = style.error_bars(error[shown])
        traces += [bars] * bool(shown.any())

    highest = np.nanmax(np.append(value + Z95 * np.nan_to_num(error), 0)) or 1
    beside = {"xref": "paper", "x": 1, "xanchor": "right", "xshift": 58, "showarrow": False}
    labels = [f"<b>{row.label}</b>" if row.change is None else row.label for row in rows]
    x = {"range": [0, min(1.04 * highest, 1.02 if shares else np.inf)], "nticks": 6, "tickangle": 0}
    return style.figure(
        traces,
        title,
        "",
        x=x | ({"tickformat": "~%"} if shares else {}),
        y={**labelled_rows(labels), "showgrid": False},
        barmode="overlay",
        showlegend=True,
        margin={"l": 8, "r": 62, "t": 12, "b": 8},
        annotations=[{**beside, "y": place, "text": text} for place, text in enumerate(amounts)],
    )


def signed(amount: str, change: float) -> str:
    """A change from its size as text.

    >>> signed("0.03", -0.031), signed("7 pts", 0.07), signed("0.00", 0)
    ('−0.03', '+7 pts', '0')
    """
    return "0" if not any(digit in amount for digit in "123456789") else ("+" if change > 0 else "−") + amount


def labelled_rows(labels: list[str]) -> dict[str, object]:
    """A y axis with a labelled row at 0, 1, 2, … from the top."""
    return {
        "tickvals": list(range(len(labels))),
        "ticktext": labels,
        "range": [len(labels) - 0.5, -0.5],
        "zeroline": False,
        "fixedrange": True,
        "ticklabelstandoff": 6,
    }
