"""A table as CSV, with every digit, and as text, with the digits worth reading."""

import re

import pandas as pd

from softrel_engine.analyses.result import Table
from softrel_engine.analyses.wording import styled

# A spreadsheet that splits at another separator ignores the quotes, and starts a cell after any of these.
_FORMULA = re.compile(r"""(?:^|(?<=[;,\t\r\n]))(?=[ "']*+[=+\-@])|^(?= *[\t\r])""")


def to_csv(table: Table) -> bytes:
    frame = table.frame.rename(columns=_inert)
    for column in frame.select_dtypes(exclude="number"):
        frame[column] = frame[column].map(_inert)
    text = frame.to_csv(index=False, lineterminator="\r\n")
    # Excel reads UTF-8 only behind a mark, which plain ASCII is better without.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def to_text(table: Table, most_rows: int) -> pd.DataFrame:
    frame = table.frame.head(most_rows)
    return pd.DataFrame({name: [_cell(value, table, name) for value in frame[name]] for name in frame})


def _cell(value: object, table: Table, column: str) -> str:
    if pd.isna(value):
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return styled(value, table.styles.get(column, "number"))
    return str(value)


def _inert(cell: object) -> object:
    """Text that a spreadsheet would run as a formula gets its apostrophe."""
    return _FORMULA.sub("'", cell) if isinstance(cell, str) else cell
