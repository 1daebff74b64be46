"""Studies as background jobs see them: requests in, JSON out."""

from collections.abc import Callable
from typing import Any

from clusterepi.progress import Progress
from clusterepi.study.catalogue import KINDS, parse_study


def identify(request: dict[str, Any]) -> tuple[str, str | None]:
    """The result's cache key, and the upload that it must not outlive."""
    study = parse_study(request)
    file = study.stored_file()
    return study.key(), file.id if file else None


def perform(request: dict[str, Any], progress: Progress, publish: Callable[[str], None]) -> str:
    return parse_study(request).run(progress, lambda stage: publish(stage.to_json())).to_json()


def warm_up() -> None:
    """Compile or load the kernels by running small studies, so that forked jobs start ready."""
    for analysis in KINDS:
        parse_study({"analysis": analysis, "people": 60, "T": 0.9}).warm_up()
    parse_study({"network": "configuration", "people": 60, "grid": "1"}).warm_up()
