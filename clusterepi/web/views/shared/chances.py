"""The chance and size of an epidemic in words, the same on every page."""

from collections.abc import Mapping
from typing import Any

from clusterepi.study.disease_choice import DiseaseChoice
from clusterepi.wording import chance, estimate, number, percent

FEWEST_FOR_AN_EPIDEMIC = 8  # A handful of cases is not called one, wherever the line lies.
RARE = 0.001  # Below this, a sample's share is a few outbreaks or none.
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
    return "less than 0.1%" if share < RARE else "over 99.9%" if share > 1 - RARE else percent(share)


def large_outbreak(line: int) -> str:
    """
    >>> large_outbreak(18), large_outbreak(3)
    ('an epidemic (18 cases or more)', '3 cases or more')
    """
    cases = f"{line:,} case{'s' * (line != 1)} or more"
    return f"an epidemic ({cases})" if line >= FEWEST_FOR_AN_EPIDEMIC else cases


def chance_label(line: int) -> str:
    return (
        "Chance of an epidemic (P)"
        if line >= FEWEST_FOR_AN_EPIDEMIC
        else f"Chance of {large_outbreak(line)} (P)"
    )


def timing_finding(timing: Mapping[str, Any], line: int, quoted: str) -> str:
    """Whether replaying the records changes the answer. The page's figures are for the `quoted` contacts."""
    both = timing["recorded"], timing["summed"]
    chances = [chance(each["P_direct"], each["P_direct_se"]) for each in both]
    cases = [number(each["cases"], 1) for each in both]
    first = [estimate(each["first_case"], each["first_case_se"], 2) for each in both]
    return (
        f"{_TIMING_VERDICTS[timing['verdict']]} With no action, the chance of {large_outbreak(line)} is"
        f" {chances[0]} with contacts at their recorded times, and {chances[1]} with them summed. An outbreak"
        f" averages {cases[0]} and {cases[1]} cases, and with nobody immune the first case infects {first[0]}"
        f" and {first[1]}. The figures above are for {quoted} contacts."
    )


def introductions_lead(study: DiseaseChoice) -> str:
    cases = study.start().cases
    return "One introduction leads" if cases == 1 else f"{cases:,} introductions lead"


def chance_and_size(study: DiseaseChoice, found: Mapping[str, Any], line: int, people: int) -> str:
    """One sentence from P_direct and A_direct."""
    text = (
        f"{introductions_lead(study)} to {large_outbreak(line)} {rounded_chance(found['P_direct'])} of the"
        " time"
    )
    if found["P_direct"] < RARE:
        return f"{text}."
    infected = found["A_direct"] * people
    if people > 2000:
        return f"{text}, and {percent(found['A_direct'])} of people are then infected on average."
    return (
        f"{text}, and {number(infected, int(infected < 9.5))} of the {people:,} people are then infected on"
        " average."
    )


def how_often(chance: float) -> str:
    return f"{rounded_chance(chance)} of the time"
