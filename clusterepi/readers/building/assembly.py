"""From checked records to a Network, with notes on what became of them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from clusterepi.errors import InputError
from clusterepi.kernels.compiled import gathered
from clusterepi.network.contacts import Contacts, Merge, merge_contacts
from clusterepi.network.graph import Network, network_of_pairs
from clusterepi.network.timeline import Timeline
from clusterepi.readers.account import Remarks, counted
from clusterepi.readers.building.attributes import attributes_of, grouped, node_statements
from clusterepi.readers.building.ids import ordered_ids
from clusterepi.readers.building.records import Records
from clusterepi.readers.building.rows import FILTERED
from clusterepi.readers.formats.table import Table, check_people
from clusterepi.readers.options import ReadOptions
from clusterepi.readers.units import unit_seconds

NO_SETTING = "unspecified"


@dataclass(frozen=True)
class Assembly:
    network: Network
    self_loops: int
    merged: int
    merge: Merge | None


def assemble(records: Records, table: Table, options: ReadOptions, remarks: Remarks, quiet: bool) -> Assembly:
    """The network of the records, whose arrays are reused to save memory. `quiet` omits notes on rows."""
    check_people(options.population or 0)
    labels, places = ordered_ids(
        records.ids, table.renamed, table.numbered, options.population, remarks.notes
    )
    n = len(labels)
    if options.population and n > options.population:
        raise InputError(
            f"The file names {n:,} people, more than the population of {options.population:,}. "
            "Raise population, or leave it out."
        )
    statements = records.statements + node_statements(table.traits, records.ids)
    known, group = grouped(attributes_of(statements, places, labels, remarks), statements, options, remarks)
    records.u, records.v = gathered(places, records.u), gathered(places, records.v)
    rule = "sum" if options.merge == "auto" and records.add_up else options.merge
    contacts = merge_contacts(records.u, records.v, records.weights, n, rule)
    weights = contacts.records.astype(np.float64) if records.counted else contacts.weights
    if weights is not None and not np.isfinite(weights).all():
        raise InputError("The weights of a pair add up to more than a number can hold. Scale them down.")
    notes = _notes_on_rows(contacts, records, options)
    settings, setting_names = _main_settings(records, contacts, n, notes)
    remarks.notes += [] if quiet else notes
    seconds = None if weights is None else _weight_seconds(records, contacts, options, remarks)
    timeline = _timeline(records, contacts, seconds)
    merge = None if weights is None or not contacts.repeats else "sum" if records.counted else contacts.merge
    low, high, self_loops, repeats = contacts.low, contacts.high, contacts.self_loops, contacts.repeats
    records.weights = records.times = None
    del contacts
    network = replace(
        network_of_pairs(low, high, n, weights, settings, setting_names),
        labels=labels,
        known=known,
        grouped_by=group,
        timeline=timeline,
        weight_seconds=seconds,
    )
    return Assembly(network, self_loops, repeats, merge)


def _weight_seconds(
    records: Records, contacts: Contacts, options: ReadOptions, remarks: Remarks
) -> float | None:
    seconds = records.weight_seconds
    if options.weight_unit and not records.unit_applied:
        seconds = unit_seconds(options.weight_unit)
    if seconds and (records.counted or contacts.merge == "sum") and _is_mirrored(records):
        remarks.notes.append("Each record is listed from both its ends, so it counts for half its time.")
        return seconds / 2
    return seconds


def _is_mirrored(records: Records) -> bool:
    upward, downward = records.u < records.v, records.u > records.v
    if not 0 < upward.sum() == downward.sum():
        return False
    low, high = np.minimum(records.u, records.v), np.maximum(records.u, records.v)
    columns = [low, high, records.weights, records.times and records.times.starts]
    hashes = pd.util.hash_pandas_object(
        pd.DataFrame({at: each for at, each in enumerate(columns) if each is not None}, copy=False),
        index=False,
    ).to_numpy()
    return bool(hashes[upward].sum() == hashes[downward].sum())


def _timeline(records: Records, contacts: Contacts, weight_seconds: float | None) -> Timeline | None:
    times, order = records.times, contacts.order
    if times is None or not times.in_seconds or not len(order):
        return None
    starts = gathered(times.starts, order)
    ends = None if times.ends is None else gathered(times.ends, order)
    weights = None if records.weights is None else gathered(records.weights, order)
    if times.grain:
        ends = (starts if ends is None else ends) + times.grain
    elif ends is None and weights is not None and weight_seconds:
        ends = starts + weights * weight_seconds
    pairs = np.repeat(np.arange(len(contacts.low), dtype=np.int32), contacts.records)
    return Timeline(pairs, starts, ends, weights, times.dated)


def _notes_on_rows(contacts: Contacts, records: Records, options: ReadOptions) -> list[str]:
    notes, repeats = [], counted(contacts.repeats, "row")
    if contacts.self_loops:
        notes.append(f"Dropped {counted(contacts.self_loops, 'self-loop')} and kept their people.")
    if records.dropped[FILTERED]:
        notes.append("People whose rows were all removed by the filter were kept, with no contacts.")
    if records.counted:
        notes.append("A contact's weight is its number of records. Set weight to none to treat all alike.")
    elif contacts.repeats and contacts.weights is not None:
        if contacts.merge == "mean" and options.merge == "auto":
            notes.append(
                f"No pair is listed twice in one direction, so the two directions of "
                f"{counted(contacts.repeats, 'pair')} were averaged, not added. Set merge to change that."
            )
        else:
            notes.append(
                f"Merged {repeats} into other rows of the same pair, by the {contacts.merge} of the weights."
            )
    elif contacts.repeats and options.weight is None:
        cure = " Set weight to count to weigh pairs by their rows." if contacts.merge == "sum" else ""
        notes.append(f"Merged {repeats} into the same pair's other rows.{cure}")
    return notes


def _main_settings(
    records: Records, contacts: Contacts, n: int, notes: list[str]
) -> tuple[np.ndarray | None, list[str]]:
    """Each pair's setting: the one with most weight, or most records, and the first by name in a tie."""
    if records.settings is None or not len(contacts.low):
        return None, []
    given = [*records.setting_names, NO_SETTING]
    names = sorted(set(given))
    codes = np.array([names.index(name) for name in given], np.uint8)[records.settings]
    best = codes[contacts.first_record]
    if contacts.repeats:
        real = records.u != records.v
        u, v, codes = records.u[real].astype(np.int64), records.v[real].astype(np.int64), codes[real]
        pair = np.searchsorted(
            contacts.low.astype(np.int64) * n + contacts.high, np.minimum(u, v) * n + np.maximum(u, v)
        )
        if mixed := len(np.unique(pair[codes != best[pair]])):
            notes.append(
                f"Gave {counted(mixed, 'pair')} that met in several settings the one with most contact."
            )
            claims = records.weights if records.claims is None else records.claims
            amounts = np.ones(len(pair)) if claims is None else claims[real]
            most = np.full(len(best), -1.0)
            for code in np.unique(codes):
                pairs, which = np.unique(pair[codes == code], return_inverse=True)
                totals = np.bincount(which, amounts[codes == code])
                ahead = totals > most[pairs]
                best[pairs[ahead]], most[pairs[ahead]] = code, totals[ahead]
    used, best = np.unique(best, return_inverse=True)
    return best.astype(np.uint8), [names[code] for code in used]
