"""Scenes in matplotlib."""

from dataclasses import replace
from typing import Protocol, runtime_checkable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from scipy.ndimage import maximum_filter

from ..engine.function import FractalFunction
from ..engine.ifs import IFS
from ..engine.iterates import Iterate
from ..scenes.clouds import cloud_layer
from ..scenes.functions import VIEWS, Look, fit_function, function_scene, graph_strokes, padded
from ..scenes.scene import PALETTE, Dots, Polygons, Scene, Strokes, Viewport, colours_of

RGBA = to_rgba_array([*PALETTE, "#c9ccd1"])


@runtime_checkable
class Pictured(Protocol):
    """A panel, as far as a renderer needs to know one."""

    def _fit(self) -> Viewport: ...

    def _scene(self, viewport: Viewport) -> Scene: ...


def plot(
    thing: FractalFunction | Iterate | IFS | Pictured,
    ax: Axes | None = None,
    *,
    view: str = "graph",
    points: int = 100_000,
    level: int = 2,
    start: str = "chord",
) -> Axes:
    """Draw the picture that a panel would show.

    Parameters
    ----------
    thing
        A fractal function, an iterate, a plane IFS (as a cloud) or a panel (its current view).
    ax
        Where to draw; by default pyplot's current axes.
    view : {"graph", "cloud", "iterates"}
        The view of a fractal function.
    points
        The size of a cloud.
    level, start
        Which iterate, and from what: "chord", "broken line" or a formula.
    """
    if view not in VIEWS:
        raise ValueError(f"view is {view!r}; choose one of {', '.join(VIEWS)}.")
    if not isinstance(thing, FractalFunction | Iterate | IFS | Pictured):
        raise ValueError(f"thing is a {type(thing).__name__}; give a fractal function, an iterate, an IFS or a panel.")
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.gca()
    scene, viewport = _compose(thing, Look(view, points, level, start), ax)
    draw(scene, viewport, ax)
    return ax


def _compose(thing: FractalFunction | Iterate | IFS | Pictured, look: Look, ax: Axes) -> tuple[Scene, Viewport]:
    def sized(viewport: Viewport) -> Viewport:
        # Twice the screen's pixels, so that the figure can be saved at a higher resolution.
        return replace(viewport, width=max(1, round(2 * ax.bbox.width)), height=max(1, round(2 * ax.bbox.height)))

    if isinstance(thing, IFS):
        cloud, maps = thing.chaos_game(look.points, seed=0, return_maps=True)
        if cloud.shape[1] != 2 or not len(cloud):
            raise ValueError("thing must be an IFS in the plane, drawn with at least one point.")
        (left, bottom), (right, top) = cloud.min(axis=0), cloud.max(axis=0)
        viewport = sized(padded(left, right, bottom, top))
        return Scene((cloud_layer(cloud, colours_of(maps), viewport),)), viewport
    if isinstance(thing, Pictured):
        viewport = sized(thing._fit())
        return thing._scene(viewport), viewport
    viewport = sized(fit_function(thing, look))
    if isinstance(thing, Iterate):
        return Scene((graph_strokes(thing, viewport),)), viewport
    return function_scene(thing, look, viewport), viewport


def draw(scene: Scene, viewport: Viewport, ax: Axes) -> None:
    """The layers of the plot; handles and the strip are for the pointer and are left out."""
    window = (viewport.left, viewport.right, viewport.bottom, viewport.top)
    occupied = ax.has_data()
    limits = (*ax.get_xlim(), *ax.get_ylim()) if occupied else window
    for order, layer in enumerate(scene.layers, start=1):
        if isinstance(layer, Strokes):
            # Some backends drop a stroke of no length.
            high = np.maximum(layer.high, layer.low + 0.05 * (viewport.top - viewport.bottom) / viewport.height)
            ax.vlines(layer.x, layer.low, high, list(RGBA[layer.colours]), lw=0.9, capstyle="round", zorder=order)
        elif isinstance(layer, Polygons):
            faces, edges = (RGBA[layer.colours] * [1, 1, 1, alpha] for alpha in (layer.fill, layer.outline))
            shapes = list(layer.vertices)
            ax.add_collection(PolyCollection(shapes, facecolors=faces, edgecolors=edges, lw=0.6, zorder=order))
        elif isinstance(layer, Dots):
            x, y = layer.points.T
            ax.scatter(x, y, s=2 * layer.radius**2, c=RGBA[layer.colours], linewidths=0, zorder=order)
        else:
            # The raster is twice as fine as the screen, where a point of one pixel would fade.
            pixels = maximum_filter(layer.pixels, size=3)
            ax.imshow(np.vstack([np.zeros(4), RGBA])[pixels], extent=window, aspect="auto", zorder=order)
    ax.set_xlim(min(limits[0], window[0]), max(limits[1], window[1]))
    ax.set_ylim(min(limits[2], window[2]), max(limits[3], window[3]))
