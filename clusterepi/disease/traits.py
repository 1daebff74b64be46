"""How infectiousness or susceptibility varies from person to person."""

import copy
import math
from collections.abc import Mapping

import numpy as np
from scipy import optimize, special

from clusterepi.errors import InputError

MAX_TABLE_ROWS = 50
SHAPE_RANGE = (0.02, 1000.0)
_SHORT = 6  # Values. A trait with so few is not worth shortening.
_SHORTENED_ERROR = 1e-6


class Trait:
    """Values and the shares of people who have them. Only ratios matter, so the largest value is 1.

    Traits are equal when they are of one class and have the same values and shares.
    """

    # Of an infectiousness that includes an exponential infectious period: its other factor.
    besides_period: "Trait | None" = None

    def __init__(self, values: np.ndarray, shares: np.ndarray) -> None:
        self.values = values / values.max()
        self.shares = shares / shares.sum()

    def __len__(self) -> int:
        return len(self.values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Trait):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple:
        return type(self), tuple(self.values.tolist()), tuple(self.shares.tolist()), self.besides_period

    def __repr__(self) -> str:
        return f"Trait({self.as_argument()})" if self._is_table else f"<Trait of {len(self)} values>"

    def as_argument(self) -> str:
        """How it is written as an argument of `Scenario`."""
        if self._is_table:
            return repr(dict(zip(self.values.tolist(), self.shares.tolist(), strict=True)))
        return repr(self)

    @property
    def _is_table(self) -> bool:
        """Whether a mapping from values to shares would give it."""
        return type(self) is Trait and self.besides_period is None and len(self) <= MAX_TABLE_ROWS

    def transmits(self, dose: np.ndarray) -> np.ndarray:
        """The mean of 1 − exp(−dose · X) over the trait X."""
        return -np.expm1(-np.multiply.outer(dose, self.values)) @ self.shares

    def shortened(self, highest_dose: float) -> "Trait":
        """Some of the values, with shares that keep `transmits` to a part in a million up to that dose.

        The chance of any event in an EPN is a sum of such terms. Low doses tell few values apart.
        """
        if len(self) <= _SHORT:
            return self
        mean, positive = self.values @ self.shares, self.values[self.values > 0]
        # Doses evenly spaced in log, from where everyone transmits down to where the chance is linear.
        top = min(math.log(highest_dose), math.log(40 / positive.min()))
        doses = np.exp(np.arange(top, min(top, -math.log(mean)) - 6, -0.4))
        chances = -np.expm1(-np.outer(doses, self.values))
        # The means to keep: each dose's chance, and the shares of positive values and of zeros.
        terms = np.vstack([chances / (chances @ self.shares)[:, None], self.values > 0, self.values == 0])
        root_shares = np.sqrt(self.shares)
        _, singular_values, basis = np.linalg.svd(terms * root_shares, full_matrices=False)
        basis = basis[singular_values > _SHORTENED_ERROR]
        # Non-negative least squares leaves no more shares positive than the basis has rows.
        solution = optimize.nnls(basis, basis @ root_shares, maxiter=50 * len(self))[0]
        used = solution > 0
        kept = copy.copy(ALIKE_TRAIT)  # The constructor would rescale the values.
        kept.values, kept.shares = self.values[used], (solution * root_shares)[used]
        return kept


ALIKE_TRAIT = Trait(np.ones(1), np.ones(1))


class Gamma(Trait):
    """A gamma distribution of infectiousness or susceptibility, for a `Scenario`.

    Parameters
    ----------
    shape : float
        From 0.02 to 1000. Shape 1 is exponential, and smaller shapes are more uneven. There is no scale,
        since ⟨T⟩ sets it.

    Notes
    -----
    The shape is not the dispersion k of the superspreading literature: k describes the number of a
    case's offspring, to which degrees and weights add.

    Examples
    --------
    >>> from clusterepi import Scenario
    >>> Scenario(infectiousness=Gamma(0.2))
    Scenario(infectiousness=Gamma(shape=0.2))
    """

    def __init__(self, shape: float) -> None:
        if not isinstance(shape, int | float | np.number) or not SHAPE_RANGE[0] <= shape <= SHAPE_RANGE[1]:
            raise InputError(
                f"A gamma shape must lie from {SHAPE_RANGE[0]} to {SHAPE_RANGE[1]:g}, not {shape!r}."
            )
        self.shape = float(shape)
        values, shares = _gamma_quadrature(self.shape)
        super().__init__(values, shares)
        self._scale = 1 / values.max()

    def __repr__(self) -> str:
        return f"Gamma(shape={self.shape!r})"

    def transmits(self, dose: np.ndarray) -> np.ndarray:
        return -np.expm1(-self.shape * np.log1p(dose * self._scale))


class ExponentialPeriod(Gamma):
    """The infectiousness of cases who differ only in how long they are infectious."""

    besides_period = ALIKE_TRAIT

    def __init__(self) -> None:
        super().__init__(1)

    def __repr__(self) -> str:
        return "ExponentialPeriod()"


def _gamma_quadrature(shape: float) -> tuple[np.ndarray, np.ndarray]:
    """The trapezoid rule in log x. Its accuracy is the same at every dose, unlike Gauss–Laguerre's."""
    step = 0.4 / math.sqrt(1 + shape / 3)
    top = math.log(special.gammainccinv(shape + 1, 1e-14))
    log_x = top - step * np.arange(int((top + 40 / min(shape, 1)) / step))
    log_density = shape * log_x - np.exp(log_x)
    shares = np.exp(log_density - log_density.max())
    shares /= shares.sum()
    # The far left tail becomes one node with its mass and mean, which keeps products from underflowing.
    kept = (np.cumsum(shares) < 1 - 1e-7) & (log_x > -280)
    values = np.exp(log_x)
    tail_share = shares[~kept].sum()
    tail_value = values[~kept] @ shares[~kept] / tail_share
    return np.append(values[kept], tail_value)[::-1], np.append(shares[kept], tail_share)[::-1]


TraitLike = Trait | Mapping[float, float] | None


def as_trait(given: TraitLike) -> Trait:
    """None means that everyone is alike; a mapping gives the share of people with each value."""
    if isinstance(given, Trait):
        return given
    mapping = {1: 1} if given is None else given
    try:
        table = np.array(sorted(mapping.items()), dtype=float).reshape(-1, 2)
    except (AttributeError, TypeError, ValueError):
        raise InputError(
            "Give a mapping from values to shares, such as {0.1: 0.5, 1: 0.5}, or a Gamma."
        ) from None
    if not np.all(np.isfinite(table) & (table >= 0)):
        raise InputError("Values and shares must be finite and not negative.")
    if abs(table[:, 1].sum() - 1) > 0.011:  # Lets thirds be typed as 0.33.
        raise InputError(f"The shares add up to {table[:, 1].sum():g}. They must add up to 1.")
    values, shares = table[table[:, 1] > 0].T
    if not values.any():
        raise InputError("Every value is 0, so nothing can spread. Give some people a positive value.")
    if values[values > 0].min() < 1e-100 * values.max():
        raise InputError("The values span more than 100 decades. Write the negligible ones as 0.")
    if len(values) > MAX_TABLE_ROWS:
        raise InputError(f"The table has {len(values)} rows. Group it into {MAX_TABLE_ROWS} or fewer.")
    return Trait(values, shares)
