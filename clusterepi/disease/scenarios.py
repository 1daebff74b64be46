"""Scenarios: how people differ in infectiousness (I) and susceptibility (S), and who is immune."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

import numpy as np

from clusterepi.disease.traits import ALIKE_TRAIT, ExponentialPeriod, TraitLike, as_trait
from clusterepi.errors import InputError, check_number
from clusterepi.network.attributes import group_name

FACTOR_RANGE = (1e-9, 1e9)  # Apart from 0. It keeps the products of factors, traits and weights finite.
EVERYONE_IMMUNE = "Everyone is immune, so nobody can be infected. Lower an immune share below 100%."


@dataclass(frozen=True)
class Group:
    """How one group differs: factors on what the scenario draws, and its own share of immune people.

    Parameters
    ----------
    susceptibility : float, default 1
        A factor on the rate at which each member is infected. 0.5 halves it.
    infectiousness : float, default 1
        A factor on the rate at which each member infects others.
    immune : float, optional
        The share of members who cannot be infected at all. By default, the scenario's share.

    Examples
    --------
    >>> ward = Scenario(groups={"patient": Group(susceptibility=2), "nurse": Group(immune=0.6)})
    >>> ward.groups["nurse"]
    Group(susceptibility=1, infectiousness=1, immune=0.6)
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
    """How people differ in infectiousness (I) and susceptibility (S), and who is immune.

    I and S are drawn independently for each person. Only ratios matter, since ⟨T⟩ sets the scale.
    Scenarios with the same distributions, groups and immunity are equal.

    Parameters
    ----------
    infectiousness, susceptibility : mapping or Gamma, optional
        A mapping from values to the shares of people who have them, or a `Gamma`. By default, everyone
        is alike.
    groups : mapping of str to Group, optional
        How groups of the network differ, by their names. Those left out have factors of 1.
    immune : float, default 0
        The share of people who cannot be infected. ⟨T⟩ is measured before that.

    Examples
    --------
    >>> Scenario(susceptibility={1: 0.5, 4: 0.5}, immune=0.3)
    Scenario(susceptibility={0.25: 0.5, 1.0: 0.5}, immune=0.3)
    >>> from clusterepi import Gamma
    >>> superspreading = Scenario(infectiousness=Gamma(0.1))
    >>> superspreading.changed(infectiousness=None) == Scenario()
    True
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

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scenario):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple:
        groups = frozenset(self.groups.items())
        return type(self), self.infectiousness, self.susceptibility, groups, self.immune

    def __repr__(self) -> str:
        return f"Scenario({self._written_arguments()})"

    def _written_arguments(self) -> str:
        """The constructor's arguments that differ from their defaults."""
        traits = {"infectiousness": self.infectiousness, "susceptibility": self.susceptibility}
        written = [f"{name}={trait.as_argument()}" for name, trait in traits.items() if trait != ALIKE_TRAIT]
        if self.groups:
            written.append(f"groups={self.groups!r}")
        if self.immune:
            written.append(f"immune={self.immune!r}")
        return ", ".join(written)

    def changed(self, **parts: Any) -> Self:
        """A copy with other values for some of the constructor's arguments."""
        current: dict[str, Any] = {
            "infectiousness": self.infectiousness,
            "susceptibility": self.susceptibility,
            "groups": self.groups,
            "immune": self.immune,
        }
        other = copy.copy(self)  # It keeps the class, and whatever a subclass adds.
        Scenario.__init__(other, **(current | parts))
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

    def _identity(self) -> tuple:
        return *super()._identity(), self.trait

    def __repr__(self) -> str:
        plain, changes = f"AllOrNone({self.trait!r})", self._written_arguments()
        return f"{plain}.changed({changes})" if changes else plain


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
