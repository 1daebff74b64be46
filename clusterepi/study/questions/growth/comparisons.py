"""Which differences in Growth's tables stand out from chance, and are large enough to matter."""

import numpy as np
import pandas as pd

from clusterepi.study.result import Outcome
from clusterepi.wording import exceeds_noise

ALIKE = 0.02  # Two ratios this close, relatively, are the same to a reader.
USEFUL_ERROR = 0.05  # Of an approximation to R0,1, relatively.
NOTICEABLE = 0.005  # A smaller difference rounds to nothing.
STRICT_ERRORS = 3  # Standard errors, for a difference that was picked from several.
_NOTICEABLE_IN_SIZE = 0.01
_RELIABLE_ERROR = 0.1  # Of a generation's ratio, relatively.
_SMALL_RATIO = 0.5  # Below this, the error that is allowed shrinks no further.


def row_at(table: pd.DataFrame, T: float) -> pd.Series:
    return table.iloc[np.abs(table["T"] - T).argmin()]


def is_below_peak(value: float, peak: float, error: float) -> bool:
    return bool(value < (1 - ALIKE) * peak - STRICT_ERRORS * error)


def clear_peak(curve: pd.DataFrame) -> pd.Series | None:
    """The row of the highest R0,1, if the curve clearly falls after it."""
    peak = curve.iloc[curve.R01.argmax()]
    return peak if is_below_peak(curve.R01.iloc[-1], peak.R01, peak.R01_se) else None


def series_error(curve: pd.DataFrame, approximation: str) -> pd.Series:
    """Relative to exact R0,1 with all contacts alike."""
    return curve[approximation] / curve.R01_unweighted - 1


def useful_up_to(curve: pd.DataFrame, approximation: str) -> float:
    """The last ⟨T⟩ before the approximation first misses by more than USEFUL_ERROR, or 0."""
    miss = (curve[approximation] - curve.R01_unweighted).abs()
    useful = miss <= USEFUL_ERROR * curve.R01_unweighted + 1e-12
    return float(np.max(curve["T"][useful.cummin()].to_numpy(), initial=0))


def last_reliable_rank(ranks: pd.DataFrame) -> pd.Series | None:
    """The last generation that enough outbreaks reach for its ratio to mean something."""
    precise = ranks.ratio_se <= _RELIABLE_ERROR * np.maximum(ranks.ratio, _SMALL_RATIO)
    reliable = ranks[precise & (ranks.ratio > 0) & ~ranks.finite_size]
    return None if reliable.empty else reliable.iloc[-1]


def scenarios_differ(low: pd.Series, high: pd.Series) -> bool:
    error = np.hypot(low.R01_se, high.R01_se)
    return bool(max(NOTICEABLE, STRICT_ERRORS * error) <= high.R01 - low.R01)


def size_is_measured(outcome: Outcome) -> bool:
    """A size has an error only if at least two epidemics were seen."""
    return not np.isnan(outcome.A_direct_se)


def mass_action_excess(row: pd.Series, outcome: Outcome) -> float:
    """How far mass action's final size lies above the simulated one, or 0 if that is not clear."""
    gap = row.A_mass_action - outcome.A_direct
    error = np.hypot(outcome.A_direct_se, row.A_mass_action_se)
    return gap if abs(gap) >= _NOTICEABLE_IN_SIZE and exceeds_noise(gap, error) else 0


def change_by_rewiring(stages: pd.DataFrame, name: str) -> float:
    """From the first stage to the last, or 0 if it could be chance."""
    first, last = stages.iloc[0], stages.iloc[-1]
    change = last[name] - first[name]
    error = np.hypot(first[f"{name}_se"], last[f"{name}_se"])
    return change if exceeds_noise(change, error) else 0
