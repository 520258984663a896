"""The numbers of one `.ifs` entry, cut into rows."""

import re
from collections.abc import Callable
from itertools import accumulate

import numpy as np

from ..engine.arrays import Floats

LARGEST = 1e100
MOST_CHARACTERS = 10_000_000
_FOREIGN = re.compile(r"[^0-9eE+\-.\s]")


class EntryError(ValueError):
    """What is wrong with an entry, and on which of its lines, counted from 0."""

    def __init__(self, problem: str, line: int = 0) -> None:
        super().__init__(problem)
        self.line = line


def rows_of(body: str, solid: bool, repaired: Callable[[str], None]) -> Floats:
    """A row for each map: 6 or 12 numbers, then the probability if there are usable ones."""
    if len(body) > MOST_CHARACTERS:
        raise EntryError(f"it is longer than {MOST_CHARACTERS:,} characters")
    if "," in body and "." not in body and re.search(r"\d,\d", body) and re.search(r"\d[ \t]+-?\d", body):
        raise EntryError("its commas seem to be decimal commas; write 0.5 for 0,5")
    body = body.replace(",", " ").replace("−", "-")
    lines = [line.split() for line in body.split("\n")]
    numbers = _numbers(body, lines)
    lengths = [len(line) for line in lines]
    if not solid and set(lengths) <= {0, 13}:
        repaired("has rows of 13 numbers but no (3D) after its name, and is read as 3D")
        solid = True
    full = 13 if solid else 7
    rows = np.array(numbers).reshape(-1, _row_length(lengths, full, repaired))
    if rows.shape[1] == full and (min(numbers[full - 1 :: full]) < 0 or not any(numbers[full - 1 :: full])):
        repaired("has probabilities that are negative or all 0, so its maps are weighted by area")
        return rows[:, :-1]
    return rows


def _numbers(body: str, lines: list[list[str]]) -> list[float]:
    try:
        numbers = [float(word) for line in lines for word in line]
        if numbers and not _FOREIGN.search(body) and min(numbers) >= -LARGEST and max(numbers) <= LARGEST:
            return numbers
    except ValueError:
        pass
    for offset, line in enumerate(lines):
        for word in line:
            if not _is_number(word):
                raise EntryError(f"{word[:30]!r} is not a number between {-LARGEST:g} and {LARGEST:g}", offset)
    raise EntryError("it has commas but no numbers")


def _is_number(word: str) -> bool:
    try:
        return abs(float(word)) <= LARGEST and not _FOREIGN.search(word)
    except ValueError:
        return False


def _row_length(lengths: list[int], full: int, repaired: Callable[[str], None]) -> int:
    """Only the layout tells 7 rows of 6 from 6 rows of 7. Where it tells nothing, the numbers are a stream."""
    ends = list(accumulate(lengths))
    for width in (full, full - 1):
        # Each line holds whole rows, or lies within one row.
        if ends[-1] % width == 0 and all(
            length % width == end % width == 0 or (end - length) % width + length <= width
            for length, end in zip(lengths, ends, strict=True)
        ):
            return width
    if ends[-1] % full == 0:
        if 2 * (lengths.count(full) + lengths.count(full - 1)) > len(lengths) - lengths.count(0):
            repaired(f"has lines of unequal length, and is read as a stream of {full} numbers to a map")
        return full
    usual = full if lengths.count(full) >= lengths.count(full - 1) else full - 1
    offset = next(i for i, length in enumerate(lengths) if length % usual)
    raise EntryError(f"the line has {lengths[offset]} numbers where a map needs {usual}", offset)
