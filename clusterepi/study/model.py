"""A study's disease, calibrated on its network: all that the questions simulate from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from numpy.typing import ArrayLike

from clusterepi.analyses.final_sizes import quoted_effort, size_summary
from clusterepi.analyses.timing import recorded_offspring, timing_verdict
from clusterepi.disease.course import over_course, repeat_days, with_gamma
from clusterepi.disease.people import people_of
from clusterepi.disease.scenarios import AllOrNone, Scenario
from clusterepi.disease.start import candidates
from clusterepi.disease.transmission import Transmission, calibrate
from clusterepi.network.graph import Network
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, major_outbreak_threshold, sample_outbreaks
from clusterepi.study import disease_words
from clusterepi.study.calibration import Calibration, Calibrator, Terms
from clusterepi.study.fields import fields_of
from clusterepi.study.memory import remembered
from clusterepi.study.result import DiseaseFacts, Outcome, Timing
from clusterepi.study.start_choice import START_FIELDS, TERM_FIELDS, StartChoice
from clusterepi.study.study import Study
from clusterepi.wording import estimate, exceeds_noise

IN_PASSING = Effort(work=6e6, fewest=2)  # Enough for the size of an epidemic away from the study's own ⟨T⟩.
_NOT_OF_THE_CALIBRATION = ("seed", "timing", "presymptomatic", *START_FIELDS)
_NOTICEABLE_SHORTFALL = 0.05  # Of the first case's offspring, relatively.


@dataclass(frozen=True)
class Model:
    study: Study
    network: Network
    calibration: Calibration

    @classmethod
    def of(cls, study: Study, network: Network) -> Self:
        """Raises `FieldError` for what this network cannot do, before any long work."""
        key = ["calibration", _shared_fields(study, *_NOT_OF_THE_CALIBRATION)]
        calibration = remembered(
            network, key, Calibration, lambda: Calibrator(study.disease, network).calibration()
        )
        candidates(study.introductions, network, people_of(network, study.disease.scenario()))
        return cls(study, network, calibration)

    @property
    def T(self) -> float:
        return self.calibration.T

    @cached_property
    def line(self) -> int:
        """The major-outbreak threshold in use."""
        return self.study.start.line or major_outbreak_threshold(self.network)

    def at(self, T: float) -> Self:
        return replace(self, calibration=self.calibration.model_copy(update={"T": T}))

    def starting(self, start: StartChoice) -> Self:
        return replace(self, study=self.study.model_copy(update={"start": start}))

    def key(self, *without: str) -> list[Any]:
        """For what is `remembered`: the fields that all pages share, less those named."""
        return [_shared_fields(self.study, *without), self.calibration.extra_shape]

    def scenario(self, name: str | None = None) -> Scenario:
        """The scenario of that name, or the first, with all that makes cases differ in infectiousness."""
        return over_course(self._before_course(name), self.study.disease.course)

    def transmission(self, T: ArrayLike | None = None, name: str | None = None) -> Transmission:
        """At the study's own ⟨T⟩ unless given another, as is `simulator`."""
        return calibrate(self.network, self.T if T is None else T, self.scenario(name))

    def simulator(self, T: ArrayLike | None = None, name: str | None = None) -> Simulator:
        """Outbreaks from the study's introductions, on its kind of contacts, with no action."""
        return Simulator.of(
            self.network,
            self.T if T is None else T,
            self._before_course(name),
            start=self.study.introductions,
            course=self.study.disease.course,
            seed=self.study.seed,
        )

    def outcome(self, contacts: str = "summed", name: str | None = None) -> Outcome:
        def measure() -> Outcome:
            simulator = self.simulator(name=name).on_contacts(contacts)
            (sample,) = sample_outbreaks(simulator, quoted_effort(simulator))
            return as_outcome(size_summary(sample.table, self.line, self.network.n))

        key = ["outcome", contacts, name or self.study.disease.scenarios[0], self.T, self.key("timing")]
        return remembered(self.network, key, Outcome, measure)

    def terms(self, growth: bool = True) -> Terms:
        """The strength in other terms. R0,1 (`growth`) is the dear one, which a caller may know already."""

        def convert() -> Terms:
            return Calibrator(self.study.disease, self.network).terms(self.calibration, growth)

        key = ["terms", growth, self.T, self.key(*_NOT_OF_THE_CALIBRATION)]
        return remembered(self.network, key, Terms, convert)

    def timing(self, summed: Outcome, recorded: Outcome) -> Timing:
        nobody_immune = self._before_course(None).without_immunity()
        course, seed = self.study.disease.course, self.study.seed
        offspring, error = recorded_offspring(
            Simulator.of(self.network, self.T, nobody_immune, course=course, seed=seed)
        )
        return Timing(
            summed=summed,
            recorded=recorded,
            verdict=timing_verdict(dict(summed), dict(recorded)),
            summed_offspring=self.T * float(self.network.degrees.mean()),
            recorded_offspring=offspring,
            recorded_offspring_se=error,
        )

    def timing_cautions(self, timing: Timing) -> list[str]:
        """For a page that quotes recorded contacts, on which the disease may fall short of its R0."""
        intended, error = timing.summed_offspring, timing.recorded_offspring_se
        shortfall = intended - timing.recorded_offspring
        noticeable = shortfall > _NOTICEABLE_SHORTFALL * intended and exceeds_noise(shortfall, error)
        if self.study.disease.timing == "summed" or not noticeable:
            return []
        realised = estimate(timing.recorded_offspring, error, 2)
        return [
            f"With contacts at their recorded times the first case infects {realised},"
            f" not the {intended:.2f} of summed contacts, on which the disease was set."
        ]

    def facts(self) -> DiseaseFacts:
        disease, calibration = self.study.disease, self.calibration
        has_times = disease.timing == "recorded" or self.network.timeline is not None
        ignoring = []
        if self.network.weights is not None:
            ignoring = [name for name in disease.scenarios if isinstance(disease.scenario(name), AllOrNone)]
        return DiseaseFacts(
            **dict(calibration) | {"cautions": disease_words.cautions(disease, calibration, ignoring)},
            setup=disease_words.setup_phrases(disease, self.study.introductions, calibration),
            method=disease_words.method(disease, self.study.introductions, calibration),
            repeat_days=repeat_days(self.network, disease.repeat_days) if has_times else None,
            ignoring_weights=ignoring,
        )

    def _before_course(self, name: str | None) -> Scenario:
        return with_gamma(self.study.disease.scenario(name), self.calibration.extra_shape)


def as_outcome(found: Mapping[str, Any]) -> Outcome:
    """From a `size_summary`, or any row that holds its figures."""
    return Outcome(**{name: found[name] for name in Outcome.model_fields})


def _shared_fields(study: Study, *without: str) -> dict[str, Any]:
    fields = fields_of(type(study.question))
    left_out = fields.of_parts("question").union(without)
    if not study.introductions.is_a_term:
        left_out |= TERM_FIELDS
    return {name: value for name, value in fields.values_of(study).items() if name not in left_out}
