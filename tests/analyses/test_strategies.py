import itertools

import numpy as np
import pytest

import clusterepi as ce
from clusterepi.analyses.coverage import coverage_curve, sweep_coverage
from clusterepi.analyses.strategies import Trial, compare_strategies
from clusterepi.disease.interventions import removable_arcs, share_of
from clusterepi.disease.scenarios import SCENARIOS
from clusterepi.disease.strategy import Strategy
from clusterepi.network.graph import edge_list
from clusterepi.simulation.engine import Simulator

MEASURES = {
    "leaky": Strategy(vaccinated=0.6, efficacy=0.6),
    "all-or-nothing": Strategy(vaccinated=0.5, efficacy=0.6, vaccine="all-or-nothing"),
    "hubs": Strategy(vaccinated=0.15, priority="degree", efficacy=0.8),
    "traced": Strategy(traced=0.3),
    "reduction": Strategy(reduction=0.3),
    "removed": Strategy(removed=0.3),
    "all": Strategy(vaccinated=0.2, efficacy=0.5, traced=0.1, reduction=0.1, removed=0.1),
}
PAW = [(0, 1), (0, 2), (1, 2), (2, 3)]  # A triangle with a tail.


def paw():
    return ce.Network.from_edges(*zip(*PAW, strict=True))


@pytest.fixture(scope="module")
def unclustered():
    u, v, _ = edge_list(ce.generate_network("configuration", people=30_000, mean_degree=7))
    return ce.Network.from_edges(u, v, np.random.default_rng(0).choice([1, 4], len(u)), n=30_000)


@pytest.fixture(scope="module")
def town():
    return ce.generate_network(people=8000)


@pytest.mark.parametrize("scenario", ["homogeneous", "mild-both", "all-or-none-susceptibility"])
def test_a_configuration_model_follows_theory(unclustered, scenario):
    table = compare_strategies(unclustered, 0.4, MEASURES, scenario, replicates=12)
    for name, predicted in (("P", "P_unclustered"), ("A", "A_unclustered"), ("R01", "R0_unclustered")):
        assert (abs(table[name] - table[predicted]) < 4 * table[f"{name}_se"] + 0.002).all()


def test_growth_matches_enumeration_on_a_tiny_graph(monkeypatch):
    strategy = Strategy(
        vaccinated=0.25, efficacy=0.5, priority="degree", traced=0.2, removed=0.3, where="inside"
    )
    arcs, first, second = [*PAW, *((v, u) for u, v in PAW)], 0, 0
    opens = np.array([0.7 * (0.5 if head == 2 else 1) for _, head in arcs])
    states = np.array(list(itertools.product([0, 1], repeat=8)))
    matrices = np.zeros((256, 4, 4))
    matrices[:, *zip(*arcs, strict=True)] = states
    ones = matrices.sum(axis=(1, 2))
    twos = ((matrices @ matrices > 0) & (matrices + np.eye(4) == 0)).sum(axis=(1, 2))
    for drawn in itertools.product([0, 1], repeat=7):  # Four people untraced, and three contacts kept.
        likely = np.array([0.8] * 4 + [0.6] * 3)
        chances = opens * [drawn[tail] for tail, _ in arcs] * np.tile([*drawn[4:], 1], 2)
        weights = np.where(drawn, likely, 1 - likely).prod() * np.where(states, chances, 1 - chances).prod(
            axis=1
        )
        first, second = first + weights @ ones, second + weights @ twos
    exact = compare_strategies(paw(), 0.7, {"mixed": strategy}, replicates=2).iloc[1]
    assert (exact.R01, exact.R01_se) == (pytest.approx(second / first, abs=1e-12), 0)
    monkeypatch.setattr("clusterepi.analyses.strategies._SUMS_FOR_AN_ARC", 0)
    row = compare_strategies(paw(), 0.7, {"mixed": strategy}, replicates=50).iloc[1]
    assert abs(row.R01 - second / first) < 3.5 * row.R01_se < 0.01
    assert np.isnan(row.P_unclustered)


@pytest.mark.parametrize("scenario", ["homogeneous", "strong-both", "all-or-none-infectiousness"])
def test_exact_growth_under_measures_by_group_equals_simulated_growth(scenario, monkeypatch):
    ward = ce.generate_network("ward")
    people = SCENARIOS[scenario].changed(groups={"Patients": ce.Group(2, 0.5, 0.4)}, immune=0.1)
    plans = {
        "staff": Strategy(vaccinated=0.7, efficacy=0.6, traced=0.4, among=["Nurses"], cohorting=0.5),
        "shut": Strategy(closed=["Doctors"], dose_reduction=0.5, vaccinated=0.3, reduction=0.2),
    }
    exact = compare_strategies(ward, 0.15, plans, people, replicates=100)
    monkeypatch.setattr("clusterepi.analyses.strategies._SUMS_FOR_AN_ARC", 0)
    simulated = compare_strategies(ward, 0.15, plans, people, replicates=100)
    assert not exact.R01_se.any()
    assert (abs(exact.R01 - simulated.R01) < 4 * simulated.R01_se).all()


def test_common_random_numbers_make_differences_precise(town):
    table = compare_strategies(
        town, 0.2, {"slight": Strategy(reduction=0.002), "none": Strategy()}, replicates=20
    )
    assert 0 < table.P_change_se[1] < table.P_se[1] / 2
    assert table.P_change[2] == table.R01_change[2] == 0


def test_a_kind_with_too_few_contacts_gives_what_it_has():
    table = compare_strategies(paw(), 1, {"tail": Strategy(removed=0.5, where="outside")}, replicates=2)
    assert (table.removed[1], table.A[1]) == (0.25, 0.75)


def test_the_towns_groups_are_all_but_casual_contacts(town):
    outside = removable_arcs(Strategy(where="outside"), town)
    assert np.array_equal(outside, removable_arcs(Strategy(settings=["casual"]), town))
    assert share_of(outside) > 1 / 3


def test_without_clustering_the_textbook_coverage_stops_epidemics(unclustered):
    trial = Trial(Simulator.of(unclustered, 0.4), 6)
    found = sweep_coverage(trial, Strategy(efficacy=0.9), "vaccinated").stopping
    expected = (1 - 1 / ce.unclustered(unclustered, 0.4).R0[0]) / 0.9
    assert found["unclustered"] == pytest.approx(expected, abs=2e-4)
    for name in ("textbook", "growth_below_one"):
        assert abs(found[name] - expected) < 4 * found[f"{name}_se"]
    assert found["stops"] == pytest.approx(expected, abs=0.03)


def test_a_curve_falls_and_ends_where_the_contacts_run_out(town):
    curve = coverage_curve(town, 0.2, Strategy(removed=0.1, settings="work"), replicates=3)
    assert curve.coverage.iloc[-1] == pytest.approx(np.mean(town.settings == 2))
    assert curve.A.is_monotonic_decreasing


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"traced": 50}, "from 0 to 1"),
        ({"efficacy": float("nan")}, "from 0 to 1"),
        ({"vaccine": "good"}, "leaky, all-or-nothing"),
        ({"where": "inside", "settings": "work"}, "not both"),
        ({"removed": 0.1, "settings": "pub"}, "Choose from household"),
    ],
)
def test_bad_strategies_are_named(town, fields, message):
    with pytest.raises(ce.InputError, match=message):
        compare_strategies(town, 0.1, {"bad": Strategy(**fields)}, replicates=2)
