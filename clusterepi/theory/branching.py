"""Outbreaks on an infinite tree, on which contacts lead to people in proportion to their degree."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from clusterepi.disease.controls import NO_CONTROLS, Controls
from clusterepi.disease.people import ALIKE
from clusterepi.disease.start import Start, candidates
from clusterepi.disease.transmission import Disease
from clusterepi.network.degrees import DegreeDistribution, degrees_of
from clusterepi.network.graph import Network

_NEARLY_CERTAIN = 1 - 1e-16


@dataclass(frozen=True)
class Classes:
    """People sorted by all that theory knows of them: their kind, the measures that reach them, degree."""

    k: np.ndarray  # The degrees that somebody has.
    shares: np.ndarray  # Of everyone, by [class, degree].
    kinds: np.ndarray  # For each class, like the rest.
    eligible: np.ndarray
    traceable: np.ndarray
    closed: np.ndarray
    of_person: np.ndarray | None = None  # Each person's class, unless there is only one.

    @cached_property
    def reached(self) -> np.ndarray:
        """The chance that a contact leads to each class and degree."""
        return self.shares * self.k / ((self.shares @ self.k).sum() or 1)


def classes_of(
    source: Network | DegreeDistribution, disease: Disease, controls: Controls = NO_CONTROLS
) -> Classes:
    """Masks over people need the network as `source`."""
    people, masks = disease.people or ALIKE, (controls.eligible, controls.traceable, controls.closed)
    if len(people) == 1 and all(mask is None for mask in masks):
        table = degrees_of(source).probabilities[None]
        k = np.flatnonzero(table)
        return Classes(k, table[:, k], np.zeros(1, int), np.ones(1), np.ones(1), np.zeros(1))
    degrees = source.degrees if isinstance(source, Network) else people.degrees
    code = people.kinds.astype(np.int64) if len(people) > 1 else np.zeros(len(degrees), np.int64)
    for mask, default in zip(masks, (1, 1, 0), strict=True):
        code = 2 * code + (default if mask is None else mask)
    (used, row), (k, column) = _distinct(code), _distinct(degrees)
    shares = np.bincount(row * len(k) + column, minlength=len(used) * len(k)).reshape(-1, len(k)) / len(code)
    return Classes(k, shares, used >> 3, used >> 2 & 1, used >> 1 & 1, used & 1, row)


@dataclass(frozen=True)
class Introductions:
    """Where an outbreak's introductions fall, by [class, degree]."""

    cases: int
    shares: np.ndarray
    named: bool  # Named people are those very ones. Otherwise each is drawn by these shares.


def introductions_of(classes: Classes, network: Network, disease: Disease, start: Start) -> Introductions:
    pool, chances = candidates(start, network, disease.people)
    if not len(pool):
        return Introductions(start.cases, classes.shares, named=False)
    rows = 0 if classes.of_person is None else classes.of_person[pool]
    cells = rows * len(classes.k) + np.searchsorted(classes.k, network.degrees[pool])
    counts = np.bincount(cells, chances if len(chances) else None, classes.shares.size)
    shares = counts.reshape(classes.shares.shape) / counts.sum()
    return Introductions(start.cases, shares, named=start.ids is not None)


def _distinct(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`np.unique` with its inverse, for small whole numbers, without a sort."""
    present = np.bincount(values) > 0
    return np.flatnonzero(present), (np.cumsum(present) - 1)[values]


class Tree:
    """One disease among some classes of people, under controls that degrees can describe."""

    def __init__(self, classes: Classes, disease: Disease, controls: Controls = NO_CONTROLS) -> None:
        self.classes, self._disease = classes, disease
        people, kinds = disease.people or ALIKE, classes.kinds
        factors, where = np.unique(
            controls.dose * np.outer(people.infectiousness[kinds], people.susceptibility[kinds]),
            return_inverse=True,
        )
        # A tree crosses each contact once, so removing some at random only scales T.
        scale, where = controls.scale * (1 - controls.removed), where.reshape(len(kinds), -1)
        self._T_out = scale * disease.T_out(factors)[where]  # By [tail's class, head's class, I].
        self._T_in = scale * disease.T_in(factors)[where]
        self._free = (1 - classes.closed) * (1 - controls.traced * classes.traceable)
        protected = controls.protected * classes.eligible
        self._states = (
            (1 - classes.closed) * (1 - people.immune[kinds]) * np.array([1 - protected, protected])
        )
        self._protections = np.array([1, controls.protection])
        self._unblocked = 1 - protected * (1 - controls.protection)
        self._index_cases = classes.shares * people.index_weights[kinds, None]

    @cached_property
    def starts(self) -> np.ndarray:
        """The chance that a case starts an epidemic, by [class, degree]."""
        return self.starts_with(self.classes.k)

    def starts_with(self, contacts: np.ndarray) -> np.ndarray:
        """`starts`, for a case with any other numbers of contacts."""
        chances = self._T_out * (self._protections @ self._states)[:, None]
        return _succeeds(
            self.classes, chances, np.outer(self._free, self._disease.infectiousness.shares), contacts
        )

    @cached_property
    def catches(self) -> np.ndarray:
        """The chance of being infected in an epidemic, by [class, degree]."""
        chances = np.einsum("ths,t,p->htps", self._T_in, self._free, self._protections)
        shares = np.einsum("ph,s->hps", self._states, self._disease.susceptibility.shares)
        return _succeeds(
            self.classes,
            chances.reshape(*chances.shape[:2], -1),
            shares.reshape(len(shares), -1),
            self.classes.k,
        )

    @property
    def P(self) -> float:
        return min(float((self._index_cases * self.starts).sum()), 1.0)

    def P_from(self, introductions: Introductions) -> float:
        """The chance of an epidemic from these exposures, which a vaccine can block."""
        fails = 1 - self._unblocked[:, None] * self.starts
        if introductions.named:
            all_fail = np.prod(fails ** (introductions.shares * introductions.cases))
        else:
            all_fail = np.average(fails, weights=introductions.shares) ** introductions.cases
        return float(1 - all_fail)

    @property
    def A(self) -> float:
        return min(float((self.classes.shares * self.catches).sum()), 1.0)

    @property
    def R0(self) -> float:
        """The factor by which cases multiply in the long run."""
        return _radius(self._passes * self._onward)

    @property
    def R00(self) -> float:
        """The index case's mean offspring."""
        return float(self._index_cases @ self.classes.k @ self._passes @ self.classes.reached.sum(axis=1))

    @property
    def R01(self) -> float:
        """E[N_2]/E[N_1], which differs from R0 only where classes do."""
        second = self._index_cases @ self.classes.k @ (self._passes * self._onward) @ self._passes
        return float(second @ self.classes.reached.sum(axis=1) / first) if (first := self.R00) else 0.0

    @cached_property
    def _passes(self) -> np.ndarray:
        """The mean T from each class to each class."""
        T = self._T_out @ self._disease.infectiousness.shares
        return self._free[:, None] * T * (self._protections @ self._states)

    @property
    def _onward(self) -> np.ndarray:
        """The other contacts of whoever a contact leads to, counted under their class."""
        return self.classes.reached @ np.maximum(self.classes.k - 1, 0)


def _succeeds(classes: Classes, chances: np.ndarray, shares: np.ndarray, contacts: np.ndarray) -> np.ndarray:
    """The chance of a chain without end, for a person of each class and number of `contacts`.

    A person of class c is in state j with `shares[c, j]`, and the chain then crosses a contact that leads
    to class d with `chances[c, d, j]`.
    """
    others, reached = np.maximum(classes.k - 1, 0), classes.reached
    # onward[d] is the chance that a contact leads to class d, and that the chain goes on from there.
    onward, identity = reached.sum(axis=1), np.eye(len(reached))
    if _radius((chances @ (shares * (reached @ others)[:, None])[:, :, None])[:, :, 0]) < 1 - 1e-14:
        return np.zeros((len(reached), len(contacts)))
    # From above, Newton's method falls steadily to the largest root of a concave map, even at a threshold.
    weighings = np.stack([reached, reached * others], axis=-1)
    for _ in range(200):
        crossing = np.minimum(onward @ chances, _NEARLY_CERTAIN)
        exponents = np.log1p(-crossing)[:, :, None] * others
        shortfall = onward + (shares * (np.expm1(exponents) @ weighings)[:, :, 0]).sum(axis=1)
        if (np.abs(shortfall) <= 4e-16 * onward).all() or onward.max() < 1e-14:
            break
        slopes = shares * (np.exp(exponents) @ weighings)[:, :, 1] / (1 - crossing)
        bend = identity - (chances @ slopes[:, :, None])[:, :, 0]
        step = shortfall / (bend[0, 0] or np.inf) if len(bend) == 1 else np.linalg.lstsq(bend, shortfall)[0]
        onward = np.maximum(onward - step, 0)
        if np.abs(step).max() <= 1e-9 * onward.max():
            break
    crossing = np.minimum(onward @ chances, _NEARLY_CERTAIN) * (onward.max() >= 1e-13)
    chain = np.einsum("cj,cjk->ck", shares, -np.expm1(np.log1p(-crossing)[:, :, None] * contacts))
    return np.where(chain > 1 - 1e-15, 1.0, chain)


def _radius(matrix: np.ndarray) -> float:
    return float(matrix[0, 0] if len(matrix) == 1 else np.abs(np.linalg.eigvals(matrix)).max())
