"""The Network page: who is in it, and who meets whom."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from clusterepi.readers import Account
from clusterepi.study.networks import NetworkFacts
from clusterepi.study.questions.network import Drawing, Mixing, NetworkResult, Structure, Times
from clusterepi.study.study import Study
from clusterepi.web.account import account_blocks
from clusterepi.web.blocks import Block, Chart, Choice, Fold, Note, Table, Tile, Tiles
from clusterepi.web.views.network import figures, group_figures, text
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


def present(study: Study, result: NetworkResult) -> list[Block]:
    network, structure, drawing = result.network, result.structure, result.drawing
    if network is None or structure is None or drawing is None:
        return []  # The reader's question is asked on the columns card.
    counts = structure.summary.iloc[0]
    blocks: list[Block] = [Note(text.answer(network, counts.mean_degree), "answer")]
    if network.account and network.account.needs_time_unit:
        question = "The file's times are plain numbers. To use them, say what they count:"
        blocks.append(Choice(question, "time_unit", "", TIME_UNITS))
    charts = [_drawing(drawing, network), _degree_chart(counts, structure.degrees)]
    if result.who_meets_whom and len(result.who_meets_whom.groups) > 1:
        charts.insert(1, _group_chart(result.who_meets_whom, network))
    blocks += [replace(chart, height=FIRST_CHARTS_HEIGHT) for chart in charts[:2]]
    blocks.append(Tiles(_size_tiles(counts, structure.degrees)))

    if times := result.times:
        blocks.append(Fold("times", "When contacts happen", lambda: [_timing_chart(times, network)]))
    blocks.append(Fold("structure", "Degrees and clustering", lambda: _structure(structure, charts[2:])))
    if account := network.account:
        blocks.append(Fold("file", "What was read from the file", lambda: _file_tables(account, structure)))
    return blocks


def _structure(structure: Structure, other_charts: list[Chart]) -> list[Block]:
    tiles = Tiles(_clustering_tiles(structure.summary.iloc[0]))
    blocks: list[Block] = [tiles, *other_charts, *_clustering_charts(structure)]
    if structure.settings is not None:
        blocks.append(Table("settings", "Contacts by setting", structure.settings.rename(columns=_HEADINGS)))
    return blocks


def _file_tables(account: Account, structure: Structure) -> list[Block]:
    blocks = account_blocks(account)
    if structure.attributes is not None:
        known = structure.attributes.rename(columns=_HEADINGS)
        reading = "The CSV has a row for each person."
        blocks.append(Table("attributes", "What is known about the people", known, reading, "people"))
    return blocks


def _drawing(drawing: Drawing, network: NetworkFacts) -> Chart:
    people = drawing.drawn_people
    return Chart(
        "drawing",
        "Who is in it",
        figures.network_drawing(people, drawing.drawn_contacts, network.groups, drawing.by_group),
        text.drawing_reading(drawing, network),
        people.filter(["id", "group", "degree"]),
    )


def _group_chart(mixing: Mixing, network: NetworkFacts) -> Chart:
    reading = text.mixing_reading(mixing, network)
    if (sizes := mixing.group_sizes) is not None:
        figure = figures.counts_figure(sizes["size"], sizes.groups, "People in a group", "Groups")
        return Chart("group-sizes", "Sizes of the groups", figure, reading, sizes, "group")
    figure = group_figures.mixing_figure(mixing.mixing, mixing.groups)
    return Chart("mixing", "Mixing matrix: who meets whom", figure, reading, mixing.mixing, "group")


def _degree_chart(counts: pd.Series, degrees: pd.DataFrame) -> Chart:
    return Chart(
        "degrees",
        "Degree distribution: how many contacts people have",
        figures.counts_figure(degrees.degree, degrees.people, figures.DEGREE_TITLE, "People"),
        text.degree_reading(counts),
        degrees[["degree", "people", "share"]],
        "degree",
    )


def _timing_chart(times: Times, network: NetworkFacts) -> Chart:
    period = text.period_name(times.timing)
    return Chart(
        "timing",
        "Contacts by hour and day" if period == "hour" else "Contacts over time",
        group_figures.timing_figure(times.timing, period, times.first_midnight, network.synthetic),
        text.timing_reading(times),
        times.timing,
        "recorded-contacts",
        wide=True,
        height=240,
    )


def _clustering_charts(structure: Structure) -> Iterator[Chart]:
    degrees, census = structure.degrees, structure.census
    yield Chart(
        "clustering",
        "Clustering by degree",
        figures.clustering_figure(degrees),
        text.clustering_reading(structure),
        degrees[["degree", "people", "clustering"]],
        "clustering",
    )
    reading = text.census_reading(structure)
    yield Chart(
        "census", "Pairs by common contacts", figures.census_figure(census), reading, census, "census"
    )
    if (weights := structure.weights) is not None:
        title, reading = "Weights inside and outside triangles", text.weights_reading(weights)
        yield Chart("weights", title, figures.weights_figure(weights), reading, weights, "weight")


def _size_tiles(counts: pd.Series, degrees: pd.DataFrame) -> list[Tile]:
    isolated = degrees.people[degrees.degree == 0].sum()
    most, largest = degrees.degree.max(), percent(counts.largest_component / counts.nodes)
    return [
        Tile("People (N)", f"{counts.nodes:,.0f}", f"{isolated:,} with no contacts"),
        Tile("Contacts (edges)", f"{counts.edges:,.0f}", "pairs who meet"),
        Tile("Mean degree ⟨k⟩", significant(counts.mean_degree), f"at most {most:,}", "degree"),
        Tile("Connected components", f"{counts.components:,.0f}", f"the largest holds {largest}"),
    ]


def _clustering_tiles(counts: pd.Series) -> list[Tile]:
    alike = "degrees do not vary" if np.isnan(counts.assortativity) else "correlation of contacts' degrees"
    return [
        Tile("Mean square degree ⟨k²⟩", significant(counts.mean_square_degree), term="degree"),
        Tile("Triangles", f"{counts.triangles:,.0f}", "three who all meet", "clustering"),
        Tile(
            "Squares",
            f"{counts.squares:,.0f}",
            "rings of four, sampled" if counts.squares_se else "rings of four",
            "clustering",
            margin(counts.squares_se, 0),
        ),
        Tile(
            "Transitivity",
            percent(counts.transitivity),
            "of pairs with a common contact meet",
            "transitivity",
        ),
        Tile("Degree assortativity", number(counts.assortativity, 2), alike, "assortativity"),
    ]
