"""A histogram under its histopolant."""

import numpy as np

from ..engine.arrays import Floats, Indices
from ..engine.function import FractalFunction
from .drafts import draft_strokes
from .figures import figures
from .functions import MOST_COLOURED_PIECES, in_colour, overflowing, value_range
from .scene import INK, Handle, Labels, Layer, Polygons, Scene, Strokes, Viewport, colours_of

NEGATIVE = 1
MOST_HANDLES = 40
MOST_TICKS = 600
LABEL_PIXELS = 60
"""A narrower bar has no room for its areas."""


def histogram_scene(
    f: FractalFunction, heights: Floats, areas: Floats, selected: int, observations: Floats, viewport: Viewport
) -> Scene:
    """`areas` is (bins, 2), wanted and computed; `observations` are sorted, and drawn as ticks under the axis."""
    edges, pixel = f.knots, (viewport.top - viewport.bottom) / viewport.height
    seen = np.flatnonzero((edges[1:] > viewport.left) & (edges[:-1] < viewport.right))
    left, right, top = edges[seen], edges[seen + 1], heights[seen]
    corners = np.array([[left, 0 * top], [left, top], [right, top], [right, 0 * top]]).transpose(2, 0, 1)
    colours = colours_of(seen) * (heights.size <= MOST_COLOURED_PIECES // 2)
    graph = draft_strokes(f, viewport)
    below = graph.low < 0
    ticks = observations[:: observations.size // MOST_TICKS + 1]
    layers: list[Layer] = [
        Polygons(corners, colours, fill=0.16, outline=0.8),
        Polygons(corners[seen == selected], colours[seen == selected], fill=0.16, outline=1),
        Strokes(ticks, np.full(ticks.size, -17 * pixel), np.full(ticks.size, -10 * pixel), _all(ticks, INK)),
        in_colour(graph, INK),
    ]
    caption = _negative(f, graph, viewport) if heights.min() >= 0 else ""
    if caption:
        layers.append(Strokes(graph.x[below], graph.low[below], 0 * graph.x[below], _all(graph.x[below], NEGATIVE)))

    room = (right - left) * viewport.width / (viewport.right - viewport.left)
    wide = seen[room >= LABEL_PIXELS]
    for column, (symbol, rise) in enumerate((("▭", 27), ("∫", 11))):
        places = np.column_stack(
            [(edges[wide] + edges[wide + 1]) / 2, np.full(wide.size, viewport.bottom + rise * pixel)]
        )
        texts = tuple(f"{symbol} {figures(area, 3)}" for area in _without_noise(areas)[wide, column])
        layers.append(Labels(places, texts, _all(places, INK)))

    held = seen.tolist() if seen.size <= MOST_HANDLES else [selected]
    handles = [Handle("bar", i, (edges[i] + edges[i + 1]) / 2, heights[i], shape="square", follows=False) for i in held]
    handles += [
        Handle("edge", i, edges[i], 0, shape="diamond", follows=False)
        for i in sorted({*held, *np.add(held, 1).tolist()})
    ]
    return Scene(
        tuple(layers),
        tuple(handles),
        caption,
        overflowing(graph.low, graph.high, viewport),
        title="▭ wanted area    ∫ computed area" if wide.size else "",
        unfinished=not viewport.effort,
    )


def _all(items: Floats, colour: int) -> Indices:
    return np.full(len(items), colour, dtype=np.intp)


def _without_noise(areas: Floats) -> Floats:
    return np.where(np.abs(areas) > 1e-13 * np.abs(areas).sum(), areas, 0)


def _negative(f: FractalFunction, graph: Strokes, viewport: Viewport) -> str:
    if graph.x.size and viewport.left <= f.knots[0] and f.knots[-1] <= viewport.right:
        low, high = float(graph.low.min()), float(graph.high.max())
    else:
        low, high = value_range(f)
    # The envelope may overshoot a graph that only touches 0, and a draft by more.
    slack = (1e-4 if viewport.effort else 2e-3) * (high - low)
    return f"the density goes negative, down to {figures(low, 3)}" if low < -slack else ""
