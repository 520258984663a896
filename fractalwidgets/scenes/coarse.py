"""The cheapest picture of a graph, for scenes that have much else to compute while something moves."""

import numpy as np

from ..engine.arrays import Floats
from ..engine.coarse import coarse_values
from ..engine.operator import Operator
from ..engine.samples import Levels
from .functions import by_piece, column_edges, visible_window
from .scene import Strokes, Viewport

PER_COLUMN = 3


def coarse_strokes(
    levels: Operator | Levels, knots: Floats, viewport: Viewport, *, continuous: bool, tilt: float = 0.0
) -> Strokes:
    """Of f(x) − tilt·x, from a few values to a pixel column. They are joined up only if f is continuous."""
    window = visible_window(knots, viewport)
    if window is None:
        return Strokes(np.empty(0), np.empty(0), np.empty(0), np.empty(0, np.intp))
    edges = column_edges(window, viewport)
    x = np.linspace(*window, PER_COLUMN * (edges.size - 1) + 1)
    y = coarse_values(levels, x) - tilt * (x - x[0])
    if not continuous:
        return by_piece(x, y, y, knots)
    columns = np.array([y[start::PER_COLUMN][: edges.size - 1] for start in range(PER_COLUMN + 1)])
    return by_piece((edges[:-1] + edges[1:]) / 2, columns.min(axis=0), columns.max(axis=0), knots)
