"""Each page's first sentence, held to a simulator that shares nothing with the product."""

import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clusterepi.web.blocks import Chart, Note
from clusterepi.web.views.outbreaks.epn_check_text import check_reading
from tests.study import pages

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
TRIALS = 4000
SHAPES = {
    "tiny": lambda seed: nx.gnm_random_graph(6, 5 + seed % 4, seed),
    "small": lambda seed: nx.gnm_random_graph(60, 150, seed),
    "dense": lambda seed: nx.gnp_random_graph(50, 0.7, seed),
    "modular": lambda seed: nx.planted_partition_graph(3 + seed % 3, 30, 0.8, 0.0005, seed),
    "households": lambda seed: nx.relaxed_caveman_graph(20, 4, 0.1, seed),
}


def shown(file=None, analysis="explore", **fields):
    return pages.shown(analysis, file, **fields).blocks


def notes(blocks):
    return " ".join(block.text for block in blocks if isinstance(block, Note))


def reading(blocks, name):
    return next(block.reading for block in blocks if isinstance(block, Chart) and block.name == name)


def written(graph, folder):
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    graph.remove_nodes_from(list(nx.isolates(graph)))
    nx.to_pandas_edgelist(graph).to_csv(path := folder / "contacts.csv", index=False)
    return path


def reed_frost(graph, T, vaccinated=0.0, traced=0.0):
    rng, contacts = np.random.default_rng(0), nx.to_numpy_array(graph)
    shape = TRIALS, len(graph)
    open_to_it, silent = rng.random(shape) >= vaccinated, rng.random(shape) < traced
    new = np.eye(len(graph), dtype=bool)[rng.integers(len(graph), size=TRIALS)] & open_to_it
    sizes = np.zeros(TRIALS)
    while new.any():
        sizes, open_to_it = sizes + new.sum(axis=1), open_to_it & ~new
        new = open_to_it & (rng.random(shape) >= (1 - T) ** ((new & ~silent) @ contacts))
    return sizes


def assert_true_of(sentence, sizes):
    line, percent = re.search(
        r"(\d+) cases or more\)? (?:less than |over )?([\d.]+)% of the time", sentence
    ).groups()
    large = sizes[sizes >= int(line)]
    assert float(percent) / 100 == pytest.approx(len(large) / TRIALS, abs=0.005 + 4 * np.hypot(0.005, 0.008))
    assert ("an epidemic (" in sentence) == (int(line) >= 8)
    if len(large) > 100:
        size = float(re.search(r"and ([\d.]+) of the \d+ people", sentence)[1])
        assert size == pytest.approx(large.mean(), abs=0.5 + 6 * large.std() / np.sqrt(len(large)))


@given(st.sampled_from(list(SHAPES)), st.integers(0, 99), st.sampled_from([0.5, 1, 1.5, 3, 8]))
@settings(max_examples=10)
def test_headlines_hold_on_tiny_small_dense_modular_and_subcritical_networks(
    tmp_path_factory, shape, seed, R0
):
    file = written(graph := SHAPES[shape](seed), tmp_path_factory.mktemp("network"))
    T = min(round(R0 * len(graph) / (2 * graph.size()), 3), 0.95)
    sizes, front = reed_frost(graph, T), shown(file, grid=str(T))
    assert_true_of(front[0].text, sizes)
    assert_true_of(shown(file, analysis="outbreaks", T=T, simulations=20)[0].text, sizes)
    assert "communities" not in notes(front) or shape in ("modular", "households")

    page = shown(file, analysis="interventions", T=T, s2_measures="vaccinated", s2_vaccinated=0.4)
    means = {"Trace": reed_frost(graph, T, traced=0.5), "Vaccinate": reed_frost(graph, T, vaccinated=0.4)}
    winner, before, after = re.search(r"^“(\w+).*cases fall from ([\d.]+) to ([\d.]+)", page[0].text).groups()
    slack = (
        (0.05 if "." in before and "." in after else 0.5)  # Rounding.
        + 5 * max(sizes.std(), *map(np.std, means.values())) / np.sqrt(TRIALS)
    )
    assert (float(before), float(after)) == pytest.approx((sizes.mean(), means[winner].mean()), abs=slack)
    assert means[winner].mean() <= min(map(np.mean, means.values())) + slack
    if enough := re.search(
        r"(\d+) cases or more\)? falls below 1% at a coverage of ([\d.]+)%", reading(page, "stopping")
    ):
        assert (
            0.002 < np.mean(reed_frost(graph, T, vaccinated=float(enough[2]) / 100) >= int(enough[1])) < 0.025
        )


def test_separate_classes_are_named_as_the_reason():
    blocks = shown(network="cliques", people=120, clique_size=30, T=0.2)
    assert_true_of(blocks[0].text, reed_frost(nx.disjoint_union_all([nx.complete_graph(30)] * 4), 0.2))
    assert re.search(r"chance 25%.*largest of several communities", notes(blocks))


def test_five_contacts_start_no_epidemic(tmp_path):
    answer = shown(written(nx.cycle_graph(5), tmp_path))[0].text
    assert "leads to 3 cases or more" in answer
    assert "no outbreak is an epidemic" in answer


def test_weaker_spread_is_never_said_to_raise_early_growth(tmp_path):
    blocks = shown(written(nx.complete_graph(40), tmp_path), analysis="interventions", T=0.4)
    chart = next(block for block in blocks if isinstance(block, Chart) and block.name == "comparison")
    assert chart.table.R01_change[2] > 0
    assert chart.figure["layout"]["xaxis"]["ticktext"] == ["Chance (P)", "Share infected (A)"]
    assert "susceptibles are depleted" in chart.reading


def test_a_wide_error_is_not_called_agreement():
    row = pd.Series({"T": 0.1, "P": 0.5, "P_se": 0.02, "P_epn": 0.3, "P_epn_se": 0.15, "no_giant": False})
    assert "too uncertain" in check_reading("P", row)
    assert "agrees with these" in check_reading("P", row.replace({0.3: 0.48, 0.15: 0.01}))


@pytest.mark.parametrize(("days", "verdict"), [(0.3, "Timing matters here"), (700, "Timing matters little")])
def test_timing_matters_for_a_fast_disease_alone(days, verdict):
    assert verdict in notes(shown(analysis="outbreaks", network="ward", T=0.06, days=days, simulations=20))


def test_only_a_gap_that_shows_in_the_figures_is_reported():
    assert "0% on the network, 100% predicted" in reading(shown(grid="1", network="cliques", people=100), "P")
    assert "follows the unclustered prediction" in reading(
        shown(grid="1", network="configuration", people=20_000), "P"
    )


def test_an_axis_with_nothing_to_show_says_why():
    assert "cannot show ⟨T⟩ = 0" in notes(shown(people=20, grid="0", axis="log"))
