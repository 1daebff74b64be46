"""Comparisons that one click asks for. Like links, they leave out every field that is at its default."""

from collections.abc import Mapping
from typing import Any

from clusterepi.study.questions.interventions.question import SLOTS
from clusterepi.study.typed import names_text

Comparisons = dict[str, dict[str, Any]]  # Questions, and the fields that ask them.

_OWN_STRATEGIES = {"compare_measures": "none", "strategies": 2}
_ANYWHERE: Comparisons = {
    "Isolate, test or wear masks?": {},
    "Quarantine contacts, or test?": {"compare_measures": "screened,quarantined"},
    "Trace half, or halve transmission?": {"compare_measures": "traced,reduction"},
    "Weak vaccine for all, or strong for half?": {
        **_OWN_STRATEGIES,
        "s1_measures": "vaccinated",
        "s1_vaccinated": 1,
        "s1_efficacy": 0.5,
        "s2_measures": "vaccinated",
        "s2_efficacy": 0.9,
    },
}
_WITHOUT_GROUPS: Comparisons = {
    "A third fewer contacts, inside clusters or outside?": {
        **_OWN_STRATEGIES,
        "s1_measures": "removed",
        "s1_where": "inside",
        "s2_measures": "removed",
        "s2_where": "outside",
    },
}
_WITH_GROUPS: Comparisons = {
    "Close groups, or test twice a week?": {"compare_measures": "screened,close_at"},
    "Keep groups apart, or vaccinate half?": {"compare_measures": "vaccinated,cohorting"},
}


def ready_made(groups: Mapping[str, Any] | None) -> Comparisons:
    """`groups` is that fact of the network."""
    if not groups or groups["count"] < 2:
        return _ANYWHERE | _WITHOUT_GROUPS
    which = "Which group" if groups["count"] <= len(SLOTS) else "Which of the largest groups"
    return _WITH_GROUPS | {f"{which} to vaccinate?": _vaccinating_each(groups)} | _ANYWHERE


def _vaccinating_each(groups: Mapping[str, Any]) -> dict[str, Any]:
    sizes = dict(zip(groups["names"], groups["sizes"], strict=True))
    largest = sorted(sizes, key=lambda name: -sizes[name])[: len(SLOTS)]
    fields: dict[str, Any] = _OWN_STRATEGIES | {"strategies": len(largest)}
    for slot, name in zip(SLOTS, largest, strict=False):
        if SLOTS[slot] != "vaccinated":
            fields[f"{slot}_measures"] = "vaccinated"
        fields |= {f"{slot}_vaccinated": 0.8, f"{slot}_among": names_text([name])}
    return fields
