"""The terms that the other pages link to."""

from typing import Any

from dash import html

from clusterepi.web.glossary import GLOSSARY
from clusterepi.web.study_page import register_page_of_text


def body() -> list[Any]:
    entries = sorted(GLOSSARY.items(), key=lambda entry: entry[1][0])
    return [
        html.Dl(
            [html.Div([html.Dt(name), html.Dd(meaning)], id=key) for key, (name, meaning) in entries],
            className="glossary",
        )
    ]


register_page_of_text(__name__, "/glossary", "Glossary", body)
