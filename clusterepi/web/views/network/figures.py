"""Charts of a network's structure."""

from typing import Any

import numpy as np
import pandas as pd

from clusterepi.network.group_layout import MOST_IN_A_RING
from clusterepi.study.networks import GroupFacts
from clusterepi.web.blocks import Figure
from clusterepi.web.charts.drawing import contact_lines, drawing
from clusterepi.web.charts.style import (
    BLUE,
    GREEN,
    GREY,
    GROUP_PALETTE,
    ORANGE,
    RED,
    SKY,
    VIOLET,
    Trace,
    as_text,
    figure,
    group_colours,
    listed,
    markers,
)
from clusterepi.web.views.network.group_figures import short_name
from clusterepi.wording import counted

DEGREE_TITLE = "Degree (k): a person's contacts"
LONG_TAIL = 12  # Times the mean.


def counts_figure(values: pd.Series, counts: pd.Series, x_title: str, y_title: str) -> Figure:
    """A histogram of whole numbers, or points on logarithmic axes if bars would hide their tail."""
    if values.max() > LONG_TAIL * max(np.average(values, weights=counts), 4):
        trace = markers(values, counts, None, y_title, BLUE)
        return figure([trace], x_title, y_title, x=_axis(values, 100), y=_axis(counts, 100))
    bars = np.clip(2 * np.sqrt(counts.sum()), 12, 120)
    widths = (step * 10**power for power in range(10) for step in (1, 2, 5))
    width = next(each for each in widths if each * bars >= np.ptp(values))
    heights = counts.groupby(values // width * width).sum()
    trace = {
        "type": "bar",
        "x": listed(heights.index + (width - 1) / 2),
        "y": listed(heights),
        "width": 0.9 * width,
        "marker": {"color": BLUE, "line": {"width": 0}},
        "hovertext": [
            f"{low:,} to {low + width - 1:,}" if width > 1 else f"{low:,}" for low in heights.index
        ],
        "hovertemplate": "%{hovertext}: %{y:,}<extra></extra>",
    }
    x, y = ({"dtick": 1} if each.max() < 8 else {} for each in (values, heights))
    return figure([trace], x_title, y_title, x={**x, "range": [-0.6, int(heights.index[-1]) + width]}, y=y)


def clustering_figure(degrees: pd.DataFrame) -> Figure:
    trace = markers(degrees.degree, degrees.clustering, None, "Clustering", BLUE)
    return figure(
        [trace],
        DEGREE_TITLE,
        "Clustering coefficient",
        x=_axis(degrees.degree, 1000),
        y={"rangemode": "tozero", "tickformat": ".1~%"},
    )


def census_figure(census: pd.DataFrame) -> Figure:
    traces = []
    for column, name, colour, symbol in (
        ("pairs_apart", "Not in contact (χ = 0)", BLUE, "circle"),
        ("pairs_in_contact", "In contact (χ = 1)", ORANGE, "diamond"),
    ):
        rows = census[census[column] > 0]
        traces.append(
            markers(rows.common_neighbours, rows[column], rows.get(f"{column}_se"), name, colour, symbol)
        )
    counts = pd.concat([census.pairs_apart, census.pairs_in_contact])
    return figure(
        traces,
        "Common contacts of a pair (n)",
        "Pairs",
        x=_axis(census.common_neighbours, 1000),
        y=_axis(counts, 100),
    )


def weights_figure(weights: pd.DataFrame) -> Figure:
    middle = np.sqrt(weights.weight_from * weights.weight_to)
    traces = [
        markers(
            middle,
            weights[column].where(weights[column] > 0),
            None,
            name,
            colour,
            symbol,
            mode="lines+markers",
        )
        for column, name, colour, symbol in (
            ("contacts_inside", "In a triangle", ORANGE, "triangle-up"),
            ("contacts_outside", "In none", BLUE, "circle"),
        )
        if weights[column].any()
    ]
    counts = pd.concat([weights.contacts_inside, weights.contacts_outside])
    return figure(traces, "Weight (w)", "Contacts", x=_axis(middle, 50), y=_axis(counts, 100))


def network_drawing(
    people: pd.DataFrame, contacts: pd.DataFrame, groups: GroupFacts | None, by_group: bool
) -> Figure:
    """Discs in a ring are named in place, others in the key."""
    few = groups is not None and groups.count <= MOST_IN_A_RING
    in_a_ring = by_group and few
    keyed = not by_group and few and people.group.nunique() <= len(GROUP_PALETTE)
    colours = group_colours(groups.names if groups and few else people.get("group", ()))
    lines = [contact_lines(people, contacts.a, contacts.b)]
    # The settings' colours must not be taken for the groups'.
    free = [colour for colour in (GREY, RED, GREEN, VIOLET, ORANGE, SKY) if colour not in colours.values()]
    if "setting" in contacts and not by_group and 0 < contacts.setting.nunique() <= len(free):
        lines = [
            contact_lines(people, rows.a, rows.b, short_name(name), colour, opacity=0.55)
            for (name, rows), colour in zip(contacts.groupby("setting"), free, strict=False)
        ]
    scale = np.clip(np.sqrt(150 / len(people)), 0.4, 1.2)
    people = people.assign(
        dot=(scale * (5 + 8 * np.sqrt(people.degree / max(people.degree.max(), 1)))).round(1)
    )
    if keyed:
        dots = [_dots(rows, colours[name], short_name(name)) for name, rows in people.groupby("group")]
    else:
        dots = [_dots(people, people.group.map(colours).tolist() if by_group else BLUE)]
    return drawing([*lines, *dots], annotations=_ring_labels(people) if in_a_ring else [])


def _dots(people: pd.DataFrame, colour: str | list[str], name: str = "") -> Trace:
    who = people.id + " (" + people.group + ")" if "group" in people else people.id
    labels = [
        f"{as_text(person)}: {counted(k, 'contact')}" for person, k in zip(who, people.degree, strict=True)
    ]
    hover: dict[str, Any] = {"text": labels, "hovertemplate": "%{text}<extra></extra>"}
    dots = markers(people.x, people.y, None, name, BLUE, showlegend=bool(name), **hover)
    dots["marker"].update(color=colour, size=listed(people["dot"]), opacity=0.95)
    return dots


def _ring_labels(people: pd.DataFrame) -> list[dict[str, Any]]:
    """Each group's name just outside its disc: above or below it, or beside it in a crowded ring."""
    labels, crowded = [], people.group.nunique() > 6
    middle = people.groupby("group")[["x", "y"]].mean().mean()
    for name, rows in people.groupby("group"):
        x, y = rows.x.mean(), rows.y.mean()
        if crowded and abs(x - middle.x) > abs(y - middle.y):
            right = x > middle.x
            place = {"x": rows.x.max() if right else rows.x.min(), "y": y, "xshift": 6 if right else -6}
            place["xanchor"] = "left" if right else "right"
        else:
            above = y > middle.y - 0.05
            place = {"x": x, "y": rows.y.max() if above else rows.y.min(), "yshift": 5 if above else -5}
            place["yanchor"] = "bottom" if above else "top"
        labels.append({"text": short_name(name), "showarrow": False, "font": {"size": 13}, **place})
    return labels


def _axis(values: pd.Series, widest_ratio: float) -> dict[str, str]:
    """Logarithmic when the values span more than `widest_ratio`."""
    positive = values[values > 0]
    return (
        {"type": "log"}
        if len(positive) and positive.max() > widest_ratio * positive.min()
        else {"rangemode": "tozero"}
    )
