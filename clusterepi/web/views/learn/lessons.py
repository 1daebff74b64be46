"""How each lesson is shown: its words, its controls and its charts."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from dash import html

from clusterepi.study.questions.learn.result import SIMULATED_OUTBREAKS
from clusterepi.web.blocks import Block
from clusterepi.web.forms.fields import Form
from clusterepi.web.labels import R0, T_LABEL
from clusterepi.web.views.learn import charts, text


@dataclass(frozen=True, kw_only=True)
class LessonView:
    title: str
    question: str
    setup: str
    controls: Sequence[Callable[[Form], Any]]
    sentences: Callable[[Any], text.Sentences]  # From the lesson's findings.
    charts: Callable[..., list[Block]]  # From its findings, and a reading for each chart.
    method: str


@dataclass(frozen=True)
class Slider:
    field: str
    label: str
    low: float
    high: float
    step: float

    def __call__(self, form: Form) -> Any:
        return form.slider(self.field, self.label, self.low, self.high, self.step)


def _toss_again(form: Form) -> Any:
    button = html.Button("Toss the coins again", className="action toss")
    return form.row("draw", html.Div([button, form.hidden("draw")]))


def _population(form: Form) -> Any:
    cases = {
        "low-degree": "Few contacts, all in triangles",
        "cliques": "Groups that never meet",
        "small": "A small population",
    }
    return form.select("case", "Population", cases)


_PERCOLATION = "P and A are means over at least ten epidemic percolation networks, and early growth is exact."
_SIMULATION = (
    f"Each estimate comes from {SIMULATED_OUTBREAKS:,} simulated outbreaks, begun by one exposure at random."
)

VIEWS = {
    "outbreak": LessonView(
        title="One outbreak",
        question="Why do some outbreaks die out and others take off?",
        setup=(
            "Sixty synthetic people. One falls ill, and a coin is tossed for each of their contacts to see"
            " whether it passes on. Click someone else to start there, with the same coins."
        ),
        controls=[Slider("chance", "Chance of transmission (T)", low=0.1, high=0.9, step=0.05), _toss_again],
        sentences=text.outbreak,
        charts=charts.outbreak,
        method="All coins are tossed beforehand, which gives one epidemic percolation network.",
    ),
    "r0": LessonView(
        title=f"{R0} is not T⟨k⟩",
        question=f"If people have ⟨k⟩ contacts and infect a share T of them, is {R0} simply T⟨k⟩?",
        setup=(
            "Twenty thousand synthetic people have four contacts on average, paired at random, and T is"
            " 0.3. Change only how unequally the contacts are shared out: 0 gives everyone four, and 1 is"
            " Poisson."
        ),
        controls=[
            Slider("variance_ratio", "Inequality of contacts (variance over mean)", low=0, high=8, step=1)
        ],
        sentences=text.r0,
        charts=charts.r0,
        method="Growth is the ratio of the mean sizes of successive ranks in epidemic percolation networks.",
    ),
    "clustering": LessonView(
        title="Clustering and growth",
        question="What changes when your contacts know each other?",
        setup=(
            "We swap the ends of contacts in a synthetic town of 4,000, step by step. Everyone keeps their"
            " number of contacts while households, classes and offices dissolve, so whatever changes is due"
            " to them."
        ),
        controls=[Slider("town_chance", T_LABEL, low=0.06, high=0.5, step=0.02)],
        sentences=text.clustering,
        charts=charts.clustering,
        method=_PERCOLATION,
    ),
    "unevenness": LessonView(
        title="Uneven people",
        question="Does it matter whether people differ in spreading infection or in catching it?",
        setup=(
            "Five thousand synthetic people have ten random contacts on average. Spread out their"
            " infectiousness, then their susceptibility, and watch which chart moves. The spread is the"
            " standard deviation over the mean."
        ),
        controls=[
            Slider("infectiousness_spread", "Spread of infectiousness (I)", low=0, high=2, step=0.25),
            Slider("susceptibility_spread", "Spread of susceptibility (S)", low=0, high=2, step=0.25),
        ],
        sentences=text.unevenness,
        charts=charts.unevenness,
        method=_PERCOLATION,
    ),
    "weights": LessonView(
        title="Long and short contacts",
        question="Some contacts last minutes and some last all day. Can we treat them as alike?",
        setup=(
            "In this synthetic town of 4,000, the long contacts lie in households, classes and offices."
            " Deal the same durations out at random instead, by leaving fewer in place, and see how much of"
            " their effect remains."
        ),
        controls=[Slider("in_place", "Share of durations left in place", low=0, high=1, step=0.1)],
        sentences=text.weights,
        charts=charts.weights,
        method=_PERCOLATION,
    ),
    "attack-rate": LessonView(
        title="Speed and size",
        question="If we know how fast an epidemic starts, do we know how large it will be?",
        setup=(
            "Four synthetic populations each get just the transmissibility that makes their early growth"
            " the same. Mass action (even mixing) then predicts one attack rate for all four:"
            f" A = 1 − exp(−{R0} · A)."
        ),
        controls=[Slider("growth", f"Early growth ({R0})", low=1.2, high=2.8, step=0.1)],
        sentences=text.attack_rate,
        charts=charts.attack_rate,
        method=_PERCOLATION,
    ),
    "limits": LessonView(
        title="Where the rules fail",
        question="When is it not enough to know how many contacts people have?",
        setup=(
            "Clustering hardly moves the chance of an epidemic in a large population with many contacts"
            " each. These synthetic networks each break one of those conditions. Move the slider to see if"
            " the unclustered prediction recovers."
        ),
        controls=[
            _population,
            Slider("contacts", "Contacts for each person ⟨k⟩", low=2, high=12, step=1),
            Slider("group_size", "People in each of 100 groups", low=4, high=40, step=2),
            Slider("residents", "People (N)", low=20, high=500, step=10),
        ],
        sentences=text.limits,
        charts=charts.limits,
        method=_SIMULATION,
    ),
    "intervention": LessonView(
        title="Choosing a measure",
        question="Three measures prevent the same share of transmissions. Are they equally good?",
        setup=(
            "One person is exposed in a synthetic town of 4,000, with T = 0.2. Tracing stops a share of"
            " cases from infecting anyone. Precautions weaken every contact by that share. Vaccination"
            " makes that share immune."
        ),
        controls=[Slider("effort", "Share of transmissions prevented", low=0.1, high=0.7, step=0.05)],
        sentences=text.intervention,
        charts=charts.intervention,
        method=_SIMULATION,
    ),
    "vaccination": LessonView(
        title="Whom to vaccinate",
        question="A ward has only a few doses. Should they go to the patients?",
        setup=(
            "A synthetic ward has 29 patients, 27 nurses, 11 doctors and 8 office staff. One of them is"
            " exposed to infection. The vaccine is perfect, and every dose goes to one group, or to anyone"
            " at random."
        ),
        controls=[Slider("doses", "Doses", low=3, high=27, step=1)],
        sentences=text.vaccination,
        charts=charts.vaccination,
        method=_SIMULATION,
    ),
    "cohorting": LessonView(
        title="Keeping classes apart",
        question="What does a school gain by keeping its classes apart?",
        setup=(
            "One person falls ill in a synthetic school of ten classes. Cohorting removes contacts between"
            " classes, which are many but brief. Compare it with removing as much contact time at random."
        ),
        controls=[Slider("apart", "Share of contacts between classes removed", low=0.1, high=1, step=0.1)],
        sentences=text.cohorting,
        charts=charts.risks,
        method=_SIMULATION,
    ),
    "timing": LessonView(
        title="When timing matters",
        question="Does it matter when people meet, or only for how long?",
        setup=(
            "A synthetic school is empty at night and at the weekend. We replay its week of contacts as"
            " they happened, or add them up and spread them evenly. However long a case is infectious, the"
            " total dose is the same on average."
        ),
        controls=[
            Slider("infectious_days", "Days for which a case is infectious", low=0.5, high=10, step=0.5)
        ],
        sentences=text.timing,
        charts=charts.risks,
        method=_SIMULATION,
    ),
}
