import itertools

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clusterepi.errors import InputError
from clusterepi.network.graph import edge_list
from tests.readers.files import as_guessed, contacts, contents, groups, question, read, table

CLASSES = {"1A": ["Ann", "Bo", "Cy", "Di"], "1B": ["Ed", "Flo", "Gus"], "2A": ["Hal", "Ivy", "Jo"]}
MEMBERS = [(name, label) for label, names in CLASSES.items() for name in names]
SHAPES = {
    "rows": table("Name,Class", MEMBERS),
    "no header": table("", MEMBERS, "\t"),
    "German": table("Klasse,Schüler", [row[::-1] for row in MEMBERS], ";"),
    "merged cells": table(
        "Class,Name", [(label * (name == CLASSES[label][0]), name) for name, label in MEMBERS]
    ),
    "cells of members": table(
        "class,members", [(label, f'"{", ".join(each)}"') for label, each in CLASSES.items()]
    ),
    "columns of members": "class,pupil1,pupil2,pupil3,pupil4\n"
    + table("", [(k, *v) for k, v in CLASSES.items()]),
    "after a colon": "".join(f"Class {label}: {' '.join(names)}\n" for label, names in CLASSES.items()),
    "a column each": table("1A,1B,2A", itertools.zip_longest(*CLASSES.values(), fillvalue="")),
    "marks": table(
        "name,1A,1B,2A", [(name, *(int(label == each) for each in CLASSES)) for name, label in MEMBERS]
    ),
    "two modes": "\n".join(nx.generate_gml(nx.Graph(MEMBERS)))
    .replace('label "1', 'bipartite 1 label "1')
    .replace('label "2', 'bipartite 1 label "2'),
}


def pairs(network):
    return {frozenset(pair.split("-")) for pair in contents(network)[1]}


@pytest.mark.parametrize("shape", SHAPES)
def test_classes_however_they_are_listed(shape):
    asked = question(SHAPES[shape])
    network = as_guessed(SHAPES[shape]).network
    assert (asked.kind, network.n) == ("roster", 10)
    assert pairs(network) == {
        frozenset(pair) for each in CLASSES.values() for pair in itertools.combinations(each, 2)
    }


def school(order=range(60)):
    return table("pupil_id,household,class,age", [(k, f"H{k // 4}", f"{k % 3}A", 6 + k % 3) for k in order])


def test_households_and_classes_become_settings_and_the_smaller_group_wins():
    network, account = read(school(), layout="roster")
    low, high, upward = edge_list(network)
    settings = np.array(network.setting_names)[network.settings[upward]]
    assert settings.tolist() == np.where(low // 4 == high // 4, "household", "class").tolist()
    assert (network.m, network.weights, groups(network)["4"]) == (3 * 190 + 15 * 5, None, "1A")
    assert account.summary() == "60 people, 645 contacts from a roster of 60 rows; unweighted"
    assert read(school(), places="household").network.m == 15 * 6


@pytest.mark.parametrize("meet", [0, 1, 4, 7, 18, 19, 50])
def test_each_member_meets_the_chosen_number_in_any_order_of_rows(meet):
    network = read(school(), places="class", meet=meet).network
    low, high, _ = edge_list(network)
    assert set(network.degrees) == {min(meet, 19)}
    assert np.all(low % 3 == high % 3)
    assert contacts(school(range(59, -1, -1)), places="class", meet=meet) == contents(network)[1]


def test_chosen_contacts_are_no_more_clustered_than_chance():
    network = read(table("id,ward", [(k, "A") for k in range(400)]), layout="roster", meet="ward: 6").network
    graph = nx.Graph(list(zip(*edge_list(network)[:2], strict=True)))
    # A random 6-regular graph has about Poisson(5³/6) triangles, and the ring that it starts from 1,200.
    assert 7 < sum(nx.triangles(graph).values()) / 3 < 38


stays = st.tuples(st.integers(1, 6), st.sampled_from("AB"), st.integers(0, 20), st.integers(1, 9))


@settings(max_examples=25)
@given(st.lists(stays, min_size=2, max_size=12, unique=True))
def test_those_present_together_meet_for_as_long_as_they_overlap(rows):
    together = {}
    for (a, here, start, length), (b, there, later, other) in itertools.combinations(sorted(rows), 2):
        shared = set(range(start, start + length)) & set(range(later, later + other))
        if a != b and here == there and shared:
            together.setdefault(f"{a}-{b}", set()).update((here, minute) for minute in shared)
    expected = {pair: 60 * len(minutes) for pair, minutes in together.items()}
    text = table(
        "patient,room,start,end", [(who, room, start, start + length) for who, room, start, length in rows]
    )
    assert contacts(text, layout="roster", time_unit="minutes") == expected


def test_admissions_count_both_end_days_and_may_be_open():
    text = (
        "patient,ward,bay,admitted,discharged\nP1,A,1,2024-01-01,2024-01-05\nP2,A,1,2024-01-04,2024-01-10\n"
        "P3,A,2,2024-01-08,\nP4,B,1,2024-01-01,2024-01-10\n"
    )
    network = read(text, layout="roster").network
    assert contents(network)[1] == {"P1-P2": 2 * 86_400, "P2-P3": 3 * 86_400}
    assert (network.weight_seconds, network.timeline.span_days, network.timeline.dated) == (1, 7, True)


def test_a_rota_counts_the_shifts_shared():
    long = "Date,Shift,Staff\n" + table(
        "", [(f"2024-03-0{day}", "EL"[k > day], f"s{k}") for day in (1, 2) for k in range(4)]
    )
    assert contacts(long, layout="roster") == {"s0-s1": 2, "s0-s2": 1, "s1-s2": 1, "s2-s3": 1}
    wide = "Name,Mon,Tue,Wed\n" + table(
        "",
        [("Ann", "E", "off", "L"), ("Bo", "E", "off", "E"), ("Cy", "L", "N", "L")]
        + [(f"s{k}", *["off"] * 3) for k in range(6)],
    )
    assert set(contacts(wide, layout="roster")) == {"Bo-Ann", "Cy-Ann"}


def test_people_may_be_numbered_within_households_or_not_at_all():
    for header, row in (
        ("hhid,member,age", lambda k: (k // 3, k % 3 + 1, k)),
        ("hhid,age", lambda k: (k // 3, k)),
    ):
        network = read(table(header, map(row, range(30))), layout="roster").network
        assert (network.n, set(network.degrees)) == (30, {2})


def test_namesakes_and_codes_for_no_group_raise_doubts():
    namesakes = school() + "0,H99,2A,8\n"
    assert "namesakes" in " ".join(read(namesakes, layout="roster").account.doubts)
    text = table("id,school", [(k, max(k // 3 - 5, 0)) for k in range(30)])
    assert "set nobody to 0" in read(text, layout="roster").account.doubts[0]
    network = read(text, layout="roster", nobody="0").network
    assert (network.n, network.m) == (30, 12)


def test_too_many_contacts_are_refused_before_any_is_made():
    text = table("id,school", [(k, "A") for k in range(40_000)])
    with pytest.raises(InputError, match=r"799,980,000 contacts.*Set meet"):
        read(text, layout="roster")


def test_a_column_with_no_groups_adds_nothing():
    assert contacts("id,class,club\n1,A,\n2,A,\n3,B,\n", places="class, club") == {"1-2": None}


def test_dates_that_may_bound_a_stay_are_not_passed_over_in_silence():
    text = "id,ward,d1,d2\n1,A,2024-01-01,2024-01-02\n2,A,2024-01-05,2024-01-09\n3,A,2024-01-09,2024-01-09\n"
    assert 'set time to "3, 4"' in read(text, layout="roster").account.doubts[0]
    assert contacts(text, layout="roster", time="3, 4") == {"2-3": 86_400}


def test_a_place_that_everyone_shares_is_not_taken_for_a_matrix_of_distances():
    roster = table("id,family,village", [(k, f"F{k // 3}", "V") for k in range(9)])
    pairs = table("from,to", itertools.combinations(range(9), 2))
    shared = read(roster, layout="roster", places="family, village")
    assert shared.network.m == 36 and "Every pair" not in " ".join(shared.account.doubts)
    assert "Every pair" in " ".join(read(pairs).account.doubts)
