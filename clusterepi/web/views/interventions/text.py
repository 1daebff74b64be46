"""What the Interventions page says of its strategies."""

from collections.abc import Mapping

import pandas as pd

from clusterepi.disease.measures import MEASURES
from clusterepi.study.disease_words import course_words, symptom_onset_words, symptom_words
from clusterepi.study.questions.interventions import InterventionsQuestion, InterventionsResult
from clusterepi.study.questions.interventions.result import Clusters, Sweeps, averted_for_cost, costs_of
from clusterepi.study.study import Study
from clusterepi.web.labels import R0, R01
from clusterepi.web.views.shared.chances import large_outbreak, rounded_chance
from clusterepi.wording import (
    chance,
    counted,
    decimals_for,
    estimate,
    exact_percent,
    in_words,
    number,
    percent,
    significant,
)

NOTHING = "–"  # In a cell of a table.
_LEAST_SHOWN_ERROR = 0.026  # A smaller standard error gives a margin that rounds to 0.0.


def answer(result: InterventionsResult, weeks: float | None = None) -> str:
    cases = "cases" if weeks is None else f"cases in {counted(weeks, 'week')}"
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
    text = f"{named} {verb}: {cases} fall from {_cases(base)} to {_cases(best)} on average"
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
    sentences = []
    if (spared := result.most_spared()) is not None:
        sentences.append(
            f"The best measure averts most cases among {spared.group}: {number(spared.averted, 1)}."
        )
    if best := result.best_per_dose():
        sentences.append(f"Per dose, {_quoted([best], result.titles)} averts most.")
    if result.range is not None:
        sentences.append("The grey line under a bar spans the range of transmissibility.")
    return " ".join(sentences)


def what_would_change_it(result: InterventionsResult) -> str | None:
    """Whether the best measure stays the best under other assumptions, if there is a best to ask about."""
    tried = list(result.leaders_by_assumption())
    if not tried or not result.leaders() or len(result.ranked) < 2:
        return None
    by_verdict: dict[str, list[str]] = {}
    for assumption, leaders in result.upsets().items():
        verdict = (
            f"{_quoted(leaders[:1], result.titles)} does most" if leaders else "no measure clearly helps"
        )
        by_verdict.setdefault(verdict, []).append(assumption)
    if by_verdict:
        upsets = (f"with {in_words(when, 'or')}, {verdict}" for verdict, when in by_verdict.items())
        return f"The ranking depends on the assumptions: {'; '.join(upsets)}."
    best = _quoted(result.leaders()[:1], result.titles)
    return (
        f"No measure clearly averts more cases than {best} under any other assumption tried:"
        f" {in_words(tried, 'or')}."
    )


def main_assumptions(study: Study[InterventionsQuestion]) -> str:
    assumed = ["that measures are followed as set", "that contacts do not otherwise change"]
    if any(each.takes_time for each in study.question.chosen_strategies().values()):
        share, onset = exact_percent(study.disease.symptomatic), symptom_onset_words(study.disease)
        assumed.insert(0, f"that {share} of cases show symptoms ({onset})")
    return f"The ranking assumes {in_words(assumed)}."


def assumptions(study: Study[InterventionsQuestion], result: InterventionsResult) -> dict[str, str]:
    """What a decision from this comparison rests on, by topic."""
    strength, *others, introductions = result.disease.setup
    strategies = study.question.chosen_strategies().values()
    used = [MEASURES[name] for each in strategies for name in each.measures]
    found = {"Disease": f"{'; '.join([strength, *others])}. {course_words(study.disease)}"}
    if any(each.takes_time for each in strategies):
        found["Symptoms"] = symptom_words(study.disease)
    found["Introductions"] = f"{introductions[0].upper()}{introductions[1:]}."
    found["Contacts"] = f"{result.network.title}, unchanged but for the measures."
    if result.disease.repeat_days is not None:
        found["Contacts"] += (
            f" They are {study.disease.timing}, and repeat every {result.disease.repeat_days:g} days."
        )
    if methods := dict.fromkeys(measure.method for measure in used if measure.method):
        found["Measures"] = " ".join(methods)
    return found


def comparison_reading(table: pd.DataFrame) -> str:
    base = table.iloc[0]
    sentences = [
        "As in Miller (2009), these use summed contacts and an index case who can be traced but is never"
        " protected by a vaccine. That favours tracing over vaccination, so rank measures by cases averted."
    ]
    if base.no_giant:
        sentences.append("With no action there is no giant component, so P and A are left out.")
    if base.R01_finite_size:
        sentences.append(
            f"{R01} is left out: in a population this small, susceptibles are depleted so early that"
            " reducing transmission can even raise it."
        )
    if table.P.isna().any():
        sentences.append("Measures that act after a delay, such as isolation, have no percolation estimate.")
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
            f" The herd-immunity threshold is {percent(reference.herd_threshold)} for {R0} ="
            f" {significant(sweeps.textbook_R0)}{immunity}; at that coverage the chance is about"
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
            "Where markers are hollow, finite size (the depletion of susceptibles) holds early growth down,"
            " so it is a poor guide to a measure's effect."
        )
    halved = [
        f"{coverage:.0%} for {_quoted([strategy], sweeps.titles)}"
        for strategy, coverage in sweeps.halving_coverages(column).items()
    ]
    if not halved:
        return "No coverage tried halves it."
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
        f"These were compared with no action: {compared}. Each was applied after transmissibility had"
        f" been calibrated, in {result.OUTBREAKS:,} simulated outbreaks{contacts} that shared their"
        " random numbers.",
        *dict.fromkeys(measure.method for measure in used if measure.method),
        *([symptom_words(study.disease)] if any(measure.takes_days for measure in used) else []),
        f"An epidemic was {result.line:,} cases or more. In the results table, the figures quoted are cases"
        " and P_direct.",
    ]
    if "replicates" in result.comparison:
        sentences.append(
            "Its columns P and A are Miller's, from an index case whom no vaccine protects, in"
            f" {result.comparison.replicates[0]:,} epidemic percolation networks."
        )
    if result.sweeps:
        sentences.append(
            f"The coverage that is enough makes {question.at_least:,} cases or more rarer than 1 in 100 once"
            " the introductions are cases. The herd-immunity threshold is 1 − 1/R₀, divided by a vaccine's"
            " efficacy."
        )
    return " ".join(sentences)


def _quoted(names: list[str], titles: Mapping[str, str], joiner: str = "and") -> str:
    return in_words([f"“{titles[name]}”" for name in names], joiner)


def _cases(row: pd.Series) -> str:
    return number(row.cases, decimals_for(row.cases_se, 1))
