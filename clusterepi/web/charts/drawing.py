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
    x, y = (
        np.column_stack([places[a.to_numpy(int)], places[b.to_numpy(int)], np.full(len(a), np.nan)]).ravel()
        for places in (people.x.to_numpy(), people.y.to_numpy())
    )
    faint = float(np.clip(16 / np.sqrt(len(a) + 1), 0.15, 0.7))
    plain = {"opacity": faint, "showlegend": bool(name), "hoverinfo": "skip", "hovertemplate": None}
    return {**line(x, y, name, colour, width=1), **plain, **more}


def drawing(traces: Sequence[Trace], **layout: Any) -> Figure:
    return figure(traces, "", "", x={"visible": False}, y={"visible": False, "scaleanchor": "x"}, **layout)
