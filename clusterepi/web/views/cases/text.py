"""What the Cases page says of a fit."""

import math

import pandas as pd

from clusterepi.study.questions.cases.result import SIGNIFICANT, CasesResult
from clusterepi.study.study import Study
from clusterepi.web.labels import R0
from clusterepi.wording import counted, number, percent, significant


def interval(row: pd.Series, name: str, digits: int = 2) -> str:
    middle, low, high = (significant(row[name + end], digits) for end in ("", "_low", "_high"))
    return f"{middle} ({low} to {high})"


def share(row: pd.Series) -> str:
    return f"{percent(row.share)} ({percent(row.share_low)} to {percent(row.share_high)})"


def answer(result: CasesResult) -> str:
    row = result.overall
    if result.has_few_cases:
        return (
            f"So few cases say only that ⟨T⟩ is below {significant(row.T_high, 2)}, and {R0} below"
            f" {significant(row.R0_high, 2)}."
        )
    return (
        f"The transmissibility ⟨T⟩ here is {interval(row, 'T')}, and {R0} is {interval(row, 'R0')} for a"
        f" first case, with 90% intervals. Of later cases, {share(result.estimates.iloc[-1])} were caught"
        " outside."
    )


def example(true_T: float) -> str:
    return (
        f"These cases are a synthetic outbreak, simulated at ⟨T⟩ = {significant(true_T)}. Bring your own"
        " above."
    )


def curve_reading(result: CasesResult) -> str:
    verdict = "The model fits the curve" if result.curve_fits else "The model fits the curve poorly"
    return (
        f"{verdict}: the cases lie outside its band on {result.days_outside} of"
        f" {counted(len(result.busy_days), 'day')}."
    )


def network_finding(checks: pd.Series) -> str:
    if math.isnan(checks.p_network):
        return "Every pair here is in equal contact, so there is no network for the cases to follow."
    if checks.p_network > SIGNIFICANT:
        return (
            f"Who fell ill does not clearly follow the network (p = {checks.p_network:.2g}), so these"
            " contacts may not be the ones that matter, or the cases are too few to tell."
        )
    text = f"Who fell ill follows the network (p = {checks.p_network:.2g})."
    if math.isnan(checks.p_beyond_groups):
        return text
    adds = "add to" if checks.p_beyond_groups <= SIGNIFICANT else "add nothing clear to"
    return f"{text} The contacts {adds} what the groups alone say (p = {checks.p_beyond_groups:.2g})."


def forecast_finding(forecast: pd.DataFrame, backtest: pd.DataFrame | None) -> str:
    text = f"If nothing changes, the next two weeks bring {_total(forecast.iloc[-1])}."
    if backtest is None:
        return f"{text} A week ago there were too few cases to try the same forecast."
    week = backtest.iloc[-1]
    verdict = "within that range"
    if not week.total_low <= week.observed_total <= week.total_high:
        verdict = "above that range" if week.observed_total > week.total_high else "below that range"
    return (
        f"{text} A week ago, the same forecast gave {_total(week)} for the week, and"
        f" {week.observed_total:.0f} came, which is {verdict}."
    )


def assumptions(result: CasesResult) -> str:
    return (
        f"The fit assumes summed contacts, and this course. {result.course} The dates multiply both"
        f" periods by {interval(result.checks.iloc[0], 'stretch')}."
    )


def methods(_: Study, result: CasesResult) -> str:
    return (
        f"The dates of onset of {result.source} were fitted by Markov chain Monte Carlo, in two chains, with"
        " unseen infections as missing data and a steady hazard from outside. Each rate had a gamma prior"
        f" of shape 0.5 and rate 0.1. {assumptions(result)} Whether cases followed the network was tested"
        " against 999 shuffles of the people."
    )


def _total(row: pd.Series) -> str:
    return f"{counted(round(row.total), 'case')} ({number(row.total_low, 0)} to {number(row.total_high, 0)})"
