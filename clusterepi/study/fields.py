"""The flat fields of links, forms and saved studies, and the nested `Study` that they stand for."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import reduce
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from clusterepi.errors import InputError
from clusterepi.study.disease_choice import DiseaseChoice
from clusterepi.study.migrations import VERSION, migrated_address
from clusterepi.study.network_choice import NETWORK_FIELDS, NetworkChoice
from clusterepi.study.part import Values, holds_a_share, is_given
from clusterepi.study.start_choice import StartChoice
from clusterepi.study.study import Question, Study
from clusterepi.wording import exact_percent

LONGEST_TEXT = 4000
Path = tuple[str, ...]  # Of attributes, from a study to one value.

# A flat field has its attribute's name, except for these.
_RENAMED: dict[Path, str] = {
    ("network", "kind"): "network",
    ("disease", "name"): "disease",
    ("start", "cases"): "start_cases",
    ("start", "group"): "start_group",
    ("start", "ids"): "start_ids",
}
_NAMING_PEOPLE = {
    "setting_weights",
    "groups",
    "start_group",
    "start_ids",
    "attack_setting",
    "line",
    "timing",
    "repeat_days",
}
_NOT_IN_A_STUDY = {"version", "analysis", "strength"}  # The last is a form's choice of how to give it.


class FieldErrors(InputError):
    """Invalid values, with a message for each field."""

    def __init__(self, fields: dict[str, str]) -> None:
        super().__init__(" ".join(f"{name}: {message}" for name, message in fields.items()))
        self.fields = fields


class Fields:
    """The flat fields of one page's studies. Get them from `fields_of`."""

    def __init__(self, question: type[Question]) -> None:
        self.question = question
        self._study: type[Study] = Study[question]  # type: ignore[valid-type]
        plain = self._study(question=question())
        self._paths = {_flat_name(path): path for path in _paths_in(plain)}
        self.defaults = self.values_of(plain) | dict(question.DEFAULTS)
        # These do not follow the user to another network.
        self.naming_people = _NAMING_PEOPLE | question.NAMING_PEOPLE
        # Pages show these in per cent. ⟨T⟩ is a fraction everywhere, as in the paper.
        shares = {name for name, path in self._paths.items() if holds_a_share(_declared(plain, path))}
        self.percentages = (shares - {"T"}) | {"between"}
        self.view = question.VIEW_FIELDS | {"open"} | self.of_parts(*question.PASSES_ON)

    def __contains__(self, name: str) -> bool:
        return name in self._paths or name in _NOT_IN_A_STUDY

    def of_parts(self, *parts: str) -> set[str]:
        """The names of the fields in these parts of a study, such as "network"."""
        return {name for name, path in self._paths.items() if path[0] in parts}

    def values_of(self, study: Study) -> dict[str, Any]:
        return {name: reduce(getattr, path, study) for name, path in self._paths.items()}

    def unused(self, values: Values) -> set[str]:
        parts = NetworkChoice, DiseaseChoice, StartChoice, self.question
        return {name for part in parts for name in part.unused_fields(values)} - self.question.USES

    def for_form(self, given: Mapping[str, str]) -> dict[str, str]:
        """A link's fields, with all that its form should start from."""
        with suppress(InputError):  # The study then says that its version is unknown.
            current = migrated_address({**given, "analysis": self.question.NAME})
            given = {name: str(value) for name, value in current.items()}
        if self.question.OPENS_ON and NETWORK_FIELDS.isdisjoint(given):
            given = {**given, "network": self.question.OPENS_ON}
        return DiseaseChoice.for_form(
            {"arrivals": self.usual_arrivals(given), **self.question.for_form(given)}
        )

    def usual_arrivals(self, values: Values) -> str:
        """What `arrivals` is if it is left out."""
        has_a_term = is_given(values, "weeks") or is_given(values, "per_week")
        return "term" if has_a_term or str(values.get("network")) in self.question.TERM_BY_DEFAULT else "once"

    def parse(self, given: Values) -> Study:
        """Raises `FieldErrors`."""
        stripped = {name: value.strip() if isinstance(value, str) else value for name, value in given.items()}
        values = DiseaseChoice.with_preset(stripped)
        if not is_given(values, "arrivals"):
            values["arrivals"] = self.usual_arrivals(values)
        problems = DiseaseChoice.missing_strength(values)
        ignored = self.unused(values) | _NOT_IN_A_STUDY
        chosen = dict(self.question.DEFAULTS)
        for name, value in values.items():
            if name in ignored:
                continue
            if name not in self._paths:
                problems[name] = "There is no such field."
            elif isinstance(value, str) and len(value) > LONGEST_TEXT:
                problems[name] = f"Is too long. A field holds at most {LONGEST_TEXT:,} characters."
            elif not _is_blank(value):
                chosen[name] = value
        try:
            study = self._study.model_validate(self._nested(chosen))
        except ValidationError as error:
            for problem in error.errors():
                name = self._field_at(problem["loc"])
                problems.setdefault(name, _plainly(problem, in_percent=str(chosen.get(name)).endswith("%")))
        if problems:
            raise FieldErrors(problems)
        return study

    def _nested(self, flat: Values) -> dict[str, Any]:
        nested: dict[str, Any] = {"question": {}}
        for name, value in flat.items():
            *parents, attribute = self._paths[name]
            part = nested
            for parent in parents:
                part = part.setdefault(parent, {})
            part[attribute] = value
        return nested

    def _field_at(self, location: tuple[int | str, ...]) -> str:
        """A problem with a whole part goes to its first field."""
        for name, path in self._paths.items():
            if location and location[: len(path)] == path[: len(location)]:
                return name
        return "study"


_made: dict[type[Question], Fields] = {}


def fields_of(question: type[Question]) -> Fields:
    if question not in _made:
        _made[question] = Fields(question)
    return _made[question]


def to_fields(study: Study) -> dict[str, Any]:
    """The version, the analysis and every field that is not at its default, as JSON holds them."""
    fields = fields_of(type(study.question))
    chosen = {
        name: list(value) if isinstance(value, tuple) else value
        for name, value in fields.values_of(study).items()
        if value != fields.defaults[name] and name != "arrivals"
    }
    if study.start.arrivals != fields.usual_arrivals(chosen):
        chosen["arrivals"] = study.start.arrivals
    return {"version": VERSION, "analysis": study.analysis, **chosen, **study.disease.spelt_out()}


def computed_fields(study: Study) -> dict[str, Any]:
    """`to_fields`, without those that only change how the result is shown."""
    view = fields_of(type(study.question)).view
    return {name: value for name, value in to_fields(study).items() if name not in view}


def job_fields(study: Study) -> dict[str, Any]:
    """All that a page's job depends on: `computed_fields`, and which costly folds are open."""
    costly = sorted(study.question.COSTLY_FOLDS.intersection(study.question.open))
    return {**computed_fields(study), "open": costly}


def carried_fields(study: Study) -> dict[str, Any]:
    """The fields that follow the user to other pages."""
    own = fields_of(type(study.question)).of_parts("question") | {"analysis"}
    return {name: value for name, value in to_fields(study).items() if name not in own}


def _paths_in(part: BaseModel, above: Path = ()) -> Iterator[Path]:
    for name in type(part).model_fields:
        if isinstance(value := getattr(part, name), BaseModel):
            yield from _paths_in(value, (*above, name))
        else:
            yield (*above, name)


def _declared(study: Study, path: Path) -> FieldInfo:
    part: Any = reduce(getattr, path[:-1], study)
    return type(part).model_fields[path[-1]]


def _flat_name(path: Path) -> str:
    """A part within a question lends its name, so `question.s1.traced` is `s1_traced`."""
    if path[0] == "question":
        return "_".join(path[1:])
    return _RENAMED.get(path, path[-1])


def _is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, str) and not value)


def _plainly(problem: Mapping[str, Any], in_percent: bool) -> str:
    def bound(name: str) -> str:
        value = problem["ctx"][name]
        return exact_percent(value) if in_percent else f"{value:,.10g}"

    match problem["type"]:
        case "float_parsing":
            return "Must be a number, with a point for decimals."
        case "int_parsing" | "int_from_float":
            return "Must be a whole number."
        case "less_than_equal":
            return f"Must be at most {bound('le')}."
        case "greater_than_equal":
            return f"Must be at least {bound('ge')}."
    message = problem["msg"].removeprefix("Value error, ").replace("Input should", "Must")
    return message.rstrip(".") + "."
