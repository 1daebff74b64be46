"""Tables as CSV in which users' text stays text."""

import pandas as pd

from clusterepi.readers import spreadsheet_safe


def to_csv(table: pd.DataFrame, header: bool = True) -> str:
    text_columns = table.select_dtypes(exclude=["number", "bool"]).columns
    safe = table.assign(**{name: table[name].map(_safe, na_action="ignore") for name in text_columns})
    return safe.rename(columns=_safe).to_csv(index=False, header=header, lineterminator="\n")


def _safe(value: object) -> object:
    return spreadsheet_safe(value) if isinstance(value, str) else value
