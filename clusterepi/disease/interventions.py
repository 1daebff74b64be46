"""Strategies against an epidemic, and what they come to on a given network."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from clusterepi.disease.controls import Controls
from clusterepi.disease.membership import between_groups, members
from clusterepi.errors import InputError, check_count, check_number
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.attributes import group_name
from clusterepi.network.graph import Network
from clusterepi.network.triangles import arc_triangles

COVERAGES = ("vaccinated", "traced", "reduction", "removed", "dose_reduction", "cohorting", "isolated")
MEASURES = (*COVERAGES, "closed", "close_at")
_CHOICES = {
    "vaccine": ("leaky", "all-or-nothing"),
    "priority": ("random", "degree"),
    "where": ("anywhere", "inside", "outside"),
}


@dataclass(frozen=True, kw_only=True)
class Strategy:
    """Measures applied together. Coverages are shares from 0 to 1, and `Strategy()` does nothing.

    - `vaccinated` people are chosen at random or, with `priority="degree"`, by most contacts. A leaky
      `vaccine` multiplies each one's T by 1 − `efficacy`; an all-or-nothing one makes that share immune.
    - `traced` cases, the index case included, infect nobody.
    - `among` names the groups that vaccination and tracing cover their share of. Empty means everyone.
    - `reduction` multiplies every T by 1 − reduction, and `dose_reduction` every rate, as masks do.
    - `removed` is a share of all contacts. They are taken from anywhere, from `inside` or `outside`
      clusters (`where`), or from the named `settings`. If these hold fewer, all of theirs go.
    - `cohorting` removes that share of the contacts between groups, and `closed` groups lose all of theirs.
    - `isolated` cases stop transmitting `isolation_delay` days after becoming infectious, which is also
      when every case is detected. A group closes for `close_days` once `close_at` of its cases have been
      detected while it was open. These two need a `Course`.

    >>> Strategy(vaccinated=0.3, priority="degree", traced=0.2).measures
    ('vaccinated', 'traced')
    """

    vaccinated: float = 0.0
    efficacy: float = 1.0
    vaccine: Literal["leaky", "all-or-nothing"] = "leaky"
    priority: Literal["random", "degree"] = "random"
    traced: float = 0.0
    among: tuple[str, ...] = ()
    reduction: float = 0.0
    dose_reduction: float = 0.0
    removed: float = 0.0
    where: Literal["anywhere", "inside", "outside"] = "anywhere"
    settings: tuple[str, ...] = ()
    cohorting: float = 0.0
    closed: tuple[str, ...] = ()
    isolated: float = 0.0
    isolation_delay: float = 1.0
    close_at: int | None = None
    close_days: float = 7.0

    def __post_init__(self) -> None:
        for name in (*COVERAGES, "efficacy"):
            share = getattr(self, name)
            if not isinstance(share, int | float | np.number) or not 0 <= share <= 1:
                raise InputError(f"{name} is a share, so it must lie from 0 to 1, not {share!r}.")
        for name, choices in _CHOICES.items():
            if getattr(self, name) not in choices:
                raise InputError(f"{name} is one of {', '.join(choices)}; not {getattr(self, name)!r}.")
        for name in ("settings", "among", "closed"):
            object.__setattr__(self, name, _names(name, getattr(self, name)))
        if self.settings and self.where != "anywhere":
            raise InputError("Give where or settings, not both.")
        check_number("isolation_delay, in days,", self.isolation_delay, 0, 1_000_000)
        check_number("close_days", self.close_days, 0.001, 1_000_000)
        if self.close_at is not None:
            check_count("close_at, the number of cases,", self.close_at, 1, 10**9)

    @property
    def measures(self) -> tuple[str, ...]:
        """The names of the measures in use."""
        return tuple(name for name in MEASURES if getattr(self, name))

    @property
    def takes_time(self) -> bool:
        """Whether it acts after a delay, so that only a simulation in days can judge it."""
        return bool(self.isolated or self.close_at)


def _names(field: str, given: Any) -> tuple[str, ...]:
    names = (given,) if isinstance(given, str) else given
    allowed = str if field == "settings" else str | int | float | np.number
    if not isinstance(names, list | tuple) or not all(isinstance(name, allowed) for name in names):
        raise InputError(f"{field} is a list of names, such as ['work'], not {given!r}.")
    return tuple(map(group_name, names))


def controls_for(strategy: Strategy, network: Network, seed: int) -> Controls:
    """All of a strategy that takes no time. The seed breaks ties between people of equal degree."""
    leaky = strategy.vaccine == "leaky"
    targeted = strategy.priority == "degree" and strategy.vaccinated > 0
    among = members(network, strategy.among) if strategy.among else None
    removable = removable_arcs(strategy, network) if strategy.removed else None
    available = share_of(removable)
    return Controls(
        scale=1 - strategy.reduction,
        dose=1 - strategy.dose_reduction,
        traced=strategy.traced,
        traceable=among if strategy.traced else None,
        protected=(1 if targeted else strategy.vaccinated) * (1 if leaky else strategy.efficacy),
        protection=1 - strategy.efficacy if leaky else 0.0,
        eligible=_best_connected(network, strategy.vaccinated, among, seed) if targeted else among,
        removed=min(strategy.removed / available, 1.0) if available else 0.0,
        removable=removable,
        separated=strategy.cohorting,
        between=between_groups(network) if strategy.cohorting else None,
        closed=members(network, strategy.closed) if strategy.closed else None,
    )


def costs(strategy: Strategy, controls: Controls, network: Network) -> dict[str, float]:
    """The `doses` given and the `contacts_removed`, on average."""
    people = int(members(network, strategy.among).sum()) if strategy.among else network.n
    doses = strategy.vaccinated * people
    kept: Any = np.float32(1 - controls.removed * (1 if controls.removable is None else controls.removable))
    if controls.between is not None:
        kept = kept * (1 - np.float32(controls.separated) * controls.between)
    if controls.closed is not None:
        kept = kept * ~(np.repeat(controls.closed, network.degrees) | controls.closed[network.indices])
    return {
        "doses": round(doses) if strategy.priority == "degree" else doses,
        "contacts_removed": round(network.m * (1 - float(np.mean(kept, dtype=float))), 1)
        if network.m
        else 0.0,
    }


def removable_arcs(strategy: Strategy, network: Network) -> np.ndarray | None:
    """A mask of the arcs that contact reduction may take, or None for all."""
    if strategy.settings:
        if network.settings is None:
            raise InputError(
                "This network's contacts have no settings. Remove contacts inside or outside clusters"
                " instead, or read the file with a setting column."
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


def _best_connected(network: Network, share: float, among: np.ndarray | None, seed: int) -> np.ndarray:
    chosen = np.zeros(network.n, bool)
    if count := round(share * (network.n if among is None else int(among.sum()))):
        lots = np.random.default_rng(stream_keys(seed, "vaccine ties", 1)).random(network.n)
        claims = network.degrees + lots if among is None else np.where(among, network.degrees + lots, -1)
        chosen[np.argpartition(claims, -count)[-count:]] = True
    return chosen
