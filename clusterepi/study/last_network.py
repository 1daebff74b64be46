"""The network that a program last ran a study on. The next study is often of the same one."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from clusterepi.network.graph import Network
from clusterepi.progress import Progress
from clusterepi.settings import settings
from clusterepi.study.network_choice import NetworkChoice, Notes

_last: dict[str, tuple[Network, Notes]] = {}


@contextmanager
def network_in_memory(
    choice: NetworkChoice, file: Path | None, attributes: Path | None, progress: Progress
) -> Iterator[tuple[Network, Notes]]:
    """What `build_network` gives, built again only if its fields, its files or the settings have changed."""
    stored = [choice.stored_people()] if choice.reads_a_network and attributes is None else []
    fields = choice.model_dump_json(include=set(NetworkChoice.model_fields))
    key = repr([fields, _content(file), _content(attributes), stored, settings()])
    if not (built := _last.get(key)):
        forget()
        built = _last[key] = choice.build_network(file, file.name if file else "", progress, attributes)
    yield built


def forget() -> None:
    _last.clear()


def _content(file: Path | None) -> object:
    if file is None:
        return None
    with suppress(OSError):  # The reader says what is wrong.
        if file.is_file():
            with file.open("rb") as data:
                return file.name, hashlib.file_digest(data, "sha256").hexdigest()
    return uuid4()  # A pipe can be read only once, and is never the same.
