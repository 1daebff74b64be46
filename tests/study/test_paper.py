"""Each of the paper's figures leads to a chart that is there."""

import pytest

from clusterepi.web.views.paper import FIGURES
from tests.study.pages import shown

REDRAWINGS = [redrawing for _, redrawings in FIGURES for redrawing in redrawings]


def quick(study):
    """The size, the grid and scenarios beyond the second change the time, and not which charts there are."""
    if study["analysis"] != "explore":
        return study | {"people": 60}
    scenarios = study.get("scenarios", "homogeneous").split(",")[:2]
    return study | {"people": 300, "grid": "0.9,1", "scenarios": ",".join(scenarios)}


@pytest.mark.parametrize("analysis", sorted({each.study["analysis"] for each in REDRAWINGS}))
def test_every_link_to_a_figure_of_the_paper_has_its_chart(analysis):
    pages = {}
    for each in REDRAWINGS:
        if each.study["analysis"] == analysis:
            study = quick(each.study)
            if repr(study) not in pages:
                pages[repr(study)] = shown(**study)
            assert pages[repr(study)].card(each.chart).figure["data"], each
