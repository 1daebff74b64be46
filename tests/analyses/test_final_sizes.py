import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import clusterepi as ce
from clusterepi.analyses.final_sizes import chance_of, size_reached_by, size_summary
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, major_outbreak_threshold, sample_outbreaks
from tests.oracles import PLACES, karate, small_graphs

REAL = [name for name, entry in PLACES.items() if isinstance(entry, dict) and "file" in entry]
FOUR = ce.Network.from_networkx(nx.complete_graph(4))


def assert_near(found, error, expected, its_error=0.0):
    assert np.all(abs(np.asarray(found) - expected) <= 4 * np.hypot(error, its_error) + 1e-12)


@pytest.mark.parametrize("name", REAL)
def test_real_places_match_a_separate_simulator(name, real_data):
    entry = PLACES[name]
    network = ce.read_network(real_data.parent / entry["file"])
    groups = {
        group: ce.Group(susceptibility=factor) for group, factor in entry.get("susceptibility", {}).items()
    }
    given = network, entry["T"], ce.Scenario(groups=groups, immune=entry.get("immune", 0))
    options = {
        part: kind(**entry[part]) if part in entry else None
        for part, kind in (("start", ce.Start), ("strategy", ce.Strategy), ("course", ce.Course))
    }
    risk = ce.outbreak_risk(*given, **options).set_index("cases")
    assert risk.at_least_se.max() <= 0.005
    rows = risk.loc[list(map(int, entry["at_least"]))]
    assert_near(rows.at_least, rows.at_least_se, list(entry["at_least"].values()), 0.0016)
    mean = risk.at_least.sum()
    spread = np.sqrt((2 * risk.index - 1) @ risk.at_least - mean**2)
    assert_near(mean, spread / 100, entry["mean_cases"], entry["mean_cases_se"])
    if "infected" in entry:
        rows = ce.group_risks(*given, **options).set_index("group").loc[list(entry["infected"])]
        assert_near(
            rows.infected, rows.infected_se, list(entry["infected"].values()), rows.infected_se / 3 + 3e-4
        )


def test_a_household_of_four_matches_enumeration_and_its_intervals_cover():
    entry = PLACES["household_of_four"]
    truth = np.cumsum(list(entry["chance_of_size"].values())[::-1])[::-1]
    risk = ce.outbreak_risk(FOUR, entry["T"], outbreaks=200_000)
    assert_near(risk.at_least, risk.at_least_se, truth)
    runs = [ce.outbreak_risk(FOUR, entry["T"], outbreaks=150, seed=seed)[1:] for seed in range(200)]
    covered = np.mean([abs(run.at_least - truth[1:]) <= 1.96 * run.at_least_se for run in runs], axis=0)
    assert covered.min() >= 0.9


def enumerated(n, chance, starts):
    """Pr(Z ≥ c) over every digraph. `starts` maps sets of index cases to their chances."""
    arcs, sizes = list(zip(*np.nonzero(chance), strict=True)), np.zeros(n + 1)
    for kept in itertools.product((False, True), repeat=len(arcs)):
        weight = np.prod([chance[arc] if on else 1 - chance[arc] for arc, on in zip(arcs, kept, strict=True)])
        for cases, share in starts.items():
            reached = set(cases)
            for _ in range(n):
                reached |= {v for (u, v), on in zip(arcs, kept, strict=True) if on and u in reached}
            sizes[len(reached)] += weight * share
    return sizes[::-1].cumsum()[::-1][1:]


KITE = ce.Network.from_edges([0, 0, 1, 2], [1, 2, 2, 3]).with_groups({0: "a", 1: "a", 2: "b", 3: "b"})
JOINED = nx.to_numpy_array(nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3)]), range(4))
APART = np.not_equal.outer([0, 0, 1, 1], [0, 0, 1, 1])
ANYONE = {(person,): 0.25 for person in range(4)}


@pytest.mark.parametrize("course", [None, ce.Course(latent=1)], ids=["steps", "days"])
@pytest.mark.parametrize(
    ("options", "chance", "starts"),
    [
        ({"start": ce.Start(cases=2)}, 0.5, dict.fromkeys(itertools.combinations(range(4), 2), 1 / 6)),
        ({"start": ce.Start(ids=[3, 0])}, 0.5, {(0, 3): 1}),
        ({"start": ce.Start(group="b")}, 0.5, {(2,): 0.5, (3,): 0.5}),
        ({"strategy": ce.Strategy(dose_reduction=0.5)}, 1 - 0.5**0.5, ANYONE),
        ({"strategy": ce.Strategy(reduction=0.2, removed=0.5)}, 0.2, ANYONE),
        ({"strategy": ce.Strategy(cohorting=0.6)}, 0.5 - 0.3 * APART, ANYONE),
        ({"strategy": ce.Strategy(closed=["a"])}, 0.5 * np.outer([0, 0, 1, 1], [0, 0, 1, 1]), ANYONE),
        ({"strategy": ce.Strategy(traced=1, among=["a"])}, 0.5 * np.outer([0, 0, 1, 1], [1] * 4), ANYONE),
        (
            {"strategy": ce.Strategy(vaccinated=1, efficacy=0.6, among=["b"])},
            0.5 * np.outer([1] * 4, [1, 1, 0.4, 0.4]),
            {(0,): 0.25, (1,): 0.25, (2,): 0.1, (3,): 0.1, (): 0.3},
        ),
    ],
)
def test_starts_and_measures_match_enumeration(options, chance, starts, course):
    simulator, keys = (
        Simulator.of(KITE, 0.5, course=course, **options),
        np.arange(1, 40_001, dtype=np.uint64) * 7919,
    )
    sizes = simulator.in_days(keys).sizes if course else simulator.follow(keys).sizes[:, 0]
    truth = enumerated(4, chance * JOINED, starts)
    assert_near(
        (sizes[:, None] >= [1, 2, 3, 4]).mean(axis=0), np.sqrt(abs(truth * (1 - truth)) / len(keys)), truth
    )


def test_index_cases_are_drawn_by_their_chance_of_not_being_immune():
    alone = ce.Network.from_edges([], [], n=3).with_groups({0: "a", 1: "b", 2: "c"})
    scenario = ce.Scenario(groups={"a": ce.Group(immune=0.75), "b": ce.Group(immune=1 - 1e-9)})
    one = ce.group_risks(alone, 0, scenario)
    assert_near(one.infected, one.infected_se, [0.2, 0, 0.8])
    assert ce.group_risks(alone, 0, scenario, start=ce.Start(cases=3), outbreaks=50).infected.tolist() == [
        1,
        1,
        1,
    ]


def test_for_each_exposure_tracing_and_a_perfect_vaccine_tie_on_the_chance():
    network = ce.generate_network("configuration", people=3000, mean_degree=8)
    plans = {"trace": ce.Strategy(traced=0.4), "vaccinate": ce.Strategy(vaccinated=0.4)}
    trace, vaccinate = (
        row for _, row in ce.compare_strategies(network, 0.5, plans, replicates=4)[1:].iterrows()
    )
    assert trace.P < 0.7 * vaccinate.P
    assert_near(trace.P_direct, trace.P_direct_se, vaccinate.P_direct, vaccinate.P_direct_se)
    assert (vaccinate.doses, trace.doses) == (1200, 0)


@pytest.mark.parametrize(
    "scenario", ["mild-both", "all-or-none-infectiousness", "all-or-none-susceptibility"]
)
def test_many_levels_at_once_give_each_level_its_own_sample(scenario):
    network, levels, effort = ce.generate_network(people=9000), [0, 0.05, 0.12, 0.4, 1], Effort(400, 0, 5)
    options = {"strategy": ce.Strategy(vaccinated=0.2, efficacy=0.5), "start": ce.Start(cases=2)}
    together = sample_outbreaks(Simulator.of(network, levels, scenario, **options), effort)
    assert together[3].weights.max() > 1
    for T, sample in zip(levels, together, strict=True):
        assert sample.table.equals(
            sample_outbreaks(Simulator.of(network, T, scenario, **options), effort)[0].table
        )


def test_following_ever_fewer_is_unbiased_and_its_intervals_cover(monkeypatch):
    for name, value in {"_FIRST_WORK": 0, "_SMALLEST_STAGE": 3}.items():
        monkeypatch.setattr(f"clusterepi.simulation.sampling.{name}", value)
    network = ce.generate_network("configuration", people=400, mean_degree=4)
    line = major_outbreak_threshold(network)

    def summary(seed, effort):
        return size_summary(
            sample_outbreaks(Simulator.of(network, 0.33, seed=seed), effort)[0].table, line, 400
        )

    truth, runs = (
        summary(999, Effort(200_000)),
        pd.DataFrame([summary(seed, Effort(600, 0, 10, stage_work=0)) for seed in range(200)]),
    )
    for name in ("P_direct", "A_direct", "cases"):
        assert_near(runs[name].mean(), runs[name].sem(), truth[name], truth[f"{name}_se"])
        assert (abs(runs[name] - truth[name]) <= 1.96 * runs[f"{name}_se"]).mean() >= 0.9


def test_the_direct_chance_counts_every_community_and_equals_P_on_a_large_town():
    cliques = ce.run_study({"network": "cliques", "people": 120, "clique_size": 30, "grid": "0.2"})[
        "results"
    ].iloc[0]
    assert (cliques.P, cliques.P_direct) == (pytest.approx(0.25, abs=0.005), pytest.approx(0.998, abs=0.002))
    town = ce.run_study({"people": 30_000, "grid": "0.1, 0.2", "immune": 0.1})["results"]
    for name in "PA":
        assert_near(town[f"{name}_direct"], town[f"{name}_direct_se"], town[name], town[f"{name}_se"])


def test_the_direct_chance_on_the_high_school_diaries(real_data):
    tables = ce.run_study({"grid": "0.35"}, real_data / "HighSchool2013_contactdiaries_network.csv.gz")
    assert_near(tables["results"].P_direct, tables["results"].P_direct_se, 0.562, 0.002)


@given(small_graphs(), st.floats(0, 1), st.integers(1, 3))
def test_a_risk_curve_falls_from_the_introductions_and_the_groups_add_up(graph, T, cases):
    network = ce.Network.from_networkx(graph).with_groups({person: person % 3 for person in graph})
    options = {"start": ce.Start(cases=min(cases, len(graph))), "outbreaks": 200}
    risk, groups = ce.outbreak_risk(network, T, **options), ce.group_risks(network, T, **options)
    assert risk.cases.tolist() == list(range(1, len(graph) + 1))
    assert risk.at_least.is_monotonic_decreasing
    assert risk.at_least[options["start"].cases - 1] == 1
    assert groups.infected @ groups.people == pytest.approx(risk.at_least.sum())


def test_a_seed_gives_the_same_numbers_on_any_number_of_threads(monkeypatch):
    ward, found = ce.generate_network("ward"), []
    for threads in "13":
        monkeypatch.setenv("CLUSTEREPI_THREADS", threads)
        found.append(
            ce.group_risks(ward, 0.05, course=ce.Course(shape=2, contacts="recorded"), outbreaks=3000)
        )
    assert found[0].equals(found[1])


def test_sizes_are_read_off_a_table():
    table = pd.DataFrame(
        {"size": [1, 4, 30], "outbreaks": [6000, 3000, 1000], "stand_for": [6000, 3000, 1000]}
    )
    assert chance_of(table, np.array([1, 2, 30, 31]))[0].tolist() == [1, 0.4, 0.1, 0]
    assert [size_reached_by(table, share) for share in (0.5, 0.4, 0.05)] == [
        (1, 1, 1),
        (4, 1, 4),
        (30, 30, 30),
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (lambda: {"start": ce.Start(ids=["Zed"])}, "Nobody here has the id 'Zed'"),
        (lambda: {"start": ce.Start(cases=35)}, "35 introductions but only 34 people"),
        (lambda: {"start": ce.Start(cases=0)}, "whole number, 1 or more"),
        (lambda: {"start": ce.Start(ids=[1], group="Officer")}, "not both"),
        (lambda: {"start": ce.Start(group="Nurses")}, "no group 'Nurses'.*Mr. Hi, Officer"),
        (lambda: {"start": 3}, "start takes a Start"),
        (lambda: {"strategy": ce.Strategy(closed=["4B"])}, "no group '4B'"),
        (lambda: {"strategy": ce.Strategy(isolated=0.5)}, "need a course"),
        (lambda: {"course": ce.Course(infectious=0)}, "cannot be zero. Give a positive"),
        (lambda: {"course": ce.Course(contacts="recorded")}, "no times.*Use summed contacts"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(ce.InputError, match=cause):
        ce.outbreak_risk(karate().with_groups("club"), 0.3, **options())
