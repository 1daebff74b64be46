"""Taking a result away: CSV, a saved study, a report, and the Python that repeats it."""

import re

import flask
from dash import html

from clusterepi import storage
from clusterepi.errors import InputError
from clusterepi.storage.files import digest
from clusterepi.study.catalogue import ANALYSES, parse_study
from clusterepi.study.fields import to_fields
from clusterepi.study.formats import from_query, to_python, to_saved
from clusterepi.study.keys import files_of, result_key
from clusterepi.study.result import Result
from clusterepi.study.spreadsheet import to_csv
from clusterepi.study.study import Study
from clusterepi.web.cards import attributes, download_link
from clusterepi.web.forms.fields import folded
from clusterepi.web.jobs.exports import send_export
from clusterepi.web.links import study_pages
from clusterepi.web.study_page import StudyPage
from clusterepi.web.takeaways.methods import methods_paragraph
from clusterepi.web.takeaways.report import report_html


def takeaway_card(page: StudyPage, study: Study, result: Result) -> html.Section:
    actions = [
        download_link("Results (CSV)", "results.csv"),
        download_link("Report (HTML)", "report.html"),
        download_link("Save study (JSON)", "study.json"),
        html.Button("Copy link", className="action", **attributes(data_action="link")),
        html.Button("Copy methods", className="action", **attributes(data_action="methods")),
    ]
    if study.analysis == "network":
        actions.insert(0, download_link("Edge list (CSV)", "edges.csv"))
    code = html.Pre(html.Code(to_python(study, next(iter(result.tables)))), tabIndex=0)
    parts = [
        html.H2("Take it away"),
        html.Div(actions, className="actions"),
        html.H3("Methods"),
        html.P(methods_paragraph(page, study, result), className="methods"),
        folded("Repeat it in Python", code),
    ]
    return html.Section(parts, className="card wide takeaway")


def add_download_route(server: flask.Flask) -> None:
    @server.post("/download/<name>")
    def post_study(name: str) -> flask.Response:
        """A study too long for an address is kept under a short one, which a slow export can ask again."""
        query = flask.request.form.get("query", "")
        try:
            files = files_of(parse_study(from_query(query)))
        except InputError as error:
            return _refusal(error)
        key = digest(query)
        storage.save_result(f"posted-{key}", query, *(file.id for file in files))
        return flask.Response(status=303, headers={"Location": f"?posted={key}"})

    @server.get("/download/<name>")
    def download(name: str) -> flask.Response:
        try:
            study = parse_study(_requested_fields())
            files = files_of(study)
            network = files[0].name.partition(".")[0][:40] if files else study.network.kind
            file_name = re.sub(r"[^A-Za-z0-9.]+", "-", f"clusterepi-{study.analysis}-{network}-{name}")
            if not (small := _content(study, name)):
                return send_export(to_fields(study), name.removesuffix(".csv"), file_name)
            content, media_type = small
        except InputError as error:
            return _refusal(error)
        return flask.Response(
            content,
            mimetype=media_type,
            headers={"Content-Disposition": f'attachment; filename="{file_name}"'},
        )


def _requested_fields() -> dict[str, str]:
    fields = flask.request.args.to_dict()
    if "posted" not in fields:
        return fields
    if (query := storage.load_result(f"posted-{fields['posted']}")) is None:
        raise InputError("This study is too long for a download link. Open its page, and click the download.")
    return from_query(query)


def _refusal(error: InputError) -> flask.Response:
    return flask.Response(str(error), 400, mimetype="text/plain")


def _content(study: Study, name: str) -> tuple[str, str] | None:
    """The text and its media type, or None for an export, which grows with the network."""
    if name == "study.json":
        return to_saved(study), "application/json"
    # Only a job may compute, so that the limits on jobs hold.
    if study.analysis not in study_pages() or (text := storage.load_result(result_key(study))) is None:
        raise InputError(
            "This result is not ready, or has left the cache. Reload its page, then download again."
        )
    result = ANALYSES[study.analysis].result.from_json(text)
    if name == "report.html":
        return report_html(study_pages()[study.analysis]["study_page"], study, result), "text/html"
    if name == "results.csv":
        return to_csv(next(iter(result.tables.values()))), "text/csv"
    return None
