"""The Growth page: the R0 to quote, then the specialist's charts."""

import pandas as pd

from clusterepi.study.growth import GrowthStudy
from clusterepi.study.result import Result
from clusterepi.web.blocks import Block, Chart, Heading, Note, Tile, Tiles
from clusterepi.web.charts import waterfall
from clusterepi.web.labels import R0, R01_LABEL
from clusterepi.web.views.growth import figures
from clusterepi.web.views.growth import text as sentences
from clusterepi.web.views.growth.text import USEFUL_ERROR, Growth, at, uses_weights
from clusterepi.wording import decimals_for, margin, significant

_SUMMED = (
    "This page sums the recorded contacts, and so ignores when they happen. Causes shows what timing changes."
)
_MEANINGS = (
    "With N(r) cases in generation r, the ratio of means is E[N(r+1)]/E[N(r)], the root of the mean is"
    " E[N(r+1)] to the power 1/(r+1), and the mean of ratios is E[N(r+1)/N(r)] over outbreaks that reach"
    " generation r."
)


def present(study: GrowthStudy, result: Result) -> list[Block]:
    tables, facts, found = result.tables, result.facts, sentences.growth_in(study, result)
    weighted = uses_weights(study, result)
    blocks: list[Block] = [
        Note(sentences.answer(found, facts.get("before_immunity")), "answer"),
        *_first_charts(result, found),
        *(Note(text, "caution") for text in sentences.cautions(study, result, found)),
        *[Note(_SUMMED)] * (facts["disease"]["repeat_days"] is not None),
        Heading("At other strengths"),
        *_curves(result, weighted),
    ]
    if "thresholds" in tables:
        blocks += _thresholds(tables["thresholds"], facts["later_at_crossing"])
    if "scenarios" in tables:
        blocks += [Heading(f"What {R0} tells, and what it does not"), *_meaning(study, result)]
    if "rewiring" in tables:
        blocks += [Heading("What triangles do"), *_triangles(result, weighted)]
        blocks += [
            Heading(f"Other definitions of {R0}"),
            *_definitions(tables["definitions"], found),
            Note(_MEANINGS),
        ]
    return blocks


def _first_charts(result: Result, found: Growth) -> list[Block]:
    values = {"first_case": found.first, "unclustered": found.unclustered, **found.parts}
    table = pd.DataFrame([{**values, "R01": found.early, "R01_se": found.early_se}])
    key = f"The green bar is the one to quote. {waterfall.KEY} The usual formula is unclustered theory."
    figure, reading = figures.ratios_figure(found), sentences.why_they_differ(found)
    charts: list[Block] = [
        Chart(
            "ratios",
            f"Three values of {R0}, and why they differ",
            figure,
            reading,
            table,
            "r0",
            height=360,
            key=key,
        )
    ]
    if (definitions := result.tables.get("definitions")) is not None:
        rows = definitions.loc[
            definitions.source == "independent", ["rank", "ratio", "ratio_se", "share", "finite_size"]
        ]
        figure, reading = figures.generations_figure(rows, found), sentences.generations_reading(rows, found)
        reading += " Hollow points are held down by a lack of people." * bool(
            rows.finite_size.any() and not rows.finite_size[2:].all()
        )
        charts.append(
            Chart(
                "generations", "Growth, generation by generation", figure, reading, rows, "rank", height=360
            )
        )
    return charts


def _curves(result: Result, weighted: bool) -> list[Block]:
    curve, T = result.tables["results"], result.facts["T"]
    near = curve[curve["T"] <= result.facts["top"]]
    return [
        Chart(
            "series",
            f"{R01_LABEL} against strength",
            figures.curve_figure(curve, T, weighted),
            sentences.curve_reading(curve),
            curve,
            "rank-ratio",
        ),
        Chart(
            "series-zoom",
            "How far the formula and its corrections miss",
            figures.series_figure(near, T),
            sentences.series_reading(curve, weighted),
            near,
            "unclustered",
            key=f"The band holds errors of up to {USEFUL_ERROR:.0%}.",
        ),
    ]


def _thresholds(table: pd.DataFrame, later: dict[str, float]) -> list[Block]:
    def shown(T: float) -> str:
        return significant(T) if T <= 1 else "None"

    (plain, shifted, exact), error = table["T"].astype(float), float(table.T_se.iloc[-1])
    tiles = [
        Tile("The formula's threshold", shown(plain), "The ⟨T⟩ at which it gives 1", "threshold"),
        Tile("Corrected for triangles", shown(shifted), "To first order, with people and contacts alike"),
        Tile(
            "Where early growth reaches 1",
            shown(exact),
            "On this network",
            error=margin(error, decimals_for(error, 6)),
        ),
    ]
    return [Tiles(tiles), Note(sentences.threshold_reading(table, later))]


def _meaning(study: GrowthStudy, result: Result) -> list[Block]:
    tables, facts, T = result.tables, result.facts, result.facts["T"]
    curves, sizes = tables["scenarios"], tables["mass_action"]
    near = tables["results"][tables["results"]["T"] <= facts["top"]]
    return [
        Chart(
            "scenarios",
            "Early growth in every scenario",
            figures.scenarios_figure(curves, near),
            sentences.scenarios_reading(curves, T, facts["network"]["weighted"]),
            curves,
            "scenario",
            height=380,
        ),
        Chart(
            "mass-action",
            f"Does {R0} give the size of an epidemic?",
            figures.mass_action_figure(sizes, study.scenarios[0], T, facts["direct"]),
            sentences.mass_action_reading(at(sizes, T), facts["direct"]),
            sizes,
            "mass-action",
            height=380,
        ),
    ]


def _triangles(result: Result, weighted: bool) -> list[Block]:
    stages, term, facts = result.tables["rewiring"], result.tables["triangle_term"], result.facts
    blocks: list[Block] = [
        Chart(
            "rewired-growth",
            "Growth as contacts are swapped",
            figures.rewired_growth_figure(stages),
            sentences.rewired_growth_reading(stages, weighted),
            stages,
            "rewiring",
        ),
        Chart(
            "rewired-shares",
            "Chance and size as contacts are swapped",
            figures.rewired_shares_figure(stages),
            sentences.rewired_shares_reading(stages, facts["direct"]["line"]),
            stages,
            "rewiring",
        ),
    ]
    if term.empty:
        return [*blocks, Note("This network has no triangles, so none can stop an epidemic.")]
    shown = term[term["T"] <= max(facts["top"], term["T"][term.term.idxmax()])]
    figure, reading = (
        figures.triangle_term_figure(shown, facts["T"]),
        sentences.triangle_reading(term, facts["T"]),
    )
    title = "The chance that one triangle stops an epidemic"
    return [*blocks, Chart("triangle-term", title, figure, reading, term, "clustering", True, 260)]


def _definitions(table: pd.DataFrame, found: Growth) -> list[Block]:
    looks = {
        "independent": ("definitions", f"Three definitions of {R0}, from independent outbreaks", "rank"),
        "one EPN": ("definitions-epn", f"Three definitions of {R0}, from one percolation network", "epn"),
    }
    charts: list[Block] = []
    for source, (name, title, term) in looks.items():
        rows = table[table.source == source]
        figure = figures.definitions_figure(rows, table, found.early)
        charts.append(Chart(name, title, figure, sentences.definitions_reading(rows), rows, term))
    return charts
