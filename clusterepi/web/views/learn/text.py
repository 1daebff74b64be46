"""Each lesson's answer, then a reading for each of its charts, computed from its experiment."""

import numpy as np
import pandas as pd

from clusterepi.study.result import Result
from clusterepi.web.labels import R0
from clusterepi.wording import (
    Z95,
    chance,
    counted,
    decimals_for,
    estimate,
    exceeds_noise,
    in_words,
    number,
    percent,
    significant,
)

Sentences = tuple[str, ...]
MISLEADING_MISS = 0.1


def outbreak(result: Result) -> Sentences:
    people = result.tables["people"]
    starters = people.role.isin(["core", "in"])
    caught = int(people.role.isin(["core", "out"]).sum())
    if caught < len(people) / 4:
        return (
            "With these coins there is no large group that an outbreak must sweep through. Whoever falls ill"
            f" first, it ends with {_from_fewest_to_most(people.cases)}.",
        )
    large = people.cases[starters]
    shared = (
        "always the same people" if large.max() == caught else f"always including the same {caught} people"
    )
    others = (
        f" If any of the other {(~starters).sum()} does, it ends with at most"
        f" {counted(people.cases[~starters].max(), 'case')}."
        if not starters.all()
        else ""
    )
    return (
        f"It depends on who falls ill first. If any of {starters.sum()} of these {len(people)} people does,"
        f" the outbreak ends with {_from_fewest_to_most(large)}, {shared}.{others}",
    )


def r0(result: Result) -> Sentences:
    first, later = (result.tables["ranks"].iloc[rank] for rank in (0, 1))
    if not exceeds_noise(later.R - first.R, 1.5 * np.hypot(first.R_se, later.R_se)):
        verdict, why = "Here it is", "their extra contacts just make up for the one that infected them"
    elif later.R > first.R:
        verdict, why = "No", "people with many contacts are the likeliest to be infected"
    else:
        verdict, why = "No", "one of their contacts is the person who infected them"
    return (
        f"{verdict}. The first case infects {number(first.R, 1)} people, and those infect"
        f" {number(later.R, 1)} each, because {why}.",
        f"After the first case, theory expects {number(first.R0_unclustered, 2)} each, so outbreaks"
        f" {'can' if first.R0_unclustered > 1 else 'cannot'} grow.",
    )


def clustering(result: Result) -> Sentences:
    stages, change = result.tables["stages"], result.tables["changes"].iloc[0]
    town, mixed = stages.iloc[0], stages.iloc[-1]
    growth = f"Clustering leaves early growth {_moved(change.R01, change.R01_se)}"
    reading = (
        f"Each early case causes {number(mixed.R01, 2)} more in the rewired town, and {number(town.R01, 2)}"
        " in the intact one."
    )
    spans = [(abs(change[name]), Z95 * change[f"{name}_se"]) for name in "PA"]
    if all(abs(change.R01) > size + margin for size, margin in spans):
        why = (
            " Growth feels it most: a second route to the same person adds no case, but seldom ends an"
            " outbreak."
        )
    elif all(abs(change.R01) < size - margin for size, margin in spans):
        why = " With transmission this weak, every wasted route counts against an epidemic."
    else:
        why = ""
    return (
        f"{growth}, the chance of an epidemic {_moved(change.P, change.P_se)} and its size"
        f" {_moved(change.A, change.A_se)}.{why}",
        reading,
    )


def unevenness(result: Result) -> Sentences:
    uneven, alike = _at_the_mark(result, "uneven"), _at_the_mark(result, "alike")
    answer = (
        f"With the same mean transmission, the chance of an epidemic {_goes('P', alike, uneven)}, and the"
        f" share that it infects {_goes('A', alike, uneven)}."
    )
    return answer, *(_against(name, uneven, alike, "people alike") for name in "PA")


def weights(result: Result) -> Sentences:
    weighted, alike = _at_the_mark(result, "weighted"), _at_the_mark(result, "alike")
    growth = _moved(weighted.R01 / alike.R01 - 1, weighted.R01_se / alike.R01)
    return (
        f"Counting durations leaves early growth {growth}, and the chance of an epidemic"
        f" {_goes('P', alike, weighted)}.",
        f"At ⟨T⟩ = {alike['T']:g} it is {number(weighted.R01, 2)}, against {number(alike.R01, 2)} with"
        " contacts alike.",
        _against("P", weighted, alike, "contacts alike"),
    )


def attack_rate(result: Result) -> Sentences:
    sizes = result.tables["sizes"]
    low, high = sizes.loc[sizes.A.idxmin()], sizes.loc[sizes.A.idxmax()]
    nearest = sizes.loc[(sizes.A - sizes.A_mass_action).abs().idxmin()]
    return (
        f"All four start with {R0} = {number(low.R01, 1)}, for which the textbook expects"
        f" {percent(low.A_mass_action)} to be infected. The truth runs from {percent(low.A)} to"
        f" {percent(high.A)}.",
        f"The textbook comes closest for “{nearest.population}”, at {chance(nearest.A, nearest.A_se)}.",
    )


def limits(result: Result) -> Sentences:
    curve = result.tables["curve"]
    row = curve.loc[(curve.P_direct - curve.P_unclustered).abs().idxmax()]
    verdict = "mislead" if abs(row.P_direct - row.P_unclustered) > MISLEADING_MISS else "are a fair guide"
    return (
        f"Here the numbers of contacts alone {verdict}. At worst, at ⟨T⟩ = {row['T']:g}, they put the chance"
        f" of an epidemic at {percent(row.P_unclustered)}, and it is"
        f" {chance(row.P_direct, row.P_direct_se * (row.P_direct > 0))}.",
        f"An epidemic here is an outbreak of {row.line:,.0f} cases or more.",
    )


def intervention(result: Result) -> Sentences:
    table = result.tables["comparison"]
    none, measures = table.iloc[0], table.iloc[1:]
    return (
        f"{_best(measures, 'P_direct', 'at making an epidemic unlikely')}"
        f" {_best(measures, 'A_direct', 'at keeping one small')}",
        f"With no action it is {chance(none.P_direct, none.P_direct_se)}. A vaccine can block the first"
        " exposure, just as tracing can stop the first case.",
        f"With no action it is {percent(none.A_direct)}. A traced case still falls ill.",
    )


def vaccination(result: Result) -> Sentences:
    table = result.tables["comparison"].set_index("strategy")
    theirs_alone = result.tables["groups"].query("group == 'Patients'").set_index("strategy")
    table["patients"] = theirs_alone.infected * theirs_alone.people
    table["patients_se"] = theirs_alone.infected_se * theirs_alone.people
    none, patients, nurses = (table.loc[name] for name in ("Nobody", "Patients", "Nurses"))
    fewer = nurses.patients - patients.patients
    if not exceeds_noise(fewer, 1.5 * np.hypot(nurses.patients_se, patients.patients_se)):
        theirs = "The patients themselves fare the same either way, within error."
    else:
        theirs = (
            f"{'Even the' if fewer < 0 else 'But the'} patients do better when the"
            f" {'nurses' if fewer < 0 else 'patients'} get them:"
            f" {number(min(nurses.patients, patients.patients), 1)} fall ill, not"
            f" {number(max(nurses.patients, patients.patients), 1)}."
        )
    return (
        f"Given to nurses, the doses leave {counted(nurses.cases, 'case')} on average; given to patients,"
        f" {significant(patients.cases, 2)}. {theirs}",
        f"With no vaccine, one exposure leads to {_cases(none)} cases on average.",
    )


def cohorting(result: Result) -> Sentences:
    none, apart, anywhere = (row for _, row in result.tables["comparison"].iterrows())
    if not exceeds_noise(gain := anywhere.cases - apart.cases, np.hypot(anywhere.cases_se, apart.cases_se)):
        verdict = "does as well, within error"
    else:
        verdict = f"does {'worse' if gain > 0 else 'better'}, at {significant(anywhere.cases, 2)}"
    return (
        f"Keeping classes apart takes the average outbreak from {significant(none.cases, 2)} to"
        f" {counted(apart.cases, 'case')}. Cutting as much contact time at random {verdict}.",
        f"The chance of 10 cases or more goes from {percent(none.ten)} to {percent(apart.ten)}, and that of"
        f" an epidemic, {none.line:,.0f} or more, from {percent(none.P_direct)} to"
        f" {percent(apart.P_direct)}.",
    )


def timing(result: Result) -> Sentences:
    summed, recorded = (row for _, row in result.tables["comparison"].iterrows())
    gap = summed.P_direct - recorded.P_direct
    if not exceeds_noise(gap, np.hypot(summed.P_direct_se, recorded.P_direct_se)):
        verdict = "Not for this disease: the two agree within error."
    elif abs(gap) < summed.P_direct / 10:
        verdict = "Only a little for this disease."
    else:
        verdict = f"Yes: adding up the week {'overstates' if gap > 0 else 'understates'} the risk."
    return (
        f"{verdict} The chance of an epidemic is {percent(recorded.P_direct)} on contacts as they happened,"
        f" and {percent(summed.P_direct)} on summed ones.",
        f"The average outbreak has {_cases(recorded)} cases as recorded, and {_cases(summed)} when summed.",
    )


def _from_fewest_to_most(cases: pd.Series) -> str:
    most = counted(cases.max(), "case")
    return most if cases.min() == cases.max() else f"{cases.min()} to {most}"


def _moved(change: float, error: float) -> str:
    if not exceeds_noise(change, error):
        return "the same within error" if error else "the same"
    return f"{percent(abs(change))} {'higher' if change > 0 else 'lower'}"


def _goes(name: str, old: pd.Series, new: pd.Series) -> str:
    noise = np.hypot(old[f"{name}_se"], new[f"{name}_se"])
    if not exceeds_noise(new[name] - old[name], noise) or percent(new[name]) == percent(old[name]):
        return f"stays at about {percent(old[name])}"
    return (
        f"{'rises' if new[name] > old[name] else 'falls'} from {percent(old[name])} to {percent(new[name])}"
    )


def _at_the_mark(result: Result, table: str) -> pd.Series:
    rows = result.tables[table]
    return rows[rows["T"] == result.facts["T"]].iloc[0]


def _against(name: str, new: pd.Series, old: pd.Series, others: str) -> str:
    own, theirs = (chance(row[name], row[f"{name}_se"]) for row in (new, old))
    return f"At ⟨T⟩ = {new['T']:g} it is {own}, against {theirs} with {others}."


def _best(measures: pd.DataFrame, name: str, goal: str) -> str:
    """Names all the measures that the noise cannot tell from the best."""
    best = measures.loc[measures[name].idxmin()]
    noise = np.hypot(measures[f"{name}_se"], best[f"{name}_se"])
    level = measures[~(measures[name] - best[name] > 3 * noise)]  # The lowest of several is low by luck too.
    if len(level) == len(measures):
        return f"None is clearly best {goal}."
    names = in_words(level.measure.str.lower().tolist()).capitalize()
    return f"{names} {'is best' if len(level) == 1 else 'tie'} {goal}, at about {percent(best[name])}."


def _cases(row: pd.Series) -> str:
    return estimate(row.cases, row.cases_se, decimals_for(row.cases_se, 1))
