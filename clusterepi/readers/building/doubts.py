"""Signs, once everything is read, that the network is not the one meant."""

from collections import Counter

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from clusterepi.network.graph import Network
from clusterepi.readers.building.records import Records
from clusterepi.readers.formats.numbers import NAMES_LIKE_MISSING
from clusterepi.readers.formats.vocabulary import folded, id_form
from clusterepi.readers.interpreting.nobody import might_be_nobody
from clusterepi.readers.options import quoted

_MOST_IDS = 200_000  # Among more, one odd id changes no result.
_TREE = (
    "A tree of transmissions is not a contact network: it lacks every contact that passed nothing on, so "
    "risks computed on it are too low."
)


def doubts_on_ids(ids: list[str], codes_settled: bool) -> list[str]:
    if len(ids) > _MOST_IDS:
        return []
    doubts = []
    codes = sorted(text for text in ids if might_be_nobody(text) or text in ("-1", "-2"))
    codes = [text for text in codes if text not in NAMES_LIKE_MISSING]
    if codes and not codes_settled:
        doubts.append(
            f"{quoted(codes[0])} was read as a person's id. If it stands for no one, set nobody to it."
        )
    odd = [text for text in ids if not (text.isascii() and text.removesuffix(".0").lstrip("-").isdigit())]
    if not codes and 0 < len(odd) <= len(ids) / 4:
        doubts.append(
            f"Most ids are whole numbers, but {quoted(odd[0])} is not. It was read as a person too."
        )
    elif not codes and (word := _word_among_codes(odd)):
        doubts.append(
            f"Most ids are codes, but {quoted(word)} is a word. It was read as a person too. If it is a "
            "place or an event, set nobody to it."
        )
    spellings: dict[str, str] = {}
    for text in ids:
        if (other := spellings.setdefault(folded(text).lstrip("0"), text)) != text:
            doubts.append(f"Ids are labels, so {quoted(other)} and {quoted(text)} are two people.")
            break
    return doubts


def _word_among_codes(ids: list[str]) -> str | None:
    """Such as "wedding" among p1, p2 and p3."""
    word = next((text for text in ids if len(text) > 3 and text.replace(" ", "").isalpha()), None)
    if word is None or len(ids) < 10:
        return None
    form, count = Counter(map(id_form, ids[:2000])).most_common(1)[0]
    return word if "0" in form and count >= 0.8 * len(ids[:2000]) else None


def doubts_on_columns(records: Records, fewest: int) -> list[str]:
    glance = slice(100_000)  # Nearly always enough to find someone in both.
    if len(records.u) < fewest or any(
        np.isin(records.u[rows], records.v[rows]).any() for rows in (glance, slice(None))
    ):
        return []
    return [
        "No id stands in both columns. If one holds households, places or events, not people, set layout to "
        "roster."
    ]


def doubts_on_contacts(network: Network, linelist: bool, roster: bool) -> list[str]:
    n, m = network.n, network.m
    if not m:
        return ["Nobody has any contact. Check the columns, the weights and the filter."]
    if linelist:
        return [f"This is a linelist of who infected whom. {_TREE}"]
    if n > 4 and m == n * (n - 1) // 2 and not roster:  # Everyone may well share a village or a school.
        return ["Every pair is in contact. Check that these are contacts, not distances or groups' rates."]
    if m >= 10 and network.degrees.max() == 1:
        return [
            "Nobody has more than one contact. Check that the columns hold two people, not two ids of one."
        ]
    if 20 <= m < n < _MOST_IDS and np.sum(network.degrees > 2) > 1:
        matrix = csr_array((np.ones(2 * m, np.int8), network.indices, network.indptr), (n, n))
        if connected_components(matrix, directed=False, return_labels=False) == n - m:
            return [f"The contacts form no loop, like a record of who infected or named whom. {_TREE}"]
    return []
