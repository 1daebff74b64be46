"""Up to four strategies against doing nothing, and their outcomes against coverage."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any, ClassVar, Literal

import numpy as np
import pandas as pd
from pydantic import BeforeValidator, Field, create_model

from clusterepi.analyses.coverage import USUAL_CASES, curve_replicates, herd_threshold, sweep_coverage
from clusterepi.analyses.growth import mostly_depletion
from clusterepi.analyses.strategies import (
    NO_ACTION,
    Trial,
    compare_strategies,
    direct_comparison,
    percolated_comparison,
)
from clusterepi.disease.interventions import group_settings, removable_arcs
from clusterepi.disease.measures import COVERAGES, MEASURES
from clusterepi.disease.membership import grouping_of, members
from clusterepi.disease.people import people_of
from clusterepi.disease.strategy import Strategy
from clusterepi.errors import FieldError, InputError
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.progress import Progress
from clusterepi.simulation.sampling import major_outbreak_threshold
from clusterepi.study.description import QUOTED, Run, Study
from clusterepi.study.disease_choice import Names, Portion
from clusterepi.study.memory import remembered
from clusterepi.study.network_choice import Count
from clusterepi.study.result import Result
from clusterepi.study.typed import parse_names

# Strategy 1 has the fields s1_measures, s1_traced and so on. These are the prefixes and their first measures.
SLOTS = {"s1": "traced", "s2": "reduction", "s3": "vaccinated", "s4": "removed"}
REFERENCE = "Reference"  # A perfect vaccine given at random, which is what 1 − 1/R0 is about.
_DETAILS = {
    "vaccinated": ("efficacy", "vaccine", "priority", "among"),
    "traced": ("among",),
    "removed": ("where", "settings"),
    "isolated": ("isolation_delay",),
    "close_at": ("close_days", "isolation_delay"),
}
_LISTS = ("among", "closed", "settings")


def _names(given: Any) -> list[str]:
    parts = given if isinstance(given, list | tuple) else str(given).split(",")
    return [name for part in parts if (name := str(part).strip())]


def _known_measures(given: Any) -> tuple[str, ...]:
    names = _names(given)
    if not names:
        raise InputError("Choose at least one measure.")
    if unknown := [name for name in names if name not in MEASURES]:
        raise InputError(f"There is no measure {unknown[0]!r}. Choose from {', '.join(MEASURES)}.")
    return tuple(name for name in MEASURES if name in names)


_PARTS: dict[str, Any] = {
    "vaccinated": (Portion, 0.5),
    "efficacy": (Portion, 1.0),
    "vaccine": (Literal["leaky", "all-or-nothing"], "leaky"),
    "priority": (Literal["random", "degree"], "random"),
    "traced": (Portion, 0.5),
    "reduction": (Portion, 0.5),
    "removed": (Portion, 0.333),
    "where": (Literal["anywhere", "inside", "outside", "settings"], "anywhere"),
    "settings": (Names, None),
    "among": (Names, None),
    "dose_reduction": (Portion, 0.5),
    "cohorting": (Portion, 1.0),
    "closed": (Names, None),
    "isolated": (Portion, 0.8),
    "isolation_delay": (Annotated[float, Field(ge=0, le=10_000)], 1.0),
    "close_at": (Annotated[int, Field(ge=1, le=10**6)], 2),
    "close_days": (Annotated[float, Field(ge=0.01, le=10_000)], 7.0),
}
_Measures = Annotated[tuple[str, ...], BeforeValidator(_known_measures)]
_SLOT_FIELDS: dict[str, Any] = {
    f"{slot}_{part}": definition
    for slot, first in SLOTS.items()
    for part, definition in {"measures": (_Measures, (first,)), **_PARTS}.items()
}
_WithSlots: Any = create_model("_WithSlots", __base__=Study, **_SLOT_FIELDS)


class InterventionsStudy(_WithSlots, frozen=True):  # type: ignore[call-arg]
    OF_THE_PEOPLE: ClassVar[frozenset[str]] = Study.OF_THE_PEOPLE | {
        f"{slot}_{part}" for slot in SLOTS for part in _LISTS
    }

    analysis: Literal["interventions"] = "interventions"
    disease: str = "strong-example"  # What a link without a strength has always meant here.
    strategies: int = Field(2, ge=1, le=len(SLOTS))
    at_least: Count = Field(default=USUAL_CASES, ge=1, le=10**9)

    @classmethod
    def unused_fields(cls, values: Mapping[str, Any]) -> set[str]:
        try:
            count = int(float(values.get("strategies") or 2))
        except (TypeError, ValueError, OverflowError):  # Validation says what is wrong.
            count = len(SLOTS)
        used = set()
        for slot in list(SLOTS)[:count]:
            measures = _names(values.get(f"{slot}_measures") or SLOTS[slot])
            parts = {"measures", *measures, *(part for name in measures for part in _DETAILS.get(name, ()))}
            if str(values.get(f"{slot}_where")).strip() != "settings":
                parts.discard("settings")
            used |= {f"{slot}_{part}" for part in parts}
        return super().unused_fields(values) | (set(_SLOT_FIELDS) - used)

    @classmethod
    def filled(cls, given: Mapping[str, str]) -> dict[str, str]:
        """Only a page's own links, which carry a version, leave out the strong example."""
        return super().filled(given if "version" in given else {"disease": "example", **given})

    def chosen_strategies(self) -> dict[str, Strategy]:
        """The strategies by name."""
        return {strategy_name(slot): self._strategy(slot) for slot in list(SLOTS)[: self.strategies]}

    def swept_strategies(self) -> dict[str, tuple[Strategy, str]]:
        """Each strategy that has a coverage to vary, with that measure, and the reference if it is new."""
        swept = {
            strategy_name(slot): (self._strategy(slot), measure)
            for slot in list(SLOTS)[: self.strategies]
            if (measure := getattr(self, f"{slot}_measures")[0]) in COVERAGES
        }
        if not any(is_reference(*each) for each in swept.values()):
            swept[REFERENCE] = Strategy(), "vaccinated"
        return swept

    def stage_weight(self) -> float:
        return self.strategies / 8

    def analyse(self, run: Run) -> None:
        network, tables, strategies = run.network, run.result.tables, self.chosen_strategies()
        for slot in list(SLOTS)[: self.strategies]:
            self._check(slot, network)
        simulator, line = self.simulator(network), self.line or major_outbreak_threshold(network)
        by_kind = any(
            each.removed and (each.settings or each.where != "anywhere") for each in strategies.values()
        )
        run.result.facts.update(
            T=self.settled.T,
            line=line,
            settings=_settings(network) if by_kind else None,
            weights_matter=bool(len(simulator.transmission.weights.codes)),
        )
        ends = {} if self.settled.low is None else {"low": self.settled.low, "high": self.settled.high}
        questions = [(simulator, None), *((self.simulator(network, T), QUOTED) for T in ends.values())]
        direct, *at_ends = run.side_by_side(
            0,
            0.1,
            *(partial(direct_comparison, each, strategies, effort, line) for each, effort in questions),
        )
        titles = {NO_ACTION: NO_ACTION} | {name: each.title() for name, each in strategies.items()}
        direct = direct.assign(name=direct.strategy.map(titles), page_quotes="cases, P_direct")
        tables["comparison"] = direct
        if network.timeline is not None:
            other = "summed" if self.timing == "recorded" else "recorded"
            own = direct.iloc[0].filter(regex="^(cases|[PA]_direct)(_se)?$").to_dict()
            self.compare_timings(run, {self.timing: own, other: self.direct_outcome(network, other)})
        if ends:
            ranges = [table.assign(strength=end) for end, table in zip(ends, at_ends, strict=True)]
            tables["range"] = pd.concat(ranges, ignore_index=True)
            tables["range"]["name"] = tables["range"].strategy.map(titles)
        run.show(first_screen=True)

        swept = self.swept_strategies()
        trial = Trial(simulator, curve_replicates(network, min(len(swept), 3)))
        paper, *sweeps = run.side_by_side(
            0.1,
            1,
            partial(percolated_comparison, simulator, strategies, None),
            *(partial(self._sweep, trial, strategy, measure, line) for strategy, measure in swept.values()),
        )
        tables["comparison"] = paper.merge(direct, on="strategy")
        titles = {name: each[0].title(each[1]) for name, each in swept.items()}
        titles[REFERENCE] = "A perfect vaccine"
        for part in sweeps[0]:
            named = [
                pd.DataFrame({"strategy": name, **own[part]}) for name, own in zip(swept, sweeps, strict=True)
            ]
            tables[part] = pd.concat(named, ignore_index=True)
            tables[part]["name"] = tables[part].strategy.map(titles)
        facts = run.result.facts
        facts["terms"] = self.in_other_terms(network)
        facts["textbook_R0"] = R0 = self._textbook_R0(network, facts["terms"])
        people = people_of(network, simulator.scenario)
        facts["immune"] = immune = float(people.immune @ people.shares) if people else 0.0
        tables["stopping"]["herd_threshold"] = [
            herd_threshold(R0 * (1 - immune), *each) for each in swept.values()
        ]
        tables["stopping"]["page_quotes"] = "contained, herd_threshold"
        if "timing" in facts:
            tables["timing"] = self.timing_table(run.result)

    def _textbook_R0(self, network: Network, terms: dict[str, float]) -> float:
        """The R0 that was asked for, or else the one that Growth says to quote."""
        if self.R0 is not None:
            return self.R0
        first, early = terms["R0_index"], terms["R01"]
        unclustered = self.settled.T * degrees_of(network).mean_excess
        return first if mostly_depletion(first, early, unclustered, network.n) else early

    def _sweep(
        self, trial: Trial, strategy: Strategy, measure: str, line: int, progress: Progress
    ) -> dict[str, pd.DataFrame]:
        """A strategy's curves, which outlast a change in its own coverage or in another strategy."""

        def sweep() -> Result:
            found = sweep_coverage(trial, strategy, measure, progress, line, self.at_least)
            curve = pd.DataFrame({"measure": measure, **found.curve})
            stopping = pd.DataFrame([{"measure": measure, **found.stopping}])
            return Result({"coverage": curve, "theory": found.theory, "stopping": stopping})

        key = ["coverage", self.basis(), trial.replicates, self.at_least, measure]
        key.append(repr(strategy.changed(**{measure: 0})))
        return remembered(trial.network, key, sweep).tables

    def warm_up(self) -> None:
        strategies = {"A": Strategy(vaccinated=0.2, priority="degree", removed=0.2, where="inside")}
        compare_strategies(self.build_network()[0], 0.5, strategies, replicates=2)

    def _strategy(self, slot: str) -> Strategy:
        measures = getattr(self, f"{slot}_measures")
        parts = {
            part: getattr(self, f"{slot}_{part}")
            for name in measures
            for part in (name, *_DETAILS.get(name, ()))
        }
        parts |= {part: parse_names(parts[part]) for part in _LISTS if part in parts}
        if parts.get("where") == "settings":
            parts["where"] = "anywhere"
        return Strategy(**parts)

    def _check(self, slot: str, network: Network) -> None:
        """Refuse what this network cannot do, beside its field and before any long work."""
        strategy, measures = self._strategy(slot), getattr(self, f"{slot}_measures")
        if getattr(self, f"{slot}_where") == "settings" and not strategy.settings:
            known = ", ".join(network.setting_names) or "none, so choose inside or outside clusters"
            raise FieldError(
                f"Name the settings for {strategy_name(slot).lower()}. This network has {known}.",
                f"{slot}_settings",
            )
        try:
            removable_arcs(strategy, network)
        except InputError as error:
            raise FieldError(str(error), f"{slot}_settings") from None
        if {"cohorting", "closed", "close_at"} & set(measures):
            grouping_of(network, f"{slot}_measures")
        for part in ("among", "closed"):
            if names := getattr(strategy, part):
                members(network, names, f"{slot}_{part}")


def strategy_name(slot: str) -> str:
    return f"Strategy {slot[1:]}"


def is_reference(strategy: Strategy, measure: str) -> bool:
    """Whether sweeping this measure gives a perfect vaccine at random, and nothing else."""
    return measure == "vaccinated" and strategy.changed(vaccinated=0, vaccine="leaky") == Strategy()


def _settings(network: Network) -> list[dict[str, Any]]:
    if network.settings is None or not network.m:
        return []
    shares = np.bincount(network.settings, minlength=len(network.setting_names)) / len(network.settings)
    return [
        {"name": name, "share": share, "groups": groups}
        for name, share, groups in zip(network.setting_names, shares, group_settings(network), strict=True)
    ]
