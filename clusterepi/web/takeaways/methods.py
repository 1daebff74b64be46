"""A study in words: the line under a page's title, its methods paragraph and its settings."""

from collections.abc import Iterator
from typing import Any

from dash import html

from clusterepi.disease.scenarios import Group
from clusterepi.study.description import Study
from clusterepi.study.formats import as_link_text
from clusterepi.study.result import Result
from clusterepi.study.setup_words import introductions
from clusterepi.study.typed import parse_groups
from clusterepi.version import __version__
from clusterepi.web.blocks import Block, Note
from clusterepi.web.forms.fields import Form
from clusterepi.web.study_page import StudyPage
from clusterepi.web.takeaways.provenance import provenance_notes
from clusterepi.wording import percent

_MODEL = (
    "Each contact transmitted with probability 1 − exp(−α · I · S · w), where I is the source's"
    " infectiousness, S the target's susceptibility and w the contact's weight, with α set to give the mean"
    " transmissibility ⟨T⟩. Nobody was infected twice."
)
_OTHER = "Other settings"
_CITATION = (
    "Miller, J. C. (2009), Spread of infectious disease through clustered populations, Journal of the Royal"
    " Society Interface 6, 1121–1134"
)


def setup_phrases(result: Result) -> list[str]:
    """The network's name and size, then the disease and the introductions."""
    phrases = result.facts.get("setup", [])
    if not (network := result.facts.get("network")):
        return phrases
    unweighted = ", weights off" * (network["has_weights"] and not network["weighted"])
    size = f"{network['people']:,} people, {network['contacts']:,} contacts{unweighted}"
    return [network["title"], size, *phrases]


def cautions(result: Result) -> list[Block]:
    about_disease = result.facts.get("disease", {}).get("cautions", [])
    return [*provenance_notes(result), *([Note(" ".join(about_disease), "caution")] if about_disease else [])]


def source_line(result: Result) -> str:
    """Two lines for the foot of an exported figure."""
    credit = f"Computed with clusterepi {__version__}, after Miller (2009), J. R. Soc. Interface 6, 1121."
    return f"{' · '.join(setup_phrases(result))}\n{credit}"


def methods_paragraph(page: StudyPage, study: Study, result: Result) -> str:
    sentences = [
        *_network_sentences(study, result.facts.get("network")),
        _MODEL * (study.analysis != "network"),
        *([result.facts["disease"]["method"], _start_sentence(study)] if "disease" in result.facts else []),
        page.methods(study, result),
        "Error bars and ± are 95% intervals for the noise of simulation alone.",
        f"We used clusterepi {__version__}"
        + f" with seed {study.seed}" * ("seed" not in study.VIEW_FIELDS)
        + f", which follows {_CITATION}.",
    ]
    return " ".join(filter(None, sentences))


def settings_in_words(page: StudyPage, study: Study, result: Result) -> dict[str, list[tuple[str, str]]]:
    """Under each heading, the controls in use, with their labels and values as the page shows them."""
    given = {name: as_link_text(value) for name, value in study.to_dict().items()}
    form, sections = Form(page.kind, page.kind.filled(given)), dict[str, list[tuple[str, str]]]()
    controls = [page.controls(form), page.above(form) if page.above else None]
    for section, label, value in _settings(controls, result.facts.get("network", {}), _OTHER):
        sections.setdefault(section, []).append((label, value))
    if "disease" in result.facts and (groups := parse_groups(study.groups)):
        sections["Groups"] = [(name, _factors(group)) for name, group in groups.items()]
    return dict(sorted(sections.items(), key=lambda section: section[0] == _OTHER))


def _factors(group: Group) -> str:
    immune = "" if group.immune is None else f"; {percent(group.immune)} already immune"
    return f"Susceptibility × {group.susceptibility:g}; infectiousness × {group.infectiousness:g}{immune}"


def _start_sentence(study: Study) -> str:
    return f"Each outbreak {'was' if study.start_ids else 'began with'} {introductions(study)}."


def _network_sentences(study: Study, network: dict[str, Any] | None) -> Iterator[str]:
    if not network:
        return
    origin = (
        f"generated with seed {study.network_seed} ({network['title']}"
        if network["synthetic"]
        else f"read from a file ({network['title']}"
    )
    yield f"The contact network was {origin}: {network['summary'].rstrip('.')})."
    if network["has_weights"] and not network["weighted"]:
        yield "Its weights were ignored."
    if groups := network.get("groups"):
        yield f"People were divided by {groups['attribute']} into {groups['count']:,} groups."


def _settings(part: Any, facts: dict[str, Any], section: str) -> Iterator[tuple[str, str, str]]:
    if isinstance(part, list | tuple):
        for child in part:
            yield from _settings(child, facts, section)
        return
    needs = getattr(part, "data-needs", None)
    if getattr(part, "hidden", False) or (needs and not facts.get(needs)):
        return
    name = getattr(part, "id", None)
    if isinstance(name, dict) and name.keys() & {"field", "switch"}:
        label = getattr(part, "label", None) or getattr(part, "thumbLabel", None)
        if isinstance(label, str) and (value := _shown_value(part)):
            yield section, label, value
        return
    if isinstance(part, html.Fieldset) or "strategy" in getattr(part, "className", "").split():
        section = next(
            each.children for each in part._traverse() if isinstance(each, html.Legend | html.Summary)
        )
    children = getattr(part, "children", None)
    if children is not None:  # A component with no children of its own counts as false.
        yield from _settings(children, facts, section)


def _shown_value(control: Any) -> str:
    if hasattr(control, "checked"):
        return "Yes" if control.checked else "No"
    labels = {option["value"]: option["label"] for option in getattr(control, "data", [])}
    values = control.value if isinstance(control.value, list) else [control.value]
    return "; ".join(labels.get(value, as_link_text(value)) for value in values if value != "")
