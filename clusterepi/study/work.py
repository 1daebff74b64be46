"""Studies as background jobs see them: requests in, JSON out."""

import multiprocessing
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

from clusterepi.errors import InputError
from clusterepi.progress import Progress
from clusterepi.settings import settings
from clusterepi.study.catalogue import ANALYSES, parse_study
from clusterepi.study.cost import estimated_seconds, remember_size
from clusterepi.study.keys import files_of, result_key
from clusterepi.study.run import Run
from clusterepi.study.running import answer

# Small studies that between them call every kernel. The first is the first page's.
_WARM_UPS: list[dict[str, Any]] = [
    *({"analysis": analysis, "people": 60, "T": 0.9} for analysis in ANALYSES),
    {"network": "configuration", "people": 60},
]


def identify(request: dict[str, Any]) -> tuple[str, list[str]]:
    """The result's cache key, and the uploads that it must not outlive."""
    study = parse_study(request)
    return result_key(study), [file.id for file in files_of(study)]


def estimate(request: dict[str, Any], is_export: bool) -> float:
    return estimated_seconds(parse_study(request), is_export)


def perform(request: dict[str, Any], progress: Progress, publish: Callable[[str], None]) -> str:
    study = parse_study(request)
    result = answer(study, Run(progress, lambda stage: publish(stage.to_json())))
    if result.network:
        remember_size(study.network, result.network)
    return result.to_json()


def export(request: dict[str, Any], name: str) -> Iterator[str]:
    study = parse_study(request)
    write = ANALYSES[study.analysis].exports.get(name)
    if write is None:
        raise InputError(f"This page has no download named {name!r}.")
    return write(study)


def warm_up_steps() -> list[Callable[[], None]]:
    """Each compiles or loads some kernels, so that forked jobs start ready."""
    return [partial(_warm_up, request) for request in _WARM_UPS]


def warm_up() -> None:
    """Compile every kernel into the cache on disk, on several cores."""
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(min(settings().threads, 4), context) as pool:
        list(pool.map(_warm_up, _WARM_UPS))


def _warm_up(request: dict[str, Any]) -> None:
    study = parse_study(request)
    call_kernels = ANALYSES[study.analysis].warm_up or answer
    call_kernels(study)
