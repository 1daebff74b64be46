import pytest

import clusterepi as ce
from tests.oracles import ORACLES, cases, karate, poisson


@pytest.mark.parametrize(("kind", "scenario", "expected"), cases("karate_club"))
def test_karate_club(kind, scenario, expected):
    row = ce.unclustered(karate(kind), 0.3, scenario).iloc[0]
    for name in ("P", "A", "R0"):
        assert row[name] == pytest.approx(expected[f"{name}_unclustered"], abs=1e-8)


@pytest.mark.parametrize("T", [0.25, 0.3, 0.6, 0.9])
def test_poisson_degrees(T):
    for scenario, expected in ORACLES["poisson_mean_4"][f"T={T}"].items():
        row = ce.unclustered(poisson(4), T, scenario).iloc[0]
        assert row[["P", "A", "R0"]].to_dict() == pytest.approx(expected, abs=1e-8)


def test_markov_sir():
    expected = {name: ORACLES["markov_sir"][name] for name in ("T", "P", "A", "R0")}
    row = ce.unclustered(poisson(5), 0.4, "exponential-period").iloc[0]
    assert row.to_dict() == pytest.approx(expected, abs=1e-8)


def test_superspreading_without_control():
    P = ce.unclustered(poisson(2000), 1.5 / 2000, ce.Scenario(ce.Gamma(0.5))).P[0]
    assert abs(P - ORACLES["superspreading"]["P"]["no_control"]) < 3e-4


def test_just_above_the_threshold_follows_the_closed_form():
    T = 0.5 + 1e-7
    assert ce.unclustered(ce.DegreeDistribution([0, 0, 0, 1]), T).P[0] == pytest.approx(
        1 - (1 / T - 1) ** 3, rel=1e-6
    )


@pytest.mark.parametrize(("shares", "P"), [([1], 0), ([0, 1], 0), ([0, 0, 1], 1), ([0.5, 0, 0, 0.5], 0.5)])
def test_certain_transmission(shares, P):
    assert ce.unclustered(ce.DegreeDistribution(shares), [0, 1]).P.tolist() == [0, P]
