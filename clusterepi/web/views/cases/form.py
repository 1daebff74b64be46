"""The controls that bring a linelist."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from clusterepi.web.cards import attributes
from clusterepi.web.forms.fields import Form, folded, only_with
from clusterepi.web.forms.files import file_notice


def linelist_controls(form: Form) -> html.Div:
    """assets/uploading.js puts the id of what is uploaded or typed into the field `cases_upload`."""
    upload = html.Button(
        [html.Strong("Upload or drop a linelist"), html.Span("An id and a date of onset for each case")],
        className="upload-target",
        **attributes(data_for_field="cases_upload"),
    )
    typed = dmc.Textarea(
        id="typed-cases",
        label="A row for each case",
        placeholder="1A-3, 2024-03-04",
        autosize=True,
        minRows=3,
        maxRows=8,
    )
    parts: list[Any] = [upload]
    if form.value("cases_upload"):
        parts += [
            form.row("cases_upload", file_notice(form, "cases_upload")),
            form.text("now", "Still under way on", placeholder="a date, or blank if over"),
        ]
    columns = [
        form.text("cases_id", "Column of ids", placeholder="detect"),
        form.text("cases_onset", "Column of onsets", placeholder="detect"),
        only_with("setting_names", form.switch("by_setting", "A rate for each setting")),
    ]
    folds = [
        folded(
            "Or paste or type cases",
            typed,
            html.Button("Fit these cases", id="fit-typed", className="action"),
        ),
        folded("Columns and settings", *columns),
    ]
    return html.Div([*parts, html.Div(folds)], className="linelist")
