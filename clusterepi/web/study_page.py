"""A page that turns its controls into a study and presents the result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import dash
from dash import dcc, html

from clusterepi.study.fields import fields_of
from clusterepi.study.study import Question
from clusterepi.web.blocks import Block
from clusterepi.web.cards import attributes
from clusterepi.web.forms.fields import Form


@dataclass(frozen=True, kw_only=True)
class StudyPage:
    question: type[Question]
    name: str  # In the navigation, under its `family`.
    family: Literal["Your population", "Understand it"]
    heading: str
    controls: Callable[[Form], list[Any]]
    # These two take a study and its result. The first is also given the stages of an unfinished one.
    present: Callable[[Any, Any], list[Block]]
    methods: Callable[[Any, Any], str]
    above: Callable[[Form], Any] | None = None  # Goes above the result, and shows even if the job fails.
    sidebar: str = "Settings"
    intervals: str = "Error bars and ± are 95% intervals for the noise of simulation alone."

    def register_page(self, module: str, path: str, order: int) -> None:
        """Dash imports only those files in pages/ that contain the words "register_page"."""
        dash.register_page(
            module, path=path, name=self.name, order=order, layout=self.layout, study_page=self
        )

    def form(self, given: Mapping[str, str]) -> Form:
        fields = fields_of(self.question)
        return Form(fields, fields.for_form({name: value for name, value in given.items() if name in fields}))

    def layout(self, given: Mapping[str, str]) -> list[Any]:
        form = self.form(given)
        head: list[Any] = [html.H1(self.heading)]
        if unknown := [name for name in given if name not in form.fields]:
            caution = f"This page has no use for “{'”, “'.join(unknown)}” in the link, and ignored it."
            head.append(html.P(caution, className="note caution"))
        toggle = html.Button(self.sidebar, className="controls-toggle", **attributes(aria_expanded="false"))
        return [
            html.Div(head, className="page-head"),
            html.Aside(
                [toggle, html.Div([*self.controls(form), form.hidden("open")], className="controls-body")],
                className="controls",
                **attributes(aria_label=self.sidebar),
            ),
            html.Div(self.above(form) if self.above else None, className="page-above"),
            dcc.Store("link-values", data={**form.given, "analysis": self.question.NAME}),
        ]


def register_page_of_text(module: str, path: str, title: str, body: Callable[[], list[Any]]) -> None:
    """A page of text, which stays out of the navigation bar and passes the current study on."""

    def layout(given: Mapping[str, str]) -> list[Any]:
        return [
            html.Article([html.H1(title), *body()], className="plain-page"),
            dcc.Store("link-values", data=None),
        ]

    dash.register_page(module, path=path, name=title, layout=layout)
