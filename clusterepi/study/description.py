"""What every study holds, and how one is run."""

import hashlib
import json
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, ClassVar, Literal, Self

import pandas as pd
from pydantic import PrivateAttr, model_validator

from clusterepi.analyses.final_sizes import quoted_effort, size_summary
from clusterepi.analyses.timing import recorded_offspring, timing_verdict
from clusterepi.disease.course import over_course, repeat_days, with_gamma
from clusterepi.disease.people import people_of
from clusterepi.disease.presets import PRESETS
from clusterepi.disease.scenarios import SCENARIOS, AllOrNone, Scenario
from clusterepi.disease.start import candidates
from clusterepi.errors import InputError
from clusterepi.network.graph import Network
from clusterepi.progress import Progress, portion, silent
from clusterepi.settings import settings
from clusterepi.simulation.engine import Simulator
from clusterepi.simulation.sampling import Effort, major_outbreak_threshold, sample_outbreaks
from clusterepi.study import setup_words
from clusterepi.study.disease_choice import DISEASE_FIELDS, PRESET_FIELDS, DiseaseChoice
from clusterepi.study.last_network import network_in_memory
from clusterepi.study.memory import remembered_facts
from clusterepi.study.network_choice import Notes, Seed
from clusterepi.study.result import Result
from clusterepi.study.settling import Settled, Settling
from clusterepi.wording import estimate, exceeds_noise

STAGED_CONTACTS = 200_000  # Smaller studies finish sooner than a browser could draw their stages.
QUOTED = Effort(work=6e6, fewest=2)  # Enough for the size of an epidemic where it is quoted in passing.
_NOTICEABLE_SHORTFALL = 0.05  # Of the first case's offspring, relatively.
INTRODUCTION_FIELDS = frozenset({"start_cases", "start_group", "start_ids", "line"})


@dataclass(frozen=True)
class Run:
    """A study under way. Fill `result`, and call `show` whenever what is there is worth drawing."""

    network: Network  # Without its weights if they are switched off.
    result: Result
    progress: Progress
    publish: Callable[[Result], None] | None = None
    staged: bool = False  # Whether the run is long enough for every stage to be worth drawing.

    def show(self, first_screen: bool = False) -> None:
        """Offer what is there. A finished `first_screen` is always drawn, ahead of what lies below it."""
        if first_screen:
            self.result.facts["first_screen"] = True
        if self.publish and (self.staged or first_screen):
            self.publish(self.result)

    def side_by_side(self, start: float, stop: float, *parts: Callable[[Progress], Any]) -> list[Any]:
        """The outcomes of parts that share nothing, which fill `start` to `stop` of the progress.

        In a short run much of the time is Python's, which one part can spend while another's kernels run.
        """
        if self.staged or settings().threads == 1:
            step = (stop - start) / len(parts)
            return [
                part(portion(self.progress, start + step * done, start + step * (done + 1)))
                for done, part in enumerate(parts)
            ]
        with ThreadPoolExecutor(settings().threads) as pool:
            others = [pool.submit(part, silent) for part in parts[1:]]
            return [parts[0](portion(self.progress, start, stop)), *(each.result() for each in others)]


class Study(DiseaseChoice, frozen=True):
    """A request for one analysis. Each page has a subclass, which adds its fields and `analyse`."""

    # Fields that change how a result is shown, and so need no new computation.
    VIEW_FIELDS: ClassVar[frozenset[str]] = frozenset()

    version: Literal[1] = 1
    analysis: str
    weighted: bool = True
    seed: Seed = 0
    _settled: Settled | None = PrivateAttr(default=None)

    @model_validator(mode="before")
    @classmethod
    def _drop_unused(cls, values: Any) -> Any:
        values = {name: value.strip() if isinstance(value, str) else value for name, value in values.items()}
        values = cls.with_preset(values)
        unused = cls.unused_fields(values)
        return {name: value for name, value in values.items() if name not in unused}

    def to_dict(self) -> dict[str, Any]:
        """The version, the analysis and every field that is not at its default."""
        fields = self.model_dump(mode="json", exclude_defaults=True)
        if self.disease in PRESETS:  # Spelt out, so that a link outlasts a change in the published figures.
            figures = {name: getattr(self, name) for name in PRESET_FIELDS}
            unset = ("R0", "low", "high") if self.strength_given else ()
            fields |= {
                name: "none" if value is None else value
                for name, value in figures.items()
                if value is not None or name not in unset
            }
        return {"version": self.version, "analysis": self.analysis, **fields}

    def key(self) -> str:
        """Names the result: by the study, the network's content and the code."""
        fields = {name: value for name, value in self.to_dict().items() if name not in self.VIEW_FIELDS}
        return hashlib.sha256(json.dumps([self.network_key(), fields], sort_keys=True).encode()).hexdigest()

    def basis(self, *without: str) -> dict[str, Any]:
        """The fields that all pages share, less those named: a key for what is `remembered`."""
        return self.model_dump(mode="json", include=set(Study.model_fields) - {"analysis", *without})

    def on(self, network: Network) -> Self:
        """This study with its disease settled on the network. `analyse` is called on such a one."""
        key = ["disease", self.basis("seed", "timing", *INTRODUCTION_FIELDS)]
        found = remembered_facts(network, key, lambda: asdict(Settling(self, network).settle()))
        other = self.model_copy()
        other._settled = Settled(**found)  # type: ignore[misc]
        return other

    @property
    def settled(self) -> Settled:
        assert self._settled is not None, "Call `on` first."
        return self._settled

    def scenario(self, name: str | None = None) -> Scenario:
        """The scenario of that name, or the first, with all that makes cases differ in infectiousness."""
        return over_course(self._before_course(name), self.course())

    def simulator(self, network: Network, T: Any = None, name: str | None = None) -> Simulator:
        """Outbreaks of this study's disease from its introductions, at its own ⟨T⟩ unless given another."""
        T = self.settled.T if T is None else T
        return Simulator.of(
            network, T, self._before_course(name), self.start(), None, self.course(), self.seed
        )

    def direct_outcome(
        self, network: Network, contacts: str = "summed", name: str | None = None
    ) -> dict[str, Any]:
        """The `size_summary` and its `line`, in the scenario of that name. All pages quote these figures."""

        def measure() -> dict[str, Any]:
            simulator = self.simulator(network, name=name).on_contacts(contacts)
            (sample,) = sample_outbreaks(simulator, quoted_effort(simulator))
            line = self.line or major_outbreak_threshold(network)
            return {**size_summary(sample.table, line, network.n), "line": line}

        key = ["direct", contacts, name or self.scenarios[0], self.settled.T, self.basis("timing")]
        return remembered_facts(network, key, measure)

    def compare_timings(self, run: Run, outcomes: dict[str, dict[str, Any]]) -> None:
        """Add whether timing matters to the result, from the `direct_outcome` on each kind of contacts."""
        network, facts = run.network, run.result.facts
        nobody_immune = self._before_course(None).without_immunity()
        first, error = recorded_offspring(
            Simulator.of(network, self.settled.T, nobody_immune, course=self.course(), seed=self.seed)
        )
        intended = self.settled.T * float(network.degrees.mean())
        facts["timing"] = {
            "summed": {**outcomes["summed"], "first_case": intended, "first_case_se": 0.0},
            "recorded": {**outcomes["recorded"], "first_case": first, "first_case_se": error},
            "verdict": timing_verdict(outcomes["summed"], outcomes["recorded"]),
        }
        shortfall = intended - first
        noticeable = shortfall > _NOTICEABLE_SHORTFALL * intended and exceeds_noise(shortfall, error)
        if self.timing == "recorded" and noticeable:
            facts["disease"]["cautions"].append(
                f"With contacts at their recorded times the first case infects {estimate(first, error, 2)},"
                f" not the {intended:.2f} of summed contacts, on which the disease was set."
            )

    def timing_table(self, result: Result) -> pd.DataFrame:
        rows = [{"contacts": each, **result.facts["timing"][each]} for each in ("summed", "recorded")]
        return pd.DataFrame(rows).filter(regex="contacts|direct|^cases|first_case")

    def in_other_terms(self, network: Network, growth: bool = True) -> dict[str, float]:
        """The strength with nobody immune. R01 is the dear part, which a caller may know already."""
        key = ["terms", growth, self.settled.T, self.basis("seed", "timing", *INTRODUCTION_FIELDS)]
        return remembered_facts(
            network, key, lambda: Settling(self, network).in_other_terms(self.settled, growth)
        )

    def carried(self) -> dict[str, Any]:
        """The fields that follow the user to other pages."""
        shared = {name: value for name, value in self.to_dict().items() if name in Study.model_fields}
        del shared["analysis"]
        return {**shared, "disease": self.disease}  # Interventions has another default.

    def run(
        self,
        progress: Progress = silent,
        publish: Callable[[Result], None] | None = None,
        file: Path | None = None,
        attributes: Path | None = None,
    ) -> Result:
        """Run on `file` if given, else on the server's network. `publish` gets the stages of a long run."""
        building = portion(progress, 0, 0.1)
        if file or (publish is None and not self.needs_a_file):
            with network_in_memory(self, file, attributes, building) as (full, notes):
                return self._run_on(full, notes, progress, publish)
        return self._run_on(*self.stored_network(building), progress, publish)

    def _run_on(
        self, full: Network, notes: Notes, progress: Progress, publish: Callable[[Result], None] | None
    ) -> Result:
        network = full if self.weighted else full.unweighted()
        result = Result(facts={"network": self._network_facts(full, notes)})
        staged = network.m * self.stage_weight() > STAGED_CONTACTS
        study = self
        if self.analysis != "reading" and not DISEASE_FIELDS <= self.VIEW_FIELDS:
            progress(0.1, "Setting the disease's strength")
            study = self.on(network)
            result.facts.update(study._disease_facts(network))
        study.analyse(Run(network, result, portion(progress, 0.1, 1), publish, staged))
        return result

    def analyse(self, run: Run) -> None:
        raise NotImplementedError

    def relative_work(self) -> float:
        """Its work against that of the default study of its kind, roughly, for the server's estimate."""
        solved = (
            1
            if self.R0 is None or self.R0_of == "index"
            else 2 + (self.low is not None) + (self.high is not None)
        )
        return solved * (2 if self.timing == "recorded" else 1)

    def stage_weight(self) -> float:
        """How long this study takes for each contact, against the other pages."""
        return 1

    def warm_up(self) -> None:
        """Call the kernels that this kind of study needs. Override it where a tiny run is still slow."""
        self.run()

    def export(self, name: str) -> Iterator[str]:
        """Chunks of a CSV file that is too large to be part of the result."""
        raise InputError(f"This page has no download named {name!r}.")

    def _before_course(self, name: str | None) -> Scenario:
        return with_gamma(self.plain_scenario(name), self.offspring_k and self.settled.extra_shape)

    def _disease_facts(self, network: Network) -> dict[str, Any]:
        candidates(
            self.start(), network, people_of(network, self.plain_scenario())
        )  # Refused before any work.
        replayed = self.timing == "recorded" or network.timeline is not None
        disease = {
            **asdict(self.settled),
            "cautions": setup_words.disease_cautions(self, self.settled),
            "method": setup_words.disease_method(self, self.settled),
            "repeat_days": repeat_days(network, self.repeat_days) if replayed else None,
        }
        return {"setup": setup_words.setup_phrases(self, self.settled), "disease": disease}

    def _network_facts(self, full: Network, notes: Notes) -> dict[str, Any]:
        weighted = self.weighted and full.weights is not None
        return {
            **notes,
            "people": full.n,
            "contacts": full.m,
            "has_weights": full.weights is not None,
            "weighted": weighted,
            "ignore_weights": [
                name for name in self.scenarios if weighted and isinstance(SCENARIOS.get(name), AllOrNone)
            ],
        }
