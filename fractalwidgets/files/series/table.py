"""Rows to a table: where the data begin, what the columns are called and what they hold."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from .cells import Kind, is_value, kind
from .rows import MOST_BYTES, Row, Rows, on_lines, quoted, require_within, spread
from .text import CODE_PAGES, text_rows
from .workbook import workbook_rows


@dataclass(frozen=True, eq=False)
class Table:
    source: Rows
    headers: list[Row]
    """The names, then any other rows that may be: units, or groups of columns."""
    kinds: list[Kind]
    rows: list[Row]
    lines: list[int]
    notes: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        return [self.given_name(i) or f"column {i}" for i in range(len(self.kinds))]

    def given_name(self, column: int) -> str:
        return self.headers[0][column] if self.headers and column < len(self.headers[0]) else ""

    def cells(self, column: int) -> list[str]:
        return _column(self.rows, column)

    def sample(self, column: int) -> list[str]:
        return _column(spread(self.rows), column)

    def position(self, choice: object, argument: str) -> int:
        """The column that a name or a position stands for."""
        width = len(self.kinds)
        if isinstance(choice, str):
            spellings = [choice, *_misspellings(choice, self.source.encoding)]
            for fold in (str.strip, _folded):
                wanted = set(map(fold, spellings))
                for header in [self.names, *self.headers[1:]]:
                    found = [i for i, name in enumerate(header[:width]) if fold(name) in wanted]
                    if len(found) > 1:
                        raise ValueError(
                            f"{argument}={choice!r} names columns {found[:9]}; give one of these positions."
                        )
                    if found:
                        return found[0]
        elif hasattr(choice, "__index__") and not isinstance(choice, bool) and -width <= choice.__index__() < width:
            return int(choice.__index__()) % width
        names = ", ".join(map(quoted, self.names[:20]))
        raise ValueError(f"{argument} must be one of {names}, or a position from 0 to {width - 1}, not {choice!r}.")


def read_table(
    data: bytes | str,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    skip: int = 0,
) -> Table:
    """The table in a file's bytes, or in pasted text."""
    require_within(len(data), MOST_BYTES, "bytes")
    if isinstance(data, bytes) and data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("The file is an old .xls workbook, or has a password; save it as plain xlsx or CSV.")
    if isinstance(data, bytes) and data.startswith(b"PK\x03\x04"):
        return _table(workbook_rows(data, sheet), skip)
    return _table(text_rows(data, encoding, separator, decimal), skip)


def _table(source: Rows, skip: int) -> Table:
    cells = source.cells
    filled = [i for i in range(skip, len(cells)) if "".join(cells[i]).strip()]
    sample = [row for i in spread(filled) if any(map(is_value, row := cells[i]))]
    if not sample:
        raise ValueError("The file has no rows of numbers; give a table with a column of x and a column of y.")
    kinds = _kinds(sample)
    valued = [i for i, each in enumerate(kinds) if each not in ("text", "missing")]
    start = next((n for n, i in enumerate(filled[:10_000]) if _is_data(cells[i], valued)), None)
    if start is None:
        raise ValueError("The file has no column of numbers; check it, or give its separator=.")
    above, body = filled[:start], filled[start:]
    sample = [cells[i] for i in spread(body)]
    spaced = source.separator == " "
    usual = _usual_width(sample)
    notes = list(source.notes)
    headers = _headers(source, above, body[0], usual, valued, notes)
    kinds = _kinds(sample)
    named = _width(headers[0]) if headers else 0
    if spaced and headers and named == usual - 1 and "clock" in kinds:  # One name over "2020-01-01 12:00".
        at = kinds.index("clock")
        headers[0], named = (*headers[0][:at], "", *headers[0][at:]), usual
    if headers and (len(headers[0]) < usual or (spaced and named != usual)):
        notes.append(
            f"The header has {named} names over {usual} columns. They are matched from the left, which may be wrong; "
            "check the values, or choose columns by position."
        )
    width = usual if spaced else max(usual, len(headers[0]) if headers else 0)
    kinds = [kinds[i] if i < len(kinds) else "missing" for i in range(width)]
    ragged = [i for i in body if len(cells[i]) != width and _is_shifted(cells[i], kinds, spaced)]
    if ragged:
        notes.append(f"Left out {on_lines([i + 1 for i in ragged])}, with other than {width} cells.")
        body = sorted(set(body).difference(ragged))
    return Table(source, headers, kinds, [cells[i] for i in body], [i + 1 for i in body], tuple(notes))


def _kinds(sample: Sequence[Row]) -> list[Kind]:
    """For each column, its commonest kind of value if a third of what it holds are values."""
    kinds: list[Kind] = []
    for column in zip_longest(*sample, fillvalue=""):
        counts = Counter(map(kind, column))
        del counts["missing"]
        words = counts.pop("text", 0)
        if counts and 2 * counts.total() >= words:
            kinds.append(counts.most_common(1)[0][0])
        else:
            kinds.append("text" if words else "missing")
    return kinds


def _is_data(row: Row, valued: list[int]) -> bool:
    """Has values, and no words, where the columns have values."""
    found = [kind(row[i]) for i in valued if i < len(row)]
    return "text" not in found and any(each != "missing" for each in found)


def _width(row: Row) -> int:
    return max((i + 1 for i, cell in enumerate(row) if cell.strip()), default=0)


def _usual_width(sample: Sequence[Row]) -> int:
    """The cells that most rows have, less any columns at the end that are always empty."""
    counts = Counter(map(len, sample))
    return min(max(counts, key=lambda length: (counts[length], length)), max(map(_width, sample)))


def _is_shifted(row: Row, kinds: list[Kind], spaced: bool) -> bool:
    """Whether the row's values may be in the wrong columns: "1871,1,120", or a gap between spaces."""
    if len(row) > len(kinds):
        return any(map(is_value, row[len(kinds) :])) and "text" not in kinds[-1:]
    return spaced and any(each != "text" for each in kinds[len(row) :])


def _headers(source: Rows, above: list[int], first: int, width: int, valued: list[int], notes: list[str]) -> list[Row]:
    def tidy(row: Row) -> Row:
        if source.separator == " " and len(row) > width:  # "flow (m³)" is one name.
            row = tuple(re.sub(r"\0(?=[(\[])", " ", "\0".join(row)).split("\0"))
        return tuple(" ".join(cell.split()) for cell in row)

    def merit(i: int) -> tuple[bool, int, bool, int]:
        row = [cell for cell in tidy(source.cells[i]) if cell]
        units = sum(bool(re.fullmatch(r"[(\[].*[)\]]|units?|-", cell, re.I)) for cell in row)
        return not any(map(is_value, row)), min(len(set(row)), width), not units, i

    # Names stand in the last block of lines above the data; a blank line parts them from a title.
    near = [i for n, i in enumerate(above[::-1][:3]) if i == above[-1] - n]
    ranked = sorted((i for i in near if len(source.cells[i]) > 1 or width == 1), key=merit, reverse=True)
    headers = [tidy(source.cells[i]) for i in ranked]
    comment = next((tidy(row) for i, row in source.comments[::-1] if i < first and any(row)), ())
    if not headers and _width(comment) == width and not any(map(is_value, comment)):
        headers = [comment]
    if titles := [i + 1 for i in above if i not in ranked[:1]]:
        notes.append(f"Left out {on_lines(titles)} above the data.")
    if ranked and any(is_value(cell) for i, cell in enumerate(headers[0]) if i in valued):
        notes.append(f"Took line {ranked[0] + 1} as the names of the columns, though it holds a number.")
    return headers


def _column(rows: Sequence[Row], column: int) -> list[str]:
    return [row[column] if column < len(row) else "" for row in rows]


def _folded(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def _misspellings(name: str, guessed: str | None) -> list[str]:
    """How the name would look if the code page was guessed wrongly."""
    if guessed is None:
        return []
    written = {name.encode(page, errors="ignore"): page for page in CODE_PAGES}
    return [data.decode(guessed, errors="replace") for data, page in written.items() if data.decode(page) == name]
