"""Numbers and names as the pages write them."""

import math
from collections.abc import Sequence

Z95 = 1.96

SCENARIO_LABELS = {
    "homogeneous": "Homogeneous",
    "variable-susceptibility": "Variable susceptibility",
    "variable-infectiousness": "Variable infectiousness",
    "mild-both": "Mild variation in both",
    "strong-both": "Strong variation in both",
    "all-or-none-infectiousness": "All-or-none infectiousness",
    "all-or-none-susceptibility": "All-or-none susceptibility",
    "exponential-period": "Exponential infectious period",
    "custom": "Your own I and S",
}
T_LABEL = "Mean transmissibility ⟨T⟩"
P_LABEL = "Probability of an epidemic (P)"
A_LABEL = "Attack rate (A)"
R01_LABEL = "Early growth (R0,1)"


def number(value: float, decimals: int = 3) -> str:
    """Fixed decimals, with more for a value that would round to nothing.

    >>> number(0.56123), number(0.00004), number(-1234.5), number(math.nan)
    ('0.561', '0.00004', '−1,234', '–')
    """
    if not math.isfinite(value):
        return "–"
    if 1e-7 <= abs(value) < 0.5 * 10**-decimals:
        decimals = -math.floor(math.log10(abs(value)))
    return f"{value:z,.{0 if abs(value) >= 1000 else decimals}f}".replace("-", "−")


def margin(standard_error: float, decimals: int = 3) -> str:
    """Half of the 95% interval, or nothing for an exact value."""
    return f"± {number(Z95 * standard_error, decimals)}" if standard_error > 1e-9 else ""


def estimate(value: float, standard_error: float, decimals: int = 3) -> str:
    return f"{number(value, decimals)} {margin(standard_error, decimals)}".strip()


def percent(share: float) -> str:
    """
    >>> percent(0.561), percent(0.0123), percent(0.9987), percent(0), percent(1)
    ('56%', '1.2%', '99.9%', '0%', '100%')
    """
    fine = 1e-9 < abs(share) < 0.095 or 0.99 < share < 1 - 1e-9
    return number(100 * share, 1 if fine else 0) + "%"


def exceeds_noise(difference: float, standard_error: float) -> bool:
    return abs(difference) > Z95 * standard_error + 1e-9


def in_words(items: Sequence[str]) -> str:
    """
    >>> in_words(["P", "A", "growth"])
    'P, A and growth'
    """
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
