"""The specialist's part of the Outbreaks page: the paper's percolation networks and ranks."""

from clusterepi.study.questions.outbreaks.question import OutbreaksQuestion
from clusterepi.study.questions.outbreaks.result import OutbreaksResult
from clusterepi.study.study import Study
from clusterepi.web.blocks import Block, Chart, Note
from clusterepi.web.views.outbreaks import epn_check_figures as figures
from clusterepi.web.views.outbreaks import epn_check_text as text
from clusterepi.web.views.shared.epn_player import epn_player


def epn_blocks(study: Study[OutbreaksQuestion], result: OutbreaksResult) -> list[Block]:
    if (check := result.check) is None:
        return []
    drawing, ranks = check.drawing, check.ranks
    own_level = result.results[result.results["T"] == result.disease.T].iloc[0]

    def comparison(name: str, meaning: str, term: str) -> Chart:
        return Chart(
            name=name,
            title=f"One percolation network against simulations: {meaning} ({name})",
            figure=figures.check_figure(
                name, result.results, check.theory, study.disease.scenarios[0], study.question.simulations
            ),
            reading=text.check_reading(name, own_level),
            table=result.results.filter(regex=rf"^(T|{name}(_se|_epn.*|_unclustered)?|epidemics|no_giant)$"),
            term=term,
        )

    return [
        Note("As in Miller (2009), these start from one introduction at random, on summed contacts."),
        epn_player(drawing.drawn_people, drawing.drawn_contacts, text.drawing_origin(drawing)),
        Chart(
            name="ratios",
            title=text.ratios_title(ranks),
            figure=figures.ratios_figure(ranks, check.R01),
            reading=text.ratios_reading(ranks, check.R01),
            table=ranks,
            term="rank-ratio",
        ),
        Chart(
            name="cumulative",
            title="The share infected, by generation",
            figure=figures.cumulative_figure(ranks),
            reading=text.course_reading(ranks, check.default_line),
            table=ranks,
            term="rank",
        ),
        comparison("P", "chance of an epidemic", term="probability"),
        comparison("A", "attack rate", term="attack-rate"),
        Note(text.check_method(check.epns)),
    ]
