"""What a single cell looks like. These tests find the layout; `numbers` and `dates` do the reading."""

import re
from functools import lru_cache
from typing import Literal

Kind = Literal["missing", "number", "date", "clock", "text"]

# English, German, French and Spanish.
MONTH_NAMES = (
    "jan january januar jänner janv janvier ene enero",
    "feb february februar févr février febrero",
    "mar march mär märz mrz mars marzo",
    "apr april avr avril abr abril",
    "may mai mayo",
    "jun june juni juin junio",
    "jul july juli juil juillet julio",
    "aug august août ago agosto",
    "sep sept september septembre septiembre",
    "oct october okt oktober octobre octubre",
    "nov november novembre noviembre",
    "dec december dez dezember déc décembre dic diciembre",
)
MONTHS = {name: month for month, names in enumerate(MONTH_NAMES, 1) for name in names.split()}
MONTH = rf"(?<![^\W\d])(?:{'|'.join(sorted(MONTHS, key=len, reverse=True))})(?![^\W\d])"
CLOCK = re.compile(
    r"(?:(?<=\d)T|(?<![\d:]))(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))?(?:\s?([ap])\.?m\b\.?)?"
    r"(?:\s?(?:Z|UTC|GMT))?(?:\s?([-+])(\d\d):?(\d\d)?)?",
    re.I,
)
UNITS = "%‰°$€£¥₹"
LONGEST = 64
_ONES = str.maketrans("23456789", "1" * 8)
FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}

_MISSING = frozenset(("", ".", "..", "...", "-", "--", "---", "–", "—", "?", "*", ":", "na", "n/a", "n.a.", "nan"))
_MISSING |= {"nat", "null", "none", "missing", "<na>", "inf", "-inf", "+inf", "infinity", "-infinity"}
SHEET_ERROR = re.compile(r"#(?:N/A|NV|[A-Z/0]+[!?])")
_SIGN = rf"[-+−–(]?(?:[{UNITS}]\s?)?[-+−–]?"
_DIGITS = r"(?:\d+(?:[.,'’\xa0\u202f\u2009]\d+| \d{3}(?!\d))*\.?|[.,]\d+)"
_NUMBER = re.compile(rf"'?{_SIGN}{_DIGITS}(?:[ed][-+−]?\d+)?\s?[{UNITS}]?\)?", re.I)
_DATE = re.compile(
    r"\d{4}([-/.])\d\d?\1\d\d?|\d\d?([-/.]) ?\d\d?\2 ?(?:\d\d){1,2}|\d{4}[-/]\d\d?|\d\d?[-/]\d{4}"
    r"|\d{4}[-/ :]?[QM]\d\d?|Q\d[-/ ]?\d{4}|\d{4}-?W\d\d(?:-?\d)?|\d{4}年\d\d?月(?:\d\d?日)?|\d{8}T\d{4,6}Z?"
    rf"|(?:[a-z]{{3,9}},? )?(?:\d{{1,4}}(?:st|nd|rd|th)?[-/. ]*)?{MONTH}[-/., ]*\d[-/.,\d ]*(?:(?:st|nd|rd|th),? \d+)?"
    rf"|\d{{2,4}}[-/ ]*{MONTH}",
    re.I,
)


@lru_cache(maxsize=4096)
def kind(cell: str) -> Kind:
    cell = cell.strip()
    if len(cell) > LONGEST:
        return "text"
    cell = cell.translate(FULL_WIDTH)
    if cell.lower() in _MISSING or SHEET_ERROR.fullmatch(cell):
        return "missing"
    day = without_clock(cell)[0]
    if _DATE.fullmatch(day):
        return "date"
    if not day:
        return "clock"
    return "number" if _NUMBER.fullmatch(cell) else "text"


def is_value(cell: str) -> bool:
    return kind(cell) in ("number", "date", "clock")


def shapes(text: str) -> set[str]:
    """The distinct lines, with 1 for every digit but 0. A million numbers have only a few."""
    return set(text.translate(_ONES).split("\n"))


def without_clock(cell: str) -> tuple[str, str]:
    """The cell without its time of day, and that time."""
    found = CLOCK.search(cell) if ":" in cell else None
    if not found:
        return cell.strip(), ""
    return (cell[: found.start()] + cell[found.end() :]).strip(" ,"), found[0].lstrip("Tt")
