import io
import re

import networkx as nx
import pandas as pd
import pytest
from playwright.sync_api import expect

import clusterepi as ce
from tests.oracles import ORACLES
from tests.serving.server import wait_for

SMALL = "?people=1500"


@pytest.fixture
def karate_file(tmp_path):
    path = tmp_path / "karate.csv"
    nx.to_pandas_edgelist(nx.karate_club_graph()).to_csv(path, index=False)
    return path


def slide_to(dashboard, T):
    thumb, value = dashboard.page.get_by_role("slider"), dashboard.page.locator("#T-value")
    for _ in range(100):
        if (shown := value.inner_text()) == str(T):
            break
        thumb.press("ArrowRight" if float(shown) < T else "ArrowLeft")
    expect(dashboard.page).to_have_url(re.compile(f"[?&]T={T}(&|$)"))
    dashboard.finished()


def test_the_first_screen_is_a_result_for_the_synthetic_town(dashboard):
    page = dashboard.load().page
    expect(page.locator(".network-line")).to_contain_text("Synthetic town · 50,000 people")
    expect(page.locator(".note.answer")).to_contain_text("One introduction leads to an epidemic")
    assert [card.get_attribute("data-name") for card in page.locator(".chart").all()] == [
        "P",
        "A",
        "ranks",
    ]


def test_four_scenarios_and_their_three_charts_fit_the_first_screen(dashboard):
    scenarios = "homogeneous,mild-both,strong-both,exponential-period"
    dashboard.page.set_viewport_size({"width": 1440, "height": 900})
    page = dashboard.open(f"?people=5000&scenarios={scenarios}").page
    expect(page.locator(".scenarios tbody tr")).to_have_count(4)
    expect(page.locator(".note.answer")).to_contain_text("(Strong variation in both) to")
    expect(page.locator(".chart")).to_have_count(3)
    assert dashboard.out_of_sight(".scenarios, .chart") == []
    assert len(dashboard.unfold("ranks").table("generations")) == 4 * 5


@pytest.mark.parametrize("scenarios", ["homogeneous", "homogeneous,mild-both"])
def test_the_figures_follow_a_drag_without_the_server_and_are_exact_on_release(dashboard, scenarios):
    page = dashboard.open(
        f"?network=configuration&degrees=regular&degree=5&people=1500&scenarios={scenarios}"
    ).page
    requests = []
    page.on("request", lambda sent: requests.append(sent.url))
    page.get_by_role("slider").hover(position={"x": 9, "y": 12})
    page.mouse.down()
    track = page.locator("#T-slider").bounding_box()
    page.mouse.move(track["x"] + 0.8 * track["width"], track["y"], steps=3)
    preview = page.locator(".preview")
    expect(preview).to_contain_text("Approximate figures")
    page.wait_for_timeout(600)  # Longer than the rest after which a released slider sets ⟨T⟩.
    T = float(page.inner_text("#T-value"))
    expect(page.locator("#readout .answer")).to_be_hidden()
    guess, predicted = (preview.locator(part).nth(2).inner_text() for part in (".tile-value", ".tile-detail"))
    assert float(predicted.split()[-1]) == pytest.approx(4 * T, abs=0.006)
    assert guess.startswith("≈") and not requests

    dashboard.after(page.mouse.up)
    expect(preview).to_be_empty()
    expect(page.locator("#readout .answer")).to_be_visible()
    expect(page.locator(".network-line")).to_contain_text(f"⟨T⟩ = {T}")
    exact = page.locator("#readout .tile-value").nth(2).inner_text()
    assert float(exact.split()[0]) == pytest.approx(float(guess[1:]), abs=0.015)


def test_the_arrow_keys_move_the_figures_and_keep_the_focus(dashboard):
    page = dashboard.open(SMALL + "&grid=0.1,0.2&T=0.1").page
    page.get_by_role("slider").focus()
    for T in (0.12, 0.14):
        page.keyboard.press("ArrowRight")
        page.wait_for_selector(f".preview:has-text('⟨T⟩ = {T}')", state="attached")
        expect(page.locator(".network-line")).to_contain_text(f"⟨T⟩ = {T}")
        expect(page.locator(".preview")).to_be_empty()


def test_a_result_that_is_drawn_meanwhile_leaves_the_slider_where_it_was_put(dashboard):
    page = dashboard.open("?people=300&grid=0.1,0.2&T=0.1&seed=3").page
    held = []
    page.route("**/_dash-update-component?*cacheKey*", lambda poll: held.append(poll), times=1)
    page.get_by_role("slider").press("ArrowRight")
    expect(page).to_have_url(re.compile("T=0.12"))
    page.get_by_role("slider").hover(position={"x": 9, "y": 12})
    page.mouse.down()
    track = page.locator("#T-slider").bounding_box()
    page.mouse.move(track["x"] + track["width"], track["y"])
    wait_for(lambda: page.title() and held)[0].continue_()
    expect(page.locator(".network-line")).to_contain_text("⟨T⟩ = 0.12")
    expect(page.locator("#T-value")).to_have_text("0.2")
    expect(page.locator(".preview")).to_contain_text("⟨T⟩ = 0.2,")
    dashboard.after(page.mouse.up)
    expect(page.locator(".network-line")).to_contain_text("⟨T⟩ = 0.2")


def test_picking_changes_the_link_and_back_and_reload_restore_the_study(dashboard):
    page = dashboard.open(SMALL).page
    first = dashboard.table("P")
    dashboard.after(lambda: dashboard.choose("network", "Configuration model"))
    expect(page.locator(".methods")).to_contain_text("repeated edges erased")
    dashboard.after(lambda: dashboard.choose("scenarios", "Mild variation in both"))
    assert page.url.endswith("?version=2&network=configuration&people=1500&scenarios=homogeneous,mild-both")
    compared = dashboard.table("P")
    assert {row["scenario"] for row in compared} == {"homogeneous", "mild-both"}

    page.reload()
    assert dashboard.finished().table("P") == compared
    dashboard.after(page.go_back)
    assert dashboard.after(page.go_back).table("P") == first
    expect(dashboard.field("network").locator("input").first).to_have_value("Synthetic town")


def test_an_upload_is_drawn_and_the_slider_sets_the_one_T_in_force(dashboard, karate_file):
    page, oracle = dashboard.open(SMALL + "&R0=1.2").page, ORACLES["karate_club"]
    dashboard.after(lambda: dashboard.upload(karate_file))
    expect(page.locator(".network-line")).to_contain_text("karate.csv · 34 people, 78 contacts")
    slide_to(dashboard, 0.3)
    expect(dashboard.tile("R₀,₁")).to_contain_text(f"{oracle['weighted']['homogeneous']['R01']:.2f} exact")
    expect(dashboard.field("R0")).to_be_hidden()
    expect(dashboard.field("T").locator("input")).to_have_value("0.3")
    expect(page.locator(".methods")).to_contain_text("⟨T⟩ = 0.3.")

    dashboard.after(page.get_by_role("switch").click)
    expect(dashboard.tile("R₀,₁")).to_contain_text(f"{oracle['unweighted']['homogeneous']['R01']:.2f}")
    page.get_by_role("link", name="Network", exact=True).click()
    page.wait_for_url("**/network?*T=0.3*")


def test_an_older_link_opens_where_its_slider_stood(dashboard):
    page = dashboard.open("?version=1&people=1500&R0=1.2&at=0.2").page
    expect(page.locator(".network-line")).to_contain_text("⟨T⟩ = 0.2")


def test_the_conference_network(dashboard, real_data):
    page = dashboard.open(SMALL).page
    dashboard.after(lambda: dashboard.upload(real_data / "SFHH_tij.dat.gz"))
    expect(page.locator(".network-line")).to_contain_text("403 people, 9,565 contacts")
    for P, R01 in [(0.49, "2.13"), (0.56, "1.94")]:
        expect(dashboard.tile("R₀,₁")).to_contain_text(R01)
        (row,) = (row for row in dashboard.table("P") if row["T"] == 0.03)
        assert row["P"] == pytest.approx(P, abs=0.015)
        expect(dashboard.tile("(P)")).to_contain_text(f"{row['P_direct']:.0%}")
        dashboard.after(page.get_by_role("switch").click)


def test_a_known_R0_sets_T(dashboard):
    dashboard.open("?people=1500&T=0.2").choose("strength", "Reproduction number")
    expect(dashboard.field("R0").get_by_role("alert")).to_contain_text("Enter a value of R₀")
    dashboard.after(lambda: dashboard.type("R0", 1.5))
    expect(dashboard.tile("R₀,₁")).to_contain_text("1.50")
    dashboard.after(lambda: dashboard.choose("R0_of", "The first case (R₀,₀)"))
    expect(dashboard.unfold("disease").tile("The first case infects")).to_contain_text("1.50")
    dashboard.type("R0", 500)
    expect(dashboard.field("R0").get_by_role("alert")).to_contain_text("contacts to infect")
    expect(dashboard.page.locator(".chart")).to_have_count(0)


def test_a_named_disease_asks_for_a_strength_that_is_left_blank(dashboard):
    dashboard.open("?network=ward&disease=influenza").choose("strength", "Secondary attack rate")
    expect(dashboard.field("attack_rate").get_by_role("alert")).to_contain_text("Enter an attack rate")
    expect(dashboard.page.locator(".chart")).to_have_count(0)
    dashboard.after(lambda: dashboard.type("attack_rate", "5%"))
    expect(dashboard.page.locator(".network-line")).to_contain_text("an attack rate of 5%")


def test_the_field_shows_the_reading_of_R0_and_a_link_keeps_only_a_chosen_one(dashboard):
    page = dashboard.open("?network=ward&disease=smallpox").page
    reading = dashboard.field("R0_of").locator("input").first
    expect(reading).to_have_value("The first case (R₀,₀), auto")
    expect(page.locator(".network-line")).to_contain_text("R₀ = 3.19 for the first case")
    dashboard.after(lambda: dashboard.choose("disease", "Seasonal influenza"))
    expect(reading).to_have_value("An early case (R₀,₁), auto")
    assert "R0_of" not in page.url
    dashboard.after(lambda: dashboard.choose("R0_of", "An early case (R₀,₁)"))
    assert "R0_of=growth" in page.url


def test_a_long_job_shows_progress_and_stages_and_can_be_cancelled(dashboard):
    page = dashboard.page
    page.goto(dashboard.url + "?people=300000&scenarios=mild-both,strong-both,exponential-period")
    expect(page.locator(".results.partial .chart").first).to_be_visible(timeout=180_000)
    expect(page.locator("#study-bar [role=progressbar]")).not_to_have_attribute("aria-valuenow", "0")
    page.click("#study-cancel")
    expect(page.locator("#study-message")).to_have_text("Cancelled.")
    expect(page.locator(".chart")).to_have_count(0)


def test_an_invalid_field_gets_a_message_beside_it_and_recovers(dashboard):
    dashboard.open(SMALL).type("people", "many")
    expect(dashboard.field("people").get_by_role("alert")).to_have_text("Must be a whole number.")
    expect(dashboard.page.locator(".chart")).to_have_count(0)
    dashboard.after(lambda: dashboard.type("people", "1,500"))
    expect(dashboard.field("people").get_by_role("alert", include_hidden=True)).to_be_empty()


def test_links_that_cannot_be_honoured_say_why(dashboard):
    page = dashboard.page
    for address, message in [
        ("?version=3", "format version '3'"),
        ("?people=1500&scenario=mild-both", "no use for “scenario”"),
        ("?network=upload&upload=" + "0" * 32, "no such network"),
        ("nowhere", "no such page"),
    ]:
        page.goto(dashboard.url + address)
        expect(page.locator("main")).to_contain_text(message)


def test_downloads_hold_the_numbers_on_show(dashboard):
    page = dashboard.open(SMALL + "&grid=0.1,0.2").page
    results = dashboard.download(page.get_by_role("link", name="Results (CSV)"))
    assert results.suggested_filename == "clusterepi-explore-town-results.csv"
    expected = ce.percolate(ce.generate_network(people=1500), [0.1, 0.2]).P.tolist()
    assert pd.read_csv(results.path()).P.tolist() == pytest.approx(expected, abs=1e-12)

    chart = {
        name: dashboard.download(dashboard.export("P", name)).path().read_bytes()
        for name in ("CSV", "PNG", "SVG")
    }
    assert pd.read_csv(io.BytesIO(chart["CSV"])).P.tolist() == pytest.approx(expected, abs=1e-12)
    assert chart["PNG"].startswith(b"\x89PNG")
    assert "Mean transmissibility" in chart["SVG"].decode()

    dashboard.export("P", "Table").click()
    dashboard.card("P").get_by_role("button", name="T", exact=True).click()
    expect(dashboard.card("P").locator("tbody td:nth-child(2)")).to_have_text(["0.2", "0.1"])
