"""The decomposition's arithmetic, on measurements that are made up."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from clusterepi.analyses import decomposition
from clusterepi.analyses.direct_steps import direct_steps
from clusterepi.analyses.null_models import NullModels
from clusterepi.disease.transmission import calibrate
from clusterepi.network.graph import Network

THEORY = np.array([[0.8, 0.7, 2.0], [0.6, 0.7, 2.0]])
WIDENING = stats.t.ppf(0.975, 3) / stats.norm.ppf(0.975)
Z_99 = stats.norm.ppf(0.995)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("epns", [1, 2, 3])
def test_a_step_is_a_paired_difference_judged_by_students_prediction_interval(weighted, epns):
    random = np.random.default_rng(1)
    measured = random.normal(0.5, 0.02, (4, 4, 1, 3)) + random.normal(0, 0.01, (4, 4, epns, 3))
    measured[:, 2:] -= 0.4
    steps = decomposition._steps(THEORY, measured, 0.03, weighted)
    real = 5 if weighted else 4
    for place, outcome in enumerate(["P", "A", "R01"]):
        rows = steps[steps.outcome == outcome].reset_index()
        assert rows.step.tolist() == [1, 2, 3, 4, 5, 6]
        models = [np.full((4, epns), value) for value in THEORY[:, place]]
        models += [measured[:, model, :, place] for model in range(4)]
        for step, row in rows.iterrows():
            here, before = models[step].mean(axis=1), models[max(step - 1, 0)]
            gaps = here - before.mean(axis=1)
            value_se, change_se, between = stats.sem(here), stats.sem(gaps), 0
            if outcome == "R01" and step >= real:
                value_se = 0.03
            if outcome == "R01" and step == real:
                change_se = np.hypot(change_se, 0.03)
            if step <= real:
                within = np.mean(stats.sem(before, axis=1) ** 2) if epns > 1 else 0
                between = max(before.mean(axis=1).var(ddof=1) - within, 0)
            noise = stats.t.ppf(0.995, 3) * np.sqrt(change_se**2 + between)
            assert [row.value, row.value_se] == pytest.approx([here.mean(), value_se])
            assert [row.change, row.change_se, row.noise] == pytest.approx([gaps.mean(), change_se, noise])
            assert row.exceeds_noise == (abs(gaps.mean()) > noise)


def test_the_direct_size_is_a_ratio_of_means_with_the_delta_methods_spread():
    measured = np.random.default_rng(2).uniform(0.2, 0.8, (3, 2, 4, 5))
    measured[:, 1, :, 3:] = 0
    direct = decomposition._direct(measured)
    large, cases = measured[:, 0, :, 3], measured[:, 0, :, 4]
    size = cases.sum() / large.sum()
    assert direct[..., 0].tolist() == measured[..., 3].tolist()
    assert direct[..., 2].tolist() == measured[..., 2].tolist()
    assert direct[:, 0, :, 1].mean() == pytest.approx(size)
    assert direct[:, 0, :, 1].std() == pytest.approx((cases - size * large).std() / large.mean())
    assert not direct[:, 1, :, 1].any()


def carried_on(real, further, weighted=True):
    rows = pd.DataFrame(
        {
            "outcome": "A",
            "step": range(1, 7),
            "cause": decomposition.CAUSES,
            "value": [0.9, 0.9, 0.8, 0.7, 0.6, 0.5],
            "value_se": [0, 0, 0.01, 0.02, 0.03, 0.04],
            "change": [0, 0, -0.1, -0.1, -0.1, -0.1],
            "change_se": [0, 0, 0.01, 0.03, 0.05, 0.07],
            "noise": 0.05,
            "exceeds_noise": True,
            "why_zero": [""] * 5 + ["" if weighted else "all contacts weigh the same"],
        }
    )
    return direct_steps(decomposition.Decomposition(rows, rows, pd.DataFrame(), 4, 1, False), real, further)


def size(value, error):
    return {"A_direct": value, "A_direct_se": error}


@pytest.mark.parametrize(
    ("weighted", "place", "before", "error"), [(True, 5, 0.6, 0.03), (False, 4, 0.7, 0.02)]
)
@pytest.mark.parametrize(("change", "clear"), [(-0.06, True), (-0.05, False), (0.05, False), (0.06, True)])
def test_the_real_network_takes_the_place_of_its_model(weighted, place, before, error, change, clear):
    steps = carried_on(size(before + change, 0.01), {}, weighted)
    assert steps.value_se[:4].tolist() == pytest.approx(np.array([0, 0, 0.01, 0.02]) * WIDENING)
    assert steps.change_se[:4].tolist() == pytest.approx(np.array([0, 0, 0.01, 0.03]) * WIDENING)
    assert steps.value[place:].tolist() == [before + change] * (6 - place)
    assert steps.value_se[place:].tolist() == [0.01] * (6 - place)
    row = steps.iloc[place]
    assert [row.change, row.change_se] == pytest.approx([change, np.hypot(error * WIDENING, 0.01)])
    assert row.noise == pytest.approx(np.hypot(0.05, Z_99 * 0.01))
    assert row.exceeds_noise == clear


def test_each_further_cause_is_a_step_from_the_one_before():
    further = {"introductions": size(0.6, 0.04), "timing": size(0.4, 0.03)}
    steps = carried_on(size(0.5, 0.03), further, weighted=False)[6:]
    assert steps.step.tolist() == [7, 8]
    assert steps.cause.tolist() == list(further)
    assert steps.change.tolist() == pytest.approx([0.1, -0.2])
    assert steps.change_se.tolist() == pytest.approx([0.05, 0.05])
    assert steps.noise.tolist() == pytest.approx([0.05 * Z_99] * 2)
    assert steps.exceeds_noise.tolist() == [False, True]
    assert not steps.why_zero.any()


def test_no_epidemic_has_size_zero_and_one_epidemic_could_have_any():
    assert carried_on(size(np.nan, np.nan), {}).iloc[-1][["value", "value_se"]].tolist() == [0, 0]
    assert carried_on(size(0.3, np.nan), {}).iloc[-1][["value", "value_se"]].tolist() == [0.3, 0.5]


def test_a_model_measures_the_chance_of_a_large_outbreak_and_that_times_its_size():
    # Two paths of four people, and two people alone. Both paths reach the line.
    network = Network.from_edges([0, 1, 2, 4, 5, 6], [1, 2, 3, 5, 6, 7], n=10)
    (row,) = NullModels(network, calibrate(network, 1), line=3).real(1, 0)
    assert row == pytest.approx([0.4, 0.4, 2 / 3, 0.8, 0.8 * 0.4])


def test_uneven_susceptibility_changes_only_the_size_in_theory():
    transmission = calibrate(None, 0.3, "all-or-none-susceptibility")
    assert {
        name: decomposition._why_zero("heterogeneity", name, transmission) for name in ("P", "A", "R01")
    } == {
        "P": "everyone has the same infectiousness",
        "A": "",
        "R01": "unclustered R0 depends on ⟨T⟩ alone",
    }
