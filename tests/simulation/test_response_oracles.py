"""Finding cases and terms on the real school and ward, against a separate simulator's 20,000 outbreaks."""

import json
import math

import pytest

import clusterepi as ce
from clusterepi.analyses.strategies import NO_ACTION, direct_comparison, simulate_strategies
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort


@pytest.mark.parametrize("name", ["school_one_case", "school_term", "ward_term"])
def test_cases_and_days_lost_under_each_measure(name, real_data):
    oracles = json.loads((real_data.parent / "places" / "response_oracles.json").read_text())
    oracle = oracles[name]
    network = ce.read_network(real_data.parent / oracle["file"])
    start, course = ce.Start(**oracle["start"]), ce.Course(**oracle["course"])
    strategies = {name: ce.Strategy(**each) for name, each in oracles["strategies"].items() if each}
    simulator = Simulator.of(network, oracle["T"], start=start, course=course)
    found = direct_comparison(simulate_strategies(simulator, strategies, Effort(20_000), line=20))

    for row in found.replace({NO_ACTION: "no action"}).to_dict("records"):
        expected = oracle["results"][row["strategy"]]
        for column in ("cases", "days_lost"):
            error = math.hypot(row[f"{column}_se"], expected[f"{column}_se"])
            assert row[column] == pytest.approx(expected[column], abs=3.5 * error), (row["strategy"], column)
