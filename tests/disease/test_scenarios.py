import pickle
from itertools import combinations

import pytest

import clusterepi as ce
from clusterepi.disease.course import with_gamma
from clusterepi.disease.scenarios import SCENARIOS, AllOrNone
from clusterepi.disease.traits import ExponentialPeriod

DIFFERENT = [
    *SCENARIOS.values(),
    ce.Scenario(ce.Gamma(1)),  # Unlike the exponential period, it is multiplied by a course's period.
    ce.Scenario(ce.Gamma(0.2)),
    ce.Scenario(None, ce.Gamma(0.2)),
    ce.Scenario(immune=0.3),
    ce.Scenario(groups={"nurse": ce.Group(2)}),
    ce.Scenario(groups={"nurse": ce.Group(2, immune=0)}),
    SCENARIOS["all-or-none-infectiousness"].changed(immune=0.3),
]


def test_scenarios_that_differ_in_any_part_are_unequal():
    assert all(one != other for one, other in combinations(DIFFERENT, 2))
    assert ce.Scenario() != "homogeneous"


@pytest.mark.parametrize("scenario", DIFFERENT, ids=repr)
def test_a_scenario_is_rebuilt_from_its_repr(scenario):
    classes = ce.Scenario, ce.Group, ce.Gamma, AllOrNone, ExponentialPeriod
    rebuilt = eval(repr(scenario), {each.__name__: each for each in classes})
    assert rebuilt is not scenario
    assert len({scenario, rebuilt, pickle.loads(pickle.dumps(scenario))}) == 1


def test_scale_and_order_do_not_make_a_scenario_different():
    groups = {"nurse": ce.Group(2), "patient": ce.Group(immune=0.5)}
    one = ce.Scenario({1: 0.25, 4: 0.75}, groups=groups)
    other = ce.Scenario({8: 0.75, 2: 0.25}, groups=dict(reversed(groups.items())))
    assert {one: "found"}[other] == "found"


def test_a_trait_that_no_table_gives_is_not_written_as_one():
    uneven = with_gamma(SCENARIOS["exponential-period"], 0.5)
    assert repr(uneven) == f"Scenario(infectiousness=<Trait of {len(uneven.infectiousness)} values>)"
