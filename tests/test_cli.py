import io
import json
import os
import subprocess
import sys

import networkx as nx
import pandas as pd
import pytest
from click.testing import CliRunner

import clusterepi as ce
from clusterepi.cli import READ_HELP, main
from clusterepi.readers import ReadingWarning, ReadOptions
from tests.oracles import ORACLES


@pytest.fixture
def karate(tmp_path):
    path = tmp_path / "karate.csv"
    nx.to_pandas_edgelist(nx.karate_club_graph()).to_csv(path, index=False)
    return path


def command(*words):
    return CliRunner().invoke(main, list(map(str, words)))


def table(*words):
    outcome = command("run", *words)
    assert outcome.exit_code == 0, outcome.output
    return pd.read_csv(io.StringIO(outcome.stdout), float_precision="round_trip")


def test_describe(karate):
    counts = json.loads(command("describe", karate, "--json").stdout)
    assert [counts[name] for name in ("nodes", "edges", "triangles", "squares")] == [34, 78, 45, 154]
    assert "triangles           45" in command("describe", karate).stdout


@pytest.mark.parametrize("kind", ["weighted", "unweighted"])
def test_run_gives_the_known_values(karate, kind):
    row = table(
        karate, "--scenario", "mild-both", "--T", "0.3", *["--unweighted"] * (kind == "unweighted")
    ).iloc[0]
    expected = ORACLES["karate_club"][kind]["mild-both"]
    assert row[list(expected)].to_dict() == pytest.approx(expected, abs=1e-8)


def test_run_writes_cautions_about_the_disease_to_standard_error(tmp_path):
    study = {"network": "ward", "disease": "measles", "grid": "0.1"}
    saved = tmp_path / "study.json"
    saved.write_text(json.dumps({"format": "clusterepi-study", "version": 1, "study": study}))
    outcome = command("run", saved)
    with pytest.warns(ce.DiseaseWarning, match="the first case infects") as caught:
        ce.run_study(saved)
    assert f"Warning: {caught[0].message}" in outcome.stderr
    assert "Warning" not in outcome.stdout


def test_run_gives_the_librarys_numbers(karate):
    found, network = table(karate, "--T", "0.2,0.5", "--seed", 4), ce.read_network(karate)
    assert found.P.tolist() == ce.percolate(network, [0.2, 0.5], seed=4).P.tolist()
    assert found.R0_2.tolist() == ce.rank_ratios(network, [0.2, 0.5], seed=4).query("rank == 2").R.tolist()


def test_own_infectiousness_matches_the_named_scenario(karate):
    own, named = (
        table(karate, "--T", 0.3, *words)
        for words in (["--infectiousness", "gamma 1"], ["--scenario", "exponential-period"])
    )
    assert own.drop(columns="scenario").equals(named.drop(columns="scenario"))


def test_degrees_feed_the_configuration_model(tmp_path):
    (tmp_path / "degrees.csv").write_text("degree,count\n3,10\n")
    command(
        "run",
        tmp_path / "degrees.csv",
        "--degrees",
        "--people",
        20_000,
        "--T",
        0.75,
        "--out",
        tmp_path / "out.csv",
    )
    assert pd.read_csv(tmp_path / "out.csv").P_unclustered[0] == pytest.approx(26 / 27, abs=1e-3)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--T", "2"], "from 0 to 1"),
        (["--T", "0,05"], "decimals with a point"),
        (["--scenario", "flu"], "no scenario 'flu'"),
        (["--seed", "-1"], "at least 0"),
        (["--weight", "hours"], "no column 'hours'"),
        (["--people", "5"], "needs --degrees"),
        (["--out", "no/such/folder.csv"], "Cannot write"),
        (["--T", "0.1", "--table", "x"], "no table 'x'"),
    ],
)
def test_bad_input_exits_2_with_its_cause(karate, words, cause):
    outcome = command("run", karate, *words)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert cause in outcome.stderr.splitlines()[-1]


def test_the_input_is_never_overwritten(karate):
    before = karate.read_bytes()
    assert command("run", karate, "--out", karate).exit_code == 2
    assert karate.read_bytes() == before


@pytest.mark.parametrize("name", ["run", "describe"])
def test_a_missing_file_is_named(name):
    outcome = command(name, "absent.csv")
    assert (outcome.exit_code, "absent.csv" in outcome.stderr) == (2, True)


def test_help_needs_no_science_and_survives_a_windows_pipe():
    program = (
        "import sys; from clusterepi.cli import main\n"
        "for words in ([], ['run'], ['describe'], ['serve']): main([*words, '-h'], standalone_mode=False)\n"
        "print('loaded:', *{'numpy', 'pandas', 'pydantic', 'numba'} & set(sys.modules))"
    )
    environment = {**os.environ, "PYTHONIOENCODING": "cp1252"}
    output = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, check=True)
    assert b"--time-unit" in output.stdout
    assert output.stdout.decode("ascii").splitlines()[-1] == "loaded:"


def test_every_option_of_reading_is_a_flag():
    assert set(READ_HELP) == set(ReadOptions.model_fields)


@pytest.fixture
def clubs(tmp_path):
    path = tmp_path / "clubs.csv"
    pd.Series(dict(nx.karate_club_graph().nodes(data="club")), name="club")[1:].to_csv(path, index_label="id")
    return path


def test_doubts_go_to_standard_error(karate, clubs):
    outcome = command("describe", karate, "--attributes", clubs, "--json")
    assert json.loads(outcome.stdout)["nodes"] == 34
    assert "Warning: The table of people lacks 1 of the 34" in outcome.stderr


def test_a_roster_is_built_once_confirmed(clubs):
    asked = command("describe", clubs)
    assert (asked.exit_code, "set layout='roster'" in asked.stderr) == (2, True)
    counts = json.loads(command("describe", clubs, "--layout", "roster", "--json").stdout)
    assert counts["edges"] == 16 * 15 // 2 + 17 * 16 // 2


def test_a_saved_study_runs_with_its_table_of_people(karate, clubs, tmp_path):
    fields = {"network": "upload", "grid": "0.3", "group": "club", "start_group": "Officer"}
    saved = tmp_path / "study.json"
    saved.write_text(json.dumps({"format": "clusterepi-study", "version": 1, "study": fields}))
    found = table(saved, "--network", karate, "--attributes", clubs)
    with pytest.warns(ReadingWarning):
        expected = ce.run_study(fields, karate, attributes=clubs)["results"]
    assert found.A.tolist() == expected.A.tolist()
    assert command("run", saved, "--network", karate).exit_code == 2
