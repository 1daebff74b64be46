"""The questions that people bring with a real ward or school, from the raw file."""

import io
import re
from urllib.parse import urlsplit

import pandas as pd
import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

from clusterepi.cli import main

SMALL = "people=300"


@pytest.fixture
def ward_file(real_data):
    return real_data.parent / "places" / "hospital_lyon_contacts.dat.gz"


def go_to(dashboard, name):
    dashboard.after(dashboard.page.get_by_role("link", name=name, exact=True).click)


def percent_in(locator):
    return float(re.search(r"([\d.]+)%", locator.inner_text())[1]) / 100


def run_saved(dashboard, file, table):
    saved = dashboard.download(dashboard.page.get_by_role("link", name="Save study"))
    study = saved.path().with_suffix(".json")
    saved.save_as(study)
    done = CliRunner().invoke(main, ["run", str(study), "--network", str(file), "--table", table])
    assert done.exit_code == 0, done.output
    return pd.read_csv(io.StringIO(done.stdout))


def test_the_wards_risk_is_the_same_on_explore_and_outbreaks(dashboard, ward_file):
    page = dashboard.open(f"?{SMALL}").page
    dashboard.after(lambda: dashboard.upload(ward_file))
    dashboard.after(lambda: dashboard.type("T", 0.0245))
    front = dashboard.tile("Chance of an epidemic").inner_text()
    dashboard.unfold("percolation")
    expect(page.locator(".fold-body")).to_contain_text("75 people are too few")
    go_to(dashboard, "Outbreaks")
    assert dashboard.tile("Chance of an epidemic").inner_text() == front
    assert percent_in(dashboard.tile("Chance of an epidemic")) == pytest.approx(0.155, abs=0.015)
    assert percent_in(page.locator(".ask")) == pytest.approx(0.237, abs=0.015)

    page.get_by_text("More options").click()
    dashboard.type("start_ids", "1115, 99")
    expect(dashboard.field("start_ids").get_by_role("alert")).to_contain_text("Nobody here has the id '99'")
    dashboard.after(lambda: dashboard.type("start_ids", ""))
    dashboard.type("start_cases", 76)
    expect(dashboard.field("start_cases").get_by_role("alert")).to_contain_text("only 75 people")


def test_influenza_on_the_wards_recorded_contacts_with_no_number_typed(dashboard, ward_file):
    page = dashboard.open(f"outbreaks?{SMALL}").page
    dashboard.after(lambda: dashboard.upload(ward_file))
    dashboard.after(lambda: dashboard.choose("disease", "Seasonal influenza"))
    expect(dashboard.field("latent").locator("input")).to_have_value("1.6")
    expect(dashboard.field("latent")).to_be_hidden()
    expect(page.locator(".finding")).to_contain_text("Timing matters here")
    for chart in ("risk", "days"):
        assert {row["contacts"] for row in dashboard.table(chart)} == {"summed", "recorded"}
    summed = percent_in(page.locator(".ask"))
    dashboard.after(lambda: dashboard.choose("timing", "At their recorded times"))
    assert percent_in(page.locator(".ask")) < 0.8 * summed
    go_to(dashboard, "Interventions")
    expect(page.locator(".network-line")).to_contain_text("Seasonal influenza, R₀ = 1.28")


def test_who_is_at_risk_on_the_ward_and_whom_to_vaccinate(dashboard, ward_file):
    page = dashboard.open(f"outbreaks?{SMALL}").page
    dashboard.after(lambda: dashboard.upload(ward_file))
    expect(dashboard.card("groups")).to_contain_text(
        re.compile("highest for (MED|NUR).*lowest for (PAT|ADM)")
    )
    dashboard.after(lambda: dashboard.type("T", 0.05))
    dashboard.after(lambda: dashboard.choose("start_group", "NUR"))
    page.get_by_text("Risk and immunity by group").click()
    dashboard.after(lambda: page.get_by_label("susceptibility of PAT").fill("2"))
    risks = run_saved(dashboard, ward_file, "groups").set_index("group").infected
    assert risks[["NUR", "PAT"]].tolist() == pytest.approx([0.447, 0.333], abs=0.015)

    go_to(dashboard, "Interventions")
    dashboard.after(lambda: dashboard.choose("arrivals", "Once"))
    dashboard.after(page.get_by_role("button", name="Which group to vaccinate?").click)
    expect(page.locator(".note.answer")).to_contain_text("“Vaccinate 80% of NUR (60% effective)” does most")
    cases = [row["cases"] for row in dashboard.table("averted")]
    assert cases[:3] == pytest.approx([29.21, 23.16, 8.92], abs=0.8)
    assert run_saved(dashboard, ward_file, "comparison").cases.tolist() == pytest.approx(cases)
    report = dashboard.download(page.get_by_role("link", name="Report")).path().read_text()
    assert "PAT twice as susceptible" in report


def test_whether_keeping_the_schools_classes_apart_beats_vaccination(dashboard, real_data):
    page, file = (
        dashboard.open(f"network?{SMALL}").page,
        real_data / "primaryschool.csv.gz",
    )
    dashboard.after(lambda: dashboard.upload(file))
    dashboard.open(f"interventions?{urlsplit(page.url).query}&T=0.03&immune=0.3&arrivals=once&start_cases=3")
    dashboard.after(page.get_by_role("button", name="Keep groups apart, or vaccinate half?").click)
    expect(page.locator(".note.answer")).to_contain_text("“Keep groups apart” does most")
    expect(dashboard.unfold("costs").card("costs")).to_contain_text("5,755 contacts lost")
    cases = [row["cases"] for row in dashboard.table("averted")]
    assert run_saved(dashboard, file, "comparison").cases.tolist() == pytest.approx(cases)


def test_groups_names_stay_text(dashboard, tmp_path):
    name = '<a href="x">A, "b": c</a>'
    rows = [
        (one, other, *(name if each < 4 else "=1+1" for each in (one, other)))
        for one in range(8)
        for other in range(one)
    ]
    pd.DataFrame(rows, columns=["i", "j", "class_i", "class_j"]).to_csv(
        file := tmp_path / "odd.csv", index=False
    )
    page = dashboard.open(f"outbreaks?{SMALL}").page
    dashboard.after(lambda: dashboard.upload(file))
    page.get_by_text("Risk and immunity by group").click()
    dashboard.after(lambda: page.get_by_label(f"Share immune among {name}").fill("50%"))
    expect(page.locator(".network-line")).to_contain_text(f"{name} 50% immune")
    page.reload()
    expect(dashboard.finished().page.get_by_label(f"Share immune among {name}")).to_have_value("50%")
    assert page.locator("main a[href=x], .plot a").count() == 0
    assert "'=1+1" in dashboard.download(dashboard.export("groups", "CSV")).path().read_text()


def test_a_school_of_ones_own_is_five_actions_from_the_front_page(dashboard):
    page = dashboard.open("?people=2000").page
    dashboard.after(page.get_by_role("button", name="School", exact=True).click)
    dashboard.after(lambda: dashboard.type("classes", 18))
    dashboard.after(lambda: dashboard.type("class_size", 28))
    dashboard.after(page.get_by_role("link", name="Outbreaks", exact=True).click)
    expect(page.locator(".network-line")).to_contain_text("Synthetic school · 522 people")
    expect(dashboard.field("patients")).to_be_hidden()
