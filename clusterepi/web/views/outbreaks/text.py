"""What the Outbreaks page says of the risk, the days and the groups."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from clusterepi.analyses.final_sizes import chance_of, size_reached_by
from clusterepi.simulation.sampling import ENOUGH
from clusterepi.study.outbreaks import OutbreaksStudy
from clusterepi.study.result import Result
from clusterepi.web.views.shared.chances import RARE, chance_and_size, large_outbreak
from clusterepi.wording import counted, in_words, number, percent

BAD_CASE = 0.05
_SMOOTH_FROM = 100  # Cases at the line, from which aligning adds no spike of its own.


@dataclass(frozen=True)
class Risk:
    """The final sizes of one result, and what is read from them."""

    study: OutbreaksStudy
    result: Result

    @property
    def people(self) -> int:
        return self.result.facts["network"]["people"]

    @property
    def line(self) -> int:
        return self.result.facts["line"]

    @property
    def ranged(self) -> bool:
        return self.result.facts["disease"]["low"] is not None

    @property
    def summary(self) -> dict[str, float]:
        return self.result.facts["direct"]

    def sizes(self, strength: str = "central", contacts: str | None = None) -> pd.DataFrame:
        table = self.result.tables["final_sizes"]
        return table[(table.strength == strength) & (table.contacts == (contacts or self.study.timing))]

    def at_least(
        self, cases: int, strength: str = "central", contacts: str | None = None
    ) -> tuple[float, float]:
        (value,), (error,) = chance_of(self.sizes(strength, contacts), np.array([cases]))
        return value, error * (cases <= self.people)

    def over_the_range(self, cases: int) -> str:
        low, high = (self.at_least(cases, end)[0] for end in ("low", "high"))
        return f"{percent(low)} to {percent(high)}"


def rounded(cases: float, digits: int = 3) -> int:
    """
    >>> rounded(25_247), rounded(29)
    (25200, 29)
    """
    return round(round(cases, min(0, digits - len(str(int(cases))))))


def answer(risk: Risk) -> str:
    text = chance_and_size(risk.study, risk.summary, risk.line, risk.people)
    if risk.ranged:
        text += (
            f" Over the disease's range of strength, that chance runs from {risk.over_the_range(risk.line)}."
        )
    return text


def risk_reading(risk: Risk) -> str:
    introduced = risk.study.start().cases
    text = f"{percent(1 - risk.at_least(introduced + 1)[0])} of outbreaks infect nobody else"
    return (
        f"{text}; one in twenty reaches"
        f" {counted(rounded(size_reached_by(risk.sizes(), BAD_CASE)[0]), 'case')}."
    )


def days_reading(curve: pd.DataFrame, peaks: pd.DataFrame, line: int) -> str:
    top = curve.loc[curve.incidence.idxmax()]
    return (
        f"Among outbreaks of {line:,} cases or more, the mean is highest around day {number(top.day, 0)},"
        f" and half are over by day {number(np.ceil(peaks.last_day.median()), 0)}."
    )


def aligned_reading(curves: pd.DataFrame, name: str, line: int) -> str:
    plain, aligned = (rows.loc[rows[name].idxmax()] for _, rows in curves.groupby("aligned"))
    decimals = 0 if aligned[name] >= 100 else 1
    text = f"Aligned, the mean peaks at {number(aligned[name], decimals)} on day {number(aligned.day, 0)}."
    if line < _SMOOTH_FROM:
        return (
            f"As they are, the mean peaks at {number(plain[name], decimals)} on day {number(plain.day, 0)}."
            f" Aligning puts case {line:,} of each on one day, which exaggerates the peak of so few."
        )
    if plain[name] < 0.98 * aligned[name]:
        return (
            f"{text} Averaging the curves as they are lowers that peak by"
            f" {percent(1 - plain[name] / aligned[name])}."
        )
    return f"{text} Averaged as they are, they peak at {number(plain[name], decimals)}."


def leaders(rows: pd.DataFrame, column: str) -> list[str]:
    """The group with the highest value, and those that cannot be told from it."""
    top = rows.loc[rows[column].idxmax()]
    errors = np.hypot(top[f"{column}_se"], rows[f"{column}_se"].fillna(0))
    # Many groups are compared with the luckiest, so a gap must stand further out to count.
    level = rows[top[column] - rows[column] <= 3 * errors + 1e-12]
    return level.sort_values(column, ascending=False).group.tolist()


def _ranking(rows: pd.DataFrame, column: str, highest: str, alike: str) -> str:
    first, top, bottom = leaders(rows, column), rows[column].max(), rows.loc[rows[column].idxmin()]
    if len(first) == len(rows):
        return alike
    who = in_words(first) if len(first) <= 3 else f"{first[0]} and {len(first) - 1:,} others"
    return (
        f"{highest} {who} ({percent(top)}), and lowest {highest.split()[-1]} {bottom.group}"
        f" ({percent(bottom[column])})."
    )


def groups_reading(groups: pd.DataFrame) -> str:
    return _ranking(
        groups, "infected", "The risk is highest for", "No group's risk can be told from another's."
    )


def introductions_reading(rows: pd.DataFrame, line: int) -> str:
    if rows.P_direct.max() < RARE:
        return f"One introduction hardly ever leads to {large_outbreak(line)}, in any of these groups."
    alike = "No group's introductions can be told from another's."
    return _ranking(rows, "P_direct", f"The chance of {large_outbreak(line)} is highest from", alike)


def flows_reading(flows: pd.DataFrame) -> str:
    if not (total := flows.infections.sum()):
        return "Nobody was infected beyond the introductions."
    top, within = flows.loc[flows.infections.idxmax()], flows.infections[flows.source == flows.target].sum()
    route = f"within {top.source}" if top.source == top.target else f"from {top.source} to {top.target}"
    return (
        f"{percent(within / total)} of infections stay within a group. The busiest route seen is {route},"
        f" with {percent(top.infections / total)}."
    )


def group_days_reading(curves: pd.DataFrame) -> str:
    halfway = {
        group: rows.day[rows.cumulative >= rows.cumulative.max() / 2].iloc[0]
        for group, rows in curves.groupby("group")
        if rows.cumulative.max() > 0
    }
    first, last = (number(pick(halfway.values()), 0) for pick in (min, max))
    when = f"around day {first}" if first == last else f"between days {first} and {last}"
    return f"In an epidemic, each group has had half of its cases {when}."


def methods(study: OutbreaksStudy, result: Result) -> str:
    facts = result.facts
    text = (
        f"Risks came from {ENOUGH:,} simulated outbreaks, with infectiousness, susceptibility and immunity"
        f" drawn afresh for each. An epidemic was {facts['line']:,} cases or more, index cases"
        " included. In the results table, the figures quoted are P_direct, A_direct and cases."
    )
    sizes = Risk(study, result).sizes()
    if len(sampled := sizes[sizes.stand_for > sizes.outbreaks * (1 + 1e-9)]):
        text += (
            f" Of the large ones, {sampled.outbreaks.sum():,} were followed to their end and stood for the"
            " rest."
        )
    text += f" Curves in days averaged {len(result.tables['peaks']):,} epidemics in continuous time."
    if days := facts["disease"]["repeat_days"]:
        text += (
            f" The main results used {study.timing} contacts. Recorded ones were repeated every {days:g}"
            " days, from a uniformly chosen moment; summed ones spread the same records evenly over that"
            " time."
        )
    return text
