"""What a study's result depends on: its stored files, and the key under which it is cached."""

import hashlib
import json

from clusterepi import storage
from clusterepi.study.fields import computed_fields
from clusterepi.study.networks import network_key, stored_files
from clusterepi.study.study import Study
from clusterepi.version import CODE_DIGEST


def uses_its_network(study: Study) -> bool:
    return "network" not in study.question.PASSES_ON


def files_of(study: Study) -> list[storage.Upload]:
    return stored_files(study.network) if uses_its_network(study) else []


def result_key(study: Study) -> str:
    """Names the result: by the study, the network's content and the code."""
    source = network_key(study.network) if uses_its_network(study) else CODE_DIGEST
    return hashlib.sha256(json.dumps([source, computed_fields(study)], sort_keys=True).encode()).hexdigest()
