"""The walk over paths of length two, for eight sums at a time."""

from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic

from clusterepi.kernels.compiled import inlined, kernel, prefetch, signed
from clusterepi.kernels.hashing import pick
from clusterepi.network.paths import dominant_hub, find_arc

LANES = 8
ACCUMULATORS = 4  # Adding to several in turn spares each addition the wait for the one before.
END_ROWS, PATH_ROWS = 5, 6
_PERSON, _BLOCK, _WAYS, _LAST_TYPE, _SHARED = range(END_ROWS)


class Tables(NamedTuple):
    """Chances for each type of arc. The first three are indexed [sheet, block, type, lane].

    A lane of a sheet is one sum. Each pair of people draws one block, by the cumulative `blocks`.
    """

    first: np.ndarray  # That the middle person is infected.
    second: np.ndarray  # That they infect the last person, if that one is not immune.
    not_direct: np.ndarray  # That a contact fails. One more type, for no contact, has 1.
    blocks: np.ndarray
    not_immune: np.ndarray  # For each type: its head's chance.
    mean: np.ndarray  # By [type, level]: that the head is infected, whatever I and S are.
    hubs: np.ndarray
    hub_sums: np.ndarray  # By [hub, level]: `mean` summed over a hub's arcs.


class Walker(NamedTuple):
    """One thread's working space, and its sums."""

    slot_of: np.ndarray  # 1 + a person's place in `ends`, or 0.
    ends: np.ndarray  # Rows _PERSON to _SHARED. The source comes first, then its contacts.
    paths: np.ndarray  # Rows: the end's slot, and the types of the two arcs. Then the same for lone paths.
    reached: np.ndarray  # By [slot, lane].
    sums: np.ndarray  # By [sheet, block, accumulator, lane].
    by_hub_alone: np.ndarray  # For each level.


def lanes(*shape: int) -> np.ndarray:
    """Zeros with a last axis of LANES, each row of which fills one cache line."""
    size = int(np.prod(shape)) * LANES
    memory = np.zeros(size + LANES)
    start = -memory.ctypes.data // memory.itemsize % LANES
    return memory[start : start + size].reshape(*shape, LANES)


def _blend(
    typing_context: Any, into: Any, i: Any, a: Any, j: Any, b: Any, k: Any, scale: Any, drag: Any
) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, places = ir.VectorType(ir.DoubleType(), LANES), []
        for at in (0, 2, 4):
            data = context.make_array(signature.args[at])(context, builder, arguments[at]).data
            places.append(
                builder.gep(
                    builder.bitcast(data, vector.as_pointer()), [arguments[at + 1]], source_etype=vector
                )
            )
        old, first, second = (builder.load(place, align=8, typ=vector) for place in places)
        everywhere = ir.Constant(ir.VectorType(ir.IntType(32), LANES), [0] * LANES)
        scales, drags = (
            builder.shuffle_vector(builder.insert_element(old, value, ir.IntType(32)(0)), old, everywhere)
            for value in arguments[6:]
        )
        room = builder.fsub(scales, builder.fmul(drags, old))
        builder.store(builder.fadd(old, builder.fmul(room, builder.fmul(first, second))), places[0], align=8)
        return context.get_dummy_value()

    row = numba.int64
    return numba.void(into, row, a, row, b, row, numba.float64, numba.float64), generate


# In a kernel, row i of `into` gains (scale − drag · itself) · a[j] · b[k], where rows are LANES long.
# A loop so short would spend its time on getting ready to vectorise.
blend: Any = intrinsic(_blend)


@kernel
def walk_paths(
    indptr: np.ndarray,
    indices: np.ndarray,
    types: np.ndarray,
    tables: Tables,
    sources: np.ndarray,
    multiplicity: np.ndarray,
    key: np.uint64,
    walker: Walker,
) -> None:
    """Add, for each source and end, the chance that some path is open and their own contact is not."""
    first, second, not_direct, cumulative, not_immune, mean, _, _ = tables
    slot_of, ends, paths, reached, sums, by_hub_alone = walker
    sheets, blocks, rows = first.shape[0], first.shape[1], first.shape[2]
    no_contact = rows - 1
    for source in range(len(sources)):
        u, times = sources[source], multiplicity[source]
        _look_ahead(indptr, indices, types, sources, source)
        hub_arc, _, _ = dominant_hub(indptr, indices, u)
        count, used = _gather_paths(indptr, indices, types, u, hub_arc, slot_of, ends, paths)

        if hub_arc >= 0:
            # Start from all of the hub's contacts, and take out those that are also reached otherwise.
            hub, before = signed(indices[hub_arc]), used
            for slot in range(count):
                arc = find_arc(indptr, indices, hub, signed(ends[_PERSON, slot]))
                if arc >= 0:
                    paths[0, used], paths[1, used], paths[2, used] = slot, types[hub_arc], types[arc]
                    ends[_WAYS, slot], ends[_LAST_TYPE, slot] = ends[_WAYS, slot] + 1, types[arc]
                    used += 1
            hub_sums = tables.hub_sums[tables.hubs[hub]]
            for level in range(len(hub_sums)):
                alone = hub_sums[level]
                for path in range(before, used):
                    alone -= mean[paths[2, path], level]
                by_hub_alone[level] += times * mean[types[hub_arc], level] * alone

        for slot in range(count * (blocks > 1)):
            ends[_BLOCK, slot] = pick(cumulative, key, source << 31 | slot)
        start, degree = indptr[u] - 1, indptr[u + 1] - indptr[u]
        shared, used, lone = _set_lone_paths_apart(slot_of, ends, paths, count, used, degree)
        for sheet in range(sheets):
            for path in range(lone):
                block = sheet * blocks + signed(ends[_BLOCK, paths[3, path]])
                total, weight = (
                    block * ACCUMULATORS + (path & ACCUMULATORS - 1),
                    times * not_immune[paths[5, path]],
                )
                blend(
                    sums,
                    total,
                    first,
                    block * rows + paths[4, path],
                    second,
                    block * rows + paths[5, path],
                    weight,
                    0.0,
                )
            for path in range(used):
                slot = paths[0, path]
                base = (sheet * blocks + signed(ends[_BLOCK, slot])) * rows
                blend(
                    reached,
                    signed(slot),
                    first,
                    base + paths[1, path],
                    second,
                    base + paths[2, path],
                    1.0,
                    1.0,
                )
            for place in range(shared):
                slot = signed(ends[_SHARED, place])
                block = sheet * blocks + signed(ends[_BLOCK, slot])
                direct = signed(types[start + slot]) if 0 < slot <= degree else no_contact
                weight = times * not_immune[ends[_LAST_TYPE, slot]] if slot else 0.0
                total = block * ACCUMULATORS + (place & ACCUMULATORS - 1)
                blend(sums, total, reached, slot, not_direct, block * rows + direct, weight, 0.0)
                blend(reached, slot, not_direct, no_contact, not_direct, no_contact, 0.0, 1.0)


@inlined
def _look_ahead(
    indptr: np.ndarray, indices: np.ndarray, types: np.ndarray, sources: np.ndarray, source: int
) -> None:
    """Start loading what the next three sources need, each a step further along."""
    if source + 3 < len(sources):
        prefetch(indices, indptr[sources[source + 3]])
        for arc in range(indptr[sources[source + 2]], indptr[sources[source + 2] + 1]):
            prefetch(indptr, indices[arc])
        for arc in range(indptr[sources[source + 1]], indptr[sources[source + 1] + 1]):
            start = indptr[np.uint32(indices[arc])]
            prefetch(indices, start)
            prefetch(indices, start + 16)
            prefetch(types, start)
            prefetch(types, start + 20)


@inlined
def _gather_paths(
    indptr: np.ndarray,
    indices: np.ndarray,
    types: np.ndarray,
    u: int,
    hub_arc: int,
    slot_of: np.ndarray,
    ends: np.ndarray,
    paths: np.ndarray,
) -> tuple[int, int]:
    """List the paths from u but for those through the hub. Returns the numbers of ends and of paths."""
    one, people = np.uint64(1), ends[_PERSON]
    people[0], slot_of[u], count, used = u, 1, one, np.uint64(0)
    for arc in range(indptr[u], indptr[u + 1]):
        people[count], slot_of[indices[arc]] = indices[arc], count + one
        count += one
    for arc in range(indptr[u], indptr[u + 1]):
        if arc == hub_arc:
            continue
        middle, first_type = indices[arc], types[arc]
        for onward in range(np.uint64(indptr[middle]), np.uint64(indptr[middle + 1])):
            v = np.uint32(indices[onward])  # Written without branches, which would be mispredicted.
            known = np.uint64(slot_of[v])
            people[count], new = v, np.uint64(known == 0)
            count += new
            slot_of[v] = known = known + new * count
            paths[0, used], paths[1, used], paths[2, used] = known - one, first_type, types[onward]
            used += one
    for path in range(used):
        ends[_WAYS, paths[0, path]] += 1
        ends[_LAST_TYPE, paths[0, path]] = paths[2, path]
    return signed(count), signed(used)


@inlined
def _set_lone_paths_apart(
    slot_of: np.ndarray, ends: np.ndarray, paths: np.ndarray, count: int, used: int, degree: int
) -> tuple[int, int, int]:
    """A path that alone joins two people needs no state. Returns the other ends and paths, and the lone."""
    ways, sparse = ends[_WAYS], used < 4 * count
    for slot in range(degree + 1 if sparse else count):
        ways[slot] *= 2  # A contact is one more way.
    kept, lone, shared = np.uint64(0), np.uint64(0), np.uint64(0)
    for path in range(used * sparse):
        slot, first, second = paths[0, path], paths[1, path], paths[2, path]
        paths[0, kept], paths[1, kept], paths[2, kept] = slot, first, second
        paths[3, lone], paths[4, lone], paths[5, lone] = slot, first, second
        kept, lone = kept + np.uint64(ways[slot] > 1), lone + np.uint64(ways[slot] == 1)
    for slot in range(count):
        ends[_SHARED, shared] = slot
        shared += np.uint64(ways[slot] > 1)
        slot_of[ends[_PERSON, slot]] = ways[slot] = 0
    return signed(shared), signed(kept) if sparse else used, signed(lone)
