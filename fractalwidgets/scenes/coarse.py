"""Fewer pixels for pictures that move."""

from dataclasses import replace

from .scene import Viewport

MOVING_BYTES = 200_000


def coarsened(viewport: Viewport, pixels: float) -> Viewport:
    """The same window on at most about so many pixels."""
    share = min(1.0, (max(pixels, 1.0) / (viewport.width * viewport.height)) ** 0.5)
    return replace(viewport, width=max(round(share * viewport.width), 1), height=max(round(share * viewport.height), 1))
