"""The Interventions page's own fields."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

from pydantic import Field

from clusterepi.analyses.coverage import USUAL_CASES
from clusterepi.disease.measures import COVERAGES, PARAMETERS
from clusterepi.disease.parameters import Names
from clusterepi.disease.strategy import Strategy
from clusterepi.study.disease_choice import DiseaseChoice
from clusterepi.study.part import Count, Values
from clusterepi.study.questions.interventions.strategy_choice import StrategyChoice
from clusterepi.study.study import Question

# Strategy 1 has the fields s1_measures, s1_traced and so on. These are the prefixes and their first measures.
SLOTS = {"s1": "traced", "s2": "reduction", "s3": "vaccinated", "s4": "removed"}
REFERENCE = "Reference"  # A perfect vaccine given at random, which is what 1 − 1/R0 is about.
_USUAL_STRATEGIES = 2


class Swept(NamedTuple):
    """A strategy, and the measure whose coverage its curves vary."""

    strategy: Strategy
    measure: str

    @property
    def is_reference(self) -> bool:
        """Whether the sweep gives a perfect vaccine at random, and nothing else."""
        rest = self.strategy.changed(vaccinated=0, vaccine="leaky")
        return self.measure == "vaccinated" and rest == Strategy()


class InterventionsQuestion(Question, frozen=True):
    NAME = "interventions"
    DEFAULTS = MappingProxyType(
        {
            "disease": "strong-example",  # What a link without a strength has always meant here.
            **{f"{slot}_measures": (first,) for slot, first in SLOTS.items()},
        }
    )
    NAMING_PEOPLE = frozenset(
        f"{slot}_{name}" for slot in SLOTS for name, each in PARAMETERS.items() if isinstance(each, Names)
    )

    s1: StrategyChoice = StrategyChoice()
    s2: StrategyChoice = StrategyChoice()
    s3: StrategyChoice = StrategyChoice()
    s4: StrategyChoice = StrategyChoice()
    strategies: int = Field(default=_USUAL_STRATEGIES, ge=1, le=len(SLOTS))
    at_least: Count = Field(default=USUAL_CASES, ge=1, le=10**9)

    @classmethod
    def unused_fields(cls, values: Values) -> set[str]:
        try:
            count = int(float(values.get("strategies") or _USUAL_STRATEGIES))
        except (TypeError, ValueError, OverflowError):  # Validation says what is wrong.
            count = len(SLOTS)
        unused = set()
        for place, (slot, first) in enumerate(SLOTS.items()):
            names = set(StrategyChoice.model_fields)
            if place < count:
                own = {name: values.get(f"{slot}_{name}") for name in names}
                names = StrategyChoice.unused_fields(own | {"measures": own["measures"] or first})
            unused |= {f"{slot}_{name}" for name in names}
        return unused

    @classmethod
    def for_form(cls, given: Mapping[str, str]) -> Mapping[str, str]:
        """Only a page's own links, which carry a version, leave out the strong example."""
        return given if "version" in given else {"disease": "example", **given}

    def relative_work(self, disease: DiseaseChoice) -> float:
        return 0.5 + 0.5 * self.strategies / _USUAL_STRATEGIES

    def choices(self) -> dict[str, StrategyChoice]:
        """The slots in use."""
        return {slot: getattr(self, slot) for slot in list(SLOTS)[: self.strategies]}

    def chosen_strategies(self) -> dict[str, Strategy]:
        """The strategies by name."""
        return {strategy_name(slot): choice.strategy() for slot, choice in self.choices().items()}

    def swept_strategies(self) -> dict[str, Swept]:
        """Each strategy that has a coverage to vary, and the reference unless it is one of them."""
        swept = {
            strategy_name(slot): Swept(choice.strategy(), choice.measures[0])
            for slot, choice in self.choices().items()
            if choice.measures[0] in COVERAGES
        }
        if not any(each.is_reference for each in swept.values()):
            swept[REFERENCE] = Swept(Strategy(), "vaccinated")
        return swept


def strategy_name(slot: str) -> str:
    return f"Strategy {slot.removeprefix('s')}"
