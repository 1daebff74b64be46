"""The files in stored/ were written by a release. Never edit them: every later version must open them."""

import json
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import clusterepi as ce
from clusterepi.study.catalogue import ANALYSES, fields_for, parse_study
from clusterepi.study.fields import FieldErrors, to_fields
from clusterepi.study.formats import from_query, from_saved, to_query, to_saved
from clusterepi.study.keys import result_key
from clusterepi.study.networks import build_network
from clusterepi.study.typed import parse_grid, parse_trait

STORED = Path(__file__).parent / "stored"
LINKS = json.loads((STORED / "links-v1.json").read_text())


def opened(link):
    parts = urlsplit(link)
    return parse_study({**from_query(parts.query), "analysis": parts.path.strip("/") or "explore"})


@pytest.mark.parametrize("link", LINKS)
def test_a_stored_link_keeps_its_meaning_defaults_included(link):
    study = opened(link)
    values = {"version": 1, "analysis": study.analysis, **fields_for(study.analysis).values_of(study)}
    unused = fields_for(study.analysis).unused(values)
    stored = {
        name: value for name, value in LINKS[link].items() if not (name in unused and "efficacy" in name)
    }
    assert json.loads(json.dumps({name: values[name] for name in stored})) == stored


def test_a_study_of_version_1_keeps_its_old_defaults_and_a_new_one_gets_realistic_ones():
    fields = {"analysis": "interventions", "network": "school", "disease": "covid-19"}
    old, unversioned, new = (
        parse_study(fields | version) for version in ({"version": 1}, {}, {"version": 2})
    )
    assert old == unversioned == parse_study(to_fields(old))
    assert (old.disease.course.symptomatic, old.disease.course.presymptomatic) == (1, 0)
    assert old.introductions == ce.Start()
    assert list(old.question.chosen_strategies().values()) == [
        ce.Strategy(traced=0.5),
        ce.Strategy(reduction=0.5),
    ]
    assert (new.disease.course.symptomatic, new.introductions) == (0.6, ce.Start(per_week=1, weeks=12))


@pytest.mark.parametrize(("version", "efficacy"), [(1, 1), (2, 0.6)])
def test_only_an_old_study_has_a_perfect_vaccine_unasked(version, efficacy):
    study = parse_study({"version": version, "analysis": "interventions", "strategies": 3})
    assert study.question.chosen_strategies()["Strategy 3"].efficacy == efficacy


@pytest.mark.parametrize("analysis", ["explore", "outbreaks", "interventions"])
@pytest.mark.parametrize("network", ["town", "ward"])
@pytest.mark.parametrize(
    "start", [{"arrivals": "once"}, {"arrivals": "term"}, {"weeks": 4, "start_cases": 0}]
)
def test_a_link_keeps_whether_there_is_a_term(analysis, network, start):
    study = parse_study({"version": 2, "analysis": analysis, "network": network, **start})
    assert parse_study(to_fields(study)) == study
    assert study.introductions.is_a_term == (analysis != "explore" and start.get("arrivals") != "once")


def test_a_stored_study_gives_its_numbers():
    found, expected = (
        ce.run_study(STORED / "study-v1.json")["results"],
        pd.read_csv(STORED / "study-v1-results.csv"),
    )
    exact = ["P_unclustered", "A_unclustered", "R01"]
    assert found[exact].to_numpy() == pytest.approx(expected[exact].to_numpy(), abs=1e-9)
    for name in ("P", "A", "R0_2"):
        assert (abs(found[name] - expected[name]) <= 4 * expected[f"{name}_se"]).all()


def test_a_stored_study_of_a_file_asks_for_that_file(tmp_path):
    study, data = STORED / "file-study-v1.json", tmp_path / "ward.csv"
    with pytest.raises(ce.InputError, match=r"ward\.csv, is not stored here"):
        ce.run_study(study)
    data.write_bytes(b"from,to,metres\nann,bob,1\nbob,eve,2\neve,ann,30\n")
    assert ce.run_study(study, data)["summary"][["nodes", "edges"]].to_numpy().tolist() == [[5, 2]]
    data.write_bytes(b"from,to,metres\nann,bob,1\n")
    with pytest.raises(ce.InputError, match=r"differs from ward\.csv"):
        ce.run_study(study, data)


@pytest.mark.parametrize(
    ("analysis", "tables"),
    {
        "explore": "results theory",
        "outbreaks": "results sizes ranks days peaks theory",
        "interventions": "comparison coverage theory stopping",
    }.items(),
)
def test_released_tables_remain_and_the_first_is_still_first(analysis, tables):
    found = list(ce.run_study({"analysis": analysis, "people": 40}))
    assert found[0] == tables.split()[0]
    assert set(tables.split()) <= set(found)


@given(
    st.sampled_from(list(ANALYSES)),
    st.fixed_dictionaries(
        {},
        optional={
            "network": st.sampled_from(["town", "triangles", "cliques"]),
            "people": st.integers(1, 2_000_000),
            "triangle_share": st.floats(0, 1),
            "T": st.floats(0, 1),
            "weighted": st.booleans(),
            "scenarios": st.lists(st.sampled_from(["custom", "mild-both"]), min_size=1),
            "infectiousness": st.just("0.1: 30%, 1: 70%"),
            "seed": st.integers(0, 2**53 - 1),
        },
    ),
)
def test_links_and_saved_files_round_trip(analysis, fields):
    study = parse_study({"analysis": analysis, **fields})
    assert parse_study({**from_query(to_query(to_fields(study))), "analysis": analysis}) == study
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert from_saved(to_saved(study).encode(encoding))[0] == study


@given(st.text(min_size=1, max_size=30).filter(lambda text: text == text.strip()))
def test_any_column_name_survives_a_link(name):
    study = parse_study({"network": "upload", "upload": "x", "weight": name})
    assert parse_study(from_query(to_query(to_fields(study)))).network.reading.weight == name


def test_the_key_follows_the_numbers_and_not_the_view():
    key = result_key(parse_study({}))
    assert result_key(parse_study({"at": 0.2, "axis": "log", "mean_degree": "irrelevant to a town"})) == key
    changes = [{"seed": 1}, {"network_seed": 1}, {"weighted": False}, {"T": 0.2}, {"analysis": "growth"}]
    assert len({key, *(result_key(parse_study(change)) for change in changes)}) == 6


def test_spaces_around_a_choice_do_not_drop_the_fields_that_depend_on_it():
    study = parse_study({"network": " configuration ", "degrees": "regular ", "people": 20, "degree": 5})
    assert (study.network.people, study.network.degree) == (20, 5)


def test_each_bad_field_gets_its_own_message():
    with pytest.raises(FieldErrors) as raised:
        parse_study({"people": 10**7, "T": "0,5", "seed": 1.5, "scenario": "x", "R0": "nan"})
    assert raised.value.fields == {
        "people": "Must be at most 2,000,000.",
        "T": "Must be a number, with a point for decimals.",
        "R0": "Must be a finite number.",
        "seed": "Must be a whole number.",
        "scenario": "There is no such field.",
    }


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: from_saved('{"format": "clusterepi-study", "vers'), "not a whole saved study"),
        (lambda: from_saved('{"format": "clusterepi-study", "version": 3}'), "Upgrade clusterepi"),
        (lambda: from_saved('{"format": "clusterepi-study", "version": 1}'), "JSON object"),
        (lambda: parse_study({"T": 0.1, "R0": 2}), "not both"),
        (lambda: parse_grid("0,1, 0,2"), "decimals with a point"),
        (lambda: parse_grid("0:1"), "start:stop:count"),
        (lambda: parse_trait("0.5, 1"), "value: share"),
        (lambda: ce.generate_network("town", mean_degree=5), "takes no 'mean_degree'"),
        (lambda: ce.run_study({"network": "town"}, "contacts.csv"), "takes no file"),
    ],
)
def test_refusals_name_their_cause(attempt, cause):
    with pytest.raises(ce.InputError, match=cause):
        attempt()


@pytest.mark.parametrize("text", ["0,0.5,1", "0, 0.5; 1", "0:1:3", "0 : 0.5 : 2  1"])
def test_grids_as_people_type_them(text):
    assert parse_grid(text).tolist() == [0, 0.5, 1]


def test_typed_degrees_are_read_by_the_job_and_blamed_on_their_field():
    study = parse_study({"network": "configuration", "degrees": "typed", "degree_table": "3: many"})
    with pytest.raises(ce.InputError, match="many") as caught:
        build_network(study.network)
    assert caught.value.field == "degree_table"
