"""Upright rectangles, as the vertices of polygons."""

import numpy as np
from numpy.typing import ArrayLike

from ..engine.arrays import Floats


def rectangles(left: ArrayLike, right: ArrayLike, bottom: ArrayLike, top: ArrayLike) -> Floats:
    """(m, 4, 2) corners."""
    a, b, c, d = np.broadcast_arrays(*np.atleast_1d(left, right, bottom, top))
    return np.stack([[a, b, b, a], [c, c, d, d]], dtype=np.float64).T
