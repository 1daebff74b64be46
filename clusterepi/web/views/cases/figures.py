"""Observed cases against the fitted model, and the forecast."""

import pandas as pd

from clusterepi.study.questions.cases.result import CasesResult
from clusterepi.web.blocks import Figure
from clusterepi.web.charts import style
from clusterepi.web.charts.style import Trace, band, line, listed

_HOVER = "%{x}: %{y:.3~g}"


def curve_figure(result: CasesResult) -> Figure:
    days = result.busy_days
    axis = "date" if "date" in days else "day"

    def expected(rows: pd.DataFrame, name: str, colour: str) -> list[Trace]:
        return [
            band(rows[axis], rows.cases_low, rows.cases_high, colour),
            line(rows[axis], rows.cases, name, colour, hovertemplate=_HOVER),
        ]

    observed = {"type": "bar", "name": "Observed", "x": listed(days[axis]), "y": listed(days.observed)}
    traces = [observed | {"marker": {"color": style.GREY}, "hovertemplate": _HOVER}]
    traces += expected(days, "Fitted model", style.BLUE)
    if result.forecast is not None:
        traces += expected(result.forecast, "Forecast", style.ORANGE)
    return style.figure(
        traces, x_title=f"{axis.title()} of onset", y_title="Cases a day", y={"rangemode": "tozero"}
    )
