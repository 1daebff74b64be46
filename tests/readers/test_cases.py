"""Small invented files, one for each kind of misreading."""

from pathlib import Path

import pytest

import clusterepi as ce
from clusterepi.readers import read_degrees
from tests.readers.files import contacts, contents, groups, question, read

CASES = Path(__file__).parent / "cases"


def case(name):
    return (CASES / name).read_bytes()


@pytest.mark.parametrize(
    ("name", "options", "people", "pairs", "weight"),
    [
        ("zero-rows.txt", {}, 5, 4, 4),
        ("yes-no.csv", {}, 4, 3, None),
        ("nobody-word.csv", {}, 5, 2, None),
        ("nobody-code.csv", {}, 5, 2, None),
        ("nobody-filter.csv", {"filter": "to != NA"}, 5, 2, None),
        ("local-ids.csv", {}, 5, 4, 140),
        ("hash-rows.txt", {}, 4, 5, None),
        ("body-weight.csv", {}, 4, 3, None),
        ("several-ids.csv", {}, 7, 7, None),
        ("matrix-totals.csv", {}, 3, 3, 7),
        ("hidden-space.csv", {}, 3, 3, None),
        ("spaced-names.txt", {}, 4, 5, None),
        ("block-lists.lgl", {}, 4, 4, 10),
        ("blank-partner.tsv", {}, 4, 2, 35),
        ("json-preamble.txt", {}, 3, 2, 900),
        ("typed-rows.txt", {}, 4, 3, None),
        ("typed-rows.txt", {"source": 2, "target": 3, "weight": "none"}, 4, 3, None),
        ("missed-matrix.txt", {}, 5, 6, None),
        ("ragged-matrix.csv", {}, 4, 4, 1),
        ("false-matrix.txt", {"source": "talker", "target": "hearer"}, 5, 5, 30),
        ("intervals.csv", {}, 3, 3, 30_660),
        ("archive.zip", {"sheet": "all"}, 4, 3, 4),
        ("archive.zip", {"sheet": "1+2"}, 4, 3, 4),
        ("visits.csv", {"layout": "roster"}, 4, 2, 3650),
        ("two-mode.net", {"layout": "roster"}, 3, 3, None),
        ("two-mode-matrix.net", {"layout": "roster"}, 3, 3, None),
        ("relations.net", {"filter": "setting = likes"}, 3, 1, None),
        ("two-graphs.graphml", {"filter": "graph = tuesday"}, 3, 2, None),
        ("nested.graphml", {}, 4, 3, None),
        ("hierarchy.gexf", {}, 2, 1, None),
    ],
)
def test_counts(name, options, people, pairs, weight):
    network = read(case(name), **options).network
    total = None if network.weights is None else pytest.approx(network.weights.sum() / 2)
    assert (network.n, network.m, total) == (people, pairs, weight)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("text-duration.csv", {"a-b": 90, "b-c": 45, "a-c": 120}),
        ("long-duration.xlsx", {"Bo-Ann": 93_600, "Bo-Cy": 1800, "Cy-Di": 3600}),
        ("default-weight.gexf", {"a-b": 9, "b-c": 5}),
    ],
)
def test_weights(name, expected):
    assert contacts(case(name)) == expected


@pytest.mark.parametrize(
    ("name", "kind", "words"),
    [
        ("diary.csv", "diary", "'cont_id') is a row number"),
        ("xy.csv", "other", "('x') and column 3 ('y') look like coordinates"),
        ("not-contacts.txt", "people", "people and their traits, with no contacts"),
        ("visits.csv", "roster", "('lid') as a place"),
        ("false-matrix.txt", "contacts", "Set source and target"),
        ("archive.zip", "contacts", "('contacts_2024_03_01.txt'), 2 ('contacts_2024_03_02.txt')"),
        ("two-mode.net", "roster", "groups such as 'Party'"),
        ("two-mode-matrix.net", "roster", "groups such as 'Party'"),
    ],
)
def test_questions(name, kind, words):
    asked = question(case(name))
    assert (asked.kind, words in str(asked)) == (kind, True)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("error-cells.xlsx", "D2: #REF!"),
        ("skew.mtx", "negative"),
        ("far-cell.xlsx", "cell XFD1048576"),
        ("wide-cell.xlsx", "cell XFD2000"),
        ("unknown-version.zip", "damaged"),
    ],
)
def test_refusals(name, message):
    with pytest.raises(ce.InputError, match=message):
        read(case(name))


def test_rows_of_zero_change_no_result():
    reading, without = read(case("zero-rows.txt")), read("1 2 1\n2 3 1\n3 4 1\n4 5 1\n").network
    assert ce.exact_r01(reading.network, 0.4).equals(ce.exact_r01(without, 0.4))
    assert "6 rows with 0 in column 3 as no contact" in " ".join(reading.account.notes)
    assert "Rows with 0 in column 3 count" in read(case("zero-rows.txt"), weight="none").account.doubts[1]
    assert ce.Network.from_edges([1, 2], [2, 3], [0, 1]).m == 2


def test_degrees_of_a_diary_and_of_a_survey_with_totals():
    assert read_degrees(CASES / "diary.csv").probabilities.tolist() == pytest.approx([0, 1 / 3, 1 / 3, 1 / 3])
    survey = read_degrees(CASES / "survey-total.csv", "contacts")
    assert (survey.mean, ce.unclustered(survey, 1).R0[0]) == pytest.approx((5, 7.7))


def test_a_hidden_sheet_is_read_only_on_request():
    assert "old1" not in contents(read(case("hidden-sheet.xlsx")).network)[0]
    assert "old1" in contents(read(case("hidden-sheet.xlsx"), sheet=1).network)[0]


def test_what_a_graph_file_joins_or_nests_is_said():
    relations = read(case("relations.net"))
    assert (relations.network.setting_names, "2 relations" in relations.account.doubts[0]) == (
        ("dislikes", "likes"),
        True,
    )
    assert "2 graphs were joined" in read(case("two-graphs.graphml")).account.doubts[0]
    assert groups(read(case("nested.graphml")).network) == {
        "a": "house1",
        "b": "house1",
        "c": "house2",
        "d": "house2",
    }
