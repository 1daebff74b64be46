"""What a strategy comes to on a given network."""

from typing import Any

import numpy as np

from clusterepi.disease.controls import Controls
from clusterepi.disease.membership import between_groups, members
from clusterepi.disease.strategy import Strategy
from clusterepi.errors import InputError
from clusterepi.kernels.hashing import stream_keys
from clusterepi.network.graph import Network
from clusterepi.network.triangles import arc_triangles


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
