"""What the Explore page says of its rows of results."""

import numpy as np
import pandas as pd

from clusterepi.disease.start import Start
from clusterepi.epn.ranks import FINITE_SHARE
from clusterepi.study.explore import ExploreStudy
from clusterepi.study.result import Result
from clusterepi.web.labels import R0, R01, SCENARIO_LABELS
from clusterepi.web.views.shared.chances import FEWEST_FOR_AN_EPIDEMIC, RARE, chance_and_size
from clusterepi.wording import chance, exceeds_noise, in_words, number, percent, significant

MEASURING = "Theory is drawn. The measurements are on their way."
NEGLIGIBLE_GAP = 0.002
_PARTING = 0.02  # A smaller gap between the two estimates is not worth a reader's attention.
_SMALL = 2000  # People.
_NAMES = {"P": "the chance", "A": "the share infected"}


def parts(rows: pd.DataFrame | pd.Series, name: str) -> pd.Series:
    """Where the direct P or A differs from the paper's estimate, by enough to matter and beyond chance."""
    gap, error = (
        abs(rows[f"{name}_direct"] - rows[name]),
        np.hypot(rows[f"{name}_direct_se"], rows[f"{name}_se"]),
    )
    return (gap > _PARTING) & (gap > 3 * error) & ((rows["P_direct"] > _PARTING) | (name == "P"))


def as_asked(study: ExploreStudy, rows: pd.DataFrame) -> pd.DataFrame:
    """With the chance from the study's own introductions as P, both measured and predicted.

    The paper's P is for one introduction at random, and is no match for any other.
    """
    if study.start() == Start():
        return rows
    own = {"P": "P_direct", "P_se": "P_direct_se", "P_unclustered": "P_direct_unclustered"}
    return rows.assign(**{name: rows[source] for name, source in own.items() if name in rows})


def saturated(row: pd.Series, people: int) -> bool:
    """Whether the first three ranks hold enough of the people to hold R0,1 down."""
    return bool(row.R01 > 0 and FINITE_SHARE * people < 1 + row.R00 * (1 + row.R01))


def answer(study: ExploreStudy, result: Result, row: pd.Series) -> str:
    line, people = result.facts["line"], result.facts["network"]["people"]
    text = chance_and_size(study, row, line, people)
    if "R01" not in row:
        return text
    if line < FEWEST_FOR_AN_EPIDEMIC and study.line is None:
        return (
            f"{text} So few people have contacts that no outbreak is an epidemic, and theory does not apply."
        )
    compared = [("early growth", row.R01, row.R01_se, row.R0_unclustered)]
    if study.line is None:  # The prediction is for major outbreaks, whatever size the user asks about.
        if row.P_direct >= RARE:
            compared.insert(0, (_NAMES["A"], row.A_direct, row.A_direct_se, row.A_unclustered))
        if row.P_direct >= RARE or row.P_direct_unclustered > 0:
            compared.insert(0, (_NAMES["P"], row.P_direct, row.P_direct_se, row.P_direct_unclustered))
    clauses: dict[str, list[str]] = {}
    for name, value, error, predicted in compared:
        clauses.setdefault(_against(value, error, predicted), []).append(name)
    verdicts = (f"{verdict} {in_words(names)}" for verdict, names in clauses.items())
    return f"{text} The usual unclustered prediction {', and '.join(verdicts)}."


def _against(value: float, error: float, predicted: float) -> str:
    gap = predicted - value
    if abs(gap) <= 0.02 * value + 1e-9:
        return "gives about the right value for"
    if not exceeds_noise(gap, error if np.isfinite(error) else np.inf):
        return "lies within the noise of simulation for"
    return "slightly " * bool(abs(gap) < 0.06 * value) + ("overstates" if gap > 0 else "understates")


def why_they_part(study: ExploreStudy, result: Result, row: pd.Series) -> str:
    """Why the paper's estimate is not the one quoted, or nothing where the two agree."""
    if "P" not in row or not (parts(row, "P") or parts(row, "A")):
        return ""
    people = result.facts["network"]["people"]
    if study.start() != Start():
        reason = "it is for one introduction at random"
    elif study.line is not None:
        reason = f"it takes no account of your line at {study.line:,} cases"
    elif row.P_direct - row.P > (0.1 if people <= _SMALL else _PARTING) and row.R0_unclustered > 1.5 * (
        1 + 30 / people
    ):
        reason = "it counts only the largest of several communities in which an outbreak can take hold"
    elif people <= _SMALL:
        reason = f"it assumes one giant component, and {people:,} people are too few for a clear one"
    else:
        reason = "it assumes one giant component, and at this strength there is no clear one"
    return (
        f"These figures come from simulated outbreaks. The paper's estimate (chance {percent(row.P)}, share"
        f" infected {percent(row.A)}) differs because {reason}."
    )


def summed_records(result: Result) -> str:
    if not (recorded := result.facts.get("recorded")):
        return ""
    return (
        "This page sums the recorded contacts. At their recorded times, which Outbreaks and Interventions"
        f" use, the chance is {chance(recorded['P_direct'], recorded['P_direct_se'])}."
    )


def share_reading(name: str, rows: pd.DataFrame, several: bool, line: int | None = None) -> str:
    """The widest gap from theory, by the direct estimate where the paper's does not hold."""
    if name not in rows:
        return MEASURING
    if line is not None:
        return f"The unclustered prediction takes no account of your line at {line:,} cases."
    direct = parts(rows, name) | rows.no_giant
    value, error = (rows[f"{name}_direct{end}"].where(direct, rows[name + end]) for end in ("", "_se"))
    seen = (rows.P_direct > _PARTING) | ((rows.P_unclustered > 0) & (name == "P"))
    if not seen.any():
        return "At every ⟨T⟩ shown, epidemics are rare or impossible."
    gap = (value - rows[f"{name}_unclustered"])[seen]
    # Many points are compared at once, so one must stand further out to count.
    clear = gap[gap.abs() > 3 * error[seen] + 1e-9]
    if clear.empty:
        return "It follows the unclustered prediction within its error."
    if clear.abs().max() < NEGLIGIBLE_GAP:
        return (
            "It follows the unclustered prediction: no gap beyond its error reaches"
            f" {percent(NEGLIGIBLE_GAP)}."
        )
    row = rows.loc[widest := clear.abs().idxmax()]
    which = f" for {SCENARIO_LABELS[row.scenario].lower()}" if several else ""
    return (
        f"The widest gap is at ⟨T⟩ = {significant(row['T'])}{which}: {percent(value[widest])} on the network,"
        f" {percent(row[f'{name}_unclustered'])} in theory."
    )


def growth_reading(rows: pd.DataFrame) -> str:
    if "R01" not in rows or rows.empty:
        return MEASURING
    peak = rows.loc[rows.R01.idxmax()]
    if rows.R01.iloc[-1] < 0.98 * peak.R01 - 3 * peak.R01_se:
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
    later = [row[f"R0_{rank}"] for rank in (2, 3, 4) if not row[f"R0_{rank}_finite_size"]]
    if not later:
        return f"{opening}; later generations run short of people."
    if not (later := [ratio for ratio in later if np.isfinite(ratio)]):
        return f"{opening}; no outbreak was seen to go further."
    low, high = number(min(later), 2), number(max(later), 2)
    return f"{opening}; later cases infect {low if low == high else f'{low} to {high}'} each."


def comparison_reading(rows: pd.DataFrame, T: float) -> str:
    if "R01" not in rows:
        return MEASURING
    slow, fast = (row for _, row in rows[rows["T"] == T].sort_values("R01").iloc[[0, -1]].iterrows())
    return (
        f"At ⟨T⟩ = {significant(T)}, {R01} runs from {number(slow.R01, 2)} ({SCENARIO_LABELS[slow.scenario]})"
        f" to {number(fast.R01, 2)} ({SCENARIO_LABELS[fast.scenario]})."
    )


def gap_reading(gaps: pd.DataFrame) -> str:
    rows = gaps.dropna(subset=["P", "A", "R01"])
    if rows.empty:
        return (
            "No ⟨T⟩ shown gives epidemics well above the unclustered threshold, so only growth is compared."
        )
    P, A, growth = (percent(rows[name].abs().median() / 100) for name in ("P", "A", "R01"))
    return (
        f"Where the unclustered {R0} is 1.2 or more, the median miss is {P} in the chance, {A} in the share"
        f" infected and {growth} in early growth."
    )


def methods(study: ExploreStudy, result: Result) -> str:
    results = result.tables["results"]
    summed = " Timed records were summed into weights." * (result.facts["disease"]["repeat_days"] is not None)
    return (
        f"The chance and size of an epidemic, taken as {result.facts['line']:,} cases or more, came from"
        " 10,000 simulated outbreaks at each ⟨T⟩, of which some were followed to their end. Miller's P"
        " and A are the shares of people who reach, and are reached by, the largest strongly connected"
        f" component of an epidemic percolation network, averaged over {results.replicates.min():,} or more"
        " of them. The reproductive ratio of rank r is that of the mean sizes of ranks r + 1 and r, and"
        f" {R01} was summed over all paths of length two. The unclustered prediction used the numbers of"
        f" contacts alone.{summed} In the results table, the figures quoted are P_direct, A_direct and R01."
    )
