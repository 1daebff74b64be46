"""What the Causes page says: how far the formula is off, and the reasons."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from clusterepi.analyses.decomposition import NOISE_CONFIDENCE
from clusterepi.analyses.statistics import widened
from clusterepi.study.causes import CausesStudy
from clusterepi.study.result import Result
from clusterepi.web.labels import R01
from clusterepi.web.views.shared.chances import (
    RARE,
    how_often,
    introductions_lead,
    large_outbreak,
    rounded_chance,
)
from clusterepi.wording import exceeds_noise, in_words, number, percent, points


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
    f" gap differently. A step is clear if it lies outside the {NOISE_CONFIDENCE:.0%} range of its error"
    " together with the chance differences between shuffled networks."
)
NOTICEABLE = 0.005  # A smaller step rounds to nothing.
_CANCELLING = 0.02  # Opposite steps of this size make a close formula a lucky one.


def ladders_in(result: Result) -> dict[str, pd.DataFrame]:
    """The steps that the page shows for P, A and R01. Their errors give 95% intervals at ±1.96."""
    steps, rewirings = result.tables["steps"], result.facts["rewirings"]
    growth = steps[steps.outcome == "R01"]
    growth = growth.assign(**{name: widened(growth[name], rewirings) for name in ("value_se", "change_se")})
    both = pd.concat([result.tables["direct_steps"], growth], ignore_index=True).fillna({"why_zero": ""})
    if result.facts["immunity"]:
        both["cause"] = both.cause.replace("heterogeneity", "immunity")
    return {str(name): rows for name, rows in both.groupby("outcome", sort=False)}


def clear_steps(rows: pd.DataFrame) -> pd.DataFrame:
    """One outcome's steps that stand out from chance, the largest first."""
    clear = rows[rows.exceeds_noise & (rows.change.abs() >= NOTICEABLE)]
    return clear.loc[clear.change.abs().sort_values(ascending=False).index]


def answer(study: CausesStudy, rows: pd.DataFrame, line: int) -> str:
    """From the steps of P. It leads with the chance on the study's own contacts, as every page does."""
    other = ""
    if (last := rows.iloc[-1]).cause == "timing":
        summed = study.timing == "summed"
        if last.exceeds_noise and abs(last.change) >= 0.01:
            when = (
                "with contacts at their recorded times" if summed else "if the times of contacts are ignored"
            )
            other = f" ({rounded_chance(last.value if summed else last.value - last.change)} {when})"
        rows = rows[:-1] if summed else rows
    text = f"{introductions_lead(study)} to {large_outbreak(line)} {how_often(rows.value.iloc[-1])}{other}."
    if (rows.cause == "introductions").any():  # The formula is for one at random, so compare it with that.
        rows = rows[~rows.cause.isin(["introductions", "timing"])]
        text += f" For one introduction at random it is {rounded_chance(rows.value.iloc[-1])}, where a"
    else:
        text += " A"
    end, theory = rows.iloc[-1], rows.value.iloc[0]
    predicted = rounded_chance(theory) if theory else "0%"
    text += f" formula that knows only how many contacts people have says {predicted}"
    if rows.value.isna().any():
        return f"{text}. {COMING}"
    gap, clear = end.value - theory, clear_steps(rows)
    towards, against = clear[clear.change * gap > 0], clear[clear.change * gap < 0]
    if abs(gap) < 0.01 or not exceeds_noise(gap, end.value_se):
        cancel = (clear.change >= _CANCELLING).any() and (clear.change <= -_CANCELLING).any()
        return f"{text}, which is close" + (", but only because effects cancel." if cancel else ".")
    if towards.empty:
        return f"{text}. No single reason for the gap stands out from chance."
    main = towards.iloc[0]
    # A step that is lost in noise may still be the larger one.
    rank = "The main" if abs(main.change) >= (rows.change * np.sign(gap)).max() else "One clear"
    text += f". {rank} reason is {CAUSES[main.cause].reason}, which {_effect(main)}"
    if len(against) and abs(against.change.iloc[0]) >= abs(main.change) / 2:
        text += ", though other features pull the opposite way"
    return f"{text}."


def _effect(step: pd.Series) -> str:
    return f"{'raises' if step.change > 0 else 'lowers'} the chance by {points(step.change)}"


def written(outcome: str, value: float) -> str:
    return number(value, 2) if outcome == "R01" else percent(value)


def steps_reading(rows: pd.DataFrame, explained: bool) -> str:
    if rows.value.isna().any():
        return "The steps that need shuffled contacts are still to come."
    if (clear := clear_steps(rows)).empty:
        return "No step stands out from chance."
    step = clear.iloc[0]
    before, after = (written(step.outcome, value) for value in (step.value - step.change, step.value))
    cause = CAUSES[step.cause]
    text = f"The largest clear step, from {before} to {after}, is “{cause.label.lower()}”"
    return f"{text}: {cause.meaning}." if explained else f"{text}."


def zero_steps(ladders: dict[str, pd.DataFrame]) -> str:
    """Why some steps of the chance cannot differ."""
    rows = ladders["P"][ladders["P"].why_zero != ""]
    return " ".join(
        f"“{CAUSES[row.cause].label}” adds exactly 0, as {row.why_zero}." for row in rows.itertuples()
    )


def mixing_caution(mixing: pd.DataFrame) -> str:
    if mixing.mixed.all():
        return ""
    return (
        "The shuffling had not finished when its time ran out. It keeps part of the real structure, which"
        " moves some of the effect of circles to the earlier steps."
    )


def sizes_are_known(ladders: dict[str, pd.DataFrame]) -> bool:
    """Whether epidemics happen here often enough to have a size."""
    return bool(ladders["P"].value.iloc[-1] >= RARE)


def summed_records(result: Result) -> str:
    if result.facts["disease"]["repeat_days"] is None:
        return ""
    return "Every step but the last sums the recorded contacts, and so ignores when they happen."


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


def risk_reading(name: str, by_degree: pd.DataFrame) -> str:
    share = by_degree.people.cumsum() / by_degree.people.sum()
    low, high = (by_degree[share >= quantile].iloc[0] for quantile in (0.1, 0.9))
    described = [
        f"{percent(row[f'{name}_direct'])} with about {row.degree:,.0f}"
        f" contact{'s' * (round(row.degree) != 1)} (formula: {percent(row[f'{name}_unclustered'])})"
        for row in ([low] if low.name == high.name else [low, high])
    ]
    return f"It is {in_words(described)}."


def methods(study: CausesStudy, result: Result) -> str:
    facts = result.facts
    if "steps" not in result.tables:
        return ""
    further = {
        "introductions": " A further step puts the study's introductions in place of one at random.",
        "timing": (
            " Timed records were summed into weights, except in a last step that replays them at their times."
        ),
    }
    return (
        "The gap between homogeneous unclustered theory and the network was split along six models, each"
        " adding one feature: differences between people, finite size (rewired with degrees kept), degree"
        " correlations (rewired with the degrees at both ends of each contact kept), clustering and"
        " communities (the real contacts with shuffled weights), and the real weights."
        + "".join(
            text for cause, text in further.items() if (result.tables["direct_steps"].cause == cause).any()
        )
        + (
            f" An epidemic is {facts['line']:,} cases or more. Shuffled models average {facts['rewirings']}"
            f" networks, each with {facts['replicates']:,} epidemic percolation"
            f" network{'s' * (facts['replicates'] > 1)}, and their errors are Student intervals over those"
            f" networks. The real network's chance and size come from 10,000 simulated outbreaks, and {R01}"
            " from the sum over paths of length two. The split depends on the order of the steps. In"
            " the results table, the chances and sizes quoted are in direct_value and study_value."
        )
    )
