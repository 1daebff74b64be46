"""The job panel and the upload script, in Chromium."""

import itertools
import os
import re

import pytest
from playwright.sync_api import expect

from tests.serving.server import Server, wait_for
from tests.serving.toys import gated, open_gate, pids, process_of, wait_for_end
from tests.serving.visitor import Visitor


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("panel") / "home"
    with Server(home, toy=True, max_jobs=1, url_prefix="/epi/", max_upload_bytes=1000) as running:
        yield running


@pytest.fixture
def page(chromium, server):
    with chromium.new_context() as context:
        page = context.new_page()
        page.errors = []
        page.on("console", lambda message: message.type == "error" and page.errors.append(message.text))
        page.on("pageerror", lambda error: page.errors.append(str(error)))
        page.goto(server.url)
        page.wait_for_selector(".upload-target")
        yield page


def ask(page, request):
    page.evaluate("data => dash_clientside.set_props('study-request', {data})", request)


def logged(page, log):
    return page.evaluate(f"window.{log} ?? []")


def test_progress_stages_result_and_cache(server, page):
    request = {**gated("whole"), "stage": "half"}
    ask(page, request)
    expect(page.locator("#study-step")).to_have_text("Working on whole")
    expect(page.get_by_role("progressbar")).to_have_attribute("aria-valuenow", "25")
    expect(page.locator("#result")).to_have_text('"half"')
    ask(page, request)
    open_gate(server, "whole")
    expect(page.locator("#result")).to_have_text('["whole", 0]')
    expect(page.locator("#study-panel")).to_be_hidden()
    assert len(pids(server, "whole")) == 1

    page.evaluate("outcomes = []")
    ask(page, request)
    assert [(each["state"], each["request"]) for each in wait_for(lambda: logged(page, "outcomes"))] == [
        ("done", request)
    ]
    assert page.errors == []


def test_queue_cancel_and_run_again(server, page):
    other = Visitor(server.url).start(gated("ahead"))
    ask(page, gated("mine"))
    expect(page.locator("#study-step")).to_have_text("Waiting: number 1 in the queue")
    other.cancel()
    expect(page.locator("#study-step")).to_have_text("Working on mine")
    process = process_of(server, "mine")
    page.click("#study-cancel")
    expect(page.locator("#study-message")).to_have_text("Cancelled.")
    wait_for_end(process)
    open_gate(server, "mine")
    page.click("#study-again")
    expect(page.locator("#result")).to_have_text('["mine", 0]')
    assert page.errors == []


def test_only_the_latest_of_a_burst_of_requests_is_answered(server, page):
    burst = """async () => {
        for (let pause = 0; pause < 60; pause += 4) {
            dash_clientside.set_props('study-request', {data: {name: `burst ${pause}`, gate: 'never'}});
            await new Promise((resume) => setTimeout(resume, pause));
        }
        dash_clientside.set_props('study-request', {data: {name: 'last'}});
    }"""
    page.evaluate(burst)
    # With room for one job, this needs every earlier one to have ended.
    expect(page.locator("#result")).to_have_text('["last", 0]')
    ended = [each["request"]["name"] for each in logged(page, "outcomes") if each["state"] != "running"]
    assert ended == ["last"]
    assert page.errors == []


def test_an_error_replaces_the_old_result_and_stays_text(page):
    ask(page, {"name": "old"})
    expect(page.locator("#result")).to_have_text('["old", 0]')
    ask(page, {"error": "<img src=x> is odd"})
    expect(page.locator("#study-message")).to_have_text("<img src=x> is odd")
    expect(page.locator("#result")).to_be_empty()
    expect(page.locator("#study-again")).to_be_hidden()  # It would only fail again.
    ask(page, None)
    expect(page.locator("#study-panel")).to_be_hidden()
    assert page.errors == []


@pytest.mark.parametrize("fault", ["request", "answer", "gateway"])
def test_a_page_rejoins_its_job_although_every_other_request_is_dropped(server, page, fault):
    turns = itertools.count()

    def drop(route):
        if next(turns) % 2:
            return route.continue_()
        if fault == "answer":
            route.fetch()
        return route.fulfill(status=502) if fault == "gateway" else route.abort("connectionreset")

    page.route(re.compile("_dash-update-component|look-up"), drop)
    ask(page, gated(fault))
    expect(page.locator("#study-step")).to_have_text(f"Working on {fault}")
    open_gate(server, fault)
    expect(page.locator("#result")).to_have_text(f'["{fault}", 0]')
    assert len(pids(server, fault)) == 1
    assert {each["state"] for each in logged(page, "outcomes")} == {"running", "done"}


def test_when_dash_ends_its_watch_the_page_rejoins_the_same_job_or_else_says_so(server, page):
    ask(page, gated("unwatched"))
    expect(page.locator("#study-step")).to_have_text("Working on unwatched")
    with page.expect_request(lambda sent: "look-up" in sent.url):
        page.route(re.compile("cacheKey"), lambda route: route.fulfill(status=204), times=1)
    page.wait_for_timeout(500)  # Long enough for a job that nobody wanted to be ended.
    open_gate(server, "unwatched")
    expect(page.locator("#result")).to_have_text('["unwatched", 0]')
    assert len(pids(server, "unwatched")) == 1

    page.route(re.compile("_dash-update-component"), lambda route: route.fulfill(status=403))
    ask(page, {"name": "refused"})
    expect(page.locator("#study-message")).to_contain_text("Reload the page")


def test_a_page_that_slept_until_its_job_was_given_up_starts_it_again(server, page):
    ask(page, gated("slept"))
    expect(page.locator("#study-step")).to_have_text("Working on slept")
    page.context.set_offline(True)
    expect(page.locator("#study-step")).to_contain_text("Still trying")
    expect(page.locator("#study-again")).to_be_hidden()
    for ticket in server.home.glob("tickets-v1/*"):
        os.utime(ticket, (0, 0))
    wait_for_end(process_of(server, "slept"))
    open_gate(server, "slept")
    page.context.set_offline(False)
    expect(page.locator("#result")).to_have_text('["slept", 0]')


def test_a_long_study_waits_for_a_click(server, page):
    ask(page, {"name": "long", "estimate": 600})
    expect(page.locator("#study-message")).to_contain_text("roughly 10 minutes")
    assert pids(server, "long") == []
    page.get_by_role("button", name="Run it").click()
    expect(page.locator("#result")).to_have_text('["long", 0]')
    ask(page, {"name": "another", "estimate": 600})
    expect(page.get_by_role("button", name="Run it")).to_be_visible()


def test_leaving_the_page_ends_its_job(server, page):
    ask(page, gated("left"))
    expect(page.locator("#study-step")).to_have_text("Working on left")
    process = process_of(server, "left")
    page.goto("about:blank")
    wait_for_end(process)


def test_choosing_and_dropping_files(server, page, tmp_path):
    def ended(count):
        def ends():
            return [each for each in logged(page, "transfers") if each["state"] != "sending"]

        return wait_for(lambda: ends()[count - 1 :])[0]

    file = tmp_path / "=<b>\"é'.txt"
    file.write_text("1 2\n")
    for count in (1, 2):
        with page.expect_file_chooser() as chooser:
            page.locator(".upload-target").press("Enter")
        chooser.value.set_files(file)
        assert ended(count)["name"] == file.name
    assert ended(1)["id"] != ended(2)["id"]

    drag = "() => { const held = new DataTransfer(); held.items.add(new File(['3 4'], 'b')); return held; }"
    page.dispatch_event(".upload-target", "drop", {"dataTransfer": page.evaluate_handle(drag)})
    assert (server.home / "uploads-v1" / ended(3)["id"] / "data").read_text() == "3 4"
    assert page.errors == []

    page.evaluate("clusterepiUpload(new Blob([new Uint8Array(1001)]), 'large')")
    assert "the limit is 1,000" in ended(4)["error"]
    page.route("**/_upload", lambda route: route.abort("connectionreset"))
    page.evaluate("clusterepiUpload(new Blob(['1 2']), 'cut')")
    assert "cut short" in ended(5)["error"]


def test_a_restart_mid_job_is_shown_and_run_again_works(server, page):
    ask(page, gated("restart"))
    expect(page.locator("#study-step")).to_have_text("Working on restart")
    server.stop()
    server.start()
    expect(page.locator("#study-message")).to_contain_text("restarted")
    open_gate(server, "restart")
    page.click("#study-again")
    expect(page.locator("#result")).to_have_text('["restart", 0]')


def test_without_a_password_a_local_server_answers_to_local_names_only(server):
    visitor = Visitor(server.url)
    statuses = [
        visitor.get("", headers={"Host": host}).status_code for host in ("localhost:1", "example.org")
    ]
    assert statuses == [200, 403]
