"""Degree distributions."""

import numpy as np
from numpy.typing import ArrayLike

from clusterepi.errors import InputError
from clusterepi.kernels.compiled import read_only
from clusterepi.network.graph import Network


class DegreeDistribution:
    """How many contacts people have, without who meets whom. It is all that `unclustered` needs.

    Parameters
    ----------
    probabilities : array of float
        The shares p0, p1, p2, … of people with 0, 1, 2, … contacts. Counts are scaled to shares.

    Examples
    --------
    >>> DegreeDistribution([0, 1, 0, 1]).mean_square
    5.0
    """

    def __init__(self, probabilities: ArrayLike) -> None:
        try:
            shares = np.asarray(probabilities, dtype=np.float64)
        except (TypeError, ValueError):
            raise InputError("A degree distribution is a list of numbers: p0, p1, p2, …") from None
        if shares.ndim != 1 or not np.all(np.isfinite(shares) & (shares >= 0)) or not shares.any():
            raise InputError("Give p0, p1, p2, … as a flat list of numbers, none negative and not all zero.")
        self.probabilities = read_only(np.trim_zeros(shares, "b") / shares.sum())

    @property
    def mean(self) -> float:
        """⟨k⟩."""
        return float(self.probabilities @ np.arange(len(self.probabilities)))

    @property
    def mean_square(self) -> float:
        """⟨k²⟩."""
        return float(self.probabilities @ np.arange(len(self.probabilities)) ** 2)

    @property
    def mean_excess(self) -> float:
        """⟨k²−k⟩/⟨k⟩: the other contacts of someone reached along a contact. 0 with no contacts."""
        return max(self.mean_square / self.mean - 1, 0.0) if self.mean else 0.0

    def __repr__(self) -> str:
        return f"<DegreeDistribution: ⟨k⟩ = {self.mean:.4g}, ⟨k²⟩ = {self.mean_square:.4g}>"


def degrees_of(source: Network | DegreeDistribution) -> DegreeDistribution:
    """A network's realised degrees, or the distribution itself."""
    return DegreeDistribution(np.bincount(source.degrees)) if isinstance(source, Network) else source
