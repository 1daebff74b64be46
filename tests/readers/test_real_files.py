import csv
from collections import Counter

import pytest
from scipy.sparse import csr_array

from clusterepi.readers import Question, read_contacts, read_degrees, read_network

ASKS = {"Kissler_DataS1.csv": {"weight": "count"}}


def counts(network):
    matrix = csr_array(([1] * len(network.indices), network.indices, network.indptr), (network.n,) * 2)
    return [network.n, network.m, (matrix @ matrix * matrix).sum() // 6]


@pytest.mark.filterwarnings("ignore:This is a linelist", "ignore:This reading is a guess")
def test_published_files_give_their_known_counts(real_data):
    with (real_data / "expected.tsv").open() as listing:
        files = [row for row in csv.DictReader(listing, delimiter="\t") if row["nodes"]]
    found = {
        row["file"]: counts(read_network(real_data / row["file"], **ASKS.get(row["file"], {})))
        for row in files
    }
    assert found == {row["file"]: [int(row[key]) for key in ("nodes", "edges", "triangles")] for row in files}


def test_timed_records_are_summed(real_data):
    reading = read_contacts(real_data / "SFHH_tij.dat.gz")
    assert reading.network.weights.sum() == 2 * 70_261
    assert (
        reading.account.summary()
        == "403 people, 9,565 contacts from 70,261 timed records; weight = records per pair"
    )
    assert read_contacts(real_data / "sp_school_day1.gexf.gz").account.weight == "duration"


def test_a_distance_is_asked_about_and_filtered(real_data):
    with pytest.raises(Question, match="column 4"):
        read_network(real_data / "Kissler_DataS1.csv")
    assert (
        read_network(real_data / "Kissler_DataS1.csv", filter="4 < 10", source=2, target=3, time=1).m == 1753
    )


def test_survey(real_data):
    degrees = read_degrees(real_data / "polymod_participants_final.txt", "cnt_count")
    assert (degrees.mean, degrees.mean_square) == pytest.approx((13.4299, 292.8354), abs=5e-5)


def test_the_hospital_has_roles_and_times(real_data):
    path = real_data.parent / "places" / "hospital_lyon_contacts.dat.gz"
    network = read_network(path)
    assert counts(network) == [75, 1139, 8215]
    assert Counter(network.groups) == {"PAT": 29, "NUR": 27, "MED": 11, "ADM": 8}
    assert (network.timeline.span_days, network.weight_seconds) == (pytest.approx(4.02, abs=0.005), 20)
    with pytest.raises(Question, match="describes the first of the two people"):
        read_network(path, setting=4)


@pytest.mark.parametrize(
    ("contacts", "people", "size", "groups"),
    [
        ("primaryschool.csv.gz", "primaryschool_metadata.txt", 242, 11),
        ("workplace_InVS_tij.dat.zip", "workplace_InVS_metadata.txt", 92, 5),
    ],
)
def test_metadata_is_no_network_but_gives_groups(real_data, contacts, people, size, groups):
    people = real_data.parent / "places" / people
    with pytest.raises(Question, match="with no contacts") as asked:
        read_network(people)
    assert "attach" in [choice.action for choice in asked.value.choices]
    network, account = read_contacts(real_data / contacts, attributes=people)
    assert (network.n, len(set(network.groups)), account.doubts) == (size, groups, [])


@pytest.mark.parametrize(("sheet", "expected"), [("all", [75, 576, 2383]), (2, [75, 515, 2159])])
def test_kenyan_households_number_their_own_members(real_data, sheet, expected):
    path = real_data.parent / "places" / "scc2034_household_contact_dataset.zip"
    assert counts(read_network(path, sheet=sheet)) == expected
