"""Assumed contacts between people of a roster who share no group."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from clusterepi.errors import InputError
from clusterepi.network.graph import Network
from clusterepi.readers.building.records import Records

BETWEEN = "between groups"  # The setting of these contacts.
PROPOSED_SHARE = 0.1
PARTNERS = 10
NEVER_MEET = (
    "Some groups of this roster never meet the others, so no outbreak can pass between them. Set between to "
    f"the share of contact that joins people with no group in common, such as {PROPOSED_SHARE}, or to 0."
)
_WITHIN = "within groups"
_MOST_ROUNDS = 200
_JOINED = 0.9  # Groups count as meeting if chains of contacts join this share of their members.


def add_contacts_between(records: Records, people: np.ndarray, groups: np.ndarray) -> None:
    """Add the records, at a weight of 1. `people` and `groups` list the memberships."""
    if BETWEEN in records.setting_names:
        raise InputError(
            f"The roster already has a setting named {BETWEEN!r}. Rename it, or leave out between."
        )
    n = len(records.ids)
    membership = csr_array((np.ones(len(people), bool), (people, groups)), (n, groups.max(initial=0) + 1))
    # In the order of their ids, so that the file's order does not matter.
    one, other = _strangers(membership, np.argsort(np.array(records.ids, object), kind="stable"))
    if not len(one) or not len(records.u):
        raise InputError("between needs people who share a group and people who do not. Leave it out.")
    if records.settings is None:
        records.settings, records.setting_names = np.zeros(len(records.u), np.int16), [_WITHIN]
    records.settings = np.append(records.settings, np.full(len(one), len(records.setting_names), np.int16))
    records.setting_names = [*records.setting_names, BETWEEN]
    records.u, records.v = np.append(records.u, one), np.append(records.v, other)
    if records.weights is not None:
        records.weights = np.append(records.weights, np.ones(len(one)))
    if records.claims is not None:
        records.claims = np.append(records.claims, np.ones(len(one)))


def with_share_between(network: Network, share: float) -> Network:
    """Scale the added contacts until they hold this share of all weight."""
    added = np.asarray(network.settings) == network.setting_names.index(BETWEEN)
    weights = np.ones(len(added)) if network.weights is None else network.weights
    factor = share / (1 - share) * weights[~added].sum() / weights[added].sum()
    return network.with_setting_weights({BETWEEN: factor})


def groups_never_meet(network: Network) -> bool:
    matrix = csr_array((np.ones(2 * network.m, np.int8), network.indices, network.indptr), (network.n,) * 2)
    sizes = np.bincount(connected_components(matrix, directed=False)[1])
    return bool(sizes.max() < _JOINED * sizes[sizes > 1].sum())


def _strangers(membership: csr_array, people: np.ndarray) -> np.ndarray:
    """Two rows of people. Each round puts all in a random ring, and joins neighbours with no common group."""
    random, n = np.random.default_rng(0), len(people)
    wanted = PARTNERS * n // 2
    keys = np.empty(0, np.int64)
    for _ in range(_MOST_ROUNDS):
        ring = random.permutation(people)
        low, high = np.sort([ring, np.roll(ring, 1)], axis=0)
        apart = (membership[low].multiply(membership[high]).sum(axis=1) == 0) & (low < high)
        new = (low * n + high)[apart]
        keys = np.union1d(keys, new[~np.isin(new, keys)][: wanted - len(keys)])
        if len(keys) >= wanted:
            break
    return np.array(np.divmod(keys, n), np.int32)
