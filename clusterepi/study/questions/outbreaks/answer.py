"""Simulating a study's outbreaks: their sizes, their course in days, and who is infected."""

from dataclasses import replace
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from clusterepi.analyses.curves import Epidemics, follow_epidemics
from clusterepi.analyses.final_sizes import group_shares, quoted_effort, risk_curve, size_summary
from clusterepi.disease.people import people_of
from clusterepi.disease.start import Start
from clusterepi.network.derived import Arrays
from clusterepi.progress import Progress
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, sample_outbreaks
from clusterepi.study.model import IN_PASSING, Model, as_outcome
from clusterepi.study.network_choice import NetworkChoice
from clusterepi.study.people import listed_people, most_at_risk, own_chances, personal_tally
from clusterepi.study.questions.outbreaks import epn_check
from clusterepi.study.questions.outbreaks.question import OutbreaksQuestion
from clusterepi.study.questions.outbreaks.result import (
    CHARTED_GROUPS,
    ByGroup,
    ByPerson,
    InDays,
    OutbreaksResult,
    Risk,
    Strength,
)
from clusterepi.study.record import stacked
from clusterepi.study.result import Outcome
from clusterepi.study.run import Run
from clusterepi.study.study import Study

LISTED_GROUPS = 2000
_FOR_EACH_GROUP = Effort(outbreaks=2000, work=1e6, fewest=2)
_TRIED_IN_DAYS = 4000
_EPIDEMICS_IN_DAYS = 500
# The share of the progress at which each stage ends.
_DAYS_DONE = 0.45
_PEOPLE_DONE = 0.7


class _Sizes(NamedTuple):
    """Of the outbreaks on one kind of contacts."""

    by_strength: dict[Strength, pd.DataFrame]
    groups: pd.DataFrame | None = None


class _Followed(NamedTuple):
    """The major outbreaks on one kind of contacts, in days."""

    epidemics: Epidemics
    curve: pd.DataFrame


def answer(study: Study[OutbreaksQuestion], run: Run) -> OutbreaksResult:
    network, facts = run.load(study, work=1 / 4)
    run.progress(0, "Calibrating transmissibility")
    model = Model.of(study, network)
    timings = [study.disease.timing]
    if network.timeline is not None:
        timings.append("recorded" if study.disease.timing == "summed" else "summed")
    result = OutbreaksResult(
        network=facts,
        disease=model.facts(),
        line=model.line,
        results=epn_check.predicted(model),
        timings=list(timings),
    )
    run.show(result)

    outcome = _simulate(model, run, result)
    if run.wants(study, "disease"):
        result.terms = model.terms()
    if run.wants(study, "percolation"):
        run.show(result)
        simulations = study.question.simulations
        result.check, result.results = epn_check.check(model, simulations, run, start=_PEOPLE_DONE)
    quoted = pd.DataFrame([{"T": model.T, **dict(outcome), "line": model.line}])
    results = result.results.merge(quoted, on="T", how="left")
    result.results = results.assign(page_quotes="P_direct, A_direct, cases")
    return result


def warm_up(study: Study[OutbreaksQuestion]) -> None:
    ward = {
        "network": NetworkChoice(kind="ward"),
        "disease": study.disease.model_copy(update={"T": 0.02}),
        "question": OutbreaksQuestion(simulations=20),
    }
    answer(study.model_copy(update=ward), Run())


def _simulate(model: Model, run: Run, result: OutbreaksResult) -> Outcome:
    """Adds the risk, the days, the groups and the people, and returns the quoted outcome.

    The followed outbreaks are large, and are freed on return.
    """
    simulator = model.simulator()
    size_parts = [partial(_final_sizes, model, simulator, contacts) for contacts in result.timings]
    day_parts = [partial(_follow_in_days, model, contacts) for contacts in result.timings]
    found = run.side_by_side(0, _DAYS_DONE, *size_parts, *day_parts)
    outcome = _add_risk(model, result, list(islice(found, len(size_parts))))
    run.show(result)
    followed = list(found)
    curves = {
        contacts: _acquired_here(each.curve) for contacts, each in zip(result.timings, followed, strict=True)
    }
    epidemics, curve = followed[0]
    result.in_days = InDays(timing_days=stacked(curves, "contacts"), peaks=epidemics.spans)
    if any(run.wants(model.study, fold) for fold in OutbreaksQuestion.COSTLY_FOLDS):
        run.show(result, first_screen=True)

    if run.wants(model.study, "pace"):
        result.in_days.peaks = epidemics.peaks
        result.in_days.days = pd.concat([curve, epidemics.curves(aligned=True)], ignore_index=True)
    if run.wants(model.study, "who"):
        result.by_group, tally = run.side_by_side(
            _DAYS_DONE,
            _PEOPLE_DONE,
            partial(_by_group, simulator, epidemics, outcome),
            partial(personal_tally, model),
        )
        result.by_person = _by_person(model, tally)
    return outcome


def _final_sizes(model: Model, simulator: Simulator, contacts: str, progress: Progress) -> _Sizes:
    """Only the quoted kind of contacts gets the ends of the disease's range, and the groups."""
    network, calibration = model.network, model.calibration
    is_quoted = contacts == model.study.disease.timing
    simulator = simulator.on_contacts(contacts)
    codes = network.grouping.codes if is_quoted and network.grouping else None
    (sample,) = sample_outbreaks(simulator, quoted_effort(simulator), codes, progress=progress)
    by_strength: dict[Strength, pd.DataFrame] = {"central": sample.table}
    if is_quoted and calibration.low is not None:
        by_strength["low"] = sample_outbreaks(model.simulator(calibration.low), IN_PASSING)[0].table
        by_strength["high"] = sample_outbreaks(model.simulator(calibration.high), IN_PASSING)[0].table
    if codes is None:
        return _Sizes(by_strength)
    largest = group_shares(network, sample).nlargest(LISTED_GROUPS, "people")
    return _Sizes(by_strength, largest.sort_index(ignore_index=True))


def _add_risk(model: Model, result: OutbreaksResult, found: list[_Sizes]) -> Outcome:
    """`found` is in the order of the result's `timings`. Returns the quoted outcome."""
    people, quoted = model.network.n, model.study.disease.timing
    sizes: dict[tuple[str, Strength], pd.DataFrame] = {}
    outcomes = {}
    for contacts, each in zip(result.timings, found, strict=True):
        sizes |= {(contacts, strength): table for strength, table in each.by_strength.items()}
        outcomes[contacts] = as_outcome(size_summary(each.by_strength["central"], model.line, people))
    curves = {key: risk_curve(table, people) for key, table in sizes.items()}
    result.risk = Risk(
        final_sizes=stacked(sizes, "contacts", "strength"),
        risk=stacked(curves, "contacts", "strength"),
        groups=found[0].groups,
        contacts=quoted,
        outcome=outcomes[quoted],
        people=people,
    )
    if len(outcomes) > 1:
        result.timing = model.timing(outcomes["summed"], outcomes["recorded"])
        result.disease.cautions += model.timing_cautions(result.timing)
    return outcomes[quoted]


def _follow_in_days(model: Model, contacts: str, progress: Progress) -> _Followed:
    study = model.study
    if study.question.period == "exponential":
        disease = study.disease.model_copy(update={"shape": 1})
        model = replace(model, study=study.model_copy(update={"disease": disease}))
    epidemics = follow_epidemics(
        model.simulator().on_contacts(contacts),
        outbreaks=max(_TRIED_IN_DAYS, study.question.simulations),
        most=max(_EPIDEMICS_IN_DAYS, study.question.simulations),
        progress=progress,
        line=model.line,
    )
    return _Followed(epidemics, epidemics.curves())


def _acquired_here(curve: pd.DataFrame) -> pd.DataFrame:
    """The introductions were infected elsewhere, and would put a false peak of incidence on the first day."""
    suffixes = "", "_se", "_low", "_high"
    return curve.assign(**{f"incidence{suffix}": curve[f"acquired{suffix}"] for suffix in suffixes})


def _by_group(
    simulator: Simulator, epidemics: Epidemics, outcome: Outcome, progress: Progress
) -> ByGroup | None:
    """For the largest groups: an introduction in each, their curves, and who infects whom."""
    network = simulator.network
    if (grouping := network.grouping) is None:
        return None
    progress(0, "Comparing the groups")
    charted = np.sort(np.argsort(-grouping.sizes, kind="stable")[:CHARTED_GROUPS])
    names = tuple(grouping.names[code] for code in charted)
    people = people_of(network, simulator.scenario)
    rows = []
    for code, name in zip(charted, names, strict=True):
        member = (grouping.codes == code).argmax()
        all_immune = people is not None and people.immune[people.kinds[member]] >= 1
        if simulator.start == Start(group=name):  # The page's own question has one answer.
            rows.append({"group": name, **dict(outcome)})
        elif not all_immune:
            (sample,) = sample_outbreaks(replace(simulator, start=Start(group=name)), _FOR_EACH_GROUP)
            rows.append({"group": name, **size_summary(sample.table, epidemics.line, network.n)})
    columns = ["group", "P_direct", "P_direct_se", "cases", "cases_se"]
    found = ByGroup(introductions=pd.DataFrame(rows, columns=columns))
    if epidemics.batches and len(grouping.names) <= CHARTED_GROUPS:
        found.group_days = epidemics.curves(groups=grouping.codes, names=names).drop(columns="aligned")
        found.flows = epidemics.flows(grouping.codes, names)
    return found


def _by_person(model: Model, tally: Arrays) -> ByPerson:
    found = ByPerson(people=listed_people(model, tally))
    if chances := own_chances(model):
        found.at_risk = most_at_risk(model, tally, chances)
    return found
