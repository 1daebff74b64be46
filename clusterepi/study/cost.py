"""Roughly how long a study takes, from its fields alone: a web worker asks, and must not read any network.

A factor of three is near enough, since the answer only chooses a queue and whether to ask first. A kind
or a field that is unknown here counts as typical, and a job that overruns changes queue by itself.
"""

from typing import Any

from clusterepi.settings import settings
from clusterepi.storage.cache import load_note, save_note
from clusterepi.storage.files import digest
from clusterepi.study.description import Study
from clusterepi.study.typed import parse_grid

# Seconds on two cores for a million contacts, with every field at its default.
_RATES = {
    "explore": 1.3,
    "network": 0.7,
    "growth": 3.0,
    "outbreaks": 2.3,
    "causes": 5.0,
    "interventions": 3.0,
}
_TYPICAL_RATE, _BUILDING_RATE, _EXPORT_RATE = 3.0, 0.3, 1.5
_LEAST_CONTACTS = 300_000  # A smaller network needs more replicates, and so takes as long.
_TOWN_DEGREE, _DEFAULT_LEVELS = 16, 40
_BYTES_IN_A_ROW, _PACKING = 14, 5


def estimated_seconds(study: Study, is_export: bool = False) -> float:
    if study.analysis in ("reading", "learn"):  # Whoever sends a file wants it read, and lessons are small.
        return 1
    work = _EXPORT_RATE if is_export else _RATES.get(study.analysis, _TYPICAL_RATE) * _effort(study)
    millions = max(_contacts(study), _LEAST_CONTACTS) / 1e6
    return millions * (_BUILDING_RATE + work * (2 / settings().threads) ** 0.7)


def remember_size(study: Study, facts: dict[str, Any]) -> None:
    """A file's length says little of its network, so keep what a job found."""
    if study.needs_a_file and (network := facts.get("network")) and "contacts" in network:
        save_note(_name(study), network["contacts"] + network["people"])


def _effort(study: Any) -> float:
    """The work against the default study of its kind."""
    effort = study.relative_work()
    if study.analysis == "explore":
        levels = len(parse_grid(study.grid)) if study.grid else _DEFAULT_LEVELS
        effort *= len(study.scenarios) * (0.75 + 0.25 * levels / _DEFAULT_LEVELS)
    for name in ("simulations", "max_rank", "strategies"):  # About half of the work grows with each.
        value, field = getattr(study, name, None), type(study).model_fields.get(name)
        if field and isinstance(value, int) and isinstance(field.default, int) and field.default:
            effort *= 0.5 + 0.5 * value / field.default
    return effort


def _contacts(study: Study) -> float:
    """With the people, who cost about as much each."""
    file = study.stored_file()
    if file and (known := load_note(_name(study))):
        return known
    if file and study.reads_a_network:
        packed = file.path.suffix in (".gz", ".bz2", ".xz", ".zip", ".xlsx", ".ods")
        return file.size * (_PACKING if packed else 1) / _BYTES_IN_A_ROW + (study.population or 0)
    unused = study.unused_fields(study.to_dict())
    if "people" in unused:
        return 0
    degrees = {
        "mean_degree": study.mean_degree,
        "degree": study.degree,
        "high_mean": study.high_mean * study.high_share,
        "clique_size": study.clique_size - 1,
    }
    used = [degree for name, degree in degrees.items() if name not in unused]
    return study.people * (1 + (sum(used) if used else _TOWN_DEGREE) / 2)


def _name(study: Study) -> str:
    return "size-" + digest(study.network_key())
