import io

import pandas as pd
import pytest
from playwright.sync_api import expect


def test_cliques_are_explained_by_clustering(dashboard):
    page = dashboard.open("causes?network=cliques&people=300&clique_size=5&T=0.6&open=models").page
    expect(page.locator(".note.answer")).to_contain_text("cause is clustering")
    expect(dashboard.card("steps")).to_contain_text("exactly 0, as all contacts weigh the same")
    expect(dashboard.card("mixing")).to_contain_text("levelled off")
    steps = dashboard.table("ladder-P")
    assert sum(step["change"] for step in steps) == pytest.approx(steps[-1]["value"] - steps[0]["value"])


def test_people_are_downloaded_under_their_own_ids(dashboard):
    query = "network=shared&shared=ward.csv&T=1"
    dashboard.open(f"causes?{query}")
    response = dashboard.page.request.get(f"{dashboard.url}download/people.csv?analysis=causes&{query}")
    assert response.ok, response.text()
    saved = pd.read_csv(io.StringIO(response.text()))
    assert dict(zip(saved.id, saved.degree, strict=True)) == {"ann": 2, "bob": 2, "eve": 3, "joe": 1}
    assert (saved[["P", "A", "P_direct", "A_direct"]] == 1).all(axis=None)
