from functools import partial

from playwright.sync_api import expect

from clusterepi.study.questions.learn.lessons import LESSONS
from clusterepi.web.glossary import GLOSSARY

PROJECTOR, PHONE = {"width": 1280, "height": 720}, {"width": 390, "height": 800}
SLIDE = ".lesson-question, .lesson-controls, .note.answer, .card.picture"


def test_a_class_can_step_through_every_lesson_and_each_fits_a_projector(dashboard):
    dashboard.page.set_viewport_size(PROJECTOR)
    page = dashboard.open("learn").page
    for number, name in enumerate(LESSONS):
        if number:
            page.evaluate("document.activeElement.blur()")
            dashboard.after(partial(page.keyboard.press, "ArrowRight"))
            assert f"lesson={name}" in page.url
        assert dashboard.out_of_sight(SLIDE) == [], name
        before = page.inner_text(".note.answer")
        dashboard.after(
            partial(page.get_by_role("slider").first.press, "End" if name == "limits" else "Home")
        )
        assert page.inner_text(".note.answer") != before
        assert "nan" not in page.inner_text("#results").split()
        assert dashboard.out_of_sight(SLIDE) == [], name


def test_on_a_phone_the_question_is_first_and_the_control_stays_with_its_chart(dashboard):
    dashboard.page.set_viewport_size(PHONE)
    page = dashboard.open("learn?lesson=r0").page
    tops = [page.locator(part).bounding_box()["y"] for part in (".lesson-question", ".answer", ".controls")]
    assert tops == sorted(tops)
    page.locator(".plot").evaluate("plot => plot.scrollIntoView({block: 'center'})")
    assert dashboard.out_of_sight(".plot, .lesson-controls") == []
    plot, controls = (page.locator(part).bounding_box() for part in (".plot", ".lesson-controls"))
    assert plot["y"] + plot["height"] <= controls["y"]


def test_a_teacher_can_hide_each_answer_until_the_class_has_guessed(dashboard):
    page = dashboard.open("learn?lesson=r0").page
    answer, marks = page.locator(".note.answer"), page.locator(".scatterlayer .point").first
    page.get_by_role("button", name="Hide answers").click()
    expect(answer).to_be_hidden()
    expect(marks).to_be_hidden()
    page.keyboard.press("ArrowRight")
    expect(answer).to_be_visible()
    expect(marks).to_be_visible()
    dashboard.after(partial(page.keyboard.press, "ArrowLeft"))
    expect(answer).to_be_hidden()
    page.get_by_role("button", name="show the answer").click()
    expect(answer).to_be_visible()
    page.get_by_role("button", name="Hide answers").click()


def test_the_first_lesson_shows_cases_before_components_and_tosses_again(dashboard):
    page = dashboard.open("learn").page
    expect(page.locator(".epn-drawing .recovered").first).to_be_visible()
    assert "component" not in page.inner_text("#results")
    page.get_by_role("button", name="Show every coin").click()
    expect(page.get_by_text("Giant strongly connected component")).to_be_visible()
    before = dashboard.table("epn")
    assert (
        dashboard.after(page.get_by_role("button", name="Toss the coins again").click).table("epn") != before
    )
    assert "draw=2" in page.url


def test_a_lesson_opens_on_its_full_page_with_the_same_numbers(dashboard):
    page = dashboard.open("learn?lesson=limits&case=small").page
    theory = {row["T"]: row["P_unclustered"] for row in dashboard.table("lesson")}
    dashboard.after(page.get_by_role("link", name="Open this study on the Explore page").click)
    assert next(row["P_unclustered"] for row in dashboard.table("P") if row["T"] == 0.3) == theory[0.3]


def test_a_term_leads_to_its_entry_and_the_study_survives(dashboard):
    page = dashboard.open("?people=1500").page
    dashboard.card("A").locator("h2 a").click()
    expect(page.locator("#attack-rate[data-target] dd")).to_have_text(GLOSSARY["attack-rate"][1])
    dashboard.after(page.get_by_role("link", name="Explore").click)
    expect(page.locator(".network-line")).to_contain_text("1,500 people")


def test_a_figure_of_the_paper_opens_its_fold_and_is_marked(dashboard):
    page = dashboard.page
    page.goto(dashboard.url + "paper")
    expect(page.locator(".figure-index li")).to_have_count(18)
    page.get_by_role("link", name="Play an outbreak").click()
    expect(page.locator('[data-name="epn"]')).to_have_attribute("data-target", "")
    expect(page.locator(".epn-drawing")).to_be_in_viewport()
