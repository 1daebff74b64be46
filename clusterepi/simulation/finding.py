"""When a case is found, by their symptoms or by a test, and when they isolate."""

from typing import Any, NamedTuple

import numpy as np

from clusterepi.kernels.compiled import inlined
from clusterepi.kernels.hashing import scramble, uniform
from clusterepi.simulation.population import ISOLATION, ROUNDS, SYMPTOMS, TESTS


class Finding(NamedTuple):
    symptomatic: float  # The share of cases whom symptoms reveal.
    detection_delay: float  # For those, the days from becoming infectious until they are found.
    isolated: float  # The share of them who then isolate.
    positive: float  # The chance, in each round, that someone infectious is tested and is positive.
    screen_every: float
    test_delay: float
    screenable: np.ndarray  # A mask over people. If it is empty, all are.


@inlined
def days_until_found(
    finding: Finding, key: Any, person: int, onset: float, period: float
) -> tuple[float, float]:
    """From becoming infectious at `onset`: until first found, and until isolated. Either may be infinite."""
    by_symptoms = isolating = np.inf
    if uniform(scramble(key, SYMPTOMS), person) < finding.symptomatic:
        by_symptoms = finding.detection_delay
        if uniform(scramble(key, ISOLATION), person) < finding.isolated:
            isolating = by_symptoms
    by_test = _days_until_a_positive_result(finding, key, person, onset, period)
    return min(by_symptoms, by_test), min(isolating, by_test)


@inlined
def _days_until_a_positive_result(
    finding: Finding, key: Any, person: int, onset: float, period: float
) -> float:
    if finding.positive == 0 or (len(finding.screenable) and not finding.screenable[person]):
        return np.inf
    first_round = (finding.screen_every * uniform(key, ROUNDS) - onset) % finding.screen_every
    # The rounds that miss a case are geometric in number.
    missed = np.floor(np.log(uniform(scramble(key, TESTS), person)) / np.log1p(-finding.positive))
    tested = first_round + missed * finding.screen_every
    return tested + finding.test_delay if tested < period else np.inf
