"""Fitting as a user meets it: linelists, what it cannot tell, and how often its intervals are right."""

import datetime
import warnings

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

import clusterepi as ce
from benchmarks.fitting import calibration, outbreaks
from clusterepi.cli import main
from clusterepi.fitting import cautions
from clusterepi.fitting.model import FittedModel
from clusterepi.fitting.sampler import run_chains, split_r_hat
from clusterepi.fitting.state import data_of
from clusterepi.readers.linelist import read_linelist
from tests.readers.files import with_file

COURSE = ce.Course(latent=3, infectious=5, shape=4)
STAR = ce.Network.from_edges([1, 1, 1], [2, 3, 4], [1, 5, 2])


@pytest.fixture(scope="module")
def ward():
    return ce.generate_network("ward")


def onsets(text, **columns):
    return with_file(text, lambda path: read_linelist(path, STAR, **columns)).onset_days.tolist()


def quietly(*arguments, **options):
    with warnings.catch_warnings(action="ignore"):
        return ce.fit_outbreak(*arguments, **options)


@pytest.mark.parametrize(
    "text",
    [
        "id,onset\n1,2024-02-28\n3,2024-03-01\n",
        "1, 2024-02-28\n3, 2024-03-01\n",
        "age;reported;Date of onset;case_id\n4;01/03/2024;28/02/2024;1\n2;05/03/2024;01/03/2024;3\n",
        "patient\tday\n1\t7\n3\t9\n",
        "id,onset\n1,28 Feb 2024 23:00\n2,\n3,1 Mar 2024 01:00\n",
    ],
)
def test_one_linelist_however_it_is_written(text):
    assert onsets(text) == pytest.approx([0, np.nan, 2, np.nan], nan_ok=True)


@given(st.dates(datetime.date(1800, 1, 1), datetime.date(2100, 1, 1)), st.integers(0, 400))
def test_dates_keep_their_distance_and_their_labels(first, gap):
    later = first + datetime.timedelta(gap)
    linelist = read_linelist({2: first, 4: pd.Timestamp(later)}, STAR)
    assert (linelist.onset_days[3], linelist.labels(gap), linelist.day_of(later)) == (gap, str(later), gap)


@pytest.mark.parametrize(
    ("cases", "options", "message"),
    [
        ({1: 0, 9: 1}, {}, "nobody with the ids '9'"),
        (pd.DataFrame({"id": [1, 2, 1], "onset": [0, 1, 2]}), {}, "more than one row for '1'"),
        ({1: 0, 2: 8}, {"now": 5}, "onsets of '2' are after now"),
        ({1: "2024-03-01"}, {"now": 5}, "such as 2024-03-01"),
        ({1: "2024-03-01", 2: "soon"}, {}, "soon|unclear"),
        (pd.DataFrame({"id": [1], "a": [3], "b": [4]}), {}, "which column holds the onsets"),
        (5, {}, "number of cases"),
        (2, {"seen": 0}, "seen"),
        ({1: 0}, {"by_setting": True}, "settings"),
        ({1: 0}, {"scenario": "variable-susceptibility"}, "susceptibility varies"),
    ],
)
def test_what_cannot_be_fitted_is_named(cases, options, message):
    with pytest.raises(ce.InputError, match=message):
        ce.fit_outbreak(STAR, cases, COURSE, **options)


def test_a_large_network_is_refused_with_the_limit():
    with pytest.raises(ce.InputError, match="up to 5,000 people"):
        ce.fit_outbreak(ce.Network.from_edges([0], [1], n=5001), 2, COURSE)


def test_it_says_when_it_cannot_tell(ward):
    model = FittedModel(ward, ce.Scenario(), COURSE, seen=1)
    steady = np.linspace(0, 60, 30).round()

    def said(days=steady, is_over=True, stretch=1, converged=True):
        return " ".join(cautions.about_the_dates(model, days, is_over, stretch, converged))

    assert said() == ""
    assert "only the upper end" in said(steady[:10])
    assert "Everyone" in said(np.linspace(0, 60, 75))
    assert "only the lower end" in cautions.about_the_size(model, 75)[0]
    assert "point source" in said(steady // 20) and "point source" in said(stretch=0.4)
    assert "2.5 times as long" in said(stretch=2.5)
    assert "not converged" in said(converged=False)
    growing = 12 * np.log10(np.arange(1, 31))
    assert "give now" in said(growing) and said(growing, is_over=False) == ""


def test_a_point_source_is_warned_of(ward):
    with pytest.warns(ce.DiseaseWarning, match="point source"):
        ce.fit_outbreak(ward, {person: at % 2 for at, person in enumerate(ward.ids[::3])}, COURSE)


def test_chains_that_disagree_are_noticed():
    values = np.random.default_rng(0).normal(size=(2000, 1))
    assert (
        split_r_hat(values, chains=2)
        < 1.01
        < 1.1
        < split_r_hat(values + (np.arange(2000) >= 1000)[:, None], 2)
    )


def test_someone_who_escapes_a_case_is_likelier_to_be_immune_and_the_rate_is_higher():
    days = np.array([0, 4, np.nan, np.nan])
    rates = []
    for immune in (0, 0.5):
        model = FittedModel(STAR, ce.Scenario(immune=immune), COURSE, seen=1)
        chains = run_chains(data_of(model, days, now=40), seed=0, sweeps=10_000)
        rates.append(np.median(chains.trace.R))
    flags = np.mean([state.immune for state in chains.states], axis=0)
    assert flags[:2].tolist() == [0, 0] and flags[2] > flags[3] > 0.5
    assert rates[1] > 2 * rates[0]


def test_those_not_yet_ill_are_ranked_by_their_contact_with_recent_cases():
    fit = quietly(STAR, {1: 0, 2: 3}, COURSE, now=4)
    assert fit.exposed[["id", "contact"]].values.tolist() == [[3, 5], [4, 2]]
    assert (fit.forecast.day.tolist(), fit.forecast.total_high.max() <= 2) == (list(range(4, 18)), True)


def test_the_network_test_finds_the_network_and_the_backtest_counts_the_last_week(ward):
    _, days = next(each for each in outbreaks(ward, (0.06,)) if np.sum(each[1] < 30) > 25)
    fit = quietly(ward, pd.Series(days, ward.ids)[days < 30], COURSE, now=30)
    assert fit.p_network < 0.05
    assert fit.backtest.observed_total.iloc[-1] == np.sum((days >= 23) & (days < 30))


def test_intervals_mostly_cover_the_truth_and_false_alarms_are_rare(ward):
    shares = calibration(ward, 20, truths=(0.04, 0.06))
    # With 90% and 5%, twenty outbreaks pass each of these 997 times in 1,000.
    assert min(shares["final size"], shares["dates"]) >= 14 / 20
    assert shares["false alarms"] <= 4 / 20


def test_a_final_size_sets_the_transmissibility_and_its_range_on_any_page(ward):
    row = ce.fit_outbreak(ward, 17, ce.Course()).estimates.iloc[0]
    tables = ce.run_study({"analysis": "outbreaks", "network": "ward", "final_size": 17, "simulations": 20})
    assert tables["results"].dropna(subset="cases")["T"].item() == pytest.approx(row["T"])
    assert set(tables["risk"].strength) == {"central", "low", "high"}


def test_the_command_fits_a_linelist_as_the_library_does(tmp_path):
    (contacts := tmp_path / "contacts.csv").write_text("source,target,weight\n1,2,1\n1,3,5\n1,4,2\n")
    (cases := tmp_path / "cases.csv").write_text("id,onset\n1,0\n2,3\n")
    arguments = ["run", str(contacts), "--cases", str(cases), "--set", "latent=3", "--set", "shape=4"]
    line = CliRunner().invoke(main, arguments).stdout.splitlines()[1].split(",")
    assert float(line[1]) == pytest.approx(quietly(STAR, cases, COURSE).estimates["T"][0])
