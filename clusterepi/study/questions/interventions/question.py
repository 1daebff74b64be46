"""The Interventions page's own fields."""

from types import MappingProxyType
from typing import NamedTuple

from pydantic import Field, ValidationInfo, field_validator

from clusterepi.analyses.coverage import USUAL_CASES
from clusterepi.disease.measures import MEASURES, PARAMETERS
from clusterepi.disease.parameters import Names
from clusterepi.disease.strategy import Strategy
from clusterepi.errors import InputError
from clusterepi.study.disease_choice import DiseaseChoice
from clusterepi.study.part import Count, Values
from clusterepi.study.questions.interventions.strategy_choice import StrategyChoice
from clusterepi.study.study import Question

CHECKLIST = "compare"  # Its fields are compare_measures, compare_screened and so on.
# Strategy 1 has the fields s1_measures, s1_traced and so on. These are the prefixes and their first measures.
SLOTS = {"s1": "traced", "s2": "reduction", "s3": "vaccinated", "s4": "removed"}
REFERENCE = "Reference"  # A perfect vaccine given at random, which is what 1 − 1/R0 is about.
TOGETHER = "All together"
_USUAL_MEASURES = ("dose_reduction", "isolated", "screened")


class Compared(NamedTuple):
    """A strategy as it was asked for."""

    prefix: str  # Of its fields.
    choice: StrategyChoice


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
    TAKES_A_TERM = True
    COSTLY_FOLDS = frozenset({"coverage", "percolation"})
    TERM_BY_DEFAULT = frozenset({"school", "ward", "upload", "shared"})
    DEFAULTS = MappingProxyType(
        {
            f"{CHECKLIST}_measures": _USUAL_MEASURES,
            **{f"{slot}_measures": (first,) for slot, first in SLOTS.items()},
        }
    )
    NAMING_PEOPLE = frozenset(
        f"{prefix}_{name}"
        for prefix in (CHECKLIST, *SLOTS)
        for name, each in PARAMETERS.items()
        if isinstance(each, Names)
    )

    strategies: int = Field(default=0, ge=0, le=len(SLOTS))  # How many of the numbered ones are compared.
    compare: StrategyChoice = StrategyChoice()  # Each of its measures is compared alone.
    together: bool = False  # Whether they are also compared as one strategy.
    s1: StrategyChoice = StrategyChoice()
    s2: StrategyChoice = StrategyChoice()
    s3: StrategyChoice = StrategyChoice()
    s4: StrategyChoice = StrategyChoice()
    at_least: Count = Field(default=USUAL_CASES, ge=1, le=10**9)

    @classmethod
    def unused_fields(cls, values: Values) -> set[str]:
        try:
            count = int(float(values.get("strategies") or 0))
        except (TypeError, ValueError, OverflowError):  # Validation says what is wrong.
            count = len(SLOTS)
        unused = set()
        for place, prefix in enumerate((CHECKLIST, *SLOTS)):
            names = set(StrategyChoice.model_fields)
            if place <= count:
                own = {name: values.get(f"{prefix}_{name}") for name in names}
                if own["measures"] in (None, ""):
                    own["measures"] = cls.DEFAULTS[f"{prefix}_measures"]
                names = StrategyChoice.unused_fields(own)
            unused |= {f"{prefix}_{name}" for name in names}
        return unused

    def relative_work(self, disease: DiseaseChoice) -> float:
        return 0.5 + 0.25 * len(self.compared())

    def compared(self) -> dict[str, Compared]:
        """By the names of their rows."""
        ticked = self.compare.chosen
        found = {MEASURES[name].label: Compared(CHECKLIST, self.compare.only(name)) for name in ticked}
        if self.together and len(ticked) > 1:
            found[TOGETHER] = Compared(CHECKLIST, self.compare)
        for slot in list(SLOTS)[: self.strategies]:
            found[strategy_name(slot)] = Compared(slot, getattr(self, slot))
        return found

    def chosen_strategies(self, weights_are_times: bool = True) -> dict[str, Strategy]:
        return {name: each.choice.strategy(weights_are_times) for name, each in self.compared().items()}

    def swept_strategies(self, weights_are_times: bool = True) -> dict[str, Swept]:
        """Each strategy that has a coverage to vary, and the reference unless it is one of them."""
        swept = {}
        for name, (_, choice) in self.compared().items():
            if coverages := [each for each in choice.chosen if MEASURES[each].has_coverage]:
                swept[name] = Swept(choice.strategy(weights_are_times), coverages[0])
        if not any(each.is_reference for each in swept.values()):
            swept[REFERENCE] = Swept(Strategy(), "vaccinated")
        return swept

    @field_validator("compare", *SLOTS)
    @classmethod
    def _some_measure(cls, choice: StrategyChoice, info: ValidationInfo) -> StrategyChoice:
        may_be_empty = info.field_name == CHECKLIST and info.data.get("strategies", 1) > 0
        if not choice.chosen and not may_be_empty:
            raise InputError("Choose at least one measure.")
        return choice


def strategy_name(slot: str) -> str:
    return f"Strategy {slot.removeprefix('s')}"
