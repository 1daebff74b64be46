"""How a lesson is laid out."""

from dataclasses import replace
from itertools import pairwise

from dash import html

from clusterepi.study.questions.learn import LearnQuestion, LearnResult
from clusterepi.study.study import Study
from clusterepi.web.blocks import Block, Chart, Heading, Live, Note
from clusterepi.web.cards import page_link
from clusterepi.web.links import study_link, study_pages
from clusterepi.web.views.learn import figures
from clusterepi.web.views.learn.lessons import VIEWS

_NEXT_LESSON = dict(pairwise(VIEWS))


def present(study: Study[LearnQuestion], result: LearnResult) -> list[Block]:
    view = VIEWS[study.question.lesson]
    answer, *readings = view.sentences(result.findings)
    charts = view.charts(result.findings, *readings)
    reveal = html.Button("Make a guess, then show the answer", className="reveal wide")
    return [
        # The page shows the question before any result, so only a report needs it here.
        Live(lambda: reveal, still=[Heading(view.question), Note(view.setup)]),
        Note(answer, "answer"),
        *map(_for_a_projector, charts),
        Live(lambda: _onward_links(study.question)),
    ]


def methods(study: Study[LearnQuestion], result: LearnResult) -> str:
    return f"The lesson used: {'; '.join(result.setup)}. {VIEWS[study.question.lesson].method}"


def _for_a_projector(block: Block) -> Block:
    if isinstance(block, Chart):
        return replace(block, figure=figures.enlarged(block.figure))
    return block


def _onward_links(question: LearnQuestion) -> html.Div:
    full_study = question.chosen.full_study()
    page = study_pages()[full_study["analysis"]]["name"]
    links = [html.A(f"Open this study on the {page} page", href=study_link(full_study))]
    if following := _NEXT_LESSON.get(question.lesson):
        links.append(page_link(f"Next: {VIEWS[following].title}", "/learn", f"lesson={following}"))
    return html.Div(links, className="onward wide")
