"""What interval arithmetic proves of S or λ: a bound on each piece, and that nothing jumps."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..core import tables
from ..core.coefficients import Coefficients
from ..core.intervals import CONTINUOUS, MAY_JUMP, Interval

_PARTS = 32
_SLACK = 1e-6
_MOST_SPLIT = 2_500


class Proof(NamedTuple):
    """Bounds on the magnitude over each piece, infinite where none was found; and whether all are continuous."""

    norms: Floats
    is_continuous: bool


def proved_norms(parts: Coefficients, resolution: float, *, is_sharp: bool) -> Proof | None:
    """By bisection down to cells of this width in t, or until the bounds are finite and, if asked, sharp.

    None where there is a callable, of which only samples can be had.
    """
    if not parts.is_enclosed:
        return None
    norms, is_continuous = tables.largest(parts.table), True
    piece = np.array(list(parts.callables), dtype=np.intp)
    reached, start, width = np.zeros(norms.size), np.zeros(piece.size), 1.0
    most = _MOST_SPLIT + 2 * piece.size
    while piece.size:
        width /= _PARTS
        piece, start = piece.repeat(_PARTS), (start[:, None] + width * np.arange(_PARTS)).ravel()
        found = abs(parts.enclosure(piece, Interval(start, start + width)))
        flaw = np.where(np.isfinite(found.high), found.flaw, MAY_JUMP)
        np.maximum.at(reached, piece, found.low)
        going = (flaw != CONTINUOUS) | (is_sharp & (found.high / (1 + _SLACK) > reached[piece]))
        if going.sum() > most:
            going = flaw != CONTINUOUS
        bounds = found.high
        if width <= resolution:
            going[:] = False
        elif going.sum() > most:
            # Cells that are still wide may hide a gap in the formula's domain.
            bounds, going[:] = np.where((flaw == CONTINUOUS) | (flaw == MAY_JUMP), bounds, np.inf), False
        np.maximum.at(norms, piece[~going], bounds[~going])
        is_continuous &= not (flaw[~going] == MAY_JUMP).any()
        piece, start = piece[going], start[going]
    return Proof(norms, is_continuous and bool(np.isfinite(norms).all()))
