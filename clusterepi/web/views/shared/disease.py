"""The disease in all the terms that the network allows, and the sources of a named one."""

from dataclasses import replace

import pandas as pd

from clusterepi.study.calibration import Terms
from clusterepi.study.disease_words import course_words, preset_sources
from clusterepi.study.result import DiseaseResult, Timing
from clusterepi.study.study import Study
from clusterepi.web.blocks import Block, Choice, Note, Table, Tile, Tiles
from clusterepi.web.labels import R0, R01, rank_ratio
from clusterepi.web.views.shared.chances import timing_finding
from clusterepi.wording import margin, number, percent, significant

_TIMINGS = {"summed": "Summed", "recorded": "As recorded"}
_FIGURES = {
    "R0": R0,
    "low": f"Low {R0}",
    "high": f"High {R0}",
    "offspring_k": "Dispersion (k)",
    "latent": "Latent days",
    "days": "Infectious days",
    "shape": "Gamma shape of the periods",
    "symptomatic": "Share with symptoms",
    "presymptomatic": "Infectious days before symptoms",
}


def timing_blocks(study: Study, timing: Timing | None, line: int) -> list[Block]:
    if timing is None:
        return []
    quoted = study.disease.timing
    return [
        Note(timing_finding(timing, line, quoted), "finding"),
        Choice("Contact timing", "timing", quoted, _TIMINGS),
    ]


def disease_blocks(study: Study, result: DiseaseResult, timing: Timing | None = None) -> list[Block]:
    """With `timing`, a page that quotes recorded contacts shows the offspring that they deliver."""
    if result.terms is None:
        return []
    realised = timing if study.disease.timing == "recorded" else None
    tiles = [
        Tile(
            "Transmissibility ⟨T⟩",
            significant(result.disease.T),
            "The mean chance of infecting a contact",
            "transmissibility",
        ),
        *_offspring_tiles(study, result.terms, realised),
    ]
    if result.terms.attack_rate is not None:
        where = f"Among contacts in {study.disease.attack_setting or 'their own group'}"
        tiles.append(
            Tile("Secondary attack rate", percent(result.terms.attack_rate), where, "secondary-attack-rate")
        )
    if result.terms.hourly is not None:
        detail = (
            "If the weights are one day's contact"
            if result.disease.repeat_days is None
            else "Of recorded contact"
        )
        tiles.append(Tile("Transmission chance per hour", percent(result.terms.hourly), detail))
    return [Tiles(tiles), Note(course_words(study.disease))]


def _offspring_tiles(study: Study, terms: Terms, realised: Timing | None) -> list[Tile]:
    detail = "With nobody immune" if study.disease.immune or study.disease.groups else "On average"
    first = Tile(f"The first case infects ({rank_ratio(0)})", number(terms.R0_index, 2), detail, "rank-ratio")
    if realised:
        first = replace(
            first,
            value=number(realised.recorded_offspring, 2),
            error=margin(realised.recorded_offspring_se, 2),
            detail=f"As recorded; {first.value} when summed",
        )
        detail += ", on summed contacts"
    early = Tile(
        f"An early case infects ({R01})", number(terms.R01, 2), detail, "rank-ratio", margin(terms.R01_se, 2)
    )
    return [first, early]


def source_tables(study: Study) -> list[Table]:
    rows = [
        (_FIGURES[field], "none" if value is None else f"{value:g}", source)
        for field, value, source in preset_sources(study.disease)
    ]
    if not rows:
        return []
    reading = (
        f"A published {R0} comes from another population, with other contacts. Transmissibility is"
        " calibrated so that this network gives it, which may overstate or understate the spread here."
    )
    return [
        Table(
            "sources",
            "Sources of the parameters",
            pd.DataFrame(rows, columns=["parameter", "value", "source"]),
            reading,
        )
    ]
