"""Epidemic curves in days."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from clusterepi.analyses.outbreaks import epidemic_line
from clusterepi.analyses.point import calibrate_point
from clusterepi.compiled import in_threads, in_turn
from clusterepi.disease.scenarios import SCENARIOS, Scenario, as_scenario
from clusterepi.disease.transmission import CERTAIN
from clusterepi.errors import InputError, check_count
from clusterepi.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.simulation.days import for_exponential_period, timed_outbreak
from clusterepi.simulation.population import population

Period = Literal["fixed", "exponential"]
CURVE_COLUMNS = [
    f"{name}{part}" for name in ("incidence", "prevalence") for part in ("", "_se", "_low", "_high")
]
_STEPS, _KEPT_TIMES, _BATCH = 120, 2000, 8


@dataclass(frozen=True)
class _Course:
    """One epidemic. Its times are thinned: `counts[i]` people are infected by `infections[i]`."""

    counts: np.ndarray
    infections: np.ndarray
    recoveries: np.ndarray
    established: float  # When it crossed the line.
    peak: int
    peak_time: float


def epidemic_curves(
    net: Network,
    T: float,
    scenario: str | Scenario = "homogeneous",
    period: Period = "fixed",
    days: float = 5.0,
    outbreaks: int = 500,
    seed: int = 0,
) -> pd.DataFrame:
    """Mean incidence (new cases a day) and prevalence (people infectious) by `day`, among epidemics.

    Each has `_se`, and `_low` and `_high` for the middle 90% of epidemics. In rows with `aligned` true,
    epidemics are first shifted so that all pass N^(2/3) cases together. With no epidemic there are no rows.
    The infectious period lasts `days` on average, and ⟨T⟩ is kept whichever kind it is. The scenario
    "exponential-period" is Markov SIR, whatever `period` says. Large networks use fewer `outbreaks`.

    >>> ring = Network.from_edges(range(9), [*range(1, 9), 0])
    >>> curves = epidemic_curves(ring, 1).query("not aligned")
    >>> round(float(curves.incidence.sum() * curves.day.diff().mean()))
    9
    """
    return curves_and_peaks(net, T, scenario, period, days, outbreaks, seed)[0]


def curves_and_peaks(
    network: Network,
    T: float,
    scenario: str | Scenario,
    period: Period,
    days: float,
    outbreaks: int,
    seed: int,
    progress: Progress = silent,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`epidemic_curves`, and each epidemic's size, peak_prevalence, peak_day and last_day."""
    if period not in ("fixed", "exponential"):
        raise InputError(f"The period is 'fixed' or 'exponential', not {period!r}.")
    if not isinstance(days, int | float | np.number) or not 0 < days < np.inf:
        raise InputError(f"The mean infectious period is a positive number of days, not {days!r}.")
    if as_scenario(scenario) is SCENARIOS["exponential-period"]:  # Its I is the period itself.
        scenario, period = "homogeneous", "exponential"
    disease, exponential = calibrate_point(network, T, scenario).levels[0], period == "exponential"
    if exponential:
        disease = for_exponential_period(disease)
    people, line = population(network, disease), epidemic_line(network)
    keys = stream_keys(seed, "days", check_count("outbreaks", outbreaks, 1, 1_000_000))
    wanted = int(max(12, 6e7 / (len(network.indices) + network.n)))
    run, courses = in_threads if network.m > 5000 else in_turn, list[_Course]()

    def follow(key: np.uint64) -> _Course | None:
        infections, recoveries = timed_outbreak(people, key, exponential, disease.alpha == CERTAIN)
        return _course(days * infections, days * recoveries, line) if len(infections) >= line else None

    for start in range(0, len(keys), _BATCH):
        if network.m > 5000:
            progress(max(start / len(keys), len(courses) / wanted), "Epidemics day by day")
        courses += filter(None, run(follow, keys[start : start + _BATCH]))
        if len(courses) >= wanted:
            break
    peaks = pd.DataFrame(
        [(each.counts[-1], each.peak, each.peak_time, each.recoveries[-1]) for each in courses],
        columns=["size", "peak_prevalence", "peak_day", "last_day"],
    )
    if not courses:
        return pd.DataFrame(columns=["aligned", "day", *CURVE_COLUMNS]), peaks
    usual = float(np.mean([each.established for each in courses]))
    shifted = [_shifted(each, usual - each.established) for each in courses]
    end = max(each.recoveries[-1] for each in courses + shifted)
    # Small epidemics need wider steps, or incidence would be all noise.
    edges = np.linspace(0, end, int(np.clip(peaks["size"].mean() / 2, 40, _STEPS)) + 1)
    return pd.concat(
        [_averaged(courses, edges, False), _averaged(shifted, edges, True)], ignore_index=True
    ), peaks


def _course(infections: np.ndarray, recoveries: np.ndarray, line: int) -> _Course:
    recoveries, size = np.sort(recoveries), len(infections)
    infectious = np.arange(1, size + 1) - np.searchsorted(recoveries, infections, side="right")
    tail = np.geomspace(1, size, _KEPT_TIMES // 8).astype(int)
    counts = np.unique(np.concatenate([np.linspace(1, size, _KEPT_TIMES).astype(int), tail, size + 1 - tail]))
    top = infectious.argmax()
    return _Course(
        counts,
        infections[counts - 1],
        recoveries[counts - 1],
        infections[line - 1],
        infectious[top],
        infections[top],
    )


def _shifted(course: _Course, by: float) -> _Course:
    return replace(course, infections=course.infections + by, recoveries=course.recoveries + by)


def _averaged(courses: list[_Course], edges: np.ndarray, aligned: bool) -> pd.DataFrame:
    def before(course: _Course, times: np.ndarray, moments: np.ndarray) -> np.ndarray:
        return np.append(0, course.counts)[np.searchsorted(times, moments)]

    day = (edges[1:] + edges[:-1]) / 2
    curves = {
        "incidence": np.array([np.diff(before(each, each.infections, edges)) / edges[1] for each in courses]),
        "prevalence": np.array(
            [before(each, each.infections, day) - before(each, each.recoveries, day) for each in courses]
        ),
    }
    table = pd.DataFrame({"aligned": aligned, "day": day})
    for name, values in curves.items():
        table[name], table[f"{name}_se"] = values.mean(axis=0), pd.DataFrame(values).sem()
        table[f"{name}_low"], table[f"{name}_high"] = np.quantile(values, [0.05, 0.95], axis=0)
    return table
