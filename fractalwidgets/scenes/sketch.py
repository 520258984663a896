"""A graph from samples, to stand in for a costly envelope while something moves."""

import numpy as np

from ..engine.envelope import is_guaranteed
from ..engine.function import FractalFunction
from ..engine.iterates import Iterate
from ..engine.samples import rough_sample
from .functions import MOST_COLOURED_PIECES, graph_strokes, visible_window
from .scene import Strokes, Viewport, colours_of

PER_COLUMN = 3


def is_sketched(f: FractalFunction | Iterate, viewport: Viewport) -> bool:
    """Constant S with affine λ is drawn exactly at any effort, since its envelope is quick."""
    return viewport.effort == 0 and (isinstance(f, Iterate) or not is_guaranteed(f._operator))


def quick_strokes(f: FractalFunction | Iterate, viewport: Viewport) -> Strokes:
    knots = f._operator.knots
    window = visible_window(knots, viewport)
    if window is None or not is_sketched(f, viewport):
        return graph_strokes(f, viewport)
    columns = max(1, round(viewport.width * (window[1] - window[0]) / (viewport.right - viewport.left)))
    x = np.linspace(*window, PER_COLUMN * columns + 1)
    low = high = f(x) if isinstance(f, Iterate) else rough_sample(f._operator, x, None, None)
    if isinstance(f, FractalFunction) and f.is_continuous:
        values = np.array([low[start::PER_COLUMN][:columns] for start in range(PER_COLUMN + 1)])
        x, low, high = (x[:-1:PER_COLUMN] + x[PER_COLUMN::PER_COLUMN]) / 2, values.min(axis=0), values.max(axis=0)
    piece = knots[1:-1].searchsorted(x, side="right")
    return Strokes(x, low, high, colours_of(piece) * (knots.size <= MOST_COLOURED_PIECES + 1))
