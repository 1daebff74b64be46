"""What every study holds, and how one is run."""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Literal

from pydantic import Field, ValidationInfo, field_validator, model_validator

from clusterepi.analyses.levels import solve_for_r01, typical_transmissibility
from clusterepi.disease.scenarios import SCENARIOS, AllOrNone, Scenario
from clusterepi.disease.transmission import transmissibility_cap
from clusterepi.errors import InputError
from clusterepi.network.degrees import degrees_of
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, portion, silent
from clusterepi.study.network_choice import NetworkChoice, Notes, Seed, Share
from clusterepi.study.result import Result
from clusterepi.study.typed import parse_trait

CUSTOM = "custom"
STAGED_CONTACTS = 200_000  # Smaller studies finish sooner than a browser could draw their stages.


@dataclass(frozen=True)
class Run:
    """A study under way. Fill `result`, and call `show` whenever what is there is worth drawing."""

    network: Network  # Without its weights if they are switched off.
    result: Result
    progress: Progress
    show: Callable[[], None]


class Study(NetworkChoice, frozen=True):
    """A request for one analysis. Each page has a subclass, which adds its fields and `analyse`."""

    # Fields that change how a result is shown, and so need no new computation.
    VIEW_FIELDS: ClassVar[frozenset[str]] = frozenset()

    version: Literal[1] = 1
    analysis: str
    weighted: bool = True
    scenarios: tuple[str, ...] = ("homogeneous",)
    infectiousness: str | None = None
    susceptibility: str | None = None
    T: Share | None = None
    R0: float | None = Field(default=None, ge=0)
    seed: Seed = 0

    @model_validator(mode="before")
    @classmethod
    def _drop_unused(cls, values: Any) -> Any:
        values = {name: value.strip() if isinstance(value, str) else value for name, value in values.items()}
        unused = cls.unused_fields(values)
        return {name: value for name, value in values.items() if name not in unused}

    @field_validator("scenarios", mode="before")
    @classmethod
    def _known_scenarios(cls, given: Any) -> Any:
        names = _scenario_names(given) if given is not None and given != "" else ["homogeneous"]
        if not names:
            raise InputError("Choose at least one scenario.")
        if unknown := [name for name in names if name not in (*SCENARIOS, CUSTOM)]:
            raise InputError(
                f"There is no scenario {unknown[0]!r}. Choose from {', '.join(SCENARIOS)}, {CUSTOM}."
            )
        return tuple(dict.fromkeys(names))

    @field_validator("infectiousness", "susceptibility")
    @classmethod
    def _readable_trait(cls, text: str | None) -> str | None:
        parse_trait(text)
        return text

    @field_validator("R0")
    @classmethod
    def _one_of_T_and_R0(cls, R0: float | None, info: ValidationInfo) -> float | None:
        if R0 is not None and info.data.get("T") is not None:
            raise InputError("Give ⟨T⟩ or R0, not both.")
        return R0

    @classmethod
    def unused_fields(cls, values: Mapping[str, Any]) -> set[str]:
        custom = CUSTOM in _scenario_names(values.get("scenarios"))
        return super().unused_fields(values) | (set() if custom else {"infectiousness", "susceptibility"})

    def to_dict(self) -> dict[str, Any]:
        """The version, the analysis and every field that is not at its default."""
        return {
            "version": self.version,
            "analysis": self.analysis,
            **self.model_dump(mode="json", exclude_defaults=True),
        }

    def key(self) -> str:
        """Names the result: by the study, the network's content and the code."""
        fields = {name: value for name, value in self.to_dict().items() if name not in self.VIEW_FIELDS}
        return hashlib.sha256(json.dumps([self.network_key(), fields], sort_keys=True).encode()).hexdigest()

    def scenario(self, name: str | None = None) -> Scenario:
        """The scenario of that name, or the first one, which pages that show only one use."""
        name = name or self.scenarios[0]
        if name == CUSTOM:
            return Scenario(parse_trait(self.infectiousness), parse_trait(self.susceptibility))
        return SCENARIOS[name]

    def chosen_transmissibility(self, network: Network) -> float:
        """⟨T⟩ as given, or solved from R0, or else where the unclustered R0 is about 2."""
        if self.R0 is not None:
            return solve_for_r01(network, self.R0, self.scenario())
        if self.T is not None:
            return self.T
        return typical_transmissibility(degrees_of(network), transmissibility_cap(network, self.scenario()))

    def carried(self) -> dict[str, Any]:
        """The fields that follow the user to other pages."""
        return {
            name: value
            for name, value in self.to_dict().items()
            if name in Study.model_fields and name != "analysis"
        }

    def run(
        self,
        progress: Progress = silent,
        publish: Callable[[Result], None] | None = None,
        file: Path | None = None,
    ) -> Result:
        """Run on `file` if given, else on the server's network. `publish` gets the stages of a long run."""
        building = portion(progress, 0, 0.1)
        if file or (publish is None and not self.needs_a_file):
            full, notes = self.build_network(file, file.name if file else "", building)
        else:
            full, notes = self.stored_network(building)
        network = full if self.weighted else full.unweighted()
        result = Result(facts={"network": self._network_facts(full, notes)})
        staged = publish if network.m * self.stage_weight() > STAGED_CONTACTS else None
        self.analyse(
            Run(network, result, portion(progress, 0.1, 1), lambda: staged(result) if staged else None)
        )
        return result

    def analyse(self, run: Run) -> None:
        raise NotImplementedError

    def stage_weight(self) -> float:
        """How long this study takes for each contact, against the other pages."""
        return 1

    def warm_up(self) -> None:
        """Call the kernels that this kind of study needs. Override it where a tiny run is still slow."""
        self.run()

    def export(self, name: str) -> Iterator[str]:
        """Chunks of a CSV file that is too large to be part of the result."""
        raise InputError(f"This page has no download named {name!r}.")

    def _network_facts(self, full: Network, notes: Notes) -> dict[str, Any]:
        weighted = self.weighted and full.weights is not None
        return {
            **notes,
            "people": full.n,
            "contacts": full.m,
            "has_weights": full.weights is not None,
            "weighted": weighted,
            "ignore_weights": [
                name for name in self.scenarios if weighted and isinstance(self.scenario(name), AllOrNone)
            ],
        }


def _scenario_names(given: Any) -> list[str]:
    names = given if isinstance(given, list | tuple) else str(given).split(",")
    return [str(name).strip() for name in names]
