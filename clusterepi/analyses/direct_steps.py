"""The decomposition, carried on to the chance and size of an epidemic that every page quotes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from clusterepi.analyses.decomposition import NOISE_CONFIDENCE, ROUNDING, Decomposition
from clusterepi.analyses.statistics import widened

_NOISE = ndtri((1 + NOISE_CONFIDENCE) / 2)  # In standard errors.
_UNKNOWN_SHARE_SE = 0.5

Step = dict[str, Any]


def direct_steps(
    decomposition: Decomposition, real: Mapping[str, Any], further: Mapping[str, Mapping[str, Any]]
) -> pd.DataFrame:
    """The steps of P and A when every major outbreak counts. Their errors give 95% intervals at ±1.96.

    `real` holds P_direct and A_direct of the real network, and takes the place of the estimate from EPNs.
    `further` holds them after each further cause, in order.
    """
    tables = []
    for outcome, rows in decomposition.direct.groupby("outcome", sort=False):
        steps = rows.assign(
            value_se=widened(rows.value_se, decomposition.rewirings),
            change_se=widened(rows.change_se, decomposition.rewirings),
        ).to_dict("records")
        _end_at(steps, *_estimate(real, str(outcome)))
        for cause, found in further.items():
            steps.append(_step_after(steps[-1], cause, *_estimate(found, str(outcome))))
        tables.append(pd.DataFrame(steps))
    return pd.concat(tables, ignore_index=True)


def _end_at(steps: list[Step], value: float, error: float) -> None:
    """Give the real network this value, and correct the change that leads to it."""
    real = len(steps) - 1
    if steps[real]["why_zero"]:  # With no weights, the real network comes a step early.
        real -= 1
    for step in steps[real:]:
        step.update(value=value, value_se=error)
    before = steps[real - 1]
    noise = np.hypot(steps[real]["noise"], _NOISE * error)
    steps[real] |= _change(value - before["value"], np.hypot(before["value_se"], error), noise)


def _step_after(before: Step, cause: str, value: float, error: float) -> Step:
    change_se = np.hypot(before["value_se"], error)
    own = {"step": before["step"] + 1, "cause": cause, "value": value, "value_se": error, "why_zero": ""}
    return before | own | _change(value - before["value"], change_se, _NOISE * change_se)


def _estimate(found: Mapping[str, Any], name: str) -> tuple[float, float]:
    """With no epidemic the size is 0, as in theory. With only one, any share is within its error."""
    value, error = found[f"{name}_direct"], found[f"{name}_direct_se"]
    return (0.0, 0.0) if np.isnan(value) else (value, np.nan_to_num(error, nan=_UNKNOWN_SHARE_SE))


def _change(change: float, error: float, noise: float) -> dict[str, Any]:
    return {
        "change": change,
        "change_se": error,
        "noise": noise,
        "exceeds_noise": bool(abs(change) > noise + ROUNDING),
    }
