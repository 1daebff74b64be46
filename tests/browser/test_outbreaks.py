import json

import networkx as nx
from playwright.sync_api import expect

SMALL = "outbreaks?network=configuration&people=60&mean_degree=3&T=0.6"


def test_an_outbreak_plays_by_mouse_and_by_keyboard(dashboard):
    page = dashboard.open(f"{SMALL}&open=percolation").page
    data = json.loads(page.locator(".epn-player").get_attribute("data-epn"))
    epn = nx.DiGraph([(a, b) for a, b, kept, _ in data["contacts"] if kept])
    epn.add_edges_from((b, a) for a, b, _, kept in data["contacts"] if kept)
    start = [role for *_, role in data["people"]].index("core")
    ranks = [len(layer) for layer in nx.bfs_layers(epn, [start])]
    people, status = page.locator(".epn-drawing .epn-person"), page.locator(".epn-status")

    people.nth(start).click()
    expect(status).to_contain_text("Rank 1:")
    for _ in ranks:
        page.get_by_role("button", name="Next rank").click()
    expect(status).to_contain_text(
        f"infected {sum(ranks)} people of 60. By rank: {', '.join(map(str, ranks))}."
    )
    expect(page.locator(".epn-drawing .recovered")).to_have_count(sum(ranks))

    people.nth(start).focus()
    page.keyboard.press("ArrowRight" if data["people"][start][1] < 0.5 else "ArrowLeft")
    page.keyboard.press("Enter")
    expect(page.locator(".epn-person.index")).to_be_focused()
    expect(people.nth(start)).not_to_be_focused()
    dashboard.export("epn", "Table").click()
    expect(dashboard.card("epn").locator("tbody tr")).to_have_count(50)
    assert dashboard.serious_violations() == []


def test_the_number_asked_about_needs_no_new_job_and_the_drawing_follows_the_study(dashboard):
    page = dashboard.open(f"{SMALL}&open=percolation").page
    dashboard.page.get_by_text("More options").click()
    dashboard.after(lambda: dashboard.type("line", 1))
    job = page.evaluate("clusterepi.study().job")
    expect(dashboard.tile("Chance of 1 case or more")).to_contain_text("100%")
    page.get_by_label("Number of cases").fill("61")
    expect(page.locator(".ask")).to_contain_text("cases is 0%")
    assert page.evaluate("clusterepi.study().job") == job
    dashboard.after(lambda: dashboard.type("people", 40))
    expect(page.locator(".epn-drawing .epn-person")).to_have_count(40)
