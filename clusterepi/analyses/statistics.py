"""Errors from few samples, and the errors of shares."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri, stdtrit


def student(samples: ArrayLike, confidence: float = 0.95) -> np.ndarray:
    """Standard errors in half an interval, when the error itself comes from so few samples."""
    return stdtrit(np.asarray(samples) - 1, (1 + confidence) / 2)


def widened(standard_error: Any, samples: ArrayLike) -> Any:
    """The error that gives Student's 95% interval when it is multiplied by 1.96, as all error bars are."""
    return standard_error * student(samples) / ndtri(0.975)


def share_error(successes: Any, trials: float) -> Any:
    """Agresti and Coull's standard error of a share, which is not 0 when all trials or none succeed."""
    centre = (successes + 2) / (trials + 4)
    return np.sqrt(centre * (1 - centre) / (trials + 4))
