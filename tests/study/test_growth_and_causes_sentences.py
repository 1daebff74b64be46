"""The headlines of Growth and Causes, held to plain simulation on awkward networks."""

import re

import networkx as nx
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import clusterepi as ce
from clusterepi.network.swaps import SwapChain
from clusterepi.study.catalogue import parse_study
from clusterepi.study.model import Model
from clusterepi.study.networks import build_network
from clusterepi.study.run import Run
from clusterepi.study.running import answer
from clusterepi.theory.weighted_paths import PathSums
from clusterepi.web.blocks import Chart
from tests.study.pages import page_of, shown

SHAPES = {
    "tiny": lambda seed: nx.gnm_random_graph(5, 6, seed),
    "dense": lambda seed: nx.gnp_random_graph(40, 0.7, seed),
    "classes": lambda seed: nx.planted_partition_graph(4, 20, 0.8, 0.002, seed),
    "households": lambda seed: nx.caveman_graph(20, 4),
    "sparse": lambda seed: nx.gnm_random_graph(90, 130, seed),
    "hubs": lambda seed: nx.powerlaw_cluster_graph(90, 2, 0.8, seed),
}


def page(analysis, fields, file=None):
    found = shown(analysis, file, **fields)
    words = {block.name: block.reading for block in found.blocks if isinstance(block, Chart)}
    return words | {kind: found.notes(kind) for kind in ("answer", "caution", "remark")}, found.result


def written(graph, folder):
    graph.remove_nodes_from(list(nx.isolates(graph)))
    (file := folder / "contacts.csv").write_text(
        "from,to\n" + "".join(f"p{u},p{v}\n" for u, v in graph.edges)
    )
    return file


def simulated(graph, T, outbreaks=4000):
    """Each outbreak's cases in each generation, by tossing a coin for every exposure."""
    rng, contacts = np.random.default_rng(0), nx.to_numpy_array(graph)
    new = ever = np.eye(len(graph), dtype=bool)[rng.integers(len(graph), size=outbreaks)]
    sizes = []
    while new.any() or len(sizes) < 3:
        sizes.append(new.sum(axis=1))
        new = ~ever & (rng.random(new.shape) > (1 - T) ** (new @ contacts))
        ever = ever | new
    return np.transpose(sizes)


def numbers(pattern, text):
    return [float(each.replace(",", "")) for each in re.search(pattern, text).groups()]


@settings(max_examples=6)
@given(st.sampled_from(list(SHAPES)), st.integers(0, 99), st.sampled_from([0.02, 0.1, 0.3, 0.6, 0.9]))
@example("tiny", 0, 0.6)
@example("dense", 0, 0.6)
@example("classes", 0, 0.3)
@example("households", 0, 0.6)
def test_headlines_are_true(tmp_path_factory, shape, seed, T):
    graph = SHAPES[shape](seed)
    file = written(graph, tmp_path_factory.mktemp("network"))
    sizes = simulated(graph, T)
    first, second = sizes[:, 1].mean(), sizes[:, 2].mean()

    said = page("growth", {"T": T}, file)[0]["answer"]
    if "Quote R₀" in said:
        error = (sizes[:, 2] - second / first * sizes[:, 1]).std() / len(sizes) ** 0.5 / first
        quoted, formula = numbers(r"R₀ = ([\d.]+\d).* gives ([\d.]+\d)", said)
        assert quoted == pytest.approx(second / first, abs=4 * error + 0.006)
        assert abs(formula - quoted) < 0.02 * quoted + 0.011 if "close" in said else formula >= quoted
        # A number that falls as the disease gets stronger would be no R0.
        assert ce.exact_r01(ce.Network.from_networkx(graph), 0.8 * T).R01[0] < 1.03 * quoted + 0.005
    else:
        assert numbers(r"first case infects: ([\d.]+\d)", said) == pytest.approx(
            [first], abs=4 * sizes[:, 1].std() / len(sizes) ** 0.5 + 0.05
        )
        assert second / first < 0.8 * ce.unclustered(ce.Network.from_networkx(graph), T).R0[0]

    words, result = page("causes", {"T": T}, file)
    line, said = numbers(r"(\d+) cases or more\D*([\d.]+)% of the time", words["answer"])
    chance = (sizes.sum(axis=1) >= line).mean()
    assert said / 100 == pytest.approx(chance, abs=4 * np.sqrt(chance * (1 - chance) * 3.5e-4) + 0.006)
    assert ("epidemic" in words["answer"]) == (line >= 8)
    (formula,) = numbers(r"alone, is \D*([\d.]+)%", words["answer"])
    if "cause is" in words["answer"]:
        assert ("raises" in words["answer"]) == (said > formula)
    if "close" in words["answer"].split("cause is")[0]:
        assert abs(said - formula) <= 2
    steps = result.tables["direct_steps"].query("outcome == 'P'")
    assert steps.change.sum() == pytest.approx(steps.value.iloc[-1] - steps.value.iloc[0])


def test_four_classes_lose_size_and_not_chance():
    words, _ = page("causes", {"network": "cliques", "people": 120, "clique_size": 30, "T": 0.2})
    assert re.search(r"99\.\d% of the time.*which is close", words["answer"])
    assert "to 25%, is “clustering”" in words["ladder-A"]
    assert "sums the recorded contacts" not in words["remark"]


def test_weights_are_no_part_of_growth_in_a_scenario_that_ignores_them():
    def parts(scenario):
        return list(shown("growth", network="ward", T=0.05, scenarios=scenario).result.ratios.parts)

    assert parts("homogeneous") == ["cycles", "weights"]
    assert parts("all-or-none-susceptibility") == ["cycles"]


def test_growth_above_one_is_not_taken_for_epidemics_among_households():
    words, _ = page("growth", {"network": "cliques", "people": 400, "clique_size": 5, "T": 0.5})
    assert "does not mean epidemics here" in words["caution"]


def test_programs_get_the_cautions_of_growth_as_warnings():
    households = {"analysis": "growth", "network": "cliques", "people": 400, "clique_size": 5, "T": 0.5}
    with pytest.warns(ce.DiseaseWarning, match="above 1 does not mean epidemics here"):
        ce.run_study(households)


@pytest.mark.parametrize(
    ("analysis", "shut_tables", "folded_tables"),
    [
        (
            "growth",
            ["results"],
            ["definitions", "thresholds", "mass_action", "scenarios", "triangle_term", "rewiring"],
        ),
        ("causes", ["steps", "mixing", "direct_steps"], ["by_degree", "people"]),
    ],
)
def test_opening_the_folds_adds_tables_and_changes_none(analysis, shut_tables, folded_tables):
    study = parse_study({"analysis": analysis, "network": "ward", "T": 0.07})
    shut, opened = (answer(each, Run(publish=lambda _: None)) for each in (study, study.unfolded))
    assert list(shut.tables) == shut_tables
    assert list(opened.tables) == shut_tables + folded_tables
    for name in shut_tables:
        assert shut.tables[name].equals(opened.tables[name]), name
    assert page_of(study, shut).notes("answer", "caution") == page_of(study, opened).notes(
        "answer", "caution"
    )


def test_timing_and_introductions_are_last_steps_that_end_at_the_quoted_chance():
    fields = {"network": "ward", "timing": "recorded", "start_cases": 2, "immune": 0.2}
    words, result = page("causes", fields)
    steps = result.tables["direct_steps"].query("outcome == 'P'").set_index("cause").value
    study = parse_study(fields)
    model = Model.of(study, build_network(study.network)[0])
    quoted = [model.outcome(contacts).P_direct for contacts in ("summed", "recorded")]
    assert steps[["introductions", "timing"]].tolist() == pytest.approx(quoted)
    assert f"{quoted[1]:.0%} of the time" in words["answer"]
    assert "Every step but the last sums the recorded contacts" in words["remark"]


def test_a_new_transmissibility_reuses_the_curves(monkeypatch):
    fields = {"analysis": "growth", "people": 200}
    network, levels = ce.generate_network(people=200), []
    ce.run_study(fields)
    monkeypatch.delattr(SwapChain, "advance")
    monkeypatch.setattr(
        PathSums, "ratio", lambda sums, real=PathSums.ratio: levels.append(len(real(sums)[0])) or real(sums)
    )
    again = ce.run_study(fields | {"T": 0.123})["results"]
    assert set(levels) == {1}
    assert again.R01[again["T"] == 0.123].item() == pytest.approx(ce.exact_r01(network, 0.123).R01[0])


def test_a_new_transmissibility_reuses_the_shuffled_weights(monkeypatch):
    fresh = ce.gap_causes(ce.generate_network(people=200), 0.2, rewirings=2)
    network = ce.generate_network(people=200)
    ce.gap_causes(network, 0.1, rewirings=2)
    monkeypatch.delattr("clusterepi.analyses.null_models.dealt_out")
    assert ce.gap_causes(network, 0.2, rewirings=2).equals(fresh)


def test_co_authors_grow_below_where_early_growth_reaches_one(real_data):
    words, result = page("growth", {"max_rank": 1}, real_data / "CA-GrQc.txt")
    assert "outbreaks already grow at a lower ⟨T⟩" in words["remark"]
    term = result.tables["triangle_term"]
    assert term["T"][term.term.idxmax()] == 1 and words["triangle-term"].endswith("at ⟨T⟩ = 1.")
