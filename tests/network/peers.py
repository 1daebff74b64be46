"""Views of a network that the tests of generators, rewiring and sampling share."""

import hashlib

import networkx as nx
import numpy as np
from scipy import sparse


def as_matrix(network, values=None):
    values = np.ones(len(network.indices)) if values is None else values
    return sparse.csr_array((values, network.indices, network.indptr), (network.n, network.n))


def as_graph(network):
    return nx.from_scipy_sparse_array(as_matrix(network, network.weights))


def transitivity(network):
    matrix, k = as_matrix(network), network.degrees
    return (matrix @ matrix).multiply(matrix).sum() / (k @ (k - 1))


def assert_simple(network):
    """Sorted rows with no loop or repeat, and the same values on both arcs of a contact."""
    assert as_matrix(network).has_canonical_format
    assert not as_matrix(network).diagonal().any()
    for values in (None, network.weights, network.settings):
        matrix = as_matrix(network, values)
        assert (matrix != matrix.T).nnz == 0


def fingerprint(network):
    arrays = (network.indptr, network.indices, network.weights, network.settings)
    text = repr([array.tolist() for array in arrays if array is not None])
    return hashlib.sha256(text.encode()).hexdigest()[:16]
