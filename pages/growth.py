"""Which R0 is the right one, and what do triangles and squares take from it?"""

from typing import Any

from clusterepi.study.questions.growth.question import GrowthQuestion
from clusterepi.web.forms.disease import disease_controls
from clusterepi.web.forms.fields import Form
from clusterepi.web.forms.network import network_controls
from clusterepi.web.forms.options import more_controls
from clusterepi.web.study_page import StudyPage
from clusterepi.web.views.growth.layout import present
from clusterepi.web.views.growth.text import methods


def controls(form: Form) -> list[Any]:
    return [
        network_controls(form),
        disease_controls(form),
        more_controls(form, form.text("max_rank", "Generations shown", "Steps from the first case")),
    ]


StudyPage(
    question=GrowthQuestion,
    name="Growth",
    family="Understand it",
    heading="Which R₀ should I quote, and why do the others differ?",
    controls=controls,
    present=present,
    methods=methods,
).register_page(__name__, "/growth", order=5)
