"""Roughly how long a study takes, from its fields alone: a web worker asks, and must not read any network.

A factor of three is near enough, since the answer only chooses a queue and whether to ask first. A job
that overruns changes queue by itself.
"""

from clusterepi.settings import settings
from clusterepi.storage.cache import load_note, save_note
from clusterepi.storage.files import digest
from clusterepi.study.disease_choice import DiseaseChoice
from clusterepi.study.network_choice import NetworkChoice
from clusterepi.study.networks import NetworkFacts, network_key, stored_file
from clusterepi.study.study import Study

_BUILDING_SECONDS, _EXPORT_SECONDS = 0.3, 1.5  # On two cores, for a million contacts.
_GAIN_FROM_THREADS = 0.7  # An exponent.
_LEAST_CONTACTS = 300_000  # A smaller network needs more replicates, and so takes as long.
_TOWN_DEGREE = 16
_BYTES_IN_A_ROW, _PACKING = 14, 5
_PACKED = (".gz", ".bz2", ".xz", ".zip", ".xlsx", ".ods")


def estimated_seconds(study: Study, is_export: bool = False) -> float:
    question = study.question
    if question.SECONDS is None:
        return 1
    work = _EXPORT_SECONDS
    if not is_export:
        work = question.SECONDS * question.relative_work(study.disease) * _disease_work(study.disease)
    millions = max(_size(study.network), _LEAST_CONTACTS) / 1e6
    return millions * (_BUILDING_SECONDS + work * (2 / settings().threads) ** _GAIN_FROM_THREADS)


def remember_size(choice: NetworkChoice, facts: NetworkFacts) -> None:
    """A file's length says little of its network, so keep what a job found."""
    if choice.needs_a_file:
        save_note(_note_name(choice), facts.contacts + facts.people)


def _disease_work(disease: DiseaseChoice) -> float:
    work = 1
    if disease.R0 is not None and disease.R0_of != "index":  # Each value of R0,1 is solved for.
        work += sum(value is not None for value in (disease.R0, disease.low, disease.high))
    return 2 * work if disease.timing == "recorded" else work


def _size(choice: NetworkChoice) -> float:
    """The contacts and the people, who cost about as much each."""
    file = stored_file(choice)
    if file and (known := load_note(_note_name(choice))):
        return known
    if file and choice.is_read:
        unpacked = file.size * _PACKING if file.path.suffix in _PACKED else file.size
        return unpacked / _BYTES_IN_A_ROW + (choice.reading.population or 0)
    if not choice.uses("people"):  # Even the largest school or ward is a small network.
        return 0
    degrees = {
        "mean_degree": choice.mean_degree,
        "degree": choice.degree,
        "high_mean": choice.high_mean * choice.high_share,
        "clique_size": choice.clique_size - 1,
    }
    used = [degree for field, degree in degrees.items() if choice.uses(field)] or [_TOWN_DEGREE]
    return choice.people * (1 + sum(used) / 2)


def _note_name(choice: NetworkChoice) -> str:
    return "size-" + digest(network_key(choice))
