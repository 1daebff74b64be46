"""Infection spread one rank at a time."""

from dataclasses import dataclass

import numpy as np

from clusterepi.compiled import in_threads, kernel, spans
from clusterepi.hashing import uniform
from clusterepi.simulation.population import Population, index_case, streams, trait_of


@dataclass(frozen=True)
class Outbreaks:
    ranks: np.ndarray  # N_0 to N_depth, with a row for each outbreak.
    sizes: np.ndarray
    work: int  # Cases and contacts examined.


def spread(
    people: Population,
    keys: np.ndarray,
    depth: int = 0,
    to_the_end: bool = True,
    stop_at: int | None = None,
    shared_key: np.uint64 | None = None,
) -> Outbreaks:
    """An outbreak for each key, from a uniform index case. A key always gives the same outbreak.

    It ends at rank `depth` unless `to_the_end`, and once it has `stop_at` cases. With `shared_key` the
    outbreaks differ in their index case alone, which makes them out-components of one EPN.
    """
    chances = keys if shared_key is None else np.full(len(keys), shared_key, np.uint64)
    n = len(people.indptr) - 1
    ranks, sizes = np.zeros((len(keys), depth + 1), np.int32), np.zeros(len(keys), np.int64)

    def follow(span: tuple[int, int]) -> int:
        rows = slice(*span)
        last_rank = n if to_the_end else depth
        return _spread(
            people, keys[rows], chances[rows], last_rank, stop_at or n + 1, ranks[rows], sizes[rows]
        )

    work = sum(in_threads(follow, spans(len(keys), 8 if len(people.indices) > 2000 else 1)))
    return Outbreaks(ranks, sizes, work)


@kernel
def _spread(
    people: Population,
    keys: np.ndarray,
    chances: np.ndarray,
    last_rank: int,
    stop_at: int,
    ranks: np.ndarray,
    sizes: np.ndarray,
) -> int:
    indptr, indices, codes, doses, infectiousness, susceptibility = people
    n, weighted, work = len(indptr) - 1, len(codes) > 0, 0
    infected, cases = np.zeros(n, np.bool_), np.empty(n, np.int32)
    for outbreak in range(len(keys)):
        arc_key, I_key, S_key, _ = streams(chances[outbreak])
        cases[0] = index_case(keys[outbreak], n)
        infected[cases[0]], ranks[outbreak, 0] = True, 1
        first, count, rank = 0, 1, 0
        while first < count < stop_at and rank < last_rank:
            last = count
            for u in cases[first:last]:
                strength = trait_of(infectiousness, I_key, u)
                work += 1 + indptr[u + 1] - indptr[u]
                for arc in range(np.uint64(indptr[u]), np.uint64(indptr[u + 1])):
                    dose, draw = strength * doses[codes[arc] if weighted else 0], uniform(arc_key, arc)
                    # T never exceeds the dose, so most contacts fail without a look at the neighbour.
                    if draw < dose and not infected[indices[arc]]:
                        v = indices[arc]
                        dose *= trait_of(susceptibility, S_key, v)
                        if draw < dose - 0.5 * dose * dose or draw < -np.expm1(-dose):
                            infected[v], cases[count] = True, v
                            count += 1
                if count >= stop_at:
                    break
            first, rank = last, rank + 1
            if rank < ranks.shape[1]:
                ranks[outbreak, rank] = count - last
        sizes[outbreak] = count
        for u in cases[:count]:
            infected[u] = False
    return work
