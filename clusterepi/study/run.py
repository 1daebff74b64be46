"""A study under way: where its network comes from, its progress, and the stages that it shows."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from operator import call
from pathlib import Path
from typing import Any

import numpy as np

from clusterepi.network.graph import Network
from clusterepi.progress import Progress, portion, silent
from clusterepi.settings import settings
from clusterepi.study.last_network import network_in_memory
from clusterepi.study.networks import NetworkFacts, stored_network
from clusterepi.study.result import Result
from clusterepi.study.study import Study

STAGED_CONTACTS = 200_000  # Smaller studies finish sooner than a browser could draw their stages.
_LOADING = 0.1  # Its share of the progress.


@dataclass
class Run:
    report: Progress = silent
    publish: Callable[[Result], None] | None = None  # A page's job has one.
    file: Path | None = None  # These three stand in for the server's copies.
    attributes: Path | None = None
    cases: Path | None = None
    staged: bool = False  # Whether the run is long enough for every stage to be worth drawing.

    def load(self, study: Study, work: float = 1) -> tuple[Network, NetworkFacts]:
        """The study's network, without its weights if they are off.

        `work` is how long this question takes for each contact, against the other pages.
        """
        loading = portion(self.report, 0, _LOADING)
        if self.file or (self.publish is None and not study.network.needs_a_file):
            network, facts = network_in_memory(study.network, self.file, self.attributes, loading)
        else:
            network, facts = stored_network(study.network, loading)
        self.staged = network.m * work > STAGED_CONTACTS
        if study.weighted:
            return network, facts
        return network.unweighted(), facts.model_copy(update={"weighted": False})

    def wants(self, study: Study, fold: str) -> bool:
        """Whether to compute one of the question's `COSTLY_FOLDS`. A program gets every table."""
        return self.publish is None or fold in study.question.open

    def progress(self, share: float, step: str) -> None:
        """Of the work that follows the loading."""
        portion(self.report, _LOADING, 1)(share, step)

    def between(self, start: float, stop: float) -> Progress:
        """For a part of the work that reports its own progress."""
        return portion(self.progress, start, stop)

    def show(self, result: Result, first_screen: bool = False) -> None:
        """Offer what is there. A finished `first_screen` is always drawn, ahead of what lies below it."""
        if self.publish and (self.staged or first_screen):
            self.publish(result)

    def side_by_side(self, start: float, stop: float, *parts: Callable[[Progress], Any]) -> Iterator[Any]:
        """The outcomes, in order, of parts that share nothing and fill `start` to `stop` of the progress.

        In a short run much of the time is Python's, which one part can spend while another's kernels run.
        A staged run does each part only when its outcome is asked for, so that stages can be shown between.
        """
        reported = start

        def forwards(share: float, step: str) -> None:
            nonlocal reported
            reported = max(reported, share)
            self.progress(reported, step)

        cuts = np.linspace(start, stop, len(parts) + 1).tolist()
        tasks = [
            partial(part, portion(forwards, *span)) for part, span in zip(parts, pairwise(cuts), strict=True)
        ]
        if self.staged or settings().threads == 1:
            yield from map(call, tasks)
        else:
            with ThreadPoolExecutor(settings().threads) as pool:
                yield from pool.map(call, tasks)
