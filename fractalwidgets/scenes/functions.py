"""The three views of a fractal function: its graph, its chaos-game cloud and its iterates."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Annotated, Literal

import numpy as np

from ..engine.arrays import Floats
from ..engine.chaos import graph_cloud
from ..engine.function import FractalFunction
from ..engine.inputs import Between
from ..engine.iterates import Iterate
from ..engine.prefractal import graph_boxes
from ..engine.spans import spans
from .clouds import cloud_layer
from .scene import FAINT, Layer, Polygons, Scene, Strokes, Viewport, colours_of

VIEWS = ("graph", "cloud", "iterates")
MOST_COLOURED_PIECES = 64
MOST_LEVELS = 12


@dataclass(frozen=True)
class Look:
    """Which view is shown, and its options."""

    view: Literal["graph", "cloud", "iterates"] = "graph"
    points: Annotated[int, Between(1, 10**6)] = 100_000
    level: Annotated[int, Between(0, MOST_LEVELS)] = 2
    start: str = "chord"
    """"chord", "broken line", or a formula."""
    boxes: bool = True


@lru_cache(maxsize=4)
def value_range(f: FractalFunction | Iterate) -> tuple[float, float]:
    knots = f._operator.knots
    low, high = f.envelope(np.linspace(knots[0], knots[-1], 129))
    return float(low.min()), float(high.max())


def padded(left: float, right: float, bottom: float, top: float) -> Viewport:
    """A window with room around a box, also a flat one."""
    across = 0.03 * (right - left) or 1.0
    size = max(abs(bottom), abs(top))
    up = 0.14 * (top - bottom) if top - bottom > 1e-9 * size else 0.5 * size or 1.0
    return Viewport(left - across, right + across, bottom - up, top + up)


def fit_function(f: FractalFunction | Iterate, look: Look) -> Viewport:
    knots = f._operator.knots
    heights = list(value_range(f))
    if look.view == "iterates" and isinstance(f, FractalFunction):
        heights += value_range(shown_iterate(f, look))
    return padded(float(knots[0]), float(knots[-1]), min(heights), max(heights))


def function_scene(f: FractalFunction, look: Look, viewport: Viewport) -> Scene:
    window = visible_window(f.knots, viewport)
    if window is None:
        return Scene(())
    if look.view == "cloud":
        # One seed throughout, so that the cloud moves with a slider and does not flicker.
        points, piece = graph_cloud(f, look.points, 0, window)
        layer = cloud_layer(points, colours_of(piece), viewport)
        caption = f"{look.points:,} point{'s' * (look.points > 1)}, coloured by map"
        return Scene((layer,), caption=caption, overflows=overflowing(points[:, 1], points[:, 1], viewport))
    graph = graph_strokes(f, viewport)
    if look.view == "graph":
        return Scene((graph,), overflows=overflowing(graph.low, graph.high, viewport))

    iterate = shown_iterate(f, look)
    strokes = graph_strokes(iterate, viewport)
    layers: list[Layer] = [replace(graph, colours=np.full_like(graph.colours, FAINT))]
    caption = f"level {look.level}: within {iterate.error_bound:.3g} of the limit"
    if look.boxes:
        piece, boxes = graph_boxes(f._operator, look.level, value_range(f), window)
        layers.append(Polygons(boxes, colours_of(piece) if look.level else np.full_like(piece, FAINT)))
        caption += "" if len(boxes) else " (zoom in to see the boxes)"
    overflows = any(overflowing(layer.low, layer.high, viewport) for layer in (graph, strokes))
    return Scene((*layers, strokes), caption=caption, overflows=overflows)


def graph_strokes(f: FractalFunction | Iterate, viewport: Viewport) -> Strokes:
    """Each pixel column from its lowest to its highest value, broken where the function jumps."""
    knots = f._operator.knots
    window = visible_window(knots, viewport)
    if window is None:
        return Strokes(np.empty(0), np.empty(0), np.empty(0), np.empty(0, np.intp))
    columns = max(1, round(viewport.width * (window[1] - window[0]) / (viewport.right - viewport.left)))
    edges = np.unique(np.linspace(*window, columns + 1))
    pixel = (viewport.top - viewport.bottom) / viewport.height
    if isinstance(f, FractalFunction):
        column, low, high = spans(f._operator, edges, pixel, continuous=f.is_continuous)
    else:
        column, low, high = spans(f._operator, edges, pixel, continuous=False, level=f.level, start=f._start)
    x = (edges[column] + edges[column + 1]) / 2
    piece = np.searchsorted(knots[1:-1], x, side="right")
    return Strokes(x, low, high, colours_of(piece) if len(knots) <= MOST_COLOURED_PIECES + 1 else piece * 0)


def shown_iterate(f: FractalFunction, look: Look) -> Iterate:
    if look.start not in ("chord", "broken line"):
        return f.iterate(look.level, look.start)
    corners = f.knots if look.start == "broken line" else f.knots[[0, -1]]
    heights = f(corners)
    return f.iterate(look.level, lambda x: np.interp(x, corners, heights))


def visible_window(knots: Floats, viewport: Viewport) -> tuple[float, float] | None:
    left, right = max(viewport.left, float(knots[0])), min(viewport.right, float(knots[-1]))
    return (left, right) if left < right else None


def overflowing(low: Floats, high: Floats, viewport: Viewport) -> bool:
    return bool(low.size and (low.min() < viewport.bottom or high.max() > viewport.top))
