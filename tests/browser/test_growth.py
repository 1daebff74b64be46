import re

import pytest
from playwright.sync_api import expect

import clusterepi as ce


def test_the_page_shows_every_analysis_with_the_librarys_numbers(dashboard):
    page = dashboard.open("growth?people=600&T=0.1").page
    expect(page.locator(".chart")).to_have_count(2)
    dashboard.unfold("generations", "threshold", "implications", "triangles")
    expect(page.locator(".chart")).to_have_count(11)
    R01 = ce.exact_r01(ce.generate_network(people=600), 0.1).R01[0]
    expect(page.locator(".note.answer")).to_contain_text(f"Quote R₀ = {R01:.2f}")
    assert len({row["scenario"] for row in dashboard.table("scenarios")}) == 8
    assert dashboard.serious_violations() == []
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth <= innerWidth")


@pytest.mark.parametrize(("page", "verdict"), [("growth", "nothing grows"), ("causes", "less than 0.1%")])
def test_a_network_with_no_contacts_gives_a_sensible_page(dashboard, page, verdict):
    text = dashboard.open(f"{page}?network=cliques&people=5&clique_size=1").page.inner_text("main")
    assert verdict in text
    assert not re.search(r"\b(nan|inf)\b", text, re.IGNORECASE)
