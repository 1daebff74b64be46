import io

import networkx as nx
import pandas as pd
import pytest

from clusterepi.errors import InputError
from clusterepi.network.graph import Network
from clusterepi.readers import read_network, write_edge_list, write_people
from tests.readers.files import (
    contents,
    groups,
    question,
    read,
    read_with_people,
    table,
    with_file,
    workbook,
    zipped,
)

GRAPH = nx.gnm_random_graph(30, 70, 1)
ROLE = {person: ("nurse", "doctor", "patient")[person % 3] for person in GRAPH}
EDGES = table("from,to", GRAPH.edges)
EXPECTED = {str(person): role for person, role in ROLE.items()}
PAIRED = {
    "numbered": table("id1,id2,role1,role2", [(a, b, ROLE[a], ROLE[b]) for a, b in GRAPH.edges]),
    "interleaved": table("to_job,to,from,from_job", [(ROLE[b], b, a, ROLE[a]) for a, b in GRAPH.edges]),
    "no header": table("", [(20 * t, a, b, ROLE[a], ROLE[b]) for t, (a, b) in enumerate(GRAPH.edges)], "\t"),
}
PEOPLE = {
    "header": table("id,role", ROLE.items()),
    "no header": table("", [(person, role, "MF"[person % 2]) for person, role in ROLE.items()], "\t"),
    "title": "Staff list\n\n"
    + table("Job,Age,Staff ID", [(ROLE[k], 29 - k, k) for k in ROLE], ";")
    + ";;Total\n",
    "row numbers": table(",badge,role", [(row, 29 - row, ROLE[29 - row]) for row in range(30)]),
    "decimals": table("id,role", [(float(person), role) for person, role in ROLE.items()]),
    "workbook": workbook({"Links": [["from", "to"], [1, 2]], "Staff": [["id", "role"], *ROLE.items()]}),
    "archive": zipped({"edges.csv": EDGES, "nodes.csv": table("id,role", ROLE.items())}),
}


@pytest.mark.parametrize("form", PAIRED)
def test_paired_columns(form):
    assert groups(read(PAIRED[form]).network) == EXPECTED


@pytest.mark.parametrize("form", PEOPLE)
def test_tables_of_people(form):
    network, account = read_with_people(EDGES, PEOPLE[form])
    assert (groups(network), account.doubts) == (EXPECTED, [])


def test_a_sheet_of_the_same_file():
    assert groups(read(PEOPLE["archive"], attributes_sheet="nodes.csv").network) == EXPECTED
    assert "set attributes_sheet" in " ".join(read(PEOPLE["archive"]).account.notes)


@pytest.mark.parametrize("write", [nx.write_graphml_xml, nx.write_gexf, nx.write_gml, None])
def test_nodes_keep_their_attributes(write):
    graph = nx.karate_club_graph()
    graph.nodes[3]["age"] = 41
    if write:
        write(graph, buffer := io.BytesIO())
    network = read(buffer.getvalue()).network if write else Network.from_networkx(graph)
    assert groups(network) == {str(person): club for person, club in graph.nodes(data="club")}
    assert network.attributes.age.dropna().tolist() == [41]


def test_ids_that_do_not_match_and_values_that_conflict_are_reported():
    people = "name,role\nAnn,nurse\nbo,nurse\nDi,cook\nAnn,doctor\n"
    network, account = read_with_people("from,to\nAnn,Bo\nBo,Cy\n", people)
    assert groups(network) == {"Bo": "nurse", "Cy": "(unknown)", "Di": "cook", "Ann": "nurse"}
    for doubt, words in zip(
        account.doubts, ["'bo' was taken to be 'Bo'", "'Cy'", "'Di'", "'doctor' for 'Ann'"], strict=True
    ):
        assert words in doubt
    assert read_with_people("from,to\nAnn,Bo\nBo,Cy\n", people, keep_listed=False).network.n == 3


@pytest.mark.parametrize(
    ("people", "options", "message"),
    [
        ("name,role\nAnn,nurse\n", {}, "The table of people: None of its ids"),
        (EDGES, {}, "The table of people: It seems to hold contacts"),
        (PEOPLE["header"], {"group": "ward"}, "Set group to one of: role"),
        (PEOPLE["header"], {"group": "role", "bands": "18"}, "attribute that is a number"),
    ],
)
def test_bad_people_name_the_cause(people, options, message):
    with pytest.raises(InputError, match=message):
        read_with_people(EDGES, people, **options)


def test_the_group_is_chosen_only_when_one_attribute_is_obvious():
    def group(header, **options):
        people = table(header, [(k, "ab"[k % 2], "cde"[k % 3]) for k in GRAPH])
        return read_with_people(EDGES, people, **options).account.group

    assert [group("id,sex,class"), group("id,ward,role"), group("id,smoker,diet")] == ["class", "role", None]
    assert [group("id,sex,class", group=choice) for choice in ("SEX", 2, "none")] == ["sex", "sex", None]


def test_bands():
    ages = pd.DataFrame({"id": [1, 2, 3, 4, 5], "age": [17, 18, 64, 65, None]})
    network = with_file(
        "1 2\n", lambda path: read_network(path, attributes=ages, group="age", bands=[65, 18])
    )
    assert network.groups.tolist() == ["under 18", "18–64", "18–64", "65 and over", "(unknown)"]


def test_an_id_may_span_columns_in_both_tables():
    contacts = "hh1,member1,hh2,member2\nA,1,A,2\nA,1,B,1\n"
    network = read_with_people(contacts, "hh,member,role\nA,1,x\nA,2,y\nB,1,y\n", group="role").network
    assert groups(network) == {"A-1": "x", "A-2": "y", "B-1": "y"}


def test_a_persons_column_is_no_setting():
    asked = question(PAIRED["no header"], setting=4)
    assert "describes the first of the two people" in str(asked)
    assert groups(read(PAIRED["no header"], setting="none", group=4).network) == EXPECTED


@pytest.mark.parametrize("group", ["role", "Age (years)", "date of birth", "location"])
def test_exports_keep_the_attributes_the_groups_and_the_unit(group):
    rows = [(k, ROLE.get(k, '"a, b"'), 20 + k % 4, f"1990-01-0{k % 2 + 1}", "=AB"[k % 3]) for k in range(32)]
    timed = table("from,to,minutes", [(a, b, 1 + a) for a, b in GRAPH.edges])
    network = read_with_people(
        timed, table("id,role,Age (years),date of birth,location", rows), group=group
    ).network
    exported = "".join(write_edge_list(network))
    for back, account in (
        read(exported),
        read_with_people(timed, "".join(write_people(network)), group=group),
    ):
        assert back.attributes[network.attributes.columns].equals(network.attributes)
        assert (contents(back), back.grouped_by, back.weight_seconds) == (contents(network), group, 60)
        assert account.doubts == []


def test_typing_slips_neither_split_a_group_nor_turn_ages_into_text():
    rows = [(k, [ROLE[k], ROLE[k].upper(), ROLE[k] + "."][k // 10], k or "<1") for k in GRAPH]
    network, account = read_with_people(EDGES, table("id,role,age", rows))
    assert (groups(network), network.attributes.age.sum()) == (EXPECTED, sum(range(30)))
    assert "'<1' were read as missing" in account.doubts[0]
