"""The Causes page: the answer, its waterfalls, and how they were made."""

import numpy as np
import pandas as pd

from clusterepi.study.causes import CausesStudy
from clusterepi.study.result import Result
from clusterepi.web.blocks import Block, Chart, Heading, Note, Table
from clusterepi.web.charts import waterfall
from clusterepi.web.labels import R01_LABEL
from clusterepi.web.views.causes import text as sentences
from clusterepi.web.views.causes.figures import ladder_figure, mixing_figure, risk_figure
from clusterepi.web.views.shared.chances import large_outbreak
from clusterepi.wording import chance, percent, ratio

_TERMS = {"P": "probability", "A": "attack-rate", "R01": "rank-ratio"}
_AXES = {"P": "Chance (P)", "A": "Share infected (A)", "R01": R01_LABEL}
_POINTS = " Steps are in percentage points (pts)."


def present(study: CausesStudy, result: Result) -> list[Block]:
    tables, facts = result.tables, result.facts
    if "steps" not in tables:
        theory = (
            "A formula that knows only how many contacts people have gives one introduction a chance of"
            f" {percent(facts['theory'][0])} to start an epidemic."
        )
        return [Note(f"{theory} The real chance is on its way.", "answer")]
    ladders, line = sentences.ladders_in(result), facts["line"]
    titles = {
        "P": f"Chance of {large_outbreak(line)}",
        "A": f"Share infected in {large_outbreak(line)}",
        "R01": R01_LABEL,
    }
    charts = {
        name: Chart(
            f"ladder-{name}",
            f"{titles[name]}, step by step",
            ladder_figure(rows, _AXES[name], study.timing == "recorded"),
            sentences.steps_reading(rows, explained=name == "P"),
            rows,
            _TERMS[name],
            wide=name == "P" or not sentences.sizes_are_known(ladders),
            height=360 if name == "P" else 310,
            key=f"{waterfall.KEY} The split depends on their order." + _POINTS * (name != "R01"),
        )
        for name, rows in ladders.items()
        if name != "A" or sentences.sizes_are_known(ladders)
    }
    summed = sentences.summed_records(result)
    caution = sentences.mixing_caution(tables["mixing"])
    blocks: list[Block] = [
        Note(sentences.answer(study, ladders["P"], line), "answer"),
        charts.pop("P"),
        *[Note(caution, "caution")] * bool(caution),
        *[Note(summed)] * bool(summed),
        Heading("The same steps, for size and for speed"),
        *charts.values(),
    ]
    if "by_degree" in tables:
        blocks += _by_degree(study, result)
    blocks += [
        Heading("How the steps were made"),
        Table(
            "steps",
            "The models",
            _models(ladders),
            f"{sentences.TABLE_READING} {sentences.zero_steps(ladders)}".strip(),
        ),
    ]
    if len(mixing := tables["mixing"]):
        title, reading = "Were the contacts shuffled enough?", sentences.mixing_reading(mixing)
        blocks.append(Chart("mixing", title, mixing_figure(mixing), reading, mixing, "rewiring", True, 260))
    return blocks


def _models(ladders: dict[str, pd.DataFrame]) -> pd.DataFrame:
    causes = ladders["P"].cause
    table = pd.DataFrame(
        {
            "Step": [f"{step}. {sentences.CAUSES[cause].label}" for step, cause in enumerate(causes, 1)],
            "Model": [sentences.CAUSES[cause].model for cause in causes],
        }
    )
    for name, rows in ladders.items():
        write = ratio if name == "R01" else chance
        cells = [
            write(row.value, row.value_se) if np.isfinite(row.value) else "…" for row in rows.itertuples()
        ]
        table[_AXES[name]] = cells + ["–"] * (len(table) - len(cells))
    return table


def _by_degree(study: CausesStudy, result: Result) -> list[Block]:
    by_degree, replicates = result.tables["by_degree"], result.facts["risk_replicates"]
    if by_degree.A_direct.isna().all():
        return []
    blocks: list[Block] = [Heading("Where the formula misses: by a person's number of contacts")]
    large = large_outbreak(result.facts["line"])
    for name, title in ("P", f"Chance of starting {large}"), ("A", f"Chance of being infected in {large}"):
        table = by_degree[["degree", "people", f"{name}_direct", f"{name}_direct_se", f"{name}_unclustered"]]
        figure = risk_figure(name, "Chance", by_degree, replicates, study.scenarios[0])
        reading = sentences.risk_reading(name, by_degree)
        blocks.append(Chart(f"risk-{name}", title, figure, reading, table, _TERMS[name], height=300))
    return blocks
