"""What the Growth page says: which R0 to quote, and why the others differ."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from clusterepi.study.growth import GrowthStudy
from clusterepi.study.result import Result
from clusterepi.web.labels import R0, R01, SCENARIO_LABELS, rank_ratio
from clusterepi.web.views.shared.chances import (
    FEWEST_FOR_AN_EPIDEMIC,
    how_often,
    introductions_lead,
    large_outbreak,
)
from clusterepi.wording import (
    chance,
    exceeds_noise,
    in_words,
    percent,
    points,
    ratio,
    significant,
)

USEFUL_ERROR = 0.05
_ALIKE = 0.02  # Two ratios this close, relatively, are the same to a reader.
_CROWDED = 0.1  # The share of everyone within two steps of the first case from which growth is held down.
_LEFT_OUT = {
    "groups": "which groups meet which",
    "cycles": "the contacts that people share",
    "weights": "which contacts are close and which are slight",
}


@dataclass(frozen=True)
class Growth:
    """The reproductive ratios at the study's ⟨T⟩."""

    first: float
    unclustered: float
    early: float
    early_se: float
    parts: dict[str, float]  # What each feature of _LEFT_OUT adds, from `unclustered` to `early`.
    crowding: float  # The share of everyone who is infected within two steps of the first case.
    overwhelmed: bool  # Whether early growth mostly shows the lack of people to infect.


def growth_in(study: GrowthStudy, result: Result) -> Growth:
    facts, curve = result.facts, result.tables["results"]
    row, first, unclustered = at(curve, facts["T"]), facts["first_case"], facts["unclustered"]
    parts = {"groups": row.with_mixing - row.unclustered, "cycles": row.R01_unweighted - row.with_mixing}
    parts["weights"] = row.R01 - unclustered - sum(parts.values())
    shown = {"groups": abs(parts["groups"]) > 1e-9, "cycles": True, "weights": uses_weights(study, result)}
    crowding = (1 + first * (1 + row.R01)) / facts["network"]["people"]
    past_peak = 0.98 * curve.R01[curve["T"] <= row["T"]].max() - 3 * row.R01_se > row.R01
    overwhelmed = bool(past_peak or (crowding > _CROWDED and 0.7 * unclustered > row.R01))
    parts = {name: float(part) for name, part in parts.items() if shown[name]}
    return Growth(first, unclustered, row.R01, row.R01_se, parts, crowding, overwhelmed)


def at(table: pd.DataFrame, T: float) -> pd.Series:
    return table.iloc[np.abs(table["T"] - T).argmin()]


def uses_weights(study: GrowthStudy, result: Result) -> bool:
    network = result.facts["network"]
    return bool(network["weighted"] and study.scenarios[0] not in network["ignore_weights"])


def answer(found: Growth, before_immunity: dict[str, float] | None) -> str:
    first, early = ratio(found.first), ratio(found.early, found.early_se)
    if found.unclustered == 0:
        return "Here no infection can pass beyond the first case's own contacts, so nothing grows."
    if found.overwhelmed:
        immune = " with this immunity" * bool(before_immunity)
        return (
            f"Quote the number that the first case infects: {first}{immune}. Early growth ({R01}) is"
            f" {early}, a poor guide here, since the cases that follow are already running out of people to"
            " infect."
        )
    opening = f"Quote {R0} = {early}: that is how many people each early case infects here."
    if before_immunity:
        naive = ratio(before_immunity["R01"], before_immunity["R01_se"])
        opening = (
            f"Quote {R0} = {naive}, which is for nobody immune. With this immunity each early case infects"
            f" {early}."
        )
    gap = found.early - found.unclustered
    formula = f"A formula from the numbers of contacts alone gives {ratio(found.unclustered)}"
    if abs(gap) <= _ALIKE * found.early or not exceeds_noise(gap, found.early_se):
        return f"{opening} {formula}, which is close. The first case infects {first}."
    main = max(found.parts, key=lambda name: found.parts[name] * np.sign(gap))
    return (
        f"{opening} {formula}, mainly because it leaves out {_LEFT_OUT[main]}. The first case infects"
        f" {first}."
    )


def why_they_differ(found: Growth) -> str:
    if abs(found.unclustered - found.first) <= _ALIKE * found.first:
        text = "By their numbers of contacts, later cases are much like the first."
    elif found.unclustered > found.first:
        text = "The first case is anyone, but infection then finds the people who spread it more."
    else:
        text = "A later case cannot infect the contact who infected them, and the first has no such loss."
    if found.parts["cycles"] < -_ALIKE * found.early:
        text += " Cases who share contacts compete for the same people."
    return text


def cautions(study: GrowthStudy, result: Result, found: Growth) -> list[str]:
    """Where the number to quote could mislead."""
    texts, direct = [], result.facts.get("direct")
    if not found.overwhelmed and found.crowding > _CROWDED and found.parts["cycles"] < -0.05 * found.early:
        texts.append(
            f"The first case and the next two generations are {percent(min(found.crowding, 1))} of everyone,"
            " which already holds growth down. In a larger place of the same kind it could be higher."
        )
    if direct and direct["line"] >= FEWEST_FOR_AN_EPIDEMIC:
        chances = (
            f"{introductions_lead(study)} to {large_outbreak(direct['line'])}"
            f" {how_often(direct['P_direct'])}."
        )
        if (found.first if found.overwhelmed else found.early) > 1 and direct["P_direct"] < 0.01:
            texts.append(f"A number above 1 does not mean epidemics here. {chances}")
        elif (found.first if found.overwhelmed else found.early) < 1 and direct["P_direct"] > 0.02:
            texts.append(f"A number below 1 does not rule out epidemics here. {chances}")
    return texts


def generations_reading(rows: pd.DataFrame, found: Growth) -> str:
    """`rows` are the definitions from independent outbreaks."""
    later = rows[(rows["rank"] > 1) & rows.ratio.notna()]
    if later.empty:
        return (
            "No later generation is shown."
            if rows["rank"].max() < 2
            else "No outbreak was seen to go further."
        )
    if (free := later[~later.finite_size]).empty:
        return "Two steps from the first case, outbreaks are already running short of people."
    # The last generation that enough outbreaks reach for its ratio to mean something.
    sure = free[(free.ratio > 0) & (free.ratio_se <= 0.1 * np.maximum(free.ratio, 0.5))]
    if sure.empty:
        return "Too few outbreaks go further to measure later growth."
    last = sure.iloc[-1]
    gap = last.ratio - found.early
    clear = abs(gap) > max(2.5 * _ALIKE * found.early, 3 * np.hypot(last.ratio_se, found.early_se))
    verdict = f"{'more' if gap > 0 else 'less'} than early cases do" if clear else "much as early cases do"
    return (
        f"Cases {last['rank']} steps from the first infect {ratio(last.ratio, last.ratio_se)} each,"
        f" {verdict}."
    )


def curve_reading(curve: pd.DataFrame) -> str:
    peak, last = curve.loc[curve.R01.idxmax()], curve.iloc[-1]
    if 0.98 * peak.R01 - 3 * peak.R01_se > last.R01:
        return (
            f"It peaks at {ratio(peak.R01)}, at ⟨T⟩ = {significant(peak['T'])}. It then falls because people"
            " run out, and not because spread slows."
        )
    return (
        f"At ⟨T⟩ = {significant(last['T'])} it is {ratio(last.R01, last.R01_se)}, and the formula gives"
        f" {ratio(last.unclustered)}."
    )


def series_reading(curve: pd.DataFrame, weighted: bool) -> str:
    def reach(column: str) -> str:
        good = (curve[column] - curve.R01_unweighted).abs() <= USEFUL_ERROR * curve.R01_unweighted + 1e-12
        limit = float(np.max(curve["T"][good.cummin()].to_numpy(), initial=0))
        if limit == curve["T"].max():
            return "throughout"
        return f"up to ⟨T⟩ = {significant(limit)}" if limit else "at no ⟨T⟩ shown"

    return (
        f"{'With all contacts alike, the' if weighted else 'The'} formula is within {USEFUL_ERROR:.0%} of"
        f" the exact value {reach('unclustered')}. Corrected for triangles, it is so"
        f" {reach('less_triangles')}, and for squares as well, {reach('less_squares')}."
    )


def threshold_reading(table: pd.DataFrame, later: dict[str, Any]) -> str:
    """Early growth of 1 is a threshold only if later generations agree, so say whether they do."""
    (plain, _, crossing), error = table["T"].astype(float), float(table.T_se.iloc[-1])
    if not crossing <= 1:
        return "Early growth does not reach 1 at any ⟨T⟩. That alone does not rule out large outbreaks."
    text = f"Early growth reaches 1 at ⟨T⟩ = {significant(crossing)}"
    if plain <= 1 and abs(crossing / plain - 1) >= 0.005 and exceeds_noise(crossing - plain, error):
        text += (
            f", {percent(abs(crossing / plain - 1))} {'above' if crossing > plain else 'below'} the"
            " formula's threshold"
        )
    if not later:
        return (
            f"{text}. Later generations run short of people even there, so this place has no sharp threshold."
        )
    then = (
        f"cases {later['rank']} steps from the first infect {ratio(later['R'], later['R_se'])}"
        f" ({rank_ratio(later['rank'])})"
    )
    if abs(later["R"] - 1) <= max(_ALIKE, 2.58 * later["R_se"]):
        return f"{text}. There {then}, so the next generations hold steady too."
    if later["R"] > 1:
        return f"{text}. That is no safe limit: there {then}, so outbreaks already grow at a lower ⟨T⟩."
    return f"{text}. But there {then}, so outbreaks still dwindle, and growth that lasts needs more."


def definitions_reading(rows: pd.DataFrame) -> str:
    count, free = f"{rows.outbreaks.iloc[0]:,}", rows[~rows.finite_size & rows.ratio.notna()]
    text = f"From {count} outbreaks."
    if rows.source.iloc[0] != "independent":
        text = f"From {count} first cases on one toss of the coins; the bars leave out how tosses differ."
    if free.empty:
        return text
    last = free.iloc[-1]
    values = [ratio(last[name], last[f"{name}_se"]) for name in ("ratio", "root", "mean_ratio")]
    return f"{text} In generation {last['rank']} the three give {in_words(values)}."


def scenarios_reading(curves: pd.DataFrame, T: float, weighted: bool) -> str:
    rows = curves[curves["T"] == T].sort_values("R01", kind="stable")
    low, high = rows.iloc[0], rows.iloc[-1]
    if max(0.005, 3 * np.hypot(low.R01_se, high.R01_se)) > high.R01 - low.R01:
        return f"At ⟨T⟩ = {significant(T)} every scenario gives about {ratio(high.R01)}."
    ends = [f"{ratio(row.R01, row.R01_se)} ({SCENARIO_LABELS[row.scenario].lower()})" for row in (low, high)]
    return (
        f"At ⟨T⟩ = {significant(T)} it runs from {ends[0]} to {ends[1]}."
        + " The all-or-none scenarios ignore weights." * weighted
    )


def mass_action_reading(row: pd.Series, direct: dict[str, Any]) -> str:
    text = "If everyone mixed evenly, this early growth would "
    text += f"infect {percent(row.A_mass_action)} of people." if row.A_mass_action else "give no epidemic."
    if direct["epidemics"] < 2 or direct["P_direct"] < 0.001:
        return f"{text} Here outbreaks reach {direct['line']:,} cases {how_often(direct['P_direct'])}."
    text += (
        f" Here outbreaks of {direct['line']:,} cases or more infect"
        f" {chance(direct['A_direct'], direct['A_direct_se'])}"
    )
    gap = row.A_mass_action - direct["A_direct"]
    if not row.A_mass_action:
        return f"{text}, and happen {how_often(direct['P_direct'])}."
    if abs(gap) < 0.01 or not exceeds_noise(gap, np.hypot(direct["A_direct_se"], row.A_mass_action_se)):
        return f"{text}."
    return f"{text}, so even mixing {'overstates' if gap > 0 else 'understates'} it."


def rewired_growth_reading(stages: pd.DataFrame, weighted: bool) -> str:
    first, last = stages.iloc[0], stages.iloc[-1]
    gap = last.R01 - first.R01
    change = f"{'rises' if gap > 0 else 'falls'} from {ratio(first.R01)} to {ratio(last.R01)}"
    if ratio(first.R01) == ratio(last.R01) or not exceeds_noise(gap, np.hypot(first.R01_se, last.R01_se)):
        change = f"stays at about {ratio(first.R01)}"
    return (
        f"Swapping contacts takes clustering from {percent(first.transitivity)} to"
        f" {percent(last.transitivity)}, and early growth {change}."
        + " All contacts count alike here."
        * weighted
    )


def rewired_shares_reading(stages: pd.DataFrame, line: int) -> str:
    first, last = stages.iloc[0], stages.iloc[-1]
    if stages.P_direct.max() < 0.001:
        return f"At every stage, outbreaks reach {line:,} cases {how_often(0)}."

    def change(label: str, name: str) -> str:
        gap, error = last[name] - first[name], np.hypot(first[f"{name}_se"], last[f"{name}_se"])
        if abs(gap) < 0.005 or not exceeds_noise(gap, error):
            return f"{label} shows no clear change"
        return f"{label} {'rises' if gap > 0 else 'falls'} by {points(gap)}"

    changes = [change(f"the chance of {large_outbreak(line)}", "P_direct")]
    changes += [change("its size", "A_direct")] * bool(min(first.P_direct, last.P_direct) >= 0.001)
    return f"As contacts are swapped, {', and '.join(changes)}. Swaps also break up any communities."


def triangle_reading(table: pd.DataFrame, T: float) -> str:
    row, peak = at(table, T), table.loc[table.term.idxmax()]
    text = (
        "The first case infects both others in a triangle, and an epidemic fails only for want of the contact"
        " between them. In theory, with all people and contacts alike, "
    )
    if not peak.term > 0:
        return f"{text}that never happens here."
    now = (
        f"that happens {_odds(row.term)} at ⟨T⟩ = {significant(T)}"
        if row.term
        else "that cannot happen at this ⟨T⟩"
    )
    if row["T"] == peak["T"]:
        return f"{text}{now}, where it happens most."
    return f"{text}{now}. It happens most, {_odds(peak.term)}, at ⟨T⟩ = {significant(peak['T'])}."


def _odds(share: float) -> str:
    if share >= 0.01:
        return f"{percent(share)} of the time"
    return f"1 time in {float(f'{1 / share:.2g}'):,.0f}" if share > 1e-9 else "under 1 time in a billion"


def methods(study: GrowthStudy, result: Result) -> str:
    tables = result.tables
    summed = " Timed records were summed into weights." * (result.facts["disease"]["repeat_days"] is not None)
    how = "sampled from" if tables["results"].R01_se.any() else "summed over all"
    text = (
        f"Early growth, {R01}, is the ratio of the mean sizes of the second and first generations after a"
        f" random index case, {how} paths of length two. Its series corrects the unclustered value for"
        " triangles and squares, with all contacts alike."
    )
    if "rewiring" in tables:
        text += (
            f" Other definitions of {R0} were estimated from {tables['definitions'].outbreaks.iloc[0]:,}"
            f" simulated outbreaks. Even mixing solves A = 1 − exp(−{R01}·A). Clustering was lowered by"
            " swapping the ends of contacts, which keeps every degree, with"
            f" {tables['rewiring'].replicates.iloc[0]:,} epidemic percolation networks at each stage."
        )
    return text + summed
