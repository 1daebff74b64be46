"""A term: a limit in days, and exposures from outside that arrive throughout it."""

from typing import Any, NamedTuple

import numpy as np

from clusterepi.kernels.compiled import inlined
from clusterepi.kernels.hashing import exponential, scramble, uniform
from clusterepi.simulation.population import (
    ARRIVAL_PEOPLE,
    ARRIVAL_TIMES,
    ARRIVAL_VACCINE,
    Population,
    factor_of_vaccine,
    is_immune,
)

NOBODY = -1


class Term(NamedTuple):
    days: float  # Infinite if outbreaks run to their end.
    per_day: float
    pool: np.ndarray  # Who can be exposed. If it is empty, anyone can.


@inlined
def wait_for_exposure(term: Term, key: Any, number: int) -> float:
    """The days from the exposure before this one, or from the start."""
    return exponential(uniform(scramble(key, ARRIVAL_TIMES), number)) / term.per_day


@inlined
def struck_by_exposure(term: Term, people: Population, key: Any, number: int) -> int:
    """The person whom it reaches, or NOBODY if immunity or a vaccine stops it."""
    size = len(term.pool) or len(people.indptr) - 1
    place = min(int(uniform(scramble(key, ARRIVAL_PEOPLE), number) * size), size - 1)
    person = term.pool[place] if len(term.pool) else place
    passes = uniform(scramble(key, ARRIVAL_VACCINE), number) < factor_of_vaccine(people, key, person)
    return person if passes and not is_immune(people, key, person) else NOBODY
