"""Each thing that the Network page can say, in both directions, from tables made by hand."""

import math

import pandas as pd
import pytest

from clusterepi.readers import Account
from clusterepi.study.networks import GroupFacts
from clusterepi.study.questions.network import Drawing, Mixing, NetworkResult, Structure, Times
from clusterepi.web.views.network import text as sentences
from tests.sentences.results import made, network
from tests.study.pages import shown


def account(dropped=None, **roles):
    """Each keyword is a column's name, with its role."""
    columns = [{"number": n, "name": name, "role": role} for n, (name, role) in enumerate(roles.items(), 1)]
    layout = dict.fromkeys(["compression", "encoding", "delimiter", "sheet", "weight", "merge"])
    layout |= {"format": "csv", "header": True, "sheets": [], "notes": [], "timed": False, "skipped": {}}
    counts = {"people": 75, "isolated": 0, "contacts": 80, "rows": 100, "used": 80, "merged": 0}
    return Account(**layout, **counts, columns=columns, dropped=dropped or {})


def answer(groups=None, days=None, contacts=300, file=None):
    if groups:
        groups = GroupFacts(
            count=len(groups), names=groups, sizes=range(10, 10 + len(groups)), attribute="job"
        )
    return sentences.answer(
        network(75, contacts=contacts, groups=groups, recorded_days=days, account=file), 8.4
    )


def drawing(people=10, lines=20, weighted=False, by_group=False):
    drawn = made(
        Drawing, drawn_people=range(people), drawn_contacts=range(lines), by_group=by_group, contacts=20
    )
    return sentences.drawing_reading(drawn, network(10, weighted=weighted))


def mixing(between=0.4, weight=None, seconds=None, per_person=(12, 3.5, 8), charted=True):
    found = Mixing(
        groups={"group": ["Nurses", "Patients", "Doctors"], "contacts_per_person": per_person},
        mixing={} if charted else None,
        contacts_between=between,
        weight_between=weight,
    )
    return sentences.mixing_reading(found, network(weight_seconds=seconds))


def timing(*shares, days=1):
    ends = [days * (period + 1) for period in range(len(shares))]
    return sentences.timing_reading(Times(timing={"share": shares, "day_to": ends}, first_midnight=None))


def degrees(edges):
    return sentences.degree_reading(pd.Series({"edges": edges, "mean_degree": 4, "mean_square_degree": 26}))


def clustering(*rows):
    return sentences.clustering_reading(
        made(Structure, degrees=pd.DataFrame(rows, columns=["degree", "people", "clustering"]))
    )


def census(*rows, sampled=False):
    table = pd.DataFrame(rows, columns=["common_neighbours", "pairs_apart", "pairs_in_contact"])
    table = table.assign(pairs_apart_se=1) if sampled else table
    structure = made(Structure, census=table)
    return sentences.census_reading(structure), sentences.methods(None, NetworkResult(structure=structure))


def weights(inside, outside):
    """Each side is its contacts and their total weight, in each of two bins."""
    names = ["contacts_inside", "weight_inside", "contacts_outside", "weight_outside"]
    return sentences.weights_reading(pd.DataFrame([(*inside, *outside)] * 2, columns=names))


def test_a_network_is_synthetic_or_read_and_has_contacts_or_none():
    assert answer() == "This synthetic network has 75 people, who meet 8.4 others on average."
    assert answer(contacts=0) == "This synthetic network has 75 people, with no contacts."
    assert answer(file=account(a="source", b="target")) == (
        "The file was read as 75 people, who meet 8.4 others on average. The people's ids are in a and b."
        " Every row was used."
    )


@pytest.mark.parametrize(
    ("days", "ending"),
    [
        (0.04, "on average."),
        (1 / 24, "over 1 hour."),
        (1.5, "over 36 hours."),
        (2, "over 2 days."),
        (6, "over 6 days."),
        (6.2, "over a week."),
        (7, "over a week."),
        (7.5, "over 7.5 days."),
    ],
)
def test_the_length_of_a_recording(days, ending):
    assert answer(days=days).endswith(ending)


@pytest.mark.parametrize(
    ("groups", "phrase"),
    [
        (["Nurses"], "75 people, who"),
        (["NUR", "Ward staff"], "75 people (10 NUR, 11 Ward staff), who"),
        (["aaa", "bbb", "ccc", "ddd", "e" * 31], f"13 ddd, 14 {'e' * 30}), who"),
        (["aaa", "bbb", "ccc", "ddd", "eee", "fff"], "75 people in 6 groups by job, who"),
        (["Nurses", "under 18"], "in 2 groups by job"),
        (["Nurses", "Dr"], "in 2 groups by job"),
    ],
)
def test_a_few_groups_are_named_if_their_names_are_words(groups, phrase):
    assert phrase in answer(groups)


def test_the_commonest_reasons_for_dropping_rows_come_first():
    dropped = {"rare": 1, "common": 8, "commonest": 9, "less so": 2}
    assert sentences.how_read(account(dropped, source="source", target="target")) == (
        "20 of its 100 rows made no contact (commonest; common; less so)."
    )


def test_a_roster_says_that_its_contacts_are_assumed():
    assert sentences.how_read(account(room="place", shift="place")) == (
        "Their contacts are assumed from who shares a room or shift. Every row was used."
    )


@pytest.mark.parametrize(
    ("given", "opening", "ending"),
    [
        ({}, "Everyone is drawn. ", "Larger dots have more contacts."),
        ({"by_group": True}, "Everyone is drawn, in their groups.", "more contacts."),
        ({"people": 9}, "A sampled neighbourhood of 9 of the 10 people.", "more contacts."),
        ({"lines": 5}, "Everyone", "The lines are a random 5 of 20 contacts."),
        ({"lines": 5, "weighted": True}, "Everyone", "The lines are the 5 heaviest of 20 contacts."),
    ],
)
def test_a_drawing_says_what_it_leaves_out(given, opening, ending):
    assert drawing(**given).startswith(opening)
    assert drawing(**given).endswith(ending)


@pytest.mark.parametrize(
    ("given", "ending"),
    [
        ({"between": None}, "Nobody has a contact."),
        ({"between": 0}, "No contact joins different groups."),
        (
            {},
            "different groups. Contacts per person run from 3.5 (Patients) to 12 (Nurses).",
        ),
        ({"per_person": (8, 8.01, 8.02)}, "40% of contacts join different groups."),
        ({"weight": 0.25, "charted": False}, "groups, and they hold 25% of the weight."),
        ({"weight": 0.25, "seconds": 20, "charted": False}, "they hold 25% of the time together."),
    ],
)
def test_how_groups_mix(given, ending):
    assert mixing(**given).endswith(ending)


def test_the_busiest_and_the_empty_periods_are_counted():
    assert timing(0, 0.1, 0.3, 0, 0.15, 0.25, 0.2, 0) == (
        "Half of all contact falls in 2 of the recording's 6 days, and there is none in 1."
    )
    assert timing(0.5, 0.5).endswith("in 1 of the recording's 2 days.")
    assert timing(0.45, 0.3, 0.25).endswith("in 2 of the recording's 3 days.")


@pytest.mark.parametrize(("days", "period"), [(1 / 24, "hour"), (1, "day"), (7, "7-day period")])
def test_contact_within_one_period(days, period):
    assert timing(0, 1, 0, days=days) == f"All contact falls within one {period}."


def test_someone_reached_along_a_contact_has_more_contacts():
    assert degrees(10).startswith("People have 4 contacts on average.")
    assert degrees(10).endswith("has 6.5.")
    assert degrees(0) == "Nobody has a contact."


def test_clustering_is_split_at_the_median_person():
    rows = (1, 50, math.nan), (2, 10, 0.9), (3, 30, 0.5), (4, 10, 0.4), (9, 30, 0.2)
    assert clustering(*rows) == (
        "For people with up to 3 contacts, two of those contacts meet each other 60% of the time; for those"
        " with more, 25%."
    )
    assert clustering((2, 10, 0), (3, 5, 0.3)).endswith(" 0% of the time; for those with more, 30%.")
    assert clustering((4, 10, 0.5)).endswith("50% of the time.")
    assert clustering((1, 5, math.nan), (4, 10, 0)) == "The network has no triangles."


def test_paths_are_redundant_unless_they_are_the_first_to_someone_new():
    # There are 12 + 2 × 4 = 20 paths, and they join 10 + 3 pairs who are not in contact.
    assert census((1, 10, 2), (2, 3, 1))[0].startswith("35% of the paths of length two are redundant")
    assert census()[0] == "No two people have a contact in common."


@pytest.mark.parametrize("sampled", [False, True])
def test_counts_are_called_estimates_only_if_sampled(sampled):
    assert ["sample" in text for text in census((1, 10, 2), sampled=sampled)] == [sampled, sampled]


def test_mean_weights_inside_and_outside_triangles():
    assert weights((10, 45), (4, 6)) == (
        "The mean weight is 4.5 for the 20 contacts in a triangle, and 1.5 for the 8 contacts in no triangle."
    )
    assert weights((0, 0), (4, 6)) == "The mean weight is 1.5 for the 8 contacts in no triangle."


def test_the_sentences_follow_the_numbers():
    ward = shown("network", network="ward")
    assert ward.answer == (
        "This synthetic network has 75 people (29 Patients, 27 Nurses, 11 Doctors, 8 Office staff),"
        " who meet 35 others on average over a week."
    )
    assert ward.card("mixing").reading.startswith("73% of contacts join different groups, and they hold 41%")
    apart = shown("network", network="cliques", people=12, clique_size=4)
    assert apart.card("mixing").reading == "No contact joins different groups."


def test_a_hundred_thousand_groups_do_not_flood_the_page():
    page = shown("network", network="cliques", people=200_000, clique_size=2)
    assert page.result.network.groups.count == 100_000
    assert len(page.result.to_json()) < 20_000
    assert sum(len(str(getattr(block, "figure", ""))) for block in page.blocks) < 40_000
