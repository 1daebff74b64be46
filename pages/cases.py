"""What does an observed outbreak say about the disease here?"""

from typing import Any

from clusterepi.study.questions.cases import CasesQuestion
from clusterepi.web.forms.disease import disease_controls
from clusterepi.web.forms.fields import Form
from clusterepi.web.forms.network import network_controls
from clusterepi.web.forms.options import more_controls
from clusterepi.web.study_page import StudyPage
from clusterepi.web.views.cases.form import linelist_controls
from clusterepi.web.views.cases.layout import present
from clusterepi.web.views.cases.text import methods


def controls(form: Form) -> list[Any]:
    is_fitted = bool(form.value("cases_upload"))
    return [network_controls(form), disease_controls(form, is_fitted=is_fitted), more_controls(form)]


StudyPage(
    question=CasesQuestion,
    name="Cases",
    family="Your population",
    heading="What do your cases say about the disease here?",
    controls=controls,
    present=present,
    methods=methods,
    above=linelist_controls,
    intervals="Intervals and bands hold 90% of the posterior distribution.",
).register_page(__name__, "/cases", order=2)
