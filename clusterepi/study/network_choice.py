"""Which network a study runs on."""

from typing import Literal

from pydantic import Field

from clusterepi.readers import ReadOptions
from clusterepi.study.part import Count, Part, Seed, Share, Values

READ_FIELDS = tuple(ReadOptions.model_fields)
# Ids of stored files. Each opens the data, so reports and programs leave them out.
UPLOAD_FIELDS = frozenset({"upload", "degree_upload", "attributes_upload"})
_FIELDS_OF_NETWORK = {
    "town": ("people", "network_seed"),
    "school": ("network_seed",),
    "ward": ("network_seed",),
    "configuration": ("people", "network_seed", "degrees"),
    "triangles": ("people", "network_seed", "mean_degree", "triangle_share"),
    "cliques": ("people", "clique_size", "isolated"),
    "upload": ("upload", "attributes_upload", *READ_FIELDS),
    "shared": ("shared", "attributes_upload", *READ_FIELDS),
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


class NetworkChoice(Part, frozen=True):
    kind: Literal["town", "school", "ward", "configuration", "triangles", "cliques", "upload", "shared"] = (
        "town"
    )
    people: Count = Field(default=50_000, ge=1, le=2_000_000)
    network_seed: Seed = 0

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
