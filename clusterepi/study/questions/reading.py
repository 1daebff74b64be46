"""Whether a new upload can be read, before it replaces the current network; or only its first rows."""

from pathlib import Path
from tempfile import TemporaryDirectory

from clusterepi import readers, storage
from clusterepi.errors import InputError
from clusterepi.readers import Choice, Kind, Preview
from clusterepi.readers.building.between import NEVER_MEET, PROPOSED_SHARE
from clusterepi.study.analysis import Analysis
from clusterepi.study.networks import stored_file
from clusterepi.study.record import Record
from clusterepi.study.result import Result
from clusterepi.study.run import Run
from clusterepi.study.study import Question, Study

PREVIEW_ROWS, PREVIEW_COLUMNS, PREVIEW_CHARACTERS = 6, 30, 60
LISTED_NAMES = 100  # Of columns, and of sheets.
A_GUESS = "These roles are a guess. Change any that is wrong, then confirm."


class ReadingQuestion(Question, frozen=True):
    NAME = "reading"
    HAS_A_PAGE = False
    PASSES_ON = ("disease", "start")
    SECONDS = None  # Whoever sends a file wants it read.

    head_only: bool = False


class Asked(Record):
    """What the reader must know before it can read a file."""

    text: str
    kind: Kind
    choices: list[Choice]


class ReadingResult(Result):
    """It has its `network`, or one of these two."""

    asked: Asked | None = None
    preview: Preview | None = None
    to_confirm: str | None = None  # Why the user should see the columns before that network is taken up.

    @property
    def between(self) -> float | None:
        """The share of contact to propose between a roster's groups, if they never meet."""
        return PROPOSED_SHARE if self.network and NEVER_MEET in self.network.doubts else None


def answer(study: Study[ReadingQuestion], run: Run) -> ReadingResult:
    if study.question.head_only:
        return ReadingResult(preview=_first_rows(study))
    try:
        if run.publish and study.network.is_read:
            return _read_pinned(study, run)
        return ReadingResult(network=run.load(study)[1])
    except readers.Question as question:
        return ReadingResult(asked=asked_on_a_page(question, run))


def _read_pinned(study: Study, run: Run) -> ReadingResult:
    """The link will hold the pins, so reading with them now saves reading the file again."""
    head = _first_rows(study)
    reading = study.network.reading.model_copy(update=head.pins)
    to_confirm = A_GUESS if head.guess else None
    if head.question is None and reading != study.network.reading:
        network = study.network.model_copy(update={"reading": reading})
        try:
            _, facts = run.load(study.model_copy(update={"network": network}))
            return ReadingResult(network=facts, to_confirm=to_confirm)
        except InputError as error:
            # Unpinned, the reader may give up a role, such as unreadable times. Its pins would hide why.
            to_confirm = f"{error} The roles below do without what could not be read."
    return ReadingResult(network=run.load(study)[1], to_confirm=to_confirm)


def asked_on_a_page(question: readers.Question, run: Run) -> Asked:
    """On a page, a question about the file is a result too: its choices become buttons."""
    if run.publish is None:
        raise question
    return Asked(text=str(question), kind=question.kind, choices=list(question.choices))


def warm_up(_: Study) -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder) / "contacts"
        path.write_text("from,to,weight\nann,bob,1.5\nbob,7,2\n")
        readers.read_contacts(path)


def _first_rows(study: Study) -> Preview:
    if (file := stored_file(study.network)) is None:
        raise InputError("A synthetic network has no rows to show.")
    storage.check_content(file)
    whole = readers.preview(file.path, study.network.reading)
    rows = [
        [cell[:PREVIEW_CHARACTERS] for cell in row[:PREVIEW_COLUMNS]] for row in whole.rows[:PREVIEW_ROWS]
    ]
    shortened = {"rows": rows, "columns": whole.columns[:LISTED_NAMES], "sheets": whole.sheets[:LISTED_NAMES]}
    return whole.model_copy(update=shortened)


ANALYSIS = Analysis(ReadingQuestion, ReadingResult, answer, warm_up)
