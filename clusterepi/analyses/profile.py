"""A network's structure as small tables, whatever its size."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph

from clusterepi.network.attributes import group_name
from clusterepi.network.census import pair_census
from clusterepi.network.graph import Network
from clusterepi.network.triangles import arc_triangles, person_triangles
from clusterepi.network.weights import weight_table

WEIGHT_BINS = 30
EXAMPLES = 5


def component_sizes(network: Network) -> np.ndarray:
    # Strong components of a symmetric matrix are its components, and finding them needs no transpose.
    ones = np.broadcast_to(1.0, len(network.indices))
    matrix = sparse.csr_array(
        (ones, network.indices, network.indptr.astype(np.int32)), (network.n, network.n)
    )
    _, components = csgraph.connected_components(matrix, connection="strong")
    return np.bincount(components)


def assortativity(network: Network) -> float:
    """The correlation between the degrees at the two ends of a contact. NaN if they never vary."""
    degrees = network.degrees
    connected = np.flatnonzero(degrees)
    if len(np.unique(degrees[connected])) < 2:
        return np.nan
    centred = degrees - degrees @ degrees / degrees.sum()
    around = np.add.reduceat(centred[network.indices], network.indptr[connected])
    return float(centred[connected] @ around / (degrees @ centred**2))


def attribute_table(network: Network) -> pd.DataFrame:
    """For each thing that is known about the people: how many values it takes, and who lacks it."""
    rows = [
        (each.name, len(each.values), ", ".join(group_name(value)[:30] for value in each.values[:EXAMPLES]))
        for each in network.known
    ]
    table = pd.DataFrame(rows, columns=["attribute", "distinct_values", "first_values"])
    return table.assign(people_without=[int((each.codes < 0).sum()) for each in network.known])


def degree_table(network: Network) -> pd.DataFrame:
    """For each degree: its people, their share, and their mean clustering coefficient."""
    people = np.bincount(network.degrees)
    triangles = np.bincount(network.degrees, person_triangles(network))
    k = np.flatnonzero(people)
    clustering = np.divide(
        2 * triangles[k], people[k] * k * (k - 1.0), out=np.full(len(k), np.nan), where=k > 1
    )
    return pd.DataFrame(
        {"degree": k, "people": people[k], "share": people[k] / network.n, "clustering": clustering}
    )


def census_table(network: Network) -> pd.DataFrame:
    """Pairs by their common neighbours, apart and in contact, with errors if the census was sampled."""
    census = pair_census(network)
    table = pd.DataFrame({"common_neighbours": census.common})
    for in_contact, name in enumerate(("pairs_apart", "pairs_in_contact")):
        groups = census.pairs[:, in_contact]
        table[name] = groups.mean(axis=0)
        if not census.exact:
            table[f"{name}_se"] = groups.std(axis=0, ddof=1) / np.sqrt(len(groups))
    return table


def weights_table(network: Network) -> pd.DataFrame:
    """Contacts inside and outside triangles, and their total weight, in logarithmic bins of weight."""
    assert network.weights is not None
    table = weight_table(network)
    inside = arc_triangles(network) > 0
    codes = table.codes if len(table.codes) else np.zeros(len(inside), np.uint16)
    values = table.values * network.weights.max()
    rows = pd.DataFrame({"weight_from": values, "weight_to": values})
    for name, mask in (("inside", inside), ("outside", ~inside)):
        rows[f"contacts_{name}"] = np.bincount(codes[mask], minlength=len(values)) // 2
        rows[f"weight_{name}"] = rows[f"contacts_{name}"] * values
    rows = rows[table.shares > 0]
    bins = np.arange(len(rows))
    if len(rows) > WEIGHT_BINS:
        positive = values[values > 0]
        bins = np.searchsorted(
            np.geomspace(positive[0], positive[-1], WEIGHT_BINS + 1)[:-1], rows.weight_from, "right"
        )
    totals = {**dict.fromkeys(rows, "sum"), "weight_from": "min", "weight_to": "max"}
    return rows.groupby(bins).agg(totals).reset_index(drop=True)


def settings_table(network: Network) -> pd.DataFrame:
    """For each setting: its contacts, the share of them in triangles, and their mean weight."""
    assert network.settings is not None
    inside = arc_triangles(network) > 0
    rows = []
    for code, name in enumerate(network.setting_names):
        arcs = network.settings == code
        if not arcs.any():
            continue
        row = {"setting": name, "contacts": arcs.sum() // 2, "in_triangles": inside.mean(where=arcs)}
        if network.weights is not None:
            row["mean_weight"] = network.weights.mean(where=arcs)
        rows.append(row)
    return pd.DataFrame(rows)
