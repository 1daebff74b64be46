import csv
import io
from contextlib import suppress
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

from clusterepi.errors import InputError
from clusterepi.network.graph import Network
from clusterepi.readers import preview, write_edge_list
from tests.readers.files import contents, read, with_file, workbook
from tests.readers.test_formats import GRAPHS, TEXT

weights = st.floats(1e-9, 1e9).filter(lambda weight: weight != 1)
pairs = st.tuples(st.integers(1, 9), st.integers(1, 9)).filter(lambda pair: pair[0] < pair[1])
weighted_pairs = st.dictionaries(pairs, weights, min_size=1)


def written(write):
    def content(graph):
        write(graph, buffer := io.BytesIO())
        return buffer.getvalue()

    return content


WITH_ISOLATED = {
    "graphml": written(nx.write_graphml_xml),
    "gexf": written(nx.write_gexf),
    "gml": written(nx.write_gml),
    "pajek": written(nx.write_pajek),
    "matrix market": written(lambda graph, file: scipy.io.mmwrite(file, nx.to_scipy_sparse_array(graph))),
    "numpy": written(lambda graph, file: np.savetxt(file, nx.to_numpy_array(graph))),
    "pandas matrix": lambda graph: nx.to_pandas_adjacency(graph).to_csv(),
}
EDGES_ONLY = {
    "networkx": written(nx.write_edgelist),
    "pandas": lambda graph: nx.to_pandas_edgelist(graph).to_csv(),
    "European": lambda graph: (
        nx.to_pandas_edgelist(graph)[::-1].to_csv(sep=";", decimal=",").encode("utf-16")
    ),
    "workbook": lambda graph: workbook({"S": [["i", "j", "w"], *graph.edges(data="weight")]}),
}


@pytest.mark.parametrize("form", [*WITH_ISOLATED, *EDGES_ONLY])
@settings(max_examples=15)
@given(weighted_pairs)
def test_other_programs_files(form, edges):
    graph = nx.empty_graph(range(1, 11) if form in WITH_ISOLATED else 0)
    graph.add_weighted_edges_from((*pair, weight) for pair, weight in edges.items())
    ids, found = contents(read((WITH_ISOLATED | EDGES_ONLY)[form](graph)).network)
    assert ids == [str(node) for node in sorted(graph)]
    assert found == {f"{a}-{b}": weight for (a, b), weight in edges.items()}


labels = st.text("ab07 ,;\"'#%=+-@é{}|", min_size=1, max_size=12).filter(lambda text: text == text.strip())


@settings(max_examples=150)
@given(weighted_pairs, st.lists(labels, min_size=10, max_size=10, unique=True), st.booleans())
def test_an_export_reads_back_the_same(edges, names, weighted):
    u, v = np.array(list(edges)).T
    network = Network.from_edges(u, v, list(edges.values()) if weighted else None, n=10)
    tails = np.repeat(np.arange(10), network.degrees)
    names.sort(key=lambda name: (len(name), name))
    network = replace(
        network,
        labels=np.array(names, object),
        settings=(tails + network.indices) % 2,
        setting_names=("=home", "a, b"),
    )
    text = "".join(write_edge_list(network))
    assert not any(cell.startswith(tuple("=+-@")) for row in csv.reader(io.StringIO(text)) for cell in row)
    back = read(text).network
    assert contents(back) == contents(network)
    assert [back.setting_names[at] for at in back.settings] == [
        network.setting_names[at] for at in network.settings
    ]


SAMPLES = [TEXT, "20 1 2\n40 2 1\n60 2 3\n", "1 2 {'weight': 4}\n", *GRAPHS.values()]


@settings(max_examples=400)
@given(
    st.sampled_from(SAMPLES),
    st.integers(0, 400),
    st.integers(0, 30),
    st.text('019 ,;\t\n"#*[]<>-.e', max_size=4),
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(sample, at, length, inserted):
    data = sample.encode() if isinstance(sample, str) else sample
    at %= len(data)
    damaged = data[:at] + inserted.encode() + data[at + length :]
    with suppress(InputError):
        assert with_file(damaged, preview).model_dump_json()
        assert read(damaged).network.n > 0
