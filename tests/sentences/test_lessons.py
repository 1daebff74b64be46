"""Each verdict of a lesson, in both directions, from tables made by hand."""

import pandas as pd
import pytest

from clusterepi.study.questions.learn import result as found
from clusterepi.web.views.learn import text as sentences
from tests.sentences.results import made


def findings(kind, **tables):
    return made(kind, T=0.25, **{name: pd.DataFrame(columns) for name, columns in tables.items()})


def outbreak(**cases_by_role):
    rows = [{"role": role.rstrip("_"), "cases": n} for role, cases in cases_by_role.items() for n in cases]
    return sentences.outbreak(findings(found.OneEpn, people=rows))[0]


def r0(first, later, theory=2.1):
    ranks = {"R": [first, later, 9], "R_se": [0.03, 0.04, 0], "R0_unclustered": theory}
    return sentences.r0(findings(found.Ranks, ranks=ranks))


def clustering(growth, P, A, error=0.01):
    changes = [{"R01": growth, "R01_se": 0, "P": P, "P_se": error, "A": A, "A_se": error}]
    return sentences.clustering(findings(found.Rewiring, stages={"R01": [1.5, 1.7, 2]}, changes=changes))


def curve(P=0.5, A=0.6, R01=2, error=0.01):
    """The lesson quotes the second row."""
    values = {"T": [0.1, 0.25], "P": [0, P], "A": [0, A], "R01": [1, R01]}
    return values | {"P_se": error, "A_se": error, "R01_se": error}


def unevenness(error=0.01, **uneven):
    return sentences.unevenness(
        findings(found.UnevenCurves, uneven=curve(**uneven, error=error), alike=curve(error=error))
    )


def weights(**weighted):
    return sentences.weights(findings(found.WeightedCurves, weighted=curve(**weighted), alike=curve()))


def attack_rate(**by_population):
    sizes = {"population": list(by_population), "A": list(by_population.values())}
    return sentences.attack_rate(
        findings(found.FinalSizes, sizes=sizes | {"A_se": 0.01, "A_mass_action": 0.73, "R01": 1.8})
    )


def limits(simulated):
    rows = {"T": [0.2, 0.6], "P_direct": [0.11, simulated], "P_unclustered": [0.1, 0.5]}
    return sentences.limits(findings(found.DirectCurve, curve=rows | {"P_direct_se": 0.01, "line": 20}))


def intervention(P, A=(0.5, 0.5, 0.5)):
    rows = {
        "measure": ["None", "Tracing", "Vaccination", "Masks"],
        "P_direct": [0.8, *P],
        "A_direct": [0.9, *A],
    }
    return sentences.intervention(
        findings(found.Measures, comparison=rows | {"P_direct_se": 0.01, "A_direct_se": 0.01})
    )


def vaccination(ill_if_nurses):
    """The share of 20 patients who fall ill, against 0.3 if they get the doses themselves."""
    strategies = ["Nobody", "Patients", "Nurses"]
    comparison = {"strategy": strategies, "cases": [30, 18, 7], "cases_se": 0.2}
    groups = {
        "strategy": strategies * 2,
        "group": ["Patients"] * 3 + ["Nurses"] * 3,
        "infected": [0.6, 0.3, ill_if_nurses, 0.9, 0.8, 0.1],
    }
    return sentences.vaccination(
        findings(found.Outcomes, comparison=comparison, groups=groups | {"infected_se": 0.01, "people": 20})
    )


def cohorting(at_random):
    rows = {"cases": [90, 12, at_random], "ten": [0.7, 0.4, 0.6], "P_direct": [0.6, 0.2, 0.5]}
    rows["strategy"] = ["No action", "Classes apart", "As much cut at random"]
    return sentences.cohorting(findings(found.Outcomes, comparison=rows | {"cases_se": 1, "line": 39}))


def timing(recorded):
    rows = {"P_direct": [0.6, recorded], "P_direct_se": 0.01, "cases": [40, 25], "cases_se": 0.2}
    rows["strategy"] = ["Summed", "As they happened"]
    return sentences.timing(findings(found.Outcomes, comparison=rows))


def test_large_outbreaks_share_their_people_and_may_add_others():
    assert outbreak(core=[5, 5, 5], in_=[6, 8], out=[1, 2], other=[1, 3]) == (
        "It depends on who falls ill first. If any of 5 of these 9 people does, the outbreak ends with 5 to 8"
        " cases, always including the same 5 people. If any of the other 4 does, it ends with at most"
        " 3 cases."
    )
    assert outbreak(core=[3, 3, 3]).endswith("ends with 3 cases, always the same people.")


def test_a_group_is_large_from_a_quarter_of_the_people():
    assert "It depends on who" in outbreak(core=[2, 2], other=[1] * 6)
    assert "no large group" in outbreak(core=[2, 2], other=[1] * 7)
    assert outbreak(core=[2, 2], other=[1] * 7).endswith("falls ill first, it ends with 1 to 2 cases.")
    assert outbreak(other=[1] * 7).endswith("it ends with 1 case.")


@pytest.mark.parametrize(
    ("later", "verdict", "why"),
    [
        (1.36, "No.", "those infect 1.4 each, because people with many contacts are the likeliest"),
        (1.34, "Here it is.", "just make up for"),
        (1.06, "Here it is.", "just make up for"),
        (1.04, "No.", "those infect 1.0 each, because one of their contacts is the person who infected them"),
    ],
)
def test_later_cases_infect_more_or_fewer_than_the_first(later, verdict, why):
    answer = r0(1.2, later)[0]
    assert answer.startswith(f"{verdict} The first case infects 1.2 people")
    assert why in answer


@pytest.mark.parametrize(("theory", "verdict"), [(1.01, "can"), (1, "cannot"), (0.9, "cannot")])
def test_outbreaks_grow_only_above_one(theory, verdict):
    assert r0(1.2, 1, theory)[1].endswith(f"is {theory:.2f} each, so outbreaks {verdict} grow.")


def test_clustering_moves_each_outcome_its_own_way():
    answer, reading = clustering(-0.25, 0.1, -0.12)
    assert "growth 25% lower, the chance of an epidemic 10% higher and its size 12% lower." in answer
    assert "2.00 more in the rewired town, and 1.50 in the intact one" in reading
    assert "growth the same, the chance of an epidemic the same within error" in clustering(0, 0.019, 0)[0]


@pytest.mark.parametrize(
    ("growth", "P", "A", "most", "least"),
    [
        (-0.125, -0.1, -0.1, True, False),
        (-0.115, -0.1, -0.1, False, False),
        (-0.085, -0.1, -0.1, False, False),
        (-0.075, -0.1, -0.1, False, True),
        (-0.2, -0.1, -0.3, False, False),
    ],
)
def test_growth_feels_clustering_most_or_least_only_beyond_error(growth, P, A, most, least):
    answer = clustering(growth, P, A)[0]
    assert ("Growth feels it most" in answer, "every wasted route counts" in answer) == (most, least)


@pytest.mark.parametrize(
    ("P", "A", "chance", "size"),
    [
        (0.47, 0.63, "falls from 50% to 47%", "rises from 60% to 63%"),
        (0.53, 0.57, "rises from 50% to 53%", "falls from 60% to 57%"),
        (0.52, 0.58, "stays at about 50%", "stays at about 60%"),
    ],
)
def test_unevenness_moves_the_chance_and_the_size(P, A, chance, size):
    answer, of_chance, of_size = unevenness(P=P, A=A)
    assert answer.endswith(f"epidemic {chance}, and the share that it infects {size}.")
    assert of_chance == f"At ⟨T⟩ = 0.25 it is {P:.0%} ± 2%, against 50% ± 2% with people alike."
    assert f"it is {A:.0%} ± 2%, against 60%" in of_size


def test_a_change_that_rounds_away_is_not_called_a_rise():
    assert "epidemic stays at about 50%" in unevenness(P=0.503, error=0)[0]


@pytest.mark.parametrize(
    ("R01", "P", "growth", "chance"),
    [
        (1.5, 0.3, "25% lower", "falls from 50% to 30%"),
        (2.03, 0.7, "1.5% higher", "rises from 50% to 70%"),
        (2.01, 0.5, "the same within error", "stays at about 50%"),
    ],
)
def test_durations_move_growth_and_the_chance(R01, P, growth, chance):
    answer, of_growth, of_chance = weights(R01=R01, P=P)
    assert answer.endswith(f"growth {growth}, and the chance of an epidemic {chance}.")
    assert f"it is {R01:.2f}, against 2.00 with contacts alike" in of_growth
    assert f"it is {P:.0%} ± 2%, against 50% ± 2% with contacts alike" in of_chance


def test_mass_action_is_set_beside_the_range_and_its_nearest_population():
    answer, reading = attack_rate(regular=0.95, mixed=0.7, immune=0.35)
    assert "= 1.8, for which mass action predicts 73% to be infected" in answer
    assert answer.endswith("runs from 35% to 95%.")
    assert reading.endswith("closest for “mixed”, at 70% ± 2%.")


@pytest.mark.parametrize(
    ("simulated", "verdict", "shown"),
    [
        (0.39, "misleads", "39% ± 2%"),
        (0.41, "is a fair guide", "41% ± 2%"),
        (0.61, "misleads", "61% ± 2%"),
        (0, "misleads", "0%"),
    ],
)
def test_the_prediction_misleads_if_its_worst_miss_is_over_ten_points(simulated, verdict, shown):
    answer, reading = limits(simulated)
    assert f"prediction {verdict}. At worst, at ⟨T⟩ = 0.6," in answer
    assert answer.endswith(f"at 50%, and simulation gives {shown}.")
    assert "20 cases or more" in reading


@pytest.mark.parametrize(
    ("chances", "verdict"),
    [
        ((0.3, 0.345, 0.6), "Tracing is best at making an epidemic unlikely, at about 30%."),
        ((0.6, 0.5, 0.2), "Masks is best at making an epidemic unlikely, at about 20%."),
        ((0.34, 0.3, 0.6), "Tracing and vaccination tie at making an epidemic unlikely, at about 30%."),
        ((0.3, 0.31, 0.32), "None is clearly best at making an epidemic unlikely."),
    ],
)
def test_the_lowest_chance_wins_unless_others_are_within_noise(chances, verdict):
    answer, of_chance, of_size = intervention(chances, A=(0.6, 0.4, 0.7))
    assert answer == f"{verdict} Vaccination is best at keeping one small, at about 40%."
    assert of_chance.startswith("With no action it is 80% ± 2%.")
    assert of_size == "With no action it is 90%. A traced case still falls ill."


@pytest.mark.parametrize(
    ("ill_if_nurses", "verdict"),
    [
        (0.255, "Even the patients do better when the nurses get them: 5.1 fall ill, not 6.0."),
        (0.26, "The patients themselves fare the same either way, within error."),
        (0.345, "But the patients do better when the patients get them: 6.0 fall ill, not 6.9."),
    ],
)
def test_the_patients_own_best_choice_is_named(ill_if_nurses, verdict):
    answer, reading = vaccination(ill_if_nurses)
    assert answer == f"Given to nurses, the doses leave 7 cases on average; given to patients, 18. {verdict}"
    assert "30.0 ± 0.4 cases" in reading


@pytest.mark.parametrize(
    ("at_random", "verdict"),
    [(15, "does worse, at 15"), (14, "does as well, within error"), (8.5, "does better, at 8.5")],
)
def test_random_cuts_are_compared_with_cohorting(at_random, verdict):
    answer, reading = cohorting(at_random)
    assert answer.endswith(f"from 90 to 12 cases. Cutting as much contact time at random {verdict}.")
    assert reading.endswith("from 70% to 40%, and that of an epidemic, 39 or more, from 60% to 20%.")


@pytest.mark.parametrize(
    ("recorded", "verdict"),
    [
        (0.53, "Yes: adding up the week overstates"),
        (0.55, "Only a little"),
        (0.58, "Not for this disease"),
        (0.65, "Only a little"),
        (0.67, "Yes: adding up the week understates"),
    ],
)
def test_summing_the_week_overstates_or_understates(recorded, verdict):
    answer, reading = timing(recorded)
    assert answer.startswith(verdict)
    assert f"{recorded:.0%} on contacts as they happened, and 60% on summed ones" in answer
    assert "25.0 ± 0.4 cases as recorded, and 40.0 ± 0.4 when summed" in reading
