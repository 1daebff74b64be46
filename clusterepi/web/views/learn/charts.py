"""Each lesson's charts, from its findings and their readings."""

from clusterepi.study.questions.learn import result as found
from clusterepi.web.blocks import Block, Chart
from clusterepi.web.labels import R01_LABEL
from clusterepi.web.views.learn import figures
from clusterepi.web.views.shared.epn_player import epn_player

_TITLES = {"P": "Chance of an epidemic (P)", "A": "Share infected in an epidemic (A)"}
_TERMS = {"P": "probability", "A": "attack-rate"}
_MARK = "The dotted line marks the ⟨T⟩ that is quoted."


def outbreak(epn: found.OneEpn) -> list[Block]:
    return [epn_player(epn.people, epn.contacts, first=epn.typical_first_case)]


def r0(growth: found.Ranks, reading: str) -> list[Block]:
    title = "Growth, generation by generation"
    figure = figures.ranks_figure(growth.ranks)
    return [Chart("lesson", title, figure, reading, growth.ranks, term="rank-ratio", wide=True)]


def clustering(rewiring: found.Rewiring, reading: str) -> list[Block]:
    title = "What clustering takes away"
    figure = figures.clustering_figure(rewiring.changes)
    return [Chart("lesson", title, figure, reading, rewiring.stages, term="clustering", wide=True)]


def unevenness(curves: found.UnevenCurves, of_chance: str, of_size: str) -> list[Block]:
    series = {"People alike": curves.alike, "Uneven people": curves.uneven}

    def chart(name: str, reading: str) -> Chart:
        title = _TITLES[name]
        figure = figures.share_figure(name, title, series, curves.T)
        return Chart(f"lesson-{name}", title, figure, reading, curves.uneven, term=_TERMS[name], key=_MARK)

    return [chart("P", of_chance), chart("A", of_size)]


def weights(curves: found.WeightedCurves, of_growth: str, of_chance: str) -> list[Block]:
    series = {"Contacts alike": curves.alike, "With durations": curves.weighted}
    growth = figures.growth_figure(series, curves.T)
    chance = figures.share_figure("P", _TITLES["P"], series, curves.T)
    return [
        Chart("lesson-growth", R01_LABEL, growth, of_growth, curves.weighted, term="rank-ratio", key=_MARK),
        Chart("lesson-P", _TITLES["P"], chance, of_chance, curves.weighted, term=_TERMS["P"], key=_MARK),
    ]


def attack_rate(final: found.FinalSizes, reading: str) -> list[Block]:
    title = "Four epidemics that start alike"
    figure = figures.sizes_figure(final.sizes)
    return [Chart("lesson", title, figure, reading, final.sizes, term="mass-action", wide=True)]


def limits(simulated: found.DirectCurve, reading: str) -> list[Block]:
    title = _TITLES["P"]
    figure = figures.share_figure("P", title, {"Simulated outbreaks": simulated.direct})
    return [Chart("lesson", title, figure, reading, simulated.curve, term=_TERMS["P"], wide=True)]


def intervention(compared: found.Measures, of_chance: str, of_size: str) -> list[Block]:
    def chart(name: str, reading: str) -> Chart:
        title = _TITLES[name]
        figure = figures.measures_figure(compared.comparison, f"{name}_direct", title)
        return Chart(f"lesson-{name}", title, figure, reading, compared.comparison, term=_TERMS[name])

    return [chart("P", of_chance), chart("A", of_size)]


def vaccination(outcomes: found.Outcomes, reading: str) -> list[Block]:
    title = "Who falls ill, by who is vaccinated"
    figure = figures.cases_by_group_figure(outcomes.comparison, outcomes.cases_by_group)
    return [Chart("lesson", title, figure, reading, outcomes.groups, term="group", wide=True)]


def risks(outcomes: found.Outcomes, reading: str) -> list[Block]:
    title = "The chance of at least so many cases"
    figure = figures.risk_figure(outcomes.risk, threshold=int(outcomes.comparison.line[0]))
    key = "Bands are 95% intervals."
    return [Chart("lesson", title, figure, reading, outcomes.risk, term="risk", wide=True, key=key)]
