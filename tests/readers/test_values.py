"""Names, dates, numbers and stays keep their values, and an old link says where they have changed."""

import io
from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from clusterepi import storage
from clusterepi.errors import InputError
from clusterepi.readers import Question
from clusterepi.readers.formats.cells import Cells
from clusterepi.readers.formats.times import seconds_since_1970, stamps
from clusterepi.study.catalogue import parse_study
from clusterepi.study.networks import stored_network
from tests.readers.files import contacts, contents, question, read, table

DAYS = ["%Y-%m-%d", "%m/%d/%Y", "%m.%d.%y", "%d %b %Y", "%B %d, %Y", "%a, %d %b %Y", "%d-%b-%Y"]
CLOCKS = ["%H:%M:%S", "%H.%M.%S", "%I:%M:%S %p", "%I:%M:%S %p EST", "%H:%M:%S+01:00", "%H:%M:%S UTC"]
STAYS = "patient,ward,start,end"


@given(
    st.datetimes(datetime(2000, 1, 1), datetime(2060, 1, 1)),
    st.sampled_from(DAYS),
    st.sampled_from([" ", ", ", "  "]),
    st.sampled_from(CLOCKS),
)
@settings(deadline=None)
def test_a_moment_comes_back_however_it_is_written(moment, day, between, clock):
    read_back = seconds_since_1970(stamps(Cells.of([moment.strftime(day + between + clock)])), False)
    assert read_back[0] == moment.replace(microsecond=0, tzinfo=UTC).timestamp()


@pytest.mark.parametrize(
    "text", ["2024-03-01 09:00 or so", "2024-03-01x", "2024-03-01 09:00 10:00", "09:00-10:00", "1 Foo 2024"]
)
def test_trailing_text_is_never_ignored(text):
    assert np.isnan(stamps(Cells.of([text]))[0])


@pytest.mark.parametrize("name", ["Nan", "Na", "Nil", "Null"])
def test_a_name_like_a_missing_value_is_a_person_among_names(name):
    assert len(contacts(table("source,target", [("Mo", name), (name, "Oz"), ("Oz", "Pia")]))) == 3


@pytest.mark.parametrize("name", ["Nan", "Na", "Nil", "Null", "None"])
def test_such_a_name_is_a_person_in_a_roster(name):
    rows = [("Mo", "a"), (name, "a"), ("Oz", "b"), ("Pia", "b")]
    assert len(contacts(table("name,household", rows), layout="roster")) == 2


@pytest.mark.parametrize("code", ["Nan", "NaN", "nan", "NA"])
def test_among_numbers_it_is_nobody(code):
    assert set(contacts(table("source,target", [(1, 2), (2, code), (code, 3), (3, 4)]))) == {"1-2", "3-4"}


def test_none_in_both_columns_is_asked_about():
    assert "'None'" in str(question("source,target\nMo,None\nNone,Oz\nOz,Pia\n"))


def test_points_mark_thousands_only_where_the_file_shows_it():
    def weighed(separator, *weights):
        return table("source,target,weight", zip("ab", "bc", weights, strict=True), separator)

    assert contacts(weighed(";", 40, "1.200")) == {"a-b": 40, "b-c": 1200}
    assert contacts(weighed(";", "0.5", "1.200")) == {"a-b": 0.5, "b-c": 1.2}
    assert contacts(weighed(",", 40, "1.125")) == {"a-b": 40, "b-c": 1.125}
    for unclear in (weighed(";", "2.125", "1.200"), weighed(",", 40, "1.200")):
        assert "thousands" in str(question(unclear))
        assert contacts(unclear, decimal="point")["b-c"] == 1.2


@given(st.lists(st.tuples(st.sampled_from("ab"), st.integers(0, 20), st.integers(1, 9)), max_size=8))
@settings(deadline=None, max_examples=30)
def test_time_together_is_the_time_that_both_are_there(stays):
    stays = [("a", 0, 2), ("b", 1, 2), *stays]
    there = {"a": set(), "b": set()}
    for who, start, length in stays:
        there[who].update(range(start, start + length))
    content = table(STAYS, [(who, "Elm", start, start + length) for who, start, length in stays])
    found = contacts(content, layout="roster", person="patient", places="ward", time="start, end")
    assert found == {"a-b": len(there["a"] & there["b"])}


def test_a_backward_record_is_named_and_left_out():
    network, account = read("source,target,start,end\na,b,0,5\nb,c,9,7\nc,d,2,NA\n")
    assert contents(network) == (list("abcd"), {"a-b": 5, "c-d": 7})
    assert any("line 3" in doubt for doubt in account.doubts)


def test_many_backward_stays_are_refused():
    with pytest.raises(InputError, match=r"before the start in 3 of the rows \(line 2, 3, 4\)"):
        read(table(STAYS, [(who, "Elm", 9, 2) for who in "abc"] + [("d", "Elm", 1, 2)]), layout="roster")


def test_stays_side_by_side_read_as_one_under_another_and_so_do_their_pins():
    wide = "patient,ward_1,start_1,end_1,ward_2,start_2,end_2\n"
    wide += "a,Elm,1,5,Oak,6,9\nb,Oak,7,12,,,\nc,Elm,2,5,NA,NA,NA\n"
    network, account = read(wide, layout="roster")
    assert contents(network)[1] == contacts(wide, **account.pins) == {"a-b": 2, "a-c": 3}
    assert contacts(wide, layout="roster", places="ward_1", time="start_1, end_1") == {"a-c": 3}


@pytest.fixture
def doubts_of_link(tmp_path, monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_HOME", str(tmp_path))

    def doubts(content, **reading):
        upload = storage.save_upload(io.BytesIO(content.encode()), "contacts.csv", len(content), "owner")
        study = parse_study({"analysis": "network", "network": "upload", "upload": upload.id, **reading})
        return [doubt for doubt in stored_network(study.network)[1].doubts if "earlier release" in doubt]

    return doubts


def test_only_an_old_link_that_reads_differently_is_cautioned(doubts_of_link):
    content = "source,target,met\n1,2,yes\n2,3,no\n3,4,yes\n"
    (caution,) = doubts_of_link(content)
    assert "say no are now left out" in caution
    assert "set met to none" in caution
    assert len(contacts(content, met="none")) == 3
    assert doubts_of_link(content, **read(content).account.pins) == []
    assert doubts_of_link(content.replace("no", "yes")) == []
    assert not any("earlier release" in doubt for doubt in read(content).account.doubts)


def test_an_old_link_that_is_now_unclear_gets_the_question(doubts_of_link):
    with pytest.raises(Question, match="decimals or thousands"):
        doubts_of_link("source;target;weight\na;b;1.200\nb;c;2.400\n")
