from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from clusterepi.analyses import mixing
from clusterepi.analyses.network_picture import network_picture
from clusterepi.network.graph import Network
from clusterepi.network.group_layout import layout_by_group
from clusterepi.network.places import ward
from clusterepi.network.timeline import DAY, Timeline
from clusterepi.study.questions.network import Times
from clusterepi.web.views.network import text as sentences

HOUR = 3600


def test_who_meets_whom_is_counted_by_hand():
    network = Network.from_edges([0, 0, 0, 1], [1, 2, 3, 2], [10, 1, 2, 3], n=5)
    network = network.with_groups({0: "staff", 1: "staff", 2: "guest", 3: "guest", 4: "guest"})
    table = mixing.mixing_table(network).set_index(["group", "meets"])
    assert table.loc["staff", "staff"].tolist() == [1, 10]
    assert table.loc["staff", "guest"].tolist() == [1.5, 3]
    assert table.loc["guest", "staff"].tolist() == [1, 2]
    assert table.loc["guest", "guest"].tolist() == [0, 0]
    assert mixing.shares_between_groups(network) == {"contacts": 3 / 4, "weight": 6 / 16}


@given(st.lists(st.tuples(st.integers(0, 40), st.integers(0, 12), st.integers(1, 5)), min_size=1, max_size=8))
def test_records_are_spread_over_the_hours_that_they_last(records):
    starts, lengths, weights = np.array(records).T  # In quarters of an hour.
    line = Timeline(
        np.zeros(len(starts), int), starts * 900.0, (starts + lengths) * 900.0, 1.0 * weights, True
    )
    network = replace(Network.from_edges([0], [1], [120]), timeline=line, weight_seconds=60)
    expected = np.zeros(14)
    for start, length, weight in records:
        for quarter in range(start, start + max(length, 1)):
            expected[quarter // 4] += 2 * weight / weights.sum() / max(length, 1)
    found = mixing.timing_table(network).hours_of_contact
    assert found.tolist() == pytest.approx(np.trim_zeros(expected, "b").tolist())


def test_a_long_recording_is_counted_in_few_periods():
    line = Timeline(np.zeros(3, int), np.array([5, 5 + HOUR, 5 + 3000 * DAY]))
    timing = mixing.timing_table(replace(Network.from_edges([0], [1]), timeline=line))
    assert len(timing) <= mixing.MOST_PERIODS
    assert timing.share.iloc[[0, -1]].tolist() == pytest.approx([2 / 3, 1 / 3])
    assert sentences.timing_reading(Times(timing=timing, first_midnight=None)).startswith(
        "Half of all contact falls in 1 of the recording's 601 5-day"
    )


@given(st.lists(st.integers(1, 30), min_size=2, max_size=40), st.integers(0, 9))
def test_groups_are_drawn_apart_inside_the_unit_square(sizes, seed):
    groups = np.repeat(np.arange(len(sizes)), sizes)
    ends = np.random.default_rng(seed).integers(len(groups), size=(2, len(groups)))
    network = Network.from_edges(*ends, n=len(groups)).with_groups(dict(enumerate(groups)))
    places = layout_by_group(network, seed)
    assert np.all(abs(places - 0.5) <= 0.5 + 1e-9)
    for group in range(len(sizes)):
        middle = places[groups == group].mean(axis=0)
        distances = np.linalg.norm(places - middle, axis=1)
        assert distances[groups == group].max() < distances[groups != group].min()


def test_a_crowded_drawing_keeps_the_heaviest_contacts():
    network = ward(seed=0)
    _, lines, _ = network_picture(network, seed=0)
    weights = np.zeros((network.n, network.n))
    weights[np.repeat(np.arange(network.n), network.degrees), network.indices] = network.weights
    assert len(lines) < network.m
    assert sorted(weights[lines.a, lines.b]) == sorted(network.weights)[::2][-len(lines) :]
