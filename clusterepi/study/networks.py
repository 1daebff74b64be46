"""From a choice of network to the network itself, and what pages may know of it without reading it."""

import json
from pathlib import Path

from pydantic import Field

from clusterepi import storage
from clusterepi.analyses.mixing import largest_groups
from clusterepi.errors import FieldError, InputError
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.readers import Account, read_contacts
from clusterepi.study.network_choice import NetworkChoice
from clusterepi.study.record import Record
from clusterepi.study.synthetic import generate
from clusterepi.study.typed import parse_factors
from clusterepi.version import CODE_DIGEST
from clusterepi.wording import exact_percent, in_words

NAMED_GROUPS = 40  # Facts name no more groups than this, so that no page is flooded.


class GroupFacts(Record):
    attribute: str
    count: int
    names: list[str]  # Of the largest, like `sizes`.
    sizes: list[int]


class NetworkFacts(Record):
    title: str
    summary: str
    people: int
    contacts: int
    has_weights: bool = False
    weighted: bool = False  # Whether it has weights, and the study uses them.
    weight_seconds: float | None = None
    recorded_days: float | None = None  # The span of its timed records.
    groups: GroupFacts | None = None
    setting_names: list[str] = Field(default_factory=list)
    # The rest are of a network that was read from a file.
    account: Account | None = None
    changes: list[str] = Field(default_factory=list)  # From earlier releases, for a link with no pins.
    people_file: str | None = None
    attribute_names: list[str] = Field(default_factory=list)
    has_numbers: bool = False  # Among those attributes.

    @property
    def synthetic(self) -> bool:
        return self.account is None

    @property
    def doubts(self) -> list[str]:
        return self.account.doubts + self.changes if self.account else []


def stored_file(choice: NetworkChoice) -> storage.Upload | None:
    """The server's copy of the file that this network comes from, if it comes from one."""
    if not choice.needs_a_file:
        return None
    name = {"upload": choice.upload, "shared": choice.shared}.get(choice.kind, choice.degree_upload)
    if not name:
        raise InputError("No file is chosen yet. Upload or pick one.")
    return storage.find_shared(name) if choice.kind == "shared" else storage.find_upload(name)


def stored_people(choice: NetworkChoice) -> storage.Upload | None:
    """The server's copy of the table of people, if one is attached."""
    try:
        return storage.find_upload(choice.attributes_upload) if choice.attributes_upload else None
    except InputError as error:
        fate = str(error).replace("network", "file")
        raise InputError(f"The table of people cannot be opened. {fate}") from None


def stored_files(choice: NetworkChoice) -> list[storage.Upload]:
    """The network's file, and then its table of people."""
    return [file for file in (stored_file(choice), stored_people(choice)) if file]


def network_key(choice: NetworkChoice) -> str:
    """Names the network: by its fields, its files' content and the code."""
    contents = [file.content_hash for file in stored_files(choice)]
    return json.dumps([CODE_DIGEST, contents, choice.model_dump(exclude_defaults=True)], sort_keys=True)


def stored_network(choice: NetworkChoice, progress: Progress = silent) -> tuple[Network, NetworkFacts]:
    """The network from the server's cache, where all pages share it."""
    file = stored_file(choice)

    def build() -> tuple[Network, dict]:
        if file is None:
            network, facts = build_network(choice, progress=progress)
        else:
            storage.check_content(file)
            network, facts = build_network(choice, file.path, progress=progress, name=file.name)
        if facts.account and not _is_pinned(choice, facts.account):
            facts.changes = facts.account.changes
        return network, facts.model_dump()

    network, facts = storage.stored_network(network_key(choice), build, file, stored_people(choice))
    return network, NetworkFacts.model_validate(facts)


def _is_pinned(choice: NetworkChoice, account: Account) -> bool:
    """Whether the choice fixes its reading, which links from earlier releases do not."""
    if account.mapping is None:
        return choice.reading.layout is not None
    return choice.reading.attribute_columns is not None


def build_network(
    choice: NetworkChoice,
    file: Path | None = None,
    attributes: Path | None = None,
    progress: Progress = silent,
    name: str | None = None,
) -> tuple[Network, NetworkFacts]:
    """`attributes` stands in for the server's copy of the table of people, and `name` for the file's own."""
    if file is None and choice.needs_a_file:
        raise InputError("This network comes from a file. Give its path.")
    name = name or (file.name if file else "")
    if file and choice.is_read:
        return _read(choice, file, name, attributes, progress)
    progress(0, "Building the network")
    network, title, details = generate(choice, file, name)
    network, scaled = _with_setting_weights(network, choice)
    details += scaled
    return network, _facts(network, title, f"{network.n:,} people, {network.m:,} contacts{details}")


def _read(
    choice: NetworkChoice, file: Path, name: str, people: Path | None, progress: Progress
) -> tuple[Network, NetworkFacts]:
    people_name = people.name if people else None
    if people is None and (stored := stored_people(choice)):
        storage.check_content(stored)
        people, people_name = stored.path, stored.name
    network, account = read_contacts(file, choice.reading, progress, people)
    banded = network.grouped_by if choice.reading.bands else None
    attributes = [each for each in network.known if each.name != banded]
    network, scaled = _with_setting_weights(network, choice)
    title = f"{name} (assumed contacts)" if account.kind == "roster" else name
    mixing = ""
    if share := choice.reading.between:
        mixing = f"; {exact_percent(share)} of contact is assumed to be between groups"
    facts = _facts(network, title, account.summary() + mixing + scaled)
    facts.account = account
    facts.people_file = people_name
    facts.attribute_names = [each.name for each in attributes]
    facts.has_numbers = any(not isinstance(each.values[0], str) for each in attributes)
    return network, facts


def _with_setting_weights(network: Network, choice: NetworkChoice) -> tuple[Network, str]:
    """With the words to add to its summary."""
    factors = parse_factors(choice.setting_weights)
    try:
        scaled = network.with_setting_weights(factors)
    except InputError as error:
        raise FieldError(str(error), "setting_weights") from None
    listed = in_words([f"{name} × {factor:g}" for name, factor in factors.items()])
    return scaled, f"; weights scaled for {listed}" if factors else ""


def _facts(network: Network, title: str, summary: str) -> NetworkFacts:
    return NetworkFacts(
        title=title,
        summary=summary,
        people=network.n,
        contacts=network.m,
        has_weights=network.weights is not None,
        weighted=network.weights is not None,
        weight_seconds=network.weight_seconds,
        recorded_days=network.timeline.span_days if network.timeline else None,
        groups=_group_facts(network),
        setting_names=list(network.setting_names),
    )


def _group_facts(network: Network) -> GroupFacts | None:
    if (grouping := network.grouping) is None:
        return None
    largest = largest_groups(grouping.sizes, NAMED_GROUPS)
    return GroupFacts(
        attribute=grouping.attribute,
        count=len(grouping.sizes),
        names=[grouping.names[code] for code in largest],
        sizes=grouping.sizes[largest].tolist(),
    )
