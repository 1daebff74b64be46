"""What the Outbreaks page says of the risk, the days and the groups."""

import pandas as pd

from clusterepi.disease.start import Start
from clusterepi.study.questions.outbreaks.question import OutbreaksQuestion
from clusterepi.study.questions.outbreaks.result import OutbreaksResult, Risk
from clusterepi.study.questions.outbreaks.summaries import (
    halfway_days,
    leaders,
    median_last_day,
    share_near_threshold,
)
from clusterepi.study.study import Study
from clusterepi.web.views.shared.chances import RARE, chance_and_size, large_outbreak
from clusterepi.wording import counted, in_words, number, percent

ONE_IN_TWENTY = 0.05
_SMOOTH_FROM = 100  # A major-outbreak threshold from which aligning adds no spike of its own.
_NOTICEABLE = 0.02  # A share of the outbreaks, or of a peak.
_WHOLE_FROM = 100
_MOST_NAMED = 3  # Groups.


def rounded(cases: float, digits: int = 3) -> int:
    """
    >>> rounded(25_247), rounded(29)
    (25200, 29)
    """
    surplus_digits = max(0, len(str(int(cases))) - digits)
    return round(round(cases, -surplus_digits))


def decimals_for_count(mean: float) -> int:
    return 0 if mean >= _WHOLE_FROM else 1


def answer(study: Study, risk: Risk, line: int) -> str:
    text = chance_and_size(study, risk.outcome.P_direct, risk.outcome.A_direct, line, risk.people)
    if risk.has_range:
        text += f" Over the range of transmissibility, that chance runs from {over_the_range(risk, line)}."
    return text


def over_the_range(risk: Risk, cases: int) -> str:
    low, _ = risk.at_least(cases, "low")
    high, _ = risk.at_least(cases, "high")
    return f"{percent(low)} to {percent(high)}"


def risk_reading(risk: Risk, start: Start) -> str:
    size, _, _ = risk.size_reached_by(ONE_IN_TWENTY)
    if start.is_a_term:
        return f"One term in twenty reaches {counted(rounded(size), 'case')}, those from outside included."
    spreads, _ = risk.at_least(start.cases + 1)
    return (
        f"{percent(1 - spreads)} of outbreaks infect nobody else;"
        f" one in twenty reaches {counted(rounded(size), 'case')}."
    )


def sizes_reading(sizes: pd.DataFrame, line: int) -> str:
    near = share_near_threshold(sizes, line)
    around = f"within a factor of two of the major-outbreak threshold ({line:,} cases)"
    if near > _NOTICEABLE:
        return (
            f"{percent(near)} of outbreaks end {around}, so the chance of an epidemic depends on where that"
            " is set."
        )
    return f"{'Few' if near else 'No'} outbreaks end {around}, so its exact value hardly matters."


def no_curve(line: int) -> str:
    return f"No outbreak simulated in days reached {line:,} cases, so there is no epidemic curve."


def days_reading(curve: pd.DataFrame, peaks: pd.DataFrame, line: int, is_a_term: bool = False) -> str:
    if peaks.empty:
        return no_curve(line)
    peak = _highest(curve, "incidence")
    if is_a_term:
        return f"In terms with {line:,} cases or more, mean incidence peaks around day {number(peak.day, 0)}."
    return (
        f"Among outbreaks of {line:,} cases or more, mean incidence peaks around day {number(peak.day, 0)},"
        f" and half are over by day {number(median_last_day(peaks), 0)}."
    )


def prevalence_reading(curves: pd.DataFrame, line: int) -> str:
    plain = _highest(curves[~curves.aligned], "prevalence")
    aligned = _highest(curves[curves.aligned], "prevalence")
    decimals = decimals_for_count(aligned.prevalence)
    plain_peak = number(plain.prevalence, decimals)
    if line < _SMOOTH_FROM:
        return (
            f"Mean prevalence peaks at {plain_peak} on day {number(plain.day, 0)}."
            " Aligning outbreaks this small exaggerates the peak."
        )
    text = (
        f"With epidemics aligned in time, mean prevalence peaks at {number(aligned.prevalence, decimals)}"
        f" on day {number(aligned.day, 0)}."
    )
    if plain.prevalence < (1 - _NOTICEABLE) * aligned.prevalence:
        lowered = 1 - plain.prevalence / aligned.prevalence
        return f"{text} Without aligning, the peak is {percent(lowered)} lower."
    return f"{text} Without aligning, it peaks at {plain_peak}."


def days_method(study: Study[OutbreaksQuestion], outbreaks: int, line: int) -> str:
    text = (
        f"Means of {outbreaks:,} outbreaks that reached {line:,} cases, with bands that hold nine in ten."
        " Aligning shifts each in time so that all reach that size on the same day."
    )
    if study.question.period == "exponential":
        text += " These curves alone have an exponential infectious period, at the same ⟨T⟩."
    if study.disease.scenarios[0].startswith("all-or-none"):
        text += " Transmission that is certain comes at a random moment of the infectious period."
    return text


def groups_reading(groups: pd.DataFrame) -> str:
    ranking = _ranking(groups, "infected", subject="The risk", preposition="for")
    return ranking or "The risk does not differ clearly between groups."


def introductions_reading(groups: pd.DataFrame, line: int) -> str:
    if groups.P_direct.max() < RARE:
        return f"One introduction hardly ever leads to {large_outbreak(line)}, in any of these groups."
    ranking = _ranking(
        groups, "P_direct", subject=f"The chance of {large_outbreak(line)}", preposition="from"
    )
    return ranking or "The chance does not depend clearly on the group of the first case."


def flows_reading(flows: pd.DataFrame) -> str:
    if not (total := flows.infections.sum()):
        return "Nobody was infected beyond the introductions."
    within = flows.infections[flows.source == flows.target].sum()
    top = _highest(flows, "infections")
    route = f"within {top.source}" if top.source == top.target else f"from {top.source} to {top.target}"
    return (
        f"{percent(within / total)} of infections stay within a group. The most common route is {route},"
        f" with {percent(top.infections / total)}."
    )


def group_days_reading(curves: pd.DataFrame) -> str:
    days = halfway_days(curves)
    first, last = number(min(days), 0), number(max(days), 0)
    when = f"around day {first}" if first == last else f"between days {first} and {last}"
    return f"In an epidemic, each group has had half of its cases {when}."


def methods(study: Study, result: OutbreaksResult) -> str:
    assert result.risk and result.in_days, "Only a finished result has methods."
    text = (
        f"Risks came from {result.risk.outbreaks:,} simulated outbreaks, with infectiousness, susceptibility"
        f" and immunity drawn afresh for each. An epidemic was {result.line:,} cases or more, index cases"
        " included. In the results table, the figures quoted are P_direct, A_direct and cases."
    )
    if followed := result.risk.standing_for_others():
        text += f" Of the large ones, {followed:,} were followed to their end and weighted for the rest."
    text += f" Curves in days averaged {len(result.in_days.peaks):,} epidemics in continuous time."
    if days := result.disease.repeat_days:
        text += (
            f" The main results used {study.disease.timing} contacts. Recorded ones were repeated every"
            f" {days:g} days, from a uniformly chosen moment; summed ones spread the same records evenly over"
            " that time."
        )
    return text


def _ranking(groups: pd.DataFrame, column: str, subject: str, preposition: str) -> str | None:
    """The highest groups and the lowest, unless none can be told apart."""
    first = leaders(groups, column)
    if len(first) == len(groups):
        return None
    who = in_words(first) if len(first) <= _MOST_NAMED else f"{first[0]} and {len(first) - 1:,} others"
    lowest = groups.loc[groups[column].idxmin()]
    return (
        f"{subject} is highest {preposition} {who} ({percent(groups[column].max())}),"
        f" and lowest {preposition} {lowest.group} ({percent(lowest[column])})."
    )


def _highest(rows: pd.DataFrame, column: str) -> pd.Series:
    return rows.loc[rows[column].idxmax()]
