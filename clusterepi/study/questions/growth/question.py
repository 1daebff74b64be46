"""Growth's own fields."""

from pydantic import Field

from clusterepi.study.disease_choice import DiseaseChoice
from clusterepi.study.study import Question

_USUAL_RANKS = 8


class GrowthQuestion(Question, frozen=True):
    NAME = "growth"
    SECONDS = 3.0
    COSTLY_FOLDS = frozenset({"generations", "threshold", "implications", "triangles"})

    max_rank: int = Field(default=_USUAL_RANKS, ge=1, le=30)

    def relative_work(self, disease: DiseaseChoice) -> float:
        return 0.5 + 0.5 * self.max_rank / _USUAL_RANKS
