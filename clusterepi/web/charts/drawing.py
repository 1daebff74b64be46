"""Drawings of small networks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from clusterepi.web.blocks import Figure
from clusterepi.web.charts.style import GREY, Trace, figure, line


def contact_lines(
    people: pd.DataFrame, a: pd.Series, b: pd.Series, name: str = "", colour: str = GREY, **more: Any
) -> Trace:
    """One trace of segments between the people, who have x and y, in the rows `a` and `b`."""
    x = _segments(people.x, a, b)
    y = _segments(people.y, a, b)
    opacity = float(np.clip(16 / np.sqrt(len(a) + 1), 0.15, 0.7))  # The more lines, the fainter.
    plain = {"opacity": opacity, "showlegend": bool(name), "hoverinfo": "skip", "hovertemplate": None}
    return line(x, y, name, colour, width=1) | plain | more


def drawing(traces: Sequence[Trace], **layout: Any) -> Figure:
    return figure(traces, "", "", x={"visible": False}, y={"visible": False, "scaleanchor": "x"}, **layout)


def _segments(coordinate: pd.Series, a: pd.Series, b: pd.Series) -> np.ndarray:
    """The two ends of each contact, and then a NaN, which breaks the line."""
    places = coordinate.to_numpy()
    breaks = np.full(len(a), np.nan)
    return np.column_stack([places[a.to_numpy(int)], places[b.to_numpy(int)], breaks]).ravel()
