"""What the Network page says about its numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from clusterepi.readers import Account
from clusterepi.study.result import Result
from clusterepi.wording import counted, in_words, number, percent, significant

NAMED_IN_A_SENTENCE = 5


def answer(result: Result) -> str:
    """Who is in the network, and for a file how that was found."""
    facts, counts = result.facts["network"], result.tables["summary"].iloc[0]
    people = counted(facts["people"], "person", "people") + _in_groups(facts["groups"])
    if not facts["contacts"]:
        who = f"{people}, with no contacts."
    else:
        others = counted(counts.mean_degree, "other")
        who = f"{people}, who meet {others} on average{_over(facts['timed'] or 0)}."
    if "account" not in facts:
        return f"This synthetic network has {who}"
    return f"The file was read as {who} {how_read(Account.model_validate(facts['account']))}"


def how_read(account: Account) -> str:
    def titles(*roles: str) -> str:
        return in_words([column.title for column in account.columns if column.role in roles][:6])

    dropped = sum(account.dropped.values())
    if dropped:
        reasons = "; ".join(sorted(account.dropped, key=account.dropped.__getitem__, reverse=True)[:3])
        rows = f"{dropped:,} of its {counted(account.rows, 'row')} made no contact ({reasons})."
    else:
        rows = "Every row was used."
    if titles("place"):
        return (
            f"Their contacts are assumed from who shares a {titles('place').replace(' and ', ' or ')}. {rows}"
        )
    # The reader gives these names to the ends in a matrix or a graph file, which has no such columns.
    pair = titles("source", "target").replace("source and target", "")
    return f"The people's ids are in {pair}. {rows}" if pair else rows


def _over(days: float) -> str:
    if days < 2:
        return f" over {counted(24 * days, 'hour')}" * (24 * days >= 1)
    return " over a week" if 6 < days <= 7 else f" over {counted(days, 'day')}"


def _is_a_word(name: str) -> bool:
    """Whether it can follow a count: "27 Nurses" reads well, but "12 c0" and "8 under 18" do not."""
    return len(name) > 2 and name.replace(" ", "").isalpha()


def _in_groups(groups: Mapping[str, Any] | None) -> str:
    if not groups or groups["count"] == 1:
        return ""
    if groups["count"] <= NAMED_IN_A_SENTENCE and all(map(_is_a_word, groups["names"])):
        sizes = [f"{size:,} {name[:30]}" for name, size in zip(groups["names"], groups["sizes"], strict=True)]
        return f" ({', '.join(sizes)})"
    return f" in {counted(groups['count'], 'group')} by {groups['attribute']}"


def drawing_reading(result: Result) -> str:
    network, drawing = result.facts["network"], result.facts["drawing"]
    people, lines = len(result.tables["drawn_people"]), len(result.tables["drawn_contacts"])
    if people < network["people"]:
        dots = f"A sampled neighbourhood of {people:,} of the {network['people']:,} people"
    else:
        dots = "Everyone is drawn"
    dots += f"{', in their groups' * drawing['by_group']}. Larger dots have more contacts."
    if lines == drawing["contacts"]:
        return dots
    which = f"the {lines:,} heaviest" if network["weighted"] else f"a random {lines:,}"
    return f"{dots} The lines are {which} of {drawing['contacts']:,} contacts."


def mixing_reading(result: Result) -> str:
    between, groups = result.facts["between_groups"], result.tables["groups"]
    if between["contacts"] is None:
        return "Nobody has a contact."
    if not between["contacts"]:
        return "No contact joins different groups."
    reading = f"{percent(between['contacts'])} of contacts join different groups"
    if between["weight"] is not None:
        weight = "time together" if result.facts["network"]["weight_seconds"] else "weight"
        reading += f", and they hold {percent(between['weight'])} of the {weight}"
    ranked = groups.sort_values("contacts_per_person")
    least, most = (
        f"{significant(row.contacts_per_person, 2)} ({row.group})"
        for row in ranked.iloc[[0, -1]].itertuples()
    )
    if "mixing" not in result.tables or least.split()[0] == most.split()[0]:
        return f"{reading}."
    return f"{reading}. Contacts per person run from {least} to {most}."


def period_name(timing: pd.DataFrame) -> str:
    days = timing.day_to.iloc[0]
    return "hour" if days < 1 else "day" if days == 1 else f"{days:,.0f}-day period"


def timing_reading(timing: pd.DataFrame) -> str:
    shares, period = np.trim_zeros(timing.share.to_numpy()), period_name(timing)
    if len(shares) <= 1:
        return f"All contact falls within one {period}."
    busiest = int(np.searchsorted(np.cumsum(np.sort(shares)[::-1]), 0.5 - 1e-9)) + 1
    empty = int((shares == 0).sum())
    reading = f"Half of all contact falls in {busiest:,} of the recording's {len(shares):,} {period}s"
    return f"{reading}, and there is none in {empty:,}." if empty else f"{reading}."


def degree_reading(counts: pd.Series) -> str:
    if not counts.edges:
        return "Nobody has a contact."
    mean, reached = counts.mean_degree, counts.mean_square_degree / counts.mean_degree
    return (
        f"People have {significant(mean)} contacts on average. Someone reached along a contact, as an"
        f" infection reaches them, has {significant(reached)}."
    )


def clustering_reading(degrees: pd.DataFrame) -> str:
    rows = degrees.dropna(subset="clustering")
    if not rows.clustering.any():
        return "The network has no triangles."
    median = rows.degree[rows.people.cumsum() >= rows.people.sum() / 2].iloc[0]
    low, high = (
        np.average(part.clustering, weights=part.people) if len(part) else None
        for part in (rows[rows.degree <= median], rows[rows.degree > median])
    )
    reading = (
        f"For people with up to {median} contacts, two of those contacts meet each other"
        f" {percent(low or 0)} of the time"
    )
    return f"{reading}." if high is None else f"{reading}; for those with more, {percent(high)}."


def census_reading(census: pd.DataFrame) -> str:
    if census.empty:
        return "No two people have a contact in common."
    pairs = census.pairs_apart + census.pairs_in_contact
    redundant = 1 - census.pairs_apart.sum() / (pairs @ census.common_neighbours)
    sampled = " The counts are estimated from a sample of people." * ("pairs_apart_se" in census)
    return (
        f"{percent(redundant)} of the paths of two contacts are redundant: their end is already reached"
        f" directly or by another path.{sampled}"
    )


def weights_reading(weights: pd.DataFrame) -> str:
    totals = weights.sum()
    sides = [
        f"{significant(totals[f'weight_{side}'] / totals[f'contacts_{side}'])} for the"
        f" {number(totals[f'contacts_{side}'], 0)} contacts {place}"
        for side, place in (("inside", "in a triangle"), ("outside", "in no triangle"))
        if totals[f"contacts_{side}"]
    ]
    return f"The mean weight is {', and '.join(sides)}."


def methods(result: Result) -> str:
    counts = "Counts of people, contacts and triangles are exact."
    if "pairs_apart_se" not in result.tables["census"]:
        return f"{counts} So are those of squares and of common contacts."
    return f"{counts} Squares and common contacts were estimated from a sample, and carry 95% intervals."
