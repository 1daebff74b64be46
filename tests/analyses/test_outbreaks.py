import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import clusterepi as ce
from clusterepi.analyses.epn_picture import epn_tables
from clusterepi.analyses.outbreaks import epidemic_shares
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, major_outbreak_threshold, sample_outbreaks
from tests.oracles import ORACLES, karate, small_graphs


def test_simulations_and_one_epn_agree_with_theory_on_a_poisson_network():
    fields = {
        "network": "configuration",
        "people": 10_000,
        "mean_degree": 4,
        "scenarios": "mild-both",
        "T": 0.6,
    }
    row = ce.run_study({"analysis": "outbreaks", **fields})["results"].query("T == 0.6").iloc[0]
    for name in "PA":
        # Theory from this network's own degrees lies within 0.015 of that for an exact Poisson.
        assert row[f"{name}_unclustered"] == pytest.approx(
            ORACLES["poisson_mean_4"]["T=0.6"]["mild-both"][name], abs=0.015
        )
        assert row[name] == pytest.approx(row[f"{name}_unclustered"], abs=4 * row[f"{name}_se"] + 0.003)
        assert row[f"{name}_epn"] == pytest.approx(row[f"{name}_unclustered"], abs=4 * row[f"{name}_epn_se"])


@pytest.mark.parametrize("line", [3, 11, 20])
def test_following_only_some_epidemics_is_unbiased_with_honest_errors_wherever_the_line_lies(line):
    network = karate()

    def shares(seed, count, fewest):
        sizes = sample_outbreaks(Simulator.of(network, 0.3, seed=seed), Effort(count, 0, fewest))[
            0
        ].table.assign(T=0.3)
        return epidemic_shares(sizes, line, network.n)

    truth = shares(999, 200_000, 200_000).iloc[0]
    runs = pd.concat(shares(seed, 300, 40) for seed in range(150))
    for name in "PA":
        assert runs[name].mean() == pytest.approx(truth[name], abs=4 * runs[name].sem())
        assert runs[f"{name}_se"].mean() == pytest.approx(runs[name].std(), rel=0.25)


def test_the_default_line_ignores_isolated_people():
    assert major_outbreak_threshold(ce.Network.from_edges(range(999), range(1, 1000), n=50_000)) == 101


@given(small_graphs())
@settings(deadline=None, max_examples=25)
def test_drawn_roles_are_the_components_of_the_drawn_arcs(graph):
    people, contacts = epn_tables(ce.Network.from_networkx(graph), 0.3, "mild-both", 0)
    epn = nx.empty_graph(len(people), nx.DiGraph)
    epn.add_edges_from(contacts.loc[contacts.a_to_b, ["a", "b"]].to_numpy().tolist())
    epn.add_edges_from(contacts.loc[contacts.b_to_a, ["b", "a"]].to_numpy().tolist())
    core, into, out = (set(np.flatnonzero(people.role == role)) for role in ("core", "in", "out"))
    largest = max(map(len, nx.strongly_connected_components(epn)))
    assert len(core) == (largest if largest > 1 else 0)
    for member in core:
        assert nx.ancestors(epn, member) | core == core | into
        assert nx.descendants(epn, member) | core == core | out


PATH = ce.Network.from_edges([0, 1, 2], [1, 2, 3])


def assert_sizes_follow(outbreaks, chances):
    seen = np.bincount(outbreaks["size"], minlength=len(chances)) / len(outbreaks)
    chances = np.array(chances)
    assert (abs(seen - chances) <= 4 * np.sqrt(chances * (1 - chances) / len(outbreaks))).all()


def test_an_outbreak_from_the_end_of_a_path_has_a_geometric_size():
    outbreaks = ce.simulate_outbreaks(PATH, 0.5, outbreaks=10_000, start=ce.Start(ids=[0]))
    assert_sizes_follow(outbreaks, [0, 1 / 2, 1 / 4, 1 / 8, 1 / 8])


def test_isolation_halfway_through_the_infectious_period_halves_the_dose():
    outbreaks = ce.simulate_outbreaks(
        PATH,
        0.75,
        outbreaks=10_000,
        start=ce.Start(ids=[0]),
        strategy=ce.Strategy(isolated=1, isolation_delay=2),
        course=ce.Course(infectious=4),
    )
    # A contact escapes the whole period with the chance 1/4, and so half of it with the chance 1/2.
    assert_sizes_follow(outbreaks, [0, 1 / 2, 1 / 4, 1 / 8, 1 / 8])
