import pytest
from hypothesis import given
from hypothesis import strategies as st

import clusterepi as ce
from clusterepi.disease.controls import Controls
from clusterepi.disease.scenarios import SCENARIOS
from clusterepi.disease.transmission import calibrate
from clusterepi.theory.controlled import controlled_prediction
from tests.oracles import ORACLES, poisson


@pytest.mark.parametrize(
    ("case", "controls"),
    [
        ("no_control", Controls()),
        ("tracing_0.2", Controls(traced=0.2)),
        ("uniform_reduction_0.2", Controls(scale=0.8)),
        ("both_0.1", Controls(traced=0.1, scale=0.9)),
    ],
)
def test_superspreading(case, controls):
    disease = calibrate(None, 1.5 / 2000, ce.Scenario(ce.Gamma(0.5))).levels[0]
    P = controlled_prediction(poisson(2000), disease, controls)[0]
    assert pytest.approx(ORACLES["superspreading"]["P"][case], abs=3e-4) == P


@given(st.sampled_from(list(SCENARIOS)), st.sampled_from([0, 0.2, 0.45, 0.8, 1]))
def test_no_controls_give_the_plain_prediction(scenario, T):
    found = controlled_prediction(poisson(4), calibrate(None, T, scenario).levels[0], Controls())
    assert found == pytest.approx(ce.unclustered(poisson(4), T, scenario).iloc[0, 1:].tolist(), abs=1e-9)


def test_immunity_on_three_contacts_has_a_closed_form():
    # With T = 1 and a share q open, 1 − h = (2q − 1)/q, and everyone may be the index case.
    disease = calibrate(None, 1).levels[0]
    found = controlled_prediction(ce.DegreeDistribution([0, 0, 0, 1]), disease, Controls(protected=0.25))
    assert found == pytest.approx((26 / 27, 0.75 * 26 / 27, 1.5))
