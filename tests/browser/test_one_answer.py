"""A study's figures are the same on each page, in its report and in its CSV."""

import html
import io
import re
from urllib.parse import urlencode

import pandas as pd
import pytest

CHANCES = {
    "": r"or more\) ([\d.]+)% of the time",
    "outbreaks": r"or more\) ([\d.]+)% of the time",
    "causes": r"or more\) ([\d.]+)% of the time",
    "interventions": r"or more\) from ([\d.]+)%",
}


def downloaded(dashboard, label):
    return dashboard.download(dashboard.page.get_by_role("link", name=label)).path().read_text()


def chance_in(page, table, fields):
    if page == "causes":
        return table.query("outcome == 'P'").study_value.iloc[0]
    return table.P_direct[0] if page == "interventions" else table.P_direct[table["T"] == fields["T"]].item()


def test_pages_reports_and_tables_agree(dashboard):
    """tests/study/test_one_answer.py does the same for studies drawn at random, without a browser."""
    fields = {"network": "ward", "T": 0.07, "groups": "Patients:2::", "immune": 0.25, "start_cases": 3}
    chances = {}
    for page, pattern in CHANCES.items():
        dashboard.open(f"{page}?arrivals=once&{urlencode(fields)}")
        answer = dashboard.page.inner_text(".note.answer")
        assert answer in html.unescape(downloaded(dashboard, "Report (HTML)"))
        chances[page] = float(re.search(pattern, answer)[1]) / 100
        table = pd.read_csv(io.StringIO(downloaded(dashboard, "Results (CSV)")))
        assert chance_in(page, table, fields) == pytest.approx(chances[page], abs=0.005)
    assert len(set(chances.values())) == 1


def test_interventions_opened_directly_has_the_disease_of_the_other_pages(dashboard):
    chances = []
    for page in ("outbreaks", "interventions"):
        dashboard.open(f"{page}?network=ward&arrivals=once")
        chances.append(re.search(CHANCES[page], dashboard.page.inner_text(".note.answer"))[1])
    assert chances[0] == chances[1]


def test_a_report_names_the_groups_that_were_compared(dashboard):
    dashboard.open("interventions?network=ward&arrivals=once")
    dashboard.after(dashboard.page.get_by_role("button", name="Which group to vaccinate?").click)
    methods, _, chosen = downloaded(dashboard, "Report (HTML)").partition("<h2>Settings</h2>")
    for group in ("Patients", "Nurses", "Doctors"):
        assert f"80% of {group}" in methods.partition("<h2>Methods</h2>")[2]
        assert f"<td>{group}</td>" in chosen.partition("</table>")[0]


def test_the_number_of_cases_that_coverage_must_prevent_can_be_typed(dashboard):
    dashboard.open("interventions?network=ward&arrivals=once&compare_measures=traced&open=coverage")
    dashboard.after(lambda: dashboard.page.get_by_label("Number of cases").fill("5"))
    assert "chance of 5 cases or more falls" in dashboard.card("stopping").inner_text()
