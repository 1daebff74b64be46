import pytest
from playwright.sync_api import expect


def test_the_page_opens_on_a_preset_and_another_keeps_the_network(dashboard):
    page = dashboard.open("interventions?people=1500").page
    expect(page.locator(".note.answer")).to_contain_text("“Trace 50% of cases” does most")
    expect(page.locator("[data-preset][aria-pressed=true]")).to_contain_text("Trace half")
    dashboard.after(page.get_by_role("button", name="Half-effective vaccine").click)
    assert "people=1500" in page.url
    expect(page.locator(".note.answer")).to_contain_text(
        "“Vaccinate 50% of people (fully effective)” does most"
    )
    expect(dashboard.card("stopping")).to_contain_text("The textbook gives")


def test_the_ready_made_questions_outlast_two_clicks_on_each_and_going_back(dashboard):
    page = dashboard.open("interventions?network=ward&T=0.05").page
    buttons = page.locator("[data-preset]")
    expect(buttons.first).to_have_text("Which group to vaccinate?")
    questions = buttons.all_inner_texts()
    for question in questions:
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
        "interventions?people=600&R0=2&strategies=1&s1_measures=removed&s1_where=outside"
    ).page
    page.get_by_text("Or build your own").click()
    expect(dashboard.field("s1_traced")).to_be_hidden()
    expect(page.locator(".strategy-s2")).to_be_hidden()
    baseline = dashboard.table("comparison")[0]
    assert baseline["R01"] == pytest.approx(2, abs=4 * baseline["R01_se"] + 1e-6)
    dashboard.type("s1_removed", 90)
    expect(dashboard.field("s1_removed")).to_contain_text("at most 1")
    dashboard.after(lambda: dashboard.type("s1_removed", 0.9))
    expect(page.locator(".note.caution")).to_contain_text("asks for 90% of all contacts")
