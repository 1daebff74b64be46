"""The Causes page: the main cause, over the decomposition of the chance of an epidemic."""

from dataclasses import replace

import numpy as np
import pandas as pd

from clusterepi.study.questions.causes.result import CausesResult, Steps
from clusterepi.study.study import Study
from clusterepi.web.blocks import Block, Chart, Fold, Note, Table
from clusterepi.web.charts import waterfall
from clusterepi.web.labels import R01_LABEL
from clusterepi.web.views.causes import figures, text
from clusterepi.web.views.shared.chances import large_outbreak
from clusterepi.wording import chance, ratio

_TERMS = {"P": "probability", "A": "attack-rate", "R01": "rank-ratio"}
_AXES = {"P": "Chance (P)", "A": "Attack rate (A)", "R01": R01_LABEL}
_POINTS = " Steps are in percentage points (pts)."


def present(study: Study, result: CausesResult) -> list[Block]:
    found, line = result.decomposition, result.line
    folds = [
        Fold(
            "outcomes", "The decomposition of the attack rate and early growth", lambda: _others(found, line)
        ),
        Fold("risks", "Each person's risk, by degree", lambda: _by_degree(study, result)),
        Fold("models", "The null models, and a check of the rewiring", lambda: _null_models(found)),
    ]
    if found is None:
        return [Note(text.prediction_alone(result.P_unclustered), "answer"), *folds]
    blocks: list[Block] = [
        Note(text.answer(study, found, line), "answer"),
        replace(_decomposition_chart("P", found, line), wide=True, height=400),
    ]
    if result.disease.repeat_days is not None:
        blocks.append(Note(text.SUMMED))
    return [*blocks, *folds]


def _others(found: Steps | None, line: int) -> list[Block]:
    if found is None:
        return []
    growth = _decomposition_chart("R01", found, line)
    if text.sizes_are_known(found.by_outcome()["P"]):
        return [_decomposition_chart("A", found, line), growth]
    return [replace(growth, wide=True)]


def _null_models(found: Steps | None) -> list[Block]:
    if found is None:
        return []
    table = _models_table(found.by_outcome())
    return [table] if found.mixing.empty else [table, _mixing_chart(found.mixing)]


def _decomposition_chart(outcome: str, found: Steps, line: int) -> Chart:
    steps = found.by_outcome()[outcome]
    titles = {
        "P": f"Chance of {large_outbreak(line)}",
        "A": f"Attack rate of {large_outbreak(line)}",
        "R01": R01_LABEL,
    }
    key = f"{waterfall.KEY} The split depends on their order."
    return Chart(
        f"ladder-{outcome}",
        f"{titles[outcome]}, decomposed by cause",
        figures.decomposition_figure(steps, _AXES[outcome], found.recorded),
        text.steps_reading(steps, explained=outcome == "P"),
        steps,
        term=_TERMS[outcome],
        height=360,
        key=key if outcome == "R01" else key + _POINTS,
    )


def _by_degree(study: Study, result: CausesResult) -> list[Block]:
    risks, line = result.risks, result.line
    if risks is None:
        return []
    if risks.by_degree.A_direct.isna().all():
        return [Note(f"No simulated outbreak became {large_outbreak(line)}, so there is no risk to show.")]
    titles = {
        "P": f"Chance of starting {large_outbreak(line)}",
        "A": f"Chance of being infected in {large_outbreak(line)}",
    }
    return [
        Chart(
            f"risk-{name}",
            title,
            figures.risk_figure(name, risks, study.disease.scenarios[0]),
            text.risk_reading(name, risks),
            risks.by_degree[
                ["degree", "people", f"{name}_direct", f"{name}_direct_se", f"{name}_unclustered"]
            ],
            term=_TERMS[name],
            height=300,
        )
        for name, title in titles.items()
    ]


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
    reading = f"{text.TABLE_READING} {text.zero_steps(steps['P'])}".strip()
    return Table("steps", "The null models", table, reading)


def _mixing_chart(mixing: pd.DataFrame) -> Chart:
    return Chart(
        "mixing",
        "Did the rewiring mix?",
        figures.mixing_figure(mixing),
        text.mixing_reading(mixing),
        mixing,
        term="rewiring",
        wide=True,
        height=260,
    )
