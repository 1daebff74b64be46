"""The one outbreak engine. It goes rank by rank unless something in the question takes time."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from clusterepi.disease.controls import Controls
from clusterepi.disease.course import Course, over_course, period_apart, repeat_days, without_period
from clusterepi.disease.interventions import close_contacts, controls_for
from clusterepi.disease.membership import grouping_of, members
from clusterepi.disease.scenarios import Scenario, as_scenario
from clusterepi.disease.start import Start
from clusterepi.disease.strategy import Strategy
from clusterepi.disease.transmission import Transmission, calibrate
from clusterepi.errors import InputError
from clusterepi.kernels.compiled import read_only
from clusterepi.network.graph import Network, checked_network
from clusterepi.simulation.absence import Response
from clusterepi.simulation.day_state import Clock
from clusterepi.simulation.days import TimedOutbreaks, spread_in_days
from clusterepi.simulation.finding import Finding
from clusterepi.simulation.periods import FIXED
from clusterepi.simulation.population import Population, population
from clusterepi.simulation.recording import SUMMED, Recording, recording
from clusterepi.simulation.steps import spread
from clusterepi.simulation.term import Term

_ALL = np.empty(0)  # Kernels take an empty mask or pool for everyone.


@dataclass(frozen=True)
class Followed:
    """What outbreaks came to, whether they ran by rank or in days."""

    sizes: np.ndarray  # With a row for each outbreak and a column for each level.
    days_lost: np.ndarray
    group_sums: np.ndarray  # Rows: each group's cases, and their squares, over the outbreaks that ended.


@dataclass(frozen=True, eq=False)
class Simulator:
    """Outbreaks of one disease, from one kind of start, under one strategy. Vary it with `replace`."""

    network: Network
    scenario: Scenario  # Before the course.
    transmission: Transmission  # With the course. It has one level if outbreaks run in days.
    start: Start
    strategy: Strategy
    course: Course | None
    seed: int
    blockable: bool = True  # If false, each introduction is a case, whatever the vaccine.

    @classmethod
    def of(
        cls,
        network: Network,
        T: ArrayLike,
        scenario: str | Scenario = "homogeneous",
        start: Start | None = None,
        strategy: Strategy | None = None,
        course: Course | None = None,
        seed: int = 0,
    ) -> "Simulator":
        for name, given, kind in (
            ("start", start, Start),
            ("strategy", strategy, Strategy),
            ("course", course, Course),
        ):
            if given is not None and not isinstance(given, kind):
                raise InputError(f"{name} takes a {kind.__name__} or None, not {given!r}.")
        scenario = as_scenario(scenario)
        transmission = calibrate(checked_network(network), T, over_course(scenario, course))
        return cls(network, scenario, transmission, start or Start(), strategy or Strategy(), course, seed)

    @property
    def recorded(self) -> bool:
        return self.course is not None and self.course.contacts == "recorded"

    @property
    def needs_days(self) -> bool:
        return self.recorded or self.strategy.takes_time or self.start.is_a_term

    def on_contacts(self, contacts: str) -> "Simulator":
        """The same question on "summed" or on "recorded" contacts."""
        return replace(self, course=replace(self.course or Course(), contacts=contacts))  # type: ignore[arg-type]

    def follow(
        self,
        keys: np.ndarray,
        stop_at: int | None = None,
        levels: np.ndarray | None = None,
        groups: np.ndarray | None = None,
    ) -> Followed:
        """An outbreak for each key, as far as `stop_at` cases. `groups` has a code for each person."""
        if self.needs_days:
            timed = spread_in_days(*self._in_days, keys, stop_at, groups)
            return Followed(timed.sizes[:, None], timed.days_lost, timed.group_sums)
        found = spread(self.people, keys, stop_at=stop_at, levels=levels, groups=groups)
        return Followed(found.by_level, np.zeros(len(keys)), found.group_sums)

    def in_days(self, keys: np.ndarray, stop_at: int | None = None, keep: bool = False) -> TimedOutbreaks:
        """Outbreaks in days, even if nothing needs days. With `keep`, they are whole and list every case."""
        return spread_in_days(*self._in_days, keys, stop_at, keep=keep)

    def index_offspring(self, keys: np.ndarray) -> np.ndarray:
        """How many people the index cases infect in each outbreak, when nobody competes with them."""
        people, clock, records = self._in_days
        one_generation = spread_in_days(people, clock._replace(onward=False), records, keys)
        return one_generation.sizes - self.start.cases

    @cached_property
    def people(self) -> Population:
        return population(self.network, self.transmission.levels, self.controls, self.start, self.blockable)

    @cached_property
    def controls(self) -> Controls:
        return controls_for(self.strategy, self.network, self.seed)

    @cached_property
    def _in_days(self) -> tuple[Population, Clock, Recording]:
        network, course = self.network, self.course
        if course is None:
            raise InputError(
                "Isolation, screening, quarantine, closure and a term take days, so they need a course. "
                "Give course=Course(...)."
            )
        disease = without_period(self.transmission.levels[0], self.scenario, course)
        _, infectious_shape = period_apart(self.scenario, course)
        clock = Clock(
            latent=float(course.latent),
            latent_shape=float(course.shape or FIXED),
            infectious=float(course.infectious),
            infectious_shape=float(infectious_shape or FIXED),
            finding=self._finding(course),
            response=self._response(),
            term=self._term(),
        )
        records = recording(network, repeat_days(network, course.repeat_days)) if self.recorded else SUMMED
        return population(network, disease, self.controls, self.start, self.blockable), clock, records

    def _finding(self, course: Course) -> Finding:
        strategy = self.strategy
        screenable = members(self.network, strategy.among) if strategy.screened and strategy.among else _ALL
        return Finding(
            symptomatic=float(course.symptomatic),
            detection_delay=float(course.presymptomatic + strategy.isolation_delay),
            isolated=float(strategy.isolated),
            positive=float(strategy.screened * strategy.sensitivity),
            screen_every=float(strategy.screen_every),
            test_delay=float(strategy.test_delay),
            screenable=read_only(screenable, bool),
        )

    def _response(self) -> Response:
        strategy = self.strategy
        grouping = grouping_of(self.network) if strategy.close_at else None
        is_close = close_contacts(strategy, self.controls, self.network) if strategy.quarantined else None
        return Response(
            close_at=int(strategy.close_at or 0),
            close_days=float(strategy.close_days),
            groups=read_only(grouping.codes if grouping else [], np.int32),
            group_sizes=read_only(grouping.sizes if grouping else [], np.int64),
            quarantined=float(strategy.quarantined),
            quarantine_days=float(strategy.quarantine_days),
            is_close=read_only([] if is_close is None else is_close, bool),
        )

    def _term(self) -> Term:
        start = self.start
        pool = np.flatnonzero(members(self.network, [start.group], "start_group")) if start.group else _ALL
        days = np.inf if start.weeks is None else 7.0 * start.weeks
        return Term(days=days, per_day=start.per_week / 7, pool=read_only(pool, np.int32))
