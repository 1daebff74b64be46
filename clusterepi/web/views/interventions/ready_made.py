"""Comparisons that one click asks for. Like links, they leave out every field that is at its default."""

from collections.abc import Mapping
from typing import Any

from clusterepi.study.questions.interventions.question import SLOTS
from clusterepi.study.typed import names_text

Comparisons = dict[str, dict[str, Any]]  # Questions, and the fields that ask them.

_ANYWHERE: Comparisons = {
    "Trace half of cases, or halve transmission?": {},
    "Half-effective vaccine for all, or perfect for half?": {
        "s1_measures": "vaccinated",
        "s1_vaccinated": 1,
        "s1_efficacy": 0.5,
        "s2_measures": "vaccinated",
    },
}
_WITHOUT_GROUPS: Comparisons = {
    "A third fewer contacts, inside clusters or outside?": {
        "s1_measures": "removed",
        "s1_where": "inside",
        "s2_measures": "removed",
        "s2_where": "outside",
    },
    "Isolate cases, or wear masks?": {"s1_measures": "isolated", "s2_measures": "dose_reduction"},
}
_WITH_GROUPS: Comparisons = {
    "Keep groups apart, or vaccinate half?": {
        "s1_measures": "cohorting",
        "s2_measures": "vaccinated",
        "s2_efficacy": 0.6,
    },
    "Isolate cases, or close their group?": {"s1_measures": "isolated", "s2_measures": "close_at"},
}


def ready_made(groups: Mapping[str, Any] | None) -> Comparisons:
    """`groups` is that fact of the network."""
    if not groups or groups["count"] < 2:
        return _ANYWHERE | _WITHOUT_GROUPS
    which = "Which group" if groups["count"] <= len(SLOTS) else "Which of the largest groups"
    return {f"{which} to vaccinate?": _vaccinating_each(groups)} | _WITH_GROUPS | _ANYWHERE


def _vaccinating_each(groups: Mapping[str, Any]) -> dict[str, Any]:
    sizes = dict(zip(groups["names"], groups["sizes"], strict=True))
    largest = sorted(sizes, key=lambda name: -sizes[name])[: len(SLOTS)]
    fields: dict[str, Any] = {} if len(largest) == 2 else {"strategies": len(largest)}
    for slot, name in zip(SLOTS, largest, strict=False):
        if SLOTS[slot] != "vaccinated":
            fields[f"{slot}_measures"] = "vaccinated"
        fields |= {f"{slot}_vaccinated": 0.8, f"{slot}_efficacy": 0.6, f"{slot}_among": names_text([name])}
    return fields
