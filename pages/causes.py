"""Is the gap due to finite size, degree assortativity, clustering or weights?"""

from typing import Any

from clusterepi.study.questions.causes.question import CausesQuestion
from clusterepi.web.forms.disease import disease_controls
from clusterepi.web.forms.fields import Form
from clusterepi.web.forms.network import network_controls
from clusterepi.web.forms.options import more_controls
from clusterepi.web.study_page import StudyPage
from clusterepi.web.views.causes.layout import present
from clusterepi.web.views.causes.text import methods


def controls(form: Form) -> list[Any]:
    return [network_controls(form), disease_controls(form), more_controls(form)]


StudyPage(
    question=CausesQuestion,
    name="Causes",
    family="Understand it",
    heading="Why does the unclustered prediction miss here?",
    controls=controls,
    present=present,
    methods=methods,
).register_page(__name__, "/causes", order=6)
