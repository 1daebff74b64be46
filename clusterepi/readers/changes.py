"""Where earlier releases read a file differently, for a link that was made before its reading was pinned."""

from clusterepi.readers.account import Remarks
from clusterepi.readers.interpreting.plan import WITHOUT_COLUMNS, Plan
from clusterepi.readers.interpreting.roles import Roles
from clusterepi.readers.options import ReadOptions

# What was done before, what is done now, and the way back if there is one.
_CHANGES = {
    "met": "counted every row as a contact. Rows that say no are now left out. "
    "For the earlier reading, set met to none.",
    "zeros": "could count rows with a weight of 0 as contacts. They are now left out. "
    "To count them, set weight to none.",
    "nobody": "read codes for nobody as people. They are now left out. "
    "For the earlier reading, set nobody to none.",
    "names": "could take a name such as Nan for nobody. It is now a person. "
    "For the earlier reading, set nobody to that name.",
    "spellings": "kept apart ids that differ only in their spaces. They are now one person.",
    "lists": "read a cell that lists several people as one person. Each of them now has the contact.",
    "totals": "could read a row of totals as a contact. It is now left out.",
    "lengths": "could count records, and not add up how long they lasted. Their length is now the weight. "
    "For the earlier reading, set weight to count or to none.",
    "joined ids": "took each id from one column. An id now spans several. "
    "For the earlier reading, set source and target to one column each.",
    "marked ids": "skipped a row that starts with # or % as a comment. It is now a contact.",
    "blocks": "read this file as a pair on each line. It is now read as a block of contacts for each person.",
    "nested nodes": "counted nodes that hold others as people. They are now groups.",
    "dates": "lost part of the time of day in dates written like these. All of it now counts.",
    "thousands": "read a weight such as 1.200 as a decimal. The point now marks thousands. "
    "For the earlier reading, set decimal to point.",
    "no end": "kept no times if a record had no end. Such a record now lasts to the last time. "
    "For the earlier reading, set time to none.",
    "backward": "kept no times if a record ended before it started. Only that record is now left out. "
    "For the earlier reading, set time to none.",
    "overlap": "counted the time twice where a person's own stays overlap. It now counts once.",
    "wide stays": "did not read each of a row's stays with its own dates. Now they all count. "
    "To read one only, set places and time to its columns.",
    "dated header": "read the first row as data, since it holds dates. It is now the header. "
    "For the earlier reading, set header to false.",
    "nested places": "could take rooms of one name in different buildings for one place. They are now apart. "
    "For the earlier reading, set places to the room's column alone.",
    "other places": "could take a column such as next_ward for a place where people meet. It is now none. "
    "For the earlier reading, add it to places.",
    "one date each": "could let people meet only if they share a date. With one date for each person, "
    "the dates are now ignored. For the earlier reading, set time to their column.",
    "person": "could take another column for the person. The column of their ids is now used. "
    "For the earlier reading, set person to the other column.",
}


def cautions(plan: Plan, remarks: Remarks, options: ReadOptions) -> list[str]:
    """A sentence for each change that was met in reading, or that shows in the plan."""
    changes, roles = plan.table.changes | remarks.changes, plan.roles
    if plan.table.format in WITHOUT_COLUMNS:
        changes.add("blocks")
    if isinstance(roles, Roles):
        if options.weight is None and (roles.weight.spans or roles.weight.spelled == "words"):
            changes.add("lengths")
        if options.source is None and len(roles.ends.source) > 1:
            changes.add("joined ids")
    return [
        f"Results may differ from when this link was made. An earlier release {_CHANGES[change]}"
        for change in sorted(changes)
    ]
