"""Whether who fell ill, and when, follows the network: a permutation test that needs no fit."""

import numpy as np
from scipy.sparse import csr_array

from clusterepi.disease.course import Course
from clusterepi.fitting.model import FittedModel

SHUFFLES = 999
_FIRST_CASES = 200  # Later ones add cost, and little evidence: by then most people have been exposed.
_SHARES_BY_CONTACT = np.array([0.2, 0.5, 0.9])  # The score is the best of these.
_INTERVALS_DRAWN = 20_000


class NetworkTest:
    """Scores how much more contact each case had with earlier cases than did those who were still well."""

    def __init__(self, model: FittedModel, onset_days: np.ndarray, course: Course, seed: int) -> None:
        network = model.network
        self.random = np.random.default_rng(seed)
        listed = np.flatnonzero(np.isfinite(onset_days))
        self.cases = listed[np.argsort(onset_days[listed], kind="stable")][:_FIRST_CASES]
        days = onset_days[self.cases].astype(int)
        self.earlier = np.searchsorted(days, days)  # For each case, how many had an earlier onset.

        lags = np.maximum(days[:, None] - days, 0)
        timing = _serial_intervals(course, int(lags.max()), self.random)[lags]
        self.scored = timing.any(axis=1)
        self.timing = timing[self.scored] / timing[self.scored].sum(axis=1, keepdims=True)

        n = self.people = network.n
        # Each setting gets an equal say. To use the fitted rates would count the cases twice.
        weights = model.weights / model.mean_doses[model.settings]
        self.all_pairs_alike = len(weights) == n * (n - 1) and np.ptp(weights) == 0
        relative = weights * n * (n - 1) / weights.sum()
        self.weights = (
            csr_array((relative, network.indices, network.indptr), (n, n)).astype(np.float32).toarray()
        )
        self.totals = self.weights.sum(axis=1, dtype=float)

    def p_value(self, groups: np.ndarray | None = None) -> float:
        """With `groups`, people are shuffled only within them, which asks what the contacts add."""
        if self.all_pairs_alike:
            return np.nan
        groups = np.zeros(self.people, int) if groups is None else groups
        in_order, observed = np.argsort(groups, kind="stable"), self._score(self.cases)
        as_high = 1
        for _ in range(SHUFFLES):
            shuffled = np.empty(self.people, int)
            shuffled[in_order] = np.lexsort((self.random.random(self.people), groups))
            as_high += self._score(shuffled[self.cases]) >= observed - 1e-6
        return as_high / (SHUFFLES + 1)

    def _score(self, cases: np.ndarray) -> float:
        among = self.weights[np.ix_(cases, cases)].astype(float)
        own = (self.timing * among[self.scored]).sum(axis=1)
        earlier = self.earlier[self.scored]
        to_the_well = self.totals[cases] - among.cumsum(axis=0)[earlier - 1]
        mean = (self.timing * to_the_well).sum(axis=1) / (self.people - earlier)
        share = _SHARES_BY_CONTACT[:, None]
        return float(np.log((1 - share + share * own) / (1 - share + share * mean)).sum(axis=1).max())


def _serial_intervals(course: Course, longest: int, random: np.random.Generator) -> np.ndarray:
    """How often each lag of a day or more lies between the onsets of a case and of someone they infect."""

    def periods(mean: float) -> np.ndarray:
        if course.shape is None:
            return np.full(_INTERVALS_DRAWN, float(mean))
        return random.gamma(course.shape, mean / course.shape, _INTERVALS_DRAWN)

    infectious = periods(course.infectious)
    within_day, within_period = random.random((2, _INTERVALS_DRAWN))
    lags = (within_day + within_period * infectious + periods(course.latent)).astype(int)
    counts = np.bincount(lags.clip(max=longest + 1), infectious, longest + 1)  # Long periods infect more.
    counts[0] = 0
    return counts
