"""The cheapest pictures of graphs, for scenes that have much else to compute while something moves."""

from dataclasses import replace

import numpy as np

from ..engine.arrays import Floats
from ..engine.coarse import coarse_values
from ..engine.function import FractalFunction
from ..engine.operator import Operator
from ..engine.samples import Levels
from .functions import by_piece, column_edges, graph_strokes, visible_window
from .scene import Strokes, Viewport

PER_COLUMN = 3
MOST_POINTS = 1500


def draft_strokes(f: FractalFunction, viewport: Viewport) -> Strokes:
    """Coarse at effort 0, where the scene is then unfinished."""
    if viewport.effort:
        return graph_strokes(f, viewport)
    return coarse_strokes(f._operator, f.knots, viewport, continuous=f.is_continuous)


def coarse_strokes(
    levels: Operator | Levels, knots: Floats, viewport: Viewport, *, continuous: bool, tilt: float = 0.0
) -> Strokes:
    """Of f(x) − tilt·x, from a few values to a pixel column. They are joined up only if f is continuous."""
    window = visible_window(knots, viewport)
    if window is None:
        return Strokes(np.empty(0), np.empty(0), np.empty(0), np.empty(0, np.intp))
    edges = column_edges(window, viewport)
    x = np.linspace(*window, (PER_COLUMN if continuous else 2) * (edges.size - 1) + 1)
    y = coarse_values(levels, x) - tilt * x
    if not continuous:
        return by_piece(x, y, y, knots)
    columns = np.array([y[start::PER_COLUMN][: edges.size - 1] for start in range(PER_COLUMN + 1)])
    return by_piece((edges[:-1] + edges[1:]) / 2, columns.min(axis=0), columns.max(axis=0), knots)


def in_colour(graph: Strokes, colour: int) -> Strokes:
    return replace(graph, colours=np.full(graph.x.size, colour))


def outline(x: Floats, y: Floats, viewport: Viewport) -> tuple[Floats, Floats]:
    """The points in the window and one either side; where they crowd, each pixel column's lowest and highest."""
    first, last = x.searchsorted([viewport.left, viewport.right])
    x, y = x[max(first - 1, 0) : last + 1], y[max(first - 1, 0) : last + 1]
    if x.size <= max(2 * viewport.width, MOST_POINTS):
        return x, y
    starts = np.unique(
        x[:-1].searchsorted(np.linspace(viewport.left, viewport.right, viewport.width)).clip(max=x.size - 1)
    )
    extremes = np.column_stack([np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)])
    return x[starts].repeat(2), extremes.ravel()
