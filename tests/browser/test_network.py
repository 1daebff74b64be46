from playwright.sync_api import expect

import clusterepi as ce

START = "?people=1500"
QUICK = "?people=300&grid=1"
HOSTILE = ['<img src=x onerror="alert(1)">', "=1+1", "../up", "<b>bold</b>"]


def write(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


def test_the_town_is_described(dashboard):
    dashboard.open("network" + START).unfold("structure")
    expect(dashboard.tile("Triangles")).to_have_text(
        f"{ce.describe(ce.generate_network(people=1500)).triangles:,}"
    )
    assert [row["Setting"] for row in dashboard.table("settings")] == [
        "household",
        "school",
        "work",
        "casual",
    ]
    expect(dashboard.card("drawing")).to_contain_text("A sampled neighbourhood")


def test_ambiguous_columns_are_asked_about_and_rows_can_be_filtered(dashboard, tmp_path):
    rows = "".join(f"{row // 9 + 1},{row % 5 + 1},{row % 7 + 6},{row * 7 % 13 + 1}\n" for row in range(70))
    page = dashboard.open(QUICK).page
    dashboard.upload(write(tmp_path, "proximity.csv", rows))
    expect(page.locator("#columns-question .caution")).to_be_visible()
    for column, role in enumerate(["time", "person", "other person", "unused"], 1):
        page.get_by_label(f"Role of column {column}").select_option(role)
    page.get_by_label("A pair weighs").select_option("count")
    dashboard.confirm()
    dashboard.after(page.get_by_role("link", name="Network", exact=True).click)
    expect(dashboard.tile("Contacts (edges)")).to_have_text("35")

    page.locator("#reading-controls").get_by_text("More ways to read it").click()
    dashboard.after(lambda: dashboard.type("filter", "column 4 < 5"))
    fates = {row["What became of it"]: row["Rows"] for row in dashboard.table("rows")}
    assert sum(rows for fate, rows in fates.items() if fate.startswith("Dropped")) == sum(
        row * 7 % 13 >= 4 for row in range(70)
    )
    dashboard.after(lambda: dashboard.type("population", 40))
    dashboard.after(page.get_by_role("link", name="Explore").click)
    expect(page.locator(".network-line")).to_contain_text("40 people")


def test_a_bad_file_gets_one_message_and_the_network_stays(dashboard, tmp_path):
    page = dashboard.open(QUICK).page
    for _ in range(2):
        dashboard.upload(write(tmp_path, "bad.csv", "from,to,weight\na,b,1\nb,c,-2\n"))
        expect(page.locator("#upload-message")).to_contain_text(["ine 3"])
        expect(page.locator("#upload-note")).to_contain_text("The current network stays")
    expect(page.locator("main:has(.done) .network-line")).to_contain_text("Synthetic town")


def test_pasted_text_and_shared_files_are_read(dashboard):
    page = dashboard.open("network" + START).page
    page.get_by_text("Other networks and files").click()
    page.get_by_text("Or paste text").click()
    page.fill("#pasted-text", "007 7\n7 Naïa\n")
    dashboard.after(page.get_by_role("button", name="Read this text").click)
    assert sorted(row["id"] for row in dashboard.table("drawing")) == ["007", "7", "Naïa"]
    dashboard.choose("network", "Shared on this server")
    dashboard.choose("shared", "ward.csv")
    expect(page.locator("main:has(.done) .network-line")).to_contain_text("ward.csv · 4 people")


def test_an_uploaded_degree_table_feeds_the_configuration_model(dashboard, tmp_path):
    dashboard.open("network?network=configuration&people=1000").choose("degrees", "From a file or survey")
    expect(dashboard.page.locator("#study-message")).to_contain_text("No file is chosen")
    dashboard.after(lambda: dashboard.upload(write(tmp_path, "degrees.csv", "degree,count\n1,30\n")))
    expect(dashboard.tile("Contacts (edges)")).to_have_text("500")


def test_ids_and_file_names_stay_text_and_the_owner_can_delete(dashboard, tmp_path):
    quoted = ['"' + person.replace('"', '""') + '"' for person in HOSTILE]
    text = "from,to,setting\n" + "".join(f"{quoted[0]},{other},<i>home</i>\n" for other in quoted[1:])
    page = dashboard.open("network" + START).page
    dashboard.after(lambda: dashboard.upload(write(tmp_path, '=<b>"x".csv', text)))
    expect(page.locator(".network-line strong")).to_have_text('=<b>"x".csv')
    expect(dashboard.card("drawing").locator(".legendtext")).to_have_text("<i>home</i>")
    dashboard.export("drawing", "Table").click()
    expect(dashboard.card("drawing").locator("td.text")).to_have_count(4)
    assert page.locator("main :is(img, b, i)").count() == 0
    assert "'=1+1" in dashboard.download(dashboard.export("drawing", "CSV")).path().read_text()

    edges = dashboard.download(page.get_by_role("link", name="Edge list (CSV)"))
    assert edges.suggested_filename == "clusterepi-network-b-x-edges.csv"
    assert sorted(ce.read_network(edges.path()).ids) == sorted(HOSTILE)
    report = dashboard.download(page.get_by_role("link", name="Report (HTML)")).path().read_text()
    assert not [person for person in (HOSTILE[0], HOSTILE[3], "<i>home") if person in report]

    link = page.url
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Delete this file").click()
    expect(page.locator("#upload-note")).to_contain_text("were deleted")
    page.goto(link)
    expect(page.locator("#study-message")).to_contain_text("was deleted by its owner")


def test_the_names_of_groups_stay_text(dashboard, tmp_path):
    text = "from,to,role_from,role_to\na,b,<b>x</b>,<i>y</i>\nb,c,<i>y</i>,<i>y</i>\nc,d,<i>y</i>,<b>x</b>\n"
    dashboard.open("network?people=9").after(lambda: dashboard.upload(write(tmp_path, "roles.csv", text)))
    expect(dashboard.card("drawing").locator(".annotation-text")).to_have_text(["<b>x</b>", "<i>y</i>"])
    expect(dashboard.card("mixing").locator(".xtick text")).to_have_text(["<b>x</b>", "<i>y</i>"])


def test_tiny_and_edgeless_networks_give_a_page(dashboard):
    for address in [
        "?people=1",
        "?people=2",
        "network?people=1",
        "network?network=cliques&people=5&clique_size=1",
    ]:
        assert "nan" not in dashboard.open(address).page.inner_text("#results").lower()
