"""How likely, how large and how fast is an epidemic here?"""

from typing import Any

from clusterepi.study.questions.explore import ExploreQuestion
from clusterepi.web.forms.disease import disease_controls, outbreak_options
from clusterepi.web.forms.fields import Form
from clusterepi.web.forms.network import network_controls
from clusterepi.web.forms.options import more_controls
from clusterepi.web.study_page import StudyPage
from clusterepi.web.views.explore.layout import present
from clusterepi.web.views.explore.text import methods

AXES = {"near": "Around the threshold", "whole": "All of ⟨T⟩", "log": "All of ⟨T⟩, logarithmic"}


def controls(form: Form) -> list[Any]:
    rare = [
        form.select("axis", "Charts show", AXES),
        form.text("grid", "Grid of ⟨T⟩", "Values, or start:stop:count", "dense at the threshold"),
    ]
    return [
        network_controls(form),
        disease_controls(form, several=True),
        more_controls(form, *outbreak_options(form), *rare),
    ]


StudyPage(
    question=ExploreQuestion,
    name="Explore",
    family="Your population",
    heading="How likely, how large and how fast is an epidemic?",
    controls=controls,
    present=present,
    methods=methods,
).register_page(__name__, "/", order=0)
