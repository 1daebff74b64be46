"""A page's figures in a notebook, and its report from the command."""

import hashlib
import json
import subprocess
import sys

import pandas as pd
import pytest
from click.testing import CliRunner

import clusterepi as ce
from clusterepi.cli import main
from clusterepi.study.catalogue import ANALYSES


@pytest.mark.filterwarnings("ignore::clusterepi.DiseaseWarning")
@pytest.mark.parametrize("analysis", sorted(ANALYSES.keys() - {"reading"}))
def test_every_page_gives_figures_that_plotly_accepts(analysis):
    figures = ce.study_figures({"analysis": analysis, "network": "ward"})
    assert figures
    assert all(figure.data and figure.layout.title.text for figure in figures.values())


def test_a_figure_holds_the_numbers_of_its_table():
    study = {"network": "cliques", "people": 20, "grid": "0.5, 1"}
    drawn = [[y for y in trace.y if y is not None] for trace in ce.study_figures(study)["P"].data]
    assert ce.run_study(study)["results"].P.tolist() in drawn


def test_the_command_writes_a_report_that_names_its_file(tmp_path):
    contacts, report, table = tmp_path / "R&D <b>.csv", tmp_path / "report.html", tmp_path / "table.csv"
    contacts.write_text("from,to\n" + "".join(f"{one},{(one + 1) % 30}\n" for one in range(30)))
    command = [sys.executable, "-c", "from clusterepi.cli import main; main()", "run", contacts, "--T", "1"]
    subprocess.run([*command, "--report", report, "--out", table], check=True)
    text = report.read_text(encoding="utf-8")
    assert "30 people, 30 contacts" in text
    assert f"R&amp;D &lt;b&gt;.csv ({hashlib.sha256(contacts.read_bytes()).hexdigest()})" in text
    assert pd.read_csv(table).P.tolist() == [1]


def test_a_report_never_overwrites_an_input(tmp_path):
    (contacts := tmp_path / "contacts.csv").write_text("a,b\n")
    outcome = CliRunner().invoke(main, ["run", str(contacts), "--report", str(contacts)])
    assert "not be an input" in outcome.output
    assert contacts.read_text() == "a,b\n"


def test_an_analysis_with_no_page_has_no_figures_and_no_report(tmp_path):
    study, saved = {"analysis": "reading", "network": "ward"}, tmp_path / "study.json"
    with pytest.raises(ce.InputError, match="has no page"):
        ce.study_figures(study)
    saved.write_text(json.dumps({"format": "clusterepi-study", "version": 1, "study": study}))
    refused = CliRunner().invoke(main, ["run", str(saved), "--report", str(tmp_path / "report.html")])
    assert refused.exit_code == 2 and "has no page" in refused.output
