"""From a roster's rows to a record for each pair who meet."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from clusterepi.errors import InputError
from clusterepi.readers.account import Remarks, counted
from clusterepi.readers.building.between import PARTNERS, add_contacts_between
from clusterepi.readers.building.meetings import all_pairs, chosen_pairs, later_companions
from clusterepi.readers.building.memberships import Memberships, read_memberships
from clusterepi.readers.building.records import Records
from clusterepi.readers.building.timing import Times
from clusterepi.readers.formats.table import Table
from clusterepi.readers.interpreting.roster import Roster
from clusterepi.readers.options import ReadOptions, keyword
from clusterepi.settings import settings
from clusterepi.wording import exact_percent

LARGE_GROUP = 100


def roster_records(
    table: Table, roster: Roster, options: ReadOptions, remarks: Remarks, tick: Callable[[], None]
) -> Records:
    records, members = read_memberships(table, roster, options, remarks, tick)
    stays, times = _in_order(members, records.ids, remarks), members.times
    lasting = "end" in stays
    groups, people = stays["group"].to_numpy(), stays["person"].to_numpy()
    starts, ends = (stays[name].to_numpy() if name in stays else None for name in ("start", "end"))
    sizes = np.bincount(groups, minlength=1)
    firsts = np.cumsum(sizes) - sizes
    meet = np.zeros(len(sizes), np.int64)
    meet[groups] = np.array([-1 if place.meet is None else place.meet for place in roster.places])[
        stays["place"]
    ]
    if lasting and np.any(meet >= 0):
        raise InputError("With times of stay, all who are present meet. Leave out meet, or set time to none.")
    drawn = (meet >= 0) & (meet < sizes - 1)
    companions = later_companions(groups, starts, ends) * ~drawn[groups]
    _check_total(int(companions.sum() + np.sum(sizes[drawn] * meet[drawn] // 2)), int(sizes.max()))
    random = np.random.default_rng(0)
    chosen = [
        firsts[at] + chosen_pairs(int(sizes[at]), int(meet[at]), random) for at in np.flatnonzero(drawn)
    ]
    one, other = np.hstack([all_pairs(companions), *chosen], dtype=np.int32)
    if len(again := np.flatnonzero(people[one] == people[other])):  # Nobody meets themselves.
        one, other = np.delete(one, again), np.delete(other, again)

    if lasting and len(roster.places) > 1:  # Time in one bay is also time on one ward, and counts once.
        rows = stays.groupby(["row", "person"]).ngroup().to_numpy()  # A row may list several people.
        smallest_first = np.argsort(sizes[groups[one]], kind="stable")
        pairs = np.sort([rows[one], rows[other]], axis=0).T[smallest_first]
        once = smallest_first[np.unique(pairs, axis=0, return_index=True)[1]]
        one, other = one[once], other[once]

    records.u, records.v, records.add_up = people[one], people[other], True
    if times and starts is not None:
        until = None if ends is None else np.minimum(ends[one], ends[other])
        records.times = Times(
            starts[other], until, times.in_seconds, times.dated, 0 if lasting else times.grain
        )
        records.counted = until is None
        if until is not None:
            records.unit_applied = times.in_seconds
            records.weights, records.weight_seconds = until - starts[other], 1.0 if times.in_seconds else None
    elif "hours" in stays:
        hours = stays["hours"].to_numpy()
        records.weights, records.weight_seconds = np.minimum(hours[one], hours[other]), members.unit
    word = keyword(options.weight, table.names)
    if word in ("none", "count"):
        records.weights, records.weight_seconds = None, None
        records.counted = word == "count"
    if records.setting_names:
        records.settings = stays["setting"].to_numpy(np.int16)[one]
        if records.weights is None:  # A household's claim on two siblings comes before their school's.
            records.claims = 1 / sizes[groups[one]]
    if options.between:
        if times:
            raise InputError(
                "With times, only those present together meet. Leave out between, or set time to none."
            )
        add_contacts_between(records, people, groups)
        remarks.notes.append(
            f"It is assumed that {exact_percent(options.between)} of all contact joins people who share no "
            f"group, each of whom meets about {PARTNERS} such others at random."
        )
    _remark(roster, sizes, drawn, times is not None, lasting, remarks)
    return records


def _in_order(members: Memberships, ids: list[str], remarks: Remarks) -> pd.DataFrame:
    """Each stay once, by group and start, in an order that does not depend on the file's."""
    stays = members.stays
    if "start" in stays and "end" not in stays:  # Those listed for one day or session form a group.
        stays = stays.assign(group=stays.groupby(["group", "start"]).ngroup())
    if "hours" in stays:
        others = [name for name in stays if name not in ("hours", "row")]
        stays = stays.groupby(others, as_index=False)["hours"].sum()
    stays = stays.drop_duplicates([name for name in ("group", "person", "start", "end") if name in stays])
    if "end" in stays:
        stays = _without_own_overlaps(stays, remarks)
    ranks = np.argsort(np.argsort(np.array(ids, object), kind="stable"))
    stays = stays.assign(rank=ranks[stays["person"]], group=pd.factorize(stays["group"], sort=True)[0])
    return stays.sort_values([name for name in ("group", "start", "rank") if name in stays])


def _without_own_overlaps(stays: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Each stay starts no sooner than that person's earlier stays in the group have ended."""
    stays = stays.sort_values(["start", "end"], ascending=[True, False], ignore_index=True)
    own = stays.groupby(["group", "person"]).ngroup()
    covered = stays["end"].groupby(own).cummax().groupby(own).shift()
    overlaps = stays["start"] < covered
    if not overlaps.any():
        return stays
    remarks.notes.append("Where a person's own stays in one place overlap, that time counts once.")
    remarks.changes.add("overlap")
    stays["start"] = stays["start"].mask(overlaps, covered)
    return stays[~overlaps | (stays["start"] < stays["end"])]


def _check_total(contacts: int, largest: int) -> None:
    if contacts > (limit := settings().max_edges):
        raise InputError(
            f"The roster would make {contacts:,} contacts, over the limit of {limit:,}; its largest group "
            f"has {largest:,} members. Set meet to how many others each member meets, choose smaller places, "
            "or raise CLUSTEREPI_MAX_EDGES."
        )


def _remark(
    roster: Roster, sizes: np.ndarray, drawn: np.ndarray, timed: bool, lasting: bool, remarks: Remarks
) -> None:
    def rule(name: str, meet: int | None) -> str:
        who = "all others" if meet is None else f"{counted(meet, 'other')}, drawn at random,"
        return f"{who} in the same {name}"

    rules = [rule("group" if roster.marked else place.name, place.meet) for place in roster.places]
    remarks.notes.append(
        "These contacts are assumed, not observed: each person meets "
        f"{' and '.join(list(dict.fromkeys(rules))[:6])}{' at the same time' * timed}."
    )
    if not lasting and (largest := sizes[~drawn].max(initial=0)) > LARGE_GROUP:
        remarks.doubts.append(
            f"In the largest group all {largest:,} members meet each other, which few groups of that size "
            "do. Set meet to how many others each one meets."
        )
