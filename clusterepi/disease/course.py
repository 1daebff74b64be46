"""The course of one infection in days, and what its length does to infectiousness."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from clusterepi.disease.scenarios import AllOrNone, Scenario
from clusterepi.disease.traits import SHAPE_RANGE, Gamma, Trait
from clusterepi.disease.transmission import CERTAIN, Disease
from clusterepi.errors import FieldError, InputError, check_number
from clusterepi.network.graph import Network

LONGEST_DAYS = 1e6
# Edges of bins in log x, down from the largest value. Far below it, only the strongest doses matter.
_BIN_DEPTHS = np.cumsum(0.8 * 1.25 ** np.maximum(np.arange(45) - 16, 0))


@dataclass(frozen=True, kw_only=True)
class Course:
    """The course of one infection in days: a latent period, and then an infectious one.

    A case's infectious period, over its mean, multiplies their infectiousness, and ⟨T⟩ includes that.

    Parameters
    ----------
    latent : float, default 0
        The mean days from being infected to becoming infectious.
    infectious : float, default 5
        The mean days of being infectious.
    shape : float, optional
        The gamma shape of both periods, where 1 is exponential. By default they are fixed.
    contacts : {"summed", "recorded"}, default "summed"
        Whether each contact's weight is spread evenly over time, or people meet at the network's own times.
    repeat_days : float, optional
        How often recorded contacts repeat. By default it is their span, rounded up to whole days, or to
        whole weeks beyond five days.
    symptomatic : float, default 1
        The share of cases who show symptoms. The rest are as infectious, and only screening finds them.
    presymptomatic : float, default 0
        The days from becoming infectious until symptoms show.

    Examples
    --------
    >>> course = Course(latent=3, infectious=5, shape=4, symptomatic=0.5, presymptomatic=2)
    >>> course.latent + course.presymptomatic  # The mean incubation period.
    5
    """

    latent: float = 0.0
    infectious: float = 5.0
    shape: float | None = None
    contacts: Literal["summed", "recorded"] = "summed"
    repeat_days: float | None = None
    symptomatic: float = 1.0
    presymptomatic: float = 0.0

    def __post_init__(self) -> None:
        check_number("The latent period in days", self.latent, 0, int(LONGEST_DAYS))
        _check_positive_days("infectious period", self.infectious)
        check_number("symptomatic, the share of cases with symptoms,", self.symptomatic, 0, 1)
        check_number("presymptomatic, in days,", self.presymptomatic, 0, int(LONGEST_DAYS))
        if self.repeat_days is not None:
            _check_positive_days("repeating period", self.repeat_days)
        if self.shape is not None:
            check_number("The periods' shape (or None for fixed periods)", self.shape, *SHAPE_RANGE)
        if self.contacts not in ("summed", "recorded"):
            raise InputError(f"contacts is 'summed' or 'recorded', not {self.contacts!r}.")


def _check_positive_days(name: str, days: float) -> None:
    if days == 0:
        raise InputError(f"The {name} cannot be zero. Give a positive number of days, such as 3.")
    check_number(f"The {name} in days", days, 0, int(LONGEST_DAYS))


def repeat_days(network: Network, given: float | None = None) -> float:
    """The period with which the network's records repeat."""
    if network.timeline is None:
        raise FieldError(
            "This network has no times, so its contacts cannot be replayed. Use summed contacts, or read a"
            " file with a column of times and give their unit.",
            "timing",
        )
    span = network.timeline.span_days
    if given is None:
        return 7.0 * math.ceil(span / 7) if span > 5 else float(max(math.ceil(span), 1))
    if given < span - 1e-9:
        raise FieldError(
            f"The records span {span:.3g} days, so they cannot repeat every {given:g}. Give a longer period.",
            "repeat_days",
        )
    return float(given)


def period_apart(scenario: Scenario, course: Course) -> tuple[Scenario, float | None]:
    """The scenario without any infectious period of its own, and the shape of the period that applies."""
    if (rest := scenario.infectiousness.besides_period) is not None:
        return scenario.changed(infectiousness=rest), 1.0
    return scenario, course.shape


def over_course(scenario: Scenario, course: Course | None) -> Scenario:
    """The scenario whose infectiousness includes the length of the infectious period."""
    if course is None or scenario.infectiousness.besides_period is not None:
        return scenario
    return with_gamma(scenario, course.shape)


def without_period(disease: Disease, scenario: Scenario, course: Course) -> Disease:
    """A level of `over_course`, with the period taken out of its infectiousness and the mean rate kept."""
    bare, shape = period_apart(scenario, course)
    if shape is None or isinstance(bare, AllOrNone):
        return disease
    whole, own = disease.infectiousness, bare.infectiousness
    ratio = 1 if disease.alpha == CERTAIN else (whole.values @ whole.shares) / (own.values @ own.shares)
    return replace(disease, alpha=disease.alpha * ratio, infectiousness=own)


def with_gamma(scenario: Scenario, shape: float | None) -> Scenario:
    """The scenario with its infectiousness multiplied by an independent gamma variable."""
    if shape is None or isinstance(scenario, AllOrNone):  # Certain transmission takes no time.
        return scenario
    return scenario.changed(infectiousness=_product(scenario.infectiousness, Gamma(shape)))


def _product(own: Trait, gamma: Gamma) -> Trait:
    """The distribution of the product of two independent traits."""
    if len(own) == 1 and gamma.shape >= 1:
        return gamma
    product = _condensed(
        np.outer(own.values, gamma.values).ravel(), np.outer(own.shares, gamma.shares).ravel()
    )
    if own.besides_period is not None:
        product.besides_period = _product(own.besides_period, gamma)
    return product


def _condensed(values: np.ndarray, shares: np.ndarray) -> Trait:
    """A short trait that transmits alike: the two-point Gauss rule of each bin of log x."""
    zero = shares[values == 0].sum()
    kept = (values > 1e-120) & (shares > 1e-12)
    log_x, shares = np.log(values[kept]), shares[kept]
    bins = np.unique(np.searchsorted(_BIN_DEPTHS, log_x.max() - log_x), return_inverse=True)[1]
    mass = np.bincount(bins, shares)
    mean = np.bincount(bins, shares * log_x) / mass
    variance, third = (np.bincount(bins, shares * (log_x - mean[bins]) ** power) / mass for power in (2, 3))
    variance += 1e-18
    # Two nodes, either side of a shifted mean, keep each bin's mass and first three moments.
    shift = third / variance / 2
    half_gap = np.sqrt(variance + shift**2)
    nodes = np.concatenate([mean + shift - half_gap, mean + shift + half_gap])
    weights = np.concatenate([mass * (1 + shift / half_gap), mass * (1 - shift / half_gap)]) / 2
    order = np.argsort(nodes)
    values, shares = np.append(0, np.exp(nodes[order])), np.append(zero, weights[order])
    return Trait(values[shares > 0], shares[shares > 0])
