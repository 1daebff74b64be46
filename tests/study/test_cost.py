import io

import pytest

from clusterepi.disease.scenarios import SCENARIOS
from clusterepi.settings import settings
from clusterepi.storage import save_upload
from clusterepi.study import work
from clusterepi.study.catalogue import ANALYSES, parse_study
from clusterepi.study.cost import estimated_seconds
from clusterepi.study.networks import NetworkFacts
from clusterepi.study.study import Question, Study

CITY = {"people": 1_600_000}


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_THREADS", "2")


def seconds(**fields):
    return estimated_seconds(parse_study(fields))


@pytest.mark.parametrize("analysis", ANALYSES)
def test_every_page_is_short_as_it_first_opens(analysis):
    assert 0 < seconds(analysis=analysis) < settings().short_job_seconds


@pytest.mark.parametrize(
    "fields",
    [
        {**CITY, "grid": "0:1:200", "scenarios": list(SCENARIOS)},
        {**CITY, "analysis": "outbreaks", "simulations": 5000},
        {"analysis": "causes", "network": "cliques", "people": 20_000, "clique_size": 4000},
        {"analysis": "growth", "network": "configuration", "people": 100_000, "mean_degree": 900},
    ],
)
def test_heavy_studies_are_asked_about(fields):
    assert seconds(**fields) > settings().ask_seconds


def test_a_file_counts_by_its_length_until_a_job_has_seen_its_network():
    records = b"1 2\n2 3\n" * 1000
    upload = save_upload(io.BytesIO(records), "a.txt", len(records), "owner")
    request = {"network": "upload", "upload": upload.id}
    assert seconds(**request) == seconds(people=10)
    assert seconds(**request, population=20_000_000) > settings().short_job_seconds

    study = parse_study(request)
    work.remember_size(study.network, NetworkFacts(title="", summary="", people=10**6, contacts=4 * 10**7))
    assert seconds(**request, analysis="causes", T=0.1) > settings().ask_seconds


def test_a_new_kind_is_typical_and_may_say_otherwise():
    class New(Question, frozen=True):
        NAME = "new"
        runs: int = 1

        def relative_work(self, disease):
            return self.runs

    assert (
        estimated_seconds(Study(question=New()))
        < settings().short_job_seconds
        < estimated_seconds(Study(question=New(runs=100)))
    )
