"""Tables as hospitals, surveys and tracing systems write them."""

import pytest

from clusterepi.readers import read_degrees
from tests.readers.files import as_guessed, contacts, contents, question, read, table, with_file

RING = [(f"p{k}", f"p{(k + step) % 12}") for k in range(12) for step in (1, 2)]
ALTERS = [(900 + who, k + 1) for who in range(6) for k in range(who % 3 + 2)]

NO_CONTACTS = {
    "ages": ("people", table("age,agegroup,outcome", [(20 + 3 * k, 4 + k // 2, "well") for k in range(20)])),
    "series": (
        "other",
        table("Datum,krank,genesen", [(f"{k + 1}.3.2021", 90 - k, 7 * k) for k in range(20)]),
    ),
    "alters": ("diary", table("CASEID,ALTERID,AGE", [(*alter, 30) for alter in ALTERS])),
    "reports": ("diary", table("contact_id,cnt_age,cnt_home,phys", [(who, 30, 1, k) for who, k in ALTERS])),
    "shifts": (
        "roster",
        table("rota_id,shift_id,staff_id", [(f"r{k // 8}", f"s{k // 4}", f"n{k % 5}") for k in range(24)]),
    ),
}


@pytest.mark.parametrize("name", NO_CONTACTS)
def test_tables_without_contacts_are_named(name):
    kind, text = NO_CONTACTS[name]
    assert question(text).kind == kind


def test_a_diary_whose_only_id_is_the_participants_gives_degrees():
    assert with_file(NO_CONTACTS["reports"][1], read_degrees).mean == pytest.approx(3)


def test_a_coded_answer_is_no_person():
    rows = [(k % 6 + 1, k % 2 + 1, 20 + k, "FM"[k % 2], k % 4 + 1) for k in range(24)]
    assert question(table("diarist,touched,age,sex,duration", rows)).kind == "roster"


def test_a_tally_is_not_read_in_silence():
    rows = list(zip(range(1, 7), [310, 420, 150, 130, 60, 20], strict=True))
    assert "('Size') does not hold people" in str(question(table("Size,number", rows)))
    assert "No id stands in both" in read(table("rooms,dwellings", rows)).account.doubts[-1]


def test_pairs_of_infector_and_infectee_are_a_linelist():
    reading = read("infector.case,infectee.case,infector.date\nA1,B2,1/3/20\nA1,C3,1/3/20\nB2,D4,14/3/20\n")
    assert "linelist" in reading.account.doubts[0]
    assert reading.network.timeline is None


def test_remarks_on_the_source_of_infection_are_no_people():
    sources = ["trip abroad", "wife of C1", "C2", "C1 (work)", "not known", "C3"]
    text = table("case_id,Infection_source", [(f"C{k + 1}", each) for k, each in enumerate(sources)])
    assert "Column 2 ('Infection_source') holds places or remarks, such as 'trip abroad'" in str(
        question(text)
    )
    assert read("case_id,infector\nC1,not known\nC2,C1\nC3,C1 or C2\n").network.m == 3


def test_numbered_links_are_lists():
    rows = [("C1", "", "", ""), ("C2", "C1", "", ""), ("C3", "C1", "C2", ""), ("C4", "C1", "C2", "C3")]
    assert len(contacts(table("case_id,link1,link2,link3", [*rows, ("C5", "C4", "", "")]))) == 7


def test_an_event_among_codes_is_doubted():
    text = table("from,to", [*RING, ("p1", "Funeral"), ("Funeral", "p7")])
    assert "'Funeral' is a word" in read(text).account.doubts[0]
    assert not read(text, nobody="Funeral").account.doubts


@pytest.mark.parametrize(("name", "sign"), [("distance_m", "<"), ("RSSI", ">")])
def test_distances_are_doubted_until_filtered(name, sign):
    text = table(f"from,to,{name}", [(*pair, k % 9) for k, pair in enumerate(RING)])
    assert f'"column 3 {sign} ' in read(text).account.doubts[0]
    assert not read(text, filter=f"{name} < 8").account.doubts


def test_a_rising_weight_is_doubted():
    text = table("", [(*pair, 0.5 + 1.25 * k) for k, pair in enumerate(RING)], "\t")
    assert "as a time does" in read(text).account.doubts[-1]
    assert not read(text, weight=3).account.doubts


def test_uuids_are_people_and_the_day_of_data_entry_is_no_meeting():
    rows = [(f"r{k}", *pair, f"2021-05-{k + 1:02}") for k, pair in enumerate(RING)]
    network = read(table("uuid,source_uuid,target_uuid,date_of_data_entry", rows)).network
    assert (network.n, network.m, network.timeline) == (12, 24, None)


def test_alters_are_numbered_within_their_respondent():
    text = table("CASEID,ALTER1,ALTER2", [(who, *pair) for who in range(70, 74) for pair in [(1, 2), (2, 3)]])
    network = as_guessed(text).network
    assert (network.n, network.m) == (12, 8)


def test_all_pairs_cut_short_are_no_diary():
    rows = [(ego, alter, int(alter == ego + 1)) for ego in range(1, 4) for alter in range(1, 16)][:-5]
    assert list(contacts(table("ego,alter,tie", rows))) == ["1-2", "2-3", "3-4"]


def test_transfers_are_stays_in_the_current_ward():
    text = """ROW_ID,SUBJECT_ID,PREV_WARDID,CURR_WARDID,INTIME,OUTTIME
1,101,,7,2024-01-01 08:00,2024-01-01 12:00
2,101,7,9,2024-01-01 12:00,2024-01-01 20:00
3,102,,7,2024-01-01 10:00,2024-01-01 13:00
4,102,7,8,2024-01-01 13:00,2024-01-01 20:00
5,103,8,9,2024-01-01 19:00,2024-01-01 22:00
"""
    assert question(text).kind == "roster"
    assert contacts(text, layout="roster") == {"101-102": 7200, "101-103": 3600}


def test_a_shared_id_beside_times_is_the_place():
    rows = [("a", 51, "08:00", "09:00"), ("b", 51, "08:30", "09:30"), ("c", 52, "08:00", "09:30")]
    assert contacts(table("patient,machineID,start,end", rows), layout="roster") == {"a-b": 1800}


WEEK = "Name,Mon 4/3,Tue 5/3,Wed 6/3\nAda,E,D/O,L\nBen,E,D/O,E\nCy,L,N,N\nDee,N,E,D/O\nEd,D/O,D/O,D/O\n"


def test_a_day_off_is_no_shift():
    assert list(contacts(WEEK, layout="roster")) == ["Ada-Ben"]


@pytest.mark.parametrize("step", [1, -1], ids=["names first", "names last"])
def test_stacked_weeks_are_kept_apart(step):
    text = WEEK + "\nName,Mon 11/3,Tue 12/3,Wed 13/3\nAda,N,L,D/O\nCy,E,L,D/O\nDee,L,N,N\n"
    text = table("", [line.split(",")[::step] for line in text.splitlines()])
    assert question(text).kind == "roster"
    ids, met = contents(read(text, layout="roster").network)
    assert (ids, list(met)) == (["Cy", "Ed", "Ada", "Ben", "Dee"], ["Cy-Ada", "Ada-Ben"])


def test_members_may_be_a_printed_list():
    text = "household;members\n1;[]\n2;[21]\n3;[31,32,33]\n4;['41', '42']\n"
    ids, met = contents(read(text, layout="roster").network)
    assert (ids, list(met)) == (["21", "31", "32", "33", "41", "42"], ["31-32", "31-33", "32-33", "41-42"])


def test_coded_answers_beside_an_id_are_people():
    rows = [(f"V{k}", k % 3 + 1, k % 5 + 1, k // 2 % 3 + 1) for k in range(30)]
    assert "attach" in [each.action for each in question(table("id,smoke,alcohol,drugs", rows)).choices]


def test_spells_listed_from_both_ends_count_once_in_a_given_unit():
    spells = [(1, 2, 600), (1, 2, 300), (2, 3, 60)]
    text = table("sourcePID,targetPID,duration", spells + [(b, a, length) for a, b, length in spells])
    network = read(text, weight_unit="seconds").network
    assert sorted(set(network.weights * network.weight_seconds)) == [60, 900]


def test_all_who_share_a_row_meet_when_there_are_two_kinds_of_place():
    text = "ward,room,start,end,members\nA,1,08:00,09:00,a;b;c\nB,[],08:00,08:30,d\nC,[],08:00,08:30,e\n"
    assert contacts(text, layout="roster", places="ward, room") == {"a-b": 3600, "a-c": 3600, "b-c": 3600}
