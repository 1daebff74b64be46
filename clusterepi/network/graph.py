"""The contact network."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from clusterepi.errors import InputError, check_number
from clusterepi.kernels.compiled import gathered, read_only
from clusterepi.network.attributes import Attribute, Grouping
from clusterepi.network.contacts import Contacts, adjacency, merge_contacts
from clusterepi.network.derived import DerivedArrays
from clusterepi.network.naming import obvious_group
from clusterepi.network.timeline import Timeline
from clusterepi.settings import settings

_LARGEST_FACTOR = 1e12


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A simple undirected contact network.

    Build one with `read_network`, `generate_network`, `Network.from_edges` or `Network.from_networkx`. The
    parameters below are how it is stored: people are numbered 0 to n−1, and each contact is two arcs in
    the sorted rows of a CSR matrix.

    Parameters
    ----------
    indptr : ndarray
        Where each person's arcs begin in `indices`, and where the last one's end.
    indices : ndarray
        The person to whom each arc leads.
    weights : ndarray, optional
        Each arc's weight.
    labels : ndarray, optional
        Each person's id: integers, or an object array of str.
    settings : ndarray, optional
        Each arc's place in `setting_names`.
    setting_names : tuple of str
        Where contacts happen, such as household or school.
    known : tuple of Attribute
        What is known about the people.
    grouped_by : str, optional
        The name of the attribute that divides people into groups.
    timeline : Timeline, optional
        When the contacts were recorded.
    weight_seconds : float, optional
        The time together that a weight of 1 stands for, if it is a time.

    Examples
    --------
    >>> net = Network.from_edges([10, 20], [20, 70])
    >>> net.n, net.m, net.ids.tolist(), net.degrees.tolist()
    (3, 2, [10, 20, 70], [1, 2, 1])
    """

    indptr: np.ndarray
    indices: np.ndarray
    weights: np.ndarray | None = None  # One for each arc.
    labels: np.ndarray | None = None  # One for each person: integers, or an object array of str.
    settings: np.ndarray | None = None  # One for each arc: an index into `setting_names`.
    setting_names: tuple[str, ...] = ()
    known: tuple[Attribute, ...] = ()  # What is known about the people.
    grouped_by: str | None = None  # The name of one of those.
    timeline: Timeline | None = None
    weight_seconds: float | None = None  # The time together that a weight of 1 stands for, if it is a time.
    # Not an argument, so that `dataclasses.replace` never carries stale arrays to another network.
    derived: DerivedArrays = field(init=False)

    def __post_init__(self) -> None:
        dtypes = {"indptr": np.int64, "indices": np.int32, "weights": np.float64, "settings": np.uint8}
        for name, dtype in dtypes.items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, read_only(getattr(self, name), dtype))
        parts = list(vars(self).values())
        if self.timeline is not None:
            parts += vars(self.timeline).values()
        own_bytes = sum(part.nbytes for part in parts if isinstance(part, np.ndarray))
        object.__setattr__(self, "derived", DerivedArrays(own_bytes))

    @classmethod
    def from_edges(
        cls, u: ArrayLike, v: ArrayLike, weights: ArrayLike | None = None, n: int | None = None
    ) -> "Network":
        """A network from two arrays of integer ids.

        Self-loops are dropped and their people kept. The weights of repeated records add up, but a list
        that gives contacts at most once in each direction is not doubled.

        Parameters
        ----------
        u : array of int
            One person of each contact.
        v : array of int
            The other person.
        weights : array of float, optional
            Each contact's weight, such as the time together. None may be negative.
        n : int, optional
            The number of people, whose ids are then 0 to n−1. By default the people are those named.

        Returns
        -------
        Network
            Its people are in the order of their ids.

        Examples
        --------
        >>> Network.from_edges([10, 20, 20], [20, 10, 70])
        <Network: 3 people, 2 contacts>
        """
        first, second = _integer_ids(u, "u"), _integer_ids(v, "v")
        if len(first) != len(second):
            raise InputError(f"u has {len(first)} ids and v has {len(second)}. Give one of each per contact.")
        labels = None
        if n is None:
            codes, labels = pd.factorize(np.concatenate([first, second]), sort=True)
            first, second, n = codes[: len(first)], codes[len(first) :], len(labels)
        _check_population(n, first, second)
        checked = None if weights is None else _valid_weights(weights, len(first))
        return cls._from_contacts(merge_contacts(first, second, checked, n), n, labels)

    @classmethod
    def from_networkx(cls, graph: Any, weight: str | None = None, group: str | None = None) -> "Network":
        """A network from a networkx graph.

        Parameters
        ----------
        graph : networkx.Graph
            A graph of any kind. Directions are dropped, and parallel edges merged.
        weight : str, optional
            The edge attribute that holds the weights. By default all contacts are alike.
        group : str, optional
            The node attribute that divides people into groups. By default, the obvious one if there is one.

        Returns
        -------
        Network
            Its ids are the nodes as text. People keep their attributes that are text or numbers.

        Examples
        --------
        >>> import networkx as nx
        >>> Network.from_networkx(nx.karate_club_graph(), weight="weight")
        <Network: 34 people, 78 contacts, weighted>
        """
        number = {node: index for index, node in enumerate(graph)}
        edges = list(graph.edges(data=weight or False))
        if weight and (bare := next((edge for edge in edges if edge[2] is None), None)):
            raise InputError(
                f"The edge {bare[0]!r}–{bare[1]!r} has no attribute {weight!r}. Set it, or use weight=None."
            )
        u, v = (np.array([number[edge[end]] for edge in edges], dtype=np.int64) for end in (0, 1))
        _check_population(len(number), u, v)
        weights = _valid_weights([edge[2] for edge in edges], len(edges)) if weight else None
        contacts = merge_contacts(u, v, weights, len(number), "auto" if graph.is_directed() else "sum")
        labels = np.array([str(node) for node in graph], dtype=object)
        known = _node_attributes(graph)
        network = replace(cls._from_contacts(contacts, len(number), labels), known=tuple(known))
        if group is None and (obvious := obvious_group(known)):
            group = obvious.name
        return network if group is None else network.with_groups(group)

    @classmethod
    def _from_contacts(cls, contacts: Contacts, n: int, labels: np.ndarray | None) -> "Network":
        return replace(network_of_pairs(contacts.low, contacts.high, n, contacts.weights), labels=labels)

    @property
    def n(self) -> int:
        """The number of people, isolated ones included."""
        return len(self.indptr) - 1

    @property
    def m(self) -> int:
        """The number of contacts."""
        return len(self.indices) // 2

    @property
    def degrees(self) -> np.ndarray:
        """Each person's number of contacts, in the order of `ids`."""
        return np.diff(self.indptr)

    @property
    def ids(self) -> np.ndarray:
        """What each person was called in the input."""
        return np.arange(self.n) if self.labels is None else self.labels

    @property
    def attributes(self) -> pd.DataFrame:
        """What is known about the people, indexed by id. It may have no columns."""
        columns = {attribute.name: attribute.column().to_numpy() for attribute in self.known}
        return pd.DataFrame(columns, index=pd.Index(self.ids, name="id"))

    @cached_property
    def grouping(self) -> Grouping | None:
        """The groups' names and sizes, and each person's place among them. None if there are no groups."""
        return next((Grouping.by(each) for each in self.known if each.name == self.grouped_by), None)

    @property
    def groups(self) -> np.ndarray | None:
        """Each person's group as text, in the order of `ids`, or None if there are no groups."""
        grouping = self.grouping
        return None if grouping is None else np.array(grouping.names, dtype=object)[grouping.codes]

    def with_groups(self, groups: str | Mapping[Any, Any]) -> "Network":
        """The same network, with its people divided into groups.

        Parameters
        ----------
        groups : str or mapping
            The name of one of the `attributes`, or a mapping from id to label.

        Returns
        -------
        Network
            A new network. This one is unchanged.

        Examples
        --------
        >>> Network.from_edges([1, 2], [2, 3]).with_groups({1: "staff", 2: "staff", 3: "guest"}).groups
        array(['staff', 'staff', 'guest'], dtype=object)
        """
        known = self.known
        if not isinstance(groups, str):
            labels = {str(person): label for person, label in dict(groups).items()}
            given = Attribute.of("group", [labels.get(str(person)) for person in self.ids.tolist()])
            if not given.values:
                raise InputError(f"No id in the mapping is in the network, whose first is {self.ids[0]}.")
            known, groups = (*(each for each in known if each.name != given.name), given), given.name
        if groups not in (names := [each.name for each in known]):
            raise InputError(f"There is no attribute {groups!r}. People have: {', '.join(names) or 'none'}.")
        return with_derived(replace(self, known=known, grouped_by=groups), self.derived)

    def with_setting_weights(self, factors: Mapping[str, float]) -> "Network":
        """The same contacts, with those of some settings counting for more, or for less.

        Parameters
        ----------
        factors : mapping
            From one of the `setting_names` to the factor on its contacts' weights. Other settings keep
            theirs. Without weights, every contact starts from 1.

        Returns
        -------
        Network
            A new network. This one is unchanged.

        Examples
        --------
        >>> import pandas as pd, clusterepi as ce
        >>> rows = pd.DataFrame({"from": [1, 2], "to": [2, 3], "setting": ["household", "class"]})
        >>> ce.read_network(rows).with_setting_weights({"household": 5}).weights.tolist()
        [5.0, 5.0, 1.0, 1.0]
        """
        by_setting = _setting_factors(factors, self.setting_names)
        if not factors:
            return self
        weights = by_setting[self.settings]
        return replace(self, weights=weights if self.weights is None else weights * self.weights)

    def unweighted(self) -> "Network":
        """The same contacts, all alike.

        Returns
        -------
        Network
            A network without weights. This one is unchanged.

        Examples
        --------
        >>> Network.from_edges([0, 1], [1, 2], weights=[5, 20]).unweighted()
        <Network: 3 people, 2 contacts>
        """
        return self if self.weights is None else with_derived(replace(self, weights=None), self.derived)

    def __repr__(self) -> str:
        return (
            f"<Network: {self.n:,} people, {self.m:,} contacts{'' if self.weights is None else ', weighted'}>"
        )


def checked_network(net: Network) -> Network:
    if not isinstance(net, Network):
        raise InputError(
            f"A Network is needed, not a {type(net).__name__}. "
            "Make one with read_network, Network.from_edges or Network.from_networkx."
        )
    return net


def with_derived(network: Network, derived: DerivedArrays) -> Network:
    """Make a new network share what is known, or stored, about the same contacts."""
    object.__setattr__(network, "derived", derived)
    return network


def network_of_pairs(
    low: np.ndarray,
    high: np.ndarray,
    n: int,
    weights: np.ndarray | None = None,
    contact_settings: np.ndarray | None = None,
    setting_names: Sequence[str] = (),
) -> Network:
    """A network from sorted, distinct pairs, as `merge_contacts` and `edge_list` give them."""
    indptr, indices, pair = adjacency(low, high, n)
    return Network(
        indptr,
        indices,
        None if weights is None else gathered(weights, pair),
        settings=None if contact_settings is None else contact_settings[pair],
        setting_names=tuple(setting_names),
    )


def edge_list(network: Network) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each contact once, sorted: its low end, its high end, and a mask that picks those arcs."""
    tails = np.repeat(np.arange(network.n, dtype=np.int32), network.degrees)
    upward = tails < network.indices
    return tails[upward], network.indices[upward], upward


def _setting_factors(factors: Mapping[str, float], names: tuple[str, ...]) -> np.ndarray:
    if not isinstance(factors, Mapping):
        raise InputError(f"Give a factor for each setting, such as {{'household': 5}}, not {factors!r}.")
    by_setting = np.ones(len(names))
    for name, factor in factors.items():
        if name not in names:
            raise InputError(f"There is no setting {name!r}. This network has {', '.join(names) or 'none'}.")
        check_number(f"The weight of {name}", factor, 0, _LARGEST_FACTOR)
        by_setting[names.index(name)] = factor
    return by_setting


def _node_attributes(graph: Any) -> list[Attribute]:
    held: dict[str, dict[int, Any]] = {}
    for number, (_, given) in enumerate(graph.nodes(data=True)):
        for name, value in given.items():
            if isinstance(value, str | int | float | np.number | np.bool_):
                held.setdefault(str(name), {})[number] = value
    people = range(len(graph))
    found = (Attribute.of(name, [values.get(at) for at in people]) for name, values in held.items())
    return [attribute for attribute in found if attribute.values]


def _integer_ids(values: ArrayLike, name: str) -> np.ndarray:
    ids = np.asarray(values)
    whole = ids.dtype.kind in "iu" or (
        ids.dtype.kind == "f" and np.all((abs(ids) < 2**53) & (ids == ids.round()))
    )
    if ids.ndim != 1 or not whole:
        raise InputError(f"{name} must be a flat array of integers. For other ids, use from_networkx.")
    return ids.astype(np.int64, copy=False)


def _check_population(n: int, u: np.ndarray, v: np.ndarray) -> None:
    if not isinstance(n, int | np.integer) or n < 1:
        raise InputError("A network needs a whole number of people, at least one. Give contacts, or n.")
    if n > (limit := settings().max_people):
        raise InputError(f"{n:,} people exceed the limit of {limit:,}. Raise CLUSTEREPI_MAX_PEOPLE.")
    if len(u) and not 0 <= min(u.min(), v.min()) <= max(u.max(), v.max()) < n:
        raise InputError(f"With n={n}, ids must lie from 0 to {n - 1}. Raise n, or leave it out.")


def _valid_weights(weights: ArrayLike, count: int) -> np.ndarray:
    try:
        values = np.asarray(weights, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("Weights must be numbers. Convert them, or leave them out.") from None
    if values.shape != (count,):
        raise InputError(f"There are {count} contacts and {values.size} weights. Give one weight each.")
    if len(bad := np.flatnonzero(~(np.isfinite(values) & (values >= 0)))):
        raise InputError(
            f"Weight number {bad[0]} is {values[bad[0]]}. Weights must be finite and not negative."
        )
    return values
