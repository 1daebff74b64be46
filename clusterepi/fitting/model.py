"""What is fitted: a rate R for each setting, and the ⟨T⟩ that it gives.

R is the dose that an average case gives to all their contacts in the setting together.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from clusterepi.disease.course import Course, over_course
from clusterepi.disease.people import people_of
from clusterepi.disease.scenarios import AllOrNone, Scenario
from clusterepi.errors import InputError
from clusterepi.network.graph import Network

ALL = "all"
MOST_PEOPLE, MOST_CONTACTS, MOST_SETTINGS = 5000, 250_000, 12
PRIOR_SHAPE, PRIOR_RATE = 0.5, 0.1  # Of R's gamma prior.
FEW_CASES = 10  # An outbreak of so many has taken off.
QUANTILES = (0.5, 0.05, 0.95)
_LOG_R = np.linspace(np.log(1e-6), np.log(1e5), 400)
_DOSE_BINS = 200


def is_too_large(network: Network) -> bool:
    return network.n > MOST_PEOPLE or network.m > MOST_CONTACTS


@dataclass(frozen=True, eq=False)
class FittedModel:
    network: Network
    scenario: Scenario  # Before the course.
    course: Course
    seen: float  # The chance that a case is listed.
    by_setting: bool = False

    def __post_init__(self) -> None:
        network = self.network
        if is_too_large(network):
            raise InputError(
                f"A fit takes up to {MOST_PEOPLE:,} people and {MOST_CONTACTS:,} contacts, and this"
                f" network has {network.n:,} and {network.m:,}. Use the part in which the outbreak took"
                " place."
            )
        if isinstance(self.scenario, AllOrNone):
            raise InputError("An all-or-none scenario has no rate to fit. Choose another scenario.")
        if self.by_setting and not 0 < len(network.setting_names) <= MOST_SETTINGS:
            raise InputError(
                f"A rate for each setting needs from 1 to {MOST_SETTINGS} settings, and this network has"
                f" {len(network.setting_names)}. Leave out by_setting."
            )
        if not self.outward_doses.any():
            raise InputError("No contact of this network can transmit, so there is nothing to fit.")

    @cached_property
    def weights(self) -> np.ndarray:
        return np.ones(len(self._tails)) if self.network.weights is None else self.network.weights

    @cached_property
    def outward_doses(self) -> np.ndarray:
        """For each arc, its weight with the groups' factors, from the row's person to their contact."""
        return self._doses(self._tails, self.network.indices)

    @cached_property
    def inward_doses(self) -> np.ndarray:
        return self._doses(self.network.indices, self._tails)

    @cached_property
    def setting_names(self) -> list[str]:
        return [self.network.setting_names[code] for code in self._codes] if self.by_setting else [ALL]

    @cached_property
    def settings(self) -> np.ndarray:
        """Each arc's place among the `setting_names`."""
        if not self.by_setting:
            return np.zeros(len(self._tails), np.uint8)
        places = np.zeros(len(self.network.setting_names), np.uint8)
        places[self._codes] = np.arange(len(self._codes))
        return places[self.network.settings]

    @cached_property
    def mean_doses(self) -> np.ndarray:
        """For each setting, the mean over people of their total weight in it."""
        return np.bincount(self.settings, self.outward_doses) / self.network.n

    @cached_property
    def mean_degrees(self) -> np.ndarray:
        return np.bincount(self.settings) / self.network.n

    @cached_property
    def immune_shares(self) -> np.ndarray:
        people = people_of(self.network, self.scenario)
        return np.zeros(self.network.n) if people is None else people.immune[people.kinds]

    def transmissibility(self, R: np.ndarray, setting: int = 0) -> np.ndarray:
        """The mean T of the setting's contacts."""
        return np.exp(np.interp(np.log(R), _LOG_R, self._log_T[setting]))

    @cached_property
    def _log_T(self) -> list[np.ndarray]:
        scenario = over_course(self.scenario, self.course)
        summed, averaged = sorted([scenario.infectiousness, scenario.susceptibility], key=len)
        scale = (summed.values @ summed.shares) * (averaged.values @ averaged.shares)
        curves = []
        for setting, mean_dose in enumerate(self.mean_doses):
            doses, shares = _binned(self.outward_doses[self.settings == setting] / (mean_dose * scale))
            doses, shares = np.outer(doses, summed.values).ravel(), np.outer(shares, summed.shares).ravel()
            curves.append(np.log([averaged.transmits(R * doses) @ shares for R in np.exp(_LOG_R)]))
        return curves

    @cached_property
    def _codes(self) -> np.ndarray:
        """The network's settings in which anything can be transmitted."""
        return np.flatnonzero(np.bincount(np.asarray(self.network.settings), self.outward_doses))

    @cached_property
    def _tails(self) -> np.ndarray:
        return np.repeat(np.arange(self.network.n), self.network.degrees)

    def _doses(self, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
        if (people := people_of(self.network, self.scenario)) is None:
            return self.weights
        factors = people.infectiousness[people.kinds[sources]] * people.susceptibility[people.kinds[targets]]
        return self.weights * factors


def _binned(doses: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the share of each narrow logarithmic bin that holds any. Zeros transmit nothing."""
    positive = doses[doses > 0]
    edges = np.geomspace(positive.min(), positive.max() * 1.001, _DOSE_BINS)
    bins = np.unique(np.searchsorted(edges, positive, "right"), return_inverse=True)[1]
    counts = np.bincount(bins)
    return np.bincount(bins, positive) / counts, counts / len(doses)


def weighted_quantiles(values: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """The median, and the ends of the 90% interval.

    >>> weighted_quantiles(np.arange(1.0, 101), np.ones(100)).tolist()
    [50.5, 5.5, 95.5]
    """
    order = np.argsort(values)
    below = np.cumsum(weights[order]) - weights[order] / 2
    return np.interp(np.multiply(QUANTILES, weights.sum()), below, values[order])
