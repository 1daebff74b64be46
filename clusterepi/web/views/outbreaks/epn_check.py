"""The specialist's part of the Outbreaks page: the paper's percolation networks and ranks."""

from clusterepi.study.outbreaks import OutbreaksStudy
from clusterepi.study.result import Result
from clusterepi.web.blocks import Block, Chart, Heading, Note
from clusterepi.web.views.outbreaks import epn_check_text as sentences
from clusterepi.web.views.outbreaks.figures import check_figure, ranks_figure
from clusterepi.web.views.shared.epn_player import epn_player
from clusterepi.wording import significant

_ORIGINS = {
    "kind": "Your network is too large to draw, so this is a small synthetic one of the same kind",
    "part": "Your network is too large to draw, so this is a sampled part of it",
}


def epn_blocks(study: OutbreaksStudy, result: Result) -> list[Block]:
    tables, facts = result.tables, result.facts
    origin = f"This is the whole network, at ⟨T⟩ = {significant(facts['T'])}."
    if facts["drawn"] in _ORIGINS:
        origin = (
            f"{_ORIGINS[facts['drawn']]}, at ⟨T⟩ = {significant(facts['drawn_T'])} to come as near as it can"
            " to the same unclustered R₀."
        )
    ranks, growth = tables["ranks"], facts["R01"]
    count = ranks.outbreak.nunique()
    subject = f"{count} {'epidemic' if ranks.epidemic.all() else 'outbreak'}{'s' * (count > 1)}"
    blocks: list[Block] = [
        Heading("For specialists: generations and percolation networks"),
        Note("This part follows the paper: one introduction at random, on summed contacts."),
        epn_player(tables["drawn_people"], tables["drawn_contacts"], origin),
    ]
    for name, column, title, reading, term in (
        (
            "ratios",
            "ratio",
            f"Growth of {subject}, by generation",
            sentences.ratios_reading(ranks, growth),
            "rank-ratio",
        ),
        (
            "cumulative",
            "cumulative",
            "The share infected, by generation",
            sentences.course_reading(ranks, facts["default_line"]),
            "rank",
        ),
    ):
        blocks.append(Chart(name, title, ranks_figure(ranks, column, growth), reading, ranks, term))

    results = tables["results"].drop(columns=tables["results"].filter(like="_direct").columns)
    row = results[results["T"] == facts["T"]].iloc[0]
    for name, title, term in (("P", "chance", "probability"), ("A", "share infected", "attack-rate")):
        figure = check_figure(name, results, tables["theory"], study.scenarios[0], study.simulations)
        table = results.filter(regex=rf"^(T|{name}(_.*)?|epidemics|no_giant)$")
        title = f"One percolation network against simulations: {title} ({name})"
        blocks.append(Chart(name, title, figure, sentences.check_reading(name, row), table, term))
    method = (
        "The simulator spreads infection step by step, apart from the percolation code, so each checks the"
        f" other. The bar on one percolation network (EPN) spans 95% of them, judged from {facts['epns']:,}."
    )
    return [*blocks, Note(method)]
