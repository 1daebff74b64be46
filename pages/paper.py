"""An index from each figure of the paper to the study that redraws it."""

from typing import Any

from dash import html

from clusterepi.web.links import study_link
from clusterepi.web.study_page import register_page_of_text
from clusterepi.web.views.paper import FIGURES, Redrawing

INTRODUCTION = (
    "Each figure of J. C. Miller's Spread of infectious disease through clustered populations is listed here,"
    " counting its appendices' too. Most use a simulated network of Portland, which we do not have. A"
    " synthetic town with similar degrees stands in for it. It has 50,000 people; set People to 1,600,000"
    " for Portland's size. Its numbers differ from the paper's, and so do some of its findings:"
)
DEPARTURES = (
    "Without weights, the paper finds that clustering slows growth and hardly moves the chance of an"
    " epidemic. In the town at ⟨T⟩ = 0.09 the chance falls further below theory than R₀,₁ does, and ranks 2"
    " to 4 grow faster than theory (figures 2 and 6).",
    "With weights, the paper finds the chance near the threshold mildly reduced. In the town it is about"
    " halved, and most of the gap in growth comes from where the long contacts lie (figures 10 to 12).",
    "The paper finds that removing contacts outside clusters slows growth more than removing them inside."
    " The town agrees with its weights off, and gives the reverse with them on.",
)


def entry(number: int, caption: str, redrawings: list[Redrawing]) -> html.Li:
    links = [
        html.A(each.label, href=f"{study_link(each.study)}#{each.chart}", className="action")
        for each in redrawings
    ]
    uses_the_town = any(each.uses_the_town for each in redrawings)
    stand_in = " The synthetic town stands in for Portland." if uses_the_town else ""
    text = html.P([html.Strong(f"Figure {number}. "), caption, html.Span(stand_in, className="note")])
    return html.Li([text, html.Div(links, className="actions")])


def body() -> list[Any]:
    entries = [entry(number, *figure) for number, figure in enumerate(FIGURES, 1)]
    return [
        html.P(INTRODUCTION),
        html.Ul([html.Li(each) for each in DEPARTURES]),
        html.Ol(entries, className="figure-index"),
    ]


register_page_of_text(__name__, "/paper", "The paper's figures", body)
