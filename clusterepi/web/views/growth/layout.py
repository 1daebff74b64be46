"""The Growth page: the R0 to quote, and why the others differ."""

import pandas as pd

from clusterepi.study.questions.growth.comparisons import USEFUL_ERROR, row_at
from clusterepi.study.questions.growth.result import GrowthResult, Ratios, Thresholds
from clusterepi.study.study import Study
from clusterepi.web.blocks import Block, Chart, Fold, Note, Tile, Tiles
from clusterepi.web.charts import waterfall
from clusterepi.web.labels import R0, R01_LABEL
from clusterepi.web.views.growth import figures, text
from clusterepi.wording import decimals_for, margin, significant

_SUMMED = (
    "This page sums the recorded contacts, and so ignores when they happen. Causes shows what timing changes."
)
_MEANINGS = (
    "With N(r) cases in generation r, the ratio of means is E[N(r+1)]/E[N(r)], the root of the mean is"
    " E[N(r+1)] to the power 1/(r+1), and the mean of ratios is E[N(r+1)/N(r)] over outbreaks that reach"
    " generation r."
)
_DEFINITION_CHARTS = {  # For each source: the chart's name, the end of its title, and its glossary term.
    "independent": ("definitions", "independent outbreaks", "rank"),
    "one EPN": ("definitions-epn", "one epidemic percolation network", "epn"),
}


def present(study: Study, result: GrowthResult) -> list[Block]:
    blocks: list[Block] = [
        Note(text.answer(result.ratios), "answer"),
        _ratios_chart(result.ratios),
        _curve_chart(result),
    ]
    if result.disease.repeat_days is not None:
        blocks.append(Note(_SUMMED))
    return [
        *blocks,
        Fold("generations", f"Later generations, and other definitions of {R0}", lambda: _ranks(result)),
        Fold("threshold", "The epidemic threshold, and corrections for clustering", lambda: _series(result)),
        Fold("implications", "Other scenarios, and the attack rate", lambda: _implications(study, result)),
        Fold("triangles", "What triangles do, shown by rewiring", lambda: _triangles(result)),
    ]


def _ratios_chart(ratios: Ratios) -> Chart:
    values = {
        "first_case": ratios.R00,
        "unclustered": ratios.unclustered,
        **ratios.parts,
        "R01": ratios.R01,
        "R01_se": ratios.R01_se,
    }
    return Chart(
        "ratios",
        f"Three values of {R0}, and why they differ",
        figures.ratios_figure(ratios),
        text.why_they_differ(ratios),
        pd.DataFrame([values]),
        term="r0",
        height=360,
        key=f"The green bar is the one to quote. {waterfall.KEY}",
    )


def _ranks(result: GrowthResult) -> list[Block]:
    table = result.definitions
    if table is None:
        return []
    return [_generations_chart(table, result.ratios), *_definitions(table, result.ratios.R01)]


def _generations_chart(definitions: pd.DataFrame, ratios: Ratios) -> Chart:
    independent = definitions[definitions.source == "independent"]
    rows = independent[["rank", "ratio", "ratio_se", "share", "finite_size"]]
    reading = text.generations_reading(rows, ratios)
    already_said = rows.finite_size[rows["rank"] > 1].all()
    if rows.finite_size.any() and not already_said:
        reading += " Hollow points are lowered by finite size."
    return Chart(
        "generations",
        "Growth, generation by generation",
        figures.generations_figure(rows, ratios.unclustered),
        reading,
        rows,
        term="rank",
        wide=True,
        height=300,
    )


def _curve_chart(result: GrowthResult) -> Chart:
    curve = result.results
    return Chart(
        "series",
        f"{R01_LABEL} against transmissibility",
        figures.curve_figure(curve, result.disease.T, result.uses_weights),
        text.curve_reading(curve),
        curve,
        term="rank-ratio",
        height=360,
    )


def _series(result: GrowthResult) -> list[Block]:
    if result.thresholds is None:
        return []
    errors = Chart(
        "series-zoom",
        "Error of the unclustered prediction and its corrections",
        figures.series_figure(result.near, result.disease.T),
        text.series_reading(result.results, result.uses_weights),
        result.near,
        term="unclustered",
        wide=True,
        height=300,
        key=f"The band holds errors of up to {USEFUL_ERROR:.0%}.",
    )
    return [*_thresholds(result.thresholds), errors]


def _thresholds(thresholds: Thresholds) -> list[Block]:
    def shown(T: float) -> str:
        return significant(T) if T <= 1 else "None"

    crossing = thresholds.crossing
    tiles = [
        Tile(
            "Unclustered threshold",
            shown(thresholds.unclustered),
            "The ⟨T⟩ at which the unclustered prediction is 1",
            term="threshold",
        ),
        Tile(
            "Corrected for triangles",
            shown(thresholds.with_triangles),
            "To first order, with people and contacts alike",
        ),
        Tile(
            "Where early growth reaches 1",
            shown(crossing.value),
            "On this network",
            error=margin(crossing.error, decimals_for(crossing.error, 6)),
        ),
    ]
    return [Tiles(tiles), Note(text.threshold_reading(thresholds))]


def _implications(study: Study, result: GrowthResult) -> list[Block]:
    found, outcome = result.implications, result.outcome
    if found is None or outcome is None:
        return []
    T = result.disease.T
    return [
        Chart(
            "scenarios",
            "Early growth in every scenario",
            figures.scenarios_figure(found.scenarios, result.near),
            text.scenarios_reading(found.scenarios, T, result.network.weighted),
            found.scenarios,
            term="scenario",
            height=380,
        ),
        Chart(
            "mass-action",
            f"Does {R0} give the attack rate?",
            figures.mass_action_figure(found.mass_action, study.disease.scenarios[0], T, outcome),
            text.mass_action_reading(row_at(found.mass_action, T), outcome, result.line),
            found.mass_action,
            term="mass-action",
            height=380,
        ),
    ]


def _triangles(result: GrowthResult) -> list[Block]:
    triangles = result.triangles
    if triangles is None:
        return []
    stages = triangles.rewiring
    return [
        Chart(
            "rewired-growth",
            "Early growth as the network is rewired",
            figures.rewired_growth_figure(stages),
            text.rewired_growth_reading(stages, result.uses_weights),
            stages,
            term="rewiring",
        ),
        Chart(
            "rewired-shares",
            "Chance and attack rate as the network is rewired",
            figures.rewired_shares_figure(stages),
            text.rewired_shares_reading(stages, result.line),
            stages,
            term="rewiring",
        ),
        _triangle_term(result, triangles.triangle_term),
    ]


def _triangle_term(result: GrowthResult, table: pd.DataFrame) -> Block:
    if table.empty:
        return Note("This network has no triangles, so none can stop an epidemic.")
    peak = table["T"].iloc[table.term.argmax()]
    shown = table[table["T"] <= max(result.top, peak)]
    return Chart(
        "triangle-term",
        "The chance that one triangle stops an epidemic",
        figures.triangle_term_figure(shown, result.disease.T),
        text.triangle_reading(table, result.disease.T),
        table,
        term="clustering",
        wide=True,
        height=260,
    )


def _definitions(table: pd.DataFrame, R01: float) -> list[Block]:
    blocks: list[Block] = []
    for source, (name, origin, term) in _DEFINITION_CHARTS.items():
        rows = table[table.source == source]
        title = f"Three definitions of {R0}, from {origin}"
        figure = figures.definitions_figure(rows, table, R01)
        blocks.append(Chart(name, title, figure, text.definitions_reading(rows), rows, term=term))
    return [*blocks, Note(_MEANINGS)]
