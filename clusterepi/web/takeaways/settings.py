"""A study's settings for its report, read off the page's own controls so that the two cannot differ."""

from collections.abc import Iterator
from typing import Any

import dash_mantine_components as dmc
from dash import html

from clusterepi.disease.scenarios import Group
from clusterepi.study.fields import to_fields
from clusterepi.study.formats import as_link_text
from clusterepi.study.networks import NetworkFacts
from clusterepi.study.result import DiseaseResult, Result
from clusterepi.study.study import Study
from clusterepi.study.typed import parse_groups
from clusterepi.web.forms.fields import from_percentage
from clusterepi.web.study_page import StudyPage
from clusterepi.wording import percent

_OTHER = "Other settings"


def settings_in_words(page: StudyPage, study: Study, result: Result) -> dict[str, list[tuple[str, str]]]:
    """Under each heading, the controls in use, with their labels and values as the page shows them."""
    form = page.form({name: as_link_text(value) for name, value in to_fields(study).items()})
    controls = [page.controls(form), page.above(form) if page.above else None]
    sections: dict[str, list[tuple[str, str]]] = {}
    for section, label, value in _settings(controls, result.network, _OTHER):
        sections.setdefault(section, []).append((label, value))
    if isinstance(result, DiseaseResult) and (groups := parse_groups(study.disease.groups)):
        sections["Groups"] = [(name, _factors(group)) for name, group in groups.items()]
    if _OTHER in sections:  # It goes last.
        sections[_OTHER] = sections.pop(_OTHER)
    return sections


def _factors(group: Group) -> str:
    immune = "" if group.immune is None else f"; {percent(group.immune)} already immune"
    return f"Susceptibility × {group.susceptibility:g}; infectiousness × {group.infectiousness:g}{immune}"


def _settings(part: Any, network: NetworkFacts | None, section: str) -> Iterator[tuple[str, str, str]]:
    """The section, label and value of each control on show within a part of the layout."""
    if part is None or _is_hidden(part, network):
        return
    if isinstance(part, list | tuple):
        for child in part:
            yield from _settings(child, network, section)
    elif isinstance(part, dmc.CheckboxGroup):  # The settings beside a box are listed under its label.
        yield from _settings(part.children, network, section)
    elif _is_a_control(part):
        label = getattr(part, "label", None) or getattr(part, "thumbLabel", None)
        if isinstance(label, str) and (value := _shown_value(part)):
            yield section, label, value
    else:
        yield from _settings(getattr(part, "children", None), network, _section_title(part) or section)


def _is_hidden(part: Any, network: NetworkFacts | None) -> bool:
    needed = getattr(part, "data-needs", None)
    return bool(getattr(part, "hidden", False) or (needed and not getattr(network, needed, None)))


def _is_a_control(part: Any) -> bool:
    name = getattr(part, "id", None)
    return isinstance(name, dict) and ("field" in name or "switch" in name)


def _section_title(part: Any) -> str | None:
    if getattr(part, "className", "") == "measure":
        return part.children[0].label
    if isinstance(part, html.Fieldset) or "strategy" in getattr(part, "className", "").split():
        titles = (each.children for each in part._traverse() if isinstance(each, html.Legend | html.Summary))
        return next(titles, None)
    return None


def _shown_value(control: Any) -> str:
    if hasattr(control, "checked"):
        return "Yes" if control.checked else "No"
    if getattr(control, "rightSection", None) == "%":
        return from_percentage(control.value)
    labels = {option["value"]: option["label"] for option in getattr(control, "data", [])}
    values = control.value if isinstance(control.value, list) else [control.value]
    return "; ".join(labels.get(value, as_link_text(value)) for value in values if value != "")
