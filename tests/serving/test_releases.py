"""What users stored with earlier releases opens whole.

Each release's own server wrote its folder from small invented files: the home folder, and for each study a
link, the saved study, and what that release made of them. Never edit those files.
"""

import io
import json
import re
import zipfile
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd
import pytest

import clusterepi as ce
from clusterepi import storage
from clusterepi.errors import InputError
from clusterepi.study.catalogue import parse_study
from tests.browser.dashboard import Dashboard
from tests.serving.server import Server

HERE = Path(__file__).parent
RELEASES = {
    name: json.loads((HERE / name / "links.json").read_text(encoding="utf-8"))
    for name in ("first_release", "second_release")
}
OF_ONE_PAGE = re.compile(r"(grid|at|max_rank|simulations|s\d_\w+)$")
STUDIES = [
    pytest.param(stored, id=f"{name}-{stored['fields']['analysis']}")
    for name, release in RELEASES.items()
    for stored in release["studies"]
]


def unpack(release, home):
    with zipfile.ZipFile(HERE / release / "home.zip") as archive:
        archive.extractall(home)


@pytest.fixture(scope="module")
def opened(chromium, tmp_path_factory):
    """One server, on a home that each release has used in turn."""
    home = tmp_path_factory.mktemp("upgraded") / "home"
    for release in RELEASES:
        unpack(release, home)
    with Server(home) as server, chromium.new_context() as context:
        first_link = RELEASES["first_release"]["studies"][0]["link"]
        yield home, Dashboard(context.new_page(), server.url).open(first_link)


def download(tab, analysis, name):
    """A file of the study on show, which the page's address follows."""
    query = urlsplit(tab.page.url).query
    response = tab.page.request.get(f"{tab.url}download/{name}?{query}&analysis={analysis}")
    assert response.ok, response.text()
    return io.StringIO(response.text())


def as_opened(fields):
    """The first release showed the slider's place and carried it to other pages. Today that is ⟨T⟩ itself."""
    fields = dict(fields)
    if place := fields.pop("at", None):
        fields["T"] = place
    return fields


def check_numbers(table, stored):
    for column, values in stored["exact"].items():
        if errors := stored.get("simulated_errors", {}).get(column):  # That release only estimated these.
            assert ((table[column] - values).abs() < 3 * pd.Series(errors)).all(), column
        else:
            assert table[column].tolist() == pytest.approx(values, rel=1e-4, abs=1e-6, nan_ok=True), column


@pytest.mark.filterwarnings("ignore::clusterepi.DiseaseWarning", "ignore::clusterepi.ReadingWarning")
@pytest.mark.parametrize("stored", STUDIES)
def test_a_link_and_its_saved_study_open_with_their_settings_and_numbers(
    opened, stored, monkeypatch, tmp_path
):
    home, tab = opened
    analysis = stored["fields"]["analysis"]
    tab.open(stored["link"])
    assert "ignored it" not in tab.page.inner_text("main") and tab.faults == []
    saved_now, saved_then = json.load(download(tab, analysis, "study.json")), json.loads(stored["saved"])
    assert parse_study(saved_now["study"]) == parse_study(as_opened(saved_then["study"]))
    check_numbers(pd.read_csv(download(tab, analysis, "results.csv")), stored)

    monkeypatch.setenv("CLUSTEREPI_HOME", str(home))
    (tmp_path / "study.json").write_text(stored["saved"], encoding="utf-8")
    tables = ce.run_study(tmp_path / "study.json")
    for name, columns in stored["columns"].items():
        assert set(columns) <= set(tables[name].columns), name
    results = next(iter(tables.values()))
    check_numbers(results, stored)
    # These fields spell out that release's defaults, which a link and a saved study leave out.
    assert next(iter(ce.run_study(stored["fields"]).values())).equals(results)
    if network := stored["network"]:
        shared = {name: value for name, value in saved_then["study"].items() if not OF_ONE_PAGE.match(name)}
        summary = ce.run_study(shared | {"analysis": "network"})["summary"]
        assert (summary.nodes[0], summary.edges[0]) == (network["people"], network["contacts"])


@pytest.mark.parametrize(
    ("release", "names", "results_without_upload"),
    [
        ("first_release", ["Ward é.csv", "degrees.csv", "ring.txt.gz"], 1),  # A lesson's.
        ("second_release", ["Staff é.csv", "roster.csv", "visits.csv"], 0),
    ],
)
def test_uploads_keep_their_names_content_owner_and_fate(
    release, names, results_without_upload, tmp_path, monkeypatch
):
    unpack(release, tmp_path / "home")
    monkeypatch.setenv("CLUSTEREPI_HOME", str(tmp_path / "home"))
    owner = RELEASES[release]["owner"]
    uploads = storage.own_uploads(owner)
    assert sorted(upload.name for upload in uploads) == names
    for upload in uploads:
        storage.check_content(upload)
        storage.delete_upload(upload.id, owner)
    assert list(tmp_path.glob("home/uploads-v1/*")) == list(tmp_path.glob("home/exports-v1/*")) == []
    assert len(list(tmp_path.glob("home/results-v1/**/*.val"))) == results_without_upload
    with pytest.raises(InputError, match="deleted by its owner"):
        storage.find_upload(RELEASES[release]["deleted"])
