"""Which people and contacts are drawn, and how they are laid out."""

import numpy as np
import pytest

from clusterepi.analyses import network_picture as picture
from clusterepi.network.graph import Network


def ring(n, groups):
    network = Network.from_edges(range(n), [*range(1, n), 0])
    return network.with_groups({person: f"g{person % groups}" for person in range(n)}) if groups else network


@pytest.mark.parametrize(
    ("n", "groups", "drawn", "by_group"),
    [
        (20, 0, 20, False),
        (21, 0, 12, False),
        (20, 1, 20, False),
        (20, 2, 20, True),
        (21, 2, 12, False),
        (30, 3, 30, True),
        (30, 4, 30, True),
        (31, 3, 12, True),
        (30, 5, 12, True),
        (30, 6, 12, True),
        (30, 7, 12, False),
    ],
)
def test_size_and_groups_decide_who_is_drawn_and_how(n, groups, drawn, by_group, monkeypatch):
    for name, limit in {"DRAWN_WHOLE": 20, "DRAWN_SAMPLE": 12, "MOST_DRAWN": 30, "MOST_IN_A_RING": 4}.items():
        monkeypatch.setattr(picture, name, limit)
    people, lines, facts = picture.network_picture(ring(n, groups), 0)
    assert (len(people), facts["by_group"]) == (drawn, by_group)
    assert people.degree.tolist() == [2] * drawn
    assert len(lines) == facts["contacts"] == (n if drawn == n else drawn - 1)
    ids = people.id.to_numpy(int)
    assert set((ids[lines.a] - ids[lines.b]) % n) <= {1, n - 1}


@pytest.mark.parametrize(("groups", "shown"), [(0, 600), (2, 300)])
def test_a_drawing_by_group_has_room_for_half_as_many_lines(groups, shown):
    clique = Network.from_edges(*np.triu_indices(40, 1))
    if groups:
        clique = clique.with_groups({person: f"g{person % groups}" for person in range(40)})
    assert len(picture.network_picture(clique, 0)[1]) == shown
