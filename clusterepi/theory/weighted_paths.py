"""E[N_2] with weights. Given I_u and S_v, the paths from u to v through different people are independent."""

from typing import NamedTuple

import numpy as np

from clusterepi.compiled import in_threads, inlined, kernel
from clusterepi.disease.transmission import Transmission
from clusterepi.hashing import cumulative_shares, pick, stream_keys
from clusterepi.network.graph import Network
from clusterepi.network.paths import HUB_DEGREE, Sources, choose_sources, dominant_hub, find_arc, path_costs

# Budgets count multiplications; finding a path costs about as much as PATH_COST of them.
EXACT_WORK = 5e9
SAMPLE_WORK = 1.2e9
PATH_COST = 16
TABLE_ENTRIES = 8_000_000


class _Tables(NamedTuple):
    """Transmissibilities with the level as last axis, so that inner loops vectorise."""

    outgoing: np.ndarray  # [weight, I, level], averaged over S
    incoming: np.ndarray  # [weight, S, level], averaged over I
    mean: np.ndarray  # [weight, level]
    alphas: np.ndarray
    weights: np.ndarray
    infectiousness: np.ndarray  # Rows: values, shares, cumulative shares.
    susceptibility: np.ndarray


def weighted_second_rank(
    network: Network, transmission: Transmission, seed: int
) -> tuple[np.ndarray, np.ndarray]:
    """N · E[N_2] at each level and its standard error, which is 0 unless the full sum is too dear."""
    kinds = len(transmission.scenario.infectiousness), len(transmission.scenario.susceptibility)
    levels = len(transmission.levels)
    keys = stream_keys(seed, "weighted paths", 2)
    sources = choose_sources(
        path_costs(network),
        EXACT_WORK / (levels * kinds[0] * kinds[1] + PATH_COST),
        SAMPLE_WORK / (levels + PATH_COST),
        int(keys[0]),
    )
    block = max(1, TABLE_ENTRIES // (len(transmission.weights.values) * sum(kinds)))
    sums = np.hstack(
        [
            _sum_parts(network, transmission.part(start, start + block), sources, keys[1])
            for start in range(0, levels, block)
        ]
    )
    if sources.exact:
        return sums.sum(axis=0), np.zeros(levels)
    return sums.mean(axis=0), sums.std(axis=0, ddof=1) / np.sqrt(len(sums))


def _sum_parts(network: Network, transmission: Transmission, sources: Sources, key: np.uint64) -> np.ndarray:
    levels, scenario = transmission.levels, transmission.scenario
    outgoing = np.stack([level.out_by_weight() for level in levels], axis=-1)
    infectiousness, susceptibility = (
        np.array([trait.values, trait.shares, cumulative_shares(trait.shares)])
        for trait in (scenario.infectiousness, scenario.susceptibility)
    )
    tables = _Tables(
        outgoing,
        np.stack([level.in_by_weight() for level in levels], axis=-1),
        np.einsum("wil,i->wl", outgoing, scenario.infectiousness.shares),
        np.array([level.alpha for level in levels]),
        transmission.weights.values,
        infectiousness,
        susceptibility,
    )
    graph = network.indptr, network.indices, transmission.weights.codes
    hubs = np.flatnonzero(network.degrees >= HUB_DEGREE)
    hub_sums = _row_sums(network.indptr, transmission.weights.codes, hubs, tables.mean)
    keys = stream_keys(int(key), "parts", len(sources.parts))
    return np.array(
        in_threads(
            lambda part: _second_rank(
                *graph, tables, hubs, hub_sums, *sources.parts[part], sources.exact, keys[part]
            ),
            range(len(sources.parts)),
        )
    )


@kernel
def _row_sums(indptr: np.ndarray, codes: np.ndarray, people: np.ndarray, mean: np.ndarray) -> np.ndarray:
    sums = np.zeros((len(people), mean.shape[1]))
    for row in range(len(people)):
        for arc in range(indptr[people[row]], indptr[people[row] + 1]):
            _add(sums[row], mean[codes[arc]], 1.0)
    return sums


@kernel
def _second_rank(
    indptr: np.ndarray,
    indices: np.ndarray,
    codes: np.ndarray,
    tables: _Tables,
    hubs: np.ndarray,
    hub_sums: np.ndarray,
    sources: np.ndarray,
    multiplicity: np.ndarray,
    exact: bool,
    key: np.uint64,
) -> np.ndarray:
    levels = len(tables.alphas)
    total, lone, scratch = np.zeros(levels), np.zeros(levels), np.zeros(levels)
    slot_of = np.zeros(len(indptr), np.int32)  # 1 + a person's place in `ends`, or 0.
    ends = np.empty(len(indptr), np.int32)  # The source's contacts first, then the others it reaches.
    last_path = np.empty(len(indptr), np.int32)
    paths = np.empty((1024, 3), np.int32)  # First weight, second weight, and the end's previous path.

    for source in range(len(sources)):
        u, times = sources[source], multiplicity[source]
        degree = indptr[u + 1] - indptr[u]
        hub_arc, _, cost = dominant_hub(indptr, indices, u)
        if cost > len(paths):
            paths = np.empty((2 * cost, 3), np.int32)
        count = _gather_paths(indptr, indices, codes, u, hub_arc, slot_of, ends, last_path, paths)

        if hub_arc >= 0:
            # Start from all of the hub's contacts, and take out those that are dealt with below.
            lone[:] = hub_sums[np.searchsorted(hubs, indices[hub_arc])]
            _add(lone, tables.mean[codes[hub_arc]], -1.0)
            for slot in range(count):
                arc = find_arc(indptr, indices, indices[hub_arc], ends[slot])
                if arc >= 0:
                    _add(lone, tables.mean[codes[arc]], -1.0)
            _add_product(total, tables.mean[codes[hub_arc]], lone, times)

        for slot in range(count):
            slot_of[ends[slot]] = 0
            path = last_path[slot]
            if path < 0:
                continue
            if slot >= degree and paths[path, 2] < 0:
                _add_product(total, tables.mean[paths[path, 0]], tables.mean[paths[path, 1]], times)
                continue
            direct = np.int64(codes[indptr[u] + slot]) if slot < degree else -1
            if exact:
                for i in range(tables.outgoing.shape[1]):
                    for s in range(tables.incoming.shape[1]):
                        share = tables.infectiousness[1, i] * tables.susceptibility[1, s]
                        _add_pair(total, scratch, tables, paths, path, direct, i, s, times * share)
            else:
                draw = 2 * (source << 31 | slot)
                i, s = (
                    pick(tables.infectiousness[2], key, draw),
                    pick(tables.susceptibility[2], key, draw + 1),
                )
                _add_pair(total, scratch, tables, paths, path, direct, i, s, times)
    return total


@inlined
def _gather_paths(
    indptr: np.ndarray,
    indices: np.ndarray,
    codes: np.ndarray,
    u: int,
    hub_arc: int,
    slot_of: np.ndarray,
    ends: np.ndarray,
    last_path: np.ndarray,
    paths: np.ndarray,
) -> int:
    """Chain the paths from u by their end, and return the number of ends."""
    count, used = 0, 0
    for arc in range(indptr[u], indptr[u + 1]):
        ends[count], last_path[count], slot_of[indices[arc]] = indices[arc], -1, count + 1
        count += 1
    for arc in range(indptr[u], indptr[u + 1]):
        if arc == hub_arc:
            continue
        for onward in range(indptr[indices[arc]], indptr[indices[arc] + 1]):
            v = indices[onward]
            if v == u:
                continue
            if slot_of[v] == 0:
                ends[count], last_path[count], slot_of[v] = v, -1, count + 1
                count += 1
            slot = slot_of[v] - 1
            paths[used, 0], paths[used, 1], paths[used, 2] = codes[arc], codes[onward], last_path[slot]
            last_path[slot] = used
            used += 1
    if hub_arc >= 0:
        for slot in range(count):
            onward = find_arc(indptr, indices, indices[hub_arc], ends[slot])
            if onward >= 0:
                paths[used, 0], paths[used, 1], paths[used, 2] = (
                    codes[hub_arc],
                    codes[onward],
                    last_path[slot],
                )
                last_path[slot] = used
                used += 1
    return count


@inlined
def _add_pair(
    total: np.ndarray,
    reached: np.ndarray,
    tables: _Tables,
    paths: np.ndarray,
    path: int,
    direct: int,
    i: int,
    s: int,
    times: float,
) -> None:
    """Add the chance that some path is open and the direct contact, if there is one, is not."""
    for level in range(len(total)):
        reached[level] = 0.0
    while path >= 0:
        first, second = tables.outgoing[paths[path, 0], i], tables.incoming[paths[path, 1], s]
        for level in range(len(total)):
            reached[level] += (1 - reached[level]) * first[level] * second[level]
        path = paths[path, 2]
    if direct >= 0:
        # With one trait constant, the tables hold T(I, S, w) already.
        if tables.incoming.shape[1] == 1:
            _add_product(total, reached, tables.outgoing[direct, i], -times)
        elif tables.outgoing.shape[1] == 1:
            _add_product(total, reached, tables.incoming[direct, s], -times)
        else:
            dose = tables.infectiousness[0, i] * tables.susceptibility[0, s] * tables.weights[direct]
            for level in range(len(total)):
                reached[level] *= np.exp(-tables.alphas[level] * dose)
    _add(total, reached, times)


@inlined
def _add(total: np.ndarray, values: np.ndarray, times: float) -> None:
    for level in range(len(total)):
        total[level] += times * values[level]


@inlined
def _add_product(total: np.ndarray, first: np.ndarray, second: np.ndarray, times: float) -> None:
    for level in range(len(total)):
        total[level] += times * first[level] * second[level]
