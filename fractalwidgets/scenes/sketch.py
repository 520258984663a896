"""A graph from samples, to stand in for a costly envelope while something moves."""

import numpy as np

from ..engine.envelope import is_guaranteed
from ..engine.function import FractalFunction
from ..engine.iterates import Iterate
from .drafts import PER_COLUMN, draft_strokes
from .functions import by_piece, column_edges, graph_strokes, visible_window
from .scene import Strokes, Viewport

MOST_QUICK_PIECES = 100


def is_sketched(f: FractalFunction | Iterate, viewport: Viewport) -> bool:
    """The envelope is quick enough for a drag if S is constant and λ affine, on few pieces with domains on knots."""
    if viewport.effort or isinstance(f, Iterate):
        return not viewport.effort
    on_knots = (f.knots[f.knots.searchsorted(f.domains)] == f.domains).all()
    return not (is_guaranteed(f._operator) and on_knots and len(f.domains) <= MOST_QUICK_PIECES)


def quick_strokes(f: FractalFunction | Iterate, viewport: Viewport) -> Strokes:
    knots = f._operator.knots
    window = visible_window(knots, viewport)
    if window is None or not is_sketched(f, viewport):
        return graph_strokes(f, viewport)
    if isinstance(f, FractalFunction):
        return draft_strokes(f, viewport)
    x = np.linspace(*window, PER_COLUMN * column_edges(window, viewport).size)
    y = f(x)
    return by_piece(x, y, y, knots)
