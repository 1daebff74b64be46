"""Each lesson's answer, then a reading for each of its charts."""

import pandas as pd

from clusterepi.study.questions.learn import result as found
from clusterepi.web.labels import R0
from clusterepi.wording import chance, counted, decimals_for, estimate, in_words, number, percent, significant

Sentences = tuple[str, ...]
_SLIGHT = 0.1  # A relative difference in the chance of an epidemic.
_WHY_GROWTH_IS_AFFECTED = {
    "most": "Growth feels it most: a second route to the same person adds no case, but seldom ends an"
    " outbreak.",
    "least": "With transmission this weak, every wasted route counts against an epidemic.",
}


def outbreak(epn: found.OneEpn) -> Sentences:
    cases = epn.people.cases
    if not epn.has_epidemic:
        return (
            "With these coins there is no large group that an outbreak must sweep through. Whoever falls ill"
            f" first, it ends with {_from_fewest_to_most(cases)}.",
        )
    large = cases[epn.starts_epidemic]
    small = cases[~epn.starts_epidemic]
    if large.max() == epn.out_component_size:
        shared = "always the same people"
    else:
        shared = f"always including the same {epn.out_component_size} people"
    answer = (
        f"It depends on who falls ill first. If any of {len(large)} of these {len(cases)} people does,"
        f" the outbreak ends with {_from_fewest_to_most(large)}, {shared}."
    )
    if not small.empty:
        most = counted(small.max(), "case")
        answer += f" If any of the other {len(small)} does, it ends with at most {most}."
    return (answer,)


def r0(growth: found.Ranks) -> Sentences:
    first = growth.ranks.iloc[0]
    later = growth.ranks.iloc[1]
    change = growth.change_after_first_case
    if not change.is_clear:
        why = "their extra contacts just make up for the one that infected them"
    elif change.value > 0:
        why = "people with many contacts are the likeliest to be infected"
    else:
        why = "one of their contacts is the person who infected them"
    verdict = "No" if change.is_clear else "Here it is"
    can = "can" if first.R0_unclustered > 1 else "cannot"
    return (
        f"{verdict}. The first case infects {number(first.R, 1)} people, and those infect"
        f" {number(later.R, 1)} each, because {why}.",
        f"After the first case, the unclustered prediction is {number(first.R0_unclustered, 2)} each, so"
        f" outbreaks {can} grow.",
    )


def clustering(rewiring: found.Rewiring) -> Sentences:
    moved = {name: _moved(rewiring.effect_of_clustering(name)) for name in ("R01", "P", "A")}
    answer = (
        f"Clustering leaves early growth {moved['R01']}, the chance of an epidemic {moved['P']} and its size"
        f" {moved['A']}."
    )
    if affected := rewiring.growth_is_affected:
        answer += f" {_WHY_GROWTH_IS_AFFECTED[affected]}"
    intact, *_, rewired = rewiring.stages.R01
    return (
        answer,
        f"Each early case causes {number(rewired, 2)} more in the rewired town, and {number(intact, 2)}"
        " in the intact one.",
    )


def unevenness(curves: found.UnevenCurves) -> Sentences:
    uneven = curves.quoted(curves.uneven)
    alike = curves.quoted(curves.alike)
    chance_goes = _goes(alike.P, uneven.P, curves.effect("P"))
    size_goes = _goes(alike.A, uneven.A, curves.effect("A"))
    return (
        f"With the same mean transmission, the chance of an epidemic {chance_goes}, and the share that it"
        f" infects {size_goes}.",
        _against("P", uneven, alike, "people alike"),
        _against("A", uneven, alike, "people alike"),
    )


def weights(curves: found.WeightedCurves) -> Sentences:
    weighted = curves.quoted(curves.weighted)
    alike = curves.quoted(curves.alike)
    return (
        f"Counting durations leaves early growth {_moved(curves.relative_effect_on_growth)}, and the chance"
        f" of an epidemic {_goes(alike.P, weighted.P, curves.effect('P'))}.",
        f"At ⟨T⟩ = {curves.T:g} it is {number(weighted.R01, 2)}, against {number(alike.R01, 2)} with"
        " contacts alike.",
        _against("P", weighted, alike, "contacts alike"),
    )


def attack_rate(final: found.FinalSizes) -> Sentences:
    sizes = final.sizes
    nearest = final.nearest_to_mass_action
    return (
        f"All four start with {R0} = {number(sizes.R01[sizes.A.idxmin()], 1)}, for which mass action"
        f" predicts {percent(nearest.A_mass_action)} to be infected. The attack rate runs from"
        f" {percent(sizes.A.min())} to {percent(sizes.A.max())}.",
        f"Mass action comes closest for “{nearest.population}”, at {chance(nearest.A, nearest.A_se)}.",
    )


def limits(curve: found.DirectCurve) -> Sentences:
    worst = curve.worst_predicted
    verdict = "misleads" if curve.prediction_misleads else "is a fair guide"
    simulated = chance(worst.P_direct, worst.P_direct_se if worst.P_direct > 0 else 0)
    return (
        f"Here the unclustered prediction {verdict}. At worst, at ⟨T⟩ = {worst['T']:g}, it puts the"
        f" chance of an epidemic at {percent(worst.P_unclustered)}, and simulation gives {simulated}.",
        f"An epidemic here is an outbreak of {worst.line:,.0f} cases or more.",
    )


def intervention(compared: found.Measures) -> Sentences:
    no_action = compared.comparison.iloc[0]
    return (
        f"{_best(compared, 'P_direct', 'at making an epidemic unlikely')}"
        f" {_best(compared, 'A_direct', 'at keeping one small')}",
        f"With no action it is {chance(no_action.P_direct, no_action.P_direct_se)}. A vaccine can block the"
        " first exposure, just as tracing can stop the first case.",
        f"With no action it is {percent(no_action.A_direct)}. A traced case still falls ill.",
    )


def vaccination(outcomes: found.Outcomes) -> Sentences:
    to_nurses = counted(outcomes.under("Nurses").cases, "case")
    to_patients = significant(outcomes.under("Patients").cases, 2)
    return (
        f"Given to nurses, the doses leave {to_nurses} on average; given to patients, {to_patients}."
        f" {_for_the_patients(outcomes)}",
        f"With no vaccine, one exposure leads to {_cases(outcomes.under('Nobody'))} cases on average.",
    )


def cohorting(outcomes: found.Outcomes) -> Sentences:
    no_action = outcomes.under("No action")
    apart = outcomes.under("Classes apart")
    at_random = outcomes.under("As much cut at random")
    change = outcomes.change("cases", old="Classes apart", new="As much cut at random")
    if change.is_clear:
        verdict = f"does {'worse' if change.value > 0 else 'better'}, at {significant(at_random.cases, 2)}"
    else:
        verdict = "does as well, within error"
    return (
        f"Keeping classes apart takes the average outbreak from {significant(no_action.cases, 2)} to"
        f" {counted(apart.cases, 'case')}. Cutting as much contact time at random {verdict}.",
        f"The chance of 10 cases or more goes from {percent(no_action.ten)} to {percent(apart.ten)}, and that"
        f" of an epidemic, {no_action.line:,.0f} or more, from {percent(no_action.P_direct)} to"
        f" {percent(apart.P_direct)}.",
    )


def timing(outcomes: found.Outcomes) -> Sentences:
    summed = outcomes.under("Summed")
    recorded = outcomes.under("As they happened")
    change = outcomes.change("P_direct", old="As they happened", new="Summed")
    if not change.is_clear:
        verdict = "Not for this disease: the two agree within error."
    elif abs(change.value) < _SLIGHT * summed.P_direct:
        verdict = "Only a little for this disease."
    else:
        verdict = f"Yes: adding up the week {'overstates' if change.value > 0 else 'understates'} the risk."
    return (
        f"{verdict} The chance of an epidemic is {percent(recorded.P_direct)} on contacts as they happened,"
        f" and {percent(summed.P_direct)} on summed ones.",
        f"The average outbreak has {_cases(recorded)} cases as recorded, and {_cases(summed)} when summed.",
    )


def _from_fewest_to_most(cases: pd.Series) -> str:
    most = counted(cases.max(), "case")
    return most if cases.min() == cases.max() else f"{cases.min()} to {most}"


def _moved(relative: found.Change) -> str:
    if not relative.is_clear:
        return "the same within error" if relative.error else "the same"
    return f"{percent(abs(relative.value))} {'higher' if relative.value > 0 else 'lower'}"


def _goes(old: float, new: float, change: found.Change) -> str:
    if not change.is_clear or percent(new) == percent(old):
        return f"stays at about {percent(old)}"
    return f"{'rises' if new > old else 'falls'} from {percent(old)} to {percent(new)}"


def _against(name: str, new: pd.Series, old: pd.Series, others: str) -> str:
    own = chance(new[name], new[f"{name}_se"])
    theirs = chance(old[name], old[f"{name}_se"])
    return f"At ⟨T⟩ = {new['T']:g} it is {own}, against {theirs} with {others}."


def _best(compared: found.Measures, name: str, goal: str) -> str:
    best = compared.best(name)
    if len(best) == len(compared.measures):
        return f"None is clearly best {goal}."
    names = in_words(best.measure.str.lower().tolist()).capitalize()
    verb = "is best" if len(best) == 1 else "tie"
    return f"{names} {verb} {goal}, at about {percent(best[name].min())}."


def _for_the_patients(outcomes: found.Outcomes) -> str:
    change = outcomes.change_in_group("Patients", old="Patients", new="Nurses")
    if not change.is_clear:
        return "The patients themselves fare the same either way, within error."
    if_nurses = number(outcomes.in_group("Patients", strategy="Nurses").cases, 1)
    if_patients = number(outcomes.in_group("Patients", strategy="Patients").cases, 1)
    if change.value < 0:
        return (
            f"Even the patients do better when the nurses get them: {if_nurses} fall ill, not {if_patients}."
        )
    return f"But the patients do better when the patients get them: {if_patients} fall ill, not {if_nurses}."


def _cases(row: pd.Series) -> str:
    return estimate(row.cases, row.cases_se, decimals_for(row.cases_se, 1))
