"""The Interventions page's ranking, costs and curves."""

import pandas as pd

from clusterepi.disease.measures import COSTS
from clusterepi.study.questions.interventions import InterventionsQuestion, InterventionsResult
from clusterepi.study.questions.interventions.result import Sweeps
from clusterepi.study.study import Study
from clusterepi.web.blocks import Ask, Block, Chart, Heading, Note, Table
from clusterepi.web.labels import R01_LABEL, SIZE_LABEL
from clusterepi.web.views.interventions import figures, text
from clusterepi.web.views.shared.chances import chance_label
from clusterepi.web.views.shared.disease import disease_blocks, timing_blocks
from clusterepi.wording import chance

_RANKING_COLUMNS = "|".join(["strategy", "name", "cases", "direct", *(cost.column for cost in COSTS)])
_AXIS_HEIGHT = 90
_BAR_HEIGHT = 48


def present(study: Study[InterventionsQuestion], result: InterventionsResult) -> list[Block]:
    blocks: list[Block] = [
        Note(text.answer(result), "answer"),
        Chart(
            name="averted",
            title="The measures, ranked by the cases that they avert",
            figure=figures.averted_figure(result),
            reading=text.ranking_reading(result),
            table=result.comparison.filter(regex=_RANKING_COLUMNS),
            wide=True,
            height=_AXIS_HEIGHT + _BAR_HEIGHT * study.question.strategies,
        ),
        Table("costs", "What each leaves, and what it costs", _ledger(result)),
        *timing_blocks(study, result.timing, result.line),
    ]
    if result.clusters:
        blocks.append(Note(text.clusters(result.clusters)))
    if result.sweeps:
        blocks += _coverage(study, result.sweeps, result.line)
        blocks += disease_blocks(study, result, result.timing)
    if result.comparable():
        blocks += [
            Heading("For specialists: the paper's measures"),
            Chart(
                name="comparison",
                title="What each strategy changes",
                figure=figures.comparison_figure(result),
                reading=text.comparison_reading(result.comparison),
                table=result.comparison,
                wide=True,
                height=300,
            ),
        ]
    return blocks


def _ledger(result: InterventionsResult) -> pd.DataFrame:
    def entry(row: pd.Series, averted: str) -> dict[str, str]:
        return {
            "measure": row["name"],
            "cases": text.mean_cases(row.cases, row.cases_se),
            "averted": averted,
            f"chance of {result.line:,} or more": chance(row.P_direct, row.P_direct_se),
            "cost": text.cost_of(row),
            "averted for the cost": text.return_of(row),
        }

    entries = [entry(result.no_action, averted=text.NOTHING)]
    for _, row in result.ranked.iterrows():
        entries.append(entry(row, averted=text.mean_cases(-row.cases_change, row.cases_change_se)))
    ledger = pd.DataFrame(entries)
    return ledger.loc[:, (ledger != text.NOTHING).any()]


def _coverage(study: Study[InterventionsQuestion], sweeps: Sweeps, line: int) -> list[Block]:
    at_least = study.question.at_least
    return [
        Heading("How much coverage is enough?"),
        Ask(
            before="Enough means that an arriving case rarely leads to",
            field="at_least",
            value=at_least,
            after="cases or more.",
            label="Number of cases",
        ),
        Chart(
            name="stopping",
            title="Coverage that makes such outbreaks rare",
            figure=figures.stopping_figure(sweeps),
            reading=text.stopping_reading(sweeps, arrivals=study.start.introductions.cases),
            table=sweeps.stopping,
            term="mass-action",
        ),
        _curves(sweeps, "risk", f"Chance of {at_least:,} cases or more, once it has arrived", term="risk"),
        _curves(sweeps, "P_direct", f"{chance_label(line)}, for each exposure", term="probability"),
        _curves(sweeps, sweeps.size_column, SIZE_LABEL, term="attack-rate"),
        _curves(sweeps, "R01", R01_LABEL, term="rank-ratio"),
        Note("Each curve varies one measure of its strategy, and keeps the rest as they are."),
    ]


def _curves(sweeps: Sweeps, column: str, title: str, term: str) -> Chart:
    outcome = column.removesuffix("_direct")
    return Chart(
        name=f"coverage-{outcome}",
        title=title,
        figure=figures.coverage_figure(sweeps, column),
        reading=text.curve_reading(sweeps, column),
        table=sweeps.coverage.filter(regex=rf"^(strategy|name|measure|coverage|{outcome}(_.*)?|no_giant)$"),
        term=term,
        third=column != "risk",
    )
