"""One sheet of an xlsx workbook to rows."""

import warnings
from datetime import date, time, timedelta
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from .cells import is_value
from .rows import MOST_CELLS, MOST_COLUMNS, MOST_ROWS, Row, Rows, quoted, spread

MOST_UNPACKED = 300_000_000
_MOST_HELD = 50_000_000  # Sheets stream past; every other part is held in memory as a tree.
_MOST_RATIO = 100  # Real sheets pack about tenfold.


class _Refusal(ValueError):
    """Raised here, as opposed to whatever a damaged file makes the libraries raise."""


def workbook_rows(data: bytes, sheet: str | int | None) -> Rows:
    import openpyxl

    try:
        _check_archive(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions, which are not read.
            book = openpyxl.load_workbook(BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return _chosen_rows(book.worksheets, sheet)
    except _Refusal as refusal:
        raise ValueError(str(refusal)) from None
    except Exception as error:  # zipfile, zlib, the XML parser and openpyxl each have their own.
        raise ValueError("The file is a damaged workbook, or not xlsx; save it again as xlsx or CSV.") from error


def _check_archive(data: bytes) -> None:
    """zipfile never unpacks more than a part declares, so the declared sizes bound the work."""
    with ZipFile(BytesIO(data)) as archive:
        parts = [part for part in archive.infolist() if "/media/" not in part.filename]
        total = sum(part.file_size for part in archive.infolist())
    held = sum(part.file_size for part in parts if "/worksheets/" not in part.filename)
    if total > min(MOST_UNPACKED, max(_MOST_RATIO * len(data), 5_000_000)) or held > _MOST_HELD:
        raise _Refusal(f"The workbook unpacks to {total / 1e6:,.0f} MB, which is past the limit; save it as CSV.")


def _chosen_rows(sheets: list[Any], sheet: str | int | None) -> Rows:
    titles = tuple(str(each.title) for each in sheets)
    listing = ", ".join(map(quoted, titles[:12]))
    if sheet is not None:
        if sheet not in titles and sheet not in range(len(titles)):
            raise _Refusal(f"sheet must be one of {listing}, or a position from 0, not {sheet!r}.")
        return Rows(_cells(sheets[titles.index(sheet) if isinstance(sheet, str) else sheet]), sheets=titles)
    best: tuple[int, str, list[Row]] = (-1, "", [])
    for each in sorted(sheets, key=lambda each: each.sheet_state != "visible")[:20]:
        cells = _cells(each)
        filled = spread([row for row in cells if row])
        count = sum(any(map(is_value, row)) for row in filled)
        if count > best[0]:
            best = (count, each.title, cells)
        if count >= 2 and 2 * count > len(filled):  # A cover sheet has a date or two among its words.
            break
    note = f"Read the sheet {quoted(best[1])} of {listing}; sheet= chooses another."
    return Rows(best[2], sheets=titles, notes=(note,) if len(titles) > 1 else ())


def _cells(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # Some programs declare a wrong size.
    rows: list[Row] = []
    count = 0
    for row in sheet.iter_rows(values_only=True):
        count += len(row)
        if len(rows) >= MOST_ROWS or count > MOST_CELLS or any(cell is not None for cell in row[MOST_COLUMNS:]):
            raise _Refusal(
                f"The sheet is past the limits of {MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns and "
                f"{MOST_CELLS:,} cells; keep only the part you need."
            )
        rows.append(tuple(map(_text, row[:MOST_COLUMNS])))
    return rows


def _text(value: object) -> str:
    if isinstance(value, float):
        text = repr(value)
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.2340 cannot be taken for 1,234.
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, timedelta):
        return _text(value / timedelta(hours=1))
    return "" if value is None else str(value).replace("\n", " ")
