"""A study: what is asked, of which network and disease. It only describes; `running` answers it."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Generic, Self, TypeVar

from pydantic import BeforeValidator

from clusterepi.disease.start import Start
from clusterepi.study.disease_choice import DiseaseChoice
from clusterepi.study.network_choice import NetworkChoice
from clusterepi.study.part import Part, Seed
from clusterepi.study.start_choice import StartChoice
from clusterepi.study.typed import parse_names


def _fold_names(given: Any) -> Any:
    return parse_names(given) if isinstance(given, str) else given


class Question(Part, frozen=True):
    """A page's own fields, and how it treats the rest of a study."""

    NAME: ClassVar[str]  # A study's `analysis`.
    VIEW_FIELDS: ClassVar[frozenset[str]] = frozenset()  # They change how a result is shown, not the result.
    PASSES_ON: ClassVar[tuple[str, ...]] = ()  # The parts of a study that it only carries to other pages.
    DEFAULTS: ClassVar[Mapping[str, Any]] = {}  # Flat fields whose default differs on this page.
    NAMING_PEOPLE: ClassVar[frozenset[str]] = frozenset()  # Its fields that name groups, settings or people.
    TAKES_A_TERM: ClassVar[bool] = False  # Other pages carry a term along, and ask about one arrival.
    TERM_BY_DEFAULT: ClassVar[frozenset[str]] = frozenset()  # Kinds of network.
    USES: ClassVar[frozenset[str]] = frozenset()  # Shared fields that it needs, whatever the others say.
    HAS_A_PAGE: ClassVar[bool] = True
    OPENS_ON: ClassVar[str | None] = None  # The kind of network on its page, if the address names none.
    # For a million contacts on two cores, with every field at its default. None never asks first.
    SECONDS: ClassVar[float | None] = 3.0
    COSTLY_FOLDS: ClassVar[frozenset[str]] = frozenset()  # A page's job computes these only if they are open.

    open: Annotated[tuple[str, ...], BeforeValidator(_fold_names)] = ()  # The page's open folds.

    @classmethod
    def for_form(cls, given: Mapping[str, str]) -> Mapping[str, str]:
        """A link's fields, as this page's form should start from them."""
        return given

    @property
    def linelist(self) -> str | None:
        """The id of an upload of cases, if it has one."""
        return None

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

    @property
    def unfolded(self) -> Self:
        """The same study, for which a page's job computes everything."""
        question = self.question.model_copy(update={"open": tuple(sorted(self.question.COSTLY_FOLDS))})
        return self.model_copy(update={"question": question})

    @property
    def introductions(self) -> Start:
        return self.start.with_term if self.question.TAKES_A_TERM else self.start.once

    @property
    def starts_with_one_at_random(self) -> bool:
        """Whether it is the paper's start, which percolation describes."""
        return self.introductions == Start()
