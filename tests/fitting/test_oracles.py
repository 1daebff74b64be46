"""Fits against exact posteriors on four people, and against a separate sampler on real data."""

import json

import numpy as np
import pandas as pd
import pytest

import clusterepi as ce
from clusterepi.fitting import sampler
from clusterepi.fitting.final_size import final_size_posterior, size_tables
from clusterepi.fitting.forecast import onsets_ahead
from clusterepi.fitting.model import FittedModel, weighted_quantiles
from clusterepi.fitting.sampler import run_chains
from clusterepi.fitting.state import INFECTED, RECOVERED, data_of
from clusterepi.simulation.sampling import Effort

TINY = ce.Network.from_edges([0, 0, 1, 2], [1, 2, 2, 3], [3, 1, 1, 2])


@pytest.fixture(scope="module")
def oracles(real_data):
    return json.loads((real_data.parent / "outbreaks" / "oracles.json").read_text())


def tiny_model(shape, seen=1.0):
    return FittedModel(TINY, ce.Scenario(), ce.Course(latent=1.5, infectious=2, shape=shape), seen)


@pytest.mark.parametrize(
    ("name", "shape", "seen", "learns_periods"),
    [
        ("tiny_all_seen", 1, 1.0, False),
        ("tiny_half_seen", 1, 0.5, False),
        ("tiny_erlang2", 2, 0.7, False),
        ("tiny_learned_periods", 1, 0.7, True),
    ],
)
def test_dates_give_the_exact_posterior(oracles, monkeypatch, name, shape, seen, learns_periods):
    monkeypatch.setattr(sampler, "_STATES_KEPT", 5000)
    exact, onsets = oracles[name]["value"], np.array(oracles[name]["data"]["onset_days"], float)
    data = data_of(tiny_model(shape, seen), onsets, now=5, learns_periods=learns_periods)
    chains = run_chains(data, seed=0, sweeps=200_000)
    R = chains.trace.R[:, 0]
    assert np.log(R).mean() == pytest.approx(exact["mean_log_R"], abs=0.1)
    assert chains.trace.introductions.mean() == pytest.approx(exact["mean_imports"], abs=0.008)
    assert chains.trace.stretch.mean() == pytest.approx(exact.get("mean_theta", 1), abs=0.03)
    if not learns_periods:
        assert (R.mean(), np.median(R)) == pytest.approx((exact["mean_R"], exact["R_median"]), rel=0.06)

    paths = np.array([state.paths for state in chains.states])
    ever = paths[..., INFECTED] < 5
    chances = {
        "ever_infected": ever,
        "infected_now": ever & (paths[..., RECOVERED] > 5),
        "onset_by_now_plus_3": onsets_ahead(data, chains.states, 3, seed=0) < 8,
    }
    for chance, draws in chances.items():
        assert draws.mean(axis=0) == pytest.approx(exact[chance], abs=0.025), chance


@pytest.mark.parametrize(("name", "shape"), [("fixed_period", None), ("gamma_shape_2", 2)])
def test_final_sizes_at_a_known_rate(oracles, name, shape):
    (table,) = size_tables(tiny_model(shape), np.array([2.0]), Effort(200_000), seed=0)
    assert (table.outbreaks / 200_000).tolist() == pytest.approx(
        oracles["tiny_final_size"]["value"][name], abs=0.005
    )


def test_a_final_size_gives_the_exact_posterior(oracles):
    exact = oracles["tiny_final_size_posterior"]["value"]
    R, weights = final_size_posterior(tiny_model(None), 3, seed=0, corrected=False)
    assert np.average(np.log(R), weights=weights) == pytest.approx(exact["mean_log_R"], abs=0.03)
    assert sorted(weighted_quantiles(np.log(R), weights)) == pytest.approx(
        np.log(exact["R_5_50_95"]), abs=0.03
    )


def test_the_schools_final_size(oracles, real_data):
    school = ce.read_network(real_data / "primaryschool.csv.gz")
    row = ce.fit_outbreak(school, 150, ce.Course(shape=4)).estimates.iloc[0]
    assert [row.T_low, row["T"], row.T_high] == pytest.approx(
        oracles["school_final_size"]["value"]["T_5_50_95"], rel=0.04
    )


@pytest.mark.filterwarnings("ignore::clusterepi.DiseaseWarning", "ignore::clusterepi.ReadingWarning")
def test_hagellochs_measles(oracles, real_data):
    expected, folder = oracles["hagelloch"]["value"], real_data.parent / "outbreaks"
    children, cases = folder / "hagelloch_children.csv", folder / "hagelloch_cases.csv"
    course = ce.Course(latent=10, infectious=8, shape=16, presymptomatic=1)
    now = pd.to_datetime(pd.read_csv(cases).onset).min() + pd.Timedelta(days=120)
    village = ce.read_network(children, layout="roster", places="family, class, village")
    fit = ce.fit_outbreak(village, cases, course, now=now, by_setting=True)

    rows = fit.estimates.set_index("setting")
    assert rows["T"]["family"] == pytest.approx(expected["T_5_50_95"]["family"][1], abs=0.03)
    for setting, quantiles in expected["T_5_50_95"].items():
        assert rows.loc[setting, ["T_low", "T", "T_high"]].tolist() == pytest.approx(quantiles, rel=0.15)
    assert rows.share.drop("all").to_dict() == pytest.approx(expected["share"], abs=0.03)
    assert sorted(fit.stretch) == pytest.approx(expected["theta_5_50_95"], abs=0.03)

    closer = ce.read_network(children, layout="roster", places="family, class")
    assert ce.fit_outbreak(closer, cases, course).p_network <= 0.01
