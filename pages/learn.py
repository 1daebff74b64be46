"""Guided lessons for a class. assets/learn.js steps through them, and hides their answers."""

from typing import Any

from dash import html

from clusterepi.study.questions.learn.question import FIRST_LESSON, LearnQuestion
from clusterepi.web.cards import attributes, page_link
from clusterepi.web.forms.fields import Form
from clusterepi.web.study_page import StudyPage
from clusterepi.web.views.learn.layout import methods, present
from clusterepi.web.views.learn.lessons import VIEWS


def contents(form: Form) -> list[Any]:
    items = []
    for name, view in VIEWS.items():
        current = "true" if name == form.value("lesson") else "false"
        aria = attributes(aria_current=current, aria_label=view.title)
        link = page_link(html.Span(view.title), "/learn", f"lesson={name}", title=view.title, **aria)
        items.append(html.Li(link))
    return [
        html.Nav(html.Ol(items), className="lessons", **attributes(aria_label="Lessons")),
        html.Span("← → to step", className="hint keys"),
        html.Button("Hide answers", className="action hide-answers", **attributes(aria_pressed="false")),
    ]


def question_and_controls(form: Form) -> list[Any]:
    shown = VIEWS.get(form.value("lesson"), VIEWS[FIRST_LESSON])
    # The form hides the controls of the other lessons.
    controls = [control(form) for view in VIEWS.values() for control in view.controls]
    return [
        html.H2(shown.question, className="lesson-question"),
        html.P(shown.setup, className="lesson-setup"),
        html.Div(controls, className="lesson-controls"),
    ]


StudyPage(
    question=LearnQuestion,
    name="Learn",
    family="Understand it",
    heading="Short lessons",
    controls=contents,
    present=present,
    methods=methods,
    above=question_and_controls,
    sidebar="Lessons",
).register_page(__name__, "/learn", order=7)
