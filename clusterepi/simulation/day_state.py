"""What an outbreak in days is given, what it works with, and what it writes."""

from typing import Any, NamedTuple

import numpy as np

from clusterepi.simulation.absence import Absences, Response
from clusterepi.simulation.arcs import Candidates
from clusterepi.simulation.event_queue import EventQueue
from clusterepi.simulation.finding import Finding
from clusterepi.simulation.population import Population
from clusterepi.simulation.recording import Recording
from clusterepi.simulation.tally import Tally
from clusterepi.simulation.term import Term


class Clock(NamedTuple):
    """All that takes time, in days."""

    latent: float  # The mean, as is `infectious`.
    latent_shape: float  # Of a gamma distribution, or `periods.FIXED`.
    infectious: float
    infectious_shape: float
    finding: Finding
    response: Response
    term: Term
    onward: bool = True  # Whether anyone but the index cases transmits.


class Model(NamedTuple):
    people: Population
    clock: Clock
    records: Recording


class Outputs(NamedTuple):
    """As in `days.TimedOutbreaks`. Unless cases are kept, each outbreak overwrites those of the last."""

    sizes: np.ndarray
    days_lost: np.ndarray
    tally: Tally
    cases: np.ndarray
    sources: np.ndarray
    times: np.ndarray


class State(NamedTuple):
    """One outbreak's working arrays, which are reset for the next."""

    queue: EventQueue
    uninfected: np.ndarray  # For each person, 1 or 0.
    due: np.ndarray  # For each person, the moment by which they are sure to be infected.
    certain: np.ndarray  # One number: the people who are infected, or have a moment in `due`.
    rates: np.ndarray  # For each case, the daily rate of transmission, before w and S.
    ends: np.ndarray  # For each case, when they recover or isolate.
    returns: np.ndarray  # For each case who will isolate, when that ends.
    absences: Absences
    index_cases: np.ndarray
    taken: np.ndarray  # Room for `draw_index_cases`.
    candidates: Candidates


class Outbreak(NamedTuple):
    """What stays the same throughout one outbreak."""

    number: int
    first_row: int  # Of its cases, in the outputs.
    key: Any
    arc_key: Any
    began: float  # A uniform moment of the recording, or 0 on summed contacts.
    term_end: float
