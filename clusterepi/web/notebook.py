"""A page's figures for a program. It starts no app, so it can run inside another one."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

import plotly.graph_objects as go

from clusterepi.study.running import PathName, answer_a_program, check_has_a_page
from clusterepi.web.blocks import Chart, laid_flat
from clusterepi.web.charts.style import as_text

_TITLE_ROOM = 70  # Pixels, for the title and a key below it.


def study_figures(
    study: Mapping[str, Any] | PathName,
    file: PathName | None = None,
    attributes: PathName | None = None,
    *,
    cases: PathName | None = None,
) -> dict[str, go.Figure]:
    """The charts of a page of the dashboard, with those in its folds.

    Parameters
    ----------
    study, file, attributes, cases
        As for `run_study`, which gives the same warnings.

    Returns
    -------
    dict of plotly Figure
        By name, in the page's order. Each one's `layout.meta` is the sentence that the page puts under it.

    Examples
    --------
    >>> figures = study_figures({"network": "cliques", "people": 20, "grid": "0.5, 1"})
    >>> type(next(iter(figures.values()))).__name__
    'Figure'
    """
    parsed, result = answer_a_program(study, file, attributes, cases)
    check_has_a_page(parsed)
    present = import_module(f"clusterepi.web.views.{parsed.analysis}.layout").present
    blocks = laid_flat(present(parsed, result))
    return {block.name: _titled(block) for block in blocks if isinstance(block, Chart)}


def _titled(chart: Chart) -> go.Figure:
    return go.Figure(chart.figure).update_layout(
        template="none",
        title={"text": as_text(chart.title), "x": 0.01, "y": 0.98, "yanchor": "top"},
        margin_t=_TITLE_ROOM,
        height=chart.height + _TITLE_ROOM,
        meta=chart.reading,
    )
