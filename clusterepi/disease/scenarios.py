"""Scenarios: how people differ in infectiousness (I) and susceptibility (S)."""

from typing import Literal

from clusterepi.disease.traits import Gamma, TraitLike, as_trait
from clusterepi.errors import InputError


class Scenario:
    """Distributions of I and S, drawn independently for each person.

    Each is a mapping from values to shares, a `Gamma`, or None for everyone alike.

    >>> superspreading = Scenario(infectiousness=Gamma(0.1))
    >>> half_immune = Scenario(susceptibility={0: 0.5, 1: 0.5})
    """

    def __init__(self, infectiousness: TraitLike = None, susceptibility: TraitLike = None) -> None:
        self.infectiousness = as_trait(infectiousness)
        self.susceptibility = as_trait(susceptibility)


class AllOrNone(Scenario):
    """A share ⟨T⟩ of people infects, or is infected by, every contact. Weights play no part."""

    def __init__(self, trait: Literal["infectiousness", "susceptibility"]) -> None:
        super().__init__()
        self.trait = trait


SCENARIOS: dict[str, Scenario] = {
    "homogeneous": Scenario(),
    "variable-susceptibility": Scenario(None, {0.001: 0.5, 1: 0.5}),
    "variable-infectiousness": Scenario({0.001: 0.3, 1: 0.7}, None),
    "mild-both": Scenario({0.1: 0.5, 1: 0.5}, {0.1: 0.2, 1: 0.8}),
    "strong-both": Scenario({0.1: 0.5, 1: 0.5}, {0.01: 0.8, 1: 0.2}),
    "all-or-none-infectiousness": AllOrNone("infectiousness"),
    "all-or-none-susceptibility": AllOrNone("susceptibility"),
    "exponential-period": Scenario(Gamma(1), None),
}


def as_scenario(given: str | Scenario) -> Scenario:
    if isinstance(given, Scenario):
        return given
    if not isinstance(given, str) or given not in SCENARIOS:
        raise InputError(f"There is no scenario {given!r}. Choose from {', '.join(SCENARIOS)}.")
    return SCENARIOS[given]
