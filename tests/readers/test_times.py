import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clusterepi.errors import InputError
from clusterepi.network.graph import edge_list
from tests.readers.files import contacts, read, table

SPELLINGS = [
    "%Y-%m-%d %H:%M:%S",
    "%Y-%m-%dT%H:%M:%S.000+02:00",
    "%d/%m/%Y %H:%M:%S",
    "%d.%m.%y %H:%M:%S",
    "%m/%d/%Y %I:%M:%S %p",
    "%d %b %Y %H:%M:%S",
    "%Y-%m-%d;%H:%M:%S",
]
moments = st.datetimes(datetime.datetime(2001, 1, 1), datetime.datetime(2060, 1, 1))


@pytest.mark.parametrize("spelling", SPELLINGS)
@settings(max_examples=10)
@given(st.lists(moments, min_size=1, max_size=5))
def test_dates_however_they_are_written(spelling, drawn):
    drawn = [datetime.datetime(2024, 2, 29, 0, 30), *(moment.replace(microsecond=0) for moment in drawn)]
    rows = [(moment.strftime(spelling), 0, k + 1) for k, moment in enumerate(drawn)]
    timeline = read(table("date,time,i,j" if ";" in spelling else "when,i,j", rows, ";")).network.timeline
    assert timeline.dated
    assert timeline.times.tolist() == [moment.replace(tzinfo=datetime.UTC).timestamp() for moment in drawn]


def test_each_record_keeps_its_pair_time_and_weight():
    rows = [(100, 7, 3, 2), (40, 3, 5, 1), (60, 3, 7, 4), (80, 5, 5, 9), (20, 5, 3, 0)]
    network = read(table("t,i,j,weight", rows), time_unit="minutes").network
    low, high, _ = edge_list(network)
    timeline = network.timeline
    found = zip(
        timeline.times / 60,
        *network.ids[[low[timeline.contacts], high[timeline.contacts]]],
        timeline.weights,
        strict=True,
    )
    assert sorted(found) == [(40, 3, 5, 1), (60, 3, 7, 4), (100, 3, 7, 2)]


@pytest.mark.parametrize(
    ("name", "times", "seconds", "record"),
    [
        ("t", [20, 40, 100], [20, 40, 100], 20),
        ("time (min)", [1, 2, 4], [60, 120, 240], None),
        ("day", [1, 2, 4], [86_400, 172_800, 345_600], None),
        ("timestamp", [1.6e12, 1.6e12 + 1000, 1.7e12], [1.6e9, 1.6e9 + 1, 1.7e9], None),
    ],
)
def test_units_that_show(name, times, seconds, record):
    network = read(table(f"{name},i,j", [(int(time), 1, 2) for time in times])).network
    assert (network.timeline.times.tolist(), network.weight_seconds) == (seconds, record)


def test_an_unclear_unit_asks_nothing_but_is_reported():
    text = "time,i,j\n1,1,2\n2,1,2\n5,2,3\n"
    network, account = read(text)
    assert (network.timeline, account.needs_time_unit, account.doubts) == (None, True, [])
    network, account = read(text, time_unit="5 min", weight_unit="5 min")
    assert (network.timeline.times.tolist(), network.weight_seconds) == ([300, 600, 1500], 300)
    assert (account.needs_time_unit, network.weights.tolist()) == (False, [2, 2, 1, 1])


def test_a_bad_time_costs_only_the_times_unless_they_were_asked_for():
    text = "date,i,j\n2024-02-30,1,2\n2024-02-01,1,2\n"
    assert (contacts(text), read(text).network.timeline) == ({"1-2": 2}, None)
    with pytest.raises(InputError, match="does not exist"):
        read(text, time="date")
    assert contacts(text, time="none") == {"1-2": None}


def test_intervals_may_pass_midnight_and_days_are_spread():
    night = read("i,j,date,start,end\n1,2,2024-01-01,22:00,06:00\n").network
    assert (night.weights[0], np.ptp([night.timeline.times, night.timeline.ends])) == (8 * 3600, 8 * 3600)
    assert read("i,j,date\n1,2,2024-01-01\n").network.timeline.span_days == 1
    assert contacts("i,j,start,end\n1,2,5,5\n2,3,6,10\n") == {"1-2": 1, "2-3": 4}


@pytest.mark.parametrize(
    ("name", "values", "seconds"),
    [
        ("minutes", ["5", "90"], [300, 5400]),
        ("Duration (h)", ["0.5", "2"], [1800, 7200]),
        ("duration", ["5 min", "1h 30m"], [300, 5400]),
        ("duration (min)", ["5", "2 hours"], [300, 7200]),
        ("hours", ["0:05", "1:30"], [300, 5400]),
        ("duration", ["0:05:00", "26:00:00"], [300, 93_600]),
    ],
)
def test_weights_that_are_lengths_of_time(name, values, seconds):
    network = read(table(f"from,to,{name}", [(1, 2, values[0]), (3, 4, values[1])])).network
    assert (network.weights[::2] * network.weight_seconds).tolist() == seconds


def test_other_weights_have_no_length_and_mixed_units_are_refused():
    assert read("from,to,weight\n1,2,5\n").network.weight_seconds is None
    assert read("from,to,hours_per_week\n1,2,5\n", weight=3).network.weight_seconds is None
    with pytest.raises(InputError, match="Line 3 has the weight '20', with no unit"):
        read("from,to,duration\n1,2,5 min\n2,3,20\n3,4,1 h\n")


def test_records_listed_from_both_ends_are_not_twice_as_long():
    network = read(
        table("t,i,j", [(time, *pair) for time in (20, 40, 60) for pair in ((1, 2), (2, 1))])
    ).network
    assert network.weights[0] * network.weight_seconds == 60


@pytest.mark.parametrize(
    "days", [("01.03.2024", "13.03.2024"), ("45352", "45364"), ("1 March 2024", "Mar 13 2024")]
)
def test_days_as_spreadsheets_save_them(days):
    timeline = read(table("date,i,j", [(day, 1, 2) for day in days], ";")).network.timeline
    assert timeline.times.astype("datetime64[s]").astype(str).tolist() == [
        "2024-03-01T00:00:00",
        "2024-03-13T00:00:00",
    ]


@pytest.mark.parametrize(
    ("written", "meant", "first"),
    [
        (("01/03/2024", "02/03/2024"), ["2024-03-01", "2024-03-02"], "day"),
        (("03/01/2024", "03/02/2024"), ["2024-03-01", "2024-03-02"], "month"),
        (("12/11/2024", "01/12/2024"), ["2024-11-12", "2024-12-01"], "day"),
        (("11/12/2024", "12/01/2024"), ["2024-11-12", "2024-12-01"], "month"),
    ],
)
def test_dates_that_read_both_ways_are_put_closest_together_with_a_note(written, meant, first):
    network, account = read(table("date,i,j", [(day, 1, 2) for day in written]))
    assert (
        network.timeline.times.astype("datetime64[s]").astype("datetime64[D]").astype(str).tolist() == meant
    )
    assert f"read with the {first} first" in " ".join(account.notes)
