import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clusterepi.errors import InputError
from clusterepi.readers import preview
from tests.readers.files import contents, read, with_file


def survey(graph, filler):
    width = max(degree for _, degree in graph.degree)
    rows = [[30, person, *graph[person], *[filler] * (width - len(graph[person]))] for person in graph]
    header = ["age", "pupil", *(f"Friend {place + 1}" for place in range(width))]
    return [",".join(map(str, row)) for row in [header, *rows]]


FORMS = {
    "networkx": lambda graph: ["# written by networkx", *nx.generate_adjlist(graph)],
    "colon": lambda graph: [f"{person}: {' '.join(graph[person])}" for person in graph],
    "colon and commas": lambda graph: [f"{person}: {', '.join(graph[person])}" for person in graph],
    "one cell": lambda graph: ["id,met", *(f"{person},{'; '.join(graph[person])}" for person in graph)],
    "one cell among others": lambda graph: [
        "met,id,remark",
        *(f"{'|'.join(graph[person])},{person},seen twice" for person in graph),
    ],
    "printed lists": lambda graph: [
        ",source,target",
        *(f'{row},{person},"{list(graph[person])}"' for row, person in enumerate(graph)),
    ],
    "survey with gaps": lambda graph: survey(graph, ""),
    "survey with NA": lambda graph: survey(graph, "NA"),
    "survey with a code": lambda graph: survey(graph, -9),
}


@pytest.mark.parametrize("form", FORMS)
@given(seed=st.integers(0, 1000), prefix=st.sampled_from(["", "p"]))
def test_lists_give_the_network_with_its_isolated_people(form, seed, prefix):
    graph = nx.gnm_random_graph(25, 60, seed)
    graph.add_node(25)
    graph = nx.relabel_nodes(graph, lambda person: f"{prefix}{person}")
    ids, found = contents(read("\n".join(FORMS[form](graph))).network)
    assert set(ids) == set(graph)
    assert {frozenset(pair.split("-")) for pair in found} == set(map(frozenset, graph.edges))


def test_even_lists_are_read_when_the_layout_is_given():
    text = "who,best,next\nAnn,Bo,Cy\nBo,Cy,Di\n"
    found = contents(read(text, layout="lists", header=True).network)[1]
    assert set(found) == {"Bo-Ann", "Cy-Ann", "Bo-Cy", "Bo-Di"}


def test_the_preview_says_how_lists_were_read():
    shown = with_file("\n".join(survey(nx.star_graph(6), "NA")), preview)
    assert (shown.format, shown.rows[0], shown.question) == ("contact lists", ["0", "1"], None)
    assert "'NA' was read as nobody" in shown.notes[-1]


@pytest.mark.parametrize("header", ["source,target,label", "hero,rival,pair"])
def test_a_column_that_labels_each_pair_is_no_list(header):
    text = header + "".join(f"\np{k},p{k + 1},p{k} & p{k + 1}" for k in range(20))
    reading = read(text)
    assert (reading.account.format, reading.network.m) == ("edge list", 20)


def test_ids_with_two_parts_are_no_lists():
    text = "from,to" + "".join(f"\n{k},{k + 1} {k % 3}" for k in range(20))
    assert "0-1 0" in contents(read(text).network)[1]


def test_a_path_with_broken_rows_is_refused_rather_than_read_as_lists():
    with pytest.raises(InputError, match="Line 10 has 3 cells"):
        read("".join(f"{k} {k + 1}\n" for k in range(9)) + "9 10 11\n10\n")
