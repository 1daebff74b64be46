"""What a page's job leaves out of Explore, and what it must not change."""

import numpy as np
import pytest

from clusterepi.study.catalogue import parse_study
from clusterepi.study.run import Run
from clusterepi.study.running import answer
from clusterepi.web.blocks import Chart, Fold
from clusterepi.web.views.explore.layout import present

FIELDS = {"analysis": "explore", "network": "ward", "grid": "0.02, 0.06, 0.1", "T": 0.043}


def as_on_a_page(stages=None, **fields):
    study = parse_study(FIELDS | fields)
    result = answer(study, Run(publish=lambda stage: stages.append(present(study, stage))))
    return study, type(result).from_json(result.to_json())


@pytest.mark.parametrize("scenarios", ["homogeneous", "homogeneous,strong-both"])
def test_opening_the_folds_fills_them_and_changes_nothing_outside(scenarios):
    shut, opened = (
        present(*as_on_a_page(scenarios=scenarios, open=folds)) for folds in ("", "ranks,percolation,disease")
    )
    assert repr(shut[0].component()) == repr(opened[0].component())
    for before, after in zip(shut, opened, strict=True):
        if isinstance(before, Chart):
            assert repr(before.figure) == repr(after.figure)
            assert before.reading == after.reading and before.table.equals(after.table)
        elif isinstance(before, Fold):
            assert after.blocks()
            assert bool(before.blocks()) == (before.name == "gaps")


def test_stages_are_drawn_for_new_curves_but_not_for_a_new_T(monkeypatch):
    monkeypatch.setattr("clusterepi.study.run.STAGED_CONTACTS", -1)
    first, second = [], []
    as_on_a_page(first, seed=71)
    as_on_a_page(second, seed=71, T=0.05)
    assert (len(first), len(second)) == (4, 0)


def test_figures_between_the_rows_lie_on_the_line_between_them():
    _, result = as_on_a_page()
    found = result.interpolated("homogeneous", np.array([0.07]))
    lower, upper = result.results[found.columns].to_numpy()[-2:]
    assert found.iloc[0].to_numpy() == pytest.approx(0.75 * lower + 0.25 * upper)
