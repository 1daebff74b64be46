"""Each verdict of the Cases page, in both directions, from tables made by hand."""

import math

import pandas as pd

from clusterepi.study.questions.cases import CasesResult
from clusterepi.web.views.cases import text as sentences
from tests.sentences.results import made

OVERALL = {"T": 0.03, "T_low": 0.02, "T_high": 0.04, "R0": 1.5, "R0_low": 1, "R0_high": 2, "share": 0.8}
ESTIMATES = pd.DataFrame([OVERALL, {"share": 0.2, "share_low": 0.1, "share_high": 0.3}])


def network(p_network, p_beyond_groups=math.nan):
    return sentences.network_finding(pd.Series({"p_network": p_network, "p_beyond_groups": p_beyond_groups}))


def test_the_answer_gives_an_interval_or_from_few_cases_only_a_limit():
    assert sentences.answer(made(CasesResult, estimates=ESTIMATES, cases=11)) == (
        "The transmissibility ⟨T⟩ here is 0.03 (0.02 to 0.04), and R₀ is 1.5 (1 to 2) for a first case,"
        " with 90% intervals. Of later cases, 20% (10% to 30%) were caught outside."
    )
    assert sentences.answer(made(CasesResult, estimates=ESTIMATES, cases=10)).endswith(
        "below 0.04, and R₀ below 2."
    )


def test_the_curve_fits_unless_many_days_lie_outside_the_band():
    def reading(*observed):
        curve = pd.DataFrame(
            {"observed": [*observed, 0], "cases_low": 0, "cases_high": [3] * len(observed) + [0]}
        )
        return sentences.curve_reading(made(CasesResult, curve=curve))

    assert (
        reading(1, 2, 3, 4, 0) == "The model fits the curve: the cases lie outside its band on 1 of 5 days."
    )
    assert reading(1, 2, 9, 4, 0).startswith("The model fits the curve poorly")


def test_cases_follow_the_network_or_do_not_clearly():
    assert network(0.01) == "Who fell ill follows the network (p = 0.01)."
    assert "no network for the cases to follow" in network(math.nan)
    assert "does not clearly follow" in network(0.2, 0.01)
    assert "contacts add to what the groups" in network(0.01, 0.03)
    assert "add nothing clear" in network(0.01, 0.3)


def test_last_weeks_forecast_is_judged_against_what_came():
    forecast = pd.DataFrame([{"total": 20, "total_low": 10, "total_high": 30}])
    for came, verdict in {9: "below", 10: "within", 30: "within", 31: "above"}.items():
        text = sentences.forecast_finding(forecast, forecast.assign(observed_total=came))
        assert text.endswith(f"and {came} came, which is {verdict} that range.")
    assert sentences.forecast_finding(forecast, None).startswith(
        "If nothing changes, the next two weeks bring 20 cases (10 to 30)."
    )
