import pytest
from playwright.sync_api import expect


def test_a_school_compares_closure_with_tests_over_a_term_in_under_ten_actions(dashboard, real_data):
    page = dashboard.open("?network=ward").page
    dashboard.after(lambda: dashboard.upload(real_data / "primaryschool.csv.gz"))
    dashboard.after(lambda: dashboard.choose("disease", "COVID-19, 2020"))
    dashboard.after(page.get_by_role("link", name="Interventions", exact=True).click)
    dashboard.after(page.get_by_role("button", name="Close groups, or test twice a week?").click)
    expect(page.locator(".note.answer")).to_contain_text("cases in 12 weeks fall")
    rows = {row["strategy"]: row for row in dashboard.table("averted")}
    closing, testing = rows["Closing a group with cases"], rows["Screening"]
    assert max(closing["cases"], testing["cases"]) < rows["No action"]["cases"]
    assert closing["days_lost"] > 3 * testing["days_lost"] > 0

    report = dashboard.download(page.get_by_role("link", name="Report")).path().read_text()
    brief = [
        "Which measure averts",
        "cases in 12 weeks fall",
        "The measures, ranked",
        "What this assumes",
        "Methods",
    ]
    places = [report.index(text, report.index("<main>")) for text in brief]
    assert places == sorted(places)


def test_ticking_a_measure_adds_it_with_its_settings(dashboard):
    page = dashboard.open("interventions?people=600&compare_measures=traced&open=costs").page
    expect(dashboard.field("compare_efficacy")).to_be_hidden()
    dashboard.after(page.get_by_role("checkbox", name="Vaccination", exact=True).click)
    expect(dashboard.card("costs")).to_contain_text("Vaccinate 50% of people (60% effective)")
    dashboard.type("compare_vaccinated", 200)
    expect(dashboard.field("compare_vaccinated")).to_contain_text("Must be at most")


def test_the_ready_made_questions_outlast_two_clicks_on_each_and_going_back(dashboard):
    page = dashboard.open("interventions?network=ward&T=0.02&weeks=1").page
    buttons = page.locator("[data-preset]")
    expect(buttons.first).to_have_text("Close groups, or test twice a week?")
    questions = buttons.all_inner_texts()
    for question in questions[::3]:
        for _ in range(2):
            page.get_by_role("button", name=question).click()
            page.wait_for_function("() => clusterepi.study()?.request")
            dashboard.finished()
            expect(buttons).to_have_text(questions)
            expect(page.locator("[data-preset][aria-pressed=true]")).to_have_text(question)
    page.go_back()
    expect(buttons).to_have_text(questions)


def test_a_strategy_is_edited_at_a_known_R0(dashboard):
    page = dashboard.open(
        "interventions?people=600&R0=2&strategies=1&s1_measures=removed&s1_where=outside&open=percolation"
    ).page
    page.get_by_text("Combine measures in your own").click()
    expect(dashboard.field("s1_traced")).to_be_hidden()
    expect(dashboard.field("s2_measures")).to_be_hidden()
    baseline = dashboard.table("comparison")[0]
    assert baseline["R01"] == pytest.approx(2, abs=4 * baseline["R01_se"] + 1e-6)
    dashboard.type("s1_removed", 190)
    expect(dashboard.field("s1_removed")).to_contain_text("at most 100%")
    dashboard.after(lambda: dashboard.type("s1_removed", 90))
    expect(page.locator(".note.caution")).to_contain_text("asks for 90% of all contacts")


def test_a_further_strategy_gets_an_editor_that_knows_the_groups_and_leaves_the_others_alone(dashboard):
    page = dashboard.open("network?network=ward").page
    dashboard.open("interventions?network=ward&arrivals=once&compare_measures=reduction")
    page.get_by_text("Risk and immunity by group").click()
    expect(page.get_by_label("Share immune among Nurses")).to_be_visible()
    expect(dashboard.field("s1_measures")).to_have_count(0)

    dashboard.after(lambda: dashboard.choose("strategies", "1"))
    dashboard.after(lambda: dashboard.type("s1_traced", 70))
    dashboard.after(lambda: dashboard.choose("strategies", "3"))
    dashboard.after(lambda: dashboard.choose("s3_among", "Nurses"))
    expect(dashboard.field("s1_traced").locator("input")).to_have_value("70")
    names = " ".join(row["name"] for row in dashboard.table("averted"))
    assert "70%" in names and "50% of Nurses" in names
