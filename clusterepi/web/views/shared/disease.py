"""The disease in all the terms that the network allows, and the sources of a named one."""

from dataclasses import replace

import pandas as pd

from clusterepi.study.description import Study
from clusterepi.study.result import Result
from clusterepi.study.setup_words import course_words, preset_sources
from clusterepi.web.blocks import Block, Choice, Heading, Note, Table, Tile, Tiles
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
    "shape": "Periods' shape",
}


def timing_blocks(study: Study, result: Result) -> list[Block]:
    if "timing" not in result.facts:
        return []
    finding = timing_finding(result.facts["timing"], result.facts["line"], study.timing)
    return [
        Note(finding, "finding"),
        Choice("Give the figures for contacts", "timing", study.timing, _TIMINGS),
    ]


def disease_blocks(study: Study, result: Result) -> list[Block]:
    if not (terms := result.facts.get("terms")):
        return []
    nobody = "With nobody immune" if study.immune or study.groups else "On average"
    first = Tile(
        f"The first case infects ({rank_ratio(0)})", number(terms["R0_index"], 2), nobody, "rank-ratio"
    )
    if study.timing == "recorded" and "timing" in result.facts:
        realised = result.facts["timing"]["recorded"]
        first = replace(
            first,
            value=number(realised["first_case"], 2),
            error=margin(realised["first_case_se"], 2),
            detail=f"As recorded; {first.value} when summed",
        )
        nobody += ", on summed contacts"
    tiles = [
        Tile(
            "Transmissibility ⟨T⟩",
            significant(result.facts["T"]),
            "The chance for each contact",
            "transmissibility",
        ),
        first,
        Tile(
            f"An early case infects ({R01})",
            number(terms["R01"], 2),
            nobody,
            "rank-ratio",
            margin(terms["R01_se"], 2),
        ),
    ]
    if "attack_rate" in terms:
        where = f"Among contacts in {study.attack_setting or 'their own group'}"
        tiles.append(
            Tile("Secondary attack rate", percent(terms["attack_rate"]), where, "secondary-attack-rate")
        )
    if "hourly" in terms:
        timed = result.facts["disease"]["repeat_days"] is not None
        detail = "Of recorded contact" if timed else "If the weights are one day's"
        tiles.append(Tile("Chance in an hour", percent(terms["hourly"]), detail))
    blocks: list[Block] = [Heading("This disease, in other terms"), Tiles(tiles), Note(course_words(study))]
    if sources := preset_sources(study):
        rows = [
            (_FIGURES[row["field"]], "none" if row["value"] is None else f"{row['value']:g}", row["source"])
            for row in sources
        ]
        reading = (
            f"A published {R0} comes from another population, with other contacts. Here the strength is set"
            " so that this network gives it, which may overstate or understate the spread in this place."
        )
        table = pd.DataFrame(rows, columns=["figure", "value", "source"])
        blocks.append(Table("sources", "Where the figures come from", table, reading))
    return blocks
