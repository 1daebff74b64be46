"""What the Explore page says of its rows of results."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from clusterepi.study.disease_words import SCENARIO_LABELS
from clusterepi.study.questions.explore.result import (
    RANKS,
    WELL_ABOVE_THRESHOLD,
    ExploreResult,
    median_misses,
    scenarios_differ,
)
from clusterepi.study.study import Study
from clusterepi.web.labels import R0, R01
from clusterepi.web.views.shared.chances import (
    RARE,
    chance_and_size,
    large_outbreak,
    rounded_chance,
)
from clusterepi.wording import (
    FEWEST_FOR_AN_EPIDEMIC,
    chance,
    exceeds_noise,
    in_words,
    number,
    percent,
    significant,
)

MEASURING = "The unclustered prediction is drawn. The network is still being measured."
NEGLIGIBLE_GAP = 0.002
_ABOUT_RIGHT, _SLIGHT = 0.02, 0.06  # Gaps, as shares of the measured value.
_FALLEN = 0.98  # Of a peak.
_TOO_FEW = "So few people have contacts that no outbreak is an epidemic, and the prediction does not apply."
# Verdicts that scenarios may share although they differ in degree.
_BROADLY = {
    "slightly overstates": "overstates",
    "slightly understates": "understates",
    "gives about the right value for": "is consistent with",
    "lies within the noise of simulation for": "is consistent with",
}
_DISAGREEMENTS = {
    "introductions": "it is for one introduction at random",
    "own line": "it takes no account of your major-outbreak threshold of {line:,} cases",
    "communities": "it counts only the largest of several communities in which an outbreak can take hold",
    "small place": "it assumes one giant component, and {people:,} people are too few for a clear one",
    "no clear giant": "it assumes one giant component, and at this transmissibility there is no clear one",
}


def answer(study: Study, result: ExploreResult, row: pd.Series) -> str:
    text = chance_and_size(study, row.P_direct, row.A_direct, result.line, result.network.people)
    if "R01" not in row:
        return text
    if _too_few(result):
        return f"{text} {_TOO_FEW}"
    return f"{text} The unclustered prediction {_in_clauses(_verdicts(result, row))}."


def comparison(result: ExploreResult, rows: pd.DataFrame) -> str:
    """How the scenarios differ at one ⟨T⟩, and what holds of the prediction in all of them."""
    clauses = [_spread(f"the chance of {large_outbreak(result.line)}", rows, "P_direct", rounded_chance)]
    if len(with_epidemics := rows[rows.P_direct >= RARE]) > 1:
        clauses.append(_spread("the attack rate", with_epidemics, "A_direct", percent))
    if "R01" not in rows:
        return f"Across the scenarios, {'; '.join(clauses)}."
    clauses.append(_growth_spread(rows))
    text = f"Across the scenarios, {'; '.join(clauses)}."
    if _too_few(result):
        return f"{text} {_TOO_FEW}"
    verdicts = pd.DataFrame([_verdicts(result, row) for _, row in rows.iterrows()]).replace(_BROADLY)
    shared = {str(name): each[0] for name, each in verdicts.items() if each.nunique(dropna=False) == 1}
    return f"{text} In each, the unclustered prediction {_in_clauses(shared)}." if shared else text


def _spread(outcome: str, rows: pd.DataFrame, name: str, written: Callable[[float], str]) -> str:
    low, high = rows.loc[rows[name].idxmin()], rows.loc[rows[name].idxmax()]
    least, most = written(low[name]), written(high[name])
    if least == most:
        return f"{outcome} is the same, at {least}"
    if not scenarios_differ(rows, name):
        return f"{outcome} shows no clear difference ({least} to {most})"
    lowest, highest = SCENARIO_LABELS[low.scenario], SCENARIO_LABELS[high.scenario]
    return f"{outcome} runs from {least} ({lowest}) to {most} ({highest})"


def _growth_spread(rows: pd.DataFrame) -> str:
    return _spread(R01, rows, "R01", partial(number, decimals=2))


def _too_few(result: ExploreResult) -> bool:
    return result.line < FEWEST_FOR_AN_EPIDEMIC and not result.own_line


def _verdicts(result: ExploreResult, row: pd.Series) -> dict[str, str]:
    verdicts = {}
    if not result.own_line:  # The prediction is for major outbreaks, whatever size the user asks about.
        if row.P_direct >= RARE or row.P_direct_unclustered > 0:
            verdicts["the chance"] = _verdict(row.P_direct, row.P_direct_se, row.P_direct_unclustered)
        if row.P_direct >= RARE:
            verdicts["the attack rate"] = _verdict(row.A_direct, row.A_direct_se, row.A_unclustered)
    verdicts["early growth"] = _verdict(row.R01, row.R01_se, row.R0_unclustered)
    return verdicts


def _in_clauses(verdicts: dict[str, str]) -> str:
    outcomes_by_verdict: dict[str, list[str]] = {}
    for outcome, verdict in verdicts.items():
        outcomes_by_verdict.setdefault(verdict, []).append(outcome)
    clauses = [f"{verdict} {in_words(outcomes)}" for verdict, outcomes in outcomes_by_verdict.items()]
    return ", and ".join(clauses)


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
        f"The percolation estimate (chance {percent(row.P)}, attack"
        f" rate {percent(row.A)}) differs from the simulated outbreaks because {reason}."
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
        return f"The unclustered prediction ignores your major-outbreak threshold of {result.line:,} cases."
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
        f" {percent(row.predicted)} predicted."
    )


def growth_reading(rows: pd.DataFrame) -> str:
    if "R01" not in rows or rows.empty:
        return MEASURING
    peak = rows.loc[rows.R01.idxmax()]
    if rows.R01.iloc[-1] < _FALLEN * peak.R01 - 3 * peak.R01_se:
        return (
            f"{R01} peaks at {number(peak.R01, 1)} and then falls, because of the population's finite size."
        )
    last = rows.iloc[-1]
    return (
        f"At ⟨T⟩ = {significant(last['T'])}, an early case infects {number(last.R01, 2)}, against"
        f" {number(last.R0_unclustered, 2)} predicted."
    )


def ranks_reading(row: pd.Series) -> str:
    if "R0_1" not in row:
        return MEASURING
    opening = f"The first case infects {number(row.R00, 2)}, and each of those infects {number(row.R01, 2)}"
    later = [row[f"R0_{rank}"] for rank in RANKS[2:] if not row[f"R0_{rank}_finite_size"]]
    if not later:
        return f"{opening}; later generations are limited by the population's finite size."
    if not (later := [ratio for ratio in later if np.isfinite(ratio)]):
        return f"{opening}; no outbreak was seen to go further."
    low, high = number(min(later), 2), number(max(later), 2)
    return f"{opening}; later cases infect {low if low == high else f'{low} to {high}'} each."


def comparison_reading(rows: pd.DataFrame, T: float) -> str:
    if "R01" not in rows:
        return MEASURING
    return f"At ⟨T⟩ = {significant(T)}, {_growth_spread(rows[rows['T'] == T])}."


def gap_reading(gaps: pd.DataFrame) -> str:
    if (misses := median_misses(gaps)) is None:
        return (
            "No ⟨T⟩ shown gives epidemics well above the unclustered threshold, so only growth is compared."
        )
    return (
        f"Where the unclustered {R0} is {WELL_ABOVE_THRESHOLD} or more, the median relative gap is"
        f" {percent(misses.P)} in the chance, {percent(misses.A)} in the attack rate and"
        f" {percent(misses.R01)} in early growth."
    )


def methods(study: Study, result: ExploreResult) -> str:
    results = result.results
    summed = "" if result.disease.repeat_days is None else " Timed records were summed into weights."
    return (
        f"The chance and size of an epidemic, taken as {result.line:,} cases or more, came from"
        " 10,000 simulated outbreaks at each ⟨T⟩, of which some were followed to their end. The percolation"
        " estimates of P and A (Miller 2009) are the shares of people who reach, and are reached by, the"
        " largest strongly connected component of an epidemic percolation network, averaged over"
        f" {results.replicates.min():,.0f} or more of them. The reproductive ratio of rank r is that of the"
        f" mean sizes of ranks r + 1 and r, and {R01} was summed over all paths of length two. The"
        f" unclustered prediction used the degree distribution alone.{summed} In the results table, the"
        " figures quoted are P_direct, A_direct and R01."
    )
