"""Telling the formats apart by their content."""

from clusterepi.readers.delimited import delimited_table


def contact_table(source, options, tick=None, head_only=False):
    source.head()
    return delimited_table(source.blocks, options)
