"""Scenarios: how people differ in infectiousness (I) and susceptibility (S), and who is immune."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

from clusterepi.disease.traits import ExponentialPeriod, TraitLike, as_trait
from clusterepi.errors import InputError, check_number
from clusterepi.network.attributes import group_name

FACTOR_RANGE = (1e-9, 1e9)  # Apart from 0. It keeps the products of factors, traits and weights finite.


@dataclass(frozen=True)
class Group:
    """How one group differs: factors on what the scenario draws, and its own share of immune people.

    A susceptibility of 0.5 halves every member's rate of infection. With `immune=0.5`, half of them
    cannot be infected at all. None leaves the scenario's share.
    """

    susceptibility: float = 1
    infectiousness: float = 1
    immune: float | None = None

    def __post_init__(self) -> None:
        _check_factor("susceptibility", self.susceptibility)
        _check_factor("infectiousness", self.infectiousness)
        if self.immune is not None:
            check_number("A group's immune share", self.immune, 0, 1)


class Scenario:
    """Distributions of I and S, drawn independently for each person.

    Each is a mapping from values to shares, a `Gamma`, or None for everyone alike. `groups` maps names
    of the network's groups to a `Group`. A share `immune` of people cannot be infected; ⟨T⟩ is
    measured before that.

    >>> from clusterepi import Gamma
    >>> superspreading = Scenario(infectiousness=Gamma(0.1))
    >>> ward = Scenario(groups={"patient": Group(susceptibility=2)}, immune=0.3)
    """

    def __init__(
        self,
        infectiousness: TraitLike = None,
        susceptibility: TraitLike = None,
        *,
        groups: Mapping[Any, Group] | None = None,
        immune: float = 0,
    ) -> None:
        self.infectiousness = as_trait(infectiousness)
        self.susceptibility = as_trait(susceptibility)
        self.groups = _checked_groups(groups)
        check_number("The immune share", immune, 0, 1)
        self.immune = float(immune)
        if immune == 1 and all(group.immune in (None, 1) for group in self.groups.values()):
            raise InputError(EVERYONE_IMMUNE)

    def changed(self, **parts: Any) -> Self:
        """A copy with other values for some of the constructor's arguments."""
        kept = {
            name: getattr(self, name) for name in ("infectiousness", "susceptibility", "groups", "immune")
        }
        other = copy.copy(self)
        Scenario.__init__(other, **kept | parts)
        return other

    def without_immunity(self) -> Self:
        """The population that a known R0 belongs to."""
        groups = {name: replace(group, immune=None) for name, group in self.groups.items()}
        return self.changed(groups=groups, immune=0)


class AllOrNone(Scenario):
    """A share ⟨T⟩ of people infects, or is infected by, every contact.

    Weights play no part, and nor do factors other than 0.
    """

    def __init__(self, trait: Literal["infectiousness", "susceptibility"]) -> None:
        super().__init__()
        self.trait = trait


EVERYONE_IMMUNE = "Everyone is immune, so nobody can be infected. Lower an immune share below 100%."


def _check_factor(name: str, factor: float) -> None:
    if isinstance(factor, bool) or not isinstance(factor, int | float | np.number) or math.isnan(factor):
        raise InputError(f"A group's {name} is a number, such as 0.5 for half as much, not {factor!r}.")
    if factor < 0:
        raise InputError(f"A group's {name} cannot be negative ({factor:g}). Use 0.5 for half as much.")
    if factor and not FACTOR_RANGE[0] <= factor <= FACTOR_RANGE[1]:
        raise InputError(
            f"A group's {name} must be 0, or from {FACTOR_RANGE[0]:g} to {FACTOR_RANGE[1]:g}, not {factor:g}."
        )


def _checked_groups(groups: Mapping[Any, Group] | None) -> dict[str, Group]:
    if groups is None:
        return {}
    if not isinstance(groups, Mapping) or not all(isinstance(group, Group) for group in groups.values()):
        raise InputError('Give groups as a mapping from names to Group, such as {"child": Group(2)}.')
    return {group_name(name): group for name, group in groups.items()}


SCENARIOS: dict[str, Scenario] = {
    "homogeneous": Scenario(),
    "variable-susceptibility": Scenario(None, {0.001: 0.5, 1: 0.5}),
    "variable-infectiousness": Scenario({0.001: 0.3, 1: 0.7}, None),
    "mild-both": Scenario({0.1: 0.5, 1: 0.5}, {0.1: 0.2, 1: 0.8}),
    "strong-both": Scenario({0.1: 0.5, 1: 0.5}, {0.01: 0.8, 1: 0.2}),
    "all-or-none-infectiousness": AllOrNone("infectiousness"),
    "all-or-none-susceptibility": AllOrNone("susceptibility"),
    "exponential-period": Scenario(ExponentialPeriod(), None),
}


def as_scenario(given: str | Scenario) -> Scenario:
    if isinstance(given, Scenario):
        return given
    if not isinstance(given, str) or given not in SCENARIOS:
        raise InputError(f"There is no scenario {given!r}. Choose from {', '.join(SCENARIOS)}.")
    return SCENARIOS[given]
