"""What the parts of a study are made of."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, get_args

from pydantic import BaseModel, BeforeValidator, Field
from pydantic.fields import FieldInfo

from clusterepi.errors import InputError
from clusterepi.study.typed import names_text, parse_share

Values = Mapping[str, Any]  # Flat fields as a link or a form gives them, not yet checked.


class Part(BaseModel, frozen=True, extra="forbid", allow_inf_nan=False):
    """Links leave out fields at their default, so a default can change only with the format's version."""

    @classmethod
    def unused_fields(cls, values: Values) -> set[str]:
        """The flat fields that other values make irrelevant. They are hidden, and never checked or stored."""
        return set()


def is_given(values: Values, name: str) -> bool:
    return values.get(name) is not None and bool(str(values[name]).strip())


def _without_separators(value: Any) -> Any:
    grouped = isinstance(value, str) and re.fullmatch(r"\d{1,3}([, ]\d{3})+", value)
    return re.sub("[, ]", "", value) if grouped else value


def _share(value: Any) -> Any:
    share = parse_share(value)
    if isinstance(share, str) and share.isdecimal() and 1 < float(share) <= 100:
        raise InputError(f"Must be at most 1. For {share} per cent, write {share}%.")
    return share


def _names(given: Any) -> str | None:
    if isinstance(given, list | tuple):
        return names_text(given) or None
    return None if given is None else str(given)


Count = Annotated[int, BeforeValidator(_without_separators)]
Seed = Annotated[int, Field(ge=0, lt=2**53)]  # JavaScript holds larger numbers inexactly.
_AS_A_SHARE = BeforeValidator(_share)
Share = Annotated[float, Field(ge=0, le=1), _AS_A_SHARE]
Names = Annotated[str | None, BeforeValidator(_names)]  # As `parse_names` reads them.


def holds_a_share(field: FieldInfo) -> bool:
    return _AS_A_SHARE in field.metadata or Share in get_args(field.annotation)
