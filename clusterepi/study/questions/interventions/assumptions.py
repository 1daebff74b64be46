"""The comparison again under other assumptions, to see whether the best strategy stays the best."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any

from clusterepi.disease.strategy import Strategy
from clusterepi.simulation.engine import Simulator
from clusterepi.study.model import Model
from clusterepi.wording import percent

WEAKER, STRONGER = "the lowest transmissibility", "the highest transmissibility"
_DAYS_LATER = 2
_OTHER_TIMING = {
    "summed": ("contacts at their recorded times", "recorded"),
    "recorded": ("summed contacts", "summed"),
}


def other_assumptions(model: Model, strategies: Iterable[Strategy]) -> dict[str, Simulator]:
    """By words that follow "with". An assumption that no strategy depends on is left out."""
    simulator, disease, calibration = model.simulator(), model.study.disease, model.calibration
    found: dict[str, Simulator] = {}
    if calibration.low is not None:
        found |= {WEAKER: model.simulator(calibration.low), STRONGER: model.simulator(calibration.high)}

    def with_course(**changes: Any) -> Simulator:
        return replace(simulator, course=replace(disease.course, **changes))

    if any(each.takes_time for each in strategies):
        asymptomatic = 1 - disease.symptomatic
        for share in (asymptomatic + disease.symptomatic / 2, asymptomatic / 2):
            if share != asymptomatic:
                found[f"{percent(share)} of cases asymptomatic"] = with_course(symptomatic=1 - share)
        later = with_course(presymptomatic=disease.presymptomatic + _DAYS_LATER)
        found[f"symptom onset {_DAYS_LATER} days later"] = later
    if model.network.timeline is not None:
        words, contacts = _OTHER_TIMING[disease.timing]
        found[words] = simulator.on_contacts(contacts)
    return found


def what_matters(simulator: Simulator, strategy: Strategy) -> Hashable:
    """It is equal for assumptions under which the strategy has the very same outbreaks."""
    course = simulator.course
    acts_on_symptoms = strategy.isolated or strategy.quarantined or strategy.close_at
    if course is not None and not acts_on_symptoms:
        course = replace(course, symptomatic=1, presymptomatic=0)
    return float(simulator.transmission.T[0]), course, strategy
