"""Numbers and lists in words, as pages, warnings and exports write them."""

import math
from collections.abc import Sequence

Z95 = 1.96
FEWEST_FOR_AN_EPIDEMIC = 8  # A handful of cases is not called one, whatever the threshold.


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
    >>> percent(0.561), percent(0.0123), percent(0.9987), percent(0.99996), percent(0), percent(1)
    ('56%', '1.2%', '99.9%', '>99.9%', '0%', '100%')
    """
    if not math.isfinite(share):
        return "–"
    if 0.9995 <= share < 1 - 1e-9:
        return ">99.9%"
    fine = 1e-9 < abs(share) < 0.095 or 0.99 < share < 1 - 1e-9
    return number(100 * share, 1 if fine else 0) + "%"


def exact_percent(share: float) -> str:
    """A share that the user chose, which is not rounded as an estimate is.

    >>> exact_percent(0.333), exact_percent(0.5)
    ('33.3%', '50%')
    """
    return f"{100 * share:.4g}%"


def percent_margin(standard_error: float) -> str:
    """Half of a share's 95% interval in percentage points, or nothing for an exact value.

    >>> percent_margin(0.005), percent_margin(0.0012), percent_margin(0.06), percent_margin(0)
    ('± 1%', '± 0.2%', '± 12%', '')
    """
    return f"± {significant(100 * Z95 * standard_error, 1)}%" if standard_error > 1e-9 else ""


def chance(share: float, standard_error: float) -> str:
    """A chance or a share with its error, as every page writes it.

    >>> chance(0.237, 0.005), chance(0.237, 0)
    ('24% ± 1%', '24%')
    """
    return f"{percent(share)} {percent_margin(standard_error)}".strip()


def significant(value: float, digits: int = 3) -> str:
    """So many digits and all of the whole part, with no trailing zeros. This is how ⟨T⟩ is written.

    >>> significant(0.0245158), significant(0.2), significant(1234.5), significant(8.94, 2)
    ('0.0245', '0.2', '1,234', '8.9')
    """
    if not value or not math.isfinite(value):
        return number(value, 0)
    text = number(value, max(0, digits - 1 - math.floor(math.log10(abs(value)))))
    return text.rstrip("0").rstrip(".") if "." in text else text


def decimals_for(standard_error: float, most: int = 2) -> int:
    """The decimals that an error leaves meaningful, for `number`, `margin` and `estimate`.

    >>> estimate(29.234, 0.2, decimals_for(0.2)), estimate(812.3, 11, decimals_for(11))
    ('29.2 ± 0.4', '812 ± 22')
    """
    if not 1e-9 < standard_error < math.inf:
        return most
    return min(most, max(0, -math.floor(math.log10(Z95 * standard_error))))


def counted(count: float, one: str, several: str = "") -> str:
    """
    >>> counted(1, "case"), counted(8.94, "case"), counted(1200, "person", "people")
    ('1 case', '8.9 cases', '1,200 people')
    """
    text = significant(count, 2)
    return f"{text} {one if text == '1' else several or one + 's'}"


def exceeds_noise(difference: float, standard_error: float) -> bool:
    return abs(difference) > Z95 * standard_error + 1e-9


def in_words(items: Sequence[str], joiner: str = "and") -> str:
    """
    >>> in_words(["P", "A", "growth"])
    'P, A and growth'
    """
    return f" {joiner} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def points(change: float) -> str:
    """A change in a chance or a share, without its sign.

    >>> points(-0.0712), points(0.01), points(0.004)
    ('7 points', '1 point', '0.4 points')
    """
    size = number(100 * abs(change), 1 if abs(change) < 0.0095 else 0)
    return "1 point" if size == "1" else f"{size} points"


def ratio(value: float, standard_error: float = 0.0) -> str:
    return estimate(value, standard_error, decimals_for(standard_error, 1 if value >= 10 else 2))
