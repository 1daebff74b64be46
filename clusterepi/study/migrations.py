"""Studies of earlier formats. Each is migrated by writing its old defaults in, so its numbers stand."""

from typing import Any

from clusterepi.disease.presets import PRESETS
from clusterepi.errors import InputError
from clusterepi.study.part import Values, is_given

VERSION = 2
_FIRST_MEASURES = {"s1": "traced", "s2": "reduction", "s3": "vaccinated", "s4": "removed"}


def check_version(version: Any) -> None:
    if str(version) not in map(str, range(1, VERSION + 1)):
        raise InputError(
            f"This study has format version {version!r}, and the latest known here is {VERSION}."
            " Upgrade clusterepi."
        )


def migrated(values: Values) -> dict[str, Any]:
    """In the current format. A program that gives no version was written for the first."""
    version = values.get("version", 1)
    check_version(version)
    old = _defaults_of_version_1(values) if str(version) == "1" else {}
    return {**values, **{name: old[name] for name in old if not is_given(values, name)}, "version": VERSION}


def migrated_address(values: Values) -> dict[str, Any]:
    """Every link has a version. An address without one was typed, and gets today's defaults."""
    if "version" in values:
        return migrated(values)
    if any(name == "strategies" or name.partition("_")[0] in _FIRST_MEASURES for name in values):
        return migrated({"disease": "example", **values})  # Numbered strategies, in place of the checklist.
    return {**values, "version": VERSION}


def _defaults_of_version_1(values: Values) -> dict[str, Any]:
    old: dict[str, Any] = {}
    if str(values.get("disease")).strip() in PRESETS:  # Every case was found.
        old |= {"symptomatic": 1, "presymptomatic": 0}
    if values.get("analysis") != "interventions":
        return old
    old["disease"] = "strong-example"
    if not is_given(values, "compare_measures"):
        old |= {"compare_measures": "none", "strategies": 2}
    if not (is_given(values, "weeks") or is_given(values, "per_week")):
        old["arrivals"] = "once"
    for slot, first in _FIRST_MEASURES.items():
        if "vaccinated" in str(values.get(f"{slot}_measures") or first):
            old[f"{slot}_efficacy"] = 1
    return old
