import pandas as pd
import pytest
from playwright.sync_api import expect


def test_cliques_are_explained_by_clustering(dashboard):
    page = dashboard.open("causes?network=cliques&people=300&clique_size=5&T=0.6").page
    expect(page.locator(".note.answer")).to_contain_text("is clustering and communities")
    expect(dashboard.card("ladder-P")).to_contain_text("exactly 0, as all contacts weigh the same")
    expect(dashboard.card("mixing")).to_contain_text("levelled off")
    steps = dashboard.table("ladder-P")
    assert sum(step["change"] for step in steps) == pytest.approx(steps[-1]["value"] - steps[0]["value"])


def test_people_are_sorted_and_downloaded_under_their_own_ids(dashboard):
    dashboard.open("causes?network=shared&shared=ward.csv&T=0.5")
    card = dashboard.card("people")
    card.get_by_role("button", name="Degree (k)").click()
    expect(card.locator("tbody td").first).to_have_text("eve")
    saved = pd.read_csv(dashboard.download(card.get_by_text("CSV of all rows")).path())
    shown = {row["Person"]: row["Starts an epidemic (P)"] for row in dashboard.table("people")}
    assert dict(zip(saved.id, saved.P, strict=True)) == pytest.approx(shown, abs=5e-4)
