"""The network that a program last ran a study on. The next study is often of the same one."""

import hashlib
from contextlib import suppress
from pathlib import Path
from uuid import uuid4

from clusterepi.network.graph import Network
from clusterepi.progress import Progress
from clusterepi.settings import settings
from clusterepi.study.network_choice import NetworkChoice
from clusterepi.study.networks import NetworkFacts, build_network, stored_people

_last: dict[str, tuple[Network, NetworkFacts]] = {}


def network_in_memory(
    choice: NetworkChoice, file: Path | None, attributes: Path | None, progress: Progress
) -> tuple[Network, NetworkFacts]:
    """What `build_network` gives, built again only if its fields, its files or the settings have changed."""
    people = _content(attributes) if attributes else stored_people(choice)
    key = repr([choice, _content(file), people, settings()])
    if key not in _last:
        forget()
        _last[key] = build_network(choice, file, attributes, progress)
    return _last[key]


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
