"""Who meets whom, and when, as small tables whatever the network."""

import numpy as np
import pandas as pd

from clusterepi.network.graph import Network, edge_list
from clusterepi.network.timeline import DAY

MOST_GROUPS = 24  # In a table of who meets whom.
MOST_PERIODS = 750
HOUR = 3600.0


def group_table(network: Network) -> pd.DataFrame:
    """The largest groups, in their own order: their people and their contacts per person."""
    grouping = network.grouping
    assert grouping is not None
    shown = largest_groups(grouping.sizes, MOST_GROUPS)
    contacts = np.bincount(grouping.codes, network.degrees)[shown]
    people = grouping.sizes[shown]
    names = [grouping.names[code] for code in shown]
    return pd.DataFrame({"group": names, "people": people, "contacts_per_person": contacts / people})


def largest_groups(sizes: np.ndarray, most: int) -> np.ndarray:
    return np.sort(np.argsort(-sizes, kind="stable")[:most])


def group_size_table(network: Network) -> pd.DataFrame:
    assert network.grouping is not None
    sizes, groups = np.unique(network.grouping.sizes, return_counts=True)
    return pd.DataFrame({"size": sizes, "groups": groups})


def mixing_table(network: Network) -> pd.DataFrame:
    """For each two groups: the contacts that a member of the first has in the second, and their weight."""
    grouping = network.grouping
    assert grouping is not None
    count = len(grouping.names)
    names = np.array(grouping.names, dtype=object)
    cells = np.repeat(grouping.codes * count, network.degrees) + grouping.codes[network.indices]
    table = pd.DataFrame({"group": np.repeat(names, count), "meets": np.tile(names, count)})
    people = np.repeat(grouping.sizes, count)
    table["contacts_per_person"] = np.bincount(cells, minlength=count**2) / people
    if network.weights is not None:
        table["weight_per_person"] = np.bincount(cells, network.weights, count**2) / people
    return table


def shares_between_groups(network: Network) -> dict[str, float | None]:
    """The shares of the contacts, and of their weight, that join different groups."""
    assert network.grouping is not None
    codes = network.grouping.codes
    between = np.repeat(codes, network.degrees) != codes[network.indices]
    shares: dict[str, float | None] = {"contacts": None, "weight": None}
    if network.m:
        shares["contacts"] = float(between.mean())
    if network.weights is not None and network.weights.any():
        shares["weight"] = float(network.weights.sum(where=between) / network.weights.sum())
    return shares


def timing_table(network: Network) -> pd.DataFrame:
    """The share of all weight in each hour, or in each day or run of days if the recording is long.

    Periods count in days from the first record, or from the midnight before it if the times are dated.
    """
    timeline = network.timeline
    assert timeline is not None
    origin = recording_origin(network)
    starts = timeline.times - origin
    ends = starts if timeline.ends is None else timeline.ends - origin
    last = max(ends.max(), starts.max() + 1)  # A record at the very end needs a period to lie in.
    width = HOUR if last <= MOST_PERIODS * HOUR else DAY * np.ceil(last / DAY / MOST_PERIODS)
    count = int(np.ceil(last / width))

    amounts = _weight_by_period(starts / width, ends / width, _record_weights(network), count)
    edges = np.arange(count + 1) * width / DAY
    table = pd.DataFrame(
        {"day_from": edges[:-1], "day_to": edges[1:], "share": amounts / (amounts.sum() or 1)}
    )
    if network.weights is not None and network.weight_seconds:
        table["hours_of_contact"] = amounts * network.weight_seconds / HOUR
    return table


def recording_origin(network: Network) -> float:
    assert network.timeline is not None
    first = float(network.timeline.times.min())
    return first // DAY * DAY if network.timeline.dated else first


def _record_weights(network: Network) -> np.ndarray:
    """Each timed record's part of its contact's weight."""
    timeline = network.timeline
    assert timeline is not None
    weights = np.ones(len(timeline.times)) if timeline.weights is None else timeline.weights
    totals = np.bincount(timeline.contacts, weights, network.m)
    contact_weights = np.ones(network.m)
    if network.weights is not None:
        _, _, arcs = edge_list(network)
        contact_weights = network.weights[arcs]
    return weights * (contact_weights / np.where(totals > 0, totals, 1))[timeline.contacts]


def _weight_by_period(starts: np.ndarray, ends: np.ndarray, weights: np.ndarray, count: int) -> np.ndarray:
    """The weight in each period of length 1, when each record is spread evenly from its start to its end."""
    first = starts.astype(np.int64)
    last = np.ceil(ends).astype(np.int64) - 1
    long = last > first
    amounts = np.bincount(first[~long], weights[~long], count).astype(float)
    starts, ends, first, last = starts[long], ends[long], first[long], last[long]
    rates = weights[long] / (ends - starts)
    amounts += np.bincount(first, rates * (first + 1 - starts), count)
    amounts += np.bincount(last, rates * (ends - last), count)
    running = np.cumsum(np.bincount(first + 1, rates, count) - np.bincount(last, rates, count))
    covered = np.cumsum(np.bincount(first + 1, minlength=count) - np.bincount(last, minlength=count)) > 0
    return amounts + np.where(covered, running, 0)  # Rounding must not put contact into an empty period.
