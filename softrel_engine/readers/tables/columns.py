"""A column of a table over time, and what its heading and its values suggest that it holds."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from softrel_engine.readers.tables.dates import mostly_dates
from softrel_engine.readers.tables.headers import Heading, parse_heading
from softrel_engine.readers.tables.numbers import is_number, is_text, to_float
from softrel_engine.readers.tables.table import Table

CUMULATIVE = {"cumulative", "cum", "cumul", "total", "accumulated", "running", "elapsed", "cfc", "ft"}
COUNT = {"fc", "cfc", "count", "counts", "detected", "found", "n", "frequency", "new"}
COUNT |= {noun + ending for noun in ("failure", "fault", "defect", "bug", "error") for ending in ("", "s")}
PERIOD = {unit + ending for unit in ("day", "week", "month", "year", "hour") for ending in ("", "s")}
PERIOD |= {"interval", "period", "sprint", "t"}
TIME = PERIOD | {"time", "times", "ft", "ttf", "seconds", "minutes", "cpu", "end", "elapsed"}
DATED = {"date", "created", "opened", "resolved", "closed"}
LENGTH = {"it", "length", "duration", "effort", "width"}
LABEL = {"fn", "id", "no", "index", "severity", "priority", "unnamed", "corrected", "fixed"}


@dataclass(frozen=True, eq=False)
class Column:
    position: int
    heading: Heading
    cells: NDArray[np.object_]

    @cached_property
    def values(self) -> NDArray[np.float64]:
        """The numbers among the first cells, as evidence only: the reading proper is strict."""
        parsed = (to_float(cell, ".") or to_float(cell, ",") for cell in self.cells[:2000] if is_number(cell))
        return np.nan_to_num(np.array([value or 0.0 for value in parsed]), posinf=0, neginf=0).clip(
            -1e150, 1e150
        )

    @cached_property
    def is_dates(self) -> bool:
        return not self.is_numeric and mostly_dates(self.cells)

    @property
    def is_numeric(self) -> bool:
        return 2 * len(self.values) > int(np.count_nonzero(self.cells[:2000] != ""))

    @property
    def is_day_numbers(self) -> bool:
        """Dates that have lost their format in a spreadsheet: days since 1900, from about 1980 to 2050."""
        in_range = self.is_numeric and 29_000 < self.values.min() <= self.values.max() < 55_000
        return bool(in_range and np.ptp(self.values) < 4_000 and (self.rises or self.says(DATED)))

    @property
    def is_whole(self) -> bool:
        return bool((self.values % 1 == 0).mean() > 0.9)

    @property
    def is_serial(self) -> bool:
        steps = np.diff(self.values)
        return self.is_numeric and self.is_whole and len(steps) > 0 and bool((steps == 1).mean() > 0.9)

    @property
    def rises(self) -> bool:
        """Whether it climbs like a running total, but for a few slips that are then reported."""
        steps = np.diff(self.values)
        slips, climbs = np.count_nonzero(steps < 0), np.count_nonzero(steps > 0)
        if len(steps) > 6 and climbs >= 2 + 6 * slips:  # however many rows are tied
            return True
        return bool(len(steps) and slips <= len(steps) // 8 and 4 * climbs > len(steps) + slips * 12)

    def adds_up_to(self, total: "Column") -> bool:
        """Whether `total` is this column's running total."""
        comparable = total is not self and len(self.values) == len(total.values) > 2
        return comparable and np.allclose(np.cumsum(self.values), total.values)

    def says(self, words: set[str]) -> bool:
        said = self.heading.words
        # “Failure no.” numbers the failures, and “No. of failures” counts them.
        return any(word in words and (word != "no" or word == said[-1]) for word in said)


def columns_of(table: Table, header: bool, most: int = 100) -> list[Column]:
    return [
        Column(
            position,
            parse_heading(table.cells[0, position] if header else ""),
            table.cells[int(header) :, position],
        )
        for position in range(min(table.width, most))
    ]


def unit_in(text: str) -> str | None:
    found = {
        parse_heading(f"time ({word})").time_unit
        for word in re.findall(r"[A-Za-z]{3,}", text)
        if is_text(word)
    }
    found.discard(None)
    return found.pop() if len(found) == 1 else None
