"""What the Causes page says: how far the formula is off, and the reasons."""

from typing import NamedTuple

import pandas as pd

from clusterepi.study.questions.causes.explanation import MainCause, NoCause, clear_steps
from clusterepi.study.questions.causes.result import STEP_CONFIDENCE, CausesResult, Risks, Steps
from clusterepi.study.study import Study
from clusterepi.web.labels import R01
from clusterepi.web.views.shared.chances import (
    RARE,
    how_often,
    introductions_lead,
    large_outbreak,
    rounded_chance,
)
from clusterepi.wording import in_words, number, percent, points


class Cause(NamedTuple):
    label: str  # On a chart.
    reason: str  # In a sentence.
    model: str  # What the step leads to.
    meaning: str


CAUSES = {
    "theory": Cause("Usual formula", "", "Unclustered theory, with everyone alike", ""),
    "heterogeneity": Cause(
        "People differ",
        "that people differ",
        "The same, with the scenario and groups",
        "some catch or pass on the infection more readily than others",
    ),
    "immunity": Cause(
        "Immunity and differences",
        "immunity, with any other differences between people",
        "The same, with the scenario, groups and immunity",
        "the formula takes everyone to be susceptible, and all to be alike",
    ),
    "finite-size": Cause(
        "Limited numbers",
        "the limited number of people",
        "Contacts shuffled, keeping each person's number",
        "the formula is for an endless population, in which people never run out and luck never makes an"
        " epidemic",
    ),
    "degree-correlations": Cause(
        "Who meets the busiest",
        "the way in which busy and quiet people pair up",
        "Contacts shuffled, keeping the numbers at both ends",
        "whether people with many contacts mostly meet each other, or those with few",
    ),
    "clustering": Cause(
        "Circles of contacts",
        "that people mix in their own circles",
        "The real contacts, with weights shuffled",
        "the households, classes or teams that people form, against meeting at random",
    ),
    "weights": Cause(
        "Who is closest to whom",
        "who has close contact with whom",
        "The real network",
        "the real pattern of close and slight contacts, against dealing them out at random",
    ),
    "introductions": Cause(
        "How it is brought in",
        "how the infection is brought in",
        "With your introductions",
        "your introductions, against a single one at random",
    ),
    "timing": Cause(
        "When contacts happen",
        "the timing of the contacts",
        "With contacts at their recorded times",
        "keeping nights, days off and the order of meetings, against spreading contacts evenly",
    ),
}
KEEP_LABELS = {"degrees": "Numbers of contacts kept", "degree-pairs": "Numbers at both ends kept"}
COMING = "The reasons are on their way: the contacts must first be shuffled several times."
TABLE_READING = (
    "Each model adds one feature to the one before. Causes interact, so another order would split the same"
    f" gap differently. A step is clear if it lies outside the {STEP_CONFIDENCE:.0%} range of its error"
    " together with the chance differences between shuffled networks."
)
SUMMED = "Every step but the last sums the recorded contacts, and so ignores when they happen."
_ENDINGS = {
    "unfinished": f". {COMING}",
    "close": ", which is close.",
    "effects cancel": ", which is close, but only because effects cancel.",
    "none is clear": ". No single reason for the gap stands out from chance.",
}
_FURTHER_STEPS = {
    "introductions": " A further step puts the study's introductions in place of one at random.",
    "timing": (
        " Timed records were summed into weights, except in a last step that replays them at their times."
    ),
}


def prediction_alone(P_unclustered: float) -> str:
    return (
        "A formula that knows only how many contacts people have gives one introduction a chance of"
        f" {percent(P_unclustered)} to start an epidemic. The real chance is on its way."
    )


def answer(study: Study, steps: Steps, line: int) -> str:
    """It leads with the chance on the study's own contacts, as every page does."""
    asked = steps.as_asked()
    text = f"{introductions_lead(study)} to {large_outbreak(line)} {how_often(asked.value.iloc[-1])}"
    other = steps.chance_on_other_contacts()
    if other is not None:
        when = (
            "if the times of contacts are ignored"
            if steps.recorded
            else "with contacts at their recorded times"
        )
        text += f" ({rounded_chance(other)} {when})"

    chances = steps.from_one_introduction().value
    predicted = rounded_chance(chances.iloc[0]) if chances.iloc[0] else "0%"
    formula = f"formula that knows only how many contacts people have says {predicted}"
    if (asked.cause == "introductions").any():
        text += (
            f". For one introduction at random it is {rounded_chance(chances.iloc[-1])}, where a {formula}"
        )
    else:
        text += f". A {formula}"

    main = steps.main_cause()
    if isinstance(main, NoCause):
        return text + _ENDINGS[main.why]
    return f"{text}. {_reason(main)}"


def _reason(main: MainCause) -> str:
    which = "The main" if main.is_largest else "One clear"
    moves = "raises" if main.change > 0 else "lowers"
    text = f"{which} reason is {CAUSES[main.cause].reason}, which {moves} the chance by {points(main.change)}"
    return f"{text}, though other features pull the opposite way." if main.is_opposed else f"{text}."


def written(outcome: str, value: float) -> str:
    return number(value, 2) if outcome == "R01" else percent(value)


def steps_reading(rows: pd.DataFrame, explained: bool) -> str:
    if rows.value.isna().any():
        return "The steps that need shuffled contacts are still to come."
    if (clear := clear_steps(rows)).empty:
        return "No step stands out from chance."
    step = clear.iloc[0]
    before = written(step.outcome, step.value - step.change)
    after = written(step.outcome, step.value)
    cause = CAUSES[step.cause]
    text = f"The largest clear step, from {before} to {after}, is “{cause.label.lower()}”"
    return f"{text}: {cause.meaning}." if explained else f"{text}."


def zero_steps(chances: pd.DataFrame) -> str:
    """Why some steps of P cannot differ."""
    rows = chances[chances.why_zero != ""]
    return " ".join(
        f"“{CAUSES[row.cause].label}” adds exactly 0, as {row.why_zero}." for row in rows.itertuples()
    )


def sizes_are_known(chances: pd.DataFrame) -> bool:
    """Whether, by the steps of P, epidemics happen here often enough to have a size."""
    return bool(chances.value.iloc[-1] >= RARE)


def mixing_reading(mixing: pd.DataFrame) -> str:
    ends = mixing.groupby("keep").last()
    if not ends.accepted.any():
        return "No swap could be made: these numbers of contacts leave no other network within reach."
    left = in_words(
        [f"{percent(ends.original_share[keep])} ({label.lower()})" for keep, label in KEEP_LABELS.items()]
    )
    if ends.mixed.all():
        return f"Yes. The share of the real contacts that is left levelled off, at {left}."
    return f"Not wholly. The share of the real contacts that is left had not settled, at {left}."


def risk_reading(name: str, risks: Risks) -> str:
    described = []
    for _, row in risks.quiet_and_busy().iterrows():
        contacts = "contact" if round(row.degree) == 1 else "contacts"
        measured, predicted = percent(row[f"{name}_direct"]), percent(row[f"{name}_unclustered"])
        described.append(f"{measured} with about {row.degree:,.0f} {contacts} (formula: {predicted})")
    return f"It is {in_words(described)}."


def methods(study: Study, result: CausesResult) -> str:
    steps = result.decomposition
    if steps is None:
        return ""
    causes = set(steps.direct_steps.cause)
    further = "".join(sentence for cause, sentence in _FURTHER_STEPS.items() if cause in causes)
    networks = "network" if steps.replicates == 1 else "networks"
    return (
        "The gap between homogeneous unclustered theory and the network was split along six models, each"
        " adding one feature: differences between people, finite size (rewired with degrees kept), degree"
        " correlations (rewired with the degrees at both ends of each contact kept), clustering and"
        f" communities (the real contacts with shuffled weights), and the real weights.{further}"
        f" An epidemic is {result.line:,} cases or more. Shuffled models average {steps.rewirings}"
        f" networks, each with {steps.replicates:,} epidemic percolation {networks}, and their errors are"
        " Student intervals over those networks. The real network's chance and size come from 10,000"
        f" simulated outbreaks, and {R01} from the sum over paths of length two. The split depends on the"
        " order of the steps. In the results table, the chances and sizes quoted are in direct_value and"
        " study_value."
    )
