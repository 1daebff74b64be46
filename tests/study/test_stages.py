import re
from dataclasses import replace

import pytest

from clusterepi.study.catalogue import parse_study
from clusterepi.study.result import Result
from clusterepi.web.blocks import Chart, Live
from clusterepi.web.views.causes import layout as causes
from clusterepi.web.views.growth import layout as growth
from clusterepi.web.views.interventions import layout as interventions
from clusterepi.web.views.outbreaks import layout as outbreaks

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
AWKWARD = {
    "one person": {"network": "cliques", "people": 1, "clique_size": 1},
    "one pair": {"network": "cliques", "people": 2, "clique_size": 2},
    "no transmission": {"people": 40, "T": 0},
    "certain transmission": {"people": 40, "T": 1, "scenarios": "all-or-none-susceptibility"},
    "subcritical": {"network": "configuration", "people": 400, "degrees": "regular", "degree": 3, "T": 0.1},
    "capped": {
        "network": "cliques",
        "people": 200,
        "scenarios": "custom",
        "susceptibility": "0: 0.5, 1: 0.5",
    },
}


def wording(blocks):
    for block in blocks:
        if isinstance(block, Live):
            yield from wording(block.still)
        else:
            yield repr(replace(block, figure={}, table=None) if isinstance(block, Chart) else block)


@pytest.mark.parametrize("fields", AWKWARD.values(), ids=AWKWARD)
@pytest.mark.parametrize(
    ("analysis", "view"),
    [("growth", growth), ("outbreaks", outbreaks), ("causes", causes), ("interventions", interventions)],
)
def test_awkward_networks_read_sensibly_at_every_stage(analysis, view, fields, monkeypatch):
    monkeypatch.setattr("clusterepi.study.description.STAGED_CONTACTS", -1)
    study, stages = parse_study({"analysis": analysis, **fields}), []
    stages.append(study.run(publish=lambda stage: stages.append(stage.to_json())).to_json())
    assert len(stages) > 1
    for stage in stages:
        text = " ".join(wording(view.present(study, Result.from_json(stage))))
        assert "answer" in text
        assert not re.search(r"\b(nan|inf)\b", text, re.IGNORECASE)
