"""Fitting an observed outbreak."""

import warnings
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from clusterepi.disease.course import Course
from clusterepi.disease.scenarios import Scenario, as_scenario
from clusterepi.errors import DiseaseWarning, FieldError, InputError, check_count, check_number
from clusterepi.fitting import cautions
from clusterepi.fitting.final_size import final_size_posterior, takeoff_chances
from clusterepi.fitting.forecast import fitted_band, forecast
from clusterepi.fitting.model import ALL, FittedModel, weighted_quantiles
from clusterepi.fitting.network_test import NetworkTest
from clusterepi.fitting.sampler import SWEEPS, Chains, run_chains
from clusterepi.fitting.state import Data, State, data_of
from clusterepi.network.graph import Network, checked_network
from clusterepi.progress import Progress, portion, silent
from clusterepi.readers import ReadingWarning
from clusterepi.readers.linelist import LONGEST_DAYS, Linelist, read_linelist, some_of

OUTSIDE = "outside"
WEEK = 7
LEAST_SEEN = 0.01
_COURSES_UNTIL_OVER = 3  # With no `now`, nobody else fell ill for so many latent and infectious periods.
_FEWEST_FOR_A_BACKTEST = 5


@dataclass
class Fit:
    """What `fit_outbreak` found. Its docstring describes the fields."""

    estimates: pd.DataFrame
    p_network: float = np.nan
    forecast: pd.DataFrame = field(default_factory=pd.DataFrame)
    exposed: pd.DataFrame = field(default_factory=pd.DataFrame)
    p_beyond_groups: float = np.nan
    curve: pd.DataFrame = field(default_factory=pd.DataFrame)
    backtest: pd.DataFrame = field(default_factory=pd.DataFrame)
    stretch: tuple[float, float, float] = (1, 1, 1)
    setting_weights: dict[str, float] = field(default_factory=dict)
    cautions: list[str] = field(default_factory=list)


def fit_outbreak(
    net: Network,
    cases: Any,
    course: Course,
    scenario: str | Scenario = "homogeneous",
    seen: float = 1.0,
    now: Any = None,
    by_setting: bool = False,
    seed: int = 0,
    *,
    cases_id: str | None = None,
    cases_onset: str | None = None,
) -> Fit:
    """How transmissible a disease was, from an outbreak that was observed on this network.

    Contacts are summed, even if the network has times.

    Parameters
    ----------
    net : Network
        The contact network, of up to 5,000 people and 250,000 contacts.
    cases : int, mapping, path or DataFrame
        A final size; a mapping from id to the day or date of onset; or a linelist with those two columns.
    course : Course
        The latent and infectious periods, and the days before symptoms. With a `shape`, dates also say how
        much longer or shorter the periods were.
    scenario : str or Scenario, default "homogeneous"
        How people differ, and who was immune. With dates, susceptibility may differ only by group.
    seen : float, default 1
        The chance that a case was counted or listed.
    now : int, str or date, optional
        For an outbreak under way, the day before which the list is complete. By default it is over.
    by_setting : bool, default False
        Whether each of the network's settings gets a rate of its own. It needs dates.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.
    cases_id : str, optional
        The linelist's column of ids, if it is not the one that is found.
    cases_onset : str, optional
        Its column of onsets.

    Returns
    -------
    Fit
        `estimates` has a row for each `setting`, the first of which is "all": the median `T` with its 90%
        interval from `T_low` to `T_high`, the same for `R0` (a first case's offspring), and the `share` of
        cases caught there. With dates, the last row is "outside", and there is more:

        `p_network` is small if who fell ill follows the network, and `p_beyond_groups` if the contacts add
        to the groups. `curve` has the `observed` cases by day, with the model's band. `forecast` has the
        `cases` to be seen on each of 14 days from now, and their running `total`, each with `_low` and
        `_high`. `backtest` is that forecast as it stood a week earlier. `exposed` lists those not yet ill by
        their `contact` with recent cases. `stretch` is the fitted factor on both periods, with its interval.
        `setting_weights` carries the settings' rates to `Network.with_setting_weights`.

    Warns
    -----
    DiseaseWarning
        If the data cannot tell: too few cases, everyone infected, a point source, or no convergence.

    References
    ----------
    P. D. O'Neill and G. O. Roberts (1999). Bayesian inference for partially observed stochastic epidemics.
    J. R. Stat. Soc. A 162, 121–129.

    Examples
    --------
    >>> from clusterepi import generate_network
    >>> fit = fit_outbreak(generate_network("ward"), 17, Course(latent=2, infectious=4, shape=4))
    >>> row = fit.estimates.iloc[0]
    >>> row.setting, bool(row.T_low < 0.025 < row.T_high)
    ('all', True)
    """
    if not isinstance(course, Course):
        raise InputError(f"course takes a Course, not {course!r}.")
    check_number("seen, the share of cases that are seen,", seen, LEAST_SEEN, 1)
    model = FittedModel(checked_network(net), as_scenario(scenario), course, seen, by_setting)
    if isinstance(cases, int | float | np.number):
        if by_setting or now is not None:
            raise InputError("by_setting and now need dates of onset, and this is a final size.")
        fit = fit_final_size(model, cases, seed)
    else:
        linelist = read_linelist(cases, net, cases_id, cases_onset)
        for note in linelist.notes:
            warnings.warn(note, ReadingWarning, stacklevel=2)
        fit = fit_dates(model, linelist, now, seed)
    for caution in fit.cautions:
        warnings.warn(caution, DiseaseWarning, stacklevel=2)
    return fit


def fit_final_size(model: FittedModel, cases: Any, seed: int) -> Fit:
    cases = check_count("The number of cases", cases, 1, model.network.n)
    R, weights = final_size_posterior(_on_summed_contacts(model), cases, seed)
    row = _row(ALL, model.transmissibility(R), model.mean_degrees[0], weights)
    return Fit(pd.DataFrame([row]), cautions=cautions.about_the_size(model, cases))


def fit_dates(
    model: FittedModel, linelist: Linelist, now: Any, seed: int, progress: Progress = silent
) -> Fit:
    model = _on_summed_contacts(model)
    course, network = model.course, model.network
    last_onset = int(np.nanmax(linelist.onset_days))
    if now is None:
        today = last_onset + 1 + int(np.ceil(_COURSES_UNTIL_OVER * (course.latent + course.infectious)))
    else:
        today = _checked_now(linelist, now, network)
    data = data_of(model, linelist.onset_days, today)
    chains = run_chains(data, seed, progress=portion(progress, 0, 0.6))
    weights = draw_weights(model, chains, linelist.cases, seed)
    states = _resampled(chains, weights, seed)

    progress(0.6, "Checking the fit")
    middle, low, high = weighted_quantiles(chains.trace.stretch, weights).tolist()
    fitted_course = replace(course, latent=course.latent * middle, infectious=course.infectious * middle)
    test = NetworkTest(model, linelist.onset_days, fitted_course, seed)
    fit = Fit(
        estimates=dated_estimates(model, chains, weights),
        p_network=test.p_value(),
        p_beyond_groups=test.p_value(network.grouping.codes) if network.grouping else np.nan,
        curve=_labelled(fitted_band(data, states, seed), linelist, first=0),
        forecast=_labelled(forecast(data, states, seed), linelist, first=today),
        exposed=_exposed(network, linelist, since=today - fitted_course.latent - fitted_course.infectious),
        stretch=(middle, low, high),
        setting_weights=_setting_weights(model, chains),
        cautions=cautions.about_the_dates(model, linelist.onset_days, now is None, middle, chains.converged),
    )
    if now is not None:
        fit.backtest = _backtest(model, data, linelist, seed, portion(progress, 0.7, 1))
    return fit


def draw_weights(model: FittedModel, chains: Chains, cases: int, seed: int) -> np.ndarray:
    """With one rate, they allow for people bringing the outbreaks that took off."""
    R = chains.trace.R
    return 1 / takeoff_chances(model, cases, R[:, 0], seed) if R.shape[1] == 1 else np.ones(len(R))


def dated_estimates(model: FittedModel, chains: Chains, weights: np.ndarray) -> pd.DataFrame:
    degrees, sources = model.mean_degrees, chains.trace.sources
    shares = sources / np.maximum(sources.sum(axis=1, keepdims=True), 1)

    def share(draws: np.ndarray) -> dict[str, float]:
        _, low, high = weighted_quantiles(draws, weights)
        return {"share": float(np.average(draws, weights=weights)), "share_low": low, "share_high": high}

    T = np.array([model.transmissibility(R, setting) for setting, R in enumerate(chains.trace.R.T)])
    rows = [_row(ALL, degrees @ T / degrees.sum(), degrees.sum(), weights) | share(1 - shares[:, -1])]
    if model.by_setting:
        for setting, name in enumerate(model.setting_names):
            rows.append(_row(name, T[setting], degrees[setting], weights) | share(shares[:, setting]))
    return pd.DataFrame([*rows, {"setting": OUTSIDE, **share(shares[:, -1])}])


def _row(setting: str, T: np.ndarray, degree: float, weights: np.ndarray) -> dict[str, Any]:
    quantiles = weighted_quantiles(T, weights)
    return {
        "setting": setting,
        **dict(zip(("T", "T_low", "T_high"), quantiles, strict=True)),
        "share": np.nan,
        **dict(zip(("R0", "R0_low", "R0_high"), quantiles * degree, strict=True)),
    }


def _on_summed_contacts(model: FittedModel) -> FittedModel:
    return replace(model, course=replace(model.course, contacts="summed"))


def _checked_now(linelist: Linelist, now: Any, network: Network) -> int:
    today = linelist.day_of(now)
    if len(late := network.ids[linelist.onset_days > today]):
        raise FieldError(
            f"The onsets of {some_of(late)} are after now. Correct them, or give a later day.", "now"
        )
    if today > LONGEST_DAYS:
        raise FieldError(
            "That is over ten years after the first onset. Leave it out if the outbreak is over.", "now"
        )
    return max(today, int(np.nanmax(linelist.onset_days)) + 1)  # A day with a listed onset has been observed.


def _resampled(chains: Chains, weights: np.ndarray, seed: int) -> list[State]:
    """As many states, each as often as its weight says."""
    own = weights.reshape(len(chains.states), -1)[:, -1]
    steps = (np.arange(len(own)) + np.random.default_rng(seed).random()) / len(own)
    return [chains.states[at] for at in np.searchsorted(own.cumsum() / own.sum(), steps)]


def _labelled(table: pd.DataFrame, linelist: Linelist, first: int) -> pd.DataFrame:
    """With `day` as the linelist numbers it or, beside a `date`, from the first onset."""
    days = table.day + first
    if not linelist.dated:
        return table.assign(day=linelist.labels(days))
    table = table.assign(day=days)
    table.insert(1, "date", linelist.labels(days))
    return table


def _exposed(network: Network, linelist: Linelist, since: float) -> pd.DataFrame:
    """No chances are given: the fit ranks people no better than this, and overstates the highest."""
    from_recent = np.repeat(linelist.onset_days >= np.floor(since), network.degrees)
    contacts = network.indices[from_recent]
    weights = None if network.weights is None else network.weights[from_recent]
    table = pd.DataFrame({"id": network.ids})
    if network.groups is not None:
        table["group"] = network.groups
    table["contact"] = np.bincount(contacts, weights, network.n).astype(float)
    table["cases_met"] = np.bincount(contacts, minlength=network.n)
    well = table[np.isnan(linelist.onset_days) & (table.cases_met > 0)]
    return well.sort_values("contact", ascending=False, kind="stable", ignore_index=True)


def _setting_weights(model: FittedModel, chains: Chains) -> dict[str, float]:
    """Each setting's rate for a unit of weight, against the lowest."""
    if not model.by_setting:
        return {}
    rates = np.median(chains.trace.R, axis=0) / model.mean_doses
    return dict(zip(model.setting_names, (rates / rates.min()).tolist(), strict=True))


def _backtest(
    model: FittedModel, data: Data, linelist: Linelist, seed: int, progress: Progress
) -> pd.DataFrame:
    """The forecast from what was known a week ago, beside the `observed_total` since."""
    then = int(data.now) - WEEK
    known = np.where(linelist.onset_days < then, linelist.onset_days, np.nan)
    if (cases := int(np.isfinite(known).sum())) < _FEWEST_FOR_A_BACKTEST:
        return pd.DataFrame()
    earlier = data_of(model, known, then)
    chains = run_chains(earlier, seed, SWEEPS // 2, progress)
    states = _resampled(chains, draw_weights(model, chains, cases, seed), seed)
    since = (linelist.onset_days[linelist.onset_days >= then] - then).astype(int)
    table = forecast(earlier, states, seed, WEEK).assign(
        observed_total=np.bincount(since, minlength=WEEK).cumsum()
    )
    return _labelled(table, linelist, first=then)
