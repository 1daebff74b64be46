"""The Interventions page's ranking, costs and curves."""

import pandas as pd

from clusterepi.study.interventions import InterventionsStudy, is_reference
from clusterepi.study.result import Result
from clusterepi.web.blocks import Ask, Block, Chart, Heading, Note, Table
from clusterepi.web.labels import R01_LABEL, SIZE_LABEL
from clusterepi.web.views.interventions import figures
from clusterepi.web.views.interventions import text as sentences
from clusterepi.web.views.shared.chances import chance_label
from clusterepi.web.views.shared.disease import disease_blocks, timing_blocks
from clusterepi.wording import chance, decimals_for, estimate, number


def present(study: InterventionsStudy, result: Result) -> list[Block]:
    table, ranges, line = result.tables["comparison"], result.tables.get("range"), result.facts["line"]
    strategies = study.chosen_strategies()
    titles = dict(zip(table.strategy, table["name"], strict=True))
    blocks: list[Block] = [
        Note(sentences.answer(table, titles, line), "answer"),
        *(
            Note(each, "caution")
            for each in sentences.cautions(table, study, result.facts["network"]["contacts"])
        ),
        Chart(
            "averted",
            "The measures, ranked by the cases that they avert",
            figures.averted_figure(table, titles, ranges),
            sentences.ranking_reading(table, titles, ranges),
            table.filter(regex="strategy|name|cases|direct|doses|contacts_removed|days_lost"),
            wide=True,
            height=90 + 48 * len(strategies),
        ),
        Table("costs", "What each leaves, and what it costs", _ledger(table, line)),
        *timing_blocks(study, result),
    ]
    if clusters := sentences.clusters(result, strategies):
        blocks.append(Note(clusters))
    if "stopping" in result.tables:
        blocks += [*_coverage(study, result), *disease_blocks(study, result)]
    if "P" in table and figures.comparable(table):
        figure, reading = figures.comparison_figure(table, titles), sentences.comparison_reading(table)
        blocks += [
            Heading("For specialists: the paper's measures"),
            Chart("comparison", "What each strategy changes", figure, reading, table, wide=True, height=300),
        ]
    return blocks


def _ledger(table: pd.DataFrame, line: int) -> pd.DataFrame:
    def cases(value: float, error: float) -> str:
        return (
            estimate(value, error, decimals_for(error, 1)) if error > 0.026 else f"{number(value, 1)} ± <0.1"
        )

    ranked = pd.concat([table.iloc[:1], table.iloc[1:].sort_values("cases", kind="stable")])
    ledger = pd.DataFrame(
        {
            "measure": row["name"],
            "cases": cases(row.cases, row.cases_se),
            "averted": cases(-row.cases_change, row.cases_change_se) if place else "–",
            f"chance of {line:,} or more": chance(row.P_direct, row.P_direct_se),
            "cost": sentences.cost_of(row),
            "averted for the cost": sentences.return_of(row),
        }
        for place, row in ranked.iterrows()
    )
    return ledger.loc[:, (ledger != "–").any()]


def _coverage(study: InterventionsStudy, result: Result) -> list[Block]:
    curves, stopping, swept = result.tables["coverage"], result.tables["stopping"], study.swept_strategies()
    titles = dict(zip(stopping.strategy, stopping["name"], strict=True))
    reference, line = next(name for name, each in swept.items() if is_reference(*each)), result.facts["line"]
    reading = sentences.stopping_reading(result, reference, titles, study.start().cases)
    blocks: list[Block] = [
        Heading("How much coverage is enough?"),
        Ask(
            "Enough means that an arriving case rarely leads to",
            "at_least",
            study.at_least,
            "cases or more.",
            "Number of cases",
        ),
        Chart(
            "stopping",
            "Coverage that makes such outbreaks rare",
            figures.stopping_figure(stopping, titles),
            reading,
            stopping,
            "mass-action",
        ),
    ]
    theory = result.tables["theory"]
    size = "A_direct" if curves.cases.notna().all() else "A"
    for column, label, term in (
        ("risk", f"Chance of {study.at_least:,} cases or more, once it has arrived", "risk"),
        ("P_direct", f"{chance_label(line)}, for each exposure", "probability"),
        (size, SIZE_LABEL, "attack-rate"),
        ("R01", R01_LABEL, "rank-ratio"),
    ):
        name = column.removesuffix("_direct")
        table = curves.filter(regex=rf"^(strategy|name|measure|coverage|{name}(_.*)?|no_giant)$")
        figure, reading = (
            figures.coverage_figure(column, curves, titles, theory),
            sentences.curve_reading(column, curves, titles),
        )
        blocks.append(Chart(f"coverage-{name}", label, figure, reading, table, term, third=column != "risk"))
    return [*blocks, Note("Each curve varies one measure of its strategy, and keeps the rest as they are.")]
