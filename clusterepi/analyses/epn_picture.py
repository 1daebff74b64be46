"""One EPN of a small network, as tables to draw."""

import numpy as np
import pandas as pd

from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.transmission import calibrate
from clusterepi.epn.arcs import arc_law
from clusterepi.epn.realisation import draw_epn
from clusterepi.epn.sweep import giant_members
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network, edge_list
from clusterepi.network.sampling import layout


def epn_tables(
    network: Network, T: float, scenario: str | Scenario, seed: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """People (id, x, y, role) and contacts (rows a and b, and whether a_to_b and b_to_a are kept).

    The role is "core" in the largest strongly connected component, "in" for others who reach it, "out"
    for others whom it reaches, and else "apart". A component of one person is no core.
    """
    (key,) = stream_keys(seed, "drawn EPN", 1)
    epn = draw_epn(network, arc_law(calibrate(network, T, scenario)), key)
    reaching, reached = giant_members(epn)
    role = np.select([reaching & reached, reaching, reached], ["core", "in", "out"], "apart")
    if np.count_nonzero(role == "core") < 2:
        role[:] = "apart"
    x, y = layout(network, seed).round(4).T
    a, b, arcs = edge_list(network)
    return (
        pd.DataFrame({"id": network.ids.astype(str), "x": x, "y": y, "role": role}),
        pd.DataFrame({"a": a, "b": b, "a_to_b": epn.outward[arcs] == 0, "b_to_a": epn.inward[arcs] == 0}),
    )
