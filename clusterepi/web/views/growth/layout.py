"""The Growth page: the R0 to quote, then the specialist's charts."""

import pandas as pd

from clusterepi.study.questions.growth.comparisons import USEFUL_ERROR, row_at
from clusterepi.study.questions.growth.result import GrowthResult, Implications, Ratios, Thresholds, Triangles
from clusterepi.study.result import Outcome
from clusterepi.study.study import Study
from clusterepi.web.blocks import Block, Chart, Heading, Note, Tile, Tiles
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
    "one EPN": ("definitions-epn", "one percolation network", "epn"),
}


def present(study: Study, result: GrowthResult) -> list[Block]:
    ratios, simulated = result.ratios, result.simulated
    blocks: list[Block] = [Note(text.answer(ratios), "answer"), _ratios_chart(ratios)]
    if simulated:
        blocks.append(_generations_chart(simulated.definitions, ratios))
    blocks += [Note(caution, "caution") for caution in text.cautions(study, result)]
    if result.disease.repeat_days is not None:
        blocks.append(Note(_SUMMED))
    blocks += _curves(result)
    if result.thresholds:
        blocks += _thresholds(result.thresholds)
    if simulated and result.implications:
        blocks += _implications(study, result, result.implications, simulated.outcome)
    if simulated and result.triangles:
        blocks += _triangles(result, result.triangles)
        blocks += _definitions(simulated.definitions, ratios.R01)
    return blocks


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
        key=f"The green bar is the one to quote. {waterfall.KEY} The usual formula is unclustered theory.",
    )


def _generations_chart(definitions: pd.DataFrame, ratios: Ratios) -> Chart:
    independent = definitions[definitions.source == "independent"]
    rows = independent[["rank", "ratio", "ratio_se", "share", "finite_size"]]
    reading = text.generations_reading(rows, ratios)
    already_said = rows.finite_size[rows["rank"] > 1].all()
    if rows.finite_size.any() and not already_said:
        reading += " Hollow points are held down by a lack of people."
    return Chart(
        "generations",
        "Growth, generation by generation",
        figures.generations_figure(rows, ratios.unclustered),
        reading,
        rows,
        term="rank",
        height=360,
    )


def _curves(result: GrowthResult) -> list[Block]:
    curve, T = result.results, result.disease.T
    return [
        Heading("At other strengths"),
        Chart(
            "series",
            f"{R01_LABEL} against strength",
            figures.curve_figure(curve, T, result.uses_weights),
            text.curve_reading(curve),
            curve,
            term="rank-ratio",
        ),
        Chart(
            "series-zoom",
            "How far the formula and its corrections miss",
            figures.series_figure(result.near, T),
            text.series_reading(curve, result.uses_weights),
            result.near,
            term="unclustered",
            key=f"The band holds errors of up to {USEFUL_ERROR:.0%}.",
        ),
    ]


def _thresholds(thresholds: Thresholds) -> list[Block]:
    def shown(T: float) -> str:
        return significant(T) if T <= 1 else "None"

    crossing = thresholds.crossing
    tiles = [
        Tile(
            "The formula's threshold",
            shown(thresholds.unclustered),
            "The ⟨T⟩ at which it gives 1",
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


def _implications(study: Study, result: GrowthResult, found: Implications, outcome: Outcome) -> list[Block]:
    T = result.disease.T
    return [
        Heading(f"What {R0} tells, and what it does not"),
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
            f"Does {R0} give the size of an epidemic?",
            figures.mass_action_figure(found.mass_action, study.disease.scenarios[0], T, outcome),
            text.mass_action_reading(row_at(found.mass_action, T), outcome, result.line),
            found.mass_action,
            term="mass-action",
            height=380,
        ),
    ]


def _triangles(result: GrowthResult, triangles: Triangles) -> list[Block]:
    stages = triangles.rewiring
    return [
        Heading("What triangles do"),
        Chart(
            "rewired-growth",
            "Growth as contacts are swapped",
            figures.rewired_growth_figure(stages),
            text.rewired_growth_reading(stages, result.uses_weights),
            stages,
            term="rewiring",
        ),
        Chart(
            "rewired-shares",
            "Chance and size as contacts are swapped",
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
    blocks: list[Block] = [Heading(f"Other definitions of {R0}")]
    for source, (name, origin, term) in _DEFINITION_CHARTS.items():
        rows = table[table.source == source]
        title = f"Three definitions of {R0}, from {origin}"
        figure = figures.definitions_figure(rows, table, R01)
        blocks.append(Chart(name, title, figure, text.definitions_reading(rows), rows, term=term))
    return [*blocks, Note(_MEANINGS)]
