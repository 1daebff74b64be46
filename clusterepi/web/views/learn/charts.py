"""Each lesson's charts, from its experiment and their readings."""

from clusterepi.study.result import Result
from clusterepi.web.blocks import Block, Chart
from clusterepi.web.labels import R01_LABEL
from clusterepi.web.views.learn import figures
from clusterepi.web.views.shared.epn_player import epn_player

CHANCE, SIZE = "Chance of an epidemic (P)", "Share infected in an epidemic (A)"
_MARK = "The dotted line marks the ⟨T⟩ that is quoted."


def outbreak(result: Result) -> list[Block]:
    people = result.tables["people"]
    first = int(people.cases[people.cases <= people.cases.quantile(0.9)].idxmax())
    return [epn_player(people, result.tables["contacts"], first=first)]


def r0(result: Result, reading: str) -> list[Block]:
    ranks, title = result.tables["ranks"], "Growth, generation by generation"
    return [Chart("lesson", title, figures.ranks_figure(ranks), reading, ranks, "rank-ratio", wide=True)]


def clustering(result: Result, reading: str) -> list[Block]:
    stages = result.tables["stages"]
    figure = figures.clustering_figure(result.tables["changes"])
    return [Chart("lesson", "What clustering takes away", figure, reading, stages, "clustering", wide=True)]


def unevenness(result: Result, *readings: str) -> list[Block]:
    uneven, T = result.tables["uneven"], result.facts["T"]
    series = {"People alike": result.tables["alike"], "Uneven people": uneven}
    return [
        Chart(
            f"lesson-{name}",
            title,
            figures.share_figure(name, title, series, T),
            reading,
            uneven,
            term,
            key=_MARK,
        )
        for name, title, term, reading in zip(
            "PA", (CHANCE, SIZE), ("probability", "attack-rate"), readings, strict=True
        )
    ]


def weights(result: Result, growth: str, chance: str) -> list[Block]:
    weighted, T = result.tables["weighted"], result.facts["T"]
    series = {"Contacts alike": result.tables["alike"], "With durations": weighted}
    return [
        Chart(
            "lesson-growth",
            R01_LABEL,
            figures.growth_figure(series, T),
            growth,
            weighted,
            "rank-ratio",
            key=_MARK,
        ),
        Chart(
            "lesson-P",
            CHANCE,
            figures.share_figure("P", CHANCE, series, T),
            chance,
            weighted,
            "probability",
            key=_MARK,
        ),
    ]


def attack_rate(result: Result, reading: str) -> list[Block]:
    sizes, title = result.tables["sizes"], "Four epidemics that start alike"
    return [Chart("lesson", title, figures.sizes_figure(sizes), reading, sizes, "mass-action", wide=True)]


def limits(result: Result, reading: str) -> list[Block]:
    curve = result.tables["curve"]
    direct = curve.assign(P=curve.P_direct, P_se=curve.P_direct_se, no_giant=False)
    figure = figures.share_figure("P", CHANCE, {"Simulated outbreaks": direct}, None)
    return [Chart("lesson", CHANCE, figure, reading, curve, "probability", wide=True)]


def intervention(result: Result, chance: str, size: str) -> list[Block]:
    table = result.tables["comparison"]
    return [
        Chart(
            f"lesson-{name}",
            title,
            figures.measures_figure(table, f"{name}_direct", title),
            reading,
            table,
            term,
        )
        for name, title, reading, term in (
            ("P", CHANCE, chance, "probability"),
            ("A", SIZE, size, "attack-rate"),
        )
    ]


def vaccination(result: Result, reading: str) -> list[Block]:
    groups = result.tables["groups"]
    figure = figures.cases_by_group_figure(result.tables["comparison"], groups)
    return [
        Chart("lesson", "Who falls ill, by who is vaccinated", figure, reading, groups, "group", wide=True)
    ]


def risks(result: Result, reading: str) -> list[Block]:
    risk = result.tables["risk"]
    figure = figures.risk_figure(risk, int(result.tables["comparison"].line[0]))
    title, key = "The chance of at least so many cases", "Bands are 95% intervals."
    return [Chart("lesson", title, figure, reading, risk, "risk", wide=True, key=key)]
