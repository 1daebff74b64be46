"""E[N_2] where contacts differ, by weight or by group.

Given I_u and S_v, the paths from u to v through different people are independent.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from clusterepi.disease.controls import Controls
from clusterepi.disease.people import ALIKE, People, arc_types
from clusterepi.disease.scenarios import AllOrNone
from clusterepi.disease.transmission import CERTAIN, Disease, Transmission
from clusterepi.kernels.compiled import in_threads, read_only, spans
from clusterepi.kernels.hashing import cumulative_shares, stream_keys
from clusterepi.network.graph import Network
from clusterepi.network.paths import HUB_DEGREE, Sources, choose_sources, path_costs
from clusterepi.settings import settings
from clusterepi.theory.path_walk import (
    ACCUMULATORS,
    END_ROWS,
    LANES,
    PATH_ROWS,
    Tables,
    Walker,
    lanes,
    walk_paths,
)
from clusterepi.theory.tree_sums import GUIDES, tree_sums

# Budgets count multiplications; finding a path costs about as much as PATH_COST of them.
EXACT_WORK = 5e9
SAMPLE_WORK = 1.3e9
PATH_COST = 16
TABLE_ENTRIES = 4_000_000
_CHEAP_WORK = 4e6  # For one level. Beyond it, long traits are shortened.


@dataclass(frozen=True)
class _Types:
    """Arcs sorted by their weight and the kinds of people at their ends."""

    of_arc: np.ndarray
    doses: np.ndarray  # For each type, like the rest: its weight times its two factors.
    not_immune: np.ndarray  # The head's chance.
    from_index_cases: np.ndarray  # The number of arcs, each counted by its tail's weight as an index case.
    weighted: bool  # If not, chances are averaged over the disease's weights.
    passing: Any = 1.0  # The factor that measures put on T, apart from the head's vaccine.
    protected: Any = 0.0  # The head's chance of having a vaccine that works.
    untraced: Any = 1.0  # The head's chance of passing infection on.


class PathSums:
    """Sums over the paths of length two: exact, unless that is too dear. `effort` scales the budgets."""

    def __init__(
        self,
        network: Network,
        transmission: Transmission,
        seed: int,
        effort: float = 1.0,
        controls: Controls | None = None,
    ) -> None:
        """`controls` need a network that `can_sum_controlled`."""
        self._network, self._people = network, transmission.people or ALIKE
        self._types, self._costs = _types_of(network, transmission, self._people), path_costs(network)
        self._protection, self._untraced = 1.0, None
        if controls is not None:
            self._types, self._untraced = _controlled(network, self._types, self._people, controls)
            self._protection = controls.protection
        self._levels, steps = transmission.levels, float(self._costs[1].sum())
        # A person's chances depend on their trait times at most the doses of all their contacts.
        most = float(self._types.doses.max(initial=0) * network.degrees.max())
        if dear := steps * _pairs(self._levels[0]) > _CHEAP_WORK and not isinstance(
            transmission.scenario, AllOrNone
        ):
            self._levels = tuple(_shortened(level, most) for level in transmission.levels)
        keys = stream_keys(seed, "weighted paths", 2)
        self._key = int(keys[1])
        self._sources = choose_sources(
            self._costs,
            effort * EXACT_WORK / (sum(map(_pairs, self._levels)) + PATH_COST),
            effort * SAMPLE_WORK / (len(self._levels) + PATH_COST),
            int(keys[0]),
        )
        if dear and not self._sources.exact:  # A pair's one draw of I and S must serve every level.
            top = max(self._levels, key=lambda level: level.alpha % CERTAIN)
            traits: dict[str, Any] = {
                "infectiousness": top.infectiousness,
                "susceptibility": top.susceptibility,
            }
            self._levels = tuple(replace(level, **traits) for level in self._levels)

    @property
    def first_rank(self) -> np.ndarray:
        """E[N_1] at each level, once `ratio` has been called."""
        return self._first / self._network.n

    def ratio(self, scale: float = 1.0, direct: bool = True) -> tuple[np.ndarray, np.ndarray]:
        """E[N_2]/E[N_1] at each level, and its standard error.

        `scale` multiplies the chance of each path, and without `direct` no contact forestalls one.
        """
        size = (len(self._types.doses) + 1) * max(map(_pairs, self._levels))
        parts = spans(len(self._levels), -(-len(self._levels) * size // TABLE_ENTRIES))
        # The last person of a path has one vaccine against all paths, so the protected are summed apart.
        protected, second = self._types.protected, np.zeros(1)
        for factor, share in [(1.0, 1 - protected), (self._protection, protected)]:
            if share is not protected or (factor and np.any(share)):
                found = [
                    self._sum(self._levels[slice(*part)], scale, direct, factor, share) for part in parts
                ]
                mean, more = (np.hstack(arrays) for arrays in zip(*found, strict=True))
                second = second + more
        self._first = first = self._types.from_index_cases @ mean
        ratios = np.divide(second, first, out=np.zeros_like(second), where=first > 0)
        if self._sources.exact:
            return ratios.sum(axis=0), np.zeros(len(first))
        return _adjusted_mean(ratios, self._luck(mean))

    def _luck(self, mean: np.ndarray) -> np.ndarray:
        """By how much each part of the sample overstates sums that are known: those which ignore cycles."""
        network, people = self._network, self._people
        spreading = np.flatnonzero(mean.any(axis=0))
        guides = min(len(spreading), GUIDES, len(self._sources.parts) // 8)
        levels = spreading[np.linspace(0, len(spreading) - 1, 2 * guides + 1)[1::2].astype(int)]
        sums = tree_sums(network, self._types.of_arc, mean[:, levels])
        if len(people) > 1:
            sums *= people.index_weights[people.kinds, None]
        totals = sums.sum(axis=0, dtype=float)
        return np.array([times @ sums[who] - totals for who, times in self._sources.parts])

    def _sum(
        self, levels: tuple[Disease, ...], scale: float, direct: bool, factor: float, heads: Any
    ) -> tuple[np.ndarray, np.ndarray]:
        """The chance of infection by [type, level], and N · E[N_2] by [part of the sources, level].

        That counts the share `heads` of paths' last people, whose T has this `factor`.
        """
        network, types, sources = self._network, self._types, self._sources
        shares = [
            np.outer(level.infectiousness.shares, level.susceptibility.shares).ravel() for level in levels
        ]
        # An exact sum has a lane for each level, I and S. A sampled one has a block for each I and S.
        drawn = np.ones(1) if sources.exact else np.mean(shares, axis=0)
        cuts = np.cumsum([0, *(len(each) // len(drawn) for each in shares)])
        shape = -(-int(cuts[-1]) // LANES), len(drawn), len(types.doses) + 1
        first, second, not_direct, mean = lanes(*shape), lanes(*shape), lanes(*shape), []
        not_direct.fill(1)
        for level, start, stop in zip(levels, cuts, cuts[1:], strict=False):
            T = _chances(level, types) * types.passing
            outgoing = (
                types.not_immune
                * (1 - types.protected * (1 - self._protection))
                * np.einsum("ist,s->it", T, level.susceptibility.shares)
            )
            incoming = np.einsum("ist,i->st", T, level.infectiousness.shares)
            mean.append(level.infectiousness.shares @ outgoing)
            sheet, lane = np.divmod(np.arange(start, stop), LANES)
            for table, values in (
                (first, scale * types.untraced * outgoing[:, None]),
                (second, factor * incoming),
                (not_direct, 1 - direct * factor * T),
            ):
                table[sheet, :, :-1, lane] = np.broadcast_to(values, T.shape).reshape(
                    stop - start, len(drawn), -1
                )
        by_type = np.transpose(mean).copy()
        hubs = _hub_sums(network, types.of_arc, by_type)
        tables = Tables(
            first, second, not_direct, cumulative_shares(drawn), heads * types.not_immune, by_type, *hubs
        )

        sums, by_hubs = self._walk(tables, sources)
        sums = np.divide(sums, drawn[:, None], out=np.zeros_like(sums), where=drawn[:, None] > 0)
        found = [
            sums[:, :, start:stop].reshape(len(sums), -1) @ share
            for share, start, stop in zip(shares, cuts, cuts[1:], strict=False)
        ]
        return by_type, np.transpose(found) + scale * by_hubs

    def _walk(self, tables: Tables, sources: Sources) -> tuple[np.ndarray, np.ndarray]:
        """Sums by [part, block, lane of any sheet], and those of paths through hubs by [part, level]."""
        network, people, (sheets, blocks) = self._network, self._people, tables.first.shape[:2]
        keys = stream_keys(self._key, "parts", len(sources.parts))
        sums, by_hubs = (
            lanes(len(keys), sheets, blocks, ACCUMULATORS),
            np.zeros((len(keys), tables.mean.shape[1])),
        )
        longest = int(self._costs[1].max()) + 2
        ends = min(network.n + 1, longest + int(network.degrees.max()))

        def walk(span: tuple[int, int]) -> None:
            space = (
                np.zeros(network.n, np.uint32),
                np.zeros((END_ROWS, ends), np.uint32),
                np.empty((PATH_ROWS, longest), np.uint32),
            )
            reached = lanes(ends)
            for part in range(*span):
                who, times = sources.parts[part]
                times = times * people.index_weights[people.kinds[who]] if len(people) > 1 else times
                times = times if self._untraced is None else times * self._untraced[who]
                walker = Walker(*space, reached, sums[part], by_hubs[part])
                walk_paths(
                    network.indptr,
                    network.indices,
                    self._types.of_arc,
                    tables,
                    who,
                    times,
                    keys[part],
                    walker,
                )

        in_threads(walk, spans(len(keys), settings().threads if sheets * self._costs[1].sum() > 2e5 else 1))
        return sums.sum(axis=3).swapaxes(1, 2).reshape(len(keys), blocks, -1), by_hubs


def _adjusted_mean(samples: np.ndarray, luck: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean that the samples would have with no luck, by regression, and its standard error."""
    design = np.column_stack([np.ones(len(samples)), luck / np.maximum(np.abs(luck).max(axis=0), 1e-300)])
    weights = np.linalg.pinv(design, rcond=1e-4)
    residuals = samples - design @ weights @ samples
    variance = (residuals**2).sum(axis=0) / (len(samples) - design.shape[1])
    return np.maximum(weights[0] @ samples, 0), np.sqrt(variance * (weights[0] @ weights[0]))


def _pairs(disease: Disease) -> int:
    return len(disease.infectiousness) * len(disease.susceptibility)


def _shortened(disease: Disease, most: float) -> Disease:
    highest_dose = max(disease.alpha % CERTAIN * most, 1e-6)  # Where all is certain, no values differ.
    return replace(
        disease,
        infectiousness=disease.infectiousness.shortened(highest_dose),
        susceptibility=disease.susceptibility.shortened(highest_dose),
    )


def _types_of(network: Network, transmission: Transmission, people: People) -> _Types:
    weights, arcs = transmission.weights, len(network.indices)
    if len(people) == 1:
        not_immune = np.full(len(weights.values), 1 - people.immune[0])
        return _Types(weights.codes, weights.values, not_immune, arcs * weights.shares, True)
    tally, of_arc = arc_types(network, weights, people)
    tail, head, weighted = tally["tail"], tally["head"], bool(len(weights.codes))
    doses = (
        people.infectiousness[tail]
        * people.susceptibility[head]
        * (weights.values[tally["code"]] if weighted else 1)
    )
    return _Types(
        of_arc, doses, 1 - people.immune[head], tally["arcs"] * people.index_weights[tail], weighted
    )


def can_sum_controlled(network: Network, disease: Disease, work: float) -> bool:
    """Whether the exact sum under controls applies here, and costs no more than so many multiplications."""
    if not 0 < len(network.indices) < 2**16 or network.degrees.max() >= HUB_DEGREE:
        return False
    pairs = min(len(disease.infectiousness), 16) * min(len(disease.susceptibility), 16)  # Once shortened.
    return path_costs(network)[1].sum() * (pairs + PATH_COST) <= min(work, EXACT_WORK / 4)


def _controlled(
    network: Network, types: _Types, people: People, controls: Controls
) -> tuple[_Types, np.ndarray]:
    """The types, split by what measures do to their arcs, and each person's chance of not being traced."""

    def marked(mask: np.ndarray | None, count: int, otherwise: bool) -> np.ndarray:
        return np.full(count, otherwise) if mask is None else mask

    n, arcs = network.n, len(network.indices)
    tails, heads = np.repeat(np.arange(n), network.degrees), network.indices
    closed, traceable = marked(controls.closed, n, False), marked(controls.traceable, n, True)
    marks = [
        marked(controls.removable, arcs, True),
        marked(controls.between, arcs, False),
        closed[tails] | closed[heads],
        marked(controls.eligible, n, True)[heads],
        traceable[heads],
    ]
    before = types.of_arc.astype(int) if len(types.of_arc) else np.zeros(arcs, int)
    _, examples, of_arc = np.unique(
        before << 5 | 2 ** np.arange(5) @ marks, return_index=True, return_inverse=True
    )
    own, (removable, between, shut, eligible, traced) = before[examples], (mark[examples] for mark in marks)
    untraced = 1 - controls.traced * traceable
    starts = untraced * (people.index_weights[people.kinds] if len(people) > 1 else 1)
    split = _Types(
        read_only(of_arc, np.uint16),
        types.doses[own] * controls.dose,
        types.not_immune[own],
        np.bincount(of_arc, starts[tails]),
        types.weighted,
        controls.scale * (1 - controls.removed * removable) * (1 - controls.separated * between) * ~shut,
        controls.protected * eligible,
        1 - controls.traced * traced,
    )
    return split, untraced


def _chances(disease: Disease, types: _Types) -> np.ndarray:
    """T by [I, S, type]."""
    doses = np.multiply.outer(
        np.outer(disease.infectiousness.values, disease.susceptibility.values), types.doses
    )
    return -np.expm1(-disease.alpha * doses) if types.weighted else disease.T_given(doses)


def _hub_sums(network: Network, types: np.ndarray, mean: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each hub's row, by person, and the rows: sums of `mean` over a hub's arcs."""
    is_hub = network.degrees >= HUB_DEGREE
    if not is_hub.any():
        return read_only([], np.int64), mean[:0]
    arcs, starts = types[np.repeat(is_hub, network.degrees)], np.append(0, np.cumsum(network.degrees[is_hub]))
    counts = sparse.csr_array((np.ones(len(arcs)), arcs, starts), (len(starts) - 1, len(mean)))
    return read_only(np.cumsum(is_hub) - 1, np.int64), np.ascontiguousarray(counts @ mean)
