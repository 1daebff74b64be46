"""The lessons: each is a small synthetic study with one or two controls."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from clusterepi.analyses import lessons
from clusterepi.disease.membership import between_groups
from clusterepi.disease.strategy import Strategy
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, silent
from clusterepi.study.description import Study
from clusterepi.study.network_choice import NetworkChoice, Share
from clusterepi.study.result import Result
from clusterepi.version import CODE_DIGEST

CONTROLS = {
    "outbreak": ("chance", "draw"),
    "r0": ("variance_ratio",),
    "clustering": ("town_chance",),
    "unevenness": ("infectiousness_spread", "susceptibility_spread"),
    "weights": ("in_place",),
    "attack-rate": ("growth",),
    "limits": ("case", "contacts", "group_size", "residents"),
    "intervention": ("effort",),
    "vaccination": ("doses",),
    "cohorting": ("apart",),
    "timing": ("infectious_days",),
}
SIZE_OF_CASE = {"low-degree": "contacts", "cliques": "group_size", "small": "residents"}
TOWN = {"network": "town", "people": 4000}
WARD = {"network": "ward", "T": 0.07}
ANYONE = "Anyone"
WARD_CHOICES = {ANYONE: 75, "Patients": 29, "Nurses": 27}  # Whom to vaccinate, and how many they are.
SCHOOL = {"network": "school", "T": 0.035}


class LessonStudy(Study, frozen=True):
    # A lesson brings its own network and disease. The user's pass through on their way to other pages.
    VIEW_FIELDS: ClassVar[frozenset[str]] = frozenset(Study.model_fields) - {"version", "analysis"}

    analysis: Literal["learn"] = "learn"
    lesson: Literal[
        "outbreak",
        "r0",
        "clustering",
        "unevenness",
        "weights",
        "attack-rate",
        "limits",
        "intervention",
        "vaccination",
        "cohorting",
        "timing",
    ] = "outbreak"
    chance: Share = 0.55
    draw: int = Field(default=1, ge=1, le=1000)
    variance_ratio: int = Field(default=4, ge=0, le=8)
    town_chance: float = Field(default=0.3, ge=0.06, le=0.5)
    infectiousness_spread: float = Field(default=1.5, ge=0, le=2)
    susceptibility_spread: float = Field(default=0, ge=0, le=2)
    in_place: Share = 1
    growth: float = Field(default=1.8, ge=1.2, le=2.8)
    case: Literal["low-degree", "cliques", "small"] = "low-degree"
    contacts: int = Field(default=2, ge=2, le=12)
    group_size: int = Field(default=10, ge=4, le=40)
    residents: int = Field(default=30, ge=20, le=500)
    effort: float = Field(default=0.4, ge=0.1, le=0.7)
    doses: int = Field(default=20, ge=3, le=27)
    apart: float = Field(default=1, ge=0.1, le=1)
    infectious_days: float = Field(default=1, ge=0.5, le=10)

    @classmethod
    def unused_fields(cls, values: Mapping[str, Any]) -> set[str]:
        used = set(CONTROLS.get(str(values.get("lesson") or "outbreak"), ()))
        used -= set(SIZE_OF_CASE.values()) - {SIZE_OF_CASE.get(str(values.get("case") or "low-degree"))}
        return super().unused_fields(values) | (
            {name for names in CONTROLS.values() for name in names} - used
        )

    def stored_file(self) -> None:
        return None

    def network_key(self) -> str:
        return CODE_DIGEST

    def full_study(self) -> dict[str, Any]:
        """The same network and disease as a study of another page."""
        match self.lesson:
            case "outbreak":
                network = {"network": "configuration", "people": 60, "mean_degree": 3}
                return {"analysis": "outbreaks", **network, "T": self.chance, "seed": self.draw}
            case "r0":
                return {
                    "analysis": "growth",
                    "network": "configuration",
                    "people": 20_000,
                    **self._degrees_of_mean_four(),
                    "T": 0.3,
                }
            case "clustering":
                return {"analysis": "growth", **TOWN, "weighted": False, "T": self.town_chance}
            case "unevenness":
                spreads = {
                    "infectiousness": self.infectiousness_spread,
                    "susceptibility": self.susceptibility_spread,
                }
                traits = {
                    name: f"gamma {spread**-2:.3g}" for name, spread in spreads.items() if spread >= 0.05
                }
                network = {"network": "configuration", "people": 5000, "mean_degree": 10}
                return {"analysis": "explore", **network, "scenarios": "custom", **traits, "T": 0.25}
            case "weights":
                return {"analysis": "causes", **TOWN, "T": 0.08}
            case "attack-rate":
                return {"analysis": "growth", **TOWN, "weighted": False, "R0": self.growth}
            case "limits":
                return {"analysis": "explore", **self._limiting_network(), "axis": "whole"}
            case "intervention":
                efforts = dict.fromkeys(["s1_traced", "s2_reduction", "s3_vaccinated"], self.effort)
                return {
                    "analysis": "interventions",
                    **TOWN,
                    "weighted": False,
                    "T": 0.2,
                    "strategies": 3,
                    **efforts,
                }
            case "vaccination":
                study: dict[str, Any] = {"analysis": "interventions", **WARD, "strategies": 3}
                for slot, (group, people) in zip(("s1", "s2", "s3"), WARD_CHOICES.items(), strict=True):
                    study |= {
                        f"{slot}_measures": "vaccinated",
                        f"{slot}_vaccinated": round(self.doses / people, 4),
                    }
                    study |= {f"{slot}_among": group} if group != ANYONE else {}
                return study
            case "cohorting":
                apart = {"strategies": 1, "s1_measures": "cohorting", "s1_cohorting": self.apart}
                return {"analysis": "interventions", **SCHOOL, **apart}
            case "timing":
                return {
                    "analysis": "outbreaks",
                    **SCHOOL,
                    "latent": 1,
                    "days": self.infectious_days,
                    "shape": 4,
                    "timing": "recorded",
                }

    def run(
        self,
        progress: Progress = silent,
        publish: Callable[[Result], None] | None = None,
        file: Path | None = None,
        attributes: Path | None = None,
    ) -> Result:
        progress(0.2, "Running the lesson's experiment")
        full = Study(
            **{name: value for name, value in self.full_study().items() if name in Study.model_fields}
        )
        network, notes = full.build_network()
        tables = self._tables(full, network if full.weighted else network.unweighted())
        own = [notes["title"], f"{network.n:,} people", *([f"⟨T⟩ = {full.T:g}"] if full.T else [])]
        return Result(
            tables, {"T": full.T, "setup": ["Synthetic networks"] if self.lesson == "attack-rate" else own}
        )

    def _tables(self, full: Study, network: Network) -> dict[str, pd.DataFrame]:
        T = full.T or 0.0
        match self.lesson:
            case "outbreak":
                return lessons.one_toss(network, T, full.seed)
            case "r0":
                return {"ranks": lessons.ranks_beside_formulas(network, T)}
            case "clustering":
                stages = lessons.as_clustering_falls(network, T)
                return {"stages": stages, "changes": lessons.changes_from_the_last(stages)}
            case "unevenness":
                grid = np.arange(13) / 20
                return {
                    "uneven": lessons.beside_theory(network, grid, full.scenario()),
                    "alike": lessons.beside_theory(network, grid),
                }
            case "weights":
                grid = np.arange(9) / 50
                shuffled = lessons.with_weights_shuffled(network, 1 - self.in_place, grid)
                return {"weighted": shuffled, "alike": lessons.beside_theory(network.unweighted(), grid)}
            case "attack-rate":
                regular = NetworkChoice(network="configuration", people=4000, degrees="regular", degree=4)
                mixed = NetworkChoice(network="configuration", people=2000, mean_degree=30)
                populations = {
                    "Four contacts each": (regular.build_network()[0], "homogeneous"),
                    "Thirty random contacts": (mixed.build_network()[0], "homogeneous"),
                    "Synthetic town": (network, "homogeneous"),
                    "Town, half nearly immune": (network, "variable-susceptibility"),
                }
                return {"sizes": lessons.sizes_at_equal_growth(populations, self.growth)}
            case "limits":
                return {"curve": lessons.simulated_beside_theory(network, np.arange(21) / 20)}
            case "intervention":
                strategies = {
                    "Trace cases": Strategy(traced=self.effort),
                    "Weaken every contact": Strategy(reduction=self.effort),
                    "Vaccinate": Strategy(vaccinated=self.effort),
                }
                table = lessons.for_each_exposure(network, T, strategies)
                return {
                    "comparison": table.assign(measure=["No action", "Tracing", "Precautions", "Vaccination"])
                }
            case "vaccination":
                strategies = {
                    group: Strategy(vaccinated=self.doses / people, among=() if group == ANYONE else (group,))
                    for group, people in WARD_CHOICES.items()
                }
                return lessons.outcomes_of(network, T, {"Nobody": Strategy(), **strategies})
            case "cohorting":
                time_between = np.average(between_groups(network), weights=network.weights)
                strategies = {
                    "No action": Strategy(),
                    "Classes apart": Strategy(cohorting=self.apart),
                    "As much cut at random": Strategy(removed=self.apart * time_between),
                }
                return lessons.outcomes_of(network, T, strategies)
            case "timing":
                recorded = full.course()
                courses = {"Summed": replace(recorded, contacts="summed"), "As they happened": recorded}
                return lessons.outcomes_of(network, T, courses)

    def _degrees_of_mean_four(self) -> dict[str, Any]:
        if self.variance_ratio == 0:
            return {"degrees": "regular", "degree": 4}
        if self.variance_ratio == 1:
            return {"degrees": "poisson"}
        return {"degrees": "negative-binomial", "dispersion": round(4 / (self.variance_ratio - 1), 3)}

    def _limiting_network(self) -> dict[str, Any]:
        return {
            "low-degree": {
                "network": "triangles",
                "people": 10_000,
                "mean_degree": self.contacts,
                "triangle_share": 1,
            },
            "cliques": {
                "network": "cliques",
                "people": 100 * self.group_size,
                "clique_size": self.group_size,
            },
            "small": {"network": "configuration", "people": self.residents, "mean_degree": 6},
        }[self.case]
