"""The people and contacts to draw for a network of any size."""

import numpy as np
import pandas as pd

from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.generators import uniforms
from clusterepi.network.graph import Network, edge_list
from clusterepi.network.group_layout import MOST_DISCS, MOST_IN_A_RING, layout_by_group
from clusterepi.network.sampling import MOST_DRAWN, layout, neighbourhood, subnetwork

DRAWN_WHOLE = 500
DRAWN_SAMPLE = 150
DRAWN_CONTACTS = 10_000  # Springs cannot untangle more.
DRAWN_LINES = 1500  # More would run together.
LINES_PER_PERSON = 5


def network_picture(network: Network, seed: int) -> tuple[pd.DataFrame, pd.DataFrame, dict[str, object]]:
    """People with their places, the lines between them, and facts about what is shown."""
    groups = len(network.grouping.names) if network.grouping else 0
    # Two large groups, such as a town's adults and children, are better shown by who is near whom.
    in_a_ring = 1 < groups <= MOST_IN_A_RING and network.n <= (MOST_DRAWN if groups > 2 else DRAWN_WHOLE)
    whole = in_a_ring or (network.n <= DRAWN_WHOLE and network.m <= DRAWN_CONTACTS)
    people = np.arange(network.n) if whole else np.sort(neighbourhood(network, DRAWN_SAMPLE, seed))
    part = network if whole else subnetwork(network, people)
    groups = len(part.grouping.names) if part.grouping else 0
    by_group = in_a_ring or 2 < groups <= min(MOST_DISCS, part.n / 2)
    if by_group:
        places = layout_by_group(part, seed)
    else:  # Springs are slow, and do not depend on the groups.
        kept = network.derived.get(f"springs-{len(people)}-{seed}", lambda: {"xy": layout(part, seed)})
        places = kept["xy"]
    x, y = places.round(3).T
    drawn = pd.DataFrame({"id": part.ids.astype(str), "degree": network.degrees[people], "x": x, "y": y})
    if part.grouping:
        drawn["group"] = part.groups
    return drawn, _lines(part, by_group, seed), {"by_group": by_group, "contacts": part.m}


def _lines(part: Network, by_group: bool, seed: int) -> pd.DataFrame:
    """Every contact, but in a crowded drawing the heaviest, with ties broken by chance."""
    low, high, arcs = edge_list(part)
    lines = pd.DataFrame({"a": low, "b": high})
    if part.settings is not None:
        lines["setting"] = np.array(part.setting_names, dtype=object)[part.settings[arcs]]
    most = min(DRAWN_LINES, 100 + LINES_PER_PERSON * part.n)
    if not by_group:  # Springs keep lines short, so more of them fit.
        most *= 2
    if part.m <= most:
        return lines
    chance = uniforms(part.m, stream_keys(seed, "drawn lines", 1)[0])
    weights = np.ones(part.m) if part.weights is None else part.weights[arcs]
    return lines.iloc[np.sort(np.lexsort((chance, -weights))[:most])].reset_index(drop=True)
