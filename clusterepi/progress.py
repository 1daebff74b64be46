"""How long computations say how far they have got."""

from collections.abc import Callable

# Called with the share done, from 0 to 1, and a few words on the current step.
Progress = Callable[[float, str], None]


def silent(share: float, step: str) -> None:
    """Report to nobody."""


def portion(progress: Progress, start: float, stop: float) -> Progress:
    """Let a step that counts from 0 to 1 fill `start` to `stop` of the whole."""
    return lambda share, step: progress(start + (stop - start) * share, step)
