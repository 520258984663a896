"""Which columns are x and y, and their values."""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...engine.arrays import Flags, Floats
from .cells import kind
from .dates import are_dotted_months, are_packed_dates, decimal_years, hours, serial_years
from .numbers import numbers
from .rows import on_lines, quoted
from .table import Table

_TIME = re.compile(
    r"(?:x|t|time|timestamp|date|datetime|year|yr|month|quarter|period|day|jahr|datum|zeit|année|temps|año|fecha)"
    r"\s*(?:[(\[].*)?",
    re.I,
)
_DATED = re.compile(r"date(?:.?time)?|datum|fecha", re.I)
_CODES = (-9999.99, -9999.9, -9999.0, -999.99, -999.9, -999.0, -99.99, -99.9, -9.99, 999.9, 9999.0, 99999.0)


def default_columns(table: Table, x: int | None = None, y: int | None = None) -> tuple[int | None, int]:
    """Fill in what was not chosen. x is None where the table has nothing but y."""
    free = [i for i, each in enumerate(table.kinds) if each in ("number", "date", "clock") and i not in (x, y)]
    if len(free) > (x is None) + (y is None) and _is_row_number(table, free[0]):
        free = free[1:]
    if x is None and len(free) > (y is None):
        dated = [i for i in free if table.kinds[i] != "number"]
        named = [i for i in free if _TIME.fullmatch(table.given_name(i))]
        x = free[0] if free[0] in named else (dated or named or free)[0]
    if y is None:
        values = [i for i in free if i != x and table.kinds[i] == "number"]
        only_times = len(table.kinds) > 1 and x is None and all(_TIME.fullmatch(table.given_name(i)) for i in values)
        if not values or only_times:
            raise ValueError(
                f"The file has no column of numbers for y among {', '.join(map(quoted, table.names[:20]))}."
            )
        measured = [i for i in values if not _TIME.fullmatch(table.given_name(i).lower().removeprefix("decimal "))]
        y = ([i for i in values if table.given_name(i).lower() == "y"] or measured or values)[0]
    return x, y


def _is_row_number(table: Table, column: int) -> bool:
    """The unnamed first column that pandas and R write."""
    start = [row[0].strip() for row in table.rows[:3]]
    unnamed = bool(table.headers) and table.given_name(0).lower() in ("", "rownames", "unnamed: 0", "#")
    return column == 0 and unnamed and start in (["0", "1", "2"][: len(start)], ["1", "2", "3"][: len(start)])


@dataclass
class Reader:
    """Reads columns of one table, and gathers what the user should be told."""

    table: Table
    decimal: str | None = None
    dayfirst: bool | None = None
    dates: bool = True
    missing: tuple[float, ...] = ()
    notes: list[str] = field(default_factory=list)

    def positions(self, column: int | None) -> Floats:
        """A column as x. Dates take in a time of day from the next column."""
        table = self.table
        if column is None:
            return self._row_numbers()
        holds, name = table.kinds[column], quoted(table.names[column])
        sample = table.sample(column)
        if holds == "clock":
            self.notes.append(f"Read the times of day in {name} as hours.")
            return self._checked(np.array([hours(cell) for cell in table.cells(column)]), column, "time")
        if holds == "number" and self.dates and are_packed_dates(sample):
            holds = "date"
            if max(map(len, sample)) < 8 and not _TIME.fullmatch(table.given_name(column)):
                self.notes.append(f"Read {name} as years and months; dates=False keeps the numbers.")
        elif holds == "number" and self.dates and are_dotted_months(sample):
            self.notes.append(f"Read {name} as years and months; dates=False keeps the numbers.")
            cells = [
                cell.strip().ljust(7, "0") if cell.strip().endswith(".1") else cell for cell in table.cells(column)
            ]
            return self._checked(decimal_years(cells, table.lines, None, self.notes), column, "date")
        if holds != "date":
            values = self._checked(self._numbers(column), column, "number")
            if self.dates and _DATED.fullmatch(name[1:-1]) and 10_000 < np.nanmin(values) <= np.nanmax(values) < 80_000:
                self.notes.append(f"Read {name} as a spreadsheet's day numbers; dates=False keeps the numbers.")
                return serial_years(values)
            return values
        cells = table.cells(column)
        if table.kinds[column + 1 : column + 2] == ["clock"] and ":" not in "".join(table.sample(column)):
            cells = [f"{day} {clock}" for day, clock in zip(cells, table.cells(column + 1), strict=True)]
        return self._checked(decimal_years(cells, table.lines, self.dayfirst, self.notes), column, "date")

    def values(self, column: int) -> Floats:
        """A column as y."""
        values = self._numbers(column)
        coded = np.isin(values, self.missing)
        values = self._checked(values, column, "number")
        if coded.any():
            self.notes.append(f"Left out {self._count(coded)} marked as missing, on {self._lines(coded)}.")
            values[coded] = np.nan
        present = values[~np.isnan(values)]
        for code in set(_CODES) & {present.min(initial=0), present.max(initial=0)}:
            rest = present[present != code]
            if rest.size and np.abs(rest - code).min() > np.ptp(rest) / 2:
                self.notes.append(
                    f"Kept {code:g} on {self._lines(values == code)}; if it stands for no value, give missing={code:g}."
                )
        return values

    def _row_numbers(self) -> Floats:
        table = self.table
        if words := [name for name, holds in zip(table.names, table.kinds, strict=True) if holds == "text"]:
            self.notes.append(f"{quoted(words[0])} holds neither numbers nor dates, so x counts the rows from 0.")
        elif len(table.kinds) > 1:
            self.notes.append("Only one column has values, so it is y, and x counts the rows from 0.")
        elif gaps := [line + 1 for line, after in zip(table.lines, table.lines[1:], strict=False) if after > line + 1]:
            self.notes.append(f"x does not count the empty {on_lines(gaps)}; write NA there to keep a place.")
        return np.arange(len(table.rows), dtype=np.float64)

    def _numbers(self, column: int) -> Floats:
        table = self.table
        others = "\n".join(text for i, text in self._sampled_numbers.items() if i != column)
        return numbers(table.cells(column), table.lines, self.decimal, table.source.separator, others, self.notes)

    @cached_property
    def _sampled_numbers(self) -> dict[int, str]:
        """Some cells of the first columns of numbers, one a line. They may show another column's decimal mark."""
        table = self.table
        columns = [i for i, holds in enumerate(table.kinds[:50]) if holds == "number"]
        return {i: "\n".join(cell for cell in table.sample(i) if kind(cell) == "number") for i in columns}

    def _checked(self, values: Floats, column: int, what: str) -> Floats:
        """Report the cells that gave no value."""
        absent = np.isnan(values)
        if not absent.any():
            return values
        name, cells = quoted(self.table.names[column]), self.table.cells(column)
        if absent.all():
            raise ValueError(
                f"Column {name} holds no {what}s: line {self.table.lines[0]} has {quoted(cells[0])}; choose another."
            )
        unread = absent.copy()
        unread[absent] = [kind(cells[i]) != "missing" for i in np.flatnonzero(absent)]
        if (blank := absent & ~unread).any():
            self.notes.append(f"Left out {self._count(blank)} with a missing value in {name}, on {self._lines(blank)}.")
        if unread.any():
            self.notes.append(
                f"Left out {self._count(unread)} where {name} is not a {what}, "
                f"such as {quoted(cells[unread.argmax()])}, on {self._lines(unread)}."
            )
        return values

    def _lines(self, chosen: Flags) -> str:
        return on_lines([self.table.lines[i] for i in np.flatnonzero(chosen)])

    @staticmethod
    def _count(chosen: Flags) -> str:
        return f"{chosen.sum():,} row{'s' * int(chosen.sum() > 1)}"
