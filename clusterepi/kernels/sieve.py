"""Finding, eight at a time, the few arcs of a row whose draws are low enough for them to open."""

from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from clusterepi.kernels.compiled import inlined, signed

_WIDTH = 8
_GOLDEN = 0x9E3779B97F4A7C15
_ROUNDS = (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)
# For each pattern of eight bits: the places of those that are set, in front.
_PACKED = np.array(
    [sorted(range(_WIDTH), key=lambda place: -(bits >> place & 1)) for bits in range(2**_WIDTH)], np.uint8
).ravel()


@inlined
def sift_row(
    indices: np.ndarray,
    codes: np.ndarray,
    weights: np.ndarray,
    key: Any,
    tail: int,
    start: int,
    stop: int,
    bound: float,
    note: int,
    arcs: np.ndarray,
    notes: np.ndarray,
    size: int,
) -> int:
    """Add to `arcs` those whose `arc_draw` is below `bound` times their weight, and return the new size.

    `note` is written beside each. A few more arcs may be added, and eight more places written.
    """
    first_draw = np.uint64(key) + np.uint64(tail << 32) * np.uint64(_GOLDEN)
    safe = min(stop, len(indices) - _WIDTH)  # Eight arcs are read, even where the row ends sooner.
    arc = start
    while arc < safe:
        inputs = indices, codes, weights, _PACKED
        size += _sift(*inputs, arcs, notes, first_draw, bound, arc, min(stop - arc, _WIDTH), note, size)
        arc += _WIDTH
    for rest in range(arc, stop):
        arcs[size], notes[size] = rest, note
        size += 1
    return signed(size)


def _sift_eight(
    typing_context: Any,
    indices: Any,
    codes: Any,
    values: Any,
    packed: Any,
    arcs: Any,
    notes: Any,
    first_draw: Any,
    bound: Any,
    arc: Any,
    count: Any,
    note: Any,
    size: Any,
) -> Any:
    """`hashing.arc_draw` and the comparison as vector code, which no loop over a short row compiles to."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        arrays = [context.make_array(signature.args[at])(context, builder, arguments[at]) for at in range(6)]
        indices, codes, values, packed, arcs, notes = arrays
        first_draw, bound, arc, count, note, size = arguments[6:]
        vectors = _Vectors(builder)

        bits = builder.mul(vectors.load(indices, arc, 32), vectors.of(_GOLDEN))
        bits = builder.add(bits, vectors.spread(first_draw))
        for shift, factor in _ROUNDS:
            bits = builder.mul(builder.xor(bits, builder.lshr(bits, vectors.of(shift))), vectors.of(factor))
        bits = builder.or_(builder.lshr(bits, vectors.of(12)), vectors.of(0x3FF << 52))
        draws = builder.fsub(builder.bitcast(bits, _FLOATS), ir.Constant(_FLOATS, [1.0] * _WIDTH))

        weights = cgutils.alloca_once_value(builder, vectors.spread(builder.load(values.data)))
        with builder.if_then(builder.icmp_signed(">", codes.nitems, _WORD(0))):
            builder.store(vectors.looked_up(values, codes, arc), weights)
        low = builder.fcmp_ordered("<=", draws, builder.fmul(vectors.spread(bound), builder.load(weights)))
        in_row = builder.sub(builder.shl(_WORD(1), count), _WORD(1))
        chosen = builder.and_(builder.zext(builder.bitcast(low, ir.IntType(_WIDTH)), _WORD), in_row)

        places = vectors.load(packed, builder.mul(chosen, _WORD(_WIDTH)), 8)
        vectors.store(builder.add(places, vectors.spread(arc)), arcs, size)
        vectors.store(vectors.spread(builder.trunc(note, ir.IntType(32))), notes, size)
        return builder.ctpop(chosen)

    numbers = numba.uint64, numba.float64, numba.int64, numba.int64, numba.int64, numba.int64
    return numba.int64(indices, codes, values, packed, arcs, notes, *numbers), generate


_sift: Any = intrinsic(_sift_eight)
_WORD = ir.IntType(64)
_WORDS, _FLOATS = ir.VectorType(_WORD, _WIDTH), ir.VectorType(ir.DoubleType(), _WIDTH)


class _Vectors:
    """Writes LLVM instructions on vectors of eight."""

    def __init__(self, builder: Any) -> None:
        self._builder = builder

    def of(self, word: int) -> Any:
        return ir.Constant(_WORDS, [word] * _WIDTH)

    def spread(self, value: Any) -> Any:
        blank, lane = ir.Constant(ir.VectorType(value.type, _WIDTH), None), ir.IntType(32)
        first = self._builder.insert_element(blank, value, lane(0))
        return self._builder.shuffle_vector(first, blank, ir.Constant(ir.VectorType(lane, _WIDTH), None))

    def load(self, array: Any, start: Any, bits: int) -> Any:
        """Eight whole numbers of so many bits, as words."""
        shape = ir.VectorType(ir.IntType(bits), _WIDTH)
        return self._builder.zext(self._builder.load(self._place(array, start, shape), align=1), _WORDS)

    def store(self, vector: Any, array: Any, start: Any) -> None:
        self._builder.store(vector, self._place(array, start, vector.type), align=1)

    def looked_up(self, values: Any, codes: Any, start: Any) -> Any:
        builder, found = self._builder, ir.Constant(_FLOATS, None)
        for lane in range(_WIDTH):
            code = builder.load(builder.gep(codes.data, [builder.add(start, _WORD(lane))]))
            value = builder.load(builder.gep(values.data, [builder.zext(code, _WORD)]))
            found = builder.insert_element(found, value, ir.IntType(32)(lane))
        return found

    def _place(self, array: Any, start: Any, shape: Any) -> Any:
        return self._builder.bitcast(self._builder.gep(array.data, [start]), shape.as_pointer())
