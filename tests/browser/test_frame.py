"""What every page shares: how charts are drawn and exported, and how a study is put into words."""

import struct
from functools import partial
from urllib.parse import parse_qs, urlsplit
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

import clusterepi as ce
from clusterepi.disease.presets import PRESETS
from tests.serving.server import wait_for

WARD = "network=ward&T=0.06&groups=Patients:2:1:&seed=7"


def test_a_chart_is_drawn_when_it_comes_into_sight_and_follows_the_window(dashboard):
    page = dashboard.page
    page.goto(f"{dashboard.url}network?network=ward")
    plot = page.locator(".results.done .plot").last
    plot.scroll_into_view_if_needed()
    expect(plot.locator(".infolayer")).to_be_attached()
    page.set_viewport_size({"width": 500, "height": 800})
    plot.scroll_into_view_if_needed()
    expect(plot.locator("svg").first).to_have_attribute("width", str(round(plot.bounding_box()["width"])))


def test_an_exported_figure_stands_alone(dashboard):
    card = dashboard.open(f"?{WARD}").card("P")
    assert card.locator(".plot").evaluate("plot => plot.layout.shapes[0].name") == "chosen"
    drawn = ElementTree.parse(dashboard.download(dashboard.export("P", "SVG")).path()).getroot()
    text = " ".join(drawn.itertext())
    expected = [card.locator("h2").inner_text(), "Mean transmissibility", "95% intervals", "Synthetic ward"]
    assert [part for part in [*expected, f"clusterepi {ce.__version__}"] if part not in text] == []
    shapes = [group for group in drawn.iter() if group.get("class") == "shape-group"]
    assert len(shapes) == card.locator(".shape-group").count() - 1

    image = dashboard.download(dashboard.export("P", "PNG")).path().read_bytes()
    assert struct.unpack(">I", image[16:20]) == (2400,)


def test_the_methods_and_the_report_describe_this_study_in_words(dashboard):
    page = dashboard.open(f"outbreaks?{WARD}&start_cases=2").page
    methods = page.text_content(".methods")
    expected = ["Synthetic ward", "0.06", "Patients twice as susceptible", "2 introductions", "seed 7"]
    assert [part for part in [*expected, ce.__version__] if part not in methods] == []
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy methods").click()
    assert page.evaluate("navigator.clipboard.readText()") == methods

    report = dashboard.download(page.get_by_role("link", name="Report (HTML)")).path().read_text("utf-8")
    settings = report.partition('<table class="settings">')[2].partition("</table>")[0]
    assert "<td>Synthetic ward</td>" in settings
    assert "Patients</th><td>Susceptibility × 2;" in settings
    assert "_" not in settings


def test_an_error_that_only_the_job_can_find_goes_beside_its_field(dashboard):
    page = dashboard.open(f"outbreaks?{WARD}").page
    dashboard.type("start_cases", 76)
    expect(dashboard.field("start_cases").get_by_role("alert")).to_contain_text("75")
    dashboard.after(lambda: dashboard.type("start_cases", 3))
    expect(page.locator(".field-error:not(:empty)")).to_have_count(0)
    dashboard.after(lambda: dashboard.choose("start_group", "Nurses"))
    expect(page.locator(".network-line")).to_contain_text("3 introductions among Nurses")


def test_a_percentage_is_typed_and_shown_in_per_cent_and_linked_as_a_share(dashboard):
    page = dashboard.open("outbreaks?network=cliques&people=40&immune=0.125").page
    expect(dashboard.field("immune").locator("input")).to_have_value("12.5")
    expect(dashboard.field("immune")).to_contain_text("%")
    for typed, share in (("30", "0.3"), ("1", "0.01"), ("40%", "0.4")):
        dashboard.after(partial(dashboard.type, "immune", typed))
        assert parse_qs(urlsplit(page.url).query)["immune"] == [share]

    dashboard.after(lambda: dashboard.choose("disease", PRESETS["influenza"].name))
    expect(dashboard.field("latent")).to_be_hidden()
    shown = float(dashboard.field("symptomatic").locator("input").input_value())
    assert shown > 1
    assert page.evaluate("clusterepi.study().request.symptomatic") == pytest.approx(shown / 100)

    dashboard.type("immune", "130")
    expect(dashboard.field("immune")).to_contain_text("Must be at most 100%.")


def test_a_fold_opens_in_place_stays_in_the_link_and_is_opened_by_a_link_to_its_chart(dashboard):
    page = dashboard.open("outbreaks?network=cliques&people=40").page
    answer, main_charts = page.locator(".note.answer").first.inner_text(), page.locator(".chart").count()
    dashboard.unfold()
    assert page.locator(".chart").count() > main_charts
    assert page.locator(".note.answer").first.inner_text() == answer
    name = page.locator(".fold .chart").last.get_attribute("data-name")

    page.reload()
    expect(dashboard.finished().page.locator('[data-fold][aria-expanded="false"]')).to_have_count(0)
    page.locator("[data-fold]").first.click()
    expect(page.locator("[data-fold]").first).to_have_attribute("aria-expanded", "false")

    dashboard.open(f"outbreaks?network=cliques&people=40#{name}")
    expect(page.locator(f'[data-name="{name}"]')).to_be_in_viewport()


def test_a_late_answer_for_the_last_page_does_not_change_the_next(dashboard):
    page, held = dashboard.open("network?network=cliques&people=40").page, []
    page.route("**/_dash-update-component*", lambda request: held.append(request))
    dashboard.type("people", 50)
    wait_for(lambda: page.title() and held)
    page.evaluate("clusterepi.visit('network?network=cliques&people=60')")
    form, _ = wait_for(lambda: page.title() and len(held) >= 2 and held)[:2]
    with page.expect_response("**/_dash-update-component*"):
        form.continue_()
    page.wait_for_timeout(500)  # Long enough for the page to act on it.
    assert page.url.endswith("people=60")
    page.unroute_all()  # It lets the others go.
    expect(page.locator(".network-line")).to_contain_text("60 people")
