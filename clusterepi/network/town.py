"""A synthetic town of households, school classes, workplaces and casual contacts.

The constants are tuned to the published summary of the EpiSimS network of Portland, not to data on
any real town. Stored links rebuild a town from its seed, so none of them may change.
"""

import math
from dataclasses import replace

import numpy as np

from clusterepi.kernels.compiled import kernel
from clusterepi.kernels.hashing import stream_keys, uniform
from clusterepi.network.attributes import Attribute
from clusterepi.network.contacts import merge_contacts
from clusterepi.network.generators import (
    check_size,
    clique_pairs,
    draw_classes,
    random_groups,
    shuffle,
    uniforms,
)
from clusterepi.network.graph import Network, network_of_pairs

SETTING_NAMES = ("household", "school", "work", "casual")
MEAN_DEGREE = 16

_HOUSEHOLD_SHARES = np.array([0, 0.27, 0.33, 0.16, 0.14, 0.06, 0.03, 0.01])  # By size, from 0.
_ADULTS_PER_HOUSEHOLD = 2
_IN_SCHOOL, _IN_WORK = 0.85, 0.72  # Of children, and of adults.
_CLASS_SHARES = np.append(np.zeros(18), np.full(13, 1 / 13))  # 18 to 30 pupils.
_WORKPLACE_SHARES = np.append(np.zeros(4), np.full(17, 1 / 17))  # 4 to 20 workers.
_SCHOOL_MIXING, _WORK_MIXING = 0.51, 0.7  # The chance that two members are in contact.
_SOCIABLE = 0.7  # People who make casual contacts.
_CASUAL_CONTACTS = 8.62  # Their mean number.

# Durations are log-normal, by setting.
_MEDIAN_MINUTES = np.array([300.0, 90.0, 60.0, 10.0])
_LOG_SPREAD = np.array([0.6, 0.9, 1.1, 1.2])
_LONGEST_MINUTES = np.array([960.0, 420.0, 600.0, 480.0])


def town(n: int, seed: int) -> Network:
    """A synthetic town of `n` adults and children. Each contact has a setting, and hours a day as its weight.

    From some thousands of people on, ⟨k⟩ ≈ 16 and ⟨k²⟩ ≈ 359. A very small town has fewer contacts.

    >>> town(1000, seed=0).setting_names
    ('household', 'school', 'work', 'casual')
    """
    n = check_size(n, MEAN_DEGREE)
    households = _group_sizes(_HOUSEHOLD_SHARES, n, stream_keys(seed, "town households", 1)[0])
    child = np.arange(n) - np.repeat(np.cumsum(households) - households, households) >= _ADULTS_PER_HOUSEHOLD
    low, high, setting = _distinct_contacts(households, child, seed)
    hours = _durations(setting, stream_keys(seed, "town durations", 1)[0])
    age = Attribute("age", child, ("Adults", "Children")[: 1 + child.any()])
    network = network_of_pairs(low, high, n, hours, setting, SETTING_NAMES)
    return replace(network, known=(age,), grouped_by=age.name, weight_seconds=3600.0)


def _distinct_contacts(
    households: np.ndarray, child: np.ndarray, seed: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Sorted pairs and their settings. A pair that meets in two settings counts in the first."""
    u, v = zip(*_contacts_by_setting(households, child, seed), strict=True)
    setting = np.repeat(np.arange(len(u), dtype=np.uint8), [len(ends) for ends in u])
    contacts = merge_contacts(np.concatenate(u), np.concatenate(v), None, len(child))
    # A pair's records are in their given order, and the settings were given in theirs.
    return contacts.low, contacts.high, setting[contacts.first_record]


def _contacts_by_setting(
    households: np.ndarray, child: np.ndarray, seed: int
) -> list[tuple[np.ndarray, np.ndarray]]:
    def key(purpose: str) -> np.uint64:
        return stream_keys(seed, f"town {purpose}", 1)[0]

    n = len(child)
    attends = uniforms(n, key("attendance")) < np.where(child, _IN_SCHOOL, _IN_WORK)

    contacts = [clique_pairs(households)]
    for name, eligible, shares, mixing in [
        ("school", child, _CLASS_SHARES, _SCHOOL_MIXING),
        ("work", ~child, _WORKPLACE_SHARES, _WORK_MIXING),
    ]:
        members = np.flatnonzero(attends & eligible).astype(np.int32)
        shuffle(members, key(f"{name} places"))
        sizes = _group_sizes(shares, len(members), key(f"{name} sizes"))
        contacts.append(_group_contacts(members, sizes, mixing, key(f"{name} contacts")))

    # Exponential numbers of casual contacts give the degrees their tail, and dilute hubs' clustering.
    sociable = uniforms(n, key("sociability")) < _SOCIABLE
    casual = sociable * np.rint(-_CASUAL_CONTACTS * np.log(uniforms(n, key("outings")))).astype(np.int64)
    u, v = random_groups(casual, 2, key("casual contacts"))
    return [*contacts, (u, v)]


def _group_sizes(shares: np.ndarray, people: int, key: np.uint64) -> np.ndarray:
    """Random sizes that add up to `people`. The last group takes those who are left."""
    smallest = np.flatnonzero(shares)[0]
    ends = np.cumsum(draw_classes(shares, people // smallest + 1, key))
    return np.diff(ends[ends < people], prepend=0, append=people)


@kernel
def _group_contacts(
    members: np.ndarray, sizes: np.ndarray, mixing: float, key: np.uint64
) -> tuple[np.ndarray, np.ndarray]:
    """Link each two members of a group with the chance `mixing`."""
    most = (sizes * (sizes - 1) // 2).sum()
    u, v = np.empty(most, np.int32), np.empty(most, np.int32)
    tried, linked, start = 0, 0, 0
    for size in sizes:
        for a in range(start, start + size):
            for b in range(a + 1, start + size):
                u[linked], v[linked] = members[a], members[b]
                linked += uniform(key, tried) < mixing
                tried += 1
        start += size
    return u[:linked], v[:linked]


@kernel
def _durations(setting: np.ndarray, key: np.uint64) -> np.ndarray:
    """Hours for each contact, in whole minutes."""
    hours = np.empty(len(setting))
    for pair, kind in enumerate(setting):
        radius = math.sqrt(-2 * math.log(uniform(key, 2 * pair)))
        normal = radius * math.cos(2 * math.pi * uniform(key, 2 * pair + 1))
        minutes = _MEDIAN_MINUTES[kind] * math.exp(_LOG_SPREAD[kind] * normal)
        hours[pair] = math.ceil(min(minutes, _LONGEST_MINUTES[kind])) / 60
    return hours
