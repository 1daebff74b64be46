"""What a study's result depends on: its stored files, and the key under which it is cached."""

import hashlib
import json

from clusterepi import storage
from clusterepi.errors import InputError
from clusterepi.study.fields import job_fields
from clusterepi.study.networks import network_key, stored_files
from clusterepi.study.study import Study
from clusterepi.version import CODE_DIGEST


def uses_its_network(study: Study) -> bool:
    return "network" not in study.question.PASSES_ON


def stored_linelist(study: Study) -> storage.Upload | None:
    upload_id = study.question.linelist
    try:
        return storage.find_upload(upload_id) if upload_id else None
    except InputError as error:
        raise InputError(f"The linelist cannot be opened. {str(error).replace('network', 'file')}") from None


def named_files(study: Study) -> dict[str, storage.Upload]:
    """By their names in a saved study, which are also arguments of `run_study`."""
    of_the_network = stored_files(study.network) if uses_its_network(study) else []
    files = dict(zip(("file", "attributes"), of_the_network, strict=False))
    if linelist := stored_linelist(study):
        files["cases"] = linelist
    return files


def files_of(study: Study) -> list[storage.Upload]:
    return list(named_files(study).values())


def result_key(study: Study) -> str:
    """Names the result: by the study, the network's content and the code."""
    source = network_key(study.network) if uses_its_network(study) else CODE_DIGEST
    return hashlib.sha256(json.dumps([source, job_fields(study)], sort_keys=True).encode()).hexdigest()
