"""A grid of heights as a heat map, and as a shaded block in space."""

import numpy as np
from numpy.typing import NDArray

from ..engine.arrays import Floats
from .ramps import ramp
from .scene import Bytes, Image, Viewport
from .space import Camera

HALF_HEIGHT = 0.45
LOWEST_ELEVATION = 5.0
_SIDE = np.array([140, 146, 158, 255], np.uint8).view(np.uint32)[0]


def heat_map(heights: Floats, extent: tuple[float, float, float, float], limits: tuple[float, float]) -> Image:
    """`heights` has a row for each x."""
    return Image(ramp(heights.T[::-1], *limits), extent)


def relief(heights: Floats, limits: tuple[float, float], camera: Camera, viewport: Viewport, across: int) -> Image:
    """The surface over [−1, 1]², `across` pixels wide.

    Each pixel column is a line on the ground, walked from near to far. A sample shows where it rises above all nearer
    ones, which hides what is hidden without sorting any faces.
    """
    low, high = limits
    z = (HALF_HEIGHT * (2 * (heights - low) / (high - low or 1.0) - 1)).clip(-HALF_HEIGHT).astype(np.float32)
    colours = _lit(ramp(heights, low, high), z).view(np.uint32).ravel()
    (cos, sin, _), (_, _, rise) = camera.rotation[:2].astype(np.float32)
    recede, reach = np.float32(np.sin(np.radians(camera.elevation))), float(abs(cos) + abs(sin))
    left, right = max(viewport.left, -reach), min(viewport.right, reach)
    bottom, top = max(viewport.bottom, -2.0), min(viewport.top, 2.0)
    if left >= right or bottom >= top:
        return Image(np.zeros((1, 1, 4), np.uint8), viewport.window)
    rows = min(max(round(across * (top - bottom) / (right - left)), 1), 2 * across)

    u = np.linspace(left, right, across, dtype=np.float32)[:, None]
    v = np.linspace(-reach, reach, round(1.2 * len(z)), dtype=np.float32)
    x, y = cos * u - sin * v, sin * u + cos * v
    inside = np.maximum(abs(x), abs(y)) <= 1
    i, j = (
        ((c + 1) * ((n - 1) / 2) + 0.5).astype(np.intp).clip(0, n - 1) for c, n in zip((x, y), z.shape, strict=True)
    )
    cell = i * z.shape[1] + j
    columns, front = np.arange(across), inside.argmax(axis=1)
    seen = np.zeros((across, v.size + 2), np.uint32)
    seen[:, 1:-1] = colours.take(cell)
    seen[columns, front + 1] = _SIDE

    level = np.empty(seen.shape, np.float32)
    level[:, 0], level[:, -1] = recede * v[front] - rise * HALF_HEIGHT, top + 1
    level[:, 1:-1] = np.where(inside, recede * v + rise * z.take(cell), bottom)
    row = ((level - bottom) * (rows / (top - bottom))).clip(0, rows).astype(np.intp)
    counts = np.diff(np.maximum.accumulate(row, axis=1), prepend=0)
    pixels = np.ascontiguousarray(seen.ravel().repeat(counts.ravel()).reshape(across, rows).T[::-1])
    return Image(pixels.view(np.uint8).reshape(rows, across, 4), (left, right, bottom, top))


def _lit(colours: Bytes, z: NDArray[np.float32]) -> Bytes:
    dx, dy = np.gradient(z, 2 / z.shape[0], 2 / z.shape[1])
    light = (0.55 * dx + 0.35 * dy + 0.76) / np.sqrt(dx * dx + dy * dy + 1)
    colours[..., :3] = colours[..., :3] * (0.68 + 0.32 * light.clip(-1, 1))[..., None]
    return colours
