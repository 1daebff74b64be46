import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import clusterepi as ce
from clusterepi.disease.scenarios import SCENARIOS
from clusterepi.disease.transmission import calibrate
from tests.oracles import karate


@given(st.floats(0, 1), st.sampled_from(list(SCENARIOS)), st.sampled_from(["weighted", "unweighted"]))
def test_alpha_gives_the_mean_asked_for(T, scenario, kind):
    (level,) = calibrate(karate(kind), T, scenario).levels
    assert level.T_out() @ level.infectiousness.shares == pytest.approx(T, abs=2e-7)
    assert level.T_in() @ level.susceptibility.shares == pytest.approx(T, abs=2e-7)


def test_alpha_has_its_closed_form():
    assert calibrate(None, 0.3).levels[0].alpha == pytest.approx(-np.log(0.7), rel=1e-12)


@pytest.mark.parametrize("shape", [0.02, 0.1, 0.5, 1, 7, 1000])
def test_gamma_quadrature_holds_at_every_dose(shape):
    gamma = ce.Gamma(shape)
    doses = np.geomspace(1e-6, 1e30 if shape < 0.5 else 1e5, 200)
    by_quadrature = -np.expm1(-np.outer(doses, gamma.values)) @ gamma.shares
    assert by_quadrature == pytest.approx(gamma.transmits(doses), abs=1e-9)


def test_zeros_cap_the_mean_and_the_error_says_where():
    network = ce.Network.from_edges([0, 1, 2, 3], [1, 2, 3, 4], [0, 1, 2, 3])
    half_immune = ce.Scenario(susceptibility={0: 0.5, 1: 0.5})
    assert ce.unclustered(network, 0.375, half_immune).R0[0] == pytest.approx(0.375 * 0.75)
    with pytest.raises(ce.InputError, match=r"cap ⟨T⟩ at 0\.375"):
        ce.unclustered(network, 0.4, half_immune)


def test_binned_weights_keep_the_mean():
    weights = np.random.default_rng(0).lognormal(0, 4, 20_000)
    network = ce.Network.from_edges(np.arange(20_000), np.arange(20_000) + 1, weights)
    for level in calibrate(network, [0.001, 0.1, 0.9]).levels:
        assert -np.expm1(-level.alpha * weights / weights.max()).mean() == pytest.approx(level.T, rel=1e-4)


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: calibrate(None, 1.2), "from 0 to 1"),
        (lambda: calibrate(None, np.nan), "from 0 to 1"),
        (lambda: calibrate(None, []), "at least one"),
        (lambda: calibrate(None, "high"), "must be a number"),
        (lambda: calibrate(None, 0.1, "mild"), "Choose from homogeneous"),
        (lambda: ce.Scenario({1: 0.5}), "add up to 0.5"),
        (lambda: ce.Scenario({-1: 1}), "not negative"),
        (lambda: ce.Scenario({0: 1}), "nothing can spread"),
        (lambda: ce.Scenario([1, 2]), "mapping"),
        (lambda: ce.Gamma(0), "shape must lie"),
    ],
)
def test_bad_input_names_its_cause(attempt, cause):
    with pytest.raises(ce.InputError, match=cause):
        attempt()
