"""The lessons' questions, and how a lesson is laid out."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from dash import html

from clusterepi.analyses.lessons import OUTBREAKS
from clusterepi.study.lessons import LessonStudy
from clusterepi.study.result import Result
from clusterepi.web.blocks import Block, Chart, Heading, Live, Note
from clusterepi.web.cards import page_link
from clusterepi.web.labels import R0
from clusterepi.web.links import study_link, study_pages
from clusterepi.web.views.learn import charts, figures
from clusterepi.web.views.learn import text as sentences


@dataclass(frozen=True)
class Lesson:
    title: str
    question: str
    setup: str
    sentences: Callable[[Result], sentences.Sentences]
    charts: Callable[..., list[Block]]
    method: str


def present(study: LessonStudy, result: Result) -> list[Block]:
    lesson, full = LESSONS[study.lesson], study.full_study()
    answer, *readings = lesson.sentences(result)
    shown = [
        replace(block, figure=figures.enlarged(block.figure)) if isinstance(block, Chart) else block
        for block in lesson.charts(result, *readings)
    ]
    reveal = html.Button("Make a guess, then show the answer", className="reveal wide")
    page = study_pages()[full["analysis"]][1].name
    links = [html.A(f"Open this study on the {page} page", href=study_link(full))]
    if later := list(LESSONS)[list(LESSONS).index(study.lesson) + 1 :]:
        links.append(page_link(f"Next: {LESSONS[later[0]].title}", "/learn", f"lesson={later[0]}"))
    onward = html.Div(links, className="onward wide")
    # The page shows the question before any result, so only a report needs it here.
    return [
        Live(reveal, [Heading(lesson.question), Note(lesson.setup)]),
        Note(answer, "answer"),
        *shown,
        Live(onward),
    ]


def methods(study: LessonStudy, result: Result) -> str:
    return f"The lesson used: {'; '.join(result.facts['setup'])}. {LESSONS[study.lesson].method}"


_PERCOLATION = "P and A are means over at least ten epidemic percolation networks, and early growth is exact."
_SIMULATION = f"Each estimate comes from {OUTBREAKS:,} simulated outbreaks, begun by one exposure at random."

LESSONS = {
    "outbreak": Lesson(
        "One outbreak",
        "Why do some outbreaks die out and others take off?",
        "Sixty synthetic people. One falls ill, and a coin is tossed for each of their contacts to see"
        " whether it passes on. Click someone else to start there, with the same coins.",
        sentences.outbreak,
        charts.outbreak,
        "All coins are tossed beforehand, which gives one epidemic percolation network.",
    ),
    "r0": Lesson(
        f"{R0} is not T⟨k⟩",
        f"If people have ⟨k⟩ contacts and infect a share T of them, is {R0} simply T⟨k⟩?",
        "Twenty thousand synthetic people have four contacts on average, paired at random, and T is 0.3."
        " Change only how unequally the contacts are shared out: 0 gives everyone four, and 1 is Poisson.",
        sentences.r0,
        charts.r0,
        "Growth is the ratio of the mean sizes of successive ranks in epidemic percolation networks.",
    ),
    "clustering": Lesson(
        "Clustering and growth",
        "What changes when your contacts know each other?",
        "We swap the ends of contacts in a synthetic town of 4,000, step by step. Everyone keeps their number"
        " of contacts while households, classes and offices dissolve, so whatever changes is due to them.",
        sentences.clustering,
        charts.clustering,
        _PERCOLATION,
    ),
    "unevenness": Lesson(
        "Uneven people",
        "Does it matter whether people differ in spreading infection or in catching it?",
        "Five thousand synthetic people have ten random contacts on average. Spread out their infectiousness,"
        " then their susceptibility, and watch which chart moves. The spread is the standard deviation over"
        " the mean.",
        sentences.unevenness,
        charts.unevenness,
        _PERCOLATION,
    ),
    "weights": Lesson(
        "Long and short contacts",
        "Some contacts last minutes and some last all day. Can we treat them as alike?",
        "In this synthetic town of 4,000, the long contacts lie in households, classes and offices. Deal the"
        " same durations out at random instead, by leaving fewer in place, and see how much of their effect"
        " remains.",
        sentences.weights,
        charts.weights,
        _PERCOLATION,
    ),
    "attack-rate": Lesson(
        "Speed and size",
        "If we know how fast an epidemic starts, do we know how large it will be?",
        "Four synthetic populations each get just the transmissibility that makes their early growth the"
        f" same. The textbook formula A = 1 − exp(−{R0} · A) then predicts one size for all four.",
        sentences.attack_rate,
        charts.attack_rate,
        _PERCOLATION,
    ),
    "limits": Lesson(
        "Where the rules fail",
        "When is it not enough to know how many contacts people have?",
        "Clustering hardly moves the chance of an epidemic in a large population with many contacts each."
        " These synthetic networks each break one of those conditions. Move the slider to see if theory"
        " recovers.",
        sentences.limits,
        charts.limits,
        _SIMULATION,
    ),
    "intervention": Lesson(
        "Choosing a measure",
        "Three measures prevent the same share of transmissions. Are they equally good?",
        "One person is exposed in a synthetic town of 4,000, with T = 0.2. Tracing stops a share of cases"
        " from infecting anyone. Precautions weaken every contact by that share. Vaccination makes that"
        " share immune.",
        sentences.intervention,
        charts.intervention,
        _SIMULATION,
    ),
    "vaccination": Lesson(
        "Whom to vaccinate",
        "A ward has only a few doses. Should they go to the patients?",
        "A synthetic ward has 29 patients, 27 nurses, 11 doctors and 8 office staff. One of them is exposed"
        " to infection. The vaccine is perfect, and every dose goes to one group, or to anyone at random.",
        sentences.vaccination,
        charts.vaccination,
        _SIMULATION,
    ),
    "cohorting": Lesson(
        "Keeping classes apart",
        "What does a school gain by keeping its classes apart?",
        "One person falls ill in a synthetic school of ten classes. Cohorting removes contacts between"
        " classes, which are many but brief. Compare it with removing as much contact time at random.",
        sentences.cohorting,
        charts.risks,
        _SIMULATION,
    ),
    "timing": Lesson(
        "When timing matters",
        "Does it matter when people meet, or only for how long?",
        "A synthetic school is empty at night and at the weekend. We replay its week of contacts as they"
        " happened, or add them up and spread them evenly. However long a case is infectious, the total dose"
        " is the same on average.",
        sentences.timing,
        charts.risks,
        _SIMULATION,
    ),
}
