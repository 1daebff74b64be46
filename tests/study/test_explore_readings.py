import pytest

from clusterepi.study.catalogue import parse_study
from clusterepi.web.blocks import Chart
from clusterepi.web.views.explore import present


@pytest.mark.parametrize(
    ("fields", "reading"),
    [
        ({"network": "cliques", "people": 100}, "P is 0.100 on the network and 1.000 in theory"),
        ({"network": "configuration", "people": 20_000}, "follows the unclustered prediction"),
    ],
)
def test_only_a_gap_that_shows_in_the_figures_is_reported(fields, reading, monkeypatch):
    monkeypatch.setattr("clusterepi.web.cards.get_relative_path", str)  # It needs a running app.
    study = parse_study({"grid": "1", **fields})
    charts = {block.name: block for block in present(study, study.run()) if isinstance(block, Chart)}
    assert reading in charts["P"].reading
