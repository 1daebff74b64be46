"""What the Explore page says of its rows of results."""

import numpy as np
import pandas as pd

from clusterepi.study.disease_words import SCENARIO_LABELS
from clusterepi.study.questions.explore.result import (
    RANKS,
    WELL_ABOVE_THRESHOLD,
    ExploreResult,
    median_misses,
)
from clusterepi.study.study import Study
from clusterepi.web.labels import R0, R01
from clusterepi.web.views.shared.chances import FEWEST_FOR_AN_EPIDEMIC, RARE, chance_and_size
from clusterepi.wording import chance, exceeds_noise, in_words, number, percent, significant

MEASURING = "Theory is drawn. The measurements are on their way."
NEGLIGIBLE_GAP = 0.002
_ABOUT_RIGHT, _SLIGHT = 0.02, 0.06  # Gaps, as shares of the measured value.
_FALLEN = 0.98  # Of a peak.
_DISAGREEMENTS = {
    "introductions": "it is for one introduction at random",
    "own line": "it takes no account of your line at {line:,} cases",
    "communities": "it counts only the largest of several communities in which an outbreak can take hold",
    "small place": "it assumes one giant component, and {people:,} people are too few for a clear one",
    "no clear giant": "it assumes one giant component, and at this strength there is no clear one",
}


def answer(study: Study, result: ExploreResult, row: pd.Series) -> str:
    text = chance_and_size(study, row.P_direct, row.A_direct, result.line, result.network.people)
    if "R01" not in row:
        return text
    if result.line < FEWEST_FOR_AN_EPIDEMIC and not result.own_line:
        return (
            f"{text} So few people have contacts that no outbreak is an epidemic, and theory does not apply."
        )
    verdicts = {}
    if not result.own_line:  # The prediction is for major outbreaks, whatever size the user asks about.
        if row.P_direct >= RARE or row.P_direct_unclustered > 0:
            verdicts["the chance"] = _verdict(row.P_direct, row.P_direct_se, row.P_direct_unclustered)
        if row.P_direct >= RARE:
            verdicts["the share infected"] = _verdict(row.A_direct, row.A_direct_se, row.A_unclustered)
    verdicts["early growth"] = _verdict(row.R01, row.R01_se, row.R0_unclustered)
    outcomes_by_verdict: dict[str, list[str]] = {}
    for outcome, verdict in verdicts.items():
        outcomes_by_verdict.setdefault(verdict, []).append(outcome)
    clauses = [f"{verdict} {in_words(outcomes)}" for verdict, outcomes in outcomes_by_verdict.items()]
    return f"{text} The usual unclustered prediction {', and '.join(clauses)}."


def _verdict(value: float, error: float, predicted: float) -> str:
    gap = predicted - value
    if abs(gap) <= _ABOUT_RIGHT * value + 1e-9:
        return "gives about the right value for"
    if not exceeds_noise(gap, error):
        return "lies within the noise of simulation for"
    direction = "overstates" if gap > 0 else "understates"
    return f"slightly {direction}" if abs(gap) < _SLIGHT * value else direction


def why_estimates_differ(result: ExploreResult, row: pd.Series) -> str:
    """Why the percolation estimate is not the one quoted, or nothing where the two agree."""
    if (disagreement := result.disagreement(row)) is None:
        return ""
    reason = _DISAGREEMENTS[disagreement].format(line=result.line, people=result.network.people)
    return (
        f"These figures come from simulated outbreaks. The paper's estimate (chance {percent(row.P)}, share"
        f" infected {percent(row.A)}) differs because {reason}."
    )


def summed_records(result: ExploreResult) -> str:
    if (recorded := result.recorded) is None:
        return ""
    return (
        "This page sums the recorded contacts. At their recorded times, which Outbreaks and Interventions"
        f" use, the chance is {chance(recorded.P_direct, recorded.P_direct_se)}."
    )


def share_reading(result: ExploreResult, name: str, shown: pd.Index) -> str:
    """The widest gap of P or A from its prediction, among the rows of the results that are `shown`."""
    if name not in result.results:
        return MEASURING
    if result.own_line:
        return f"The unclustered prediction takes no account of your line at {result.line:,} cases."
    rows = result.best_estimates(name).filter(shown, axis="index")
    if rows.empty:
        return "At every ⟨T⟩ shown, epidemics are rare or impossible."
    gaps = (rows.value - rows.predicted).abs()
    # Many points are compared at once, so one must stand further out to count.
    clear = gaps[gaps > 3 * rows.error + 1e-9]
    if clear.empty:
        return "It follows the unclustered prediction within its error."
    if clear.max() < NEGLIGIBLE_GAP:
        negligible = percent(NEGLIGIBLE_GAP)
        return f"It follows the unclustered prediction: no gap beyond its error reaches {negligible}."
    row = rows.loc[clear.idxmax()]
    which = f" for {SCENARIO_LABELS[row.scenario].lower()}" if result.results.scenario.nunique() > 1 else ""
    return (
        f"The widest gap is at ⟨T⟩ = {significant(row['T'])}{which}: {percent(row.value)} on the network,"
        f" {percent(row.predicted)} in theory."
    )


def growth_reading(rows: pd.DataFrame) -> str:
    if "R01" not in rows or rows.empty:
        return MEASURING
    peak = rows.loc[rows.R01.idxmax()]
    if rows.R01.iloc[-1] < _FALLEN * peak.R01 - 3 * peak.R01_se:
        return f"{R01} peaks at {number(peak.R01, 1)} and then falls, only because people run out."
    last = rows.iloc[-1]
    return (
        f"At ⟨T⟩ = {significant(last['T'])}, an early case infects {number(last.R01, 2)}, against"
        f" {number(last.R0_unclustered, 2)} in theory."
    )


def ranks_reading(row: pd.Series) -> str:
    if "R0_1" not in row:
        return MEASURING
    opening = f"The first case infects {number(row.R00, 2)}, and each of those infects {number(row.R01, 2)}"
    later = [row[f"R0_{rank}"] for rank in RANKS[2:] if not row[f"R0_{rank}_finite_size"]]
    if not later:
        return f"{opening}; later generations run short of people."
    if not (later := [ratio for ratio in later if np.isfinite(ratio)]):
        return f"{opening}; no outbreak was seen to go further."
    low, high = number(min(later), 2), number(max(later), 2)
    return f"{opening}; later cases infect {low if low == high else f'{low} to {high}'} each."


def comparison_reading(rows: pd.DataFrame, T: float) -> str:
    if "R01" not in rows:
        return MEASURING
    ranked = rows[rows["T"] == T].sort_values("R01")
    slow, fast = ranked.iloc[0], ranked.iloc[-1]
    return (
        f"At ⟨T⟩ = {significant(T)}, {R01} runs from {number(slow.R01, 2)} ({SCENARIO_LABELS[slow.scenario]})"
        f" to {number(fast.R01, 2)} ({SCENARIO_LABELS[fast.scenario]})."
    )


def gap_reading(gaps: pd.DataFrame) -> str:
    if (misses := median_misses(gaps)) is None:
        return (
            "No ⟨T⟩ shown gives epidemics well above the unclustered threshold, so only growth is compared."
        )
    return (
        f"Where the unclustered {R0} is {WELL_ABOVE_THRESHOLD} or more, the median miss is"
        f" {percent(misses.P)} in the chance, {percent(misses.A)} in the share infected and"
        f" {percent(misses.R01)} in early growth."
    )


def methods(study: Study, result: ExploreResult) -> str:
    results = result.results
    summed = "" if result.disease.repeat_days is None else " Timed records were summed into weights."
    return (
        f"The chance and size of an epidemic, taken as {result.line:,} cases or more, came from"
        " 10,000 simulated outbreaks at each ⟨T⟩, of which some were followed to their end. Miller's P"
        " and A are the shares of people who reach, and are reached by, the largest strongly connected"
        f" component of an epidemic percolation network, averaged over {results.replicates.min():,} or more"
        " of them. The reproductive ratio of rank r is that of the mean sizes of ranks r + 1 and r, and"
        f" {R01} was summed over all paths of length two. The unclustered prediction used the numbers of"
        f" contacts alone.{summed} In the results table, the figures quoted are P_direct, A_direct and R01."
    )
