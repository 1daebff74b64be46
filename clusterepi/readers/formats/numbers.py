"""Numbers as people write them."""

import math
import re
from collections.abc import Iterable

import numpy as np

from clusterepi.kernels.compiled import kernel
from clusterepi.readers.formats.cells import COMMA, NINE, POINT, ZERO, Cells

MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "-", ".", "?"})
# People are called so, and no program writes a missing value so.
NAMES_LIKE_MISSING = frozenset({"Nan", "Na", "Nil"})

_NUMBER = re.compile(
    r"[+\-−]?(\d[\d.,]*|[.,]\d+)([eE][+-]?\d+)?|\d{1,3}([ '’\xa0\u202f]\d{3})+([.,]\d+)?", re.A
)
_GROUPED = {
    "point": re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?"),
    "comma": re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?"),
}
# A thousand and a bit, or one and a bit.
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DURATION = re.compile(r"(\d{1,9}):([0-5]\d):([0-5]\d(?:\.\d+)?)")


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_missing(text: str) -> bool:
    return text.lower() in MISSING


def is_missing_name(text: str) -> bool:
    return is_missing(text) and text not in NAMES_LIKE_MISSING


def points_mark_thousands(texts: Iterable[str], delimiter: str | None) -> bool | None:
    """Whether 1.200 is twelve hundred in this column. None if it could be either."""
    written = set(filter(is_number, texts))
    whole = {text for text in written if text.isdecimal()}
    pointed = written - whole
    if not pointed or not all("," not in text and EITHER_WAY.fullmatch(text) for text in pointed):
        return False
    if any(len(text) > 3 for text in whole):
        return False
    # Whoever writes 40 and not 40.000 would write 1.2 and not 1.200.
    padded = bool(whole - {"0"}) and any(text.endswith("0") for text in pointed)
    if delimiter != "semicolon":
        return None if padded else False
    return True if padded or any(len(text) == 3 for text in whole) else None


def decimal_mark(texts: Iterable[str], delimiter: str | None) -> str | None:
    """Whether the decimal mark is a "point" or a "comma". None if these values do not show it."""
    marked = [text for text in texts if ("," in text or "." in text) and is_number(text)]
    for text in marked:
        if not EITHER_WAY.fullmatch(text):
            return "comma" if math.isnan(number(text, "point")) or _only_comma(text) else "point"
    return "comma" if delimiter == "semicolon" and any("," in text for text in marked) else None


def _only_comma(text: str) -> bool:
    return text.count(",") == 1 and "." not in text


def number(text: str, decimal: str | None = None) -> float:
    """The value of a number or of a duration h:mm:ss (in seconds), else NaN."""
    if not is_number(text):
        if not (clock := _DURATION.fullmatch(text)):
            return math.nan
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3])
    text = re.sub("[ '’\xa0\u202f]", "", text).replace("−", "-")
    if decimal is None and "," in text:
        if EITHER_WAY.fullmatch(text):
            return math.nan
        decimal = "comma" if _only_comma(text) or _GROUPED["comma"].fullmatch(text) else "point"
    if decimal and _GROUPED[decimal].fullmatch(text):
        text = text.replace("," if decimal == "point" else ".", "")
    try:
        return float(text.replace(",", ".") if decimal == "comma" else text)
    except ValueError:
        return math.nan


def numbers(cells: Cells, decimal: str | None = None) -> np.ndarray:
    """`number` for many cells."""
    values, long = _short_decimals(
        cells.data, cells.starts, cells.stops, COMMA if decimal == "comma" else POINT
    )
    if long.any():
        texts = cells[long].texts()
        try:
            values[long] = np.array(
                [text.replace(",", ".") for text in texts] if decimal == "comma" else texts, float
            )
        except ValueError:
            long[:] = False
    if (odd := np.isnan(values) & ~cells.empty).any():
        texts = cells[odd].texts()
        known = {text: number(text, decimal) for text in set(texts)}
        values[odd] = [known[text] for text in texts]
    return values


@kernel
def _short_decimals(data: np.ndarray, starts: np.ndarray, stops: np.ndarray, mark: int) -> tuple:
    """Values of up to 15 digits, which one division rounds correctly, and a mask of longer numbers."""
    values, long = np.full(len(starts), np.nan), np.zeros(len(starts), np.bool_)
    for cell in range(len(starts)):
        whole, digits, scale, marks, signs, others = 0.0, 0, 1.0, 0, 0, 0
        for at in range(starts[cell], stops[cell]):
            byte = data[at]
            if ZERO <= byte <= NINE:
                whole, digits = whole * 10 + (byte - ZERO), digits + 1
                scale *= 10 if marks else 1
            elif byte == mark:
                marks += 1
            elif byte in (43, 45, 69, 101):  # + - E e
                signs += 1
            else:
                others += 1
        if digits and marks <= 1 and not others:
            if digits <= 15 and not signs:
                values[cell] = whole / scale
            else:
                long[cell] = True
    return values, long
