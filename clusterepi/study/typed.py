"""Grids, distributions and lists of names as people type them."""

import csv
import io
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from clusterepi.disease.scenarios import Group
from clusterepi.disease.traits import Gamma, Trait, as_trait
from clusterepi.errors import InputError

MAX_GRID = 200


def parse_grid(text: str) -> np.ndarray:
    """Values of ⟨T⟩ and ranges start:stop:count, separated by commas or spaces.

    >>> parse_grid("0.5, 0:0.2:3").tolist()
    [0.5, 0.0, 0.1, 0.2]
    """
    if re.search(r"(?<![\d.:])0,\d+(?![\d.:])", text) and text.strip() != "0,1":
        raise InputError("Write decimals with a point, as in 0.05, and put commas between the values.")
    values: list[float] = []
    for item in re.findall(r"[^,;\s]+", re.sub(r"\s*:\s*", ":", text)):
        numbers = [_number(part) for part in item.split(":")]
        if len(numbers) == 3 and numbers[2] in range(2, MAX_GRID + 1):
            values += np.linspace(numbers[0], numbers[1], int(numbers[2])).round(12).tolist()
        elif len(numbers) == 1:
            values += numbers
        else:
            raise InputError(
                f"Write a range as start:stop:count with a count from 2 to {MAX_GRID}, not {item!r}."
            )
    if not 1 <= len(values) <= MAX_GRID:
        raise InputError(f"Give from 1 to {MAX_GRID} values of ⟨T⟩, such as 0.05, 0.1 or 0:0.3:31.")
    if outside := [value for value in values if not 0 <= value <= 1]:
        raise InputError(f"⟨T⟩ is a probability, so it must lie from 0 to 1, not {outside[0]:g}.")
    return np.array(values)


def parse_trait(text: str | None) -> Trait:
    """ "gamma 0.5", pairs of value:share, or nothing for everyone alike.

    >>> parse_trait("0.1: 30%, 1: 70%").shares.tolist()
    [0.3, 0.7]
    """
    if not text:
        return as_trait(None)
    if gamma := re.fullmatch(r"gamma[\s:(]*([^\s)]+)\)?", text.strip(), re.IGNORECASE):
        return Gamma(_number(gamma[1]))
    table: dict[float, float] = {}
    for item in filter(str.strip, re.split(r"[,;\n]", text)):
        value, colon, share = item.strip().partition(":")
        if not colon:
            raise InputError(
                "Write pairs of value: share, as in 0.1: 0.5, 1: 0.5, or a shape, as in gamma 0.5."
            )
        amount = _number(share.removesuffix("%")) / 100 if share.endswith("%") else _number(share)
        table[_number(value)] = table.get(_number(value), 0) + amount
    return as_trait(table)


def parse_names(text: str | None) -> list[str]:
    """Names with commas between. One that holds a comma stands in double quotes.

    >>> parse_names('NUR, "Ward 2, east"')
    ['NUR', 'Ward 2, east']
    """
    row = next(csv.reader([" ".join((text or "").splitlines())], skipinitialspace=True), [])
    return list(dict.fromkeys(name for cell in row if (name := cell.strip())))


def names_text(names: Iterable[object]) -> str:
    """The text that `parse_names` reads."""
    row = io.StringIO()
    csv.writer(row, lineterminator="").writerow(names)
    return row.getvalue()


def parse_share(value: Any) -> Any:
    """A share typed in per cent as a number from 0 to 1. Anything else is left to be checked.

    >>> parse_share("30%"), parse_share("0.3")
    (0.3, '0.3')
    """
    if isinstance(value, str) and value.strip().endswith("%"):
        return round(_number(value.strip()[:-1]) / 100, 14)
    return value


def parse_factors(text: str | None) -> dict[str, float]:
    """Entries of name: factor, with commas between.

    >>> parse_factors("household: 5, work: 0.5")
    {'household': 5.0, 'work': 0.5}
    """
    factors = {}
    for entry in parse_names(text):
        name, colon, factor = (part.strip() for part in entry.rpartition(":"))
        if not colon:
            raise InputError("Write each setting with its factor, as in household: 5, work: 0.5.")
        if name in factors:
            raise InputError(f"The setting {name} is listed twice.")
        factors[name] = _factor(factor)
    return factors


def parse_groups(text: str | None) -> dict[str, Group]:
    """Entries of name:susceptibility:infectiousness:immune, with commas between. A blank part is the default.

    >>> parse_groups("PAT:2::10%")
    {'PAT': Group(susceptibility=2.0, infectiousness=1.0, immune=0.1)}
    """
    groups = {}
    for entry in parse_names(text):
        name, *parts = entry.rsplit(":", 3)
        if len(parts) != 3:
            raise InputError(
                "Write each group as name:susceptibility:infectiousness:immune, as in PAT:2:1:10%."
            )
        if name in groups:
            raise InputError(f"The group {name} is listed twice.")
        try:
            groups[name] = _group(*parts)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return groups


def _group(susceptibility: str, infectiousness: str, immune: str) -> Group:
    share = _number(str(parse_share(immune))) if immune.strip() else None
    if share is not None and not 0 <= share <= 1:
        raise InputError("The immune share must lie from 0% to 100%. Write 30% or 0.3.")
    return Group(_factor(susceptibility), _factor(infectiousness), share)


def _factor(text: str) -> float:
    return _number(text.strip().strip("×x") or "1")


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"{text.strip()[:30]!r} is not a number. Write decimals with a point.") from None
