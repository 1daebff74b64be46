"""From files to networks and degree distributions, and back."""

from clusterepi.readers.account import Account, Column, Preview, Reading
from clusterepi.readers.degrees import parse_degrees, read_degrees
from clusterepi.readers.export import spreadsheet_safe, write_edge_list, write_people
from clusterepi.readers.mapping import ColumnMapping
from clusterepi.readers.options import ReadOptions
from clusterepi.readers.questions import Choice, Kind, Question, ReadingWarning
from clusterepi.readers.reading import preview, read_contacts, read_network, read_with_account

__all__ = [
    "Account",
    "Choice",
    "Column",
    "ColumnMapping",
    "Kind",
    "Preview",
    "Question",
    "ReadOptions",
    "Reading",
    "ReadingWarning",
    "parse_degrees",
    "preview",
    "read_contacts",
    "read_degrees",
    "read_network",
    "read_with_account",
    "spreadsheet_safe",
    "write_edge_list",
    "write_people",
]
