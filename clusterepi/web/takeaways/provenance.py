"""What a reader must know about where a result came from."""

from clusterepi.study.result import Result
from clusterepi.web.blocks import Block, Note
from clusterepi.web.labels import SCENARIO_LABELS
from clusterepi.wording import in_words


def provenance_notes(result: Result) -> list[Block]:
    network, cautions = result.facts.get("network", {}), []
    if doubts := network.get("doubts"):
        cautions.append(" ".join(["Check the data.", *doubts]))
    if names := [SCENARIO_LABELS[name] for name in network.get("ignore_weights", [])]:
        cautions.append(f"{in_words(names)} ignore{'s' * (len(names) == 1)} the contacts' weights.")
    return [Note(text, "caution") for text in cautions]
