"""Tables that are not contacts, second files, and a browser's own uploads."""

import json
import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

import clusterepi as ce

CONTACTS = "from,to\nann,bob\nbob,eve\neve,joe\njoe,ann\n"
PEOPLE = "id,role,age\nann,nurse,30\nbob,nurse,52\neve,patient,81\njoe,patient,12\n"


@pytest.fixture
def give(dashboard, tmp_path):
    def upload(name, text):
        (tmp_path / name).write_text(text)
        dashboard.upload(tmp_path / name)

    return upload


def answer(dashboard, label):
    dashboard.after(
        dashboard.page.locator(".answers").get_by_role("button", name=re.compile(label)).first.click
    )


def pins(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def tab_to(control):
    for _ in range(20):
        control.page.keyboard.press("Tab")
        if control.evaluate("control => control === document.activeElement"):
            return
    pytest.fail("The keyboard does not reach it.")


def groups_drawn(dashboard):
    return sorted({row.get("group") for row in dashboard.table("drawing")})


def test_the_school_and_its_people_are_drawn_by_class_and_restored(dashboard, real_data, tmp_path):
    page = dashboard.open("network?network=ward").page
    page.set_viewport_size({"width": 1440, "height": 900})
    dashboard.after(lambda: dashboard.upload(real_data / "primaryschool.csv.gz"))
    dashboard.upload(real_data.parent / "places" / "primaryschool_metadata.txt")
    answer(dashboard, "Attach")
    expect(page.locator(".note.answer")).to_contain_text("242 people in 11 groups")
    expect(dashboard.card("drawing").locator(".annotation-text")).to_have_count(11)
    fills = (
        dashboard.card("drawing").locator(".point").evaluate_all("dots => dots.map(dot => dot.style.fill)")
    )
    classes = [row["group"] for row in dashboard.table("drawing")]
    assert len(set(fills)) == len(set(zip(classes, fills, strict=True))) == 11
    expect(dashboard.card("mixing")).to_contain_text("69% of contacts join different groups")
    for name in ("drawing", "mixing"):
        expect(dashboard.card(name)).to_be_in_viewport(ratio=0.99)

    edges = dashboard.download(page.get_by_role("link", name="Edge list (CSV)"))
    exported = ce.read_network(edges.path())
    assert exported.attributes.nunique().sort_values().tolist()[-1] == len(exported.grouping.names) == 11
    assert any({"M", "F"} <= set(column) for _, column in exported.attributes.items())

    known = dashboard.table("attributes")
    link = page.url
    dashboard.download(page.get_by_role("link", name="Save study")).save_as(tmp_path / "study.json")
    assert dashboard.load(link.removeprefix(dashboard.url)).table("attributes") == known
    dashboard.open("?network=ward&grid=1").after(lambda: dashboard.upload(tmp_path / "study.json"))
    assert page.url == link
    assert dashboard.table("attributes") == known
    dashboard.after(page.get_by_role("button", name="Detach").click)
    assert len(dashboard.table("attributes")) < len(known)


def test_a_table_of_people_is_attached_cut_into_bands_doubted_and_deleted(dashboard, give):
    page = dashboard.open("network?network=ward").page
    give("people.csv", PEOPLE + "ann,patient,30\n")
    expect(page.locator("#columns")).to_contain_text("upload the contacts first")
    page.get_by_role("button", name="Not now").click()
    expect(page.locator("#columns")).to_be_hidden()
    dashboard.after(lambda: give("contacts.csv", CONTACTS))
    page.get_by_text("Other networks and files").click()
    page.get_by_text("Your uploaded files").click()
    page.get_by_role("button", name="people.csv", exact=True).click()
    answer(dashboard, "Attach")
    assert groups_drawn(dashboard) == ["nurse", "patient"]

    people = dashboard.download(dashboard.card("attributes").get_by_role("link")).path().read_text()
    assert "eve,patient,81" in people

    dashboard.after(lambda: dashboard.choose("group", "age"))
    dashboard.after(lambda: dashboard.type("bands", "18, 65"))
    assert groups_drawn(dashboard) == ["18–64", "65 and over", "under 18"]
    dashboard.after(page.get_by_role("link", name="Explore").click)
    expect(page.locator(".origin")).to_contain_text("conflicting values")
    report = dashboard.download(page.get_by_role("link", name="Report (HTML)")).path().read_text()
    assert "conflicting values" in report and "people.csv" in report
    assert not re.search("|".join(re.findall("upload=([0-9a-f]+)", page.url)), report)

    page.get_by_text("Other networks and files").click()
    page.get_by_text("Your uploaded files").click()
    page.once("dialog", lambda dialog: dialog.accept())
    dashboard.after(page.get_by_role("button", name="Delete people.csv").click)
    expect(page.locator(".network-line")).to_contain_text("contacts.csv")
    assert "attributes_upload" not in page.url


def test_a_roster_goes_from_upload_to_a_finished_explore_page(dashboard, give):
    rows = "".join(f"p{person},h{person // 3},c{person % 5}\n" for person in range(60))
    page = dashboard.open("?network=ward&grid=1").page
    give("roster.csv", "person,household,class\n" + rows)
    expect(page.locator("#columns-result")).to_contain_text("60 people")
    expect(page.locator(".network-line")).to_contain_text("Synthetic ward")
    assert not re.search(r"\b[Ss]et ", page.inner_text("#columns-question"))
    dashboard.confirm()
    expect(page.locator(".network-line")).to_contain_text("roster.csv (assumed contacts) · 60 people")
    assert page.locator(".results.done .chart").count() >= 2
    dashboard.after(page.get_by_role("link", name="Network", exact=True).click)
    assert {row["Setting"]: row["Contacts"] for row in dashboard.table("settings")} == {
        "household": 20 * 3,
        "class": 5 * 66,
    }
    expect(dashboard.field("meet")).to_be_visible()
    assert pins(page).items() >= {"layout": "roster", "person": "person"}.items()
    dashboard.choose("network", "Shared on this server")
    dashboard.choose("shared", "ward.csv")
    expect(page.locator("main:has(.done) .network-line")).to_contain_text("ward.csv · 4 people")
    assert "places" not in pins(page)


def test_a_wrong_guess_is_put_right_in_three_actions_by_keyboard(dashboard, give):
    page = dashboard.open("network?network=ward").page
    give("swabs.csv", "w,x,ann,bob\nx,y,bob,eve\ny,w,eve,joe\nw,y,joe,kim\n")
    expect(page.get_by_label("Role of column 1")).to_have_value("person")
    expect(page.locator("#columns-title")).to_be_focused()
    for column, typed in ((3, "pe"), (4, "ot")):
        tab_to(page.get_by_label(f"Role of column {column}"))
        page.keyboard.type(typed)
    expect(page.locator("#columns-result")).to_contain_text("5 people, 4 contacts")
    expect(page.get_by_label("Role of column 4")).to_be_focused()
    expect(page.get_by_label("Role of column 1")).to_have_value("unused")
    page.keyboard.press("ArrowUp")  # Passing "person" on the way must not cost column 3 its role.
    page.keyboard.press("ArrowDown")
    expect(page.get_by_label("Role of column 3")).to_have_value("person")
    assert dashboard.serious_violations() == []
    tab_to(page.get_by_role("button", name="Confirm"))
    dashboard.after(lambda: page.keyboard.press("Enter"))
    assert pins(page).items() >= {"source": "3", "target": "4", "header": "false"}.items()
    assert re.search(r"source\W+3\W", page.locator(".takeaway pre").first.text_content())
    expect(page.locator(".origin")).not_to_contain_text("guess")

    dashboard.after(page.get_by_role("link", name="Explore").click)
    assert pins(page)["source"] == "3"
    dashboard.after(lambda: give("contacts.csv", CONTACTS))
    assert pins(page).items() >= {"source": "from", "target": "to"}.items()


def test_rooms_lie_within_buildings_on_a_phone(dashboard, give):
    rows = "".join(f"s{at},{'North' if at < 6 else 'South'},{101 + at % 3}\n" for at in range(12))
    page = dashboard.open("network?network=ward").page
    give("halls.csv", "student,building,room\n" + rows)
    page.set_viewport_size({"width": 390, "height": 800})
    page.get_by_label("Role of building").select_option("unused")
    page.locator("#columns-settings details").evaluate("fold => fold.open = true")
    page.get_by_label("room lies within").select_option(label="nothing")
    expect(page.locator("#columns-result")).to_contain_text("12 people, 18 contacts")
    page.get_by_label("room lies within").select_option(label="building")
    expect(page.locator("#columns-result")).to_contain_text("12 people, 6 contacts")
    assert not dashboard.overflows()
    dashboard.confirm()
    assert pins(page)["places"] == "building+room"
    expect(page.locator(".note.answer")).to_contain_text("who shares a room within a building.")


def test_times_that_cannot_be_read_are_not_pinned_away_in_silence(dashboard, give):
    page = dashboard.open("network?network=ward").page
    give("spoilt.csv", "from,to,time\n" + "a,b,2024-03-04 08:00\n" * 30_000 + "b,c,soon\n")
    expect(page.locator("#columns-question")).to_contain_text("'soon'")
    expect(page.get_by_label("Role of time")).to_have_value("unused")


def test_a_link_without_pins_says_that_it_is_a_guess(dashboard, give):
    page = dashboard.open("network?network=ward").page
    give("pairs.txt", "ann bob 3\nbob eve 1\neve ann 2\n")
    dashboard.confirm()
    dashboard.open(f"?network=upload&upload={pins(page)['upload']}&grid=1")
    expect(page.locator(".origin")).to_contain_text("This reading is a guess")
    page.get_by_role("link", name="Confirm or change the columns").click()
    page.get_by_label("The first row names the columns").check()
    expect(page.locator("#columns-rows tbody tr")).to_have_count(2)
    expect(page.get_by_label("The first row names the columns")).to_be_focused()


def test_diaries_give_degrees(dashboard, give):
    rows = [(person, contact) for person in range(1, 9) for contact in range(2)]
    text = "".join(f"{person},{number},{20 + number}\n" for number, (person, _) in enumerate(rows, 1))
    page = dashboard.open("network?network=ward").page
    give("diary.csv", "part_id,cont_id,cnt_age_exact\n" + text)
    dashboard.after(page.locator(".answers button[data-read*=degree_upload]").first.click)
    expect(dashboard.tile("Mean degree")).to_have_text("2")


def test_the_unit_of_unclear_times_is_asked_for(dashboard, give):
    page = dashboard.open("network?network=ward").page
    dashboard.after(lambda: give("timed.csv", "time,from,to\n1,a,b\n2,a,b\n2,b,c\n7,a,c\n"))
    expect(dashboard.card("timing")).to_have_count(0)
    dashboard.after(page.get_by_role("button", name="Hours").click)
    assert [row["share"] for row in dashboard.table("timing")] == [0.25, 0.5, 0, 0, 0, 0, 0.25]


def test_the_first_rows_show_when_the_file_cannot_be_read_and_it_can_be_deleted(dashboard, give):
    page = dashboard.open("network?network=ward").page
    give(
        "late-fault.csv",
        "from,to,weight\n" + "".join(f"a{row},b{row},1\n" for row in range(30_000)) + "a,b,-2\n",
    )
    page.get_by_role("link", name="Open the file on the Network page").click()
    expect(page.locator("#study-message")).to_contain_text("30,002")
    expect(page.locator("#columns td").first).to_have_text("a0")
    expect(page.locator("#columns td").first).to_be_visible()
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete this file").click()
    expect(page.locator("#upload-note")).to_contain_text("were deleted")


def test_the_places_are_one_click_away_and_old_names_do_not_follow(dashboard, give):
    page = dashboard.open("network?network=ward&start_group=Nurses&T=0.1").page
    assert dashboard.out_of_sight('.places button, [data-field="disease"]') == []
    page.get_by_role("button", name="School").click()
    expect(page.locator(".results.done .note.answer")).to_contain_text("240 people in 11 groups")
    expect(page.get_by_role("button", name="School")).to_have_attribute("aria-pressed", "true")
    assert "Nurses" not in page.url and "T=0.1" in page.url
    dashboard.open("network?network=ward&start_group=Nurses").after(lambda: give("contacts.csv", CONTACTS))
    assert "Nurses" not in json.dumps(page.evaluate("clusterepi.study()"))


def test_a_class_list_gets_contact_between_classes_as_a_stated_assumption(dashboard, give):
    page = dashboard.open("network?network=ward").page
    give("pupils.csv", "pupil,class\n" + "".join(f"p{k},{k // 10}A\n" for k in range(60)))
    expect(page.locator("#columns-result")).to_contain_text(
        "10% of contact will be added between them. That is an assumption"
    )
    dashboard.confirm()
    assert pins(page)["between"] == "0.1"
    expect(page.locator(".network-line")).to_contain_text("(assumed contacts) · 60 people, 570 contacts")
    dashboard.after(lambda: dashboard.type("between", 0))
    expect(page.locator(".network-line")).to_contain_text("60 people, 270 contacts")
