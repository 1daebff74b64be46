"""A scenario's groups and immunity, laid over the people of one network."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from clusterepi.disease.membership import check_groups
from clusterepi.disease.scenarios import EVERYONE_IMMUNE, Group, Scenario
from clusterepi.errors import InputError
from clusterepi.kernels.compiled import kernel, read_only
from clusterepi.network.derived import Arrays
from clusterepi.network.graph import Network
from clusterepi.network.weights import WeightTable, pooled

MAX_KINDS = 128


@dataclass(frozen=True, eq=False)
class People:
    """People of one kind share their factors and their chance of being immune.

    T_uv = 1 − exp(−α I_u S_v w_uv · infectiousness[kinds[u]] · susceptibility[kinds[v]]).
    """

    kinds: np.ndarray  # uint8, for each person. Somebody is of each kind.
    infectiousness: np.ndarray  # For each kind, like the next two. The largest is 1.
    susceptibility: np.ndarray
    immune: np.ndarray
    degrees: np.ndarray  # For each person.

    def __len__(self) -> int:
        return len(self.immune)

    @property
    def have_factors(self) -> bool:
        return bool((self.infectiousness < 1).any() or (self.susceptibility < 1).any())

    @cached_property
    def shares(self) -> np.ndarray:
        """Each kind's share of the people."""
        return np.bincount(self.kinds) / len(self.kinds) if len(self) > 1 else np.ones(1)

    @property
    def index_weights(self) -> np.ndarray:
        """For each kind, how much likelier than average one of its people is to be the index case."""
        return (1 - self.immune) / ((1 - self.immune) @ self.shares)

    def index_shares(self) -> np.ndarray:
        """Each person's chance of being the index case: in proportion to that of not being immune."""
        chances = 1 - self.immune[self.kinds]
        return chances / chances.sum()


ALIKE = People(read_only([], np.uint8), np.ones(1), np.ones(1), np.zeros(1), np.zeros(0, int))


def people_of(network: Network | None, scenario: Scenario) -> People | None:
    """None when all factors are alike and nobody is immune. Without a network, `kinds` is empty."""
    if not scenario.groups and not scenario.immune:
        return None
    if scenario.groups:
        kinds, rows = _kinds_of_groups(network, scenario)
    else:
        kinds, rows = np.zeros(0 if network is None else network.n, np.uint8), [(1.0, 1.0, scenario.immune)]
    infectiousness, susceptibility, immune = np.array(rows, dtype=float).T.copy()
    if (immune == 1).all():
        raise InputError(EVERYONE_IMMUNE)
    for name, factors in ("infectiousness", infectiousness), ("susceptibility", susceptibility):
        if not factors.any():
            raise InputError(f"Every group's {name} is 0, so nothing can spread. Give one a positive value.")
        factors /= factors.max()
    degrees = ALIKE.degrees if network is None else network.degrees
    people = People(read_only(kinds), infectiousness, susceptibility, immune, degrees)
    return people if people.have_factors or immune.any() else None


def _kinds_of_groups(network: Network | None, scenario: Scenario) -> tuple[np.ndarray, list[tuple]]:
    """Each person's kind, and each kind's infectiousness, susceptibility and immune share."""
    if network is None or (grouping := network.grouping) is None:
        raise InputError(
            "The scenario names groups, but the network has none. Group its people by an attribute first."
        )
    check_groups(grouping, sorted(scenario.groups))

    kind_of_values: dict[tuple, int] = {}
    kind_of_group, plain = [], Group()
    for name in grouping.names:
        group = scenario.groups.get(name, plain)
        immune = scenario.immune if group.immune is None else group.immune
        values = group.infectiousness, group.susceptibility, immune
        kind_of_group.append(kind_of_values.setdefault(values, len(kind_of_values)))
    if (count := len(kind_of_values)) > MAX_KINDS:
        raise InputError(
            f"The groups have {count:,} different sets of values. Round them to {MAX_KINDS} or fewer."
        )
    return np.array(kind_of_group, np.uint8)[grouping.codes], list(kind_of_values)


def arc_doses(network: Network | None, weights: WeightTable, people: People | None) -> WeightTable:
    """The weight of an arc times its two factors: the values that this takes, and their shares of arcs."""
    if network is None or people is None or not people.have_factors or not network.m:
        return weights
    tally = mixing(network, weights, people)
    values = people.infectiousness[tally["tail"]] * people.susceptibility[tally["head"]]
    return pooled(values * weights.values[tally["code"]], tally["arcs"] / len(network.indices))


def mixing(network: Network, weights: WeightTable, people: People) -> Arrays:
    """The number of arcs for each kind of tail, kind of head and weight, of the network's own weights."""
    name = f"mixing-1-{len(weights.values)}-{hashlib.blake2b(people.kinds.data, digest_size=8).hexdigest()}"
    return network.derived.get(name, lambda: _tally(network, weights, people))


def _tally(network: Network, weights: WeightTable, people: People) -> Arrays:
    arcs = np.zeros((len(people), len(people), len(weights.values)), np.int64)
    _count_arcs(network.indptr, network.indices, weights.codes, people.kinds, arcs)
    tail, head, code = arcs.nonzero()
    return {"tail": tail, "head": head, "code": code, "arcs": arcs[tail, head, code]}


def arc_types(network: Network, weights: WeightTable, people: People) -> tuple[Arrays, np.ndarray]:
    """`mixing`, wherever these weights lie, and for each arc its row there."""
    tally = _tally(network, weights, people)
    dtype = np.uint16 if len(tally["arcs"]) <= 2**16 else np.uint32
    rows = np.zeros((len(people), len(people), len(weights.values)), dtype)
    rows[tally["tail"], tally["head"], tally["code"]] = np.arange(len(tally["arcs"]))
    types = np.empty(len(network.indices), dtype)
    _look_up_arcs(network.indptr, network.indices, weights.codes, people.kinds, rows, types)
    return tally, read_only(types)


@kernel
def _count_arcs(
    indptr: np.ndarray, indices: np.ndarray, codes: np.ndarray, kinds: np.ndarray, arcs: np.ndarray
) -> None:
    for person in range(len(kinds)):
        for arc in range(indptr[person], indptr[person + 1]):
            arcs[kinds[person], kinds[indices[arc]], codes[arc] if len(codes) else 0] += 1


@kernel
def _look_up_arcs(
    indptr: np.ndarray,
    indices: np.ndarray,
    codes: np.ndarray,
    kinds: np.ndarray,
    rows: np.ndarray,
    types: np.ndarray,
) -> None:
    for person in range(len(kinds)):
        for arc in range(indptr[person], indptr[person + 1]):
            types[arc] = rows[kinds[person], kinds[indices[arc]], codes[arc] if len(codes) else 0]
