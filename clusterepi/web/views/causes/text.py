"""What the Causes page says: how far the unclustered prediction is off, and the reasons."""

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
    "theory": Cause("Unclustered prediction", "", "Degrees alone, with everyone alike", ""),
    "heterogeneity": Cause(
        "Heterogeneity",
        "heterogeneity (people differ)",
        "The same, with the scenario and groups",
        "some catch or pass on the infection more readily than others",
    ),
    "immunity": Cause(
        "Immunity and heterogeneity",
        "immunity, with any other differences between people",
        "The same, with the scenario, groups and immunity",
        "the prediction takes everyone to be susceptible, and all to be alike",
    ),
    "finite-size": Cause(
        "Finite size",
        "finite size (the population is limited)",
        "Rewired, keeping each person's degree",
        "the prediction is for an infinite population, in which susceptible people never run out and a"
        " minor outbreak never counts as an epidemic",
    ),
    "degree-correlations": Cause(
        "Degree assortativity",
        "degree assortativity (whether people with many contacts meet each other)",
        "Rewired, keeping the degrees at both ends of each contact",
        "whether people with many contacts mostly meet each other, or those with few",
    ),
    "clustering": Cause(
        "Clustering",
        "clustering (a person's contacts also meet each other)",
        "The real contacts, with weights shuffled",
        "the households, classes or teams that people form, against meeting at random",
    ),
    "weights": Cause(
        "Placement of weights",
        "the placement of weights (who has close contact with whom)",
        "The real network",
        "the real pattern of close and slight contacts, against the same weights placed at random",
    ),
    "introductions": Cause(
        "Introductions",
        "how the infection is brought in",
        "With your introductions",
        "your introductions, against a single one at random",
    ),
    "timing": Cause(
        "Contact timing",
        "the timing of the contacts",
        "With contacts at their recorded times",
        "keeping nights, days off and the order of meetings, against spreading contacts evenly",
    ),
}
KEEP_LABELS = {"degrees": "Degrees kept", "degree-pairs": "Degrees at both ends kept"}
COMING = "The causes will follow, once the null models (rewired networks) are ready."
TABLE_READING = (
    "A null model is the network with some of its features randomised. Each row restores one feature. Causes"
    " interact, so another order would split the same gap differently. A step is clear if it lies outside"
    f" the {STEP_CONFIDENCE:.0%} range of its error and of the chance differences between rewired networks."
)
SUMMED = "Every step but the last sums the recorded contacts, and so ignores when they happen."
_ENDINGS = {
    "unfinished": f". {COMING}",
    "close": ", which is close.",
    "effects cancel": ", which is close, but only because effects cancel.",
    "none is clear": ". No single cause of the gap stands out from chance.",
}
_FURTHER_STEPS = {
    "introductions": " A further step puts the study's introductions in place of one at random.",
    "timing": (
        " Timed records were summed into weights, except in a last step that replays them at their times."
    ),
}


def prediction_alone(P_unclustered: float) -> str:
    return (
        "The unclustered prediction, from numbers of contacts alone, is that one introduction starts an"
        f" epidemic {percent(P_unclustered)} of the time. The chance on this network will follow."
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
    if (asked.cause == "introductions").any():
        text += f". For one introduction at random it is {rounded_chance(chances.iloc[-1])}"
    text += f". The unclustered prediction, from numbers of contacts alone, is {predicted}"

    main = steps.main_cause()
    if isinstance(main, NoCause):
        return text + _ENDINGS[main.why]
    return f"{text}. {_reason(main)}"


def _reason(main: MainCause) -> str:
    which = "The main" if main.is_largest else "One clear"
    moves = "raises" if main.change > 0 else "lowers"
    text = f"{which} cause is {CAUSES[main.cause].reason}, which {moves} the chance by {points(main.change)}"
    return f"{text}, though other features pull the opposite way." if main.is_opposed else f"{text}."


def written(outcome: str, value: float) -> str:
    return number(value, 2) if outcome == "R01" else percent(value)


def steps_reading(rows: pd.DataFrame, explained: bool) -> str:
    if rows.value.isna().any():
        return "The steps that need null models are still to come."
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
        return "No swap could be made: these degrees allow no other network."
    left = in_words(
        [f"{percent(ends.original_share[keep])} ({label.lower()})" for keep, label in KEEP_LABELS.items()]
    )
    if ends.mixed.all():
        return f"Yes. The share of the real contacts that is left levelled off, at {left}."
    return f"Not wholly. The share of the real contacts that is left had not levelled off, at {left}."


def risk_reading(name: str, risks: Risks) -> str:
    described = []
    for _, row in risks.quiet_and_busy().iterrows():
        contacts = "contact" if round(row.degree) == 1 else "contacts"
        measured, predicted = percent(row[f"{name}_direct"]), percent(row[f"{name}_unclustered"])
        described.append(f"{measured} with about {row.degree:,.0f} {contacts} (unclustered: {predicted})")
    return f"It is {in_words(described)}."


def methods(study: Study, result: CausesResult) -> str:
    steps = result.decomposition
    if steps is None:
        return ""
    causes = set(steps.direct_steps.cause)
    further = "".join(sentence for cause, sentence in _FURTHER_STEPS.items() if cause in causes)
    networks = "network" if steps.replicates == 1 else "networks"
    return (
        "The gap between the homogeneous unclustered prediction and the network was decomposed along six"
        " models, each adding one feature: heterogeneity, finite size (rewired with degrees kept), degree"
        " assortativity (rewired with the degrees at both ends of each contact kept), clustering and"
        f" communities (the real contacts with shuffled weights), and the real weights.{further}"
        f" An epidemic is {result.line:,} cases or more. Null models average {steps.rewirings}"
        f" networks, each with {steps.replicates:,} epidemic percolation {networks}, and their errors are"
        " Student intervals over those networks. The real network's chance and size come from 10,000"
        f" simulated outbreaks, and {R01} from the sum over paths of length two. The split depends on the"
        " order of the steps. In the results table, the chances and sizes quoted are in direct_value and"
        " study_value."
    )
