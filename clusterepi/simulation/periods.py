"""The random lengths of latent and infectious periods."""

from typing import Any

import numpy as np

from clusterepi.kernels.compiled import inlined
from clusterepi.kernels.hashing import exponential, scramble, uniform

FIXED = 0.0  # In place of a shape: the period is always its mean.


@inlined
def relative_period(shape: float, stream: Any, person: Any) -> float:
    """A person's period over its mean, which is a gamma variable of mean 1."""
    if shape == FIXED:
        return 1.0
    if shape == 1:
        return exponential(uniform(stream, person))
    key = scramble(stream, person)
    # Gamma(a) is Gamma(a + 1) · U^(1/a), which brings a shape below 1 within the method's range.
    raised, shrinkage = shape, 1.0
    if shape < 1:
        raised, shrinkage = shape + 1, uniform(key, 0) ** (1 / shape)
    return _gamma(raised, key) / shape * shrinkage


@inlined
def _gamma(shape: float, key: Any) -> float:
    """A gamma variable of scale 1 and a shape of at least 1, by Marsaglia and Tsang's method (2000)."""
    d, counter = shape - 1 / 3, 0
    while True:
        counter += 3
        radius = np.sqrt(2 * exponential(uniform(key, counter)))
        normal = radius * np.cos(2 * np.pi * uniform(key, counter + 1))  # Box and Muller's transform.
        cube, draw = (1 + normal / np.sqrt(9 * d)) ** 3, uniform(key, counter + 2)
        if cube <= 0:
            continue
        squeezed = draw < 1 - 0.0331 * normal**4  # Accepts most draws without a logarithm.
        if squeezed or np.log(draw) < normal**2 / 2 + d * (1 - cube + np.log(cube)):
            return d * cube
