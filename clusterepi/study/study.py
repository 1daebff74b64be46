"""A study: what is asked, of which network and disease. It only describes; `running` answers it."""

from collections.abc import Mapping
from typing import Any, ClassVar, Generic, TypeVar

from clusterepi.study.disease_choice import DiseaseChoice
from clusterepi.study.network_choice import NetworkChoice
from clusterepi.study.part import Part, Seed
from clusterepi.study.start_choice import StartChoice


class Question(Part, frozen=True):
    """A page's own fields, and how it treats the rest of a study."""

    NAME: ClassVar[str]  # A study's `analysis`.
    VIEW_FIELDS: ClassVar[frozenset[str]] = frozenset()  # They change how a result is shown, not the result.
    PASSES_ON: ClassVar[tuple[str, ...]] = ()  # The parts of a study that it only carries to other pages.
    DEFAULTS: ClassVar[Mapping[str, Any]] = {}  # Flat fields whose default differs on this page.
    NAMING_PEOPLE: ClassVar[frozenset[str]] = frozenset()  # Its fields that name groups, settings or people.
    # For a million contacts on two cores, with every field at its default. None never asks first.
    SECONDS: ClassVar[float | None] = 3.0

    @classmethod
    def for_form(cls, given: Mapping[str, str]) -> Mapping[str, str]:
        """A link's fields, as this page's form should start from them."""
        return given

    def relative_work(self, disease: DiseaseChoice) -> float:
        """Roughly, against the question with every field at its default."""
        return 1


AnyQuestion = TypeVar("AnyQuestion", bound=Question)


class Study(Part, Generic[AnyQuestion], frozen=True):
    network: NetworkChoice = NetworkChoice()
    disease: DiseaseChoice = DiseaseChoice()
    start: StartChoice = StartChoice()
    weighted: bool = True
    seed: Seed = 0
    question: AnyQuestion

    @property
    def analysis(self) -> str:
        return self.question.NAME
