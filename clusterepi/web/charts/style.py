"""The look that all charts share: a line is theory, and a marker with an error bar is measured."""

import html
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from clusterepi.web.blocks import Chart, Figure
from clusterepi.wording import Z95

Trace = dict[str, Any]

# Mostly Okabe and Ito's colours for colour-blind readers. All show on light and on dark.
BLUE, ORANGE, GREEN, PINK, RED, SKY, VIOLET, OLIVE = PALETTE = (
    "#1f7fc4", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#8f6fd8", "#999933",
)  # fmt: skip
GREY = "#858d99"
GROUP_PALETTE = (*PALETTE, "#a8436f", "#2f6f73", "#b0714e", "#5a5fc0")
SCENARIO_STYLES = {
    "homogeneous": (BLUE, "cross"),
    "variable-susceptibility": (ORANGE, "diamond"),
    "variable-infectiousness": (GREEN, "square"),
    "mild-both": (PINK, "x"),
    "strong-both": (RED, "circle"),
    "all-or-none-infectiousness": (SKY, "pentagon"),
    "all-or-none-susceptibility": (VIOLET, "triangle-down"),
    "exponential-period": (OLIVE, "triangle-up"),
    "custom": ("#b0714e", "star"),
}
GRAPH_CONFIG: Any = {"displayModeBar": False, "showSendToCloud": False}
_FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"
_HOVER = "%{x:.4~g}: %{y:.4~g}"


def as_text(text: object) -> str:
    """Users' text for a title, name or label, in which Plotly would obey tags."""
    return html.escape(str(text), quote=False)


def group_colours(names: Iterable[str]) -> dict[str, str]:
    """A colour for each group. Give all of the network's groups, in any order, and every page agrees.

    Beyond `len(GROUP_PALETTE)` groups the colours repeat, so name the groups on an axis and not in a key.

    >>> group_colours(["10A", "2B"]) == {"2B": BLUE, "10A": ORANGE}
    True
    """
    ordered = sorted(set(names), key=lambda name: (re.sub(r"\d+", lambda run: run[0].zfill(20), name), name))
    return {name: GROUP_PALETTE[place % len(GROUP_PALETTE)] for place, name in enumerate(ordered)}


def figure(
    traces: Sequence[Trace],
    x_title: str,
    y_title: str,
    x: dict[str, Any] | None = None,
    y: dict[str, Any] | None = None,
    **layout: Any,
) -> Figure:
    """`x` and `y` add to the axes. The colours suit exported images; CSS adapts them to the page."""

    def axis(title: str, extra: dict[str, Any] | None) -> dict[str, Any]:
        plain = {
            "gridcolor": "#e8ebef",
            "zerolinecolor": "#c5cad3",
            "automargin": True,
            "ticklabelstandoff": 3,
            "exponentformat": "none",  # 2,000 rather than 0.2×10⁴.
            "separatethousands": True,
        }
        decades = {"dtick": 1} if (extra or {}).get("type") == "log" else {}
        return {
            "title": {"text": title, "standoff": 8, "font": {"size": 13}},
            **plain,
            **decades,
            **(extra or {}),
        }

    return {
        "data": list(traces),
        "layout": {
            "xaxis": axis(x_title, x),
            "yaxis": axis(y_title, y),
            "font": {"family": _FONT, "size": 13, "color": "#39424e"},
            "margin": {"l": 8, "r": 14, "t": 12, "b": 8},
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1.01,
                "yanchor": "bottom",
                "font": {"size": 12},
                "tracegroupgap": 0,
            },
            "hovermode": "closest",
            "hoverlabel": {"namelength": -1},
            "paper_bgcolor": "#fff",
            "plot_bgcolor": "#fff",
            **layout,
        },
    }


def key_to_marks(chart: Chart) -> str:
    """Sentences on the marks that no legend shows."""
    traces = chart.figure["data"]
    symbols = [trace.get("marker", {}).get("symbol") for trace in traces]
    meanings = {
        "Error bars are 95% intervals.": any("error_x" in trace or "error_y" in trace for trace in traces),
        "Faint, hollow markers are distorted by the population's finite size.": any(
            isinstance(each, list) and any(str(symbol).endswith("-open") for symbol in each)
            for each in symbols
        ),
    }
    return " ".join([*(meaning for meaning, shown in meanings.items() if shown), chart.key]).strip()


def label_ends(drawn: Figure, names: Iterable[str] | None = None, rows: int = 14) -> Figure:
    """Name series beside their right-hand ends, not in the key: those in `names`, or all that are in the key.

    Labels keep a `rows`-th of the y axis apart. The axis must be linear, and keeps its range if it has one.
    """
    layout, wanted = drawn["layout"], None if names is None else set(names)
    left, right = layout["xaxis"].get("range", (-np.inf, np.inf))
    if layout["xaxis"].get("type") == "log":
        left, right = 10.0**left, 10.0**right
    ends, heights = [], []
    for trace in drawn["data"]:
        x, y = (np.array(trace[axis], float) for axis in "xy")
        seen = np.isfinite(y) & (x >= left) & (x <= right)
        heights += y[seen].tolist()
        if seen.any() and trace.get("showlegend", True) and (wanted is None or trace["name"] in wanted):
            ends.append((y[seen][x[seen].argmax()], trace))
    if not ends:
        return drawn
    low, high = layout["yaxis"].get("range") or (min(0, *heights), max(heights))
    ends.sort(key=lambda end: end[0])
    places = _spread([end for end, _ in ends], (high - low) / rows, low, high)
    labels = []
    for place, (_, trace) in zip(places, ends, strict=True):
        trace["showlegend"] = False
        colour = (trace.get("line") or trace["marker"])["color"]
        text = f'<span style="color:{colour}">●</span> {trace["name"]}'
        at = {"x": 1, "xref": "paper", "xanchor": "left", "xshift": 3, "y": place}
        labels.append({"text": text, **at, "showarrow": False, "font": {"size": 12}})
    layout["annotations"] = [*layout.get("annotations", []), *labels]
    longest = max(len(html.unescape(trace["name"])) for _, trace in ends)
    layout["margin"] = {**layout["margin"], "r": min(24 + 7 * longest, 190)}
    return drawn


def _spread(places: list[float], gap: float, low: float, high: float) -> list[float]:
    """Ascending places, moved until they are `gap` apart, and from `low` to `high` if there is room."""
    steps = gap * np.arange(len(places))
    raised = np.maximum.accumulate(np.maximum(places, low) - steps)
    return (np.minimum(raised, high - steps[-1]) + steps).tolist()


def line(
    x: ArrayLike, y: ArrayLike, name: str, colour: str, dash: str = "solid", width: float = 2, **more: Any
) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": listed(x),
        "y": listed(y),
        "name": name,
        "line": {"color": colour, "dash": dash, "width": width},
        "hovertemplate": _HOVER,
        **more,
    }


def markers(
    x: ArrayLike,
    y: ArrayLike,
    standard_error: ArrayLike | None,
    name: str,
    colour: str,
    symbol: str = "circle",
    hollow: ArrayLike = False,
    **more: Any,
) -> Trace:
    """Measured points with 95% error bars. `hollow` marks those spoilt by finite size."""
    trace = {
        "type": "scatter",
        "mode": "markers",
        "x": listed(x),
        "y": listed(y),
        "name": name,
        "marker": {"color": colour, "symbol": symbol, "size": 8, "line": {"color": colour, "width": 0}},
        "hovertemplate": _HOVER,
    }
    if np.any(hollow):
        # The legend copies the first point, so an undrawn solid one goes in front.
        trace.update(x=[None, *listed(x)], y=[None, *listed(y)])
        trace["marker"] = {
            "color": colour,
            "size": 8,
            "symbol": [symbol, *np.where(hollow, f"{symbol}-open", symbol).tolist()],
            "opacity": [1, *np.where(hollow, 0.6, 1).tolist()],
            "line": {"color": colour, "width": 1},
        }
        standard_error = None if standard_error is None else np.append(0, standard_error)
    if standard_error is not None:
        trace.update(
            error_y=error_bars(standard_error, colour), customdata=listed(Z95 * np.asarray(standard_error))
        )
        trace["hovertemplate"] = _HOVER + " ± %{customdata:.2~g}"
    return {**trace, **more}


def error_bars(standard_error: ArrayLike, colour: str = GREY) -> dict[str, Any]:
    return {
        "type": "data",
        "array": listed(Z95 * np.asarray(standard_error)),
        "color": colour,
        "thickness": 1.2,
        "width": 2,
    }


def band(x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str, **more: Any) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "x": listed(x) + listed(x)[::-1],
        "y": listed(high) + listed(low)[::-1],
        "fill": "toself",
        "fillcolor": colour,
        "opacity": 0.18,
        "line": {"width": 0},
        "hoverinfo": "skip",
        "showlegend": False,
        **more,
    }


def vertical(x: float, label: str = "", colour: str = GREY, dash: str = "dot", **more: Any) -> dict[str, Any]:
    """A shape that marks a value across the whole chart."""
    rule = _rule(label, colour, dash, xanchor="left", yanchor="top")
    return {**rule, "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, **more}


def horizontal(
    y: float, label: str = "", colour: str = GREY, dash: str = "dot", **more: Any
) -> dict[str, Any]:
    rule = _rule(label, colour, dash, xanchor="right", yanchor="bottom")
    return {**rule, "y0": y, "y1": y, "xref": "paper", "x0": 0, "x1": 1, **more}


def listed(values: ArrayLike) -> list[Any]:
    return np.asarray(values).tolist()


def _rule(label: str, colour: str, dash: str, **anchors: str) -> dict[str, Any]:
    shape = {"type": "line", "layer": "above", "line": {"color": colour, "dash": dash, "width": 1.3}}
    text = {"text": f"\u00a0{label}", "textposition": "end", "textangle": 0, "font": {"size": 11}, **anchors}
    return {**shape, "label": text} if label else shape


def inset_key(drawn: Figure, side: str, end: str) -> Figure:
    """A narrow chart has no room above it for its key, so that goes in an empty corner."""
    place = {
        "x": 0.01 if side == "left" else 1,
        "xanchor": side,
        "y": 1 if end == "top" else 0.03,
        "yanchor": end,
    }
    drawn["layout"]["legend"] = {
        **drawn["layout"]["legend"],
        **place,
        "orientation": "v",
        "font": {"size": 11},
    }
    return drawn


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
