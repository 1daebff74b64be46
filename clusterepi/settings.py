"""Settings, each read from the environment variable CLUSTEREPI_<NAME>."""

import os
from pathlib import Path

from pydantic import BaseModel, Field, PositiveInt, ValidationError

from clusterepi.errors import InputError

PREFIX = "CLUSTEREPI_"


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Settings(BaseModel, frozen=True):
    home: Path = Field(default_factory=lambda: Path.home() / ".clusterepi")
    threads: PositiveInt = Field(default_factory=lambda: min(_usable_cores(), 8))

    max_upload_bytes: PositiveInt = 1_000_000_000
    max_unpacked_bytes: PositiveInt = 4_000_000_000
    max_edges: PositiveInt = 50_000_000
    max_people: PositiveInt = 20_000_000
    max_xml_depth: PositiveInt = 64


def settings() -> Settings:
    """The settings in force now. An empty variable counts as unset."""
    given = {
        name: value for name in Settings.model_fields if (value := os.environ.get(PREFIX + name.upper()))
    }
    try:
        return Settings.model_validate(given)
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(f"The setting {PREFIX}{str(problem['loc'][0]).upper()}: {problem['msg']}.") from None
