"""Assumptions share their outbreaks only where a measure cannot tell them apart."""

from dataclasses import replace

import numpy as np
import pytest

import clusterepi as ce
from clusterepi.disease.measures import MEASURES
from clusterepi.kernels.hashing import stream_keys
from clusterepi.simulation.engine import Simulator
from clusterepi.study.catalogue import parse_study
from clusterepi.study.questions.interventions.assumptions import what_matters


@pytest.mark.parametrize("measure", MEASURES)
def test_outbreaks_are_shared_exactly_where_symptoms_change_nothing(measure):
    study = parse_study({"analysis": "interventions", "strategies": 0, "compare_measures": measure})
    (strategy,) = study.question.chosen_strategies().values()
    usual = Simulator.of(ce.generate_network("ward"), 0.1, course=ce.Course(latent=2, infectious=5))
    usual = replace(usual, strategy=strategy)
    hidden = replace(usual, course=replace(usual.course, symptomatic=0.3, presymptomatic=2))
    keys = stream_keys(0, "test", 200)
    same = np.array_equal(usual.in_days(keys).sizes, hidden.in_days(keys).sizes)
    assert (what_matters(usual, strategy) == what_matters(hidden, strategy)) == same
