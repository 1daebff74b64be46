"""The kinds of study, and turning untrusted values into one."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from clusterepi.errors import InputError
from clusterepi.study.causes import CausesStudy
from clusterepi.study.description import Study
from clusterepi.study.explore import ExploreStudy
from clusterepi.study.growth import GrowthStudy
from clusterepi.study.interventions import InterventionsStudy
from clusterepi.study.lessons import LessonStudy
from clusterepi.study.network import NetworkStudy, ReadingStudy
from clusterepi.study.outbreaks import OutbreaksStudy

KINDS: dict[str, type[Study]] = {
    kind.model_fields["analysis"].default: kind
    for kind in (
        ExploreStudy,
        NetworkStudy,
        ReadingStudy,
        GrowthStudy,
        OutbreaksStudy,
        CausesStudy,
        InterventionsStudy,
        LessonStudy,
    )
}


class FieldErrors(InputError):
    """Invalid values, with a message for each field."""

    def __init__(self, fields: dict[str, str]) -> None:
        super().__init__(" ".join(f"{name}: {message}" for name, message in fields.items()))
        self.fields = fields


def parse_study(values: Mapping[str, Any]) -> Study:
    if not isinstance(values, Mapping):
        raise InputError("A study is a JSON object of fields and their values.")
    if str(values.get("version", 1)) != "1":
        raise InputError(
            f"This study has format version {values['version']!r}, and only 1 is known here. Upgrade"
            " clusterepi."
        )
    kind = KINDS.get(str(values.get("analysis", "explore")))
    if kind is None:
        raise InputError(f"There is no analysis {values['analysis']!r}. Choose from {', '.join(KINDS)}.")
    try:
        return kind.model_validate({**values, "version": 1})
    except ValidationError as error:
        raise FieldErrors(
            {str((problem["loc"] or ["study"])[0]): _plainly(problem) for problem in error.errors()}
        ) from None


def _plainly(problem: Mapping[str, Any]) -> str:
    rewordings = {
        "float_parsing": "Must be a number, with a point for decimals.",
        "int_parsing": "Must be a whole number.",
        "int_from_float": "Must be a whole number.",
        "string_too_long": "Is too long. A field holds at most 4,000 characters.",
        "extra_forbidden": "There is no such field.",
    }
    if problem["type"] in ("less_than_equal", "greater_than_equal"):
        ((side, bound),) = problem["ctx"].items()
        return f"Must be at {'most' if side == 'le' else 'least'} {bound:,.10g}."
    message = problem["msg"].removeprefix("Value error, ").replace("Input should", "Must")
    return rewordings.get(problem["type"], message.rstrip(".") + ".")
