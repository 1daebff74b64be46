"""Schools and wards of other sizes, rosters that mix, and settings that count for more."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import clusterepi as ce
from clusterepi.kernels.pair_set import add, empty_pair_set, holds, remove
from clusterepi.network.graph import edge_list
from clusterepi.readers.building.between import BETWEEN
from clusterepi.readers.building.meetings import chosen_pairs

PUPILS = pd.DataFrame({"pupil": range(120), "class": [f"{k // 20}A" for k in range(120)]})


def minutes_each(network):
    return network.weights.sum() / network.n


def group_sizes(network):
    return dict(zip(network.grouping.names, network.grouping.sizes.tolist(), strict=True))


def test_a_school_and_a_ward_hold_the_people_asked_for():
    school = group_sizes(ce.generate_network("school", classes=18, class_size=28))
    assert (school.pop("Teachers"), list(school.values())) == (18, [28] * 18)
    ward = ce.generate_network("ward", patients=20, nurses=15, doctors=4, office_staff=0)
    assert group_sizes(ward) == {"Patients": 20, "Nurses": 15, "Doctors": 4}


@pytest.mark.parametrize(
    ("place", "size"),
    [
        ("school", {"classes": 18, "class_size": 28}),
        ("school", {"classes": 80, "class_size": 24}),
        ("ward", {"patients": 290, "nurses": 270, "doctors": 110, "office_staff": 80}),
    ],
)
def test_each_person_keeps_their_amount_of_contact_as_the_place_grows(place, size):
    usual, large = ce.generate_network(place), ce.generate_network(place, **size)
    assert minutes_each(large) == pytest.approx(minutes_each(usual), rel=0.1)
    assert large.degrees.mean() == pytest.approx(usual.degrees.mean(), rel=0.15)


@pytest.mark.parametrize(
    ("place", "size", "message"),
    [
        ("school", {"classes": 2000}, "5,000 people"),
        ("school", {"class_size": 101}, "at most 100"),
        ("school", {"classes": 0}, "at least 1"),
        ("ward", {"patients": 4000, "nurses": 4000}, "5,000 people"),
        ("ward", {"patients": 1, "nurses": 0, "doctors": 0, "office_staff": 0}, "from 2"),
        ("town", {"classes": 3}, "takes no 'classes'"),
    ],
)
def test_impossible_head_counts_are_refused(place, size, message):
    with pytest.raises(ce.InputError, match=message):
        ce.generate_network(place, **size)


def test_groups_that_never_meet_get_a_warning_that_names_between():
    with pytest.warns(ce.ReadingWarning, match="between"):
        ce.read_network(PUPILS, layout="roster")
    for between in (0, 0.1):
        assert ce.read_with_account(PUPILS, layout="roster", between=between).account.doubts == []


@pytest.mark.parametrize("options", [{}, {"meet": 5}, {"setting": "none"}])
@pytest.mark.parametrize("share", [0.07, "25%"])
def test_between_is_the_share_of_weight_that_joins_people_with_no_group_in_common(share, options):
    network = ce.read_network(PUPILS, layout="roster", between=share, **options)
    low, high, upward = edge_list(network)
    apart = network.ids[low] // 20 != network.ids[high] // 20
    weights = network.weights[upward]
    assert weights[apart].sum() / weights.sum() == pytest.approx({0.07: 0.07, "25%": 0.25}[share])
    assert (set(weights[~apart]), 2 * apart.sum() / network.n) == ({1}, 10)
    assert np.array_equal(apart, network.settings[upward] == network.setting_names.index(BETWEEN))


def test_the_order_of_a_roster_does_not_change_who_is_joined():
    one, other = (ce.read_network(rows, layout="roster", between=0.1) for rows in (PUPILS, PUPILS[::-1]))
    assert np.array_equal(one.indices, other.indices)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (PUPILS, {"layout": "roster", "between": 1}, "below 1"),
        (PUPILS[:20], {"layout": "roster", "between": 0.1}, "people who do not"),
        (pd.DataFrame({"from": [1], "to": [2]}), {"between": 0.1}, "lists contacts"),
        (PUPILS.assign(start=1, end=2), {"layout": "roster", "between": 0.1}, "With times"),
    ],
)
def test_between_is_refused_where_it_has_no_meaning(rows, options, message):
    with pytest.raises(ce.InputError, match=message):
        ce.read_network(rows, **options)


def test_setting_weights_multiply_those_of_their_setting_alone():
    town = ce.generate_network("town", people=500)
    scaled = ce.generate_network("town", people=500, setting_weights={"household": 5})
    at_home = town.settings == town.setting_names.index("household")
    assert np.array_equal(scaled.weights, np.where(at_home, 5, 1) * town.weights)


@pytest.mark.parametrize(("factors", "message"), [({"home": 5}, "has household"), ({"work": -1}, "work")])
def test_an_unknown_setting_or_a_negative_factor_is_refused(factors, message):
    with pytest.raises(ce.InputError, match=message):
        ce.generate_network("town", people=500).with_setting_weights(factors)


@pytest.mark.parametrize(("size", "meet"), [(40, 30), (3000, 4)])
def test_each_member_meets_so_many_different_others(size, meet):
    pairs = np.sort(chosen_pairs(size, meet, np.random.default_rng(0)), axis=0)
    assert (set(np.bincount(pairs.ravel())), np.unique(pairs, axis=1).shape) == ({meet}, pairs.shape)


@pytest.mark.filterwarnings("ignore:overflow")  # Outside a kernel, the hash wraps around with a warning.
@given(st.sampled_from([6, 100]), st.lists(st.sampled_from(list(itertools.combinations(range(6), 2)))))
def test_a_pair_set_agrees_with_a_set(people, toggled):
    pairs, expected = empty_pair_set(people, 15), set()
    for pair in toggled:
        (remove if pair in expected else add)(pairs, *pair)
        expected ^= {pair}
    assert {pair for pair in itertools.combinations(range(6), 2) if holds(pairs, *pair[::-1])} == expected


def chance_that_a_tenth_are_infected(network):
    T = ce.transmissibility_for(network, R0=1.5)
    return ce.outbreak_risk(network, T).set_index("cases").at_least[round(network.n / 10)]


def test_stand_ins_for_the_primary_school_come_near_its_sensors(real_data):
    sensors = chance_that_a_tenth_are_infected(ce.read_network(real_data / "primaryschool.csv.gz"))
    listed = real_data.parent / "places" / "primaryschool_metadata.txt"
    roster = ce.read_network(listed, layout="roster", person=1, places=2, between=0.1)
    head_counts = ce.generate_network("school", classes=10, class_size=23)
    assert chance_that_a_tenth_are_infected(roster) == pytest.approx(sensors, abs=0.15)
    assert chance_that_a_tenth_are_infected(head_counts) == pytest.approx(sensors, abs=0.15)
