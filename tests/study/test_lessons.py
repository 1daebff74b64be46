"""What each lesson teaches, checked on what it computes."""

import re

import networkx as nx
import numpy as np
import pytest

import clusterepi as ce
from clusterepi.study.catalogue import parse_study
from clusterepi.study.fields import carried_fields
from clusterepi.study.keys import result_key
from clusterepi.study.questions.learn.lessons import LESSONS
from clusterepi.study.running import answer
from clusterepi.web.views.learn import text as sentences
from clusterepi.web.views.learn.lessons import VIEWS, Slider


def run(name, **controls):
    return answer(parse_study({"analysis": "learn", "lesson": name, **controls})).findings


def lesson(name, **controls):
    return ce.run_study({"analysis": "learn", "lesson": name, **controls})


def at(table, T):
    return table.set_index("T").loc[T]


def test_outbreaks_that_enter_the_giant_all_reach_the_same_people():
    tables = lesson("outbreak")
    people, contacts = tables["people"], tables["contacts"]
    epn = nx.empty_graph(len(people), nx.DiGraph)
    epn.add_edges_from(contacts[contacts.a_to_b][["a", "b"]].to_numpy())
    epn.add_edges_from(contacts[contacts.b_to_a][["b", "a"]].to_numpy())
    epidemic = set(people.index[people.role.isin(["core", "out"])])
    starts_it = [epidemic <= nx.descendants(epn, person) | {person} for person in epn]
    assert starts_it == people.role.isin(["core", "in"]).tolist()
    assert 10 < sum(starts_it) < 55
    assert people.cases.tolist() == [len(nx.descendants(epn, person)) + 1 for person in epn]
    assert lesson("outbreak", draw=2)["people"].x.equals(people.x)


@pytest.mark.parametrize("draw", [1, 2, 3])
def test_the_first_lesson_states_every_size_that_a_click_can_show(draw):
    result = run("outbreak", draw=draw)
    people = result.tables["people"]
    large = people.cases[people.role.isin(["core", "in"])]
    stated = re.search(r"ends with (\d+)(?: to (\d+))? cases, always", sentences.outbreak(result)[0])
    assert (int(stated[1]), int(stated[2] or stated[1])) == (large.min(), large.max())


@pytest.mark.parametrize(("variance_ratio", "R0"), [(0, 0.9), (1, 1.2), (4, 2.1)])
def test_later_ranks_grow_by_the_excess_degree(variance_ratio, R0):
    ratios = lesson("r0", variance_ratio=variance_ratio)["ranks"].R
    assert ratios.tolist() == pytest.approx([1.2, R0, R0, R0], rel=0.04)


def test_clustering_slows_growth_and_hardly_changes_P_or_A():
    stages = lesson("clustering")["stages"][["R01", "P", "A", "transitivity"]]
    change = stages.iloc[0] / stages.iloc[-1] - 1
    assert stages.transitivity.is_monotonic_decreasing
    assert change.R01 < -0.07
    assert change[["P", "A"]].abs().max() < 0.015


@pytest.mark.parametrize(("T", "growth_most"), [(0.06, False), (0.08, False), (0.12, False), (0.3, True)])
def test_growth_is_said_to_feel_clustering_most_only_where_it_does(T, growth_most):
    assert (
        "Growth feels it most" in sentences.clustering(run("clustering", town_chance=T))[0]
    ) == growth_most


@pytest.mark.parametrize(("spreads", "lowered", "kept"), [((1.5, 0), "P", "A"), ((0, 1.5), "A", "P")])
def test_uneven_infectiousness_lowers_P_and_uneven_susceptibility_lowers_A(spreads, lowered, kept):
    tables = lesson("unevenness", infectiousness_spread=spreads[0], susceptibility_spread=spreads[1])
    uneven, alike = at(tables["uneven"], 0.25), at(tables["alike"], 0.25)
    assert uneven[lowered] < 0.65 * alike[lowered]
    assert abs(uneven[kept] - alike[kept]) < 3 * np.hypot(uneven[f"{kept}_se"], alike[f"{kept}_se"])


@pytest.mark.parametrize("name", ["P", "R01"])
def test_weights_matter_only_where_they_are_correlated(name):
    in_place, shuffled = lesson("weights"), at(lesson("weights", in_place=0)["weighted"], 0.08)
    alike = at(in_place["alike"], 0.08)
    assert at(in_place["weighted"], 0.08)[name] < 0.92 * alike[name]
    assert abs(shuffled[name] - alike[name]) < 3 * np.hypot(shuffled[f"{name}_se"], alike[f"{name}_se"])


def test_equal_growth_gives_unequal_attack_rates():
    sizes = lesson("attack-rate")["sizes"]
    assert sizes.R01.tolist() == pytest.approx([1.8] * 4)
    regular, mixed, _, half_immune = sizes.A - sizes.A_mass_action
    assert regular > 0.15 > 0.04 > abs(mixed)
    assert half_immune < -0.3


@pytest.mark.parametrize(
    ("failing", "mended"),
    [
        ({}, {"contacts": 12}),
        ({"case": "small"}, {"case": "small", "residents": 500}),
        ({"case": "cliques"}, None),
    ],
)
def test_the_prediction_fails_at_low_degree_in_cliques_and_in_small_populations(failing, mended):
    def worst_miss(controls):
        curve = lesson("limits", **controls)["curve"]
        return (curve.P_direct - curve.P_unclustered).abs().max()

    assert worst_miss(failing) > 0.15
    assert mended is None or worst_miss(mended) < 0.1


def test_for_each_exposure_tracing_and_a_vaccine_tie_on_the_chance_and_the_vaccine_wins_on_size():
    result = run("intervention")
    table = result.tables["comparison"].set_index("measure")
    P, A = table.P_direct, table.A_direct
    assert abs(P.Tracing - P.Vaccination) < 3 * np.hypot(*table.P_direct_se[["Tracing", "Vaccination"]])
    assert P.Precautions > P.Tracing + 0.1
    assert A.Vaccination < min(A.Tracing, A.Precautions) - 0.1
    verdict = sentences.intervention(result)[0]
    assert "Tracing and vaccination tie at making" in verdict
    assert "Vaccination is best at keeping" in verdict


def test_doses_for_nurses_prevent_more_cases_than_doses_for_patients():
    tables = lesson("vaccination")
    cases = tables["comparison"].set_index("strategy").cases
    assert cases.Nurses < cases.Anyone < cases.Patients < cases.Nobody
    assert cases.Nurses < cases.Patients / 2
    groups = tables["groups"]
    assert (groups.infected * groups.people).groupby(groups.strategy).sum()[cases.index].tolist() == (
        pytest.approx(cases.tolist())
    )


def test_the_vaccination_lesson_gives_the_doses_and_cases_of_its_full_page():
    study = parse_study({"analysis": "learn", "lesson": "vaccination"})
    own = answer(study).tables["comparison"]
    full = ce.run_study(study.question.chosen.full_study())["comparison"]
    assert full.doses[1:].tolist() == pytest.approx([study.question.doses] * 3, abs=0.01)
    assert (abs(own.cases - full.cases) < 3 * np.hypot(own.cases_se, full.cases_se)).all()


def test_cohorting_keeps_an_outbreak_within_its_class():
    tables = lesson("cohorting")
    none, apart, anywhere = tables["comparison"].itertuples()
    assert 5 * apart.cases < anywhere.cases < none.cases
    assert none.P_direct > 0.5 > 0.01 > apart.P_direct
    assert apart.ten > 0.25
    largest_class = tables["groups"].people.max()
    assert (
        tables["risk"].query(f"strategy == 'Classes apart' and cases > {largest_class}").at_least.max() == 0
    )


def test_timing_matters_for_a_brief_infection_and_not_for_a_long_one():
    brief, long = (run("timing", infectious_days=days) for days in (0.5, 10))
    summed, recorded = brief.tables["comparison"].P_direct
    assert recorded < 0.7 * summed
    assert sentences.timing(brief)[0].startswith("Yes: adding up the week overstates")
    summed, recorded = long.tables["comparison"].P_direct
    assert recorded == pytest.approx(summed, abs=0.03)
    assert not sentences.timing(long)[0].startswith("Yes")


@pytest.mark.parametrize("name", LESSONS)
def test_each_lesson_is_a_valid_study_of_a_full_page(name):
    fields = parse_study({"analysis": "learn", "lesson": name}).question.chosen.full_study()
    assert parse_study(fields).analysis == fields["analysis"] != "learn"


def test_each_lesson_has_a_view_and_no_two_share_a_control():
    assert list(VIEWS) == list(LESSONS)
    controls = [field for each in LESSONS.values() for field in each.model_fields]
    assert len(set(controls)) == len(controls)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_accepts_both_ends_of_its_sliders(name):
    for slider in VIEWS[name].controls:
        if isinstance(slider, Slider):
            for end in (slider.low, slider.high):
                assert getattr(LESSONS[name](**{slider.field: end}), slider.field) == end


def test_only_the_chosen_lessons_controls_are_read_and_checked():
    small = {"analysis": "learn", "lesson": "limits", "case": "small", "contacts": "many", "doses": "many"}
    assert parse_study(small | {"residents": 50}).question.chosen.full_study()["people"] == 50
    with pytest.raises(ce.InputError, match="residents: Must be at most 500"):
        parse_study(small | {"residents": 501})
    with pytest.raises(ce.InputError, match="lesson: Must be 'outbreak', 'r0'"):
        parse_study(small | {"lesson": "geometry"})


def test_the_users_network_passes_through_without_changing_the_lesson():
    plain, carrying = (
        parse_study({"analysis": "learn", **more}) for more in ({}, {"network": "upload", "upload": "gone"})
    )
    assert result_key(plain) == result_key(carrying)
    assert carried_fields(carrying)["upload"] == "gone"
