"""Transmissibility in other terms than ⟨T⟩, and the overdispersion of cases' offspring."""

import math
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.optimize import brentq

from clusterepi.disease.course import Course, over_course, repeat_days, with_gamma, without_period
from clusterepi.disease.interventions import removable_arcs
from clusterepi.disease.membership import between_groups
from clusterepi.disease.scenarios import Scenario
from clusterepi.disease.strategy import Strategy
from clusterepi.disease.traits import SHAPE_RANGE
from clusterepi.disease.transmission import Disease, calibrate
from clusterepi.errors import FieldError, InputError
from clusterepi.network.graph import Network

_MOST_ARCS = 1_000_000  # Beyond these, evenly spaced people stand for the rest.
_DOSE_BINS = 200
_ARCS_FOR_HOURLY = 50_000
_SECONDS_IN_AN_HOUR = 3600


class Contacts:
    """A network's arcs, each with its weight times its two people's factors. `disease` gives those."""

    def __init__(self, network: Network, disease: Disease) -> None:
        self.network = network
        people = np.arange(0, network.n, len(network.indices) // _MOST_ARCS + 1)
        degrees = network.degrees[people]
        self._rows = np.append(0, degrees.cumsum())
        self._arcs = np.repeat(network.indptr[people] - self._rows[:-1], degrees) + np.arange(self._rows[-1])
        self._factors = np.ones(len(self._arcs))
        if (own := disease.people) is not None:
            tails = np.repeat(own.kinds[people], degrees)
            heads = own.kinds[network.indices[self._arcs]]
            self._factors = own.infectiousness[tails] * own.susceptibility[heads]
        codes = disease.weights.codes
        weights = disease.weights.values[codes[self._arcs] if len(codes) else 0]
        self._bins, self._doses = _binned(self._factors * weights)

    def shares_within(self, setting: str | None) -> np.ndarray:
        """How the contacts of one setting, or else those within groups, divide among the doses."""
        if setting is None:
            within = ~between_groups(self.network, "attack_rate")
        else:
            try:
                within = np.asarray(removable_arcs(Strategy(settings=(setting,)), self.network))
            except InputError:
                known = ", ".join(self.network.setting_names) or "none, so choose “within groups”"
                raise FieldError(
                    f"There is no setting {setting!r}. This network has {known}.", "attack_setting"
                ) from None
        counts = np.bincount(self._bins[within[self._arcs]], minlength=len(self._doses))
        if not counts.any():
            raise FieldError("There are no such contacts here. Give the strength another way.", "attack_rate")
        return counts / counts.sum()

    def attack_rate(self, disease: Disease, shares: np.ndarray) -> float:
        """The mean T over contacts with these `shares_within`."""
        return float(shares @ _chances(disease, self._doses) @ disease.infectiousness.shares)

    def hourly_chance(self, disease: Disease, scenario: Scenario, course: Course) -> float:
        """The mean chance of infection in an hour together. Weights without times are those of one day."""
        network = self.network
        if network.weight_seconds is None or network.weights is None or not network.m:
            raise FieldError(
                "A chance per hour needs weights that are times spent together. Switch the weights on, say"
                " what unit they have on the Network page, or give the strength another way.",
                "hourly",
            )
        days = 1 if network.timeline is None else repeat_days(network, course.repeat_days)
        hour = _SECONDS_IN_AN_HOUR / network.weight_seconds / network.weights.max() * days / course.infectious
        bins, factors = _binned(self._factors[:: len(self._factors) // _ARCS_FOR_HOURLY + 1])
        rates = without_period(disease, scenario, course)
        total = np.bincount(bins) @ _chances(rates, hour * factors) @ rates.infectiousness.shares
        return float(total) / len(bins)

    @cached_property
    def _moments(self) -> tuple[np.ndarray, np.ndarray]:
        """The mean over people of their number of contacts at each dose, and of the products of these."""
        people = len(self._rows) - 1
        shape = people, len(self._doses)
        counts = sparse.csr_array((np.ones(len(self._bins)), self._bins, self._rows), shape, copy=True)
        return counts.sum(axis=0) / people, (counts.T @ counts).toarray() / people

    def overdispersion(self, disease: Disease) -> float:
        """1/k of the negative binomial with the mean and variance of an index case's offspring."""
        contacts, contact_pairs = self._moments
        chances = _chances(disease, self._doses)
        shares = disease.infectiousness.shares
        mean = contacts @ chances @ shares
        # E[X(X−1)] for X offspring: all pairs of contacts, less those of a contact with itself.
        ordered_pairs = (((contact_pairs @ chances) * chances).sum(axis=0) - contacts @ chances**2) @ shares
        return float(ordered_pairs / mean**2 - 1) if mean > 1e-100 else 0.0

    def shape_for(self, k: float, T: float, scenario: Scenario, course: Course) -> tuple[float | None, float]:
        """The gamma shape of extra infectiousness that comes nearest to dispersion k, and its own k."""

        def excess(shape: float | None) -> float:
            uneven = over_course(with_gamma(scenario, shape), course)
            return self.overdispersion(calibrate(self.network, T, uneven).levels[0]) - 1 / k

        least, most = SHAPE_RANGE
        if excess(most) >= 0 or T == 0:  # The network alone is overdispersed enough.
            shape = None
        elif excess(least) <= 0:  # No shape is enough.
            shape = least
        else:
            # The margin keeps exp(log(shape)) within the range, whatever the rounding.
            bounds = math.log(1.000001 * least), math.log(most / 1.000001)
            shape = math.exp(brentq(lambda log_shape: excess(math.exp(log_shape)), *bounds, xtol=1e-4))
        reached = excess(shape) + 1 / k
        return shape, 1 / reached if reached > 0 else math.inf


def _chances(disease: Disease, doses: np.ndarray) -> np.ndarray:
    """T averaged over S, with a row for each dose and a column for each I."""
    return disease.susceptibility.transmits(disease.alpha * np.outer(doses, disease.infectiousness.values))


def _binned(doses: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each dose's narrow logarithmic bin, and the mean of each bin."""
    logs = np.log(doses, out=np.zeros_like(doses), where=doses > 0)
    places = np.where(doses > 0, (logs * (_DOSE_BINS / min(logs.min(initial=0), -1))).astype(int) + 1, 0)
    counts = np.bincount(places)
    used = np.flatnonzero(counts)
    bin_of_place = np.searchsorted(used, np.arange(len(counts)))
    means = np.bincount(places, doses)[used] / counts[used]
    return bin_of_place[places], means
