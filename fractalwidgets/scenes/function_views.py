"""The three views of a fractal function: its graph, its chaos-game cloud and its iterates."""

import numpy as np

from ..engine.chaos import graph_cloud
from ..engine.function import FractalFunction
from ..engine.graph_boxes import graph_boxes
from .clouds import cloud_layer
from .drafts import draft_strokes
from .functions import Look, graph_strokes, in_colour, overflowing, shown_iterate, value_range, visible_window
from .scene import FAINT, Layer, Polygons, Scene, Viewport, colours_of

MOST_MOVING_POINTS = 30_000
MOST_QUICK_PIECES = 100
CLOUD_SEED = 0
"""One seed throughout, so that the cloud moves with a slider and does not flicker."""


def function_scene(f: FractalFunction, look: Look, viewport: Viewport) -> Scene:
    window = visible_window(f.knots, viewport)
    if window is None:
        return Scene(())
    if look.view == "cloud":
        return _cloud(f, look.points, window, viewport)
    if look.view == "iterates":
        return _iterates(f, look, window, viewport)
    drafted = not (viewport.effort or _has_quick_envelope(f))
    graph = draft_strokes(f, viewport) if drafted else graph_strokes(f, viewport)
    return Scene((graph,), overflows=overflowing(graph.low, graph.high, viewport), unfinished=drafted)


def _has_quick_envelope(f: FractalFunction) -> bool:
    """Whether the sharp picture is quick enough for a drag."""
    operator = f._operator
    return operator.is_affine and operator.is_global and len(f.domains) <= MOST_QUICK_PIECES and f.is_continuous


def _cloud(f: FractalFunction, count: int, window: tuple[float, float], viewport: Viewport) -> Scene:
    drawn = count if viewport.effort else min(count, MOST_MOVING_POINTS)
    points, piece = graph_cloud(f, drawn, CLOUD_SEED, window)
    return Scene(
        (cloud_layer(points, colours_of(piece), viewport),),
        caption=f"{count:,} point{'s' * (count > 1)}, coloured by map",
        overflows=overflowing(points[:, 1], points[:, 1], viewport),
        unfinished=drawn < count,
    )


def _iterates(f: FractalFunction, look: Look, window: tuple[float, float], viewport: Viewport) -> Scene:
    iterate = shown_iterate(f, look)
    limit, strokes = draft_strokes(f, viewport), draft_strokes(iterate, viewport)
    layers: list[Layer] = [in_colour(limit, FAINT)]
    caption = f"level {look.level}: within {iterate.error_bound:.3g} of the limit"
    if look.boxes:
        piece, boxes = graph_boxes(f._operator, look.level, value_range(f), window)
        layers.append(Polygons(boxes, colours_of(piece) if look.level else np.full_like(piece, FAINT)))
        caption += "" if len(boxes) else " (zoom in to see the boxes)"
    overflows = any(overflowing(graph.low, graph.high, viewport) for graph in (limit, strokes))
    return Scene((*layers, strokes), caption=caption, overflows=overflows, unfinished=not viewport.effort)
