"""The ladder as a waterfall, the mixing of its rewirings, and people's chances against degree."""

import pandas as pd

from clusterepi.analyses.statistics import widened
from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import GREY, SCENARIO_STYLES, line, markers
from clusterepi.web.charts.waterfall import Row, signed, waterfall_figure
from clusterepi.web.views.causes.text import CAUSES, KEEP_LABELS, written
from clusterepi.wording import points


def ladder_figure(steps: pd.DataFrame, title: str, recorded: bool) -> Figure:
    """One outcome's steps. Those that cannot differ are left out."""
    outcome, start, end = steps.outcome.iloc[0], steps.iloc[0], steps.iloc[-1]
    rows = [Row(CAUSES["theory"].label, start.value)]
    for place, step in enumerate(steps.iloc[1:].itertuples()):
        if step.cause == "timing":
            rows.append(
                Row(
                    "Here, contacts summed",
                    steps.value.iloc[place],
                    steps.value_se.iloc[place],
                    chosen=not recorded,
                )
            )
        if not step.why_zero:
            rows.append(
                Row(CAUSES[step.cause].label, step.value, step.change_se, step.change, step.exceeds_noise)
            )
    timed = end.cause == "timing"
    rows.append(
        Row(
            "Here, at recorded times" if timed else "Here",
            end.value,
            end.value_se,
            chosen=recorded or not timed,
        )
    )

    def amount(change: float) -> str:
        size = f"{abs(change):.2f}" if outcome == "R01" else points(change).replace("point", "pt")
        return signed(size, change) if abs(change) >= 5e-4 else "0"

    return waterfall_figure(rows, title, lambda value: written(outcome, value), amount, outcome != "R01")


def mixing_figure(mixing: pd.DataFrame) -> Figure:
    """The share of the real contacts that is left as each chain of swaps runs."""
    traces = []
    for (keep, label), colour, symbol in zip(
        KEEP_LABELS.items(), (style.GREEN, style.VIOLET), ("square", "circle"), strict=True
    ):
        rows = mixing[(mixing.keep == keep) & (mixing.swaps_per_contact > 0)]
        traces.append(markers(rows.swaps_per_contact, rows.original_share, None, label, colour, symbol))
    y = {"range": [-0.03, 1.03], "tickformat": ".0%"}
    return style.figure(traces, "Swaps tried per contact", "Real contacts left", x={"type": "log"}, y=y)


def risk_figure(name: str, title: str, by_degree: pd.DataFrame, replicates: int, scenario: str) -> Figure:
    """The mean of people's own P_direct or A_direct against their degree."""
    (colour, symbol), degree = SCENARIO_STYLES[scenario], by_degree.degree
    error = widened(by_degree[f"{name}_direct_se"], replicates)
    traces = [
        line(degree, by_degree[f"{name}_unclustered"], "Usual formula", GREY),
        markers(degree, by_degree[f"{name}_direct"], error, "Measured here", colour, symbol),
    ]
    y = {"range": [-0.02, 1.04], "tickformat": ".0%"}
    return style.figure(traces, "A person's number of contacts", title, x={"rangemode": "tozero"}, y=y)
