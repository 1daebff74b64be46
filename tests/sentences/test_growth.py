"""Each verdict of the Growth page, in both directions, from tables made by hand."""

import math

import pandas as pd
import pytest

from clusterepi.study.catalogue import parse_study
from clusterepi.study.questions.growth.cautions import finite_size_cautions, threshold_cautions
from clusterepi.study.questions.growth.result import (
    Estimate,
    GrowthResult,
    Implications,
    LaterGrowth,
    Ratios,
    Thresholds,
    Triangles,
)
from clusterepi.study.result import Outcome
from clusterepi.web.views.growth import text as sentences
from tests.sentences.results import disease, made

STUDY = parse_study({"analysis": "growth"})


def growth(first=2.5, unclustered=3, early=2, error=0, reached=0.01, depleted=False, naive=None, **parts):
    return Ratios(
        R00=first,
        unclustered=unclustered,
        R01=early,
        R01_se=error,
        parts={"cycles": 0} | parts,
        share_reached=reached,
        depleted=depleted,
        before_immunity=naive,
    )


def measured(early=2, before=1, after=9, people=1000, with_mixing=3, weighted=False, error=0):
    """Growth at the middle of three levels, where the prediction is 3 and the first case infects 4."""
    curve = {"T": [0.1, 0.2, 0.3], "R01": [before, early, after], "R01_se": error, "unclustered": 3}
    curve |= {"with_mixing": with_mixing, "R01_unweighted": 2.5}
    return Ratios.of(pd.DataFrame(curve), 0.2, R00=4, unclustered=3, people=people, weighted=weighted)


def cautions(ratios, P, line=20):
    return " ".join(threshold_cautions(ratios, made(Outcome, P_direct=P, P_direct_se=0), line))


def ranks(*ratios, error=0.0, short_from=99, source="independent"):
    """The ratios of ranks 0, 1, 2 and so on. From rank `short_from`, people run short."""
    rows = pd.DataFrame({"rank": range(len(ratios)), "ratio": ratios, "ratio_se": error})
    others = {"root": 1.7, "root_se": 0, "mean_ratio": 1.9, "mean_ratio_se": 0}
    return rows.assign(finite_size=rows["rank"] >= short_from, outbreaks=4000, source=source, **others)


def generations(*later, **given):
    return sentences.generations_reading(ranks(2.5, 2, *later, **given), growth())


def curve(last, error=0):
    rows = {"T": [0.1, 0.5, 0.9], "R01": [1, 5, last], "R01_se": error, "unclustered": [2, 6, 8]}
    return sentences.curve_reading(pd.DataFrame(rows))


def series(weighted=False, **approximations):
    rows = {"T": [0.1, 0.2, 0.3], "R01_unweighted": [1, 2, 4]}
    return sentences.series_reading(pd.DataFrame(rows | approximations), weighted)


def threshold(crossing, plain=0.2, error=0, later=None, later_error=0):
    table = pd.DataFrame({"T": [plain, 0.9, crossing], "T_se": [0, 0, error]})
    growth = LaterGrowth(rank=4, R=later, R_se=later_error) if later else None
    return sentences.threshold_reading(Thresholds(thresholds=table, later=growth))


def scenarios(homogeneous, error=0, weighted=False):
    rows = {"T": [0.2, 0.2, 0.4], "R01": [homogeneous, 2, 7], "R01_se": error}
    rows["scenario"] = ["homogeneous", "mild-both", "homogeneous"]
    return sentences.scenarios_reading(pd.DataFrame(rows), 0.2, weighted)


def mass_action(even, error=0, P=0.3, epidemics=100):
    outcome = made(Outcome, P_direct=P, A_direct=0.5, A_direct_se=error if epidemics > 1 else math.nan)
    return sentences.mass_action_reading(
        pd.Series({"A_mass_action": even, "A_mass_action_se": 0}), outcome, 20
    )


def rewired_growth(last, error=0, weighted=False):
    stages = {"R01": [2, 9, last], "R01_se": error, "transitivity": [0.4, 0.2, 0.1]}
    return sentences.rewired_growth_reading(pd.DataFrame(stages), weighted)


def rewired_shares(P, A=(0.5, 0.5), error=0):
    stages = {"P_direct": [P[0], 0, P[1]], "A_direct": [A[0], 0, A[1]]}
    return sentences.rewired_shares_reading(
        pd.DataFrame(stages | {"P_direct_se": error, "A_direct_se": error}), 20
    )


def triangle(here, elsewhere):
    return sentences.triangle_reading(pd.DataFrame({"T": [0.2, 0.5], "term": [here, elsewhere]}), 0.2)


def methods(error=0, repeat_days=None, rewired=False):
    result = made(GrowthResult, results=pd.DataFrame({"R01_se": [0, error]}), disease=disease(repeat_days))
    if rewired:
        result.definitions = ranks(2)
        result.implications = made(Implications)
        result.triangles = made(Triangles, rewiring=pd.DataFrame({"replicates": [30]}))
    return sentences.methods(STUDY, result)


def test_the_parts_lead_from_the_prediction_to_early_growth():
    found = measured(early=1.75, with_mixing=3.25, weighted=True)
    assert (found.R00, found.unclustered, found.R01) == (4, 3, 1.75)
    assert found.parts == {"groups": 0.25, "cycles": -0.75, "weights": -0.75}
    assert found.share_reached == (1 + 4 + 4 * 1.75) / 1000
    assert list(measured().parts) == ["cycles"]


@pytest.mark.parametrize(
    ("given", "depleted"),
    [
        ({}, False),
        ({"before": 2.05}, True),
        ({"before": 2.03}, False),
        ({"before": 2.2, "error": 0.05}, True),
        ({"before": 2.2, "error": 0.06}, False),
        ({"people": 125}, True),
        ({"people": 135}, False),
        ({"people": 50, "early": 2.15}, False),
    ],
)
def test_growth_is_depleted_past_its_peak_or_when_crowded_and_far_below_the_prediction(given, depleted):
    assert measured(**given).depleted == depleted


def test_a_ratio_has_the_decimals_that_its_size_and_error_leave():
    assert [sentences.ratio(9.876), sentences.ratio(10), sentences.ratio(2.34, 0.1)] == [
        "9.88",
        "10.0",
        "2.3 ± 0.2",
    ]


def test_which_number_to_quote():
    naive = Estimate(value=4, error=0)
    assert sentences.answer(growth()).startswith("Quote R₀ = 2.00: that is how many")
    assert sentences.answer(growth(naive=naive)).startswith(
        "Quote R₀ = 4.00, the value with nobody immune. With this immunity each early case infects 2.00."
    )
    crowded = growth(depleted=True)
    assert "the first case infects: 2.50. Early growth (R₀,₁) is 2.00, but it is a poor" in sentences.answer(
        crowded
    )
    assert "the first case infects: 2.50 with this immunity." in sentences.answer(
        growth(depleted=True, naive=naive)
    )
    assert sentences.answer(growth(unclustered=0)).endswith("nothing grows.")


@pytest.mark.parametrize(
    ("unclustered", "error", "verdict"),
    [
        (2.03, 0, "which is close"),
        (2.15, 0.1, "which is close"),
        (2.05, 0, "mainly because it leaves out clustering (cases share contacts)"),
        (1.95, 0, "mainly because it leaves out the mixing between groups"),
    ],
)
def test_the_predictions_miss_is_put_down_to_the_largest_part_in_its_direction(unclustered, error, verdict):
    found = growth(unclustered=unclustered, error=error, cycles=-0.3, groups=0.4, weights=-0.1)
    assert sentences.answer(found).endswith(
        f"gives {unclustered:.2f}, {verdict}. The first case infects 2.50."
    )


@pytest.mark.parametrize(
    ("unclustered", "why"),
    [
        (2.56, "tend to be people who spread it more"),
        (2.54, "much like the first"),
        (2.44, "cannot infect the contact"),
    ],
)
def test_why_later_cases_differ_from_the_first(unclustered, why):
    assert why in sentences.why_they_differ(growth(unclustered=unclustered))


@pytest.mark.parametrize(("cycles", "compete"), [(-0.05, True), (-0.03, False), (0.05, False)])
def test_cases_compete_where_shared_contacts_lower_growth(cycles, compete):
    assert ("compete" in sentences.why_they_differ(growth(cycles=cycles))) == compete


def test_a_small_place_holds_growth_down():
    (caution,) = finite_size_cautions(growth(reached=0.11, cycles=-0.11))
    assert "lowers early growth" in caution and "are 11% of everyone" in caution
    assert caution.endswith("could be higher.")
    assert "are 100% of everyone" in finite_size_cautions(growth(reached=1.4, cycles=-0.11))[0]
    assert finite_size_cautions(growth(reached=0.09, cycles=-0.11)) == []
    assert finite_size_cautions(growth(reached=0.11, cycles=-0.09)) == []
    assert finite_size_cautions(growth(reached=0.11, cycles=-0.11, depleted=True)) == []


@pytest.mark.parametrize(
    ("found", "P", "caution"),
    [
        (growth(early=1.05, first=0.5), 0.009, "A reproduction number above 1 does not mean epidemics here"),
        (growth(early=1.05, first=0.5), 0.011, ""),
        (growth(early=1.05, first=0.5), 0.5, ""),
        (growth(early=0.95), 0.021, "A reproduction number below 1 does not rule out epidemics here"),
        (growth(early=0.95), 0.019, ""),
        (growth(early=0.95), 0, ""),
        (growth(early=0.95, depleted=True), 0, "A reproduction number above 1 does not mean epidemics here"),
        (growth(early=0.95, depleted=True), 0.5, ""),
    ],
)
def test_the_quoted_number_gets_a_caution_where_simulations_contradict_it(found, P, caution):
    assert cautions(found, P).partition(".")[0] == caution


def test_a_handful_of_cases_is_no_epidemic_to_caution_about():
    assert cautions(growth(early=0.9), 0.3, line=8).endswith("The chance of 8 cases or more is 30%.")
    assert cautions(growth(early=0.9), 0.3, line=7) == ""


@pytest.mark.parametrize(
    ("later", "given", "ending"),
    [
        ((9, 2.11), {}, "Cases in generation 3 infect 2.11 each, more than early cases do."),
        ((9, 1.89), {}, "1.89 each, less than early cases do."),
        ((9, 2.09), {}, "much as early cases do."),
        ((2.29,), {"error": 0.1}, "much as early cases do."),
        ((2.31,), {"error": 0.1}, "more than early cases do."),
        (
            (2.5, 1),
            {"short_from": 3},
            "Cases in generation 2 infect 2.50 each, more than early cases do.",
        ),
        ((2.5,), {"short_from": 2}, "already depleting the susceptible people."),
        ((2.5,), {"error": 0.26}, "Too few outbreaks go further to measure later growth."),
        ((0.2,), {"error": 0.045}, "less than early cases do."),
        ((0.2,), {"error": 0.055}, "Too few outbreaks go further to measure later growth."),
        ((0,), {}, "Too few outbreaks go further to measure later growth."),
        ((math.nan,), {}, "No outbreak was seen to go further."),
        ((), {}, "No later generation is shown."),
    ],
)
def test_later_generations_are_compared_with_early_growth(later, given, ending):
    assert generations(*later, **given).endswith(ending)


def test_the_curve_peaks_only_if_it_clearly_falls_again():
    assert curve(4.85).startswith("It peaks at 5.00, at ⟨T⟩ = 0.5. It then falls")
    assert curve(4.95) == "At ⟨T⟩ = 0.9 it is 4.95, and the unclustered prediction is 8.00."
    assert ["peaks" in curve(last, error=0.1) for last in (4.55, 4.65)] == [True, False]


def test_each_approximation_holds_up_to_its_first_miss():
    columns = {"unclustered": [1.06, 2, 4], "less_triangles": [1.04, 1.88, 4], "less_squares": [1, 2, 3.81]}
    assert series(**columns) == (
        "The unclustered prediction is within 5% of the exact value at no ⟨T⟩ shown. Corrected for triangles,"
        " it is that close up to ⟨T⟩ = 0.1. Corrected for squares too, it is that close throughout."
    )
    assert series(weighted=True, **columns).startswith("Without weights, the unclustered")


@pytest.mark.parametrize(
    ("given", "opening"),
    [
        ({"crossing": 0.25}, "reaches 1 at ⟨T⟩ = 0.25, 25% above the unclustered threshold. "),
        ({"crossing": 0.15}, "reaches 1 at ⟨T⟩ = 0.15, 25% below the unclustered threshold. "),
        ({"crossing": 0.2012}, "reaches 1 at ⟨T⟩ = 0.201, 0.6% above"),
        ({"crossing": 0.2008}, "reaches 1 at ⟨T⟩ = 0.201. "),
        ({"crossing": 0.25, "error": 0.03}, "reaches 1 at ⟨T⟩ = 0.25. "),
        ({"crossing": 1, "plain": 1.2}, "reaches 1 at ⟨T⟩ = 1. "),
        ({"crossing": 1.1}, "does not reach 1"),
        ({"crossing": math.nan}, "does not reach 1"),
    ],
)
def test_the_threshold_lies_above_or_below_the_predictions(given, opening):
    assert threshold(**given).startswith(f"Early growth {opening}")


@pytest.mark.parametrize(
    ("later", "error", "verdict"),
    [
        (None, 0, "threshold is not sharp"),
        (1.015, 0, "hold steady"),
        (1.12, 0.05, "hold steady"),
        (1.14, 0.05, "already grow at a lower ⟨T⟩"),
        (1.03, 0, "not a safe limit: cases in generation 4 infect 1.03 (R₀,₄)"),
        (0.97, 0, "lasting growth needs a higher ⟨T⟩"),
    ],
)
def test_later_generations_say_whether_the_threshold_is_one(later, error, verdict):
    assert verdict in threshold(0.25, later=later, later_error=error)


def test_the_definitions_are_read_at_the_last_generation_with_people_to_spare():
    assert sentences.definitions_reading(ranks(2.5, 2, 1.5, math.nan, 1, short_from=4)) == (
        "From 4,000 outbreaks. In generation 2 the three give 1.50, 1.70 and 1.90."
    )
    assert sentences.definitions_reading(ranks(2.5, short_from=0)) == "From 4,000 outbreaks."
    assert "in one percolation network" in sentences.definitions_reading(ranks(2.5, source="epn"))


@pytest.mark.parametrize(
    ("given", "ending"),
    [
        ({"homogeneous": 2.5}, "from 2.00 (mild variation in both) to 2.50 (homogeneous)."),
        ({"homogeneous": 1.994}, "from 1.99 (homogeneous) to 2.00 (mild variation in both)."),
        ({"homogeneous": 1.996}, "every scenario gives about 2.00."),
        ({"homogeneous": 2.04, "error": 0.01}, "every scenario gives about 2.04."),
        ({"homogeneous": 2.05, "error": 0.01}, "to 2.05 ± 0.02 (homogeneous)."),
        ({"homogeneous": 2.5, "weighted": True}, "scenarios ignore weights."),
    ],
)
def test_scenarios_run_from_the_lowest_to_the_highest(given, ending):
    assert scenarios(**given).endswith(ending)


@pytest.mark.parametrize(
    ("given", "ending"),
    [
        (
            {"even": 0.7},
            "70% of people. Here outbreaks of 20 cases or more infect 50%, so mass action overstates it.",
        ),
        ({"even": 0.488}, "so mass action understates it."),
        ({"even": 0.508}, "or more infect 50%."),
        ({"even": 0.53, "error": 0.02}, "or more infect 50% ± 4%."),
        (
            {"even": 0},
            "no epidemic. Here outbreaks of 20 cases or more infect 50%, and happen 30% of the time.",
        ),
        ({"even": 0.7, "epidemics": 2, "P": 0.001}, "overstates it."),
        ({"even": 0.7, "epidemics": 1}, "Here outbreaks reach 20 cases 30% of the time."),
        ({"even": 0.7, "P": 0.0009}, "Here outbreaks reach 20 cases less than 0.1% of the time."),
    ],
)
def test_even_mixing_overstates_or_understates_the_size(given, ending):
    assert mass_action(**given).endswith(ending)


@pytest.mark.parametrize(
    ("given", "change"),
    [
        ({"last": 2.4}, "rises from 2.00 to 2.40."),
        ({"last": 1.6}, "falls from 2.00 to 1.60."),
        ({"last": 2.004}, "stays at about 2.00."),
        ({"last": 2.25, "error": 0.1}, "stays at about 2.00."),
        ({"last": 2, "weighted": True}, "stays at about 2.00. Weights are ignored here."),
    ],
)
def test_swaps_raise_or_lower_early_growth(given, change):
    assert rewired_growth(**given).endswith(f"clustering from 40% to 10%, and early growth {change}")


@pytest.mark.parametrize(
    ("given", "changes"),
    [
        (
            {"P": (0.3, 0.4), "A": (0.5, 0.3)},
            "more) rises by 10 points, and its attack rate falls by 20 points.",
        ),
        (
            {"P": (0.3, 0.294), "A": (0.5, 0.7)},
            "more) falls by 0.6 points, and its attack rate rises by 20 points.",
        ),
        ({"P": (0.3, 0.304)}, "more) shows no clear change, and its attack rate shows no clear change."),
        ({"P": (0.3, 0.35), "error": 0.02}, "more) shows no clear change,"),
        ({"P": (0.0009, 0.2)}, "more) rises by 20 points. Rewiring"),
        ({"P": (0.001, 0.001)}, "and its attack rate"),
        ({"P": (0, 0.0009)}, "At every stage, outbreaks reach 20 cases less than 0.1% of the time."),
    ],
)
def test_swaps_raise_or_lower_the_chance_and_the_size(given, changes):
    assert changes in rewired_shares(**given)


@pytest.mark.parametrize(
    ("here", "elsewhere", "ending"),
    [
        (0, 0, "that never happens here."),
        (0, 0.03, "that cannot happen at this ⟨T⟩. It happens most, 3.0% of the time, at ⟨T⟩ = 0.5."),
        (0.01, 0.001, "that happens 1.0% of the time at ⟨T⟩ = 0.2, where it happens most."),
        (
            1e-10,
            0.009,
            "under 1 time in a billion at ⟨T⟩ = 0.2. It happens most, 1 time in 110, at ⟨T⟩ = 0.5.",
        ),
    ],
)
def test_how_often_a_triangle_stops_an_epidemic(here, elsewhere, ending):
    assert triangle(here, elsewhere).endswith(ending)


def test_the_methods_name_only_what_was_done():
    plain, full = methods(), methods(error=0.1, repeat_days=5, rewired=True)
    assert "mean sizes of the second and first generations after a random index case" in plain
    assert ("summed over all paths" in plain, "summed over all paths" in full) == (True, False)
    for part in (
        "sampled from paths",
        "Timed records were summed",
        "mass-action attack rate",
        "from 4,000 simulated",
        "with 30 epidemic",
    ):
        assert (part in plain, part in full) == (False, True)
