"""What the Growth page says: which R0 to quote, and why the others differ."""

import pandas as pd

from clusterepi.study.disease_words import SCENARIO_LABELS
from clusterepi.study.questions.growth import comparisons
from clusterepi.study.questions.growth.comparisons import ALIKE, NOTICEABLE, USEFUL_ERROR
from clusterepi.study.questions.growth.result import GrowthResult, Ratios, Thresholds
from clusterepi.study.result import Outcome
from clusterepi.study.study import Study
from clusterepi.web.labels import R0, R01, rank_ratio
from clusterepi.web.views.shared.chances import RARE, how_often, large_outbreak
from clusterepi.wording import chance, in_words, percent, points, ratio, significant

_LEFT_OUT = {
    "groups": "the mixing between groups",
    "cycles": "clustering (cases share contacts)",
    "weights": "the weights (some contacts are closer than others)",
}


def answer(ratios: Ratios) -> str:
    first, early = ratio(ratios.R00), ratio(ratios.R01, ratios.R01_se)
    if ratios.to_quote == "nothing grows":
        return "Here no infection can pass beyond the first case's own contacts, so nothing grows."
    if ratios.to_quote == "first case":
        immune = " with this immunity" if ratios.before_immunity else ""
        return (
            f"Quote the number that the first case infects: {first}{immune}. Early growth ({R01}) is"
            f" {early}, but it is a poor guide here, because the first two generations already deplete the"
            " susceptible people."
        )
    if naive := ratios.before_immunity:
        opening = (
            f"Quote {R0} = {ratio(naive.value, naive.error)}, the value with nobody immune. With this"
            f" immunity each early case infects {early}."
        )
    else:
        opening = f"Quote {R0} = {early}: that is how many people each early case infects here."
    main = ratios.main_part
    verdict = f"mainly because it leaves out {_LEFT_OUT[main]}" if main else "which is close"
    return (
        f"{opening} The unclustered prediction, from numbers of contacts alone, gives"
        f" {ratio(ratios.unclustered)}, {verdict}. The first case infects {first}."
    )


def why_they_differ(ratios: Ratios) -> str:
    if abs(ratios.unclustered - ratios.R00) <= ALIKE * ratios.R00:
        text = "In degree (number of contacts), later cases are much like the first."
    elif ratios.unclustered > ratios.R00:
        text = "The first case is picked at random, but later cases tend to be people who spread it more."
    else:
        text = "A later case cannot infect the contact who infected them, and the first has no such loss."
    if ratios.parts["cycles"] < -ALIKE * ratios.R01:
        text += " Clustering lowers growth: cases who share contacts compete for the same people."
    return text


def generations_reading(rows: pd.DataFrame, ratios: Ratios) -> str:
    """`rows` are the definitions from independent outbreaks."""
    later = rows[rows["rank"] > 1]
    if later.empty:
        return "No later generation is shown."
    reached = later[later.ratio.notna()]
    if reached.empty:
        return "No outbreak was seen to go further."
    if reached.finite_size.all():
        return "By generation 2, outbreaks are already depleting the susceptible people."
    last = comparisons.last_reliable_rank(reached)
    if last is None:
        return "Too few outbreaks go further to measure later growth."
    verdict = "much as early cases do"
    if change := ratios.later_change(last):
        verdict = "more than early cases do" if change > 0 else "less than early cases do"
    infected = ratio(last.ratio, last.ratio_se)
    return f"Cases in generation {last['rank']} infect {infected} each, {verdict}."


def curve_reading(curve: pd.DataFrame) -> str:
    peak = comparisons.clear_peak(curve)
    if peak is not None:
        return (
            f"It peaks at {ratio(peak.R01)}, at ⟨T⟩ = {significant(peak['T'])}. It then falls because the"
            " susceptible people are depleted, and not because spread slows."
        )
    last = curve.iloc[-1]
    return (
        f"At ⟨T⟩ = {significant(last['T'])} it is {ratio(last.R01, last.R01_se)}, and the unclustered"
        f" prediction is {ratio(last.unclustered)}."
    )


def series_reading(curve: pd.DataFrame, weighted: bool) -> str:
    def reach(approximation: str) -> str:
        limit = comparisons.useful_up_to(curve, approximation)
        if limit == curve["T"].max():
            return "throughout"
        return f"up to ⟨T⟩ = {significant(limit)}" if limit else "at no ⟨T⟩ shown"

    subject = "Without weights, the" if weighted else "The"
    return (
        f"{subject} unclustered prediction is within {USEFUL_ERROR:.0%} of the exact value"
        f" {reach('unclustered')}. Corrected for triangles, it is that close {reach('less_triangles')}."
        f" Corrected for squares too, it is that close {reach('less_squares')}."
    )


def threshold_reading(thresholds: Thresholds) -> str:
    """Early growth of 1 is a threshold only if later generations agree, so say whether they do."""
    crossing, later = thresholds.crossing.value, thresholds.later
    if pd.isna(crossing) or crossing > 1:
        return "Early growth does not reach 1 at any ⟨T⟩. That alone does not rule out large outbreaks."
    text = f"Early growth reaches 1 at ⟨T⟩ = {significant(crossing)}"
    if shift := thresholds.shift:
        side = "above" if shift > 0 else "below"
        text += f", {percent(abs(shift))} {side} the unclustered threshold"
    if later is None:
        return f"{text}. Finite size limits later generations even there, so the threshold is not sharp."
    infected = f"{ratio(later.R, later.R_se)} ({rank_ratio(later.rank)})"
    then = f"cases in generation {later.rank} infect {infected}"
    if later.holds_steady:
        return f"{text}. At that ⟨T⟩, {then}, so the next generations hold steady too."
    if later.R > 1:
        return f"{text}. That is not a safe limit: {then}, so outbreaks already grow at a lower ⟨T⟩."
    return f"{text}. But {then}, so lasting growth needs a higher ⟨T⟩."


def definitions_reading(rows: pd.DataFrame) -> str:
    count = f"{rows.outbreaks.iloc[0]:,}"
    if rows.source.iloc[0] == "independent":
        text = f"From {count} outbreaks."
    else:
        text = f"From {count} first cases in one percolation network. The bars omit how such networks vary."
    undepleted = rows[~rows.finite_size & rows.ratio.notna()]
    if undepleted.empty:
        return text
    last = undepleted.iloc[-1]
    values = [ratio(last[name], last[f"{name}_se"]) for name in ("ratio", "root", "mean_ratio")]
    return f"{text} In generation {last['rank']} the three give {in_words(values)}."


def scenarios_reading(curves: pd.DataFrame, T: float, weighted: bool) -> str:
    def described(row: pd.Series) -> str:
        return f"{ratio(row.R01, row.R01_se)} ({SCENARIO_LABELS[row.scenario].lower()})"

    rows = curves[curves["T"] == T].sort_values("R01", kind="stable")
    low, high = rows.iloc[0], rows.iloc[-1]
    if not comparisons.scenarios_differ(low, high):
        return f"At ⟨T⟩ = {significant(T)} every scenario gives about {ratio(high.R01)}."
    text = f"At ⟨T⟩ = {significant(T)} it runs from {described(low)} to {described(high)}."
    return f"{text} The all-or-none scenarios ignore weights." if weighted else text


def mass_action_reading(row: pd.Series, outcome: Outcome, line: int) -> str:
    implied = f"infect {percent(row.A_mass_action)} of people" if row.A_mass_action else "give no epidemic"
    text = f"Under mass action (even mixing), this early growth would {implied}."
    if outcome.P_direct < RARE or not comparisons.size_is_measured(outcome):
        return f"{text} Here outbreaks reach {line:,} cases {how_often(outcome.P_direct)}."
    size = chance(outcome.A_direct, outcome.A_direct_se)
    text += f" Here outbreaks of {line:,} cases or more infect {size}"
    if not row.A_mass_action:
        return f"{text}, and happen {how_often(outcome.P_direct)}."
    if excess := comparisons.mass_action_excess(row, outcome):
        return f"{text}, so mass action {'overstates' if excess > 0 else 'understates'} it."
    return f"{text}."


def rewired_growth_reading(stages: pd.DataFrame, weighted: bool) -> str:
    first, last = stages.iloc[0], stages.iloc[-1]
    before, after = ratio(first.R01), ratio(last.R01)
    change = comparisons.change_by_rewiring(stages, "R01")
    if change and before != after:
        growth = f"{_direction(change)} from {before} to {after}"
    else:
        growth = f"stays at about {before}"
    text = (
        f"Rewiring, which keeps every degree, takes clustering from {percent(first.transitivity)} to"
        f" {percent(last.transitivity)}, and early growth {growth}."
    )
    return f"{text} Weights are ignored here." if weighted else text


def rewired_shares_reading(stages: pd.DataFrame, line: int) -> str:
    def effect_on(name: str) -> str:
        change = comparisons.change_by_rewiring(stages, name)
        if abs(change) < NOTICEABLE:
            return "shows no clear change"
        return f"{_direction(change)} by {points(change)}"

    chances = stages.P_direct
    if chances.max() < RARE:
        return f"At every stage, outbreaks reach {line:,} cases {how_often(0)}."
    text = f"With rewiring, the chance of {large_outbreak(line)} {effect_on('P_direct')}"
    if min(chances.iloc[0], chances.iloc[-1]) >= RARE:
        text += f", and its attack rate {effect_on('A_direct')}"
    return f"{text}. Rewiring also breaks up any communities."


def _direction(change: float) -> str:
    return "rises" if change > 0 else "falls"


def triangle_reading(table: pd.DataFrame, T: float) -> str:
    row = comparisons.row_at(table, T)
    peak = table.iloc[table.term.argmax()]
    text = (
        "The first case infects both others in a triangle, and an epidemic fails only for want of the contact"
        " between them. With all people and contacts alike, "
    )
    if not peak.term > 0:
        return f"{text}that never happens here."
    if row.term:
        now = f"that happens {_odds(row.term)} at ⟨T⟩ = {significant(T)}"
    else:
        now = "that cannot happen at this ⟨T⟩"
    if row["T"] == peak["T"]:
        return f"{text}{now}, where it happens most."
    return f"{text}{now}. It happens most, {_odds(peak.term)}, at ⟨T⟩ = {significant(peak['T'])}."


def _odds(share: float) -> str:
    if share >= 0.01:
        return f"{percent(share)} of the time"
    if share <= 1e-9:
        return "under 1 time in a billion"
    times = float(f"{1 / share:.2g}")
    return f"1 time in {times:,.0f}"


def methods(study: Study, result: GrowthResult) -> str:
    how = "sampled from" if result.results.R01_se.any() else "summed over all"
    text = (
        f"Early growth, {R01}, is the ratio of the mean sizes of the second and first generations after a"
        f" random index case, {how} paths of length two. Its series corrects the unclustered value for"
        " triangles and squares, with all contacts alike."
    )
    if result.definitions is not None:
        outbreaks = result.definitions.outbreaks.iloc[0]
        text += f" Other definitions of {R0} were estimated from {outbreaks:,} simulated outbreaks."
    if result.implications:
        text += f" The mass-action attack rate solves A = 1 − exp(−{R01}·A)."
    if result.triangles:
        replicates = result.triangles.rewiring.replicates.iloc[0]
        text += (
            " Clustering was lowered by rewiring, which swaps the ends of contacts and keeps every degree,"
            f" with {replicates:,} epidemic percolation networks at each stage."
        )
    if result.disease.repeat_days is not None:
        text += " Timed records were summed into weights."
    return text
