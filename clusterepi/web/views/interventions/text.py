"""What the Interventions page says of its strategies."""

from collections.abc import Mapping

import pandas as pd

from clusterepi.disease.measures import COSTS, MEASURES
from clusterepi.study.questions.interventions import InterventionsQuestion, InterventionsResult
from clusterepi.study.questions.interventions.result import Clusters, Sweeps, averted_for_cost, costs_of
from clusterepi.study.study import Study
from clusterepi.web.labels import R0, R01
from clusterepi.web.views.shared.chances import large_outbreak, rounded_chance
from clusterepi.wording import chance, counted, decimals_for, estimate, in_words, number, percent, significant

NOTHING = "–"  # In a cell of a table.
_LEAST_SHOWN_ERROR = 0.026  # A smaller standard error gives a margin that rounds to 0.0.


def answer(result: InterventionsResult) -> str:
    base = result.no_action
    leaders = result.leaders()
    if not leaders:
        return (
            f"No strategy clearly lowers the {counted(base.cases, 'case')} that follow on average with no"
            " action."
        )
    if len(leaders) > 1:
        verb = "do about equally well"
    elif len(result.ranked) > 1:
        verb = "does most"
    else:
        verb = "helps"
    best = result.row(leaders[0])
    outbreak = large_outbreak(result.line)
    named = _quoted(leaders, result.titles)
    text = f"{named} {verb}: cases fall from {_cases(base)} to {_cases(best)} on average"
    if result.clearly_lowers(best.strategy, "P_direct"):
        text += (
            f", and the chance of {outbreak} from {rounded_chance(base.P_direct)} to"
            f" {rounded_chance(best.P_direct)}"
        )
    safest = result.leaders("P_direct")
    if safest and set(safest).isdisjoint(leaders):
        text += (
            f". The chance of {outbreak} is lower with {_quoted(safest, result.titles)}, at"
            f" {rounded_chance(result.row(safest[0]).P_direct)}"
        )
    return f"{text}."


def ranking_reading(result: InterventionsResult) -> str:
    sentences = ["Each introduction is an exposure, which a vaccine can block."]
    if best := result.best_per_dose():
        sentences.append(f"For each dose, {_quoted([best], result.titles)} averts most.")
    if result.range is not None and result.leaders() and len(result.ranked) > 1:
        upsets = [
            f"At the disease's {end} strength, the best is {_quoted(leaders, result.titles, 'or')} instead."
            for end, leaders in result.upsets().items()
        ]
        sentences += upsets or [
            "No strategy clearly overtakes the best at either end of the disease's range."
        ]
    if any(result.comparison[cost.column].any() for cost in COSTS if cost.loses_contacts):
        sentences.append("Contacts that are removed are not replaced by others.")
    return " ".join(sentences)


def comparison_reading(table: pd.DataFrame) -> str:
    base = table.iloc[0]
    sentences = [
        "The paper starts from a case who can be traced but was never protected, on summed contacts. That"
        " flatters tracing against vaccines, so rank measures by the cases that they avert."
    ]
    if base.no_giant:
        sentences.append("With no action there is no giant component, so P and A are left out.")
    if base.R01_finite_size:
        sentences.append(
            f"{R01} is left out: people run short here so soon that weaker spread can even raise it."
        )
    if table.P.isna().any():
        sentences.append("Measures that take time have no such estimate.")
    return " ".join(sentences)


def stopping_reading(sweeps: Sweeps, arrivals: int) -> str:
    rows = sweeps.stopping
    reference = rows[rows.strategy == sweeps.reference].iloc[0]
    cases = "one case arrives" if arrivals == 1 else f"{arrivals:,} cases arrive"
    risk = f"If {cases}, the chance of {counted(reference.at_least, 'case')} or more"
    if reference.at_least <= arrivals:
        return f"{risk} is 100% at any coverage. Ask about more cases."
    if reference.contained == 0:
        return f"{risk} is under {sweeps.RARE:.0%} even with no action."
    enough = chance(reference.contained, reference.contained_se)
    text = f"{risk} falls below {sweeps.RARE:.0%} once {enough} of people, at random, have a perfect vaccine."
    if reference.herd_threshold > 0:
        immunity = " and this immunity" if sweeps.immune else ""
        text += (
            f" The textbook gives {percent(reference.herd_threshold)} for {R0} ="
            f" {significant(sweeps.textbook_R0)}{immunity}; there the chance is about"
            f" {percent(sweeps.reference_risk(reference.herd_threshold))}."
        )
    if never := rows.strategy[rows.contained.isna()].tolist():
        text += f" {_quoted(never, sweeps.titles)} cannot bring it that low at any coverage."
    return text


def curve_reading(sweeps: Sweeps, column: str) -> str:
    if column not in ("R01", "risk") and sweeps.always_rare:
        return "Epidemics are rare at every coverage."
    if column == "R01" and sweeps.coverage.R01_finite_size.any():
        return (
            "Where markers are hollow, a lack of people holds early growth down, so it is a poor guide to a"
            " measure."
        )
    halved = [
        f"{coverage:.0%} for {_quoted([strategy], sweeps.titles)}"
        for strategy, coverage in sweeps.halving_coverages(column).items()
    ]
    if not halved:
        return "No coverage was seen to halve it."
    return f"It is halved at a coverage of about {in_words(halved)}."


def clusters(found: Clusters) -> str:
    settings = [
        f"{each.name} ({percent(each.share)} of contacts, {'inside' if each.clustered else 'outside'})"
        for each in found.settings
    ]
    text = "These contacts have no settings, so one is inside a cluster if it lies in a triangle."
    if settings:
        text = f"A setting is inside clusters if most of its contacts lie in triangles: {in_words(settings)}."
    if found.weights_matter:
        text += " Contacts differ in weight, so removing equally many need not remove equal transmission."
    return text


def mean_cases(value: float, error: float) -> str:
    if error > _LEAST_SHOWN_ERROR:
        return estimate(value, error, decimals_for(error, 1))
    return f"{number(value, 1)} ± <0.1"


def cost_of(row: pd.Series) -> str:
    return ", ".join(cost.phrase(row[cost.column]) for cost in costs_of(row)) or NOTHING


def return_of(row: pd.Series) -> str:
    if (found := averted_for_cost(row)) is None:
        return NOTHING
    averted, cost = found
    return f"{counted(averted, 'case')} for {counted(cost.per, cost.unit)}"


def methods(study: Study[InterventionsQuestion], result: InterventionsResult) -> str:
    question = study.question
    contacts = "" if result.disease.repeat_days is None else f" on {study.disease.timing} contacts"
    compared = "; ".join(f"{row.strategy}, “{row.name}”" for row in result.comparison.iloc[1:].itertuples())
    used = [MEASURES[name] for each in question.chosen_strategies().values() for name in each.measures]
    sentences = [
        f"These were compared with no action: {compared}. Each was applied after the disease's strength had"
        f" been set, in {result.OUTBREAKS:,} simulated outbreaks{contacts} that shared their random numbers.",
        *dict.fromkeys(measure.method for measure in used if measure.method),
        f"An epidemic was {result.line:,} cases or more. In the results table, the figures quoted are cases"
        " and P_direct. Its columns P and A are Miller's, from an index case whom no vaccine protects, in"
        f" {result.comparison.replicates[0]:,} epidemic percolation networks. The coverage that is enough"
        f" makes {question.at_least:,} cases or more rarer than 1 in 100 once the introductions are cases."
        " The textbook coverage is 1 − 1/R₀, divided by a vaccine's efficacy.",
    ]
    return " ".join(sentences)


def _quoted(names: list[str], titles: Mapping[str, str], joiner: str = "and") -> str:
    return in_words([f"“{titles[name]}”" for name in names], joiner)


def _cases(row: pd.Series) -> str:
    return number(row.cases, decimals_for(row.cases_se, 1))
