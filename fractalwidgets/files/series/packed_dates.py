"""Columns of digits that are dates: 19580329, 1958.03, or 2021-14 as a week."""

import re

from .cells import TIME, YEAR, kind
from .dates import full_year, is_season
from .rows import spread


def written_out(cells: list[str], name: str) -> tuple[list[str], str] | None:
    """Dates that only the whole column shows to be dates, or to be weeks, each in a form that is clear by itself.

    Also what they were taken for, if that is a guess. None if the cells are to be read as they are.
    """
    sample = [cell.strip().removesuffix(".0") for cell in spread(cells) if kind(cell) in ("number", "date")]

    def all_are(pattern: str, share: float = 1) -> bool:
        return bool(sample) and sum(bool(re.fullmatch(pattern, cell)) for cell in sample) >= share * len(sample)

    def each(pattern: str, form: str) -> list[str]:
        return [found.expand(form) if (found := re.fullmatch(pattern, cell.strip())) else cell for cell in cells]

    month, day = r"(?:0[1-9]|1[0-2])", r"(?:0[1-9]|[12]\d|3[01])"
    named = bool(re.search(r"dat[eu]|day|doy|month|year|period|yy|fecha", name, re.I))
    year_and_part = rf"({YEAR})(?:[-/_:.]|(?=\d\d))([0-4]?\d|5[0-3])(?:\.0)?"
    if all_are(year_and_part) and not (len(sample) > 2 and all(map(is_season, sample))):
        years, parts = {cell[:4] for cell in sample}, {int(cell[4:].lstrip("-/_:.")) for cell in sample}
        marked = kind(sample[0]) == "date"
        if re.search(r"week|wk|woche|\bkw\b|sema[in]|ww", name, re.I):
            return each(year_and_part, r"\1W\2"), ""
        # Agencies give the year's mean as month 13, so that one alone shows nothing.
        late = sum(part > 12 for part in parts)
        if late > 1 and (marked or (all_are(r"\d{6}") and len(years) > 1 and max(parts) > 50 and 0 not in parts)):
            return each(year_and_part, r"\1W\2"), "years and weeks"
        if parts == {1, 2, 3, 4} and len(years) > 1 and len(sample) > 4 and all_are(r"\d{4}\D\d") and marked:
            return each(year_and_part, r"\1Q\2"), "years and quarters"
    if all_are(rf"\d\d{month}{day}"):
        by_months = all_are(rf"(?:1[5-9]|20)\d\d{month}", 0.9)
        likely = named or (len(sample) > 20 and len({cell[:4] for cell in sample}) > 1)
        if re.search(r"(?<!y)yymmdd", name, re.I) or (
            likely and not by_months and not re.search("mon|yyyy", name, re.I)
        ):
            return [_short_packed(cell) for cell in cells], "YYMMDD, in the years 1930 to 2029"
    if all_are(rf"{YEAR}{month}", 0.9):
        return [cell.strip().removesuffix(".0") for cell in cells], "" if named or TIME.fullmatch(
            name
        ) else "years and months"
    if all_are(rf"{YEAR}{month}{day}(?:(?:[01]\d|2[0-4])(?:[0-5]\d){{0,2}})?", 0.9):
        return [cell.strip().removesuffix(".0") for cell in cells], ""
    if named and all_are(rf"{YEAR}(?!000)(?:[0-2]\d\d|3[0-5]\d|36[0-6])"):
        return cells, "years and days of the year"
    if re.search(r"dat[eu]|ddmm|mmdd", name, re.I) and all_are(rf"(?:[0-3]?\d{month}|[01]?\d{day}){YEAR}"):
        return each(r"(\d\d?)(\d\d)(\d{4})", r"\1/\2/\3"), ""
    # As decimals, 03.1958 and 1958.03 would crowd the start of each year.
    if all_are(rf"{month}\.{YEAR}") and any(cell.startswith("0") for cell in sample):
        return cells, "years and months"
    if all_are(rf"{YEAR}\.(?:{month}|1)") and len({c[:4] for c in sample}) > 1 and len({c[4:] for c in sample}) > 2:
        return each(r"(\d{4}\.1)", r"\g<1>0"), "years and months"
    return None


def _short_packed(cell: str) -> str:
    cell = cell.strip()
    return f"{full_year(cell[:2])}{cell[2:]}" if re.fullmatch(r"\d{6}", cell) else cell
