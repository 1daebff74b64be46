"""What the Network page says about its numbers."""

import pandas as pd

from clusterepi.readers import Account
from clusterepi.study.networks import GroupFacts, NetworkFacts
from clusterepi.study.questions.network import Drawing, Mixing, NetworkResult, Structure, Times
from clusterepi.study.study import Study
from clusterepi.wording import counted, in_words, number, percent, significant

NAMED_IN_A_SENTENCE = 5


def answer(network: NetworkFacts, mean_degree: float) -> str:
    """Who is in the network, and for a file how that was found."""
    people = counted(network.people, "person", "people") + _in_groups(network.groups)
    who = f"{people}, with no contacts."
    if network.contacts:
        others = counted(mean_degree, "other")
        who = f"{people}, who meet {others} on average{_over(network.recorded_days or 0)}."
    if network.account is None:
        return f"This synthetic network has {who}"
    return f"The file was read as {who} {how_read(network.account)}"


def how_read(account: Account) -> str:
    def titles(*roles: str) -> str:
        return in_words([column.title for column in account.columns if column.role in roles][:6])

    dropped = sum(account.dropped.values())
    if dropped:
        reasons = "; ".join(sorted(account.dropped, key=account.dropped.__getitem__, reverse=True)[:3])
        rows = f"{dropped:,} of its {counted(account.rows, 'row')} made no contact ({reasons})."
    else:
        rows = "Every row was used."
    if places := _places(account):
        return f"Their contacts are assumed from who shares a {' or '.join(places[:6])}. {rows}"
    # The reader gives these names to the ends in a matrix or a graph file, which has no such columns.
    pair = titles("source", "target").replace("source and target", "")
    return f"The people's ids are in {pair}. {rows}" if pair else rows


def _places(account: Account) -> list[str]:
    """Such as "room within a building": to share only the building is then no contact."""
    titles, mapping = [column.name or "group" for column in account.columns], account.mapping
    if mapping is None or not mapping.is_roster:
        return [titles[column.number - 1] for column in account.columns if column.role == "place"]
    return [
        " within a ".join(titles[each] for each in (at, *reversed(mapping.columns[at].within)))
        for at in mapping.having("place")
    ]


def _over(days: float) -> str:
    if 24 * days < 1:
        return ""
    if days < 2:
        return f" over {counted(24 * days, 'hour')}"
    return " over a week" if 6 < days <= 7 else f" over {counted(days, 'day')}"


def _is_a_word(name: str) -> bool:
    """Whether it can follow a count: "27 Nurses" reads well, but "12 c0" and "8 under 18" do not."""
    return len(name) > 2 and name.replace(" ", "").isalpha()


def _in_groups(groups: GroupFacts | None) -> str:
    if groups is None or groups.count == 1:
        return ""
    if groups.count <= NAMED_IN_A_SENTENCE and all(map(_is_a_word, groups.names)):
        sizes = [f"{size:,} {name[:30]}" for name, size in zip(groups.names, groups.sizes, strict=True)]
        return f" ({', '.join(sizes)})"
    return f" in {counted(groups.count, 'group')} by {groups.attribute}"


def drawing_reading(drawing: Drawing, network: NetworkFacts) -> str:
    people, lines = len(drawing.drawn_people), len(drawing.drawn_contacts)
    dots = "Everyone is drawn"
    if people < network.people:
        dots = f"A sampled neighbourhood of {people:,} of the {network.people:,} people"
    if drawing.by_group:
        dots += ", in their groups"
    dots += ". Larger dots have more contacts."
    if lines == drawing.contacts:
        return dots
    which = f"the {lines:,} heaviest" if network.weighted else f"a random {lines:,}"
    return f"{dots} The lines are {which} of {drawing.contacts:,} contacts."


def mixing_reading(mixing: Mixing, network: NetworkFacts) -> str:
    if mixing.contacts_between is None:
        return "Nobody has a contact."
    if not mixing.contacts_between:
        return "No contact joins different groups."
    reading = f"{percent(mixing.contacts_between)} of contacts join different groups"
    if mixing.weight_between is not None:
        weight = "time together" if network.weight_seconds else "weight"
        reading += f", and they hold {percent(mixing.weight_between)} of the {weight}"
    ranked = mixing.groups.sort_values("contacts_per_person")
    quietest, busiest = ranked.iloc[0], ranked.iloc[-1]
    fewest, most = significant(quietest.contacts_per_person, 2), significant(busiest.contacts_per_person, 2)
    if mixing.mixing is None or fewest == most:
        return f"{reading}."
    return f"{reading}. Contacts per person run from {fewest} ({quietest.group}) to {most} ({busiest.group})."


def period_name(timing: pd.DataFrame) -> str:
    days = timing.day_to.iloc[0]
    if days < 1:
        return "hour"
    return "day" if days == 1 else f"{days:,.0f}-day period"


def timing_reading(times: Times) -> str:
    period = period_name(times.timing)
    periods, busiest, empty = times.concentration()
    if periods <= 1:
        return f"All contact falls within one {period}."
    reading = f"Half of all contact falls in {busiest:,} of the recording's {periods:,} {period}s"
    return f"{reading}, and there is none in {empty:,}." if empty else f"{reading}."


def degree_reading(counts: pd.Series) -> str:
    if not counts.edges:
        return "Nobody has a contact."
    mean, reached = counts.mean_degree, counts.mean_square_degree / counts.mean_degree
    return (
        f"People have {significant(mean)} contacts on average. Someone reached along a contact, as an"
        f" infection reaches them, has {significant(reached)}."
    )


def clustering_reading(structure: Structure) -> str:
    if not structure.degrees.clustering.dropna().any():
        return "The network has no triangles."
    median, below, above = structure.clustering_by_half()
    reading = (
        f"For people with up to {median} contacts, two of those contacts meet each other"
        f" {percent(below)} of the time"
    )
    return f"{reading}." if above is None else f"{reading}; for those with more, {percent(above)}."


def census_reading(structure: Structure) -> str:
    if structure.census.empty:
        return "No two people have a contact in common."
    sampled = " The counts are estimated from a sample of people." if structure.census_is_sampled else ""
    return (
        f"{percent(structure.redundant_paths())} of the paths of length two are redundant: their end is"
        f" already reached directly or by another path.{sampled}"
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


def methods(study: Study, result: NetworkResult) -> str:
    counts = "Counts of people, contacts and triangles are exact."
    if result.structure and not result.structure.census_is_sampled:
        return f"{counts} So are those of squares and of common contacts."
    return f"{counts} Squares and common contacts were estimated from a sample, and carry 95% intervals."
