"""If an infection gets in, how many cases follow, when, and among whom?"""

from typing import Any

from clusterepi.study.questions.outbreaks import OutbreaksQuestion
from clusterepi.web.forms.disease import disease_controls, outbreak_options
from clusterepi.web.forms.fields import Form
from clusterepi.web.forms.network import network_controls
from clusterepi.web.forms.options import more_controls
from clusterepi.web.study_page import StudyPage
from clusterepi.web.views.outbreaks.layout import present
from clusterepi.web.views.outbreaks.text import methods

PERIODS = {"fixed": "As set for the disease", "exponential": "Exponential"}


def controls(form: Form) -> list[Any]:
    rare = [form.text("simulations", "Simulations in the percolation check", "At each ⟨T⟩")]
    if "period" in form.given:
        rare.append(form.select("period", "Infectious period, for the curves alone", PERIODS))
    return [
        network_controls(form),
        disease_controls(form),
        more_controls(form, *outbreak_options(form), *rare),
        form.hidden("at_least"),
    ]


StudyPage(
    question=OutbreaksQuestion,
    name="Outbreaks",
    family="Your population",
    heading="If it gets in: how many cases, when, and who?",
    controls=controls,
    present=present,
    methods=methods,
).register_page(__name__, "/outbreaks", order=3)
