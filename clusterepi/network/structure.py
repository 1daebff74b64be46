"""A network in a few numbers."""

from dataclasses import dataclass

import numpy as np

from clusterepi.network.census import pair_census
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.network.triangles import arc_triangles


@dataclass(frozen=True)
class Description:
    nodes: int
    edges: int
    triangles: int
    squares: int
    mean_degree: float
    mean_square_degree: float
    transitivity: float
    squares_se: float


def describe(net: Network) -> Description:
    """A network's size, degrees and clustering, in a few numbers.

    Parameters
    ----------
    net : Network
        The contact network.

    Returns
    -------
    Description
        Its attributes are the counts of `nodes`, `edges`, `triangles` and `squares` (4-cycles),
        `mean_degree`, `mean_square_degree`, and `transitivity`: the share of paths of length two that close
        into a triangle. All are exact, except that squares are sampled where many hubs make counting too
        slow. Their standard error `squares_se` is then above 0.

    Examples
    --------
    >>> describe(Network.from_edges([0, 1, 2, 2], [1, 2, 0, 3])).transitivity
    0.6
    """
    census, degrees = pair_census(net), degrees_of(net)
    if census.exact:
        triangles = round(census.total(0, census.common)[0] / 3)
    else:
        triangles = int(arc_triangles(net).sum(dtype=np.int64)) // 6
    # A square has two diagonals, and each is a pair with two of its common neighbours.
    diagonals = census.common * (census.common - 1.0) / 4
    squares, squares_se = census.total(diagonals, diagonals)
    paths = int(net.degrees @ (net.degrees - 1)) // 2
    return Description(
        nodes=net.n,
        edges=net.m,
        triangles=triangles,
        squares=round(squares),
        mean_degree=degrees.mean,
        mean_square_degree=degrees.mean_square,
        transitivity=3 * triangles / paths if paths else 0.0,
        squares_se=squares_se,
    )
