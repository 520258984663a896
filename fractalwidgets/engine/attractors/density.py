"""Counting the points of a chaos game in the cells of a grid."""

import numpy as np
from numpy.random import Generator

from ..arrays import Floats, Indices
from .game import first_points
from .system import System


def default_window(box: Floats) -> Floats:
    """The box, widened along any axis on which the attractor is flat."""
    sizes = np.diff(box)
    least = 1e-9 * np.abs(box).max()
    return np.where(sizes > least, box, box + max(sizes.max(), 1e3 * least, 1.0) * np.array([-0.5, 0.5]))


def bordered_cells(points: Floats, window: Floats, shape: tuple[int, ...]) -> Indices:
    """Flat indices of points (k, m) in a grid over the window (k, 2), whose last axis is the first coordinate.

    The grid has a border, which takes the points outside; that is cheaper than filtering them.
    """
    cells = None
    for values, (low, high), bins in zip(points[::-1], window[::-1], shape, strict=True):
        place = values - low
        # A hair is taken off, so that points on the window's edge stay in.
        place *= (bins - 2e-7) / (high - low)
        place += 1 + 1e-7
        index = place.clip(0, bins + 1, out=place).astype(np.int32)
        cells = index if cells is None else cells * (bins + 2) + index
    return np.asarray(cells, dtype=np.intp)


def counted(system: System, n: int, window: Floats, shape: tuple[int, ...], rng: Generator) -> Indices:
    """How many of n points fall in each cell. Coordinates that the window lacks are projected away."""
    batches = system.batches_in(window, np.eye(len(shape), system.maps.ndim), rng)
    grid = np.zeros([bins + 2 for bins in shape], np.intp)
    for points, _ in first_points(batches, n):
        np.add.at(grid.ravel(), bordered_cells(points[: len(shape)], window, shape), 1)
    return grid[(slice(1, -1),) * len(shape)].copy()
