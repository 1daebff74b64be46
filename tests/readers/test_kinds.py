"""Tables from an epidemiologist's folder, of which only some hold contacts."""

import itertools
import pickle
import random

import networkx as nx
import pandas as pd
import pytest

from clusterepi.readers import ReadingWarning, preview, read_degrees, read_network, read_with_account
from tests.readers.files import as_guessed, contacts, question, read, table, with_file, workbook

draw = random.Random(1)
NAMES = [
    start + end for start in ("Al", "Be", "Co", "Da", "El") for end in ("na", "mo", "rt", "va", "x", "li")
]
AGES, SEXES = draw.choices(range(1, 90), k=99), draw.choices("MF", k=99)
ROLES = draw.choices(["nurse", "doctor", "patient"], k=99)
BANDS = ["0-4", "5-9", "10-19", "20-64", "65+"]
GRAPH = nx.gnm_random_graph(30, 70, 1)
PAIRS = list(itertools.combinations(GRAPH, 2))
THIRTY, REPORTS = range(30), [(who, k + 1) for who in range(1, 12) for k in range(who % 4 + 1)]

NO_CONTACTS = {
    "staff": ("people", table("staff_id,role,age", [(k, ROLES[k], AGES[k]) for k in THIRTY])),
    "names": ("people", table("id,name", enumerate(NAMES))),
    "ages like ids": ("people", table("", [(k + 1, AGES[k] % 30 + 1, SEXES[k]) for k in THIRTY])),
    "class list": ("roster", table("Name,Class", [(NAMES[k], f"{k % 3}A") for k in THIRTY])),
    "numbered households": ("roster", table("", [(100 + k, k // 3) for k in THIRTY], " ")),
    "tags at readers": ("roster", table("time,tag_id,reader_id", [(k, k % 9, f"R{k % 4}") for k in THIRTY])),
    "diary": ("diary", table("participant,contact_no,age", [(*report, 30) for report in REPORTS])),
    "diary with no ids": ("diary", table("global_id,cnt_age,cnt_home", [(who, k, 1) for who, k in REPORTS])),
    "degrees": ("diary", table("degree,count", enumerate(AGES[:20]))),
    "cases": ("other", table("date,cases", [(f"2020-03-{k + 1:02}", AGES[k]) for k in THIRTY])),
    "weekly series": ("other", table("week,flu,rsv", [(k, AGES[k], AGES[k + 40]) for k in range(52)])),
    "positions": (
        "other",
        table("id,time,lat,lon", [(k % 5, k, draw.random(), draw.random()) for k in THIRTY]),
    ),
    "bare positions": ("other", table("", [(draw.random(), draw.random()) for _ in THIRTY])),
    "mixing": ("other", table(",".join(["", *BANDS]), [(band, *AGES[:5]) for band in BANDS])),
    "bare mixing": ("other", table("", [[draw.random() for _ in range(16)] for _ in range(16)])),
    "long mixing": ("other", table("age_from,age_to,rate", [(a, b, 1.5) for a in BANDS for b in BANDS])),
    "mixing of roles": ("other", ",NUR,PAT,MED\nNUR,40,12,3\nPAT,11,1,2\nMED,8,6,30\n"),
    "saved study": ("study", '{\n  "format": "clusterepi-study",\n  "version": 1,\n  "study": {}\n}'),
}


@pytest.mark.parametrize("name", NO_CONTACTS)
def test_other_tables_are_named_for_what_they_are(name):
    kind, text = NO_CONTACTS[name]
    asked, shown = question(text), with_file(text, preview)
    assert (asked.kind, shown.kind, shown.question, shown.choices) == (kind, kind, str(asked), asked.choices)
    assert pickle.loads(pickle.dumps(asked)).choices == asked.choices


def test_a_diary_counts_each_participants_day_and_those_who_met_nobody():
    text = "part_id,day,cont_id,cnt_age\n1,1,1,30\n1,1,2,8\n1,2,3,30\n2,1,,\n3,1,4,61\n"
    assert with_file(text, read_degrees).probabilities.tolist() == [0.25, 0.5, 0.25]


def edges(extra=lambda a, b: ()):
    return [(a + 101, b + 101, *extra(a, b)) for a, b in GRAPH.edges]


def all_pairs(yes, no):
    return [(a + 101, b + 101, yes if GRAPH.has_edge(a, b) else no) for a, b in PAIRS]


def matrix(yes, no, diagonal, extra=()):
    header = ",".join(["id", *extra, *(str(k + 101) for k in GRAPH)])
    cells = {
        (a, b): diagonal if a == b else yes if GRAPH.has_edge(a, b) else no for a in GRAPH for b in GRAPH
    }
    return table(header, [(a + 101, *[ROLES[a]] * len(extra), *(cells[a, b] for b in GRAPH)) for a in GRAPH])


SAME_NETWORK = {
    "zeros": table("", all_pairs(1, 0), " "),
    "met": table("i,j,met", all_pairs(1, 0)),
    "TRUE": table("ego,alter,in_contact", all_pairs("TRUE", "FALSE")),
    "no header": table("", all_pairs("yes", "no")),
    "unknown names": table("badge,seen,location", edges(lambda a, b: "A")),
    "numbered roles": table("staff1,staff2,class", edges(lambda a, b: "X")),
    "friends": table("pupil,friend,class", edges(lambda a, b: "AB"[b % 2])),
    "negative codes": table("user_a,user_b", [*edges(), (101, -1), (102, -1), (103, -2)]),
    "words for nobody": table("from,to", [*edges(), (101, "Unknown"), ("N/A", 102), ("unknown", "unknown")]),
    "totals": table(
        "from,to,minutes", [*edges(lambda a, b: [5]), ("", "Total", 350), ("Grand Total", "", 350)]
    ),
    "body weight": table("from,to,height,weight", edges(lambda a, b: (170, "heavy"))),
    "crosses": matrix("x", "", ""),
    "crossed diagonal": matrix(1, 0, "X"),
    "matrix from R": matrix("TRUE", "FALSE", "NA"),
    "matrix with roles": matrix(1, 0, 0, ["role"]),
    "multiline": "\n".join(nx.generate_multiline_adjlist(nx.relabel_nodes(GRAPH, lambda k: k + 101))),
    "sheets": workbook({"Key": [["id", "role"], [1, "a"]], "Mon": [["from", "to"], *edges()]}),
}
ANSWERED = {
    "zero": table("pupil,friend", [*edges(), (101, 0), (102, 0)]),
    "999": table("ego,alter", [*edges(), (101, 999), (102, 999)]),
    "one blank": table("from,to,weight", [*edges(lambda a, b: [1]), (101, "", 5)]),
}
EXPECTED = {f"{a + 101}-{b + 101}" for a, b in map(sorted, GRAPH.edges)}


@pytest.mark.parametrize("name", SAME_NETWORK)
def test_one_network_however_its_absences_are_written(name):
    account = read(SAME_NETWORK[name]).account
    assert (set(contacts(SAME_NETWORK[name])), account.people) == (EXPECTED, 30)
    assert account.doubts == ([account.guess] if name in ("zeros", "no header", "unknown names") else [])


@pytest.mark.parametrize("name", ANSWERED)
def test_each_choice_settles_its_question(name):
    first, *others = (
        set(contacts(ANSWERED[name], **each.options)) for each in question(ANSWERED[name]).choices
    )
    assert first == EXPECTED
    assert all(other > EXPECTED for other in others)


def test_an_unknown_column_of_yes_and_no_is_asked_about():
    text = table("from,to,talked", all_pairs("Yes", "No"))
    assert "set met to talked" in str(question(text))
    assert (set(contacts(text, met="talked")), len(contacts(text, met="none"))) == (EXPECTED, len(PAIRS))


def test_people_numbered_within_households_are_asked_about():
    text = table("household,person1,person2", [(house, 1, other) for house in "ABC" for other in (2, 3)])
    assert "set source to 2 and target to 3" in str(question(text))
    assert (as_guessed(text).network.n, read(text, source=2, target=3).network.n) == (9, 3)


def test_staff_by_patients():
    text = "nurse,P1,P2,P3\nN1,0,5,0\nN2,12,0,3\n"
    assert contacts(text, **question(text).choices[0].options) == {"N1-P2": 5, "N2-P1": 12, "N2-P3": 3}


def test_a_linelist_keeps_its_cases_and_says_that_it_is_a_tree():
    text = "id,age,sex,infected_by,ct_value\n1,30,F,,21\n2,8,M,1,30\n3,41,F,imported,18\n4,5,M,2,25\n"
    with pytest.warns(ReadingWarning, match="tree of transmissions is not a contact network"):
        network = with_file(text, read_network)
    assert (network.m, network.weights, network.attributes.age.tolist()) == (2, None, [30, 8, 41, 5])


@pytest.mark.parametrize("colon", [":", ""])
def test_lists_are_detected_whatever_their_size(colon):
    lists = [
        (f"p{k}{colon}", *(f"p{(k + 9973 * step) % 30_011}" for step in range(1, 2 + k % 3)))
        for k in range(30_011)
    ]
    network = read(table("", lists, " ")).network
    assert (network.n, network.m) == (30_011, sum(len(row) - 1 for row in lists))


def test_a_code_for_nobody_is_found_beyond_the_first_rows():
    assert read(table("from,to", [*((k, k + 1) for k in range(25_000)), (5, "NA")])).network.n == 25_001


def test_frames_read_as_their_files_do():
    frame = nx.to_pandas_edgelist(nx.karate_club_graph())
    for data in (frame, frame[frame.weight > 0][::-1], nx.to_pandas_adjacency(nx.karate_club_graph())):
        network = read_network(data)
        assert (network.n, network.m, network.weights.sum()) == (34, 78, 2 * frame.weight.sum())
    start = pd.to_datetime(["2024-01-01 08:00", "2024-01-02 09:30"])
    timed = pd.DataFrame(
        {"a": ["#x", "y"], "b": ["y", "z, w"], "start": start, "duration": pd.to_timedelta(["5min", "26h"])}
    )
    network, account = read_with_account(timed)
    assert (network.ids.tolist(), sorted(set(network.weights))) == (["y", "#x", "z, w"], [300, 93_600])
    assert (account.format, account.doubts, network.timeline.dated) == ("DataFrame", [], True)


def test_ids_with_a_slash_are_not_several_people():
    pairs = [(f"{a // 3}/{a % 3}", f"{b // 3}/{b % 3}") for a, b in GRAPH.edges]
    assert read(table("from,to", [*pairs, (1, 2)])).network.m == 71
