"""Charts of who meets whom, and when."""

import math
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from clusterepi.web.blocks import Figure
from clusterepi.web.charts.style import BLUE, as_text, figure, listed
from clusterepi.wording import significant

LONGEST_NAME = 18
NUMBERED_GROUPS = 12  # With more, the cells are too small to hold their numbers.
DAY_LABELS = 14


def short_name(name: str) -> str:
    return as_text(name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…")


def mixing_figure(mixing: pd.DataFrame, groups: pd.DataFrame) -> Figure:
    count = len(groups)
    cells = mixing.contacts_per_person.to_numpy().reshape(count, count)
    hover = [
        f"One of {as_text(row.group)} meets {significant(row.contacts_per_person)} of {as_text(row.meets)}"
        for row in mixing.itertuples()
    ]
    precise_below = 9.95 if count <= 6 else 0.95  # Narrow cells have room for two characters.
    numbered = count <= NUMBERED_GROUPS
    trace = {
        "type": "heatmap",
        "x": list(range(count)),
        "y": list(range(count)),
        "z": listed(cells),
        "zmin": 0,
        "zmax": cells.max() or 1,
        # One colour, more or less opaque, suits light and dark pages alike.
        "colorscale": [[0, "rgba(31,127,196,0.04)"], [1, "rgba(31,127,196,0.72)"]],
        "showscale": not numbered,
        "colorbar": {"title": {"text": "Contacts", "font": {"size": 12}}, "thickness": 10, "outlinewidth": 0},
        "xgap": 2,
        "ygap": 2,
        "text": [
            [f"{value:.1f}" if 0 < value < precise_below else f"{value:.0f}" for value in row]
            for row in cells
        ],
        "texttemplate": "%{text}" if numbered else "",
        "textfont": {"size": 11 if count > 6 else 14, "color": "#1c232d"},
        "hovertext": np.reshape(hover, cells.shape).tolist(),
        "hovertemplate": "%{hovertext}<extra></extra>",
    }
    names = [short_name(name) for name in groups.group]
    sized = [f"{name} ({people:,})" for name, people in zip(names, groups.people, strict=True)]
    axis = {"tickvals": list(range(count)), "showgrid": False, "zeroline": False, "fixedrange": True}
    return figure(
        [trace],
        "… meets this many of these",
        "On average, a person in this group …",
        x={
            **axis,
            "ticktext": names,
            "ticklabeloverflow": "allow",
            **({"tickangle": -50} if count > 5 else {}),
        },
        y={**axis, "ticktext": sized, "autorange": "reversed"},
    )


def timing_figure(timing: pd.DataFrame, period: str, first_midnight: float | None, synthetic: bool) -> Figure:
    """`first_midnight` is in seconds since 1970, or None if the times have no dates."""
    in_hours = "hours_of_contact" in timing
    days = math.ceil(timing.day_to.iloc[-1] - 1e-9)

    def named(day: float, with_hour: bool = False) -> str:
        if first_midnight is None:
            hour = f", hour {round(day % 1 * 24) + 1}" if with_hour else ""
            return f"Day {int(day) + 1}{hour}"
        moment = datetime(1970, 1, 1) + timedelta(seconds=round(first_midnight + day * 86_400))
        name = f"{moment:%a}"
        if not synthetic:  # A synthetic week has no date.
            name += f" {moment.day} {moment:%b %Y}" if days > 300 else f" {moment.day} {moment:%b}"
        return f"{name} {moment:%H:%M}" if with_hour else name

    trace = {
        "type": "bar",
        "x": listed((timing.day_from + timing.day_to) / 2),
        "y": listed(timing.hours_of_contact if in_hours else timing.share),
        "marker": {"color": BLUE, "line": {"width": 0}},
        "hovertext": [named(day + 1e-9, period == "hour") for day in timing.day_from],
        "hovertemplate": f"%{{hovertext}}: %{{y:{'.3~g' if in_hours else '.2~%'}}}<extra></extra>",
    }
    ticks = list(range(0, days, math.ceil(days / DAY_LABELS)))
    x = {"tickvals": ticks, "ticktext": [named(day) for day in ticks], "range": [0, days], "showgrid": True}
    x["ticklabelposition"] = "outside right"
    x_title = "Days from the first record" if first_midnight is None else "Day, from midnight"
    y_title = f"{'Hours of contact' if in_hours else 'Share of contact'} per {period}"
    return figure([trace], x_title, y_title, x=x, y={} if in_hours else {"tickformat": ".1~%"}, bargap=0.1)
