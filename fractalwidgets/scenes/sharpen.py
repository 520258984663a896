"""A scene at its best, for pictures that are drawn once."""

from collections.abc import Callable
from dataclasses import replace

from .scene import Scene, Viewport

MOST_EFFORT = 200


def sharpened(scene: Callable[[Viewport], Scene], viewport: Viewport) -> Scene:
    for effort in range(MOST_EFFORT):
        made = scene(replace(viewport, effort=effort))
        if not made.unfinished:
            break
    return made
