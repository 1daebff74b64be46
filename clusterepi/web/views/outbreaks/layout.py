"""The Outbreaks page: how many cases, when, and among whom."""

import numpy as np
import pandas as pd

from clusterepi.analyses.final_sizes import size_reached_by
from clusterepi.study.outbreaks import CHARTED_GROUPS, OutbreaksStudy
from clusterepi.study.result import Result
from clusterepi.web.blocks import Ask, Block, Chart, Heading, Note, Table, Tile, Tiles
from clusterepi.web.charts.style import group_colours
from clusterepi.web.views.outbreaks import risk_figures as figures
from clusterepi.web.views.outbreaks import text as sentences
from clusterepi.web.views.outbreaks.epn_check import epn_blocks
from clusterepi.web.views.outbreaks.epn_check_text import sizes_reading
from clusterepi.web.views.outbreaks.figures import days_figure, sizes_figure
from clusterepi.web.views.outbreaks.text import BAD_CASE, Risk, rounded
from clusterepi.web.views.shared.chances import chance_label
from clusterepi.web.views.shared.disease import disease_blocks, timing_blocks
from clusterepi.wording import Z95, chance, decimals_for, margin, number, percent, percent_margin, significant

_HEIGHT = 250
_TOP_PEOPLE = 10


def present(study: OutbreaksStudy, result: Result) -> list[Block]:
    tables, facts, risk = result.tables, result.facts, Risk(study, result)
    if "risk" not in tables:
        return [Note("Outbreaks are on their way.", "answer")]
    curves = tables["risk"]
    blocks: list[Block] = [
        Note(sentences.answer(risk), "answer"),
        _ask(risk),
        Tiles(_tiles(risk)),
        Chart(
            "risk",
            "The chance of at least so many cases",
            figures.risk_figure(curves, facts["timings"], study.at_least, risk.people),
            sentences.risk_reading(risk),
            curves,
            "risk",
            height=_HEIGHT,
            third=True,
            key="The narrow band around a curve is its 95% interval.",
        ),
        *_days_chart(study, result),
    ]
    bins = _binned(risk.sizes(), risk.line)
    sizes = Chart(
        "sizes",
        "How large outbreaks get",
        sizes_figure(bins, risk.line),
        sizes_reading(risk.sizes(), risk.line),
        bins,
        height=_HEIGHT,
        third=True,
    )
    blocks.append(_groups_chart(result) if "groups" in tables else sizes)
    blocks += timing_blocks(study, result)
    if "people" not in tables:
        return blocks
    blocks += [
        *_who(result),
        *_in_days(study, result, [sizes] * ("groups" in tables)),
        *disease_blocks(study, result),
    ]
    return blocks + (epn_blocks(study, result) if "epns" in facts else [])


def _ask(risk: Risk) -> Ask:
    cases = risk.study.at_least
    answer = chance(*risk.at_least(cases))
    if risk.ranged:
        answer += f" ({risk.over_the_range(cases)} over the disease's range)"
    after = "cases is" if cases != 1 else "case is"
    return Ask("The chance of at least", "at_least", cases, after, "Number of cases", answer=answer)


def _tiles(risk: Risk) -> list[Tile]:
    def reached(label: str, share: float, detail: str) -> Tile:
        size, low, high = size_reached_by(risk.sizes(), share)
        if risk.ranged:
            weak, strong = (
                significant(rounded(size_reached_by(risk.sizes(end), share)[0])) for end in ("low", "high")
            )
            detail = f"Disease's range: {weak} to {strong}" if weak != strong else detail
        interval = f"{significant(rounded(low))} to {significant(rounded(high))}" * (
            rounded(low) < rounded(high)
        )
        if len(interval) > 12:  # Too long to stand beside the number.
            interval, detail = "", f"Likely {interval}. {detail}"
        return Tile(label, f"{rounded(size):,} case{'s' * (size != 1)}", detail, "risk", interval)

    found, usual = risk.summary, "The median of all outbreaks"
    if 0.5 <= found["P_direct"] < 0.9:
        usual = f"But {percent(1 - found['P_direct'])} stay under {risk.line:,}"
    decimals = decimals_for(found["cases_se"], 1)
    mean, error = (number(rounded(found["cases"]), 0), f"± {rounded(Z95 * found['cases_se'], 2):,}")
    if found["cases"] < 1000:
        mean, error = number(found["cases"], decimals), margin(found["cases_se"], decimals)
    return [
        Tile(
            chance_label(risk.line),
            percent(found["P_direct"]),
            f"{risk.line:,} case{'s' * (risk.line != 1)} or more",
            "probability",
            percent_margin(found["P_direct_se"]),
        ),
        reached("The usual size", 0.5, usual),
        reached("A bad case in twenty", BAD_CASE, "One in twenty reaches it"),
        Tile("On average", f"{mean} cases", "Over small and large outbreaks", error=error),
    ]


def _days_chart(study: OutbreaksStudy, result: Result) -> list[Block]:
    tables, line = result.tables, result.facts["line"]
    if "timing_days" not in tables:
        return []
    curves = tables["timing_days"]
    if tables["peaks"].empty:
        reading = f"No outbreak simulated in days reached {line:,} cases, so there is no curve."
    else:
        reading = sentences.days_reading(curves[curves.contacts == study.timing], tables["peaks"], line)
    figure, table = (
        figures.incidence_figure(curves, result.facts["timings"]),
        curves.filter(regex="contacts|day|incidence"),
    )
    key = "The band holds nine epidemics in ten."
    return [
        Chart(
            "days",
            "An epidemic, day by day",
            figure,
            reading,
            table,
            "course",
            height=_HEIGHT,
            third=True,
            key=key,
        )
    ]


def _colours(result: Result) -> dict[str, str]:
    names = result.facts["network"]["groups"]["names"]
    return group_colours(names) if len(names) <= CHARTED_GROUPS else {}


def _groups_chart(result: Result) -> Chart:
    groups, count = result.tables["groups"], result.facts["network"]["groups"]["count"]
    shown, reading = groups, sentences.groups_reading(groups)
    if count > CHARTED_GROUPS:  # The largest have the surest estimates; the highest would be the luckiest.
        shown = groups.nlargest(CHARTED_GROUPS, "people")
        reading = (
            f"These are the {CHARTED_GROUPS} largest of {count:,} groups. {sentences.groups_reading(shown)}"
        )
    figure = figures.group_bars(shown, "infected", "Share infected, over all outbreaks", _colours(result))
    return Chart("groups", "Who is infected", figure, reading, groups, "group", height=_HEIGHT, third=True)


def _who(result: Result) -> list[Block]:
    tables, line, blocks = result.tables, result.facts["line"], list[Block]()
    if len(starts := tables.get("introductions", pd.DataFrame())):
        figure = figures.group_bars(starts, "P_direct", f"Chance of {line:,} cases or more", _colours(result))
        reading = sentences.introductions_reading(starts, line)
        title = "How dangerous one introduction is"
        blocks.append(
            Chart("introductions", title, figure, reading, starts, "introduction", height=300, third=True)
        )
    if "flows" in tables:
        flows, curves = tables["flows"], tables["group_days"]
        sizes = tables["groups"].set_index("group").people
        by_day = figures.group_days_figure(curves, sizes, _colours(result))
        blocks += [
            Chart(
                "flows",
                "Who infects whom, in an epidemic",
                figures.flows_figure(flows),
                sentences.flows_reading(flows),
                flows,
                height=300,
                third=True,
            ),
            Chart(
                "group-days",
                "Each group, day by day",
                by_day,
                sentences.group_days_reading(curves),
                curves,
                height=300,
                third=True,
                key="Bands are 95% intervals.",
            ),
        ]
    return [Heading("Who catches it, and who spreads it"), *blocks, *_people(result)]


def _people(result: Result) -> list[Block]:
    people, facts = result.tables["people"], result.facts
    line, everyone = facts["line"], facts["network"]["people"]
    whom = "" if len(people) == everyone else f", among {len(people):,} people drawn at random"
    summed = " Contacts are summed here." if len(facts["timings"]) > 1 else ""
    unknown = people[~people.known_case]
    blocks: list[Block] = []
    if "at_risk" in result.tables:
        meaning = "Their chance of infection from your introductions, over all outbreaks."
        if len(unknown) < len(people):
            meaning += " The known cases are left out."
        blocks.append(
            _top_people("at-risk", "People most at risk", result.tables["at_risk"], "infected", meaning)
        )
    elif people.P_direct.any():
        meaning = f"Their chance of infection if a random introduction leads to {line:,} cases or more{whom}."
        blocks.append(_top_people("at-risk", "People most at risk", unknown, "A_direct", meaning + summed))
    if not people.P_direct.any():
        return [
            *blocks,
            Note(f"No single introduction was seen to reach {line:,} cases, so no spreader stands out."),
        ]
    meaning = f"The chance of {line:,} cases or more if it starts with them alone{whom}.{summed}"
    return [
        *blocks,
        _top_people("spreaders", "People most likely to spread it", unknown, "P_direct", meaning),
    ]


def _top_people(name: str, title: str, people: pd.DataFrame, column: str, meaning: str) -> Table:
    top = people.sort_values([column, "degree"], ascending=False).head(_TOP_PEOPLE)
    table = top.filter(["id", "group", "degree"]).rename(columns={"degree": "contacts"})
    table["chance"] = [chance(*pair) for pair in zip(top[column], top[f"{column}_se"], strict=True)]
    reading = f"{meaning} People whose margins overlap cannot be told apart."
    return Table(name, title, table, reading, "people", wide=False)


def _in_days(study: OutbreaksStudy, result: Result, more: list[Chart]) -> list[Block]:
    curves, peaks, line = result.tables["days"], result.tables["peaks"], result.facts["line"]
    if peaks.empty:
        return list(more)

    def tile(label: str, column: str, detail: str = "", term: str | None = None) -> Tile:
        values = peaks[column].dropna()
        if values.empty:
            return Tile(label, "–", "Too few cases follow the introductions", term)
        decimals = 0 if values.mean() >= 100 else 1
        low, high = (number(value, decimals) for value in values.quantile([0.05, 0.95]))
        detail = detail or (
            f"Nine in ten from {low} to {high}" if len(values) >= 10 else f"From {len(values)} only"
        )
        return Tile(label, number(values.mean(), decimals), detail, term, margin(values.sem(), decimals))

    tiles = [
        tile(
            "Generation time, days", "generation_days", "From a case to those it infects", "generation-time"
        ),
        tile("Early doubling, days", "doubling_days", f"From {(line + 1) // 2:,} cases to {line:,}"),
        tile("Most infectious at once", "peak_prevalence"),
        tile("Day of that peak", "peak_day"),
        tile("Day of the last recovery", "last_day"),
    ]
    charts = [
        Chart(
            name,
            f"{title} ({name})",
            days_figure(curves, column, title),
            sentences.aligned_reading(curves, column, line),
            curves.filter(regex=f"aligned|day|{column}"),
            height=_HEIGHT,
            third=bool(more),
            key="Bands hold nine epidemics in ten.",
        )
        for name, column, title in (
            ("incidence", "acquired", "New cases a day"),
            ("prevalence", "prevalence", "People infectious"),
        )
    ]
    method = (
        f"Means of {len(peaks):,} outbreaks that reached {line:,} cases, with bands that hold nine in ten."
        " Aligning shifts each in time so that all reach that size on the same day."
    )
    if study.period == "exponential":
        method += " These curves alone have an exponential infectious period, at the same ⟨T⟩."
    if study.scenarios[0].startswith("all-or-none"):
        method += " Transmission that is certain comes at a random moment of the infectious period."
    return [Heading("The pace and size of epidemics"), Tiles(tiles), *charts, *more, Note(method)]


def _binned(sizes: pd.DataFrame, line: int) -> pd.DataFrame:
    """Bins of about equal width on a logarithmic axis, none of which straddles the line."""
    top = max(sizes["size"].max() + 1, 3)
    edges = np.union1d(np.geomspace(1, top, 41).round().astype(int), [min(line, top)])
    total = sizes.stand_for.sum()
    share, seen = (
        np.histogram(sizes["size"], edges - 0.5, weights=sizes[each])[0]
        for each in ("stand_for", "outbreaks")
    )
    share = share / total
    error = share * np.sqrt(np.maximum(1 - share, 0) / np.maximum(seen, 1))
    bins = pd.DataFrame({"smallest": edges[:-1], "largest": edges[1:] - 1, "share": share, "share_se": error})
    return bins[bins.share > 0]
