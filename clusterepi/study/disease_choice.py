"""Which disease a study is about, and who is immune to it."""

from collections.abc import Mapping
from dataclasses import astuple
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator

from clusterepi.disease.course import Course
from clusterepi.disease.presets import PRESETS
from clusterepi.disease.scenarios import SCENARIOS, Group, Scenario
from clusterepi.disease.traits import SHAPE_RANGE
from clusterepi.errors import FieldError, InputError
from clusterepi.study.part import Count, Part, Share, Values, is_given
from clusterepi.study.typed import names_text, parse_groups, parse_share, parse_trait

CUSTOM = "custom"
EXAMPLES = {"example": 1, "strong-example": 2}  # Without a strength, ⟨T⟩ is so many times the typical one.
STRENGTHS = ("T", "R0", "attack_rate", "hourly", "final_size")
PRESET_FIELDS = (
    "R0",
    "low",
    "high",
    "offspring_k",
    "latent",
    "days",
    "shape",
    "symptomatic",
    "presymptomatic",
)
SYMPTOM_FIELDS = ("symptomatic", "presymptomatic")
STRENGTH_FIELDS = frozenset({*STRENGTHS, "seen", "disease", "R0_of", "attack_setting", "low", "high"})
_DETAILS = {"R0": "R0_of", "attack_rate": "attack_setting", "final_size": "seen"}
_ASKED_FOR = {
    "T": "a value of ⟨T⟩, such as 0.05",
    "R0": "a value of R₀, such as 1.5",
    "attack_rate": "an attack rate, such as 20%",
    "hourly": "a chance for each hour, such as 5%",
    "final_size": "the number of cases that were seen, such as 17",
}

_OF_THE_STRENGTH = ("R0", "low", "high")  # Among a named disease's figures.
_EMPTY = "none"  # Keeps one of those figures empty.

Reading = Literal["growth", "index"]  # R0 counts those infected by an early case, or by the first.
Amount = Annotated[float, Field(ge=0), BeforeValidator(parse_share)]


class DiseaseChoice(Part, frozen=True):
    name: str = "example"
    scenarios: tuple[str, ...] = ("homogeneous",)
    infectiousness: str | None = None
    susceptibility: str | None = None

    T: Share | None = None
    R0: float | None = Field(default=None, ge=0)
    R0_of: Reading | None = None  # Left out, it is chosen once the network is known.
    attack_rate: Share | None = None
    attack_setting: str | None = None
    hourly: Share | None = None
    final_size: Count | None = Field(default=None, ge=1)  # The cases seen in one outbreak here.
    seen: Share = Field(default=1, ge=0.01)
    low: Amount | None = None
    high: Amount | None = None
    offspring_k: float | None = Field(default=None, ge=0.001, le=1000)

    latent: float = Field(default=0, ge=0, le=10_000)
    days: float = Field(default=5, le=10_000)
    shape: float | None = Field(default=None, ge=SHAPE_RANGE[0], le=SHAPE_RANGE[1])
    symptomatic: Share = 1
    presymptomatic: float = Field(default=0, ge=0, le=10_000)
    timing: Literal["summed", "recorded"] = "summed"
    repeat_days: float | None = Field(default=None, le=100_000)

    immune: Share = 0
    groups: str | None = None

    @property
    def strength_given(self) -> str | None:
        """The field that sets the strength, if one does."""
        return next(iter(_strengths_in(vars(self))), None)

    @property
    def course(self) -> Course:
        return Course(
            latent=self.latent,
            infectious=self.days,
            shape=self.shape,
            contacts=self.timing,
            repeat_days=self.repeat_days,
            symptomatic=self.symptomatic,
            presymptomatic=self.presymptomatic,
        )

    def scenario(self, name: str | None = None) -> Scenario:
        """The scenario of that name, or the first, with groups and immunity but nothing of the course."""
        name = name or self.scenarios[0]
        if name == CUSTOM:
            scenario = Scenario(parse_trait(self.infectiousness), parse_trait(self.susceptibility))
        else:
            scenario = SCENARIOS[name]
        if not self.groups and not self.immune:
            return scenario
        try:
            return scenario.changed(groups=parse_groups(self.groups), immune=self.immune)
        except InputError as error:
            raise FieldError(str(error), "immune") from None

    def spelt_out(self) -> dict[str, Any]:
        """A named disease's figures, so that a link outlasts a change in the published ones."""
        if self.name not in PRESETS:
            return {}
        figures = {}
        for field in PRESET_FIELDS:
            if (value := getattr(self, field)) is not None:
                figures[field] = value
            elif field not in _OF_THE_STRENGTH:
                figures[field] = _EMPTY
        return figures

    @classmethod
    def unused_fields(cls, values: Values) -> set[str]:
        unused = set(STRENGTHS) - set(_chosen_strengths(values))
        unused |= {detail for strength, detail in _DETAILS.items() if strength in unused}
        if "final_size" not in unused:  # The fit gives the range.
            unused |= {"low", "high"}
        if CUSTOM not in scenario_names(values.get("scenarios")):
            unused |= {"infectiousness", "susceptibility"}
        return unused

    @staticmethod
    def with_preset(values: Values) -> dict[str, Any]:
        """A named disease fills the fields that are left out."""
        filled = dict(values)
        if preset := PRESETS.get(str(values.get("disease"))):
            own_strength = bool(_strengths_in(values)) and values.get("R0") != _EMPTY
            for field, figure in preset.figures.items():
                if figure.value is not None and not (own_strength and field in _OF_THE_STRENGTH):
                    filled.setdefault(field, figure.value)
        return filled | {field: "" for field in PRESET_FIELDS if filled.get(field) == _EMPTY}

    @classmethod
    def for_form(cls, given: Mapping[str, str]) -> dict[str, str]:
        """With a named disease's figures, and the way in which the strength is given."""
        values = {
            name: value if isinstance(value, str) else f"{value:g}"
            for name, value in cls.with_preset(given).items()
        }
        strengths = _strengths_in(values) or [_usual_strength(values)]
        return {"strength": strengths[0], **values} if len(strengths) == 1 else values

    @staticmethod
    def missing_strength(values: Values) -> dict[str, str]:
        """A message for the field that lacks it. Only an example's ⟨T⟩ is automatic."""
        if is_given(values, "strength") and values["strength"] not in STRENGTHS:
            return {"strength": f"Must be one of {', '.join(STRENGTHS)}."}
        name = _chosen_strengths(values)[0]
        if is_given(values, name) or name == _usual_strength(values) == "T":
            return {}
        return {name: f"Enter {_ASKED_FOR[name]}, or give the strength another way."}

    @field_validator("name")
    @classmethod
    def _known_disease(cls, name: str) -> str:
        if name not in (*EXAMPLES, *PRESETS):
            raise InputError(f"There is no disease {name!r}. Choose from {', '.join([*EXAMPLES, *PRESETS])}.")
        return name

    @field_validator("scenarios", mode="before")
    @classmethod
    def _known_scenarios(cls, given: Any) -> Any:
        names = scenario_names(given)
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

    @field_validator("R0", "attack_rate", "hourly", "final_size")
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
        if info.field_name == "low" and value > middle:
            raise InputError(f"Must be at most {middle:g}, the strength itself.")
        if info.field_name == "high" and value < middle:
            raise InputError(f"Must be at least {middle:g}, the strength itself.")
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
            given = names_text(_group_entry(name, group) for name, group in given.items())
        if isinstance(given, str):
            parse_groups(given)
        return given or None


def scenario_names(given: Any) -> list[str]:
    names = given if isinstance(given, list | tuple) else str(given).split(",")
    return [str(name).strip() for name in names]


def _group_entry(name: Any, given: Any) -> str:
    """As `parse_groups` reads it."""
    try:
        group = given if isinstance(given, Group) else Group(**given)
    except TypeError:
        raise InputError("Give each group its susceptibility, infectiousness or immune share.") from None
    return ":".join("" if part is None else str(part) for part in (name, *astuple(group)))


def _usual_strength(values: Values) -> str:
    return "R0" if str(values.get("disease")) in PRESETS else "T"


def _chosen_strengths(values: Values) -> list[str]:
    if values.get("strength") in STRENGTHS:
        return [values["strength"]]
    return _strengths_in(values) or [_usual_strength(values)]


def _strengths_in(values: Values) -> list[str]:
    return [name for name in STRENGTHS if is_given(values, name)]
