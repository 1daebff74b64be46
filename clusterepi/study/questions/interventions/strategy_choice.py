"""One strategy as a study holds it. Its fields are the parameters of the measures' records."""

from collections.abc import Iterable
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, create_model

from clusterepi.disease import parameters as kinds
from clusterepi.disease.measures import MEASURES, PARAMETERS
from clusterepi.disease.strategy import Strategy
from clusterepi.errors import InputError
from clusterepi.study.part import Names, Part, Share, Values
from clusterepi.study.typed import parse_names

NO_MEASURE = "none"  # A link leaves out an empty field, which then means the default.


def _listed(given: Any) -> list[str]:
    parts = given if isinstance(given, list | tuple) else str(given).split(",")
    return [name for part in parts if (name := str(part).strip())]


def _known_measures(given: Any) -> tuple[str, ...]:
    names = _listed(given)
    if unknown := [name for name in names if name not in (*MEASURES, NO_MEASURE)]:
        raise InputError(f"There is no measure {unknown[0]!r}. Choose from {', '.join(MEASURES)}.")
    return tuple(name for name in MEASURES if name in names) or (NO_MEASURE,)


def _type_and_default(parameter: kinds.Parameter) -> tuple[Any, Any]:
    match parameter:
        case kinds.Share():
            return Share, parameter.study_default
        case kinds.Amount():
            return float, Field(parameter.study_default, ge=parameter.least, le=parameter.most)
        case kinds.Count():
            return int, Field(parameter.study_default, ge=parameter.least, le=parameter.most)
        case kinds.Choice():
            return Literal[tuple(parameter.options)], parameter.study_default
        case kinds.Names():
            return Names, None
    raise TypeError(f"A study has no field for a {type(parameter).__name__}.")


def _in_use(measures: Iterable[str], values: Values) -> list[kinds.Parameter]:
    def has_a_use(parameter: kinds.Parameter) -> bool:
        if parameter.only_if is None:
            return True
        other, needed = parameter.only_if
        return str(values.get(other) or PARAMETERS[other].study_default).strip() == needed

    return [each for name in measures for each in MEASURES[name].parameters if has_a_use(each)]


_DEFINITIONS: dict[str, Any] = {
    "measures": (Annotated[tuple[str, ...], BeforeValidator(_known_measures)], ()),
    **{name: _type_and_default(parameter) for name, parameter in PARAMETERS.items()},
}
_Fields: Any = create_model("_Fields", __base__=Part, **_DEFINITIONS)


class StrategyChoice(_Fields, frozen=True):  # type: ignore[call-arg]
    """The chosen `measures`, and every parameter. Those of other measures stay at their defaults."""

    @classmethod
    def unused_fields(cls, values: Values) -> set[str]:
        """Here and in `values`, the names lack the slot's prefix."""
        measures = [name for name in _listed(values["measures"]) if name in MEASURES]
        return set(PARAMETERS) - {parameter.name for parameter in _in_use(measures, values)}

    @property
    def chosen(self) -> tuple[str, ...]:
        return tuple(name for name in self.measures if name != NO_MEASURE)

    def only(self, measure: str) -> "StrategyChoice":
        return self.model_copy(update={"measures": (measure,)})

    def in_use(self) -> dict[str, Any]:
        """The parameters of the chosen measures, as `Strategy` takes them."""
        values = {}
        for parameter in _in_use(self.chosen, dict(self)):
            value = getattr(self, parameter.name)
            values[parameter.name] = parse_names(value) if isinstance(parameter, kinds.Names) else value
        return values

    def strategy(self, weights_are_times: bool) -> Strategy:
        values = self.in_use()
        if values.get("close_contact") or not weights_are_times:
            values.pop("close_minutes", None)
        return Strategy(**values)
