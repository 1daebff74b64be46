"""Which network a study runs on."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, field_validator

from clusterepi.network import places
from clusterepi.readers import ReadOptions
from clusterepi.study.part import Count, Part, Seed, Share, Values
from clusterepi.study.typed import names_text, parse_factors

READ_FIELDS = tuple(ReadOptions.model_fields)
# Ids of stored files. Each opens the data, so reports and programs leave them out.
UPLOAD_FIELDS = frozenset({"upload", "degree_upload", "attributes_upload", "cases_upload"})
WARD_FIELDS = ("patients", "nurses", "doctors", "office_staff")
_FIELDS_OF_NETWORK = {
    "town": ("people", "network_seed", "setting_weights"),
    "school": ("network_seed", "classes", "class_size"),
    "ward": ("network_seed", *WARD_FIELDS),
    "configuration": ("people", "network_seed", "degrees"),
    "triangles": ("people", "network_seed", "mean_degree", "triangle_share"),
    "cliques": ("people", "clique_size", "isolated"),
    "upload": ("upload", "attributes_upload", "setting_weights", *READ_FIELDS),
    "shared": ("shared", "attributes_upload", "setting_weights", *READ_FIELDS),
}
_FIELDS_OF_DEGREES = {
    "poisson": ("mean_degree",),
    "regular": ("degree",),
    "geometric": ("mean_degree",),
    "negative-binomial": ("mean_degree", "dispersion"),
    "bimodal": ("mean_degree", "high_mean", "high_share"),
    "power-law": ("exponent", "cutoff"),
    "typed": ("degree_table",),
    "file": ("degree_upload", "degree_column"),
}
NETWORK_FIELDS = frozenset({"network"}.union(*_FIELDS_OF_NETWORK.values(), *_FIELDS_OF_DEGREES.values()))

HeadCount = Annotated[Count, Field(ge=0, le=places.MOST_PEOPLE)]


class NetworkChoice(Part, frozen=True):
    kind: Literal["town", "school", "ward", "configuration", "triangles", "cliques", "upload", "shared"] = (
        "town"
    )
    people: Count = Field(default=50_000, ge=1, le=2_000_000)
    network_seed: Seed = 0
    setting_weights: str | None = None

    classes: Count = Field(default=places.CLASSES, ge=1, le=places.MOST_PEOPLE // 2)
    class_size: Count = Field(default=places.CLASS_SIZE, ge=1, le=places.LARGEST_CLASS, validate_default=True)
    patients: HeadCount = places.PATIENTS
    nurses: HeadCount = places.NURSES
    doctors: HeadCount = places.DOCTORS
    office_staff: HeadCount = Field(default=places.OFFICE_STAFF, validate_default=True)

    degrees: Literal[
        "poisson", "regular", "geometric", "negative-binomial", "bimodal", "power-law", "typed", "file"
    ] = "poisson"
    mean_degree: float = Field(default=4, ge=0, le=5000)
    degree: int = Field(default=3, ge=0, le=5000)
    dispersion: float = Field(default=2, ge=0.01, le=1e6)
    high_mean: float = Field(default=20, ge=0, le=5000)
    high_share: Share = 0.2
    exponent: float = Field(default=2.2, ge=0, le=10)
    cutoff: float = Field(default=100, ge=1, le=40_000)
    degree_table: str = "2: 0.5, 10: 0.5"
    degree_upload: str | None = None
    degree_column: str | None = None

    triangle_share: Share = 0.8
    clique_size: Count = Field(default=10, ge=1, le=5000)
    isolated: Count = Field(default=0, ge=0, le=2_000_000)

    upload: str | None = None
    shared: str | None = None
    attributes_upload: str | None = None  # A table of the people in that file.
    reading: ReadOptions = ReadOptions()

    @classmethod
    def unused_fields(cls, values: Values) -> set[str]:
        used = _used_fields(str(values.get("network") or "town"), str(values.get("degrees") or "poisson"))
        return set(NETWORK_FIELDS - used)

    @field_validator("class_size")
    @classmethod
    def _school_within_limits(cls, size: int, info: ValidationInfo) -> int:
        if "classes" in info.data:
            places.check_head_count(info.data["classes"] * (size + 1))
        return size

    @field_validator("office_staff")
    @classmethod
    def _ward_within_limits(cls, staff: int, info: ValidationInfo) -> int:
        if all(name in info.data for name in WARD_FIELDS[:-1]):
            places.check_head_count(staff + sum(info.data[name] for name in WARD_FIELDS[:-1]))
        return staff

    @field_validator("setting_weights", mode="before")
    @classmethod
    def _readable_factors(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            given = names_text(f"{name}: {factor}" for name, factor in given.items())
        if isinstance(given, str):
            parse_factors(given)
        return given or None

    def uses(self, field: str) -> bool:
        return field in _used_fields(self.kind, self.degrees)

    @property
    def is_read(self) -> bool:
        return self.kind in ("upload", "shared")

    @property
    def needs_a_file(self) -> bool:
        return self.is_read or self.uses("degree_upload")


def _used_fields(kind: str, degrees: str) -> set[str]:
    used = {"network", *_FIELDS_OF_NETWORK.get(kind, ())}
    if "degrees" in used:
        used.update(_FIELDS_OF_DEGREES.get(degrees, ()))
    return used
