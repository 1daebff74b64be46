import io
import json

import pandas as pd
import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

import clusterepi as ce
from clusterepi.cli import main
from tests.browser.dashboard import Dashboard

STUDY = "?people=60"
QUICK = "?people=300&grid=0.5,1"
PAGES = ["", "network", "cases", "growth", "outbreaks", "causes", "interventions", "learn"]


@pytest.mark.parametrize("path", PAGES)
def test_a_page_is_accessible_fits_a_phone_and_can_be_taken_away(dashboard, path, tmp_path):
    page = dashboard.open(path + STUDY if path else "?people=1500").page
    assert dashboard.serious_violations() == []
    charts = page.locator(".chart").count()

    results = pd.read_csv(dashboard.download(page.get_by_role("link", name="Results (CSV)")).path())
    saved = dashboard.download(page.get_by_role("link", name="Save study (JSON)")).path()
    assert pd.read_csv(io.StringIO(CliRunner().invoke(main, ["run", str(saved)]).stdout)).equals(results)
    dashboard.download(page.get_by_role("link", name="Report (HTML)")).save_as(
        report := tmp_path / "report.html"
    )

    page.get_by_role("button", name="Switch between light and dark").click()
    expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", "dark")
    page.set_viewport_size({"width": 390, "height": 800})
    page.locator(".controls-toggle").press("Enter")
    page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")
    assert dashboard.serious_violations() == []
    page.get_by_role("button", name="Switch between light and dark").click()

    with page.context.new_page() as page:
        offline = Dashboard(page, report.as_uri())  # Any other request counts as a fault.
        page.goto(offline.url)
        expect(page.locator("main")).to_contain_text(f"clusterepi {ce.__version__}")
        page.wait_for_function(
            "() => [...document.querySelectorAll('.figure')].every(each => each.querySelector('.infolayer'))"
        )
        assert page.locator(".figure").count() >= max(charts, 1)
        assert offline.faults == []


def test_each_page_is_short_with_its_sentence_and_main_chart_on_the_first_screen(dashboard):
    place = "network=ward&disease=influenza"  # Groups, times and a range give the longest sentences.
    dashboard.page.set_viewport_size({"width": 1440, "height": 900})
    for path in PAGES[:-1]:
        dashboard.open(f"{path}?{place}")
        for part in (".network-line", ".note.answer >> nth=0", ".card.picture >> nth=0"):
            assert dashboard.out_of_sight(part) == [], path
        assert dashboard.page.evaluate("document.documentElement.scrollHeight") <= 1800, path


@pytest.mark.parametrize("address", ["glossary", "paper", "network?network=shared&shared=ward.csv"])
def test_the_other_views_are_accessible(dashboard, address):
    dashboard.page.goto(dashboard.url + address)
    dashboard.page.wait_for_selector(".plain-page, .results.done")
    assert dashboard.serious_violations() == []


@pytest.mark.parametrize("address", [QUICK + "&seed=2&at=0.5", "?network=shared&shared=ward.csv&grid=0.9"])
def test_the_python_on_the_page_repeats_its_numbers(dashboard, dashboard_server, address, monkeypatch):
    monkeypatch.chdir(dashboard_server.popen["env"]["CLUSTEREPI_SHARED_NETWORKS"])
    program = {}
    exec(dashboard.open(address).page.locator(".takeaway code").text_content(), program)
    assert program["tables"]["results"].P.tolist() == pytest.approx(
        [row["P"] for row in dashboard.table("P")]
    )


def test_a_saved_study_opens_in_the_browser(dashboard, tmp_path):
    page, saved = dashboard.open(QUICK).page, tmp_path / "study.json"
    saved.write_text("{}")
    page.get_by_text("More options").click()
    dashboard.upload(saved, "#open-study")
    expect(page.locator("#upload-note")).to_contain_text("not a saved study")

    study = {"version": 1, "analysis": "network", "network": "cliques", "people": 20}
    saved.write_text(json.dumps({"format": "clusterepi-study", "version": 1, "study": study}))
    dashboard.after(lambda: dashboard.upload(saved, "#open-study"))
    expect(dashboard.tile("Contacts (edges)")).to_have_text("90")


def test_the_keyboard_reaches_the_results_and_every_chart_control(dashboard):
    page = dashboard.load(QUICK).page
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    reached = []
    for _ in range(20):
        page.keyboard.press("Tab")
        reached.append(page.evaluate("document.activeElement.dataset.action ?? document.activeElement.type"))
        if page.locator(".menu summary:focus").count():
            page.keyboard.press("Enter")
    assert reached[0] != "text"
    assert {"range", "table", "csv"} <= set(reached)
