"""Guided lessons for a class. assets/learn.js steps through them, and hides their answers."""

from typing import Any

from dash import html

from clusterepi.study.lessons import LessonStudy
from clusterepi.web.cards import attributes, page_link
from clusterepi.web.forms.fields import Form
from clusterepi.web.labels import R0, T_LABEL
from clusterepi.web.study_page import StudyPage
from clusterepi.web.views.learn.layout import LESSONS, methods, present

CASES = {
    "low-degree": "Few contacts, all in triangles",
    "cliques": "Groups that never meet",
    "small": "A small population",
}


def contents(form: Form) -> list[Any]:
    links = [
        page_link(
            html.Span(lesson.title),
            "/learn",
            f"lesson={key}",
            title=lesson.title,
            **attributes(aria_current=str(key == form.value("lesson")).lower(), aria_label=lesson.title),
        )
        for key, lesson in LESSONS.items()
    ]
    steps = html.Nav(
        html.Ol([html.Li(link) for link in links]), className="lessons", **attributes(aria_label="Lessons")
    )
    hide = html.Button("Hide answers", className="action hide-answers", **attributes(aria_pressed="false"))
    return [steps, html.Span("← → to step", className="hint keys"), hide]


def question_and_controls(form: Form) -> list[Any]:
    lesson = LESSONS.get(form.value("lesson"), LESSONS["outbreak"])
    toss = html.Button("Toss the coins again", className="action toss")
    fields = [
        form.slider("chance", "Chance of transmission (T)", 0.1, 0.9, 0.05),
        form.row("draw", html.Div([toss, form.hidden("draw")])),
        form.slider("variance_ratio", "Inequality of contacts (variance over mean)", 0, 8, 1),
        form.slider("town_chance", T_LABEL, 0.06, 0.5, 0.02),
        form.slider("infectiousness_spread", "Spread of infectiousness (I)", 0, 2, 0.25),
        form.slider("susceptibility_spread", "Spread of susceptibility (S)", 0, 2, 0.25),
        form.slider("in_place", "Share of durations left in place", 0, 1, 0.1),
        form.slider("growth", f"Early growth ({R0})", 1.2, 2.8, 0.1),
        form.select("case", "Population", CASES),
        form.slider("contacts", "Contacts for each person ⟨k⟩", 2, 12, 1),
        form.slider("group_size", "People in each of 100 groups", 4, 40, 2),
        form.slider("residents", "People (N)", 20, 500, 10),
        form.slider("effort", "Share of transmissions prevented", 0.1, 0.7, 0.05),
        form.slider("doses", "Doses", 3, 27, 1),
        form.slider("apart", "Share of contacts between classes removed", 0.1, 1, 0.1),
        form.slider("infectious_days", "Days for which a case is infectious", 0.5, 10, 0.5),
    ]
    return [
        html.H2(lesson.question, className="lesson-question"),
        html.P(lesson.setup, className="lesson-setup"),
        html.Div(fields, className="lesson-controls"),
    ]


StudyPage(
    LessonStudy,
    "Learn",
    "Short lessons",
    contents,
    present,
    methods,
    above=question_and_controls,
    sidebar="Lessons",
).register_page(__name__, "/learn", order=6)
