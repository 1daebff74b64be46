"""The risk of an outbreak in one place: how many cases, when, and among whom."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from clusterepi.analyses.curves import Epidemics, Period, follow_epidemics
from clusterepi.analyses.final_sizes import group_shares, quoted_effort, risk_curve, size_summary
from clusterepi.disease.people import people_of
from clusterepi.disease.start import Start
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, portion
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, major_outbreak_threshold, sample_outbreaks
from clusterepi.study import epn_check
from clusterepi.study.description import QUOTED, Run, Study
from clusterepi.study.disease_choice import scenario_names
from clusterepi.study.network_choice import Count
from clusterepi.study.people import listed_people, most_at_risk, own_chances, people_csv, personal_tally
from clusterepi.study.result import stacked

LISTED_GROUPS, CHARTED_GROUPS = 2000, 12
_FOR_EACH_GROUP = Effort(2000, work=1e6, fewest=2)
_TRIED_IN_DAYS, _EPIDEMICS_IN_DAYS = 4000, 500


class OutbreaksStudy(Study, frozen=True):
    VIEW_FIELDS: ClassVar[frozenset[str]] = frozenset({"at_least"})

    analysis: Literal["outbreaks"] = "outbreaks"
    at_least: Count = Field(default=10, ge=1, le=10**9)
    simulations: Count = Field(default=500, ge=20, le=5000)
    period: Period = "fixed"  # In older links. Unlike `shape`, it changes the curves in days alone.

    @classmethod
    def unused_fields(cls, values: Mapping[str, Any]) -> set[str]:
        settled = scenario_names(values.get("scenarios"))[:1] == ["exponential-period"] or values.get("shape")
        return super().unused_fields(values) | ({"period"} if settled else set())

    def stage_weight(self) -> float:
        return 1 / 4

    def analyse(self, run: Run) -> None:
        network, tables, facts = run.network, run.result.tables, run.result.facts
        simulator, line = self.simulator(network), self.line or major_outbreak_threshold(network)
        timings = [self.timing, *{"summed", "recorded"} - {self.timing}][: 1 + (network.timeline is not None)]
        facts.update(T=self.settled.T, line=line, timings=timings)
        tables["results"] = epn_check.expected(self, network)  # The first table is the page's result.
        run.show()
        parts: list[Any] = [partial(self._final_sizes, simulator.on_contacts(timing)) for timing in timings]
        parts += [partial(self._in_days, network, timing) for timing in timings]
        if run.staged:  # The risk is known long before the days are.
            self._set_risk(run, run.side_by_side(0, 0.15, *parts[: len(timings)]))
            run.show()
            in_days = run.side_by_side(0.15, 0.45, *parts[len(timings) :])
        else:
            found = run.side_by_side(0, 0.45, *parts)
            self._set_risk(run, found[: len(timings)])
            in_days = found[len(timings) :]
        epidemics, curve = in_days[0]
        curves = {timing: _caught_here(each) for timing, (_, each) in zip(timings, in_days, strict=True)}
        tables.update(timing_days=stacked(curves, "contacts"), peaks=epidemics.peaks)
        run.show(first_screen=True)

        tables["days"] = pd.concat([curve, epidemics.curves(True)], ignore_index=True)
        by_group, tally = run.side_by_side(
            0.45,
            0.7,
            partial(self._groups, simulator, epidemics, facts["direct"]),
            partial(personal_tally, self, network),
        )
        del epidemics, in_days
        tables.update(by_group, people=listed_people(self, network, tally))
        if chances := own_chances(self, network):
            tables["at_risk"] = most_at_risk(self, network, tally, chances)
        facts["terms"] = self.in_other_terms(network)
        run.show()
        epn_check.check(self, replace(run, progress=portion(run.progress, 0.7, 1)), self.simulations)
        quoted = pd.DataFrame([{"T": self.settled.T, **facts["direct"]}]).drop(columns="epidemics")
        tables["results"] = tables["results"].merge(quoted, on="T", how="left")
        tables["results"]["page_quotes"] = "P_direct, A_direct, cases"

    def export(self, name: str) -> Iterator[str]:
        return people_csv(self) if name == "people" else super().export(name)

    def warm_up(self) -> None:
        self.model_copy(update={"network": "ward", "T": 0.02, "simulations": 20}).run()

    def _final_sizes(self, simulator: Simulator, progress: Progress) -> dict[str, pd.DataFrame]:
        """The sizes at each strength, and the `groups`. The other timing has the central strength alone."""
        network, settled = simulator.network, self.settled
        if simulator.recorded != (self.timing == "recorded"):
            (other,) = sample_outbreaks(simulator, quoted_effort(simulator), progress=progress)
            return {"central": other.table}
        groups = network.grouping.codes if network.grouping else None
        (sample,) = sample_outbreaks(simulator, quoted_effort(simulator), groups, progress=progress)
        found = {"central": sample.table}
        if settled.low is not None:
            for end, T in (("low", settled.low), ("high", settled.high)):
                found[end] = sample_outbreaks(self.simulator(network, T), QUOTED)[0].table
        if groups is not None:
            found["groups"] = (
                group_shares(network, sample).nlargest(LISTED_GROUPS, "people").sort_index(ignore_index=True)
            )
        return found

    def _set_risk(self, run: Run, by_timing: list[dict[str, pd.DataFrame]]) -> None:
        tables, timings = run.result.tables, run.result.facts["timings"]
        if "groups" in by_timing[0]:
            tables["groups"] = by_timing[0].pop("groups")
        sizes = {
            (timing, end): own[end] for timing, own in zip(timings, by_timing, strict=True) for end in own
        }
        curves = {key: risk_curve(each, run.network.n) for key, each in sizes.items()}
        tables.update(
            final_sizes=stacked(sizes, "contacts", "strength"), risk=stacked(curves, "contacts", "strength")
        )
        line = run.result.facts["line"]
        outcomes = {
            timing: {**size_summary(sizes[timing, "central"], line, run.network.n), "line": line}
            for timing in timings
        }
        run.result.facts["direct"] = outcomes[self.timing]
        if len(timings) > 1:
            self.compare_timings(run, outcomes)
            tables["timing"] = self.timing_table(run.result)

    def _in_days(self, network: Network, timing: str, progress: Progress) -> tuple[Epidemics, pd.DataFrame]:
        study = self.model_copy(update={"shape": 1}) if self.period == "exponential" else self
        tried, most = max(_TRIED_IN_DAYS, self.simulations), max(_EPIDEMICS_IN_DAYS, self.simulations)
        epidemics = follow_epidemics(
            study.simulator(network).on_contacts(timing), tried, most, progress, self.line
        )
        return epidemics, epidemics.curves()

    def _groups(
        self, simulator: Simulator, epidemics: Epidemics, direct: dict[str, Any], progress: Progress
    ) -> dict[str, pd.DataFrame]:
        """For the largest groups: an introduction in each, their curves, and who infects whom."""
        network, grouping = simulator.network, simulator.network.grouping
        if grouping is None:
            return {}
        progress(0, "Comparing the groups")
        charted = np.sort(np.argsort(-grouping.sizes, kind="stable")[:CHARTED_GROUPS])
        names = tuple(grouping.names[code] for code in charted)
        people, rows = people_of(network, simulator.scenario), []
        for code, name in zip(charted, names, strict=True):
            if simulator.start == Start(group=name):  # The page's own question has one answer.
                rows.append({"group": name, **direct})
            elif people is None or people.immune[people.kinds[(grouping.codes == code).argmax()]] < 1:
                (sample,) = sample_outbreaks(replace(simulator, start=Start(group=name)), _FOR_EACH_GROUP)
                rows.append({"group": name, **size_summary(sample.table, epidemics.line, network.n)})
        tables = {
            "introductions": pd.DataFrame(
                rows, columns=["group", "P_direct", "P_direct_se", "cases", "cases_se"]
            )
        }
        if epidemics.batches and len(grouping.names) <= CHARTED_GROUPS:
            tables["group_days"] = epidemics.curves(False, grouping.codes, names).drop(columns="aligned")
            tables["flows"] = epidemics.flows(grouping.codes, names)
        return tables


def _caught_here(curve: pd.DataFrame) -> pd.DataFrame:
    """The introductions were infected elsewhere, and would put a false peak on the first day."""
    return curve.assign(
        **{f"incidence{end}": curve[f"acquired{end}"] for end in ("", "_se", "_low", "_high")}
    )
