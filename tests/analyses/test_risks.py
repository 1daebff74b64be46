import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import clusterepi as ce
from clusterepi.analyses import risks
from clusterepi.analyses.risks import personal_risks
from clusterepi.disease.transmission import calibrate
from clusterepi.epn.arcs import arc_law
from clusterepi.epn.realisation import draw_epn
from clusterepi.kernels.hashing import stream_keys
from clusterepi.study import people
from clusterepi.study.catalogue import parse_study
from clusterepi.study.run import Run
from clusterepi.study.running import answer
from tests.oracles import karate


def test_the_mean_over_people_is_P_and_A():
    arguments = karate("weighted"), 0.4, "variable-infectiousness", 300
    each, whole = personal_risks(*arguments), ce.percolate(*arguments)
    assert [each.P.mean(), each.A.mean()] == pytest.approx([whole.P[0], whole.A[0]])


def test_a_leaf_of_a_clique_has_its_one_contacts_chance_under_its_own_id():
    u, v = np.triu_indices(40, 1)
    leaf = personal_risks(ce.Network.from_edges([*u, 0], [*v, 900]), 0.5, replicates=800).iloc[-1]
    assert (leaf.id, leaf.degree) == (900, 1)
    assert leaf.P_se == pytest.approx(0.5 / 800**0.5, rel=0.03)
    assert max(abs(leaf.P - 0.5), abs(leaf.A - 0.5)) < 3.5 * leaf.P_se


def test_chances_follow_theory_by_degree_and_the_download_holds_everyone(monkeypatch):
    fields = {"network": "configuration", "people": 6000, "T": 0.5, "scenarios": "variable-infectiousness"}
    study = parse_study({"analysis": "causes", "open": "risks", **fields})
    monkeypatch.setattr(people, "_ROWS_IN_A_CHUNK", 2500)
    tables = answer(study, Run(publish=lambda stage: None)).tables
    common = tables["by_degree"].query("people > 200")
    assert np.allclose(common[["P", "A"]], common[["P_unclustered", "A_unclustered"]], atol=0.015)

    monkeypatch.delattr(risks, "tally_risks")  # The download must not compute again.
    everyone = pd.read_csv(io.StringIO("".join(people.people_csv(study)))).set_index("id")
    assert (len(everyone), len(tables["people"])) == (6000, 2000)
    assert np.allclose(everyone.P[tables["people"].id.astype(int)], tables["people"].P)


def test_people_of_the_smaller_school_have_that_schools_chances():
    schools = nx.disjoint_union(
        nx.gnm_random_graph(300, 3000, seed=0), nx.gnm_random_graph(150, 1500, seed=1)
    )
    smaller = personal_risks(ce.Network.from_networkx(schools), 0.12)[300:]
    alone = ce.percolate(ce.Network.from_networkx(schools.subgraph(range(300, 450))), 0.12).iloc[0]
    assert smaller.P.max() == 0 and alone.P > 0.85
    assert smaller.P_direct.mean() == pytest.approx(alone.P, abs=0.015)
    # A third of the introductions fall in their school.
    assert smaller.A_direct.mean() == pytest.approx(alone.A / 3, abs=3 * smaller.A_direct_se.mean())


@pytest.mark.parametrize("line", [1, 3, 40, 130, 250])
@pytest.mark.parametrize("T", [0.2, 0.45])
def test_direct_chances_count_every_outbreak_of_an_epn(T, line):
    network = ce.Network.from_networkx(nx.planted_partition_graph(3, 150, 0.03, 0.0001, seed=0))
    epn = draw_epn(network, arc_law(calibrate(network, T)), stream_keys(0, "epn", 1)[0])
    arcs = sparse.csr_array((epn.outward == 0, network.indices, network.indptr), copy=True)
    arcs.eliminate_zeros()
    reaches = np.isfinite(csgraph.shortest_path(arcs, unweighted=True))
    found, large = personal_risks(network, T, replicates=1, line=line), reaches.sum(axis=1) >= line
    assert found.P_direct.tolist() == large.tolist()
    assert found.A_direct.tolist() in reaches[large].tolist() if large.any() else found.A_direct.isna().all()
