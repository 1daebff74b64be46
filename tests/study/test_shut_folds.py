"""Outbreaks and Interventions with their folds shut: less is computed, and nothing that shows differs."""

from dataclasses import replace

import pandas as pd
import pytest

import clusterepi as ce
from clusterepi.analyses.strategies import direct_comparison, simulate_strategies
from clusterepi.simulation.sampling import Effort
from clusterepi.study.catalogue import parse_study
from clusterepi.study.model import Model
from clusterepi.study.questions.interventions.assumptions import other_assumptions
from clusterepi.study.run import Run
from clusterepi.study.running import answer
from clusterepi.web.blocks import Chart, Fold, Note, Table
from clusterepi.web.views.interventions import layout as interventions
from clusterepi.web.views.interventions import text as interventions_text
from clusterepi.web.views.outbreaks import layout as outbreaks

WARD = {"version": 2, "network": "ward", "T": 0.05, "weeks": 1}
PAGES = {
    "outbreaks": (outbreaks.present, {"simulations": 20}),
    "interventions": (interventions.present, {"compare_measures": "vaccinated"}),
}


def on_the_page(study):
    return answer(study, Run(publish=lambda _: None))


def outside_the_folds(blocks):
    return [
        repr(replace(block, table=block.table.to_csv()) if isinstance(block, Chart | Table) else block)
        for block in blocks
        if not isinstance(block, Fold)
    ]


@pytest.mark.parametrize("analysis", PAGES)
def test_each_costly_fold_is_computed_only_when_open_and_changes_nothing_outside_it(analysis):
    present, fields = PAGES[analysis]
    shut = parse_study({"analysis": analysis, **WARD, **fields})
    result = on_the_page(shut)
    expected = outside_the_folds(present(shut, result))
    assert next(iter(result.tables.values())).P_direct[0] > 0
    costly = shut.question.COSTLY_FOLDS
    for name in costly:
        study = parse_study({"analysis": analysis, **WARD, **fields, "open": name})
        blocks = present(study, on_the_page(study))
        assert outside_the_folds(blocks) == expected
        filled = {block.name for block in blocks if isinstance(block, Fold) and block.blocks()}
        assert filled & costly == {name}


def test_timing_is_outside_the_folds_unless_it_matters_little():
    study = parse_study({"analysis": "interventions", **WARD, "compare_measures": "vaccinated"})
    result = on_the_page(study)
    for verdict, shows in (("matters", True), ("unclear", True), ("matters little", False)):
        result.timing.verdict = verdict
        notes = [block.text for block in interventions.present(study, result) if isinstance(block, Note)]
        assert any("This page uses summed contacts" in note for note in notes) == shows
    assert "percolation networks" not in interventions_text.methods(study, result)


def test_assumptions_that_share_outbreaks_give_what_each_would_alone():
    measures = "isolated,screened,quarantined,close_at,dose_reduction"
    study = parse_study({"analysis": "interventions", **WARD, "compare_measures": measures})
    result = on_the_page(study)
    model = Model.of(study, ce.generate_network("ward"))
    strategies = study.question.chosen_strategies()
    for words, simulator in other_assumptions(model, strategies.values()).items():
        found = simulate_strategies(simulator, strategies, Effort(2500, work=6e6, fewest=2), model.line)
        alone = direct_comparison(found)
        shared = result.assumptions[result.assumptions.assumption == words].reset_index()
        pd.testing.assert_frame_equal(shared[alone.columns], alone, check_exact=True)
