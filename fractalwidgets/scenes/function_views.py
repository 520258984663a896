"""The three views of a fractal function: its graph, its chaos-game cloud and its iterates."""

import numpy as np

from ..engine.chaos import graph_cloud
from ..engine.function import FractalFunction
from ..engine.prefractal import graph_boxes
from .clouds import cloud_layer
from .drafts import in_colour
from .functions import Look, overflowing, shown_iterate, value_range, visible_window
from .scene import FAINT, Layer, Polygons, Scene, Viewport, colours_of
from .sketch import is_sketched, quick_strokes

MOST_MOVING_POINTS = 100_000


def function_scene(f: FractalFunction, look: Look, viewport: Viewport) -> Scene:
    window = visible_window(f.knots, viewport)
    if window is None:
        return Scene(())
    if look.view == "cloud":
        hurried = not viewport.effort and look.points > MOST_MOVING_POINTS
        # One seed throughout, so that the cloud moves with a slider and does not flicker.
        points, piece = graph_cloud(f, min(look.points, MOST_MOVING_POINTS) if hurried else look.points, 0, window)
        layer = cloud_layer(points, colours_of(piece), viewport)
        caption = f"{look.points:,} point{'s' * (look.points > 1)}, coloured by map"
        return Scene(
            (layer,), caption=caption, overflows=overflowing(points[:, 1], points[:, 1], viewport), unfinished=hurried
        )
    graph = quick_strokes(f, viewport)
    if look.view == "graph":
        return Scene(
            (graph,), overflows=overflowing(graph.low, graph.high, viewport), unfinished=is_sketched(f, viewport)
        )

    iterate = shown_iterate(f, look)
    strokes = quick_strokes(iterate, viewport)
    layers: list[Layer] = [in_colour(graph, FAINT)]
    caption = f"level {look.level}: within {iterate.error_bound:.3g} of the limit"
    if look.boxes:
        piece, boxes = graph_boxes(f._operator, look.level, value_range(f), window)
        layers.append(Polygons(boxes, colours_of(piece) if look.level else np.full_like(piece, FAINT)))
        caption += "" if len(boxes) else " (zoom in to see the boxes)"
    overflows = any(overflowing(layer.low, layer.high, viewport) for layer in (graph, strokes))
    return Scene((*layers, strokes), caption=caption, overflows=overflows, unfinished=is_sketched(iterate, viewport))
