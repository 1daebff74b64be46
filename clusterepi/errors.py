"""The errors and warnings that users are meant to read, and the checks of numbers that raise them."""

import math

import numpy as np


class InputError(ValueError):
    """Bad input. It is a ValueError whose message names the cause and the cure.

    Examples
    --------
    >>> from clusterepi import Network
    >>> try:
    ...     Network.from_edges([0, 1], [1])
    ... except InputError as error:
    ...     print(error)
    u has 2 ids and v has 1. Give one of each per contact.
    """


class FieldError(InputError):
    """Bad input that shows only once the network is known. A page puts it beside the study's `field`."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class DiseaseWarning(UserWarning):
    """The study ran, but its disease may not be the one that was meant.

    `run_study` gives one for a dispersion that is out of reach, or for weights that a scenario ignores.

    Examples
    --------
    To stop at such a study instead:

    >>> import warnings
    >>> from clusterepi import run_study
    >>> study = {"analysis": "explore", "network": "ward", "scenarios": "all-or-none-susceptibility"}
    >>> with warnings.catch_warnings(action="error", category=DiseaseWarning):
    ...     run_study(study)  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    DiseaseWarning: ...
    """


def check_number(name: str, value: float, least: float, most: float) -> None:
    """Refuse anything but a number from `least` to `most`."""
    if not _is_number(value) or not least <= value <= most:
        raise InputError(f"{name} must be a number from {least:,} to {most:,}, not {value!r}.")


def check_count(name: str, value: int, least: int, most: float = math.inf) -> int:
    """The value as an int, if it is a whole number from `least` to `most`."""
    if not _is_number(value) or not least <= value <= most or value % 1:
        allowed = f"{least:,} or more" if most == math.inf else f"from {least:,} to {most:,}"
        raise InputError(f"{name} must be a whole number, {allowed}, not {value!r}.")
    return int(value)


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)
