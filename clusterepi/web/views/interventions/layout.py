"""The Interventions page's ranking, costs and curves."""

import pandas as pd

from clusterepi.disease.measures import COSTS
from clusterepi.study.questions.interventions import InterventionsQuestion, InterventionsResult
from clusterepi.study.questions.interventions.result import Sweeps
from clusterepi.study.study import Study
from clusterepi.web.blocks import Ask, Block, Chart, Fold, Note, Table
from clusterepi.web.labels import R01, R01_LABEL, SIZE_LABEL
from clusterepi.web.views.interventions import figures, text
from clusterepi.web.views.shared.chances import chance_label
from clusterepi.web.views.shared.disease import timing_blocks
from clusterepi.wording import chance

_RANKING_COLUMNS = "|".join(["strategy", "name", "cases", "direct", *(cost.column for cost in COSTS)])


def present(study: Study[InterventionsQuestion], result: InterventionsResult) -> list[Block]:
    blocks: list[Block] = [
        Note(text.answer(result, study.introductions.weeks), "answer"),
        Chart(
            name="averted",
            title="The measures, ranked by cases averted",
            figure=figures.averted_figure(result),
            reading=text.ranking_reading(result),
            table=result.comparison.filter(regex=_RANKING_COLUMNS),
            wide=True,
            height=figures.averted_height(result),
        ),
    ]
    if verdict := text.what_would_change_it(result):
        blocks.append(Note(verdict, "finding"))
    if _timing_may_matter(result):
        blocks += timing_blocks(study, result.timing, result.line)
    return [
        *blocks,
        Note(text.main_assumptions(study)),
        Fold("costs", "Cases and costs, in figures", lambda: [_costs(result)]),
        Fold("assumptions", "Assumptions and sensitivity analysis", lambda: _assumptions(study, result)),
        *_group_fold(result),
        Fold("coverage", "How much coverage is enough?", lambda: _coverage(study, result)),
        Fold("percolation", f"Percolation estimates of P, A and {R01}", lambda: _percolation(result)),
    ]


def _timing_may_matter(result: InterventionsResult) -> bool:
    return result.timing is not None and result.timing.verdict != "matters little"


def _assumptions(study: Study[InterventionsQuestion], result: InterventionsResult) -> list[Block]:
    """A printed report's brief ends with the first of these."""
    assumed = pd.DataFrame(text.assumptions(study, result).items(), columns=["topic", "assumed"])
    blocks: list[Block] = [Table("assumptions", "What this assumes", assumed)]
    if result.clusters:
        blocks.append(Note(text.clusters(result.clusters)))
    if result.assumptions is not None:
        cases = _cases_if(result, result.assumptions)
        blocks.append(Table("what-if", "Mean cases under other assumptions", cases))
    if not _timing_may_matter(result):
        blocks += timing_blocks(study, result.timing, result.line)
    return blocks


def _group_fold(result: InterventionsResult) -> list[Fold]:
    if (by_group := result.by_group) is None:
        return []

    def blocks() -> list[Block]:
        rows = by_group[by_group.strategy != result.no_action.strategy]
        return [Table("by-group", "Mean cases averted", _by_strategy(rows, "group", "averted"))]

    return [Fold("groups", "Cases averted in each group", blocks)]


def _percolation(result: InterventionsResult) -> list[Block]:
    if "P" not in result.comparison:
        return []
    reading = text.comparison_reading(result.comparison)
    if not result.comparable():
        return [Note(reading)]
    chart = Chart(
        name="comparison",
        title="What each strategy changes",
        figure=figures.comparison_figure(result),
        reading=reading,
        table=result.comparison,
        wide=True,
        height=300,
    )
    return [chart]


def _costs(result: InterventionsResult) -> Table:
    def entry(row: pd.Series, averted: str) -> dict[str, str]:
        return {
            "measure": row["name"],
            "cases": text.mean_cases(row.cases, row.cases_se),
            "averted": averted,
            f"chance of {result.line:,} or more": chance(row.P_direct, row.P_direct_se),
            "cost": text.cost_of(row),
            "averted per cost": text.return_of(row),
        }

    entries = [entry(result.no_action, averted=text.NOTHING)]
    for _, row in result.ranked.iterrows():
        entries.append(entry(row, averted=text.mean_cases(-row.cases_change, row.cases_change_se)))
    ledger = pd.DataFrame(entries)
    filled = ledger.loc[:, (ledger != text.NOTHING).any()]
    return Table("costs", "Mean cases and costs under each measure", filled)


def _cases_if(result: InterventionsResult, assumptions: pd.DataFrame) -> pd.DataFrame:
    rows = pd.concat([result.comparison.assign(assumption="as set"), assumptions])
    return _by_strategy(rows, "assumption", "cases")


def _by_strategy(rows: pd.DataFrame, label: str, value: str) -> pd.DataFrame:
    """A row for each `label`, and a column of estimates for each strategy."""
    cells = [text.mean_cases(*each) for each in zip(rows[value], rows[f"{value}_se"], strict=True)]
    table = rows.assign(cell=cells).pivot(index=label, columns="strategy", values="cell")
    return table.loc[rows[label].unique(), rows.strategy.unique()].reset_index()


def _coverage(study: Study[InterventionsQuestion], result: InterventionsResult) -> list[Block]:
    if (sweeps := result.sweeps) is None:
        return []
    at_least = study.question.at_least
    return [
        Ask(
            before="Coverage is enough when fewer than 1 introduction in 100 leads to",
            field="at_least",
            value=at_least,
            after="cases or more.",
            label="Number of cases",
        ),
        Chart(
            name="stopping",
            title="Coverage that makes such outbreaks rare",
            figure=figures.stopping_figure(sweeps),
            reading=text.stopping_reading(sweeps, arrivals=study.start.once.cases),
            table=sweeps.stopping,
            term="mass-action",
        ),
        _curves(
            sweeps, "risk", f"Chance of {at_least:,} cases or more, once a case has arrived", term="risk"
        ),
        _curves(sweeps, "P_direct", f"{chance_label(result.line)}, for each exposure", term="probability"),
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
