"""Which step of a decomposition explains the gap from the unclustered prediction."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from clusterepi.wording import exceeds_noise

NOTICEABLE_GAP = 0.01  # Between two chances.
_NOTICEABLE_STEP = 0.005  # A smaller one rounds to nothing.
_CANCELLING = 0.02  # Opposite steps of this size make a close prediction a coincidence.


@dataclass(frozen=True)
class NoCause:
    why: Literal["unfinished", "close", "effects cancel", "none is clear"]


@dataclass(frozen=True)
class MainCause:
    """The largest clear step in the direction of the gap."""

    cause: str
    change: float
    is_largest: bool  # A step that is lost in noise may still be larger.
    is_opposed: bool  # By a clear step of at least half its size.


def clear_steps(steps: pd.DataFrame) -> pd.DataFrame:
    """One outcome's steps that stand out from chance, the largest first."""
    clear = steps[steps.exceeds_noise & (steps.change.abs() >= _NOTICEABLE_STEP)]
    return clear.sort_values("change", key=abs, ascending=False)


def explain(steps: pd.DataFrame) -> MainCause | NoCause:
    """The gap between the first and the last of the steps of P."""
    if steps.value.isna().any():
        return NoCause("unfinished")
    gap = steps.value.iloc[-1] - steps.value.iloc[0]
    clear = clear_steps(steps)
    if abs(gap) < NOTICEABLE_GAP or not exceeds_noise(gap, steps.value_se.iloc[-1]):
        cancel = (clear.change >= _CANCELLING).any() and (clear.change <= -_CANCELLING).any()
        return NoCause("effects cancel" if cancel else "close")
    towards = clear[clear.change * gap > 0]
    against = clear[clear.change * gap < 0]
    if towards.empty:
        return NoCause("none is clear")
    main = towards.iloc[0]
    return MainCause(
        cause=main.cause,
        change=main.change,
        is_largest=bool(abs(main.change) >= (steps.change * np.sign(gap)).max()),
        is_opposed=bool((against.change.abs() >= abs(main.change) / 2).any()),
    )
