import io

import numpy as np
import pandas as pd
import pytest

import clusterepi as ce
from clusterepi.analyses.risks import personal_risks
from clusterepi.study import causes
from clusterepi.study.catalogue import parse_study
from tests.oracles import karate


def test_the_mean_over_people_is_P_and_A():
    arguments = karate("weighted"), 0.4, "variable-infectiousness", 300
    people, whole = personal_risks(*arguments), ce.percolate(*arguments)
    assert [people.P.mean(), people.A.mean()] == pytest.approx([whole.P[0], whole.A[0]])


def test_a_leaf_of_a_clique_has_its_one_contacts_chance_under_its_own_id():
    u, v = np.triu_indices(40, 1)
    leaf = personal_risks(ce.Network.from_edges([*u, 0], [*v, 900]), 0.5, replicates=800).iloc[-1]
    assert (leaf.id, leaf.degree) == (900, 1)
    assert leaf.P_se == pytest.approx(0.5 / 800**0.5, rel=0.03)
    assert max(abs(leaf.P - 0.5), abs(leaf.A - 0.5)) < 3.5 * leaf.P_se


def test_chances_follow_theory_by_degree_and_the_download_holds_everyone(monkeypatch):
    fields = {"network": "configuration", "people": 6000, "T": 0.5, "scenarios": "variable-infectiousness"}
    study = parse_study({"analysis": "causes", **fields})
    monkeypatch.setattr(causes, "_ROWS_IN_A_CHUNK", 2500)
    tables = study.run(publish=lambda stage: None).tables
    common = tables["by_degree"].query("people > 200")
    assert np.allclose(common[["P", "A"]], common[["P_unclustered", "A_unclustered"]], atol=0.015)

    monkeypatch.delattr(causes, "tally_risks")  # The download must not compute again.
    everyone = pd.read_csv(io.StringIO("".join(study.export("people")))).set_index("id")
    assert (len(everyone), len(tables["people"])) == (6000, 2000)
    assert np.allclose(everyone.P[tables["people"].id.astype(int)], tables["people"].P)
