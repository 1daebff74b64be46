"""Each measure as one record. `Strategy`, study fields, forms, names and methods all come from these."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from clusterepi.disease.parameters import Amount, Choice, Count, Names, Parameter, Share
from clusterepi.wording import counted, exact_percent, in_words

_NAMED_IN_A_TITLE = 4
_HOW_OFTEN = {1: "daily", 3.5: "twice a week", 7: "weekly"}
_NOT_REPLACED = "Removed contacts were not replaced."


@dataclass(frozen=True, kw_only=True)
class Cost:
    column: str  # Of a comparison of strategies.
    unit: str
    per: int  # The cases averted are quoted for so many units.
    ending: str = ""  # After the units.

    def phrase(self, amount: float) -> str:
        return counted(amount, self.unit) + self.ending


DOSES = Cost(column="doses", unit="dose", per=10)
_CONTACTS = Cost(column="contacts_removed", unit="contact", per=100, ending=" lost")
_DAYS = Cost(column="days_lost", unit="day", per=100, ending=" lost")
_TESTS = Cost(column="tests_per_week", unit="test", per=100, ending=" a week")


@dataclass(frozen=True, kw_only=True)
class Measure:
    label: str
    parameters: tuple[Parameter, ...]  # The first turns the measure on, and names it.
    # What a strategy does. The second argument is its coverage in words, or None to leave that open.
    phrase: Callable[[Any, str | None], str]
    cost: Cost | None = None
    method: str = ""  # For a methods paragraph: what the phrase does not say.
    if_unset: str = ""  # A caution, after the strategy's name, where a study chose it and left it off.
    takes_days: bool = False  # Whether it acts after a delay, so that only a simulation in days can judge it.
    acts_on_symptoms: bool = False  # Whether it matters to it who has symptoms, and when.
    needs_groups: bool = False
    proportional: bool = False  # Whether its coverage cuts transmission in proportion, as 1 − 1/R0 assumes.

    @property
    def name(self) -> str:
        return self.parameters[0].name

    @property
    def has_coverage(self) -> bool:
        return isinstance(self.parameters[0], Share)


def removal_place(strategy: Any) -> str:
    if strategy.settings:
        return f"from {_listed(strategy.settings)}"
    return "at random" if strategy.where == "anywhere" else f"{strategy.where} clusters"


def _listed(names: tuple[str, ...]) -> str:
    return in_words(names) if len(names) <= _NAMED_IN_A_TITLE else f"{len(names)} groups"


def _share_of(coverage: str | None, things: str) -> str:
    return f"{coverage} of {things}" if coverage else things


def _by(coverage: str | None) -> str:
    return f" by {coverage}" if coverage else ""


def _vaccination(strategy: Any, coverage: str | None) -> str:
    among = _listed(strategy.among)
    whom = _share_of(coverage, among or "people")
    if coverage and strategy.vaccinated == 1:
        whom = f"all {among}" if among else "everyone"
    return f"vaccinate {whom}{_vaccine(strategy, say_if_perfect=bool(coverage))}"


def _doses(strategy: Any, _: str | None) -> str:
    if strategy.vaccinated:
        return f"give at most {counted(strategy.doses, 'dose')}"
    whom = f" to {_listed(strategy.among)}" if strategy.among else ""
    return f"give {counted(strategy.doses, 'dose')}{whom}{_vaccine(strategy, say_if_perfect=True)}"


def _vaccine(strategy: Any, say_if_perfect: bool) -> str:
    details = ["most contacts first"] if strategy.priority == "degree" else []
    if strategy.efficacy < 1:
        details.append(f"{exact_percent(strategy.efficacy)} effective")
        if strategy.vaccine != "leaky":
            details.append("all or nothing")
    elif say_if_perfect:
        details.append("fully effective")
    return f" ({', '.join(details)})" if details else ""


def _tracing(strategy: Any, coverage: str | None) -> str:
    among = f" among {_listed(strategy.among)}" if strategy.among else ""
    return f"ideally trace {_share_of(coverage, 'cases')}{among}"


def _cohorting(strategy: Any, coverage: str | None) -> str:
    if coverage is None or strategy.cohorting == 1:
        return "keep groups apart"
    return f"end {coverage} of contacts between groups"


def _isolation(strategy: Any, coverage: str | None) -> str:
    delay = counted(strategy.isolation_delay, "day")
    return f"isolate {_share_of(coverage, 'cases')} {delay} after symptoms"


def _screening(strategy: Any, coverage: str | None) -> str:
    often = _HOW_OFTEN.get(strategy.screen_every, f"every {strategy.screen_every:g} days")
    return f"test {_share_of(coverage, _listed(strategy.among) or 'people')} {often}"


def _quarantine(strategy: Any, coverage: str | None) -> str:
    whom = "close contacts" if strategy.close_minutes or strategy.close_contact else "contacts"
    return f"quarantine {_share_of(coverage, whom)} for {counted(strategy.quarantine_days, 'day')}"


def _reactive_closure(strategy: Any, _: str | None) -> str:
    return f"close a group for {counted(strategy.close_days, 'day')} at {counted(strategy.close_at, 'case')}"


_AMONG = Names(
    "among",
    "Among",
    "The groups that vaccination, tracing and screening cover their share of. Empty means everyone.",
    hint="Everyone",
    needs="groups",
)
_DELAY = Amount(
    "isolation_delay",
    "Days from symptoms to being found",
    "Days from their first symptoms until a case is found.",
    default=1.0,
)
_VACCINE = (
    Share("efficacy", "Efficacy", "The vaccine's efficacy against infection.", default=1.0, proposed=0.6),
    _AMONG,
    Choice(
        "vaccine",
        "Kind of vaccine",
        '"leaky" multiplies each one\'s T by 1 − efficacy; "all-or-nothing" makes that share immune.',
        default="leaky",
        options={"leaky": "Leaky: lowers each risk", "all-or-nothing": "All or nothing"},
    ),
    Choice(
        "priority",
        "Who comes first",
        'Who is vaccinated first: "random", or "degree" for those with most contacts.',
        default="random",
        options={"random": "At random", "degree": "Most contacts first"},
    ),
)
_EXPOSURES_BLOCKED = "Each introduction was an exposure, which a vaccine blocked with its efficacy."

# A strategy's coverage curve varies the first of its measures in this order.
_RECORDS = (
    Measure(
        label="Vaccination",
        parameters=(
            Share("vaccinated", "Share vaccinated", "The share of people who are vaccinated.", proposed=0.5),
            *_VACCINE,
        ),
        phrase=_vaccination,
        cost=DOSES,
        method=_EXPOSURES_BLOCKED,
        proportional=True,
    ),
    Measure(
        label="Vaccination, by doses",
        parameters=(
            Count(
                "doses",
                "Doses",
                "How many people are vaccinated, on average. Beside `vaccinated`, it is a limit.",
                proposed=20,
            ),
            *_VACCINE,
        ),
        phrase=_doses,
        cost=DOSES,
        method=_EXPOSURES_BLOCKED,
    ),
    Measure(
        label="Ideal tracing",
        parameters=(
            Share(
                "traced",
                "Share of cases traced",
                "The share of cases, index cases included, who infect nobody.",
                proposed=0.5,
                hint="They infect nobody",
            ),
            _AMONG,
        ),
        phrase=_tracing,
        method="Traced cases, index cases included, infected nobody.",
        proportional=True,
    ),
    Measure(
        label="Weaker transmission",
        parameters=(
            Share(
                "reduction", "Cut in each contact's risk", "Every T is multiplied by 1 − this.", proposed=0.5
            ),
        ),
        phrase=lambda _, coverage: f"cut each contact's risk{_by(coverage)}",
        proportional=True,
    ),
    Measure(
        label="Fewer contacts",
        parameters=(
            Share(
                "removed",
                "Share of all contacts removed",
                "The share of all contacts that is removed. If the chosen kind holds fewer, all of those go.",
                proposed=0.333,
            ),
            Choice(
                "where",
                "Where they are removed",
                'They are taken from "anywhere", or from "inside" or "outside" clusters.',
                default="anywhere",
                options={
                    "anywhere": "Anywhere, at random",
                    "inside": "Inside clusters (triangles)",
                    "outside": "Outside clusters",
                    "settings": "From named settings",
                },
            ),
            Names(
                "settings",
                "Settings",
                "The settings that they are taken from instead, such as work.",
                hint="Pick settings",
                only_if=("where", "settings"),
                of_groups=False,
            ),
        ),
        phrase=lambda strategy, coverage: (
            f"remove {_share_of(coverage, 'contacts')} {removal_place(strategy)}"
        ),
        cost=_CONTACTS,
        method=_NOT_REPLACED,
        proportional=True,
    ),
    Measure(
        label="Masks or ventilation",
        parameters=(
            Share(
                "dose_reduction",
                "Cut in the dose",
                "Every rate of infection is multiplied by 1 − this, as by masks.",
                proposed=0.5,
                hint="Long contacts still transmit",
            ),
        ),
        phrase=lambda _, coverage: f"cut the dose{_by(coverage)}, as masks do",
    ),
    Measure(
        label="Keeping groups apart",
        parameters=(
            Share(
                "cohorting",
                "Share of contacts between groups ended",
                "The share of the contacts between different groups that is removed.",
                proposed=1.0,
            ),
        ),
        phrase=_cohorting,
        cost=_CONTACTS,
        method=_NOT_REPLACED,
        needs_groups=True,
    ),
    Measure(
        label="Isolation of cases",
        parameters=(
            Share(
                "isolated",
                "Share of cases isolated",
                "The share of cases found by their symptoms who then stay away. It needs a `Course`.",
                proposed=0.8,
            ),
            _DELAY,
        ),
        phrase=_isolation,
        cost=_DAYS,
        method="Isolated cases were away for the rest of their infectious period.",
        takes_days=True,
        acts_on_symptoms=True,
    ),
    Measure(
        label="Screening",
        parameters=(
            Share(
                "screened",
                "Share tested",
                "Each person's chance of a test in each round. Positive cases isolate. It needs a `Course`.",
                proposed=0.75,
            ),
            Amount(
                "screen_every", "Every, days", "Days between rounds.", default=7.0, proposed=3.5, least=0.25
            ),
            Share(
                "sensitivity",
                "Test sensitivity",
                "The chance that a test finds someone infectious.",
                default=0.8,
            ),
            Amount(
                "test_delay", "Days to a test's result", "Days from a test until its result.", default=1.0
            ),
            _AMONG,
        ),
        phrase=_screening,
        cost=_TESTS,
        method="Tests found only people who were infectious at that moment, who always isolated.",
        takes_days=True,
    ),
    Measure(
        label="Quarantine of contacts",
        parameters=(
            Share(
                "quarantined",
                "Share who go",
                "The chance that each close contact of a found case stays away. It needs a `Course`.",
                proposed=0.9,
            ),
            Amount("quarantine_days", "For days", "How long they stay away.", default=7.0, least=0.001),
            Amount(
                "close_minutes",
                "A close contact, minutes",
                "The least time together of a close contact, in place of `close_contact`.",
                default=0.0,
                proposed=15.0,
                unit="minutes",
                needs="weight_seconds",
            ),
            Amount(
                "close_contact",
                "Or their least weight",
                "The least weight of a close contact. Without weights, every contact has 1.",
                default=0.0,
                unit="weight",
                most=1e15,
            ),
            _DELAY,
        ),
        phrase=_quarantine,
        cost=_DAYS,
        method="Quarantine began when a case was first found, whatever the contact's own state.",
        takes_days=True,
        acts_on_symptoms=True,
    ),
    Measure(
        label="Closing groups throughout",
        parameters=(
            Names(
                "closed", "Groups to close", "The groups that lose all of their contacts.", hint="Pick groups"
            ),
        ),
        phrase=lambda strategy, _: f"close {_listed(strategy.closed)}",
        if_unset="closes no group yet. Pick the groups to close.",
        cost=_CONTACTS,
        method=_NOT_REPLACED,
        needs_groups=True,
    ),
    Measure(
        label="Closing a group with cases",
        parameters=(
            Count(
                "close_at",
                "Close at, cases",
                "A group closes once so many of its cases were found while it was open. It needs a `Course`.",
                proposed=2,
            ),
            Amount(
                "close_days",
                "For days",
                "How long a group then stays closed.",
                default=7.0,
                least=0.001,
            ),
            _DELAY,
        ),
        phrase=_reactive_closure,
        cost=_DAYS,
        method="Cases found during a closure did not count towards the next.",
        takes_days=True,
        acts_on_symptoms=True,
        needs_groups=True,
    ),
)
MEASURES = {measure.name: measure for measure in _RECORDS}
PARAMETERS = {each.name: each for measure in _RECORDS for each in measure.parameters}
COSTS = tuple(dict.fromkeys(measure.cost for measure in _RECORDS if measure.cost))
COVERAGES = tuple(measure.name for measure in _RECORDS if measure.has_coverage)
