"""What each module of `questions/` declares, as its `ANALYSIS`."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from clusterepi.study.result import Result
from clusterepi.study.run import Run
from clusterepi.study.study import Question, Study


@dataclass(frozen=True)
class Analysis:
    question: type[Question]
    result: type[Result]
    answer: Callable[[Study, Run], Result]
    # Calls its kernels, given a study of sixty people. Without it, that study is answered.
    warm_up: Callable[[Study], object] | None = None
    # CSV files that are too large to be part of the result, each in chunks.
    exports: Mapping[str, Callable[[Study], Iterator[str]]] = field(default_factory=dict)
