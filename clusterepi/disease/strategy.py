"""Measures applied together."""

import textwrap
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self, TypeVar

from clusterepi.disease.measures import COVERAGES, MEASURES, PARAMETERS
from clusterepi.errors import InputError
from clusterepi.wording import exact_percent, in_words

Class = TypeVar("Class", bound=type)


def _with_parameters(cls: Class) -> Class:
    """Make it a dataclass whose fields, and their docstring, are the parameters of all the measures."""
    described = []
    for name, parameter in PARAMETERS.items():
        cls.__annotations__[name] = parameter.TYPE
        setattr(cls, name, parameter.default)
        described.append(f"{name} : {parameter.TYPE}, default {parameter.default!r}\n    {parameter.meaning}")
    listed = textwrap.indent("\n".join(described), "    ").lstrip()
    cls.__doc__ = (cls.__doc__ or "").replace("{parameters}", listed)
    dataclass(frozen=True, kw_only=True, repr=False)(cls)
    return cls


@_with_parameters
class Strategy:
    """Measures applied together. Shares lie from 0 to 1, and `Strategy()` does nothing.

    Parameters
    ----------
    {parameters}

    Examples
    --------
    >>> strategy = Strategy(vaccinated=0.8, efficacy=0.6, among=["nurses"], cohorting=1)
    >>> strategy.measures
    ('vaccinated', 'cohorting')
    >>> strategy.title()
    'Vaccinate 80% of nurses (60% effective) and keep groups apart'
    """

    if TYPE_CHECKING:

        def __init__(self, **parameters: Any) -> None: ...

        def __getattr__(self, parameter: str) -> Any: ...

    def __post_init__(self) -> None:
        for name, parameter in PARAMETERS.items():
            object.__setattr__(self, name, parameter.checked(getattr(self, name)))
        if self.where == "settings":  # A form's way of asking for them.
            if not self.settings:
                raise InputError(
                    "where='settings' needs settings: the names of those to remove contacts from."
                )
            object.__setattr__(self, "where", "anywhere")
        if self.close_minutes and self.close_contact:
            raise InputError("Give close_minutes or close_contact, not both.")
        if self.settings and self.where != "anywhere":
            raise InputError("Give where or settings, not both.")

    def __repr__(self) -> str:
        chosen = [name for name, parameter in PARAMETERS.items() if getattr(self, name) != parameter.default]
        return f"Strategy({', '.join(f'{name}={getattr(self, name)!r}' for name in chosen)})"

    @property
    def measures(self) -> tuple[str, ...]:
        """The names of the measures in use."""
        return tuple(name for name in MEASURES if getattr(self, name))

    @property
    def takes_time(self) -> bool:
        """Whether it acts after a delay, so that only a simulation in days can judge it."""
        return any(MEASURES[name].takes_days for name in self.measures)

    @property
    def first_coverage(self) -> str | None:
        """The measure that a coverage curve varies."""
        return next((name for name in self.measures if name in COVERAGES), None)

    def changed(self, **parameters: Any) -> Self:
        """A copy with other values for some parameters."""
        return replace(self, **parameters)  # type: ignore[type-var]

    def title(self, swept: str | None = None) -> str:
        """What it does, in words. The coverage of the `swept` measure is left open."""
        phrases = []
        for name, measure in MEASURES.items():
            if name == swept:
                phrases.append(measure.phrase(self, None))
            elif name in self.measures:
                coverage = exact_percent(getattr(self, name)) if measure.has_coverage else None
                phrases.append(measure.phrase(self, coverage))
        text = in_words(phrases) or "do nothing"
        return text[0].upper() + text[1:]
