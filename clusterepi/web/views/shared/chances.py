"""The chance and size of an epidemic in words, the same on every page."""

from clusterepi.study.result import Timing
from clusterepi.study.study import Study
from clusterepi.wording import FEWEST_FOR_AN_EPIDEMIC, chance, counted, estimate, number, percent

RARE = 0.001  # Below this, a sample's share is a few outbreaks or none.
_COUNTED_UP_TO = 2000  # People. In a larger place, a size is a share.
_TIMING_VERDICTS = {
    "matters": "Timing matters here.",
    "matters little": "Timing matters little here.",
    "unclear": "These simulations cannot tell whether timing matters here.",
}


def rounded_chance(share: float) -> str:
    """Simulations cannot show that something never or always happens.

    >>> rounded_chance(0.237), rounded_chance(0), rounded_chance(1)
    ('24%', 'less than 0.1%', 'over 99.9%')
    """
    if share < RARE:
        return "less than 0.1%"
    return "over 99.9%" if share > 1 - RARE else percent(share)


def large_outbreak(line: int) -> str:
    """
    >>> large_outbreak(18), large_outbreak(3)
    ('an epidemic (18 cases or more)', '3 cases or more')
    """
    cases = f"{counted(line, 'case')} or more"
    return f"an epidemic ({cases})" if line >= FEWEST_FOR_AN_EPIDEMIC else cases


def chance_label(line: int) -> str:
    return (
        "Chance of an epidemic (P)"
        if line >= FEWEST_FOR_AN_EPIDEMIC
        else f"Chance of {large_outbreak(line)} (P)"
    )


def timing_finding(timing: Timing, line: int, quoted: str) -> str:
    """Whether replaying the records changes the answer. The page's figures are for the `quoted` contacts."""
    recorded, summed = timing.recorded, timing.summed
    return (
        f"{_TIMING_VERDICTS[timing.verdict]} With no action, the chance of {large_outbreak(line)} is"
        f" {chance(recorded.P_direct, recorded.P_direct_se)} with contacts at their recorded times, and"
        f" {chance(summed.P_direct, summed.P_direct_se)} with them summed over time. The mean size is"
        f" {number(recorded.cases, 1)} against {number(summed.cases, 1)} cases. With nobody immune, the first"
        f" case infects {estimate(timing.recorded_offspring, timing.recorded_offspring_se, 2)} against"
        f" {number(timing.summed_offspring, 2)}. This page uses {quoted} contacts."
    )


def introductions_lead(study: Study) -> str:
    if weeks := study.introductions.weeks:
        return f"A term of {counted(weeks, 'week')} leads"
    cases = study.introductions.cases
    return "One introduction leads" if cases == 1 else f"{cases:,} introductions lead"


def chance_and_size(study: Study, P: float, A: float, line: int, people: int) -> str:
    text = f"{introductions_lead(study)} to {large_outbreak(line)} {how_often(P)}"
    if P < RARE:
        return f"{text}."
    if people > _COUNTED_UP_TO:
        return f"{text}, and {percent(A)} of people are then infected on average."
    infected = number(A * people, 1 if A * people < 9.5 else 0)
    return f"{text}, and {infected} of the {people:,} people are then infected on average."


def how_often(chance: float) -> str:
    return f"{rounded_chance(chance)} of the time"
