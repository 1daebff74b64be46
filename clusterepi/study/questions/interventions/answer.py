"""Comparing the strategies, and then sweeping their coverage."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from clusterepi.analyses.coverage import curve_replicates, herd_threshold, sweep_coverage
from clusterepi.analyses.growth import mostly_depletion
from clusterepi.analyses.strategies import (
    NO_ACTION,
    Trial,
    cases_by_group,
    compare_strategies,
    direct_comparison,
    percolated_comparison,
    simulate_strategies,
)
from clusterepi.disease.interventions import group_settings
from clusterepi.disease.people import people_of
from clusterepi.disease.strategy import Strategy
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.progress import Progress
from clusterepi.study.calibration import Terms
from clusterepi.study.memory import remembered
from clusterepi.study.model import Model, as_outcome
from clusterepi.study.networks import NetworkFacts
from clusterepi.study.questions.interventions.assumptions import (
    STRONGER,
    WEAKER,
    OtherAssumptions,
)
from clusterepi.study.questions.interventions.checks import check_strategies, strategy_cautions
from clusterepi.study.questions.interventions.question import (
    REFERENCE,
    TOGETHER,
    InterventionsQuestion,
    Swept,
)
from clusterepi.study.questions.interventions.result import (
    Clusters,
    Curves,
    InterventionsResult,
    Setting,
    Sweeps,
)
from clusterepi.study.record import stacked
from clusterepi.study.result import Outcome, Timing
from clusterepi.study.run import Run
from clusterepi.study.start_choice import TERM_FIELDS
from clusterepi.study.study import Study

_ASSUMPTIONS_DONE, _PERCOLATION_DONE = 0.5, 0.6  # Shares of the progress.
_CHARTED_GROUPS = 12
_MOST_SHARING_THE_WORK = 3  # Further curves take longer, and make none less precise.


def answer(study: Study[InterventionsQuestion], run: Run) -> InterventionsResult:
    question = study.question
    network, facts = run.load(study, work=len(question.compared()) / 8)
    run.progress(0, "Calibrating transmissibility")
    model = Model.of(study, network)
    check_strategies(question, network)
    weights_are_times = network.weights is not None and network.weight_seconds is not None
    strategies = question.chosen_strategies(weights_are_times)

    others = OtherAssumptions(model, strategies)
    compare, other_contacts = partial(_compare, model, facts, strategies), partial(_on_other_contacts, model)
    found = run.side_by_side(0, _ASSUMPTIONS_DONE, compare, other_contacts, *others.parts)
    result, on_other_contacts = next(found), next(found)
    direct = result.comparison
    simulator = replace(model.simulator(), start=study.start.once)  # What follows is about one arrival.
    if uses_clusters(strategies.values()):
        weights_matter = len(simulator.transmission.weights.codes) > 0
        result.clusters = Clusters(settings=_settings(network), weights_matter=weights_matter)
    if on_other_contacts:
        result.timing = _timing(model, direct.iloc[0], on_other_contacts)
        result.disease.cautions += model.timing_cautions(result.timing)
    result.disease.cautions += strategy_cautions(question, direct, network.m)
    run.show(result, first_screen=True)

    _add_assumptions(result, others.comparisons(found))

    if run.wants(study, "percolation"):
        run.show(result)
        progress = run.between(_ASSUMPTIONS_DONE, _PERCOLATION_DONE)
        percolated = percolated_comparison(simulator, strategies, progress=progress)
        result.comparison = percolated.merge(direct, on="strategy")
    if run.wants(study, "coverage"):
        run.show(result)
        swept = question.swept_strategies(weights_are_times)
        trial = Trial(simulator, curve_replicates(network, min(len(swept), _MOST_SHARING_THE_WORK)))
        sweeps = [partial(_sweep, model, trial, each) for each in swept.values()]
        curves = dict(zip(swept, run.side_by_side(_PERCOLATION_DONE, 1, *sweeps), strict=True))
        result.terms = model.terms()
        result.sweeps = _gathered(model, result.terms, swept, curves)
    return result


def warm_up(study: Study[InterventionsQuestion]) -> None:
    network, _ = Run().load(study)
    strategies = {"A": Strategy(vaccinated=0.2, priority="degree", removed=0.2, where="inside")}
    compare_strategies(network, 0.5, strategies, replicates=2)


def uses_clusters(strategies: Iterable[Strategy]) -> bool:
    return any(each.removed and each.where != "anywhere" for each in strategies)


def _compare(
    model: Model, facts: NetworkFacts, strategies: Mapping[str, Strategy], progress: Progress
) -> InterventionsResult:
    codes, groups = _charted_groups(model.network)
    found = simulate_strategies(model.simulator(), strategies, None, model.line, progress, codes)
    titles = {NO_ACTION: NO_ACTION} | {name: each.title() for name, each in strategies.items()}
    if TOGETHER in titles:
        titles[TOGETHER] = "All of these measures together"
    return InterventionsResult(
        network=facts,
        disease=model.facts(),
        line=model.line,
        comparison=_named(direct_comparison(found), titles).assign(page_quotes="cases, P_direct"),
        by_group=_named(cases_by_group(found, groups), titles) if groups else None,
    )


def _charted_groups(network: Network) -> tuple[np.ndarray | None, list[str]]:
    """Each person's place among the names. Beyond what a chart can show, the smaller groups are one."""
    if (grouping := network.grouping) is None or len(grouping.names) < 2:
        return None, []
    if len(grouping.names) <= _CHARTED_GROUPS:
        return grouping.codes, list(grouping.names)
    largest = np.sort(np.argsort(-grouping.sizes, kind="stable")[: _CHARTED_GROUPS - 1])
    places = np.full(len(grouping.names), len(largest))
    places[largest] = np.arange(len(largest))
    return places[grouping.codes], [*(grouping.names[code] for code in largest), "All other groups"]


def _add_assumptions(result: InterventionsResult, comparisons: Mapping[str, pd.DataFrame]) -> None:
    tables = {assumption: _named(table, result.titles) for assumption, table in comparisons.items()}
    if tables:
        result.assumptions = stacked(tables, "assumption")
    if WEAKER in tables:
        ends = [tables[WEAKER].assign(strength="low"), tables[STRONGER].assign(strength="high")]
        result.range = pd.concat(ends, ignore_index=True)


def _on_other_contacts(model: Model, progress: Progress) -> Outcome | None:
    """With no action, on recorded contacts if the study's are summed, and the reverse."""
    if model.network.timeline is None:
        return None
    progress(0, "Simulating outbreaks")
    return model.outcome("summed" if model.study.disease.timing == "recorded" else "recorded")


def _timing(model: Model, no_action: pd.Series, other: Outcome) -> Timing:
    own = as_outcome(no_action.to_dict())
    if model.study.disease.timing == "recorded":
        return model.timing(summed=other, recorded=own)
    return model.timing(summed=own, recorded=other)


def _sweep(model: Model, trial: Trial, swept: Swept, progress: Progress) -> Curves:
    """A strategy's curves, which outlast a change in its own coverage or in another strategy."""
    strategy, measure = swept
    at_least = model.study.question.at_least

    def sweep() -> Curves:
        found = sweep_coverage(trial, strategy, measure, progress, model.line, at_least)
        return Curves(
            coverage=pd.DataFrame({"measure": measure, **found.curve}),
            theory=found.theory,
            stopping=pd.DataFrame([{"measure": measure, **found.stopping}]),
        )

    rest = repr(strategy.changed(**{measure: 0}))
    key = ["coverage", model.key(*TERM_FIELDS), trial.replicates, at_least, measure, rest]
    return remembered(model.network, key, Curves, sweep)


def _gathered(model: Model, terms: Terms, swept: Mapping[str, Swept], curves: Mapping[str, Curves]) -> Sweeps:
    titles = {name: each.strategy.title(each.measure) for name, each in swept.items()}
    titles[REFERENCE] = "A perfect vaccine"

    def of_all(table: str) -> pd.DataFrame:
        parts = {name: each.tables[table] for name, each in curves.items()}
        return _named(stacked(parts, "strategy"), titles)

    R0 = _textbook_R0(model, terms)
    people = people_of(model.network, model.scenario())
    immune = float(people.immune @ people.shares) if people else 0.0
    thresholds = [herd_threshold(R0 * (1 - immune), each.strategy, each.measure) for each in swept.values()]
    return Sweeps(
        coverage=of_all("coverage"),
        theory=of_all("theory"),
        stopping=of_all("stopping").assign(
            herd_threshold=thresholds, page_quotes="contained, herd_threshold"
        ),
        reference=next(name for name, each in swept.items() if each.is_reference),
        textbook_R0=R0,
        immune=immune,
    )


def _textbook_R0(model: Model, terms: Terms) -> float:
    """The R0 that was asked for, or else the one that Growth says to quote."""
    if model.study.disease.R0 is not None:
        return model.study.disease.R0
    unclustered = model.T * degrees_of(model.network).mean_excess
    depleted = mostly_depletion(terms.R0_index, terms.R01, unclustered, model.network.n)
    return terms.R0_index if depleted else terms.R01


def _settings(network: Network) -> list[Setting]:
    if network.settings is None or not network.m:
        return []
    shares = np.bincount(network.settings, minlength=len(network.setting_names)) / len(network.settings)
    return [
        Setting(name=name, share=share, clustered=bool(clustered))
        for name, share, clustered in zip(network.setting_names, shares, group_settings(network), strict=True)
    ]


def _named(table: pd.DataFrame, titles: Mapping[str, str]) -> pd.DataFrame:
    return table.assign(name=table.strategy.map(titles))
