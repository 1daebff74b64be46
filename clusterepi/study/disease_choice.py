"""Which disease a study is about, who is immune, and how an outbreak begins."""

from collections.abc import Mapping
from dataclasses import astuple
from typing import Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, ValidationError, ValidationInfo, field_validator, model_validator

from clusterepi.disease.course import Course
from clusterepi.disease.presets import PRESETS
from clusterepi.disease.scenarios import SCENARIOS, Group, Scenario
from clusterepi.disease.start import Start
from clusterepi.disease.traits import SHAPE_RANGE
from clusterepi.errors import FieldError, InputError
from clusterepi.study.network_choice import Count, NetworkChoice
from clusterepi.study.typed import names_text, parse_groups, parse_names, parse_share, parse_trait

CUSTOM = "custom"
EXAMPLES = {"example": 1, "strong-example": 2}  # Without a strength, ⟨T⟩ is so many times the typical one.
STRENGTHS = ("T", "R0", "attack_rate", "hourly")
PRESET_FIELDS = ("R0", "low", "high", "offspring_k", "latent", "days", "shape")
STRENGTH_FIELDS = frozenset({*STRENGTHS, "disease", "R0_of", "attack_setting", "low", "high"})
_DETAILS = {"R0": "R0_of", "attack_rate": "attack_setting"}
_ASKED_FOR = {
    "T": "a value of ⟨T⟩, such as 0.05",
    "R0": "a value of R₀, such as 1.5",
    "attack_rate": "an attack rate, such as 20%",
    "hourly": "a chance for each hour, such as 5%",
}


def _share(value: Any) -> Any:
    share = parse_share(value)
    if isinstance(share, str) and share.isdecimal() and 1 < float(share) <= 100:
        raise InputError(f"Must be at most 1. For {share} per cent, write {share}%.")
    return share


def _as_names(given: Any) -> Any:
    return (
        names_text(given) or None
        if isinstance(given, list | tuple)
        else given
        if given is None
        else str(given)
    )


Reading = Literal["growth", "index"]  # R0 counts those infected by an early case, or by the first.
Portion = Annotated[float, Field(ge=0, le=1), BeforeValidator(_share)]
Amount = Annotated[float, Field(ge=0), BeforeValidator(parse_share)]
Names = Annotated[str | None, BeforeValidator(_as_names)]  # As `parse_names` reads them.


class DiseaseChoice(NetworkChoice, frozen=True):
    # These name one network's groups or people, so they do not follow the user to another.
    OF_THE_PEOPLE: ClassVar[frozenset[str]] = frozenset(
        {"groups", "start_group", "start_ids", "attack_setting", "line", "timing", "repeat_days"}
    )

    disease: str = "example"
    scenarios: tuple[str, ...] = ("homogeneous",)
    infectiousness: str | None = None
    susceptibility: str | None = None

    strength: Literal["T", "R0", "attack_rate", "hourly"] | None = (
        None  # The form's choice. It is never stored.
    )
    T: Portion | None = None
    R0: float | None = Field(default=None, ge=0)
    R0_of: Reading | None = None  # Left out, it is chosen once the network is known.
    attack_rate: Portion | None = None
    attack_setting: str | None = None
    hourly: Portion | None = None
    low: Amount | None = None
    high: Amount | None = None
    offspring_k: float | None = Field(default=None, ge=0.001, le=1000)

    latent: float = Field(default=0, ge=0, le=10_000)
    days: float = Field(default=5, le=10_000)
    shape: float | None = Field(default=None, ge=SHAPE_RANGE[0], le=SHAPE_RANGE[1])
    timing: Literal["summed", "recorded"] = "summed"
    repeat_days: float | None = Field(default=None, le=100_000)

    immune: Portion = 0
    groups: str | None = None
    start_cases: Count = Field(default=1, ge=1, le=2_000_000)
    start_group: Annotated[
        str | None, BeforeValidator(lambda given: None if given is None else str(given))
    ] = None
    start_ids: Names = None
    line: Count | None = Field(default=None, ge=1, le=10**9)  # The fewest cases of an epidemic.

    @classmethod
    def unused_fields(cls, values: Mapping[str, Any]) -> set[str]:
        unused = super().unused_fields(values)
        if CUSTOM not in scenario_names(values.get("scenarios")):
            unused |= {"infectiousness", "susceptibility"}
        chosen = _chosen_strengths(values)
        unused |= {
            field for name in STRENGTHS if name not in chosen for field in (name, _DETAILS.get(name, name))
        }
        return unused | ({"start_cases", "start_group"} if _given(values, "start_ids") else set())

    @classmethod
    def with_preset(cls, values: Mapping[str, Any]) -> dict[str, Any]:
        """A named disease fills the fields that are left out. "none" keeps one of them empty."""
        name, figures = str(values.get("disease")), {}
        if name in PRESETS:
            figures = {field: figure.value for field, figure in PRESETS[name].figures.items()}
        if _strengths_in(values) and values.get("R0") != "none":
            figures = {field: figures[field] for field in figures if field not in ("R0", "low", "high")}
        filled = {field: value for field, value in figures.items() if value is not None} | dict(values)
        return {
            field: "" if field in PRESET_FIELDS and value == "none" else value
            for field, value in filled.items()
        }

    @classmethod
    def filled(cls, given: Mapping[str, str]) -> dict[str, str]:
        """A link's fields, with all that the form should start from."""
        values = {
            name: value if isinstance(value, str) else f"{value:g}"
            for name, value in cls.with_preset(given).items()
        }
        strengths = _strengths_in(values) or [_usual_strength(values)]
        return {"strength": strengths[0], **values} if len(strengths) == 1 else values

    @model_validator(mode="before")
    @classmethod
    def _strength_is_given(cls, values: Any) -> Any:
        """Only an example disease has an automatic strength, and only as ⟨T⟩."""
        name = _chosen_strengths(values)[0]
        if _given(values, name) or name == _usual_strength(values) == "T":
            return values
        error = InputError(f"Enter {_ASKED_FOR[name]}, or give the strength another way.")
        # In this form the error belongs to the field, and not to the whole study.
        raise ValidationError.from_exception_data(
            cls.__name__, [{"type": "value_error", "loc": (name,), "input": None, "ctx": {"error": error}}]
        )

    @field_validator("disease")
    @classmethod
    def _known_disease(cls, name: str) -> str:
        if name not in (*EXAMPLES, *PRESETS):
            raise InputError(f"There is no disease {name!r}. Choose from {', '.join([*EXAMPLES, *PRESETS])}.")
        return name

    @field_validator("scenarios", mode="before")
    @classmethod
    def _known_scenarios(cls, given: Any) -> Any:
        names = scenario_names(given) if given is not None and given != "" else ["homogeneous"]
        if not names:
            raise InputError("Choose at least one scenario.")
        if unknown := [name for name in names if name not in (*SCENARIOS, CUSTOM)]:
            raise InputError(
                f"There is no scenario {unknown[0]!r}. Choose from {', '.join(SCENARIOS)}, {CUSTOM}."
            )
        return tuple(dict.fromkeys(names))

    @field_validator("infectiousness", "susceptibility")
    @classmethod
    def _readable_trait(cls, text: str | None) -> str | None:
        parse_trait(text)
        return text

    @field_validator("strength")
    @classmethod
    def _never_stored(cls, _: str | None) -> None:
        return None

    @field_validator("R0", "attack_rate", "hourly")
    @classmethod
    def _one_strength(cls, value: float | None, info: ValidationInfo) -> float | None:
        if value is not None and (others := _strengths_in(info.data)):
            raise InputError(f"Give {others[0].replace('T', '⟨T⟩')} or {info.field_name}, not both.")
        return value

    @field_validator("low", "high")
    @classmethod
    def _around_the_strength(cls, value: float | None, info: ValidationInfo) -> float | None:
        if value is None or not set(STRENGTHS) <= set(info.data):  # The strength has an error of its own.
            return value
        if not (given := _strengths_in(info.data)):
            raise InputError("Give the strength itself first. The low and high values are in the same terms.")
        middle = info.data[given[0]]
        if value > middle if info.field_name == "low" else value < middle:
            side = "most" if info.field_name == "low" else "least"
            raise InputError(f"Must be at {side} {middle:g}, the strength itself.")
        if value > 1 and given[0] != "R0":
            raise InputError("Must be at most 1, since it is a chance.")
        return value

    @field_validator("days", "repeat_days")
    @classmethod
    def _some_time(cls, days: float | None) -> float | None:
        if days is not None and days < 0.01:
            raise InputError("A period cannot be zero. Give at least 0.01 days, such as 3.")
        return days

    @field_validator("groups", mode="before")
    @classmethod
    def _readable_groups(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            try:
                groups = {
                    name: each if isinstance(each, Group) else Group(**each) for name, each in given.items()
                }
            except TypeError:
                raise InputError(
                    "Give each group its susceptibility, infectiousness or immune share."
                ) from None
            rows = ((name, *astuple(group)) for name, group in groups.items())
            given = names_text(":".join("" if part is None else str(part) for part in row) for row in rows)
        if isinstance(given, str):
            parse_groups(given)
        return given or None

    @property
    def strength_given(self) -> str | None:
        """The field that sets the strength, if one does."""
        return next(iter(_strengths_in(vars(self))), None)

    def plain_scenario(self, name: str | None = None) -> Scenario:
        """The scenario of that name, or the first, with groups and immunity but nothing of the course."""
        name = name or self.scenarios[0]
        scenario = SCENARIOS.get(name) or Scenario(
            parse_trait(self.infectiousness), parse_trait(self.susceptibility)
        )
        if not self.groups and not self.immune:
            return scenario
        try:
            return scenario.changed(groups=parse_groups(self.groups), immune=self.immune)
        except InputError as error:
            raise FieldError(str(error), "immune") from None

    def course(self) -> Course:
        return Course(
            latent=self.latent,
            infectious=self.days,
            shape=self.shape,
            contacts=self.timing,
            repeat_days=self.repeat_days,
        )

    def start(self) -> Start:
        if ids := parse_names(self.start_ids):
            return Start(ids=ids)
        return Start(cases=self.start_cases, group=self.start_group)


DISEASE_FIELDS = frozenset(DiseaseChoice.model_fields) - set(NetworkChoice.model_fields)


def scenario_names(given: Any) -> list[str]:
    names = given if isinstance(given, list | tuple) else str(given).split(",")
    return [str(name).strip() for name in names]


def _given(values: Mapping[str, Any], name: str) -> bool:
    return values.get(name) is not None and bool(str(values[name]).strip())


def _usual_strength(values: Mapping[str, Any]) -> str:
    return "R0" if str(values.get("disease")) in PRESETS else "T"


def _chosen_strengths(values: Mapping[str, Any]) -> list[str]:
    if values.get("strength") in STRENGTHS:
        return [values["strength"]]
    return _strengths_in(values) or [_usual_strength(values)]


def _strengths_in(values: Mapping[str, Any]) -> list[str]:
    return [name for name in STRENGTHS if _given(values, name)]
