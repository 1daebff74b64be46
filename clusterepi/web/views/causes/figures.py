"""The decomposition as a waterfall, the mixing of its rewirings, and people's chances against degree."""

from itertools import pairwise

import pandas as pd

from clusterepi.study.questions.causes.result import Risks
from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import GREY, SCENARIO_STYLES, line, markers
from clusterepi.web.charts.waterfall import Row, signed, waterfall_figure
from clusterepi.web.views.causes.text import CAUSES, KEEP_LABELS, written
from clusterepi.wording import points

_SMALLEST_WRITTEN = 5e-4
_KEEP_STYLES = {"degrees": (style.GREEN, "square"), "degree-pairs": (style.VIOLET, "circle")}


def decomposition_figure(steps: pd.DataFrame, title: str, recorded: bool) -> Figure:
    """Of one outcome."""
    outcome = steps.outcome.iloc[0]

    def write_step(change: float) -> str:
        if abs(change) < _SMALLEST_WRITTEN:
            return "0"
        size = f"{abs(change):.2f}" if outcome == "R01" else points(change).replace("point", "pt")
        return signed(size, change)

    return waterfall_figure(
        _rows(steps, recorded),
        title,
        write_total=lambda value: written(outcome, value),
        write_step=write_step,
        shares=outcome != "R01",
    )


def _rows(steps: pd.DataFrame, recorded: bool) -> list[Row]:
    """Steps that cannot differ are left out."""
    rows = [Row(CAUSES["theory"].label, steps.value.iloc[0])]
    for before, step in pairwise(steps.itertuples()):
        if step.cause == "timing":
            rows.append(Row("This network, summed", before.value, before.value_se, chosen=not recorded))
        if not step.why_zero:
            label = CAUSES[step.cause].label
            rows.append(Row(label, step.value, step.change_se, change=step.change, clear=step.exceeds_noise))
    end = steps.iloc[-1]
    if end.cause == "timing":
        return [*rows, Row("This network, as recorded", end.value, end.value_se, chosen=recorded)]
    return [*rows, Row("This network", end.value, end.value_se, chosen=True)]


def mixing_figure(mixing: pd.DataFrame) -> Figure:
    """The share of the real contacts that is left as each chain of swaps runs."""
    traces = []
    for keep, label in KEEP_LABELS.items():
        colour, symbol = _KEEP_STYLES[keep]
        rows = mixing[(mixing.keep == keep) & (mixing.swaps_per_contact > 0)]
        traces.append(markers(rows.swaps_per_contact, rows.original_share, None, label, colour, symbol))
    y = {"range": [-0.03, 1.03], "tickformat": ".0%"}
    return style.figure(traces, "Swaps tried per contact", "Real contacts left", x={"type": "log"}, y=y)


def risk_figure(name: str, risks: Risks, scenario: str) -> Figure:
    """The mean of people's own P_direct or A_direct against their degree."""
    colour, symbol = SCENARIO_STYLES[scenario]
    rows = risks.by_degree
    traces = [
        line(rows.degree, rows[f"{name}_unclustered"], "Unclustered prediction", GREY),
        markers(rows.degree, rows[f"{name}_direct"], risks.errors(name), "Simulated", colour, symbol),
    ]
    y = {"range": [-0.02, 1.04], "tickformat": ".0%"}
    return style.figure(
        traces, "Degree (a person's number of contacts)", "Chance", x={"rangemode": "tozero"}, y=y
    )
