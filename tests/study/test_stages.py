import re
from dataclasses import replace

import pytest

from clusterepi.study.catalogue import parse_study
from clusterepi.study.run import Run
from clusterepi.study.running import answer
from clusterepi.web.blocks import Chart
from tests.study.pages import page_of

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


def wording(block):
    return repr(replace(block, figure={}, table=None) if isinstance(block, Chart) else block)


@pytest.mark.parametrize("fields", AWKWARD.values(), ids=AWKWARD)
@pytest.mark.parametrize("analysis", ["growth", "outbreaks", "causes", "interventions"])
def test_awkward_networks_read_sensibly_at_every_stage(analysis, fields, monkeypatch):
    monkeypatch.setattr("clusterepi.study.run.STAGED_CONTACTS", -1)
    study, stages = parse_study({"analysis": analysis, **fields}), []
    stages.append(
        page_of(study, answer(study, Run(publish=lambda stage: stages.append(page_of(study, stage)))))
    )
    assert len(stages) > 1
    for stage in stages:
        text = " ".join(map(wording, stage.blocks))
        assert "answer" in text
        assert not re.search(r"\b(nan|inf)\b", text, re.IGNORECASE)
