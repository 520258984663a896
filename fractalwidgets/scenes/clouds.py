"""A set of points as a layer."""

import numpy as np

from ..engine.arrays import Floats, Indices
from .scene import Dots, Raster, Viewport

MOST_DOTS = 3000


def cloud_layer(points: Floats, colours: Indices, viewport: Viewport) -> Dots | Raster:
    """Dots while single points can be told apart, then pixels."""
    if len(points) <= MOST_DOTS:
        return Dots(points, colours, radius=float(np.clip(9 / max(len(points), 1) ** 0.25, 1.2, 4.5)))
    width, height = viewport.width, viewport.height
    # Points out of view land in a border that is then cut off, which is cheaper than filtering them.
    column = (points[:, 0] - viewport.left) * (width / (viewport.right - viewport.left)) + 1
    row = (viewport.top - points[:, 1]) * (height / (viewport.top - viewport.bottom)) + 1
    place = np.clip(row, 0, height + 1).astype(np.intp) * (width + 2) + np.clip(column, 0, width + 1).astype(np.intp)
    pixels = np.zeros((height + 2, width + 2), np.uint8)
    pixels.ravel()[place] = colours + 1
    return Raster(pixels[1:-1, 1:-1])
