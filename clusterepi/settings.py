"""Settings, each read from the environment variable CLUSTEREPI_<NAME>."""

import os
from functools import lru_cache
from pathlib import Path

from pydantic import BaseModel, Field, NonNegativeFloat, PositiveFloat, PositiveInt, ValidationError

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

    shared_networks: Path | None = None
    quota_bytes: PositiveInt = 20_000_000_000
    retention_days: NonNegativeFloat = 90  # Since an upload was last used; 0 keeps it for ever.
    network_cache_bytes: PositiveInt = 10_000_000_000
    result_cache_bytes: PositiveInt = 1_000_000_000
    memory_cache_bytes: PositiveInt = 150_000_000  # For each network, which gets more if it is large.

    max_jobs: PositiveInt = Field(default_factory=lambda: max(2, _usable_cores() // 2))
    max_queued_jobs: PositiveInt = 100
    short_job_seconds: PositiveFloat = 20
    ask_seconds: PositiveFloat = 60
    job_seconds: PositiveFloat = 1800
    job_memory_bytes: PositiveInt = 8_000_000_000
    abandon_seconds: PositiveFloat = 90  # Browsers slow a hidden tab's timers to one a minute.
    redis_url: str | None = Field(default=None, pattern=r"^rediss?://", repr=False)
    worker_wait_seconds: PositiveFloat = 20

    password: str | None = Field(default=None, repr=False)
    secret_key: str | None = Field(default=None, min_length=16, repr=False)
    url_prefix: str = Field(default="/", pattern=r"^[A-Za-z0-9_~/-]+$")
    allowed_hosts: str = ""
    proxies: int = Field(default=0, ge=0)
    web_workers: PositiveInt = 2
    web_threads: PositiveInt = 8


_VARIABLES = [PREFIX + name.upper() for name in Settings.model_fields]


def settings() -> Settings:
    """The settings in force now. An empty variable counts as unset."""
    return _validated(tuple(map(os.environ.get, _VARIABLES)))


@lru_cache(maxsize=1)  # Inner loops ask, and validating takes far longer than looking.
def _validated(values: tuple[str | None, ...]) -> Settings:
    given = {name: value for name, value in zip(Settings.model_fields, values, strict=True) if value}
    try:
        return Settings.model_validate(given)
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(f"The setting {PREFIX}{str(problem['loc'][0]).upper()}: {problem['msg']}.") from None
