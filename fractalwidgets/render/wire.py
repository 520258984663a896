"""A Scene as a message to the page: JSON, with arrays in binary buffers."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..engine.arrays import Floats
from ..scenes.scene import Dots, Polygons, Raster, Scene, Strokes, Viewport

FAR_OUTSIDE = 1e4


def encode(scene: Scene, viewport: Viewport, buffers: list[bytes]) -> dict[str, Any]:
    """Arrays are appended to `buffers` and named by position. They are relative to the viewport, so that float32
    serves at any zoom."""

    def put(array: Any, kind: type) -> int:
        buffers.append(np.asarray(array, dtype=kind).tobytes())
        return len(buffers) - 1

    def put_points(points: Floats) -> int:
        return put(np.clip(viewport.unit(points), -FAR_OUTSIDE, FAR_OUTSIDE), np.float32)

    layers = []
    for layer in scene.layers:
        entry: dict[str, Any]
        if isinstance(layer, Strokes):
            ends = np.column_stack([layer.x, layer.low, layer.x, layer.high]).reshape(-1, 2)
            entry = {"kind": "strokes", "points": put_points(ends)}
        elif isinstance(layer, Polygons):
            entry = {"kind": "polygons", "points": put_points(layer.vertices)}
            entry |= {"fill": layer.fill, "outline": layer.outline}
        elif isinstance(layer, Dots):
            entry = {"kind": "dots", "points": put_points(layer.points), "radius": layer.radius}
        else:
            height, width = layer.pixels.shape
            entry = {"kind": "raster", "pixels": put(layer.pixels, np.uint8), "width": width, "height": height}
        if not isinstance(layer, Raster):
            entry["colours"] = put(layer.colours, np.uint8)
        layers.append(entry)
    return {
        "layers": layers,
        "handles": [vars(handle) for handle in scene.handles],
        "caption": scene.caption,
        "overflows": scene.overflows,
        "strip": scene.strip and encode(scene.strip, replace(viewport, bottom=0.0, top=1.0), buffers),
    }
