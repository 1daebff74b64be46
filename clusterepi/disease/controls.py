"""Interventions as the engine sees them: factors on T_uv, and contacts taken away."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Controls:
    """Who is traced or protected, and which contacts go, is drawn afresh for each realisation.

    The draws depend on the seed alone, so strategies share their random numbers and coverage is nested.
    """

    scale: float = 1.0  # Multiplies every T_uv.
    traced: float = 0.0  # The share of people who infect nobody.
    protected: float = 0.0  # The share of the eligible whose T_uv, as v, is multiplied by `protection`.
    protection: float = 0.0
    eligible: np.ndarray | None = None  # A mask over people; None means everyone.
    removed: float = 0.0  # The share of the removable contacts that are removed.
    removable: np.ndarray | None = None  # A mask over arcs, the same both ways; None means all.
    dose: float = 1.0  # Multiplies every rate α·I·S·w.
    traceable: np.ndarray | None = None  # A mask of those of whom `traced` is a share; None means everyone.
    separated: float = 0.0  # The share of the contacts in `between` that are removed, apart from `removed`.
    between: np.ndarray | None = None  # A mask over arcs, the same both ways; None means none.
    closed: np.ndarray | None = None  # A mask over people who lose every contact; None means nobody.


NO_CONTROLS = Controls()
