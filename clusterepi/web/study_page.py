"""A page that turns its controls into a study and presents the result."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import dash
from dash import dcc, html

from clusterepi.study.description import Study
from clusterepi.study.result import Result
from clusterepi.web.blocks import Block
from clusterepi.web.cards import attributes
from clusterepi.web.forms.fields import Form


@dataclass(frozen=True)
class StudyPage:
    kind: type[Study]
    name: str
    question: str
    controls: Callable[[Form], list[Any]]
    present: Callable[[Any, Result], list[Block]]  # Also called with the stages of an unfinished result.
    methods: Callable[[Any, Result], str]  # How this page computed its numbers, with the replicates.
    above: Callable[[Form], Any] | None = None  # Goes above the result, and shows even if the job fails.
    sidebar: str = "Settings"

    @property
    def analysis(self) -> str:
        return self.kind.model_fields["analysis"].default

    def register_page(self, module: str, path: str, order: int) -> None:
        """Dash imports only those files in pages/ that contain the words "register_page"."""
        dash.register_page(
            module, path=path, name=self.name, order=order, layout=self.layout, study_page=self
        )

    def layout(self, given: Mapping[str, str]) -> list[Any]:
        known = {name: value for name, value in given.items() if name in self.kind.model_fields}
        values = self.kind.filled(known)
        form = Form(self.kind, values)
        head: list[Any] = [html.H1(self.question)]
        if unknown := [name for name in given if name not in known]:
            head.append(
                html.P(
                    f"This page has no use for “{'”, “'.join(unknown)}” in the link, and ignored it.",
                    className="note caution",
                )
            )
        toggle = html.Button(self.sidebar, className="controls-toggle", **attributes(aria_expanded="false"))
        return [
            html.Div(head, className="page-head"),
            html.Aside(
                [toggle, html.Div(self.controls(form), className="controls-body")],
                className="controls",
                **attributes(aria_label=self.sidebar),
            ),
            html.Div(self.above(form) if self.above else None, className="page-above"),
            dcc.Store("link-values", data={**values, "analysis": self.analysis}),
        ]


def register_page_of_text(module: str, path: str, title: str, body: Callable[[], list[Any]]) -> None:
    """A page of text, which stays out of the navigation bar and passes the current study on."""

    def layout(given: Mapping[str, str]) -> list[Any]:
        return [
            html.Article([html.H1(title), *body()], className="plain-page"),
            dcc.Store("link-values", data=None),
        ]

    dash.register_page(module, path=path, name=title, layout=layout)
