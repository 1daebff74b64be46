"""The Outbreaks page's own fields."""

from pydantic import Field

from clusterepi.analyses.curves import Period
from clusterepi.study.disease_choice import DiseaseChoice, scenario_names
from clusterepi.study.part import Count, Values
from clusterepi.study.study import Question

_USUAL_SIMULATIONS = 500


class OutbreaksQuestion(Question, frozen=True):
    NAME = "outbreaks"
    VIEW_FIELDS = frozenset({"at_least"})
    TAKES_A_TERM = True
    SECONDS = 2.3
    COSTLY_FOLDS = frozenset({"who", "pace", "disease", "percolation"})

    at_least: Count = Field(default=10, ge=1, le=10**9)
    simulations: Count = Field(default=_USUAL_SIMULATIONS, ge=20, le=5000)
    period: Period = "fixed"  # In older links. Unlike `shape`, it changes the curves in days alone.

    @classmethod
    def unused_fields(cls, values: Values) -> set[str]:
        is_exponential = scenario_names(values.get("scenarios"))[:1] == ["exponential-period"]
        return {"period"} if is_exponential or values.get("shape") else set()

    def relative_work(self, disease: DiseaseChoice) -> float:
        """About half of the work grows with the simulations."""
        return 0.5 + 0.5 * self.simulations / _USUAL_SIMULATIONS
