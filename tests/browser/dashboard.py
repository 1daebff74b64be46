"""The dashboard as a user drives it."""

import json

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

PATIENCE_MILLISECONDS = 120_000  # Jobs give way to other processes, of which the tests make many.
expect.set_options(timeout=PATIENCE_MILLISECONDS)
CHROMIUM_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-sync",
]


class Dashboard:
    """One browser tab. `faults` gathers console errors and requests to any other host."""

    def __init__(self, page, url):
        self.page, self.url, self.faults = page, url, []
        page.set_default_timeout(PATIENCE_MILLISECONDS)
        page.on("console", lambda message: message.type == "error" and self.faults.append(message.text))
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on(
            "request",
            lambda sent: sent.url.startswith((self.url, "blob:", "data:")) or self.faults.append(sent.url),
        )

    def load(self, address=""):
        """Load the page afresh, as a new visitor does."""
        self.page.goto(self.url + address)
        return self.finished()

    def open(self, address=""):
        """Go there from inside the app if it is running, which takes half the time."""
        if not self.page.locator("#results").count():
            return self.load(address)
        self.page.evaluate("to => clusterepi.visit(to)", self.url + address)
        self.page.wait_for_function("() => clusterepi.study()?.request")
        return self.finished()

    def leave(self):
        """End the page's jobs, and leave nothing that the next test could notice."""
        if self.page.locator('[data-mantine-color-scheme="light"] #results').count():
            self.page.evaluate("to => clusterepi.visit(to)", self.url + "nowhere")
            self.page.wait_for_selector(".plain-page")
        else:
            self.page.goto(self.url + "health")

    def finished(self, seconds=180):
        """Wait for a whole result, with every chart drawn."""
        failed = ".job-failed, .results.empty .caution"
        self.page.wait_for_selector(f".results.done, {failed}", timeout=1000 * seconds)
        assert not self.page.locator(failed).count(), self.page.inner_text("main")
        self.page.evaluate("clusterepi.plotly().then(() => dispatchEvent(new Event('beforeprint')))")
        self.page.wait_for_function(
            "() => !document.querySelector('.plot[data-drawn]:not(:has(.infolayer))')"
        )
        return self

    def after(self, action):
        """Do something that changes the study, and wait for its result."""
        self.page.evaluate("window.studyBefore = window.clusterepi.study()?.job")
        action()
        self.page.wait_for_function(
            "() => ![undefined, window.studyBefore].includes(window.clusterepi.study()?.job)"
        )
        return self.finished()

    def field(self, name):
        return self.page.locator(f'[data-field="{name}"]')

    def unfolded(self, name):
        self.field(name).evaluate(
            "row => { while (row = row.parentElement.closest('details')) row.open = true }"
        )
        return self.field(name)

    def type(self, name, text):
        self.unfolded(name).locator("input, textarea").first.fill(str(text))

    def choose(self, name, label):
        self.unfolded(
            name
        ).wait_for()  # A callback may have yet to show it, and a forced click does not wait.
        self.field(name).locator("input:not([type=hidden])").click(force=True)
        self.page.get_by_role("option", name=label, exact=True).click()
        self.page.keyboard.press("Escape")

    def upload(self, path, button=".upload-target"):
        with self.page.expect_file_chooser() as chooser:
            self.page.click(button)
        chooser.value.set_files(path)

    def confirm(self):
        """Accept the columns as the card shows them."""
        return self.after(self.page.get_by_role("button", name="Confirm", exact=True).click)

    def download(self, control):
        with self.page.expect_download() as download:
            control.click()
        return download.value

    def unfold(self, *names):
        """Click these folds open, or all of them."""
        shut = '[data-fold][aria-expanded="false"]'
        for name in names or [fold.get_attribute("data-fold") for fold in self.page.locator(shut).all()]:
            self.page.click(f'{shut}[data-fold="{name}"]')
        for name in names:
            self.page.wait_for_selector(f'.results.done [data-fold="{name}"][aria-expanded="true"]')
        if not names:
            self.page.wait_for_selector(f".results.done:not(:has({shut}))", timeout=180_000)
        return self.finished()

    def card(self, name):
        """If the finished page does not show it, it is looked for in the folds."""
        card = self.page.locator(f'.card[data-name="{name}"]')
        if not card.count() and self.page.locator(".results.done").count():
            self.unfold()
        return card

    def export(self, name, label):
        """An entry of a chart's menu, ready to click."""
        self.card(name).locator(".menu:not([open]) summary").click()
        return self.card(name).get_by_role("button", name=f"{label}:")

    def table(self, name):
        """The rows behind a chart or table, as dictionaries."""
        data = json.loads(self.card(name).locator(".data-table").get_attribute("data-table"))
        return [dict(zip(data["columns"], row, strict=True)) for row in data["rows"]]

    def tile(self, label):
        return self.page.locator(".tile", has_text=label).first.locator(".tile-value")

    def serious_violations(self):
        violations = Axe().run(self.page).response["violations"]
        serious = (found for found in violations if found["impact"] in ("serious", "critical"))
        return [(found["id"], [node["html"][:200] for node in found["nodes"][:3]]) for found in serious]

    def out_of_sight(self, selector):
        """Those of these parts, of which there must be some, that are not wholly inside the window."""
        size, parts = self.page.viewport_size, self.page.locator(selector).all()
        assert parts
        boxes = ((part.get_attribute("class"), part.bounding_box()) for part in parts)
        return [
            (name, box)
            for name, box in boxes
            if min(box["x"], box["y"]) < 0
            or box["x"] + box["width"] > size["width"]
            or box["y"] + box["height"] > size["height"]
        ]

    def overflows(self):
        return self.page.evaluate("document.documentElement.scrollWidth > innerWidth")
