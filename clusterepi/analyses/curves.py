"""Epidemics in days: their curves, their pace, and who infects whom."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from clusterepi.analyses.point import one_transmissibility
from clusterepi.disease.course import Course
from clusterepi.disease.membership import grouping_of
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.start import Start
from clusterepi.disease.strategy import Strategy
from clusterepi.errors import InputError, check_count
from clusterepi.kernels.compiled import kernel, read_only
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.simulation.days import TimedOutbreaks
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import major_outbreak_threshold

Period = Literal["fixed", "exponential"]
CURVES = ("incidence", "prevalence", "cumulative", "acquired")
CURVE_COLUMNS = [f"{name}{part}" for name in CURVES for part in ("", "_se", "_low", "_high")]
MOST_GROUPS = 100
_FEWEST_STEPS = 40
_MOST_STEPS = 120
_BATCH_PEOPLE = 3_000_000  # Summed over the epidemics that are simulated at once.
_WORK = 6e7  # Arcs examined, over all the epidemics that are followed.
_FEWEST_EPIDEMICS = 12
# The kinds of event. The first three are also the columns of an outbreak's times.
_INFECTED, _INFECTIOUS, _RECOVERED, _ACQUIRED = _EVENTS = range(4)


def epidemic_curves(
    net: Network,
    T: float,
    scenario: str | Scenario = "homogeneous",
    period: Period = "fixed",
    days: float = 5.0,
    outbreaks: int = 500,
    seed: int = 0,
    *,
    start: Start | None = None,
    strategy: Strategy | None = None,
    course: Course | None = None,
    by_group: bool = False,
) -> pd.DataFrame:
    """The mean course of an epidemic, day by day.

    The means are among epidemics: outbreaks of more than N^(2/3) cases.

    Parameters
    ----------
    net : Network
        The contact network. Its weights are used if it has any.
    T : float
        The mean transmissibility ⟨T⟩: the chance that a case infects a given contact, from 0 to 1.
    scenario : str or Scenario, default "homogeneous"
        How people differ in infectiousness and susceptibility. See `Scenario`, which lists the names.
    period : {"fixed", "exponential"}, default "fixed"
        The distribution of the infectious period. ⟨T⟩ is kept whichever it is. The scenario
        "exponential-period" always has an exponential one.
    days : float, default 5
        The mean infectious period.
    outbreaks : int, default 500
        How many outbreaks to start. Large networks use fewer.
    seed : int, default 0
        The same seed gives the same numbers, on any number of threads.
    start : Start, optional
        The introductions. By default, one person chosen at random.
    strategy : Strategy, optional
        The measures in force. By default, none.
    course : Course, optional
        The latent and infectious periods, in place of `period` and `days`. Without it there is no latent
        period.
    by_group : bool, default False
        Whether each group gets its own curves, named in a column `group`.

    Returns
    -------
    DataFrame
        By `day`: `incidence` (new cases a day), `prevalence` (people infectious), `cumulative` cases, and
        `acquired` (the incidence without the introductions). Each has `_se`, and `_low` and `_high` for the
        middle 90% of epidemics. In rows with `aligned` true, epidemics are first shifted so that all pass
        N^(2/3) cases together. With no epidemic there are no rows.

    Examples
    --------
    >>> ring = Network.from_edges(range(9), [*range(1, 9), 0])
    >>> curves = epidemic_curves(ring, 1).query("not aligned")
    >>> round(float(curves.incidence.sum() * curves.day.diff().mean()))
    9
    """
    if period not in ("fixed", "exponential"):
        raise InputError(f"The period is 'fixed' or 'exponential', not {period!r}.")
    if course is not None and (period, days) != ("fixed", 5):
        raise InputError("Give a course, or period and days, not both.")
    course = course or Course(infectious=days, shape=1 if period == "exponential" else None)
    simulator = Simulator.of(net, one_transmissibility(T), scenario, start, strategy, course, seed)
    grouping = grouping_of(net) if by_group else None
    if grouping and len(grouping.names) > MOST_GROUPS:
        raise InputError(f"Curves are drawn for at most {MOST_GROUPS} groups. Group by a coarser attribute.")
    epidemics = follow_epidemics(simulator, check_count("outbreaks", outbreaks, 1, 1_000_000))
    codes, names = (grouping.codes, grouping.names) if grouping else (None, ())
    return pd.concat(
        [epidemics.curves(aligned, codes, names) for aligned in (False, True)], ignore_index=True
    )


class _Peak(NamedTuple):
    size: int
    peak_prevalence: int
    peak_day: float
    last_day: float
    generation_days: float  # The mean delay from an infection to those that it causes.
    doubling_days: float  # Between half the major-outbreak threshold and all of it.
    line_day: float  # When the cases reach that threshold.


@dataclass(frozen=True)
class Epidemics:
    """Outbreaks that reached `line` cases, each with all its cases, in batches that fit in memory."""

    batches: list[TimedOutbreaks]
    line: int
    introductions: int
    whole_days: bool  # Recorded contacts rise and fall each day, which finer steps would show as noise.

    @cached_property
    def spans(self) -> pd.DataFrame:
        """The `size`, `last_day` and `line_day` of `peaks`, which need no sorting."""
        rows: list[tuple[int, float, float]] = []
        for batch in self.batches:
            firsts = batch.sizes.cumsum() - batch.sizes
            last_days = np.maximum.reduceat(batch.times[:, _RECOVERED], firsts)
            line_days = batch.times[firsts + self.line - 1, _INFECTED]
            rows += zip(batch.sizes, last_days.tolist(), line_days.tolist(), strict=True)
        return pd.DataFrame(rows, columns=["size", "last_day", "line_day"])

    @cached_property
    def peaks(self) -> pd.DataFrame:
        """A `_Peak` for each epidemic."""
        rows = []
        for batch in self.batches:
            for end, size in zip(batch.sizes.cumsum(), batch.sizes, strict=True):
                cases = slice(end - size, end)
                rows.append(self._peak(size, batch.times[cases], batch.sources[cases]))
        return pd.DataFrame(rows, columns=_Peak._fields)

    def _peak(self, size: int, times: np.ndarray, sources: np.ndarray) -> _Peak:
        infected = times[:, _INFECTED]
        onsets = np.sort(times[:, _INFECTIOUS])
        recoveries = np.sort(times[:, _RECOVERED])
        prevalence = np.arange(1, size + 1) - recoveries.searchsorted(onsets, side="right")  # At each onset.
        delays = (infected - infected[sources])[sources >= 0]
        half = (self.line + 1) // 2
        doublings = math.log2(self.line / half) if half > self.introductions else math.nan
        line_day = float(infected[self.line - 1])
        return _Peak(
            size=size,
            peak_prevalence=prevalence.max(),
            peak_day=float(onsets[prevalence.argmax()]),
            last_day=float(recoveries[-1]),
            generation_days=float(delays.sum(dtype=float)) / len(delays) if len(delays) else math.nan,
            doubling_days=(line_day - float(infected[half - 1])) / doublings,
            line_day=line_day,
        )

    def curves(
        self, aligned: bool = False, groups: np.ndarray | None = None, names: tuple[str, ...] = ()
    ) -> pd.DataFrame:
        """The rows of `epidemic_curves`. `groups` has each person's place in `names`."""
        if not self.batches:
            labels = ["aligned", "group", "day"] if names else ["aligned", "day"]
            return pd.DataFrame(columns=labels + CURVE_COLUMNS)
        shifts = (self.spans.line_day.mean() - self.spans.line_day).to_numpy()
        # Aligned and unaligned curves share one grid of days.
        step, steps = self._grid(float(max(self.spans.last_day.max(), (self.spans.last_day + shifts).max())))
        if not aligned:
            shifts = np.zeros_like(shifts)
        group_count = len(names) or 1
        infected, infectious, recovered, acquired = self._events_so_far(
            shifts, groups, group_count, step, steps
        )
        edges, middles = np.s_[..., ::2], np.s_[..., 1:-1:2]
        values = {
            "incidence": np.diff(infected[edges]) / step,
            "prevalence": (infectious - recovered)[middles],
            "cumulative": infected[middles],
            "acquired": np.diff(acquired[edges]) / step,
        }
        table: dict[str, object] = {"aligned": aligned}
        if names:
            table["group"] = np.repeat(names, steps)
        table["day"] = np.tile((np.arange(steps) + 0.5) * step, group_count)
        epidemics = len(self.spans)
        for name, by_group in values.items():
            each = by_group.reshape(epidemics, -1)
            table[name] = each.mean(axis=0)
            table[f"{name}_se"] = (
                each.std(axis=0, ddof=1) / math.sqrt(epidemics) if epidemics > 1 else math.nan
            )
            table[f"{name}_low"], table[f"{name}_high"] = np.quantile(each, [0.05, 0.95], axis=0)
        return pd.DataFrame(table)

    def _events_so_far(
        self, shifts: np.ndarray, groups: np.ndarray | None, group_count: int, step: float, steps: int
    ) -> np.ndarray:
        """Running totals by [event, epidemic, group, half step]. Prevalence is read in a step's middle."""
        codes = read_only([] if groups is None else groups, np.int32)
        counts = []
        done = 0
        for batch in self.batches:
            epidemics = len(batch.sizes)
            own_shifts = shifts[done : done + epidemics].copy()
            own = np.zeros((len(_EVENTS), epidemics, group_count, 2 * steps + 2), np.int64)
            _count_events(
                batch.sizes, batch.cases, batch.sources, batch.times, own_shifts, codes, step / 2, own
            )
            counts.append(own)
            done += epidemics
        return np.concatenate(counts, axis=1).cumsum(axis=-1)

    def flows(self, groups: np.ndarray, names: tuple[str, ...]) -> pd.DataFrame:
        """source, target, and the `infections` from one to the other in an epidemic, with `infections_se`."""
        counts = []
        for batch in self.batches:
            epidemics = len(batch.sizes)
            epidemic = np.repeat(np.arange(epidemics), batch.sizes)
            first_case = batch.sizes.cumsum() - batch.sizes
            target = groups[batch.cases]
            source = target[first_case[epidemic] + batch.sources]
            cells = (epidemic * len(names) + source) * len(names) + target
            counts.append(np.bincount(cells[batch.sources >= 0], minlength=epidemics * len(names) ** 2))
        each = pd.DataFrame(np.concatenate(counts).reshape(-1, len(names) ** 2))
        pairs = {"source": np.repeat(names, len(names)), "target": np.tile(names, len(names))}
        return pd.DataFrame({**pairs, "infections": each.mean(), "infections_se": each.sem()})

    def _grid(self, end: float) -> tuple[float, int]:
        """The length in days of a step, and the number of steps that cover the days up to `end`."""
        # Small epidemics need wider steps, or incidence would be all noise.
        steps = int(np.clip(self.spans["size"].mean() / 2, _FEWEST_STEPS, _MOST_STEPS))
        if self.whole_days and end > 5:
            step = math.ceil(end / _MOST_STEPS)
            return step, int(end / step) + 1
        return end / steps * (1 + 1e-6), steps


@kernel
def _count_events(
    sizes: np.ndarray,
    cases: np.ndarray,
    sources: np.ndarray,
    times: np.ndarray,
    shifts: np.ndarray,
    groups: np.ndarray,
    step: float,
    counts: np.ndarray,
) -> None:
    """Add up infections, onsets, recoveries and infections acquired here, by [kind, epidemic, group, step].

    Step 0 is before day 0.
    """
    row = 0
    last = counts.shape[-1] - 1
    for epidemic in range(len(sizes)):
        for _ in range(sizes[epidemic]):
            group = groups[cases[row]] if len(groups) else 0
            for kind in range(_ACQUIRED):
                place = min(max((times[row, kind] + shifts[epidemic]) / step + 1, 0.0), last)
                counts[kind, epidemic, group, int(place)] += 1
                if kind == _INFECTED and sources[row] >= 0:
                    counts[_ACQUIRED, epidemic, group, int(place)] += 1
            row += 1


def follow_epidemics(
    simulator: Simulator,
    outbreaks: int,
    most: float = math.inf,
    progress: Progress = silent,
    line: int | None = None,
) -> Epidemics:
    """The first `most` epidemics among so many outbreaks, or as many as a large network has time for."""
    network = simulator.network
    line = line or major_outbreak_threshold(network)
    in_budget = max(_FEWEST_EPIDEMICS, _WORK / (len(network.indices) + network.n))
    wanted = int(min(most, in_budget))
    keys = stream_keys(simulator.seed, "days", outbreaks)
    chosen = keys[:0]
    for start in range(0, len(keys), wanted):
        tried = keys[start : start + wanted]
        major = simulator.in_days(tried, stop_at=line).sizes >= line
        chosen = np.append(chosen, tried[major])[:wanted]
        if len(chosen) == wanted:
            break
    batches = []
    at_once = max(2, _BATCH_PEOPLE // network.n)
    for start in range(0, len(chosen), at_once):
        progress(start / len(chosen), "Epidemics day by day")
        batches.append(simulator.in_days(chosen[start : start + at_once], keep=True))
    return Epidemics(batches, line, simulator.start.cases, simulator.recorded)
