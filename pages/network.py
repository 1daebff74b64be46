"""Was my file read correctly, and who is in it?"""

from typing import Any

from clusterepi.study.questions.network import NetworkQuestion
from clusterepi.web.forms.disease import weights_switch
from clusterepi.web.forms.fields import Form, only_with
from clusterepi.web.forms.network import network_controls
from clusterepi.web.forms.options import more_controls
from clusterepi.web.forms.reading import reading_controls
from clusterepi.web.study_page import StudyPage
from clusterepi.web.views.network.layout import present
from clusterepi.web.views.network.text import methods


def controls(form: Form) -> list[Any]:
    def offered(name: str, fact: str, control: Any) -> Any:
        """A field that is set must stay in reach, even if the file cannot be read with it."""
        return control if name in form.given else only_with(fact, control)

    choices = {"": "Detect", "none": "No groups"}
    group = form.select("group", "Divide people into groups by", choices, options_from="attribute_names")
    bands = form.text("bands", "Cut a number into bands at", placeholder="such as 18, 65")
    listed = form.switch("keep_listed", "Count listed people with no contacts")
    return [
        network_controls(form),
        offered("group", "attribute_names", group),
        offered("bands", "has_numbers", bands),
        offered("keep_listed", "people_file", listed),
        weights_switch(form),
        more_controls(form),
    ]


StudyPage(
    question=NetworkQuestion,
    name="Network",
    family="Your population",
    heading="Who is in this network, and who meets whom?",
    controls=controls,
    present=present,
    methods=methods,
    above=reading_controls,
).register_page(__name__, "/network", order=1)
