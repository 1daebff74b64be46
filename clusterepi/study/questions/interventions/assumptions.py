"""The comparison again under other assumptions, to see whether the best strategy stays the best."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from clusterepi.analyses.exposures import Exposures, measure_exposures
from clusterepi.analyses.strategies import NO_ACTION, direct_comparison
from clusterepi.disease.measures import MEASURES
from clusterepi.disease.strategy import Strategy
from clusterepi.progress import Progress
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort
from clusterepi.study.model import IN_PASSING, Model
from clusterepi.wording import percent

WEAKER, STRONGER = "the lowest transmissibility", "the highest transmissibility"
_DAYS_LATER = 2
_FOR_AN_ASSUMPTION = replace(IN_PASSING, outbreaks=2500)
_OTHER_TIMING = {
    "summed": ("contacts at their recorded times", "recorded"),
    "recorded": ("summed contacts", "summed"),
}


class OtherAssumptions:
    """The `parts` to run, and the comparisons that their outcomes make."""

    def __init__(self, model: Model, strategies: Mapping[str, Strategy]) -> None:
        self._line = model.line
        self._simulators = other_assumptions(model, strategies.values())
        self._strategies = {NO_ACTION: Strategy(), **strategies}
        # Most strategies take no notice of symptoms, so several assumptions share their outbreaks.
        pairs = product(self._simulators, self._strategies.values())
        self._parts = {self._key(*pair): partial(self._measure, *pair) for pair in pairs}
        self.parts = list(self._parts.values())

    def comparisons(self, outcomes: Iterable[Exposures]) -> dict[str, pd.DataFrame]:
        """By assumption."""
        by_key = dict(zip(self._parts, outcomes, strict=True))
        tables = {}
        for assumption in self._simulators:
            found = {name: by_key[self._key(assumption, each)] for name, each in self._strategies.items()}
            tables[assumption] = direct_comparison(found)
        return tables

    def _key(self, assumption: str, strategy: Strategy) -> Hashable:
        return _effort(assumption), what_matters(self._simulators[assumption], strategy)

    def _measure(self, assumption: str, strategy: Strategy, progress: Progress) -> Exposures:
        progress(0, "Trying other assumptions")
        acting = replace(self._simulators[assumption], strategy=strategy)
        return measure_exposures(acting, _effort(assumption), self._line)


def _effort(assumption: str) -> Effort:
    return IN_PASSING if assumption in (WEAKER, STRONGER) else _FOR_AN_ASSUMPTION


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
    acts_on_symptoms = any(MEASURES[name].acts_on_symptoms for name in strategy.measures)
    if course is not None and not acts_on_symptoms:
        course = replace(course, symptomatic=1, presymptomatic=0)
    return float(simulator.transmission.T[0]), course, strategy
