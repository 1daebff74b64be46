"""The Causes page: the answer, its waterfalls, and how they were made."""

from dataclasses import replace

import numpy as np
import pandas as pd

from clusterepi.study.questions.causes.result import CausesResult, Risks
from clusterepi.study.study import Study
from clusterepi.web.blocks import Block, Chart, Heading, Note, Table
from clusterepi.web.charts import waterfall
from clusterepi.web.labels import R01_LABEL
from clusterepi.web.views.causes import figures, text
from clusterepi.web.views.shared.chances import large_outbreak
from clusterepi.wording import chance, ratio

_TERMS = {"P": "probability", "A": "attack-rate", "R01": "rank-ratio"}
_AXES = {"P": "Chance (P)", "A": "Share infected (A)", "R01": R01_LABEL}
_POINTS = " Steps are in percentage points (pts)."


def present(study: Study, result: CausesResult) -> list[Block]:
    found = result.decomposition
    if found is None:
        return [Note(text.prediction_alone(result.P_unclustered), "answer")]
    steps = found.by_outcome()

    def chart(outcome: str) -> Chart:
        return _decomposition_chart(outcome, steps[outcome], result.line, found.recorded)

    blocks: list[Block] = [
        Note(text.answer(study, found, result.line), "answer"),
        replace(chart("P"), wide=True, height=360),
    ]
    if result.disease.repeat_days is not None:
        blocks.append(Note(text.SUMMED))
    blocks.append(Heading("The same steps, for size and for speed"))
    if text.sizes_are_known(steps["P"]):
        blocks += [chart("A"), chart("R01")]
    else:
        blocks.append(replace(chart("R01"), wide=True))
    if result.risks:
        blocks += _by_degree(result.risks, result.line, study.disease.scenarios[0])
    blocks += [Heading("How the steps were made"), _models_table(steps)]
    if not found.mixing.empty:
        blocks.append(_mixing_chart(found.mixing))
    return blocks


def _decomposition_chart(outcome: str, steps: pd.DataFrame, line: int, recorded: bool) -> Chart:
    titles = {
        "P": f"Chance of {large_outbreak(line)}",
        "A": f"Share infected in {large_outbreak(line)}",
        "R01": R01_LABEL,
    }
    key = f"{waterfall.KEY} The split depends on their order."
    return Chart(
        f"ladder-{outcome}",
        f"{titles[outcome]}, step by step",
        figures.decomposition_figure(steps, _AXES[outcome], recorded),
        text.steps_reading(steps, explained=outcome == "P"),
        steps,
        term=_TERMS[outcome],
        height=310,
        key=key if outcome == "R01" else key + _POINTS,
    )


def _by_degree(risks: Risks, line: int, scenario: str) -> list[Block]:
    if risks.by_degree.A_direct.isna().all():
        return []
    titles = {
        "P": f"Chance of starting {large_outbreak(line)}",
        "A": f"Chance of being infected in {large_outbreak(line)}",
    }
    charts = [
        Chart(
            f"risk-{name}",
            title,
            figures.risk_figure(name, risks, scenario),
            text.risk_reading(name, risks),
            risks.by_degree[
                ["degree", "people", f"{name}_direct", f"{name}_direct_se", f"{name}_unclustered"]
            ],
            term=_TERMS[name],
            height=300,
        )
        for name, title in titles.items()
    ]
    return [Heading("Where the formula misses: by a person's number of contacts"), *charts]


def _models_table(steps: dict[str, pd.DataFrame]) -> Table:
    causes = [text.CAUSES[cause] for cause in steps["P"].cause]
    table = pd.DataFrame(
        {
            "Step": [f"{step}. {cause.label}" for step, cause in enumerate(causes, start=1)],
            "Model": [cause.model for cause in causes],
        }
    )
    for outcome, rows in steps.items():
        write = ratio if outcome == "R01" else chance
        cells = [
            write(row.value, row.value_se) if np.isfinite(row.value) else "…" for row in rows.itertuples()
        ]
        # R0,1 has no steps for the introductions or the timing.
        table[_AXES[outcome]] = pd.Series(cells).reindex(table.index, fill_value="–")
    return Table("steps", "The models", table, f"{text.TABLE_READING} {text.zero_steps(steps['P'])}".strip())


def _mixing_chart(mixing: pd.DataFrame) -> Chart:
    return Chart(
        "mixing",
        "Were the contacts shuffled enough?",
        figures.mixing_figure(mixing),
        text.mixing_reading(mixing),
        mixing,
        term="rewiring",
        wide=True,
        height=260,
    )
