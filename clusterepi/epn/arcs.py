"""The first level at which each arc opens. One random number for each arc makes the levels' EPNs nested."""

from typing import Any, NamedTuple

import numpy as np

from clusterepi.compiled import inlined, kernel, read_only
from clusterepi.disease.controls import NO_CONTROLS, Controls
from clusterepi.disease.scenarios import AllOrNone
from clusterepi.disease.transmission import Transmission
from clusterepi.hashing import cumulative_shares, exponential, pick, scramble, uniform

NEVER = 255
MAX_LEVELS = 250
BLOCK = 512

# What decides an arc's level: its own number, its number and dose, or one end's class.
_CONSTANT, _DOSE, _TAIL, _HEAD = range(4)
# Arcs use counters with the tail in the high word and the head in the low one. People use the
# counters of "tails" that no network has.
_INFECTIOUSNESS, _SUSCEPTIBILITY, _TRACING, _PROTECTION, _REMOVAL = (-(kind << 32) for kind in range(1, 6))
_BUCKET_SHIFT = 48
_BEYOND_EVERY_ALPHA = 1e308


class ArcLaw(NamedTuple):
    """A transmission and its controls, laid out for kernels.

    A person's class indexes the values and factors. Their second halves are the traced and protected.
    """

    rule: int
    levels: int
    thresholds: np.ndarray  # T or α for each level, then infinities.
    first_level: np.ndarray  # By the leading bits of a float: where to start among the thresholds.
    tail_shares: np.ndarray
    tail_values: np.ndarray
    tail_factors: np.ndarray
    head_shares: np.ndarray
    head_values: np.ndarray
    head_factors: np.ndarray
    weight_codes: np.ndarray
    weight_values: np.ndarray
    controlled: bool
    traced: float
    protected: float
    eligible: np.ndarray
    removed: float
    removable: np.ndarray


def arc_law(transmission: Transmission, controls: Controls = NO_CONTROLS) -> ArcLaw:
    scenario, T = transmission.scenario, transmission.T
    if len(T) > MAX_LEVELS:
        raise ValueError(f"Levels are bytes, so one EPN holds at most {MAX_LEVELS}.")
    tail, head = (
        (cumulative_shares(x.shares), x.values) for x in (scenario.infectiousness, scenario.susceptibility)
    )
    thresholds = T
    if isinstance(scenario, AllOrNone):
        switched_on = np.append(T, 1.0), np.ones(len(T) + 1)  # A person's class is their first level.
        rule, tail, head = (
            (_TAIL, switched_on, head) if scenario.trait == "infectiousness" else (_HEAD, tail, switched_on)
        )
    elif (
        len(scenario.infectiousness) == len(scenario.susceptibility) == len(transmission.weights.values) == 1
    ):
        rule = _CONSTANT
    else:
        rule, thresholds = _DOSE, np.maximum.accumulate([level.alpha for level in transmission.levels])

    bucket_floors = (np.arange(0x7FF1, dtype=np.int64) << _BUCKET_SHIFT).view(np.float64)
    return ArcLaw(
        rule,
        len(T),
        np.append(thresholds, [np.inf, np.inf]),
        np.searchsorted(thresholds, bucket_floors, side="right").astype(np.uint8),
        tail[0],
        np.tile(tail[1], 2),
        np.repeat([float(controls.scale), 0.0], len(tail[1])),
        head[0],
        np.tile(head[1], 2),
        np.repeat([1.0, controls.protection], len(head[1])),
        transmission.weights.codes,
        transmission.weights.values,
        bool(controls.scale < 1 or controls.traced or controls.protected or controls.removed),
        float(controls.traced),
        float(controls.protected),
        read_only([] if controls.eligible is None else controls.eligible, bool),
        float(controls.removed),
        read_only([] if controls.removable is None else controls.removable, bool),
    )


@inlined
def tail_class(law: ArcLaw, key: Any, person: int) -> int:
    """How a person infects in the realisation `key`."""
    traced = law.traced > 0 and uniform(key, _TRACING + person) < law.traced
    return pick(law.tail_shares, key, _INFECTIOUSNESS + person) + traced * len(law.tail_shares)


@inlined
def head_class(law: ArcLaw, key: Any, person: int) -> int:
    """How a person is infected in the realisation `key`."""
    protected = (
        law.protected > 0
        and (len(law.eligible) == 0 or law.eligible[person])
        and uniform(key, _PROTECTION + person) < law.protected
    )
    return pick(law.head_shares, key, _SUSCEPTIBILITY + person) + protected * len(law.head_shares)


@inlined
def heads_differ(law: ArcLaw) -> bool:
    return len(law.head_shares) > 1 or law.protected > 0


@inlined
def arc_draw(key: Any, tail: int, head: int) -> float:
    return uniform(key, np.int64(tail) << 32 | head)


@inlined
def draw_bound(law: ArcLaw, tail_kind: int, top: int) -> float:
    """An arc from such a person is shut up to level `top` unless its draw is below this times its weight."""
    factor = law.tail_factors[tail_kind]
    if law.rule in (_CONSTANT, _DOSE):  # T never exceeds α · I · w.
        return factor * law.thresholds[top] * law.tail_values[tail_kind]
    return 0.0 if law.rule == _TAIL and tail_kind > top else factor


@inlined
def arc_weight(law: ArcLaw, arc: int) -> float:
    return (
        law.weight_values[law.weight_codes[np.uint64(arc)]] if len(law.weight_codes) else law.weight_values[0]
    )


class ArcBlock(NamedTuple):
    """Arcs waiting for their levels. Short passes over a block, each with one job, become vector code."""

    arcs: np.ndarray  # The contact's place in either person's row.
    tails: np.ndarray
    heads: np.ndarray
    tail_kinds: np.ndarray
    head_kinds: np.ndarray
    draws: np.ndarray
    doses: np.ndarray


@kernel
def new_block() -> ArcBlock:
    people, kinds, numbers = (
        np.empty((2, BLOCK), np.uint32),
        np.zeros((2, BLOCK), np.uint16),
        np.empty((2, BLOCK)),
    )
    return ArcBlock(
        np.empty(BLOCK, np.int64), people[0], people[1], kinds[0], kinds[1], numbers[0], numbers[1]
    )


@inlined
def find_levels(law: ArcLaw, key: Any, block: ArcBlock, levels: np.ndarray) -> None:
    """Fill `levels` with the first level at which each arc opens, or with `law.levels` if it never does."""
    arcs, tails, heads, tail_kinds, head_kinds, draws, doses = block
    size = len(levels)
    if law.controlled:
        # A scaled draw stands against the uncontrolled T, and a draw of 1 opens nothing.
        for slot in range(size):
            factor = law.tail_factors[tail_kinds[slot]] * law.head_factors[head_kinds[slot]]
            removed = _is_removed(law, key, arcs[slot], tails[slot], heads[slot])
            draws[slot] = 1.0 if removed else min(draws[slot] / factor, 1.0)
    if law.rule == _DOSE:
        for slot in range(size):
            doses[slot] = (
                law.tail_values[tail_kinds[slot]]
                * law.head_values[head_kinds[slot]]
                * arc_weight(law, arcs[slot])
            )
        for slot in range(size):  # Each draw becomes the α at which its arc opens.
            alpha = abs(exponential(draws[slot])) / doses[slot]
            draws[slot] = alpha if (draws[slot] < 1) & (alpha < _BEYOND_EVERY_ALPHA) else _BEYOND_EVERY_ALPHA
    if law.rule in (_CONSTANT, _DOSE):
        for slot in range(size):
            levels[slot] = _level_above(law, draws[slot])
    else:
        kinds = tail_kinds if law.rule == _TAIL else head_kinds
        second_half = law.levels + 1
        for slot in range(size):
            level = kinds[slot] - second_half * (kinds[slot] >= second_half)
            levels[slot] = level if draws[slot] < 1 else law.levels


@inlined
def _level_above(law: ArcLaw, value: float) -> Any:
    level = np.uint64(law.first_level[np.float64(value).view(np.uint64) >> np.uint64(_BUCKET_SHIFT)])
    level += np.uint64(value >= law.thresholds[level])  # Nearly always enough, and it needs no branch.
    while value >= law.thresholds[level]:
        level += np.uint64(1)
    return level


@inlined
def _is_removed(law: ArcLaw, key: Any, arc: int, tail: int, head: int) -> bool:
    return (
        law.removed > 0
        and (len(law.removable) == 0 or law.removable[arc])
        and arc_draw(scramble(key, _REMOVAL), min(tail, head), max(tail, head)) < law.removed
    )
