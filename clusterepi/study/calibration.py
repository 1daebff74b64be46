"""From a disease in the user's terms to its ⟨T⟩ on one network."""

import math
from contextlib import suppress
from functools import cached_property

import numpy as np
from pydantic import Field

from clusterepi.analyses.fit import fit_final_size
from clusterepi.analyses.levels import OutOfReach, lowest_reaching, solve_for_r01, typical_transmissibility
from clusterepi.analyses.strength import Contacts
from clusterepi.disease.course import over_course, with_gamma
from clusterepi.disease.presets import PRESETS
from clusterepi.disease.scenarios import AllOrNone, Scenario
from clusterepi.disease.transmission import Disease, calibrate, transmissibility_cap
from clusterepi.errors import FieldError, InputError
from clusterepi.fitting.model import FittedModel
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.study.disease_choice import EXAMPLES, DiseaseChoice, Reading
from clusterepi.study.record import Record
from clusterepi.theory.r01 import kept_r01_curve
from clusterepi.theory.unclustered import unclustered_threshold

_NEAR_ENOUGH = 0.05  # Of a dispersion k, relatively.
_MOST_OF_THE_CAP = 0.8  # For an example's ⟨T⟩.
_NEARLY_REACHED = 0.98  # Of the end of a range.
# Early growth suits an R0 if it has passed it by this margin where unclustered theory gives so many times it.
_MARGIN_BELOW_PEAK = 1.1
_MOST_UNCLUSTERED = 2
_ROUGH_EFFORT = 0.05  # That test needs R0,1 only to about 1%, which a large network can sample.
_OTHER_READING = {
    "growth": "R₀ can count those infected by the first case instead (R0_of=index).",
    "index": "R₀ can count those infected by an early case instead (R0_of=growth).",
}


class Calibration(Record):
    T: float
    extra_shape: float | None = None  # Of the gamma infectiousness that gives the dispersion k.
    low: float | None = None  # ⟨T⟩ at the ends of the disease's range, if it has one.
    high: float | None = None
    R0_of: Reading = "growth"
    cautions: list[str] = Field(default_factory=list)


class Terms(Record):
    """A strength in each of the terms that the network gives a meaning, with nobody immune."""

    R0_index: float
    R01: float = math.nan
    R01_se: float = math.nan
    attack_rate: float | None = None
    hourly: float | None = None


class Calibrator:
    def __init__(self, choice: DiseaseChoice, network: Network) -> None:
        self.choice, self.network = choice, network
        self.course = choice.course
        self.degrees = degrees_of(network)
        scenario = choice.scenario()
        try:
            self.cap = transmissibility_cap(network, scenario)
        except InputError as error:
            raise FieldError(str(error), "groups") from None
        self.plain = scenario.without_immunity()  # A disease's strength is that with nobody immune.

    def calibration(self) -> Calibration:
        choice = self.choice
        if choice.final_size is not None:
            return self._fitted(choice.final_size)
        found = Calibration(T=0.0, R0_of=self._reading())
        if choice.R0_of is None and found.R0_of == "index":
            found.cautions.append(
                "Finite size limits early growth here, within this disease's published range."
                " So R₀ is taken as the number that the first case infects."
            )
        found.T = self._central(found) if choice.strength_given else self._example()
        if choice.offspring_k is not None:
            found.extra_shape, k = self._shape(found.T)
            if abs(k / choice.offspring_k - 1) > _NEAR_ENOUGH:
                found.cautions.append(_dispersion_missed(choice.offspring_k, k))
        if choice.R0 and found.R0_of == "growth" and not self._suits_growth(choice.R0, found.extra_shape):
            found.cautions.append(
                f"R₀ = {choice.R0:g} is a poor guide here, since finite size limits early growth."
                f" At this transmissibility the first case infects {found.T * self.degrees.mean:.3g}."
                f" {_OTHER_READING['growth']}"
            )
        if choice.low is not None or choice.high is not None:
            found.low = self._end(choice.low, found)
            found.high = self._end(choice.high, found)
        return found

    def terms(self, found: Calibration, growth: bool) -> Terms:
        transmission = calibrate(self.network, found.T, self._scenario(found.extra_shape))
        terms = Terms(R0_index=found.T * self.degrees.mean)
        if growth:
            exact = kept_r01_curve(self.network, transmission).iloc[0]
            terms.R01, terms.R01_se = exact.R01, exact.R01_se
        with suppress(FieldError):
            terms.attack_rate = self._measure("attack_rate", transmission.levels[0], found.extra_shape)
        with suppress(FieldError):
            terms.hourly = self._measure("hourly", transmission.levels[0], found.extra_shape)
        return terms

    def _fitted(self, cases: int) -> Calibration:
        def fit(extra_shape: float | None) -> Calibration:
            scenario = with_gamma(self.choice.scenario(), extra_shape)
            found = fit_final_size(
                FittedModel(self.network, scenario, self.course, self.choice.seen), cases, seed=0
            )
            T, low, high = (min(found.estimates[name][0], self.cap) for name in ("T", "T_low", "T_high"))
            return Calibration(T=T, low=low, high=high, extra_shape=extra_shape, cautions=found.cautions)

        try:
            found = fit(None)
            extra_shape, _ = self._shape(found.T)  # The dispersion depends a little on ⟨T⟩.
            return found if extra_shape is None else fit(extra_shape)
        except InputError as error:
            raise FieldError(str(error), "final_size") from None

    def _example(self) -> float:
        typical = typical_transmissibility(self.degrees, self.cap)
        scaled = min(EXAMPLES[self.choice.name] * typical, _MOST_OF_THE_CAP * self.cap)
        return max(typical, scaled)

    def _reading(self) -> Reading:
        """It never depends on the R0 that was typed, or a higher one could give a weaker disease."""
        choice = self.choice
        if choice.R0_of is not None:
            return choice.R0_of
        if choice.R0 is None or choice.name not in PRESETS:
            return "growth"
        preset = PRESETS[choice.name]
        assert preset.R0.value and preset.high.value
        extra_shape, _ = self._shape(self._unclustered_T(preset.R0.value))
        return "growth" if self._suits_growth(preset.high.value, extra_shape) else "index"

    def _suits_growth(self, R0: float, extra_shape: float | None) -> bool:
        """Whether R0,1 reaches R0 short of its peak, and before it mostly shows a lack of people."""
        T = self._unclustered_T(_MOST_UNCLUSTERED * R0)
        transmission = calibrate(self.network, T, self._scenario(extra_shape))
        growth = kept_r01_curve(self.network, transmission, _ROUGH_EFFORT).R01.iloc[0]
        return bool(growth >= _MARGIN_BELOW_PEAK * R0)

    def _unclustered_T(self, R0: float) -> float:
        return min(R0 * unclustered_threshold(self.network, self.plain), self.cap)

    def _central(self, found: Calibration) -> float:
        name = str(self.choice.strength_given)
        target, preset = getattr(self.choice, name), PRESETS.get(self.choice.name)
        try:
            return self._solve(target, found.R0_of, None)
        except OutOfReach as short:
            if name != "R0" or preset is None or target != preset.R0.value:
                raise FieldError(self._unreachable(name, target, found.R0_of, short), name) from None
            # A published figure is no slip of the user's, so the nearest strength stands in, and says so.
            who = "the first case" if found.R0_of == "index" else "an early case"
            found.cautions.append(
                f"This network cannot reach R₀ = {target:g}. The nearest strength is used instead,"
                f" at which {who} infects {short.most:.3g}."
            )
            return short.T

    def _end(self, value: float | None, found: Calibration) -> float:
        if value is None:
            return found.T
        try:
            return self._solve(value, found.R0_of, found)
        except OutOfReach as short:
            if short.most < _NEARLY_REACHED * value:
                found.cautions.append(
                    f"The range stops at {short.most:.3g}, since this network cannot reach {value:g}."
                )
            return max(short.T, found.T)

    def _solve(self, target: float, R0_of: Reading, central: Calibration | None) -> float:
        """The ends of a range keep the `central` value's shape. That value needs its own at each ⟨T⟩."""
        name = str(self.choice.strength_given)

        def shape(T: float) -> float | None:
            return central.extra_shape if central else self._shape(T)[0]

        if name == "T" or (name, R0_of) == ("R0", "index"):
            unit = 1 if name == "T" else self.degrees.mean
            if target > self.cap * unit + 1e-12:
                raise OutOfReach("", self.cap * unit, self.cap)
            return min(target / unit, 1) if target else 0.0
        if name == "R0":
            guess = central.T * target / (self.choice.R0 or 1) if central else None
            precision = self._precision(central)
            return solve_for_r01(self.network, target, lambda T: self._scenario(shape(T)), guess, precision)

        def measure(T: float) -> float:
            extra = shape(T)
            return self._measure(name, calibrate(self.network, T, self._scenario(extra)).levels[0], extra)

        return lowest_reaching(measure, target, target / 2, self.cap)

    def _precision(self, central: Calibration | None) -> float:
        """Of ⟨T⟩, relatively. It is lower where each trial is dear, and for the ends of a range."""
        if central:
            return 1e-3
        return 1e-5 if self.choice.shape or self.choice.offspring_k else 1e-7

    def _measure(self, name: str, disease: Disease, extra_shape: float | None) -> float:
        if name == "attack_rate":
            return self._contacts.attack_rate(disease, self._within)
        if isinstance(self.plain, AllOrNone):
            raise FieldError("An all-or-none scenario ignores time together. Choose another scenario.", name)
        return self._contacts.hourly_chance(disease, with_gamma(self.plain, extra_shape), self.course)

    def _unreachable(self, name: str, target: float, R0_of: Reading, short: OutOfReach) -> str:
        if name == "T":
            return (
                f"⟨T⟩ = {target:g} is out of reach: zeros among the infectiousness, susceptibility or weights"
                f" cap ⟨T⟩ at {self.cap:.6g}. Choose a lower value."
            )
        if name != "R0":
            return (
                f"{100 * target:.3g}% is out of reach: zeros among the infectiousness, susceptibility or"
                f" weights leave at most {100 * short.most:.3g}%. Enter less, or remove those zeros."
            )
        if R0_of == "index":
            limit = f"the first case has only {short.most:.3g} contacts to infect, on average"
        else:
            limit = f"an early case infects at most {short.most:.3g}, at ⟨T⟩ = {short.T:.3g}"
        return f"This network cannot reach R₀ = {target:g}: {limit}. Enter less. {_OTHER_READING[R0_of]}"

    def _scenario(self, extra_shape: float | None) -> Scenario:
        return over_course(with_gamma(self.plain, extra_shape), self.course)

    def _shape(self, T: float) -> tuple[float | None, float]:
        k = self.choice.offspring_k
        return (None, 0.0) if k is None else self._contacts.shape_for(k, T, self.plain, self.course)

    @cached_property
    def _contacts(self) -> Contacts:
        return Contacts(self.network, calibrate(self.network, 0, self.plain).levels[0])

    @cached_property
    def _within(self) -> np.ndarray:
        return self._contacts.shares_within(self.choice.attack_setting)


def _dispersion_missed(wanted: float, reached: float) -> str:
    if reached < wanted:
        return (
            f"Cases here already differ more than a dispersion of k = {wanted:g} allows: contacts and periods"
            f" alone give k = {reached:.2g}. No superspreading is added."
        )
    nearest = (
        f"The nearest is k = {reached:.2g}"
        if reached < 1e6
        else "Cases hardly differ in how many they infect"
    )
    return f"No unevenness of infectiousness gives a dispersion of k = {wanted:g} on this network. {nearest}."
