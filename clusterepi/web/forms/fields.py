"""Controls bound to a study's fields. One callback reads them all, whatever the page."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from clusterepi.study.fields import Fields
from clusterepi.study.formats import as_link_text
from clusterepi.study.typed import parse_names
from clusterepi.web.cards import attributes


class Form:
    """Makes controls that start at a link's values, or else at the study's defaults."""

    def __init__(self, fields: Fields, given: Mapping[str, str]) -> None:
        self.fields, self.given = fields, given
        self.unused = fields.unused(given)

    def value(self, name: str) -> str:
        default = self.fields.defaults.get(name)
        return self.given.get(name, "" if default is None else as_link_text(default))

    def text(self, name: str, label: str, hint: str | None = None, placeholder: str = "") -> html.Div:
        # Numbers are typed as text too: a number box would quietly change what it dislikes.
        props = self._typed(name, label, hint, placeholder)
        if name in self.fields.percentages:
            props |= {"value": as_percentage(props["value"]), "rightSection": "%", "className": "percentage"}
            props["aria-description"] = "per cent"
        return self.row(name, dmc.TextInput(**props))

    def lines(self, name: str, label: str, hint: str | None = None) -> html.Div:
        return self.row(
            name, dmc.Textarea(**self._typed(name, label, hint, ""), autosize=True, minRows=2, maxRows=8)
        )

    def select(
        self,
        name: str,
        label: str,
        options: Mapping[str, str],
        hint: str | None = None,
        options_from: str | None = None,
    ) -> html.Div:
        """`options_from` names a list among the network's facts, which follows `options` once it is known."""
        value = self.value(name)
        data: Any = _choices(options, [value] if value else [])
        picker = dmc.Select(
            id=_field(name),
            label=label,
            description=hint,
            data=data,
            value=value,
            allowDeselect=False,
            maxDropdownHeight=360,
        )
        return self.row(name, _filled(picker, options, options_from))

    def several(
        self,
        name: str,
        label: str,
        options: Mapping[str, str] | None = None,
        hint: str | None = None,
        options_from: str | None = None,
        placeholder: str | None = None,
    ) -> html.Div:
        """Any number of choices, or none, which `placeholder` can put into words."""
        values = parse_names(self.value(name))
        data: Any = _choices(options or {}, values)
        picker = dmc.MultiSelect(
            id=_field(name),
            label=label,
            description=hint,
            placeholder=placeholder,
            data=data,
            value=values,
            maxDropdownHeight=360,
        )
        return self.row(name, _filled(picker, options or {}, options_from))

    def checklist(self, name: str, label: str, boxes: Sequence[Any]) -> html.Div:
        """`boxes` hold a `dmc.Checkbox` for each choice, with whatever belongs beside it."""
        values = parse_names(self.value(name))
        return self.row(name, dmc.CheckboxGroup(list(boxes), id=_field(name), label=label, value=values))

    def switch(self, name: str, label: str, hint: str | None = None) -> html.Div:
        checked = self.value(name).lower() not in ("false", "0", "no", "off", "n", "f")
        return self.row(name, dmc.Switch(id={"switch": name}, label=label, description=hint, checked=checked))

    def slider(self, name: str, label: str, low: float, high: float, step: float) -> html.Div:
        """Changes the study when it is let go."""
        try:
            value = float(self.value(name))
        except ValueError:
            value = low
        slider = dmc.Slider(
            id=_field(name), value=value, min=low, max=high, step=step, thumbLabel=label, labelAlwaysOn=True
        )
        return self.row(
            name, html.Div([html.Div(label, className="slider-label"), slider], className="slider-field")
        )

    def hidden(self, name: str) -> html.Div:
        """A field that a callback sets."""
        return html.Div(dcc.Input(id=_field(name), value=self.value(name), type="hidden"), hidden=True)

    def row(self, name: str, control: Any) -> html.Div:
        """A control with room for its error, hidden while the study has no use for the field.

        assets/controls.js keeps both up to date: as outputs, a hundred of each would slow every change.
        """
        error = html.Div(className="field-error", role="alert")
        return html.Div(
            [control, error],
            id={"row": name},
            hidden=name in self.unused,
            className="field",
            **attributes(data_field=name),
        )

    def _typed(self, name: str, label: str, hint: str | None, placeholder: str) -> dict[str, Any]:
        return {
            "id": _field(name),
            "value": self.value(name),
            "label": label,
            "description": hint,
            "placeholder": placeholder,
            "debounce": True,  # Until Enter or leaving it. assets/controls.js also acts on a pause.
        }


def as_percentage(share: str) -> str:
    """A link's share, for a box that ends in a per cent sign. What is no share stays, for its error.

    >>> as_percentage("0.3"), as_percentage("12.5%"), as_percentage("most")
    ('30', '12.5', 'most')
    """
    try:
        return f"{100 * float(share):.12g}"
    except ValueError:
        return share.removesuffix("%")


def from_percentage(typed: Any) -> Any:
    """What such a box holds, as a link would give it. A slider's number is a share already.

    >>> from_percentage("30"), from_percentage("30%"), from_percentage(""), from_percentage(0.3)
    ('30%', '30%', '', 0.3)
    """
    if isinstance(typed, str) and typed.strip():
        return typed.strip().removesuffix("%") + "%"
    return typed


def group(title: str, *children: Any) -> html.Fieldset:
    return html.Fieldset([html.Legend(title), *children], className="control-group")


def folded(title: str, *children: Any, open: bool = False) -> html.Details:
    """Rare controls. The page unfolds them if one has an error."""
    return html.Details(
        [html.Summary(title), html.Div(list(children), className="folded-body")],
        className="folded",
        open=open,
    )


def only_with(fact: str, *children: Any) -> html.Div:
    """Controls that show only if the network has this fact, such as "groups", or if one has an error."""
    return html.Div(list(children), className="only-with", **attributes(data_needs=fact))


def _field(name: str) -> dict[str, str]:
    return {"field": name}


def _choices(options: Mapping[str, str], chosen: Sequence[str] = ()) -> list[dict[str, str]]:
    """A chosen value that is no option is listed too, so that the error beside it makes sense."""
    unknown = {value: value for value in chosen if value not in options}
    return [{"value": value, "label": label} for value, label in {**options, **unknown}.items()]


def _filled(picker: Any, options: Mapping[str, str], fact: str | None) -> Any:
    """assets/controls.js adds the fact's names to the picker."""
    if fact is None:
        return picker
    picker.searchable = True
    picker.limit = 100
    picker.nothingFoundMessage = "There is no such name here"
    return html.Div(picker, **attributes(data_options_from=fact, data_options=json.dumps(_choices(options))))


def pair(*fields: Any) -> html.Div:
    """Two short fields side by side."""
    return html.Div(list(fields), className="field-pair")
