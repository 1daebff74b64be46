"""Parts of a study that run side by side."""

import threading

import pytest

from clusterepi.study.run import Run


def test_outcomes_keep_their_order_and_progress_never_goes_back(monkeypatch):
    monkeypatch.setenv("CLUSTEREPI_THREADS", "2")
    shares, overtaken = [], threading.Event()

    def slow(progress):
        assert overtaken.wait(30)
        progress(0.5, "Slow")
        return "first"

    def quick(progress):
        progress(0.5, "Quick")
        overtaken.set()
        return "second"

    run = Run(lambda share, step: shares.append(share))
    assert list(run.side_by_side(0, 1, slow, quick)) == ["first", "second"]
    assert shares == pytest.approx([0.775, 0.775])  # Loading is the first tenth.


def test_a_staged_run_does_each_part_only_when_it_is_asked_for():
    done = []
    outcomes = Run(staged=True).side_by_side(0, 1, lambda _: done.append(1), lambda _: done.append(2))
    next(outcomes)
    assert done == [1]
