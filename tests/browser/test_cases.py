"""Bringing a count or a linelist."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

LINELIST = "[data-for-field=cases_upload]"


def test_seventeen_of_seventy_five_leads_to_a_comparison_of_measures_in_five_actions(dashboard):
    page = dashboard.open("?people=500").page
    dashboard.after(page.get_by_role("button", name="Ward", exact=True).click)
    dashboard.after(page.get_by_role("link", name="Interventions", exact=True).click)
    dashboard.choose("strength", "Cases seen in an outbreak here")
    dashboard.after(lambda: dashboard.type("final_size", 17))
    expect(page.locator(".network-line")).to_contain_text("a fit to an outbreak of 17 cases")
    assert len(dashboard.table("averted")) == 4


def test_hagellochs_two_files_give_rates_by_setting_which_one_click_carries_on(dashboard, real_data):
    folder = real_data.parent / "outbreaks"
    page = dashboard.open("cases").page
    expect(page.locator(".results")).to_contain_text("These cases are a synthetic outbreak")
    dashboard.upload(folder / "hagelloch_children.csv")
    expect(page.locator("#columns-result")).to_contain_text("188 people")
    # The fits to a synthetic outbreak among these children need not finish.
    page.get_by_role("button", name="Confirm", exact=True).click()
    page.wait_for_function("() => clusterepi.study()?.request?.upload")
    dashboard.choose("disease", "Measles")
    expect(page).to_have_url(re.compile("disease=measles"))
    dashboard.after(lambda: dashboard.upload(folder / "hagelloch_cases.csv", LINELIST))
    rates = {row["setting"]: row["⟨T⟩"].split()[0] for row in dashboard.table("settings")}
    assert float(rates["family"]) > float(rates["class"]) > 5 * float(rates["village"])
    assert "1861" not in page.url

    dashboard.after(page.get_by_role("link", name="See its outbreaks").click)
    carried = dict(parse_qsl(urlsplit(page.url).query))
    assert float(carried["low"]) < float(carried["T"]) < float(carried["high"])
    assert float(carried["latent"]) == pytest.approx(9.2, abs=0.5)
    assert carried["setting_weights"].endswith("village: 1") and "cases_upload" not in carried


def test_typed_cases_become_an_upload_and_a_stranger_is_named(dashboard):
    page = dashboard.open("cases?network=ward").page
    for rows in ("Nurses-1, 2024-03-01\n<b>Bo</b>, 2024-03-04", "Nurses-1, 2024-03-01\nNurses-2, 2024-03-04"):
        page.get_by_text("Or paste or type cases").click()
        page.locator("#typed-cases").fill(rows)
        page.get_by_role("button", name="Fit these cases").click()
        expect(page.locator("main")).to_contain_text(
            "nobody with the ids '<b>Bo</b>'" if "Bo" in rows else "Too few cases"
        )
    dashboard.after(lambda: dashboard.type("now", "2024-03-06"))
    expect(dashboard.card("exposed")).to_be_visible()
    assert "Nurses" not in page.url
