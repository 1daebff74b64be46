"""The Network page: who is in it, who meets whom and when, and then its structure."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from clusterepi.study.network import NetworkStudy
from clusterepi.study.result import Result
from clusterepi.web.account import account_blocks
from clusterepi.web.blocks import Block, Chart, Choice, Heading, Note, Table, Tile, Tiles
from clusterepi.web.views.network import figures, group_figures
from clusterepi.web.views.network import text as sentences
from clusterepi.wording import margin, number, percent, significant

FIRST_CHARTS_HEIGHT = 420
TIME_UNITS = {unit: unit.capitalize() for unit in ("seconds", "minutes", "hours", "days")}
_HEADINGS = {
    "setting": "Setting",
    "contacts": "Contacts",
    "in_triangles": "Share in triangles",
    "mean_weight": "Mean weight",
    "attribute": "Attribute",
    "distinct_values": "Distinct values",
    "first_values": "First values",
    "people_without": "People without it",
}


def present(study: NetworkStudy, result: Result) -> list[Block]:
    if "question" in result.facts:
        return []  # It is asked beside the file's first rows.
    tables, facts = result.tables, result.facts["network"]
    counts, degrees = tables["summary"].iloc[0], tables["degrees"]
    blocks: list[Block] = [Note(sentences.answer(result), "answer")]
    if facts.get("account", {}).get("needs_time_unit"):
        question = "The file's times are plain numbers. To use them, say what they count:"
        blocks.append(Choice(question, "time_unit", "", TIME_UNITS))
    first = [_drawing(result), *_group_charts(result), _degree_chart(counts, degrees)]
    blocks += [*first[:2], Tiles(_size_tiles(counts, degrees))]
    if "timing" in tables:
        blocks.append(_timing_chart(result))
    if "account" in facts:
        blocks += account_blocks(facts["account"])
    if "attributes" in tables and "account" in facts:
        reading = "The CSV has a row for each person."
        known = tables["attributes"].rename(columns=_HEADINGS)
        blocks.append(Table("attributes", "What is known about the people", known, reading, "people"))
    if "settings" in tables:
        blocks.append(Table("settings", "Contacts by setting", tables["settings"].rename(columns=_HEADINGS)))
    return [
        *blocks,
        Heading("Degrees and clustering"),
        Tiles(_clustering_tiles(counts)),
        *(replace(chart, height=Chart.height) for chart in first[2:]),
        *_clustering_charts(tables),
    ]


def _drawing(result: Result) -> Chart:
    people, groups = result.tables["drawn_people"], result.facts["network"]["groups"]
    figure = figures.network_drawing(
        people, result.tables["drawn_contacts"], groups, result.facts["drawing"]["by_group"]
    )
    table = people.filter(["id", "group", "degree"])
    reading = sentences.drawing_reading(result)
    return Chart("drawing", "Who is in it", figure, reading, table, height=FIRST_CHARTS_HEIGHT)


def _group_charts(result: Result) -> Iterator[Chart]:
    tables = result.tables
    if len(tables.get("groups", ())) < 2:
        return
    if "mixing" in tables:
        name, title, table = "mixing", "Who meets whom", tables["mixing"]
        figure = group_figures.mixing_figure(table, tables["groups"])
    else:
        name, title, table = "group-sizes", "Sizes of the groups", tables["group_sizes"]
        figure = figures.counts_figure(table["size"], table.groups, "People in a group", "Groups")
    yield Chart(
        name, title, figure, sentences.mixing_reading(result), table, "group", height=FIRST_CHARTS_HEIGHT
    )


def _degree_chart(counts: pd.Series, degrees: pd.DataFrame) -> Chart:
    return Chart(
        "degrees",
        "How many contacts people have (degree)",
        figures.counts_figure(degrees.degree, degrees.people, figures.DEGREE_TITLE, "People"),
        sentences.degree_reading(counts),
        degrees[["degree", "people", "share"]],
        "degree",
        height=FIRST_CHARTS_HEIGHT,
    )


def _timing_chart(result: Result) -> Chart:
    timing = result.tables["timing"]
    period = sentences.period_name(timing)
    figure = group_figures.timing_figure(
        timing, period, result.facts["first_midnight"], result.facts["network"]["synthetic"]
    )
    title = "Contacts by hour and day" if period == "hour" else "Contacts over time"
    reading = sentences.timing_reading(timing)
    return Chart("timing", title, figure, reading, timing, "recorded-contacts", wide=True, height=240)


def _clustering_charts(tables: dict[str, pd.DataFrame]) -> Iterator[Chart]:
    degrees, census = tables["degrees"], tables["census"]
    yield Chart(
        "clustering",
        "Clustering by degree",
        figures.clustering_figure(degrees),
        sentences.clustering_reading(degrees),
        degrees[["degree", "people", "clustering"]],
        "clustering",
    )
    reading = sentences.census_reading(census)
    yield Chart(
        "census", "Pairs by common contacts", figures.census_figure(census), reading, census, "census"
    )
    if (weights := tables.get("weights")) is not None:
        title, reading = "Weights inside and outside triangles", sentences.weights_reading(weights)
        yield Chart("weights", title, figures.weights_figure(weights), reading, weights, "weight")


def _size_tiles(counts: pd.Series, degrees: pd.DataFrame) -> list[Tile]:
    isolated = degrees.people[degrees.degree == 0].sum()
    most, largest = degrees.degree.max(), percent(counts.largest_component / counts.nodes)
    return [
        Tile("People (N)", f"{counts.nodes:,.0f}", f"{isolated:,} with no contacts"),
        Tile("Contacts (edges)", f"{counts.edges:,.0f}", "pairs who meet"),
        Tile("Contacts per person ⟨k⟩", significant(counts.mean_degree), f"at most {most:,}", "degree"),
        Tile("Separate parts (components)", f"{counts.components:,.0f}", f"the largest holds {largest}"),
    ]


def _clustering_tiles(counts: pd.Series) -> list[Tile]:
    alike = "degrees do not vary" if np.isnan(counts.assortativity) else "of like with like degree"
    return [
        Tile("Mean square degree ⟨k²⟩", significant(counts.mean_square_degree), term="degree"),
        Tile("Triangles", f"{counts.triangles:,.0f}", "three who all meet", "clustering"),
        Tile(
            "Squares",
            f"{counts.squares:,.0f}",
            "rings of four" + ", sampled" * bool(counts.squares_se),
            "clustering",
            margin(counts.squares_se, 0),
        ),
        Tile("Transitivity", percent(counts.transitivity), "of contacts' pairs meet", "transitivity"),
        Tile("Assortativity", number(counts.assortativity, 2), alike, "assortativity"),
    ]
