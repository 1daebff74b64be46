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

_ROUNDING = 1e-9  # Fifteen minutes that were summed from records still count as fifteen.


def controls_for(strategy: Strategy, network: Network, seed: int) -> Controls:
    """All of a strategy that takes no time. The seed breaks ties between people of equal degree."""
    among = members(network, strategy.among) if strategy.among else None
    removable = removable_arcs(strategy, network) if strategy.removed else None
    available = share_of(removable)
    eligible, coverage = among, _share_vaccinated(strategy, network)
    if strategy.priority == "degree" and coverage > 0:
        eligible, coverage = _best_connected(network, coverage, among, seed), 1
    if strategy.vaccine == "leaky":  # It protects everyone in part, and the other kind some people wholly.
        protected, protection = coverage, 1 - strategy.efficacy
    else:
        protected, protection = coverage * strategy.efficacy, 0.0
    return Controls(
        scale=1 - strategy.reduction,
        dose=1 - strategy.dose_reduction,
        traced=strategy.traced,
        traceable=among if strategy.traced else None,
        protected=protected,
        protection=protection,
        eligible=eligible,
        removed=min(strategy.removed / available, 1.0) if available else 0.0,
        removable=removable,
        separated=strategy.cohorting,
        between=between_groups(network) if strategy.cohorting else None,
        closed=members(network, strategy.closed) if strategy.closed else None,
    )


def costs(strategy: Strategy, controls: Controls, network: Network) -> dict[str, float]:
    """The `doses` given, the `contacts_removed` and the `tests_per_week`, on average."""
    people = _people_covered(strategy, network)
    doses = _share_vaccinated(strategy, network) * people
    removed = network.m * (1 - _share_kept(controls, network)) if network.m else 0.0
    return {
        "doses": round(doses) if strategy.priority == "degree" else doses,
        "contacts_removed": round(removed, 1),
        "tests_per_week": strategy.screened * people * 7 / strategy.screen_every,
    }


def _people_covered(strategy: Strategy, network: Network) -> int:
    return int(members(network, strategy.among).sum()) if strategy.among else network.n


def _share_vaccinated(strategy: Strategy, network: Network) -> float:
    if not strategy.doses:
        return strategy.vaccinated
    return min(strategy.vaccinated or 1, strategy.doses / _people_covered(strategy, network))


def close_contacts(strategy: Strategy, controls: Controls, network: Network) -> np.ndarray:
    """A mask of the arcs along which a found case sends someone into quarantine."""
    least = strategy.close_contact
    if strategy.close_minutes:
        if network.weights is None or network.weight_seconds is None:
            raise InputError("close_minutes needs weights that are times. Give close_contact, as a weight.")
        least = 60 * strategy.close_minutes / network.weight_seconds
    weights = np.ones(len(network.indices)) if network.weights is None else network.weights
    is_close = weights >= least * (1 - _ROUNDING)
    if controls.between is not None and controls.separated == 1:  # These contacts no longer take place.
        is_close &= ~controls.between
    return is_close


def _share_kept(controls: Controls, network: Network) -> float:
    """The mean over arcs of the chance that no measure removes them."""
    kept: Any = np.float32(1 - controls.removed)
    if controls.removable is not None:
        kept = np.where(controls.removable, kept, np.float32(1))
    if controls.between is not None:
        kept = np.where(controls.between, kept * (1 - np.float32(controls.separated)), kept)
    if controls.closed is not None:
        at_either_end = np.repeat(controls.closed, network.degrees) | controls.closed[network.indices]
        kept = np.where(at_either_end, np.float32(0), kept)
    return float(np.mean(kept, dtype=float))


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
    if network.settings is None:
        inside = arc_triangles(network) > 0
    else:
        inside = group_settings(network)[network.settings]
    return inside if strategy.where == "inside" else ~inside


def group_settings(network: Network) -> np.ndarray:
    """For each setting, whether it is made of groups: whether most of its contacts lie in a triangle."""
    settings = network.settings
    assert settings is not None

    def judge() -> dict[str, np.ndarray]:
        count = len(network.setting_names)
        in_triangles = np.bincount(settings[arc_triangles(network) > 0], minlength=count)
        return {"groups": 2 * in_triangles > np.bincount(settings, minlength=count)}

    return network.derived.get("group-settings-1", judge)["groups"]


def share_of(removable: np.ndarray | None) -> float:
    """The share of all contacts that a mask from `removable_arcs` holds."""
    return 1.0 if removable is None else int(np.count_nonzero(removable)) / max(len(removable), 1)


def _best_connected(network: Network, share: float, among: np.ndarray | None, seed: int) -> np.ndarray:
    """A mask of this share of people, or of those `among`, with the highest degrees."""
    chosen = np.zeros(network.n, bool)
    people = network.n if among is None else int(among.sum())
    if count := round(share * people):
        tie_breaks = np.random.default_rng(stream_keys(seed, "vaccine ties", 1)).random(network.n)
        priority = network.degrees + tie_breaks
        if among is not None:
            priority[~among] = -1
        chosen[np.argpartition(priority, -count)[-count:]] = True
    return chosen
