"""What a user waits for, in Chromium, against the last release: `python -m benchmarks.pages [PART ...]`.

`start` is from starting a server, with its kernels compiled and its home empty, to the first screen of
its first page, and the bytes sent for that page. `pages` is from typing a new ⟨T⟩ to the finished
page, on the default town and, when CLUSTEREPI_REAL_DATA is set, on a real school of 242.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.release import ROOT, released_tree
from tests.browser.dashboard import CHROMIUM_FLAGS
from tests.serving.server import Server, wait_for
from tests.serving.visitor import Visitor

PAGES = ("explore", "growth", "outbreaks", "causes", "interventions")
SCHOOL = "primaryschool.csv.gz"
FIRST_T = {"town": 0.1, "school": 0.03}  # Epidemics are likely, and far from certain.
PATIENCE_SECONDS = 600

# Resolves with the page's clock once the result is there and each chart in sight has been painted.
FINISHED = """async (wasStale) => {
  const frame = () => new Promise(requestAnimationFrame);
  const inSight = (part) => part.offsetWidth && part.getBoundingClientRect().top < innerHeight;
  const all = (selector) => [...document.querySelectorAll(selector)];
  const isDrawn = (card) =>
    card.querySelector(".infolayer") && !card.querySelector(".plot:not([data-drawn])");
  for (;; await new Promise((resume) => setTimeout(resume, 10))) {
    const failure = document.querySelector("#study-panel:is(.job-failed, .job-asking)");
    if (failure) throw new Error(failure.innerText);
    const done = document.querySelector(".results.done");
    wasStale ||= !done;
    if (wasStale && done && all(".chart").filter(inSight).every(isDrawn)) {
      break;
    }
  }
  await frame();
  return performance.now();
}"""
TYPE = f"""async (text) => {{
  const input = document.querySelector('[data-field="T"] input');
  const began = performance.now();
  Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set.call(input, text);
  input.dispatchEvent(new Event("input", {{ bubbles: true }}));
  return ((await ({FINISHED})(false)) - began) / 1000;
}}"""


def paths_for(tree: Path) -> dict[str, str]:
    return {"PYTHONPATH": os.pathsep.join(filter(None, [str(tree), os.environ.get("PYTHONPATH")]))}


def compile_kernels(tree: Path) -> None:
    code = "from clusterepi.study.work import warm_up; warm_up()"
    subprocess.run([sys.executable, "-c", code], cwd=tree, env=os.environ | paths_for(tree), check=True)


@contextmanager
def visit(tree: Path, browser: Browser) -> Iterator[tuple[Server, Page]]:
    """A default server that is yet to start, and a browser that has never seen it."""
    command = [sys.executable, "-c", "from clusterepi.cli import main; main()", "serve", "--port", "{port}"]
    with (
        tempfile.TemporaryDirectory() as folder,
        browser.new_context(viewport={"width": 1440, "height": 900}) as context,
    ):
        home = Path(folder) / "home"
        yield Server(home, False, command, paths_for(tree), {"cwd": tree}, web_workers=2), context.new_page()


def first_page(tree: Path, browser: Browser, query: str) -> tuple[float, float]:
    """Seconds and megabytes."""
    with visit(tree, browser) as (server, page):
        sizes: list[float] = []
        network = page.context.new_cdp_session(page)
        network.on("Network.loadingFinished", lambda sent: sizes.append(sent["encodedDataLength"]))
        network.send("Network.enable")
        began = time.monotonic()
        with server:
            page.goto(server.url + query, wait_until="commit")
            page.evaluate(FINISHED, True)
            seconds = time.monotonic() - began
            settle(page)
            return seconds, sum(sizes) / 1e6


def settle(page: Page) -> None:
    """Let the whole result come, and the charts out of sight be drawn, as they would while a user reads."""
    page.wait_for_selector(".results.done", timeout=1000 * PATIENCE_SECONDS)
    page.wait_for_timeout(1500)


class Served(NamedTuple):
    """A server that is ready, a tab, and the query of each network."""

    server: Server
    page: Page
    networks: dict[str, str]


@contextmanager
def serving(tree: Path, browser: Browser, people: int) -> Iterator[Served]:
    with visit(tree, browser) as (server, page), server:
        networks = {"town": f"people={people}"}
        if real := os.environ.get("CLUSTEREPI_REAL_DATA"):
            upload = Visitor(server.url).upload((Path(real) / SCHOOL).read_bytes(), SCHOOL)
            networks["school"] = f"network=upload&upload={upload['id']}"
        wait_for(lambda: "kernels are loaded" in server.log, PATIENCE_SECONDS, "the kernels")
        yield Served(server, page, networks)


def new_T(served: Served, network: str, name: str, repeats: int) -> float:
    """Each page types values of its own, so that none finds what another has left in the cache."""
    server, page, networks = served
    page.goto(f"{server.url}{name.replace('explore', '')}?{networks[network]}&T={FIRST_T[network]}")
    times = []
    for turn in range(1, repeats + 1):
        settle(page)
        T = FIRST_T[network] * (1 + 0.07 * turn + 0.01 * PAGES.index(name))
        times.append(page.evaluate(TYPE, f"{T:.3g}"))
    page.goto("about:blank")
    return statistics.median(times)


def compare_pages(trees: tuple[Path, Path], browser: Browser, options: argparse.Namespace) -> None:
    """The two take turns, page by page, so that a host whose speed drifts favours neither."""
    with (
        serving(trees[0], browser, options.people) as today,
        serving(trees[1], browser, options.people) as then,
    ):
        rows = []
        for network, name in product(today.networks, options.pages):
            now, before = (new_T(served, network, name, options.repeats) for served in (today, then))
            row(f"a new ⟨T⟩: {name}, {network}", now, before)
            rows.append((now, before))
    ours, released = zip(*rows, strict=True)
    row("all of these", sum(ours), sum(released))


def row(work: str, now: float, then: float, unit: str = "s") -> None:
    print(f"| {work} | {now:.2f} {unit} | {then:.2f} {unit} | {then / now:.1f}× |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help="start or pages; both if none is given")
    parser.add_argument("--pages", nargs="+", default=PAGES, choices=PAGES)
    parser.add_argument("--people", type=int, default=50_000, help="in the town")
    parser.add_argument("--repeats", type=int, default=3, help="each figure is the median of so many")
    options = parser.parse_args()
    if unknown := set(options.parts) - {"start", "pages"}:
        parser.error(f"there is no part {unknown.pop()!r}")
    chromium = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    trees = ROOT, released_tree()
    for tree in trees:
        compile_kernels(tree)

    print("| work | clusterepi | last release | ratio |\n|---|---|---|---|")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)
        if "start" in (options.parts or ["start"]):
            query = "" if options.people == parser.get_default("people") else f"?people={options.people}"
            turns = [[first_page(tree, browser, query) for tree in trees] for _ in range(options.repeats)]
            for part, (work, unit) in enumerate(
                [("a started server to its first page", "s"), ("sent for that page", "MB")]
            ):
                now, then = (statistics.median(turn[side][part] for turn in turns) for side in (0, 1))
                row(work, now, then, unit)
        if "pages" in (options.parts or ["pages"]):
            compare_pages(trees, browser, options)


if __name__ == "__main__":
    main()
