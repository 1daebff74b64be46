"""Taking a result away: CSV, a saved study, a report, and the Python that repeats it."""

import re

import flask
from dash import html

from clusterepi import storage
from clusterepi.errors import InputError
from clusterepi.storage.files import digest
from clusterepi.study.catalogue import ANALYSES, parse_study
from clusterepi.study.fields import to_fields
from clusterepi.study.formats import from_query, sources_of, to_python, to_saved
from clusterepi.study.keys import files_of, result_key
from clusterepi.study.result import Result
from clusterepi.study.spreadsheet import to_csv
from clusterepi.study.study import Study
from clusterepi.web.cards import attributes, download_link
from clusterepi.web.forms.fields import folded
from clusterepi.web.jobs.exports import await_job, send_export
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
    first_table = next(iter(result.tables))
    code = html.Pre(html.Code(to_python(study, first_table, sources_of(study))), tabIndex=0)
    parts = [
        html.H2("Take it away"),
        html.Div(actions, className="actions"),
        folded("Methods", html.P(methods_paragraph(page, study, result), className="methods")),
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
            if name == "study.json":
                return _attachment(to_saved(study), "application/json", file_name)
            _require_a_shown_result(study)
            if name in ("report.html", "results.csv"):
                return _send_whole_result(study, name, file_name)
            return send_export(to_fields(study), name.removesuffix(".csv"), file_name)
        except InputError as error:
            return _refusal(error)


def _requested_fields() -> dict[str, str]:
    fields = flask.request.args.to_dict()
    if "posted" not in fields:
        return fields
    if (query := storage.load_result(f"posted-{fields['posted']}")) is None:
        raise InputError("This study is too long for a download link. Open its page, and click the download.")
    return from_query(query)


def _refusal(error: InputError) -> flask.Response:
    return flask.Response(str(error), 400, mimetype="text/plain")


def _attachment(content: str, media_type: str, file_name: str) -> flask.Response:
    headers = {"Content-Disposition": f'attachment; filename="{file_name}"'}
    return flask.Response(content, mimetype=media_type, headers=headers)


def _require_a_shown_result(study: Study) -> None:
    """A download follows its page, which asks before a long job."""
    if study.analysis not in study_pages() or storage.load_result(result_key(study)) is None:
        raise InputError(
            "This result is not ready, or has left the cache. Reload its page, then download again."
        )


def _send_whole_result(study: Study, name: str, file_name: str) -> flask.Response:
    """What the page left in shut folds is computed first. Only a job may do that, so that its limits hold."""
    whole = study.unfolded
    text = await_job({"request": to_fields(whole)}, lambda: storage.load_result(result_key(whole)))
    if isinstance(text, flask.Response):
        return text
    result = ANALYSES[study.analysis].result.from_json(text)
    if name == "results.csv":
        return _attachment(to_csv(next(iter(result.tables.values()))), "text/csv", file_name)
    page = study_pages()[study.analysis]["study_page"]
    return _attachment(report_html(page, study, result, sources_of(study)), "text/html", file_name)
