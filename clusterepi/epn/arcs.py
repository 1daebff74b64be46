"""The first level at which each arc opens. One random number for each arc makes the levels' EPNs nested."""

from typing import Any, NamedTuple

import numpy as np

from clusterepi.disease.controls import NO_CONTROLS, Controls
from clusterepi.disease.people import ALIKE
from clusterepi.disease.scenarios import AllOrNone
from clusterepi.disease.transmission import Transmission
from clusterepi.errors import InputError
from clusterepi.kernels.compiled import inlined, read_only
from clusterepi.kernels.hashing import arc_draw, cumulative_shares, exponential, pick, scramble, uniform

NEVER = 255
MAX_LEVELS = 250
BLOCK = 512

# What decides an arc's level: its own number, its number and dose, or one end's class.
_CONSTANT, _DOSE, _TAIL, _HEAD = range(4)
# Arcs use counters with the tail in the high word and the head in the low one. People use the
# counters of "tails" that no network has.
_INFECTIOUSNESS, _SUSCEPTIBILITY, _TRACING, _PROTECTION, _REMOVAL, _IMMUNITY, _SEPARATION = (
    -(kind << 32) for kind in range(1, 8)
)
_INELIGIBLE, _UNTRACEABLE, _CLOSED = 1, 2, 4  # Marks on people.
_IRREMOVABLE, _BETWEEN = 1, 2  # Marks on arcs.
_VALUE, _FACTOR = range(2)
_BUCKET_SHIFT, _BUCKETS = 48, 0x7FF1
_BEYOND_EVERY_ALPHA = 1e308


class ArcLaw(NamedTuple):
    """A transmission and its controls, laid out for kernels.

    A person's class says their kind, their state and their trait. As a tail, the states are free and
    silenced; as a head, open, protected and shut. `tails` and `heads` hold each class's value and its
    factor on T. The value is a part of the dose, or the first level of an all-or-none trait.
    """

    rule: int
    levels: int
    thresholds: np.ndarray  # T or α for each level, then infinities.
    first_level: np.ndarray  # By the leading bits of a float: where to start among the thresholds.
    tail_shares: np.ndarray
    tails: np.ndarray
    head_shares: np.ndarray
    heads: np.ndarray
    weight_codes: np.ndarray
    weight_values: np.ndarray
    kinds: np.ndarray  # For each person. This and the marks are empty when they would all be 0.
    immune: np.ndarray  # For each kind, like the next.
    index_weights: np.ndarray
    marks: np.ndarray
    arc_marks: np.ndarray
    controlled: bool  # Whether any factor on T differs from 1.
    tails_differ: bool
    heads_differ: bool
    traced: float
    protected: float
    removed: float
    separated: float


def arc_law(transmission: Transmission, controls: Controls = NO_CONTROLS) -> ArcLaw:
    scenario, T, people = transmission.scenario, transmission.T, transmission.people or ALIKE
    if len(T) > MAX_LEVELS:
        raise ValueError(f"Levels are bytes, so one EPN holds at most {MAX_LEVELS}.")
    traits = scenario.infectiousness, scenario.susceptibility
    shares = [cumulative_shares(trait.shares) for trait in traits]
    factors = controls.dose * people.infectiousness, people.susceptibility
    values = [np.outer(factor, trait.values) for factor, trait in zip(factors, traits, strict=True)]
    thresholds = T
    if isinstance(scenario, AllOrNone):
        rule, side = (_TAIL, 0) if scenario.trait == "infectiousness" else (_HEAD, 1)
        shares[side] = np.append(
            [getattr(level, scenario.trait).shares[1] for level in transmission.levels], 1
        )
        values[side] = np.tile(np.arange(len(T) + 1.0), (len(people), 1))
    elif len(transmission.weights.values) == 1 and all((each == 1).all() for each in values):
        rule = _CONSTANT
    else:
        rule, thresholds = _DOSE, np.maximum.accumulate([level.alpha for level in transmission.levels])

    closed, several = controls.closed is not None, len(people) > 1
    separated = 0.0 if controls.between is None else float(controls.separated)
    acting = controls.traced, controls.protected, controls.removed, separated, closed, people.immune.any()
    return ArcLaw(
        rule,
        len(T),
        np.append(thresholds, [np.inf, np.inf]),
        _first_levels(thresholds),
        shares[0],
        _classes(values[0], np.outer(factors[0] > 0, [controls.scale, 0.0])),
        shares[1],
        _classes(values[1], np.outer(factors[1] > 0, [1.0, controls.protection, 0.0])),
        transmission.weights.codes,
        transmission.weights.values,
        people.kinds if several else ALIKE.kinds,
        people.immune,
        people.index_weights,
        _marks(
            (_INELIGIBLE, controls.eligible, False),
            (_UNTRACEABLE, controls.traceable, False),
            (_CLOSED, controls.closed, True),
        ),
        _marks((_IRREMOVABLE, controls.removable, False), (_BETWEEN, controls.between, True)),
        bool(controls.scale < 1 or any(acting) or not all(each.all() for each in factors)),
        bool(len(shares[0]) > 1 or several or closed or controls.traced),
        bool(len(shares[1]) > 1 or several or closed or controls.protected or people.immune.any()),
        float(controls.traced),
        float(controls.protected),
        float(controls.removed),
        separated,
    )


def _classes(values: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """From values by [kind, trait] and factors by [kind, state], both by class."""
    table = np.array(np.broadcast_arrays(values[:, None], factors[:, :, None])).reshape(2, -1)
    if table.shape[1] > 2**16:
        raise InputError(
            f"{len(values)} different groups are too many for a trait this uneven. Give fewer of them values"
            " of their own, or raise the gamma shape."
        )
    return table


def _marks(*masks: tuple[int, np.ndarray | None, bool]) -> np.ndarray:
    """Masks as bits of one array. Each bit is set where its mask has the value given."""
    bits = [(mask == when).view(np.uint8) * np.uint8(bit) for bit, mask, when in masks if mask is not None]
    return read_only(sum(bits[1:], bits[0]) if bits else [], np.uint8)


def _first_levels(thresholds: np.ndarray) -> np.ndarray:
    """For each bucket of floats, the number of thresholds at or below its floor."""
    buckets = -(-(thresholds + 0.0).view(np.int64) >> _BUCKET_SHIFT)
    return np.repeat(np.arange(len(thresholds) + 1, dtype=np.uint8), np.diff([0, *buckets, _BUCKETS]))


@inlined
def tail_class(law: ArcLaw, key: Any, person: int) -> int:
    """How a person infects in the realisation `key`."""
    if not law.tails_differ:
        return 0
    kind, marks = law.kinds[person] if len(law.kinds) else 0, law.marks[person] if len(law.marks) else 0
    silenced = (marks & _CLOSED > 0) | (
        law.traced > 0 and marks & _UNTRACEABLE == 0 and uniform(key, _TRACING + person) < law.traced
    )
    return pick(law.tail_shares, key, _INFECTIOUSNESS + person) + (2 * kind + silenced) * len(law.tail_shares)


@inlined
def head_class(law: ArcLaw, key: Any, person: int) -> int:
    """How a person is infected in the realisation `key`."""
    kind, marks = law.kinds[person] if len(law.kinds) else 0, law.marks[person] if len(law.marks) else 0
    immune = law.immune[kind]
    shut = (marks & _CLOSED > 0) | (immune > 0 and uniform(key, _IMMUNITY + person) < immune)
    protected = (
        law.protected > 0 and marks & _INELIGIBLE == 0 and uniform(key, _PROTECTION + person) < law.protected
    )
    state = 2 if shut else np.int64(protected)
    return pick(law.head_shares, key, _SUSCEPTIBILITY + person) + (3 * kind + state) * len(law.head_shares)


@inlined
def draw_bound(law: ArcLaw, tail_kind: int, top: int) -> float:
    """An arc from such a person is shut up to level `top` unless its draw is below this times its weight."""
    value, factor = law.tails[_VALUE, tail_kind], law.tails[_FACTOR, tail_kind]
    if law.rule <= _DOSE:  # T never exceeds α · I · w.
        return factor * law.thresholds[top] * value
    return 0.0 if law.rule == _TAIL and value > top else factor


class ArcBlock(NamedTuple):
    """Arcs waiting for their levels. Short passes over a block, each with one job, become vector code."""

    arcs: np.ndarray  # The contact's place in either person's row.
    tails: np.ndarray
    heads: np.ndarray
    tail_kinds: np.ndarray
    head_kinds: np.ndarray
    draws: np.ndarray
    doses: np.ndarray
    levels: np.ndarray


def new_block() -> ArcBlock:
    dtypes = np.uint64, np.uint32, np.uint32, np.uint16, np.uint16, np.float64, np.float64, np.uint8
    return ArcBlock(*(np.zeros(BLOCK + 8, dtype) for dtype in dtypes))  # The sieve writes eight at a time.


@inlined
def find_levels(law: ArcLaw, key: Any, block: ArcBlock, size: int) -> None:
    """Fill in the first level at which each arc opens, or `law.levels` if it never does."""
    arcs, tails, heads, tail_kinds, head_kinds, draws, doses, levels = block
    for slot in range(size):
        draws[slot] = arc_draw(key, tails[slot], heads[slot])
    if law.controlled:
        # A scaled draw stands against the uncontrolled T, and a draw of 1 opens nothing.
        for slot in range(size):
            scaled = draws[slot] / (
                law.tails[_FACTOR, tail_kinds[slot]] * law.heads[_FACTOR, head_kinds[slot]]
            )
            draws[slot] = scaled if scaled < 1 else 1.0
    if law.removed > 0 or law.separated > 0:
        removal, separation = scramble(key, _REMOVAL), scramble(key, _SEPARATION)
        for slot in range(size):
            marks = law.arc_marks[arcs[slot]] if len(law.arc_marks) else 0
            low, high = min(tails[slot], heads[slot]), max(tails[slot], heads[slot])
            gone = (marks & _IRREMOVABLE == 0) & (arc_draw(removal, low, high) < law.removed)
            gone |= (marks & _BETWEEN > 0) & (arc_draw(separation, low, high) < law.separated)
            draws[slot] = 1.0 if gone else draws[slot]
    if law.rule == _DOSE:
        for slot in range(size):
            code = law.weight_codes[arcs[slot]] if len(law.weight_codes) else np.uint16(0)
            doses[slot] = (
                law.tails[_VALUE, tail_kinds[slot]]
                * law.heads[_VALUE, head_kinds[slot]]
                * law.weight_values[code]
            )
        for slot in range(size):  # Each draw becomes the α at which its arc opens.
            alpha = abs(exponential(draws[slot])) / doses[slot]
            draws[slot] = alpha if (draws[slot] < 1) & (alpha < _BEYOND_EVERY_ALPHA) else _BEYOND_EVERY_ALPHA
    if law.rule <= _DOSE:
        for slot in range(size):
            draw = draws[slot]
            level = np.uint64(law.first_level[np.float64(draw).view(np.uint64) >> np.uint64(_BUCKET_SHIFT)])
            level += np.uint64(draw >= law.thresholds[level])  # Nearly always enough, and it needs no branch.
            while draw >= law.thresholds[level]:
                level += np.uint64(1)
            levels[slot] = level
    else:
        kinds, table = (tail_kinds, law.tails) if law.rule == _TAIL else (head_kinds, law.heads)
        for slot in range(size):
            levels[slot] = table[_VALUE, kinds[slot]] if draws[slot] < 1 else law.levels
