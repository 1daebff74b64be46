"""The Outbreaks page: how many cases, when, and among whom."""

import pandas as pd

from clusterepi.study.questions.outbreaks.question import OutbreaksQuestion
from clusterepi.study.questions.outbreaks.result import (
    CHARTED_GROUPS,
    ByGroup,
    ByPerson,
    InDays,
    OutbreaksResult,
    Risk,
)
from clusterepi.study.questions.outbreaks.summaries import shares_by_day, size_histogram
from clusterepi.study.study import Study
from clusterepi.web.blocks import Ask, Block, Chart, Fold, Note, Table
from clusterepi.web.charts.style import group_colours
from clusterepi.web.views.outbreaks import figures, text
from clusterepi.web.views.outbreaks.epn_check import epn_blocks
from clusterepi.web.views.outbreaks.tiles import pace_tiles, risk_tiles
from clusterepi.web.views.shared.disease import disease_blocks, source_tables, timing_blocks
from clusterepi.wording import chance

_HEIGHT = 250
_GROUPS_HEIGHT = 300
_TOP_PEOPLE = 10


def present(study: Study[OutbreaksQuestion], result: OutbreaksResult) -> list[Block]:
    folds: list[Block] = [
        Fold("who", "Who is at risk, and who spreads it", lambda: _who(result)),
        Fold("pace", "Final size, peak and duration", lambda: _pace(study, result)),
        Fold("disease", "The disease's parameters and their sources", lambda: _disease(study, result)),
        Fold("percolation", "Generations and percolation networks", lambda: epn_blocks(study, result)),
    ]
    risk = result.risk
    if risk is None:
        return [Note("Simulating outbreaks…", "answer"), *folds]
    blocks: list[Block] = [
        Note(text.answer(study, risk, result.line), "answer"),
        _ask(risk, study.question.at_least),
        risk_tiles(risk, result.line),
        _risk_chart(study, result, risk),
    ]
    if result.in_days:
        blocks.append(_days_chart(study, result, result.in_days))
    # The row has room for one more chart. If the groups take it, the sizes go in a fold.
    if risk.groups is None:
        blocks.append(_sizes_chart(risk, result.line, third=True))
    else:
        blocks.append(_groups_chart(result, risk.groups))
    return [*blocks, *timing_blocks(study, result.timing, result.line), *folds]


def _ask(risk: Risk, cases: int) -> Ask:
    answer = chance(*risk.at_least(cases))
    if risk.has_range:
        answer += f" ({text.over_the_range(risk, cases)} over the range of transmissibility)"
    return Ask(
        before="The chance of at least",
        field="at_least",
        value=cases,
        after="case is" if cases == 1 else "cases is",
        label="Number of cases",
        answer=answer,
    )


def _risk_chart(study: Study[OutbreaksQuestion], result: OutbreaksResult, risk: Risk) -> Chart:
    return Chart(
        name="risk",
        title="Risk by outbreak size",
        figure=figures.risk_figure(risk.risk, result.timings, study.question.at_least, risk.people),
        reading=text.risk_reading(risk, study.introductions),
        table=risk.risk,
        term="risk",
        height=_HEIGHT,
        third=True,
        key="The narrow band around a curve is its 95% interval.",
    )


def _days_chart(study: Study, result: OutbreaksResult, in_days: InDays) -> Chart:
    curves = in_days.timing_days
    quoted = curves[curves.contacts == result.timings[0]]
    return Chart(
        name="days",
        title="The epidemic curve",
        figure=figures.incidence_figure(curves, result.timings),
        reading=text.days_reading(quoted, in_days.peaks, result.line, study.introductions.is_a_term),
        table=curves.filter(regex="contacts|day|incidence"),
        term="course",
        height=_HEIGHT,
        third=True,
        key="The band holds nine epidemics in ten.",
    )


def _sizes_chart(risk: Risk, line: int, third: bool) -> Chart:
    bins = size_histogram(risk.sizes(), line)
    return Chart(
        name="sizes",
        title="Final size: how large outbreaks get",
        figure=figures.sizes_figure(bins, line),
        reading=text.sizes_reading(risk.sizes(), line),
        table=bins,
        height=_HEIGHT,
        third=third,
    )


def _colours(result: OutbreaksResult) -> dict[str, str]:
    groups = result.network.groups
    return group_colours(groups.names) if groups and groups.count <= CHARTED_GROUPS else {}


def _groups_chart(result: OutbreaksResult, groups: pd.DataFrame) -> Chart:
    count = result.network.groups.count if result.network.groups else 0
    shown, lead = groups, ""
    if count > CHARTED_GROUPS:  # The largest have the surest estimates; the highest are so partly by chance.
        shown = groups.nlargest(CHARTED_GROUPS, "people")
        lead = f"These are the {CHARTED_GROUPS} largest of {count:,} groups. "
    return Chart(
        name="groups",
        title="Who is infected",
        figure=figures.group_bars(shown, "infected", "Share infected, over all outbreaks", _colours(result)),
        reading=lead + text.groups_reading(shown),
        table=groups,
        term="group",
        height=_HEIGHT,
        third=True,
    )


def _disease(study: Study[OutbreaksQuestion], result: OutbreaksResult) -> list[Block]:
    if result.terms is None:
        return []
    return [*disease_blocks(study, result, result.timing), *source_tables(study)]


def _who(result: OutbreaksResult) -> list[Block]:
    if result.risk is None or result.by_person is None:
        return []
    people = _people(result, result.by_person)
    if result.by_group is None or result.risk.groups is None:
        return people
    return [*_group_charts(result, result.by_group, result.risk.groups), *people]


def _group_charts(result: OutbreaksResult, by_group: ByGroup, groups: pd.DataFrame) -> list[Chart]:
    colours = _colours(result)
    charts = []
    if len(introductions := by_group.introductions):
        axis = f"Chance of {result.line:,} cases or more"
        charts.append(
            Chart(
                name="introductions",
                title="Risk from one introduction, by group",
                figure=figures.group_bars(introductions, "P_direct", axis, colours),
                reading=text.introductions_reading(introductions, result.line),
                table=introductions,
                term="introduction",
                height=_GROUPS_HEIGHT,
                third=True,
            )
        )
    if (flows := by_group.flows) is not None:
        charts.append(
            Chart(
                name="flows",
                title="Who infects whom, in an epidemic",
                figure=figures.flows_figure(flows),
                reading=text.flows_reading(flows),
                table=flows,
                height=_GROUPS_HEIGHT,
                third=True,
            )
        )
    if (curves := by_group.group_days) is not None:
        charts.append(
            Chart(
                name="group-days",
                title="Cumulative incidence, by group",
                figure=figures.group_days_figure(shares_by_day(curves, groups), colours),
                reading=text.group_days_reading(curves),
                table=curves,
                height=_GROUPS_HEIGHT,
                third=True,
                key="Bands are 95% intervals.",
            )
        )
    return charts


def _people(result: OutbreaksResult, by_person: ByPerson) -> list[Block]:
    people = by_person.people
    others = people[~people.known_case]
    can_spread = people.P_direct.any()
    major = f"{result.line:,} cases or more"
    whom = "" if len(people) == result.network.people else f", among {len(people):,} people drawn at random"
    summed = " Contacts are summed here." if len(result.timings) > 1 else ""

    blocks: list[Block] = []
    if by_person.at_risk is not None:
        meaning = "Their chance of infection from your introductions, over all outbreaks."
        if people.known_case.any():
            meaning += " The known cases are left out."
        blocks.append(_top_people("at-risk", "People most at risk", by_person.at_risk, "infected", meaning))
    elif can_spread:
        meaning = f"Their chance of infection if a random introduction leads to {major}{whom}.{summed}"
        blocks.append(_top_people("at-risk", "People most at risk", others, "A_direct", meaning))

    if can_spread:
        meaning = f"The chance of {major} if it starts with them alone{whom}.{summed}"
        blocks.append(
            _top_people("spreaders", "People most likely to spread it", others, "P_direct", meaning)
        )
    else:
        blocks.append(
            Note(
                f"No single introduction was seen to reach {result.line:,} cases, so no spreader stands out."
            )
        )
    return blocks


def _top_people(name: str, title: str, people: pd.DataFrame, column: str, meaning: str) -> Table:
    top = people.sort_values([column, "degree"], ascending=False).head(_TOP_PEOPLE)
    table = top.filter(["id", "group", "degree"]).rename(columns={"degree": "contacts"})
    table["chance"] = [chance(*pair) for pair in zip(top[column], top[f"{column}_se"], strict=True)]
    reading = f"{meaning} People whose 95% intervals overlap cannot be told apart."
    return Table(name, title, table, reading, export="people", wide=False)


def _pace(study: Study[OutbreaksQuestion], result: OutbreaksResult) -> list[Block]:
    risk, in_days, line = result.risk, result.in_days, result.line
    if risk is None or in_days is None or in_days.days is None:
        return []
    sizes = [] if risk.groups is None else [_sizes_chart(risk, line, third=False)]
    if study.introductions.is_a_term:
        return [*sizes, Note("A term has repeated introductions, so it has no single peak or duration.")]
    if in_days.peaks.empty:
        return [*sizes, Note(text.no_curve(line))]
    prevalence = Chart(
        name="prevalence",
        title="Prevalence: people infectious at once",
        figure=figures.prevalence_figure(in_days.days),
        reading=text.prevalence_reading(in_days.days, line),
        table=in_days.days.filter(regex="aligned|day|prevalence"),
        height=_HEIGHT,
        wide=not sizes,
        key="Bands hold nine epidemics in ten.",
    )
    method = Note(text.days_method(study, len(in_days.peaks), line))
    return [pace_tiles(in_days.peaks, line), *sizes, prevalence, method]
