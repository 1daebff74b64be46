"""A guess says so, its options pin it, and the roles that a user chooses are the ones that count."""

import ast
import csv
import json
import re
import warnings
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import clusterepi as ce
from clusterepi.readers import ColumnMapping, Question, ReadOptions, preview
from clusterepi.readers.mapping import MappedColumn
from tests.readers.files import contacts, contents, groups, question, read, table, with_file

CASES = Path(__file__).parent / "more_cases"
with (CASES / "expected.tsv").open() as listing:
    EXPECTED = {row["file"]: row for row in csv.DictReader(listing, delimiter="\t", quoting=csv.QUOTE_NONE)}
ASKED = [name for name, row in EXPECTED.items() if not row["people"]] + ["contacts-as-degrees.csv"]

RING = [(101 + k, 101 + (k + step) % 12) for k in range(12) for step in (1, 2)]
TIMED = [(20 * k, *pair) for k, pair in enumerate(RING * 2, 1)]
PLAIN = {
    "two columns of ids": table("", RING, " "),
    "two columns under any names": table("giver,taker", RING),
    "source and target": table("source,target,weight", [(*pair, 2) for pair in RING]),
    "a person named Nan": table(
        "source,target", [["Nan" if k == 101 else f"A{chr(k)}" for k in pair] for pair in RING]
    ),
    "t i j": table("", TIMED, "\t"),
    "t i j with groups": table("", [(t, a, b, "AB"[a % 2], "AB"[b % 2]) for t, a, b in TIMED], "\t"),
    "SNAP": "# Nodes: 12 Edges: 24\n# FromNodeId\tToNodeId\n" + table("", RING, "\t"),
    "SNAP with times": table("", [(a, b, 1_200_000_000 + t) for t, a, b in TIMED], " "),
    "KONECT": "% sym positive\n" + table("", [(a, b, 1 + a % 3) for a, b in RING], " "),
}
GUESSED = {
    "a third number": table("", [(a, b, 1 + a % 3) for a, b in RING], " "),
    "unknown names": table("giver,taker,minutes", [(*pair, 2) for pair in RING]),
    "an unknown date": table("from,to,noted", [(a, b, f"2024-03-{a - 100:02}") for a, b in RING]),
}


def options_in(message):
    """The options that a message gives, as a program would copy them."""
    written = re.search(r"set (\w+=.*)\.$", str(message))[1]
    call = ast.parse(f"read({written})").body[0].value
    return {each.arg: each.value.value for each in call.keywords}


def mapping(names, roles, within=None, **more):
    columns = [
        MappedColumn(name=name, role=role, within=(within or {}).get(at, ()))
        for at, (name, role) in enumerate(zip(names.split(","), roles, strict=True))
    ]
    return ColumnMapping(columns=columns, header=True, **more)


@pytest.mark.parametrize("name", sorted(set(EXPECTED) - set(ASKED)))
def test_a_file_gives_its_known_counts(name):
    row = EXPECTED[name]
    network = read((CASES / name).read_bytes(), **json.loads(row["options"])).network
    assert (network.n, network.m) == (int(row["people"]), int(row["contacts"]))
    if ratio := row["heaviest_over_lightest"]:
        assert network.weights.max() / network.weights.min() == pytest.approx(float(ratio))


@pytest.mark.parametrize("name", ASKED)
def test_a_file_that_may_hold_no_contacts_is_asked_about_as_a_guess(name):
    asked = str(question((CASES / name).read_bytes()))
    assert re.search(EXPECTED[name]["or_asks_naming"], asked)
    assert "guess" in asked


def test_the_user_settles_what_was_taken_for_degrees():
    network = read((CASES / "contacts-as-degrees.csv").read_bytes(), source=2, target=4, time="none").network
    assert (network.n, network.m) == (13, 10)


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_header_or_a_known_layout_is_no_guess(name):
    with warnings.catch_warnings(action="error"):
        assert with_file(PLAIN[name], ce.read_network).m == len(RING)


@pytest.mark.parametrize("name", GUESSED)
def test_a_guess_warns_and_its_options_end_the_warning(name):
    with pytest.warns(ce.ReadingWarning, match="guess") as caught:
        guessed = with_file(GUESSED[name], ce.read_network)
    pinned = read(GUESSED[name], **options_in(caught[0].message))
    assert (contents(pinned.network), pinned.account.doubts) == (contents(guessed), [])


def test_a_roster_is_a_guess_unless_its_header_leaves_no_choice():
    rows = [(f"p{k}", f"c{k % 3}", f"k{k % 2}") for k in range(12)]
    assert read(table("pupil,class,sex", rows), layout="roster").account.guess is None
    guess = read(table("pupil,class,club", rows), layout="roster").account.guess
    assert options_in(guess) == {"places": "class, club"}


def test_the_options_in_a_question_read_the_file():
    text = (CASES / "visits-by-number.csv").read_bytes()
    reading = read(text, **options_in(question(text)))
    assert (reading.network.n, reading.network.m, reading.account.doubts) == (4, 4, [])


@pytest.mark.parametrize("name", [*PLAIN, *GUESSED])
def test_pins_give_the_same_network_and_no_guess(name):
    text = (PLAIN | GUESSED)[name]
    network, account = read(text)
    again = read(text, **account.pins)
    assert (contents(again.network), again.account.guess) == (contents(network), None)
    assert (again.network.timeline is None) == (network.timeline is None)
    assert (again.account.attributes, again.account.pins) == (account.attributes, account.pins)


def test_pins_leave_out_times_that_could_not_be_read():
    text = "from,to,date\na,b,2024-03-01\na,b,2024-03-02\nb,c,soon\n"
    assert contacts(text, **read(text).account.pins) == contacts(text) == {"a-b": 2, "b-c": 1}


@given(st.permutations(["person", "other person", "weight", "unused"]), st.permutations(range(4)))
def test_the_chosen_roles_count_whatever_the_names_say(roles, order):
    names = ",".join(["source", "count", "none", "2"][at] for at in order)
    rows = [(1, 20, 300, 4000), (2, 30, 400, 5000), (3, 40, 500, 6000)]
    one, other, weight = (roles.index(role) for role in ("person", "other person", "weight"))
    expected = {"-".join(map(str, sorted([row[one], row[other]]))): row[weight] for row in rows}
    assert contacts(table(names, rows), **mapping(names, roles).options()) == expected


def test_an_unused_column_named_count_is_not_the_weight():
    text = "from,to,count,day\na,b,7,1\na,b,7,2\nb,c,7,1\n"
    chosen = mapping("from,to,count,day", ["person", "other person", "unused", "time"])
    assert contacts(text, **chosen.options()) == {"a-b": 2, "b-c": 1}


def test_an_hour_may_stand_before_its_day():
    names = "from,to,began,ended,date"
    text = f"{names}\na,b,09:00,09:30,2024-03-01\nb,c,23:00,01:00,2024-03-02\n"
    chosen = mapping(names, ["person", "other person", "start", "end", "time"])
    assert contacts(text, **chosen.options()) == {"a-b": 1800, "b-c": 7200}


def test_a_chosen_attribute_goes_to_the_person_whom_it_follows():
    names = "from,to,x"
    text = table(names, [("a", "c", "old"), ("b", "c", "old"), ("a", "d", "young")])
    options = mapping(names, ["person", "other person", "attribute"]).options()
    network = read(text, **options, group="x").network
    assert [groups(network)[person] for person in "cd"] == ["old", "young"]


@pytest.mark.parametrize(("within", "pairs"), [({}, 30), ({2: (1,)}, 6)])
def test_rooms_lie_within_buildings_only_if_the_user_says_so(within, pairs):
    chosen = mapping("student,building,room", ["person", "unused", "place"], within)
    assert read((CASES / "nested-place.csv").read_bytes(), **chosen.options()).network.m == pairs


@pytest.mark.parametrize(
    ("roles", "message"),
    [
        (["person", "unused", "unused"], "other person"),
        (["unused", "other person", "unused"], "first person"),
        (["person", "other person", "end"], "needs a start"),
        (["place", "weight", "weight"], "Only one column"),
    ],
)
def test_roles_that_make_no_network_are_refused(roles, message):
    with pytest.raises(ce.InputError, match=message):
        mapping("a,b,c", roles).options()


def test_a_preview_has_roles_to_change_even_when_it_asks():
    shown = preview(CASES / "unknown-place.csv", ReadOptions())
    assert [column.role for column in shown.mapping.columns] == ["time", "person", "place"]
    with pytest.raises(Question):
        ce.read_network(CASES / "unknown-place.csv")
