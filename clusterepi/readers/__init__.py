"""From files to networks and degree distributions, and back."""

from clusterepi.readers.account import Account, Column, Preview, Reading
from clusterepi.readers.degrees import parse_degrees, read_degrees
from clusterepi.readers.export import spreadsheet_safe, write_edge_list
from clusterepi.readers.options import AmbiguousColumns, ReadOptions
from clusterepi.readers.reading import preview, read_contacts, read_network

__all__ = [
    "Account",
    "AmbiguousColumns",
    "Column",
    "Preview",
    "ReadOptions",
    "Reading",
    "parse_degrees",
    "preview",
    "read_contacts",
    "read_degrees",
    "read_network",
    "spreadsheet_safe",
    "write_edge_list",
]
