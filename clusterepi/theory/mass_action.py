"""What a well-mixed population would do."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import lambertw


def final_size(R0: ArrayLike) -> np.ndarray:
    """The largest root of A = 1 − exp(−R0·A).

    >>> final_size([0.5, 1, 2]).round(4).tolist()
    [0.0, 0.0, 0.7968]
    """
    growing = np.asarray(R0) > 1 + 1e-6  # Closer to 1, rounding puts W's argument past its branch point.
    R = np.where(growing, R0, 2.0)
    return np.where(growing, 1 + lambertw(-R * np.exp(-R)).real / R, 0.0)
