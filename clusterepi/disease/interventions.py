"""Strategies against an epidemic, and what they come to on a given network."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from clusterepi.disease.controls import Controls
from clusterepi.errors import InputError
from clusterepi.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.network.triangles import arc_triangles

COVERAGES = ("vaccinated", "traced", "reduction", "removed")
_CHOICES = {
    "vaccine": ("leaky", "all-or-nothing"),
    "priority": ("random", "degree"),
    "where": ("anywhere", "inside", "outside"),
}


@dataclass(frozen=True, kw_only=True)
class Strategy:
    """Measures applied together. Every number is a share from 0 to 1, and `Strategy()` does nothing.

    - `vaccinated` people are chosen at random or, with `priority="degree"`, by most contacts. A leaky
      `vaccine` multiplies each one's T by 1 − `efficacy`; an all-or-nothing one makes that share immune.
    - `traced` cases, the index case included, infect nobody.
    - `reduction` multiplies every T by 1 − reduction.
    - `removed` is a share of all contacts. They are taken from anywhere, from inside or outside groups
      (`where`), or from the named `settings`. If these hold fewer, all of theirs go.

    >>> Strategy(vaccinated=0.3, priority="degree", traced=0.2).measures
    ('vaccinated', 'traced')
    """

    vaccinated: float = 0.0
    efficacy: float = 1.0
    vaccine: Literal["leaky", "all-or-nothing"] = "leaky"
    priority: Literal["random", "degree"] = "random"
    traced: float = 0.0
    reduction: float = 0.0
    removed: float = 0.0
    where: Literal["anywhere", "inside", "outside"] = "anywhere"
    settings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        for name in (*COVERAGES, "efficacy"):
            share = getattr(self, name)
            if not isinstance(share, int | float | np.number) or not 0 <= share <= 1:
                raise InputError(f"{name} is a share, so it must lie from 0 to 1, not {share!r}.")
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"{name} is one of {', '.join(choices)}; not {getattr(self, name)!r}.")
        names = (self.settings,) if isinstance(self.settings, str) else self.settings
        if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
            raise InputError(f"settings is a list of names, such as ['work'], not {self.settings!r}.")
        if names and self.where != "anywhere":
            raise InputError("Give where or settings, not both.")
        object.__setattr__(self, "settings", tuple(names))

    @property
    def measures(self) -> tuple[str, ...]:
        """The names of the coverages that are above zero."""
        return tuple(name for name in COVERAGES if getattr(self, name))


def controls_for(strategy: Strategy, network: Network, seed: int) -> Controls:
    """The seed breaks ties between people of equal degree."""
    leaky = strategy.vaccine == "leaky"
    targeted = strategy.priority == "degree" and strategy.vaccinated > 0
    removable = removable_arcs(strategy, network) if strategy.removed else None
    available = share_of(removable)
    return Controls(
        scale=1 - strategy.reduction,
        traced=strategy.traced,
        protected=(1 if targeted else strategy.vaccinated) * (1 if leaky else strategy.efficacy),
        protection=1 - strategy.efficacy if leaky else 0.0,
        eligible=_best_connected(network, strategy.vaccinated, seed) if targeted else None,
        removed=min(strategy.removed / available, 1.0) if available else 0.0,
        removable=removable,
    )


def removable_arcs(strategy: Strategy, network: Network) -> np.ndarray | None:
    """A mask of the arcs that contact reduction may take, or None for all."""
    if strategy.settings:
        if network.settings is None:
            raise InputError(
                "This network's contacts have no settings. Remove contacts inside or outside groups instead,"
                " or read the file with a setting column."
            )
        if unknown := [name for name in strategy.settings if name not in network.setting_names]:
            raise InputError(
                f"There is no setting {unknown[0]!r}. Choose from {', '.join(network.setting_names)}."
            )
        return np.isin(network.setting_names, strategy.settings)[network.settings]
    if strategy.where == "anywhere":
        return None
    inside = (
        arc_triangles(network) > 0 if network.settings is None else group_settings(network)[network.settings]
    )
    return inside if strategy.where == "inside" else ~inside


def group_settings(network: Network) -> np.ndarray:
    """For each setting, whether it is made of groups: whether most of its contacts lie in a triangle."""
    settings = network.settings
    assert settings is not None

    def judge() -> dict[str, np.ndarray]:
        inside, everyone = (
            np.bincount(codes, minlength=len(network.setting_names))
            for codes in (settings[arc_triangles(network) > 0], settings)
        )
        return {"groups": 2 * inside > everyone}

    return network.derived.get("group-settings-1", judge)["groups"]


def share_of(removable: np.ndarray | None) -> float:
    """The share of all contacts that a mask from `removable_arcs` holds."""
    return 1.0 if removable is None else int(np.count_nonzero(removable)) / max(len(removable), 1)


def _best_connected(network: Network, share: float, seed: int) -> np.ndarray:
    chosen, count = np.zeros(network.n, bool), round(share * network.n)
    if count:
        lots = np.random.default_rng(stream_keys(seed, "vaccine ties", 1)).random(network.n)
        chosen[np.argpartition(network.degrees + lots, -count)[-count:]] = True
    return chosen
