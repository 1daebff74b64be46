"""A study in words: its warnings, the line under a page's title, and its methods paragraph."""

from collections.abc import Iterator

from clusterepi.errors import DiseaseWarning
from clusterepi.readers import ReadingWarning
from clusterepi.study.networks import NetworkFacts
from clusterepi.study.result import DiseaseResult, Result
from clusterepi.study.study import Study
from clusterepi.version import __version__
from clusterepi.web.account import without_options
from clusterepi.web.blocks import Block, Note
from clusterepi.web.study_page import StudyPage

_MODEL = (
    "Each contact transmitted with probability 1 − exp(−α · I · S · w), where I is the source's"
    " infectiousness, S the target's susceptibility and w the contact's weight, with α set to give the mean"
    " transmissibility ⟨T⟩. Nobody was infected twice."
)
_CITATION = (
    "Miller, J. C. (2009), Spread of infectious disease through clustered populations, Journal of the Royal"
    " Society Interface 6, 1121–1134"
)


def guess_of(result: Result) -> str | None:
    """The warning that the roles of the file's columns are a guess, if they are."""
    return result.network.account.guess if result.network and result.network.account else None


def cautions(result: Result) -> list[Block]:
    """A note for each kind of warning."""
    notes: list[Block] = []
    guess = guess_of(result)
    for kind, opening in ((ReadingWarning, "Check the data. "), (DiseaseWarning, "")):
        if texts := [str(warning) for warning in result.warnings if isinstance(warning, kind)]:
            texts = [without_options(text) if text == guess else text for text in texts]
            notes.append(Note(opening + " ".join(texts), "caution"))
    return notes


def source_line(result: Result) -> str:
    """Two lines for the foot of an exported figure."""
    credit = f"Computed with clusterepi {__version__}, after Miller (2009), J. R. Soc. Interface 6, 1121."
    return f"{' · '.join(result.setup)}\n{credit}"


def methods_paragraph(page: StudyPage, study: Study, result: Result) -> str:
    sentences = list(_network_sentences(study, result.network)) if result.network else []
    if study.analysis != "network":
        sentences.append(_MODEL)
    if isinstance(result, DiseaseResult):
        sentences.append(result.disease.method)
    seed = "" if "seed" in study.question.PASSES_ON else f" with seed {study.seed}"
    sentences += [
        page.methods(study, result),
        page.intervals,
        f"We used clusterepi {__version__}{seed}, which follows {_CITATION}.",
    ]
    return " ".join(filter(None, sentences))


def _network_sentences(study: Study, network: NetworkFacts) -> Iterator[str]:
    origin = f"generated with seed {study.network.network_seed}" if network.synthetic else "read from a file"
    yield f"The contact network was {origin} ({network.title}: {network.summary.rstrip('.')})."
    if network.has_weights and not network.weighted:
        yield "Its weights were ignored."
    if network.groups:
        yield f"People were divided by {network.groups.attribute} into {network.groups.count:,} groups."
