"""The ladder carried on to the chance and size of an epidemic that every page quotes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri

from clusterepi.analyses.decomposition import NOISE_CONFIDENCE, Decomposition
from clusterepi.analyses.statistics import widened

_NOISE = ndtri((1 + NOISE_CONFIDENCE) / 2)


def direct_steps(
    ladder: Decomposition, real: Mapping[str, Any], further: Mapping[str, Mapping[str, Any]]
) -> pd.DataFrame:
    """The steps of P and A when every large outbreak counts. Their errors give 95% intervals at ±1.96.

    `real` holds P_direct and A_direct of the real network, and takes the place of the ladder's own estimate.
    `further` holds them after each further cause, in order.
    """
    tables = []
    for name, rows in ladder.direct.groupby("outcome", sort=False):
        steps = rows.to_dict("records")
        for step in steps:
            step.update(
                {error: widened(step[error], ladder.rewirings) for error in ("value_se", "change_se")}
            )
        value, error = _estimate(real, str(name))
        last = (
            len(steps) - 1 - bool(steps[-1]["why_zero"])
        )  # With no weights, the real network comes a step early.
        for step in steps[last:]:
            step.update(value=value, value_se=error)
        change_se = np.hypot(steps[last - 1]["value_se"], error)
        own_noise = np.hypot(steps[last]["noise"], _NOISE * error)
        steps[last].update(_change(value - steps[last - 1]["value"], change_se, own_noise))

        for cause, found in further.items():
            before, (value, error) = steps[-1], _estimate(found, str(name))
            change_se = np.hypot(before["value_se"], error)
            change = _change(value - before["value"], change_se, _NOISE * change_se)
            steps.append(
                {
                    **before,
                    "step": len(steps) + 1,
                    "cause": cause,
                    "value": value,
                    "value_se": error,
                    "why_zero": "",
                    **change,
                }
            )
        tables.append(pd.DataFrame(steps))
    return pd.concat(tables, ignore_index=True)


def _estimate(found: Mapping[str, Any], name: str) -> tuple[float, float]:
    """With no epidemic the size is 0, as in theory. With only one, any share is within its error."""
    value, error = found[f"{name}_direct"], found[f"{name}_direct_se"]
    return (0.0, 0.0) if np.isnan(value) else (value, np.nan_to_num(error, nan=0.5))


def _change(change: float, error: float, noise: float) -> dict[str, Any]:
    return {
        "change": change,
        "change_se": error,
        "noise": noise,
        "exceeds_noise": bool(abs(change) > noise + 1e-9),
    }
