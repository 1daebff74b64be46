"""What the Interventions page says of its strategies."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from clusterepi.analyses.coverage import RARE_EPIDEMICS
from clusterepi.analyses.strategies import leaders
from clusterepi.disease.measures import removal_place
from clusterepi.disease.strategy import Strategy
from clusterepi.simulation.sampling import ENOUGH
from clusterepi.study.interventions import InterventionsStudy
from clusterepi.study.result import Result
from clusterepi.web.labels import R0, R01
from clusterepi.web.views.shared.chances import large_outbreak, rounded_chance
from clusterepi.wording import (
    chance,
    counted,
    decimals_for,
    exceeds_noise,
    in_words,
    number,
    percent,
    significant,
)

Titles = Mapping[str, str]


def answer(table: pd.DataFrame, titles: Titles, line: int) -> str:
    rows, base, first = table.set_index("strategy"), table.iloc[0], leaders(table, "cases")
    if not first:
        return (
            f"No strategy clearly lowers the {counted(base.cases, 'case')} that follow on average with no"
            " action."
        )
    best = rows.loc[first[0]]
    verb = "do about equally well" if len(first) > 1 else "does most" if len(table) > 2 else "helps"
    text = f"{_quoted(first, titles)} {verb}: cases fall from {_cases(base)} to {_cases(best)} on average"
    if best.P_direct_change < 0 and _clear(best, "P_direct_change"):
        text += (
            f", and the chance of {large_outbreak(line)} from {rounded_chance(base.P_direct)} to"
            f" {rounded_chance(best.P_direct)}"
        )
    safest = leaders(table, "P_direct")
    if safest and not set(safest) & set(first):
        return (
            f"{text}. The chance of {large_outbreak(line)} is lower with {_quoted(safest, titles)}, at"
            f" {rounded_chance(rows.P_direct[safest[0]])}."
        )
    return f"{text}."


def ranking_reading(table: pd.DataFrame, titles: Titles, ranges: pd.DataFrame | None) -> str:
    sentences, first = [], leaders(table, "cases")
    dosed = table[(table.doses > 0) & (table.contacts_removed == 0) & (table.days_lost == 0)]
    if len(dosed) > 1 and first:
        yields = pd.DataFrame({"value": -dosed.cases_change, "error": dosed.cases_change_se}).div(
            dosed.doses, axis=0
        )
        top, second = (row for _, row in yields.nlargest(2, "value").iterrows())
        if exceeds_noise(top.value - second.value, top.error + second.error):
            sentences.append(f"For each dose, {_quoted([dosed.strategy[top.name]], titles)} averts most.")
    if ranges is not None and first and len(table) > 2:
        upsets = [
            f"At the disease's {end} strength, the best is {_quoted(there, titles, 'or')} instead."
            for end, rows in ranges.groupby("strength", sort=False)
            if (there := leaders(rows, "cases")) and not set(there) & set(first)
        ]
        sentences += upsets or [
            "No strategy clearly overtakes the best at either end of the disease's range."
        ]
    if table.contacts_removed.any() or table.days_lost.any():
        sentences.append("Contacts that are removed are not replaced by others.")
    return " ".join(["Each introduction is an exposure, which a vaccine can block.", *sentences])


def cautions(table: pd.DataFrame, study: InterventionsStudy, contacts: int) -> list[str]:
    found = []
    for slot, (name, strategy) in enumerate(study.chosen_strategies().items(), 1):
        removed = table.contacts_removed[slot] / max(contacts, 1)
        if removed < strategy.removed - 1e-3:
            found.append(
                f"{name} asks for {percent(strategy.removed)} of all contacts, but only {percent(removed)}"
                f" can be removed {removal_place(strategy)}. It removes no more than those, so its effort is"
                " smaller."
            )
        if "closed" in getattr(study, f"s{slot}_measures") and not strategy.closed:
            found.append(f"{name} closes no group yet. Pick the groups to close.")
    return found


def comparison_reading(table: pd.DataFrame) -> str:
    base, reasons = table.iloc[0], []
    if base.no_giant:
        reasons.append("With no action there is no giant component, so P and A are left out.")
    if base.R01_finite_size:
        reasons.append(
            f"{R01} is left out: people run short here so soon that weaker spread can even raise it."
        )
    if table.P.isna().any():
        reasons.append("Measures that take time have no such estimate.")
    opening = (
        "The paper starts from a case who can be traced but was never protected, on summed contacts. That"
        " flatters tracing against vaccines, so rank measures by the cases that they avert."
    )
    return " ".join([opening, *reasons])


def stopping_reading(result: Result, reference: str, titles: Titles, arrivals: int) -> str:
    """The `reference` is the strategy that gives a perfect vaccine at random."""
    rows, curves = result.tables["stopping"].set_index("strategy"), result.tables["coverage"]
    row, curve = rows.loc[reference], curves[curves.strategy == reference]
    cases = "one case arrives" if arrivals == 1 else f"{arrivals:,} cases arrive"
    risk = f"If {cases}, the chance of {counted(row.at_least, 'case')} or more"
    if row.at_least <= arrivals:
        return f"{risk} is 100% at any coverage. Ask about more cases."
    if row.contained == 0:
        return f"{risk} is under {RARE_EPIDEMICS:.0%} even with no action."
    text = (
        f"{risk} falls below {RARE_EPIDEMICS:.0%} once {chance(row.contained, row.contained_se)} of people,"
        " at random, have a perfect vaccine."
    )
    if row.herd_threshold > 0:
        left = np.interp(row.herd_threshold, curve.coverage, curve.risk)
        immunity = " and this immunity" if result.facts["immune"] else ""
        text += (
            f" The textbook gives {percent(row.herd_threshold)} for {R0} ="
            f" {significant(result.facts['textbook_R0'])}{immunity}; there the chance is about"
            f" {percent(left)}."
        )
    if never := rows.index[rows.contained.isna()].tolist():
        text += f" {_quoted(never, titles)} cannot bring it that low at any coverage."
    return text


def curve_reading(column: str, curves: pd.DataFrame, titles: Titles) -> str:
    if column not in ("R01", "risk") and curves.P_direct.max() < RARE_EPIDEMICS:
        return "Epidemics are rare at every coverage."
    if column == "R01" and curves.R01_finite_size.any():
        return (
            "Where markers are hollow, a lack of people holds early growth down, so it is a poor guide to a"
            " measure."
        )
    halved = []
    for strategy, rows in curves.dropna(subset=column).groupby("strategy", sort=False):
        values, coverage = rows[column].to_numpy(), rows.coverage.to_numpy()
        if after := int(np.argmax(values <= values[0] / 2)):
            at = np.interp(values[0] / 2, values[[after, after - 1]], coverage[[after, after - 1]])
            halved.append(f"{at:.0%} for {_quoted([strategy], titles)}")
    return (
        f"It is halved at a coverage of about {in_words(halved)}."
        if halved
        else "No coverage was seen to halve it."
    )


def clusters(result: Result, strategies: Mapping[str, Strategy]) -> str:
    """What inside and outside clusters mean here, if a strategy uses them."""
    if not any(each.removed and each.where != "anywhere" for each in strategies.values()):
        return ""
    settings = [
        f"{each['name']} ({percent(each['share'])} of contacts, {'inside' if each['groups'] else 'outside'})"
        for each in result.facts["settings"]
    ]
    text = "These contacts have no settings, so one is inside a cluster if it lies in a triangle."
    if settings:
        text = f"A setting is inside clusters if most of its contacts lie in triangles: {in_words(settings)}."
    if result.facts["weights_matter"]:
        text += " Contacts differ in weight, so removing equally many need not remove equal transmission."
    return text


def cost_of(row: pd.Series) -> str:
    units = {"doses": "dose", "contacts_removed": "contact", "days_lost": "person-day"}
    costs = [
        counted(row[name], unit) + " lost" * (name != "doses")
        for name, unit in units.items()
        if row[name] > 0
    ]
    return ", ".join(costs) or "–"


def return_of(row: pd.Series) -> str:
    """The cases averted for each unit of a strategy's cost, where it has one kind of cost."""
    units = {"doses": (10, "doses"), "contacts_removed": (100, "contacts"), "days_lost": (100, "person-days")}
    paid = [name for name in units if row[name] > 0]
    if len(paid) != 1 or -row.cases_change <= 2 * row.cases_change_se:
        return "–"
    count, unit = units[paid[0]]
    return f"{counted(-row.cases_change * count / row[paid[0]], 'case')} for {count} {unit}"


def methods(study: InterventionsStudy, result: Result) -> str:
    contacts = "" if result.facts["disease"]["repeat_days"] is None else f" on {study.timing} contacts"
    table = result.tables["comparison"]
    compared = "; ".join(f"{row.strategy}, “{row.name}”" for row in table.iloc[1:].itertuples())
    return (
        f"These were compared with no action: {compared}. Each was applied after the disease's strength had"
        f" been set, in {ENOUGH:,} simulated outbreaks{contacts} that shared their random numbers."
        " Each introduction was an exposure, which a vaccine blocked with its efficacy, and removed"
        f" contacts were not replaced. An epidemic was {result.facts['line']:,} cases or more. In the results"
        " table, the figures quoted are cases and P_direct. Its columns P and A are Miller's, from an"
        f" index case whom no vaccine protects, in {table.replicates[0]:,} epidemic percolation networks."
        f" The coverage that is enough makes {study.at_least:,} cases or more rarer than 1 in 100 once the"
        " introductions are cases. The textbook coverage is 1 − 1/R₀, divided by a vaccine's efficacy."
    )


def _clear(row: pd.Series, column: str) -> bool:
    return exceeds_noise(row[column], row[f"{column}_se"])


def _quoted(names: list[str], titles: Titles, joiner: str = "and") -> str:
    return in_words([f"“{titles[name]}”" for name in names], joiner)


def _cases(row: pd.Series) -> str:
    return number(row.cases, decimals_for(row.cases_se, 1))
