"""The lessons. Each is one class: its controls, its full study and its experiment."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from pydantic import Field

from clusterepi.analyses import lessons as experiments
from clusterepi.disease.membership import between_groups
from clusterepi.disease.strategy import Strategy
from clusterepi.network.graph import Network
from clusterepi.study.disease_choice import DiseaseChoice
from clusterepi.study.network_choice import NetworkChoice
from clusterepi.study.networks import build_network
from clusterepi.study.part import Part, Share, Values
from clusterepi.study.questions.learn import result as found

_TOWN = {"network": "town", "people": 4000}
_UNWEIGHTED_TOWN = {**_TOWN, "weighted": False}
_WARD = {"network": "ward", "T": 0.07}
_SCHOOL = {"network": "school", "T": 0.035}
_MEAN_DEGREE = 4  # In the lesson on R0.
_LEAST_SPREAD = 0.05  # With less, people are taken as alike.
_SIZE_FIELD_OF_CASE = {"low-degree": "contacts", "cliques": "group_size", "small": "residents"}
_ANYONE = "Anyone"
_WARD_GROUP_SIZES = {_ANYONE: 75, "Patients": 29, "Nurses": 27}


@dataclass(frozen=True)
class Setting:
    """The network and the disease of a lesson's full study."""

    network: Network
    title: str
    disease: DiseaseChoice

    @property
    def T(self) -> float:
        return self.disease.T or 0.0


class Lesson(Part, frozen=True):
    """Its fields are its controls."""

    @abstractmethod
    def full_study(self) -> dict[str, Any]:
        """The fields of the same network and disease as a study of another page."""

    @abstractmethod
    def experiment(self, setting: Setting) -> found.Findings: ...

    def setup(self, setting: Setting) -> list[str]:
        """Phrases for what the experiment ran on."""
        phrases = [setting.title, f"{setting.network.n:,} people"]
        if setting.T:
            phrases.append(f"⟨T⟩ = {setting.T:g}")
        return phrases


class Outbreak(Lesson, frozen=True):
    chance: Share = 0.55
    draw: int = Field(default=1, ge=1, le=1000)

    def full_study(self) -> dict[str, Any]:
        network = {"network": "configuration", "people": 60, "mean_degree": 3}
        return {"analysis": "outbreaks", **network, "T": self.chance, "seed": self.draw}

    def experiment(self, setting: Setting) -> found.OneEpn:
        return found.OneEpn(**experiments.one_toss(setting.network, setting.T, self.draw))


class ReproductionNumber(Lesson, frozen=True):
    variance_ratio: int = Field(default=4, ge=0, le=8)

    def full_study(self) -> dict[str, Any]:
        network = {"network": "configuration", "people": 20_000, **self._degrees()}
        return {"analysis": "growth", **network, "T": 0.3}

    def experiment(self, setting: Setting) -> found.Ranks:
        return found.Ranks(ranks=experiments.ranks_beside_formulas(setting.network, setting.T))

    def _degrees(self) -> dict[str, Any]:
        if self.variance_ratio == 0:
            return {"degrees": "regular", "degree": _MEAN_DEGREE}
        if self.variance_ratio == 1:
            return {"degrees": "poisson"}
        dispersion = _MEAN_DEGREE / (self.variance_ratio - 1)
        return {"degrees": "negative-binomial", "dispersion": round(dispersion, 3)}


class Clustering(Lesson, frozen=True):
    town_chance: float = Field(default=0.3, ge=0.06, le=0.5)

    def full_study(self) -> dict[str, Any]:
        return {"analysis": "growth", **_UNWEIGHTED_TOWN, "T": self.town_chance}

    def experiment(self, setting: Setting) -> found.Rewiring:
        stages = experiments.as_clustering_falls(setting.network, setting.T)
        return found.Rewiring(stages=stages, changes=experiments.changes_from_the_last(stages))


class Unevenness(Lesson, frozen=True):
    infectiousness_spread: float = Field(default=1.5, ge=0, le=2)
    susceptibility_spread: float = Field(default=0, ge=0, le=2)

    def full_study(self) -> dict[str, Any]:
        network = {"network": "configuration", "people": 5000, "mean_degree": 10}
        spreads = {"infectiousness": self.infectiousness_spread, "susceptibility": self.susceptibility_spread}
        # A gamma distribution's shape is 1 / (coefficient of variation)².
        traits = {
            name: f"gamma {spread**-2:.3g}" for name, spread in spreads.items() if spread >= _LEAST_SPREAD
        }
        return {"analysis": "explore", **network, "scenarios": "custom", **traits, "T": 0.25}

    def experiment(self, setting: Setting) -> found.UnevenCurves:
        grid = np.arange(13) / 20
        return found.UnevenCurves(
            uneven=experiments.beside_theory(setting.network, grid, setting.disease.scenario()),
            alike=experiments.beside_theory(setting.network, grid),
            T=setting.T,
        )


class Weights(Lesson, frozen=True):
    in_place: Share = 1

    def full_study(self) -> dict[str, Any]:
        return {"analysis": "causes", **_TOWN, "T": 0.08}

    def experiment(self, setting: Setting) -> found.WeightedCurves:
        grid = np.arange(9) / 50
        return found.WeightedCurves(
            weighted=experiments.with_weights_shuffled(setting.network, 1 - self.in_place, grid),
            alike=experiments.beside_theory(setting.network.unweighted(), grid),
            T=setting.T,
        )


class AttackRate(Lesson, frozen=True):
    growth: float = Field(default=1.8, ge=1.2, le=2.8)

    def full_study(self) -> dict[str, Any]:
        return {"analysis": "growth", **_UNWEIGHTED_TOWN, "R0": self.growth}

    def experiment(self, setting: Setting) -> found.FinalSizes:
        regular, _ = build_network(
            NetworkChoice(kind="configuration", people=4000, degrees="regular", degree=4)
        )
        mixed, _ = build_network(NetworkChoice(kind="configuration", people=2000, mean_degree=30))
        populations = {
            "Four contacts each": (regular, "homogeneous"),
            "Thirty random contacts": (mixed, "homogeneous"),
            "Synthetic town": (setting.network, "homogeneous"),
            "Town, half nearly immune": (setting.network, "variable-susceptibility"),
        }
        return found.FinalSizes(sizes=experiments.sizes_at_equal_growth(populations, self.growth))

    def setup(self, setting: Setting) -> list[str]:
        return ["Synthetic networks"]


class Limits(Lesson, frozen=True):
    case: Literal["low-degree", "cliques", "small"] = "low-degree"
    contacts: int = Field(default=2, ge=2, le=12)
    group_size: int = Field(default=10, ge=4, le=40)
    residents: int = Field(default=30, ge=20, le=500)

    @classmethod
    def unused_fields(cls, values: Values) -> set[str]:
        chosen = values.get("case") or cls().case
        return {field for case, field in _SIZE_FIELD_OF_CASE.items() if case != chosen}

    def full_study(self) -> dict[str, Any]:
        return {"analysis": "explore", **self._network(), "axis": "whole"}

    def experiment(self, setting: Setting) -> found.DirectCurve:
        grid = np.arange(21) / 20
        return found.DirectCurve(curve=experiments.simulated_beside_theory(setting.network, grid))

    def _network(self) -> dict[str, Any]:
        if self.case == "cliques":
            return {"network": "cliques", "people": 100 * self.group_size, "clique_size": self.group_size}
        if self.case == "small":
            return {"network": "configuration", "people": self.residents, "mean_degree": 6}
        return {"network": "triangles", "people": 10_000, "mean_degree": self.contacts, "triangle_share": 1}


class Intervention(Lesson, frozen=True):
    effort: float = Field(default=0.4, ge=0.1, le=0.7)

    def full_study(self) -> dict[str, Any]:
        efforts = dict.fromkeys(["s1_traced", "s2_reduction", "s3_vaccinated"], self.effort)
        return {"analysis": "interventions", **_UNWEIGHTED_TOWN, "T": 0.2, "strategies": 3, **efforts}

    def experiment(self, setting: Setting) -> found.Measures:
        strategies = {
            "Trace cases": Strategy(traced=self.effort),
            "Weaken every contact": Strategy(reduction=self.effort),
            "Vaccinate": Strategy(vaccinated=self.effort),
        }
        comparison = experiments.for_each_exposure(setting.network, setting.T, strategies)
        comparison["measure"] = ["No action", "Tracing", "Precautions", "Vaccination"]
        return found.Measures(comparison=comparison)


class Vaccination(Lesson, frozen=True):
    doses: int = Field(default=20, ge=3, le=27)

    def full_study(self) -> dict[str, Any]:
        study = {"analysis": "interventions", **_WARD, "strategies": len(_WARD_GROUP_SIZES)}
        for number, (group, people) in enumerate(_WARD_GROUP_SIZES.items(), start=1):
            study[f"s{number}_measures"] = "vaccinated"
            study[f"s{number}_vaccinated"] = round(self.doses / people, 4)
            if group != _ANYONE:
                study[f"s{number}_among"] = group
        return study

    def experiment(self, setting: Setting) -> found.Outcomes:
        strategies = {"Nobody": Strategy()}
        for group, people in _WARD_GROUP_SIZES.items():
            among = () if group == _ANYONE else (group,)
            strategies[group] = Strategy(vaccinated=self.doses / people, among=among)
        return found.Outcomes(**experiments.outcomes_of(setting.network, setting.T, strategies))


class Cohorting(Lesson, frozen=True):
    apart: float = Field(default=1, ge=0.1, le=1)

    def full_study(self) -> dict[str, Any]:
        strategy = {"strategies": 1, "s1_measures": "cohorting", "s1_cohorting": self.apart}
        return {"analysis": "interventions", **_SCHOOL, **strategy}

    def experiment(self, setting: Setting) -> found.Outcomes:
        network = setting.network
        time_between_classes = np.average(between_groups(network), weights=network.weights)
        strategies = {
            "No action": Strategy(),
            "Classes apart": Strategy(cohorting=self.apart),
            "As much cut at random": Strategy(removed=self.apart * time_between_classes),
        }
        return found.Outcomes(**experiments.outcomes_of(network, setting.T, strategies))


class Timing(Lesson, frozen=True):
    infectious_days: float = Field(default=1, ge=0.5, le=10)

    def full_study(self) -> dict[str, Any]:
        course = {"latent": 1, "days": self.infectious_days, "shape": 4, "timing": "recorded"}
        return {"analysis": "outbreaks", **_SCHOOL, **course}

    def experiment(self, setting: Setting) -> found.Outcomes:
        recorded = setting.disease.course
        courses = {"Summed": replace(recorded, contacts="summed"), "As they happened": recorded}
        return found.Outcomes(**experiments.outcomes_of(setting.network, setting.T, courses))


# By their names in links, and in the order in which they are taught.
LESSONS: dict[str, type[Lesson]] = {
    "outbreak": Outbreak,
    "r0": ReproductionNumber,
    "clustering": Clustering,
    "unevenness": Unevenness,
    "weights": Weights,
    "attack-rate": AttackRate,
    "limits": Limits,
    "intervention": Intervention,
    "vaccination": Vaccination,
    "cohorting": Cohorting,
    "timing": Timing,
}
