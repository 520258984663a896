"""`searchsorted` for many points in a long table, where a binary search spends its time on mispredicted branches."""

from functools import cached_property

import numpy as np

from ..arrays import Floats, Indices

_BINS = 2**14
_MOST_IN_BIN = 8
_FEW_POINTS = 4096


class CellSearch:
    """Finds the cells that points lie in, from the cells' left ends in order and the length of all together."""

    def __init__(self, lefts: Floats, length: float) -> None:
        self._first, self._inner, self._length = lefts[0], lefts[1:], length

    def __call__(self, x: Floats, left: bool, count: int) -> Indices:
        """The cell of each point; on a border, the left one if `left`. No point may lie outside them all.

        `count` is the size of the whole task, which decides whether the table is worth building.
        """
        if count <= _FEW_POINTS or self._table is None:
            return np.asarray(self._inner.searchsorted(x, side="left" if left else "right"))
        guesses, rights, most_in_bin = self._table
        cell: Indices = guesses.take(self._bin(x), mode="wrap")
        for _ in range(most_in_bin):
            cell += (np.greater if left else np.greater_equal)(x, rights.take(cell, mode="wrap"))
        return cell

    def _bin(self, x: Floats) -> Indices:
        return np.asarray((x - self._first) * (_BINS / self._length), dtype=np.intp)

    @cached_property
    def _table(self) -> tuple[Indices, Floats, int] | None:
        """For each of many even bins, the first cell that it meets; None if some bin meets too many."""
        counts = np.bincount(self._bin(self._inner), minlength=_BINS + 1)
        most = int(counts.max())
        return (counts.cumsum() - counts, np.append(self._inner, np.inf), most) if most <= _MOST_IN_BIN else None
