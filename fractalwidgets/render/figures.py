"""Scenes in matplotlib."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..engine.arrays import Floats
from ..scenes.scene import PALETTE, Colours, Dots, Image, Labels, Layer, Lines, Polygons, Scene, Strokes, Viewport

RGBA = to_rgba_array([*PALETTE, "#c9ccd1", "#16181d", "#868c99"])
INCHES = (7.0, 4.6)


def figure(scene: Scene, viewport: Viewport, dpi: float) -> Figure:
    """The plot with its charts, on white."""
    share = scene.share
    inches = np.multiply(INCHES, [1.3 if charts else 1 for charts in (scene.beside, scene.below)])
    # Older matplotlib cuts 4.6 × 100, which is just under 460, down to 459 pixels.
    result = Figure(figsize=tuple(inches + 1e-9))
    result.set(dpi=dpi, layout_engine="constrained")
    place = result.add_gridspec(1, 1)[0]
    if scene.beside:
        halves = place.subgridspec(1, 2, width_ratios=[1 - share, share])
        place, slots = halves[0], halves[1].subgridspec(len(scene.beside), 1)
        for i, chart in enumerate(scene.beside):
            draw(chart.scene, chart.viewport, result.add_subplot(slots[i]))
    if scene.below:
        halves = place.subgridspec(2, 1, height_ratios=[1 - share, share])
        place, slots = halves[0], halves[1].subgridspec(1, len(scene.below))
        for i, chart in enumerate(scene.below):
            draw(chart.scene, chart.viewport, result.add_subplot(slots[i]))
    draw(scene, viewport, result.add_subplot(place))
    for ax in result.axes:
        ax.spines[["top", "right"]].set_visible(False)
    return result


def draw(scene: Scene, viewport: Viewport, ax: Axes) -> None:
    """One plot; handles and the strip are for the pointer and are left out."""
    window = viewport.window
    limits = (*ax.get_xlim(), *ax.get_ylim()) if ax.has_data() else window
    for order, layer in enumerate(scene.layers, start=1):
        _draw_layer(layer, viewport, ax, 1 + order / 100)
    ax.set_xlim(min(limits[0], window[0]), max(limits[1], window[1]))
    ax.set_ylim(min(limits[2], window[2]), max(limits[3], window[3]))
    if viewport.equal:
        ax.set_aspect("equal")
    if scene.title:
        ax.set_title(scene.title, loc="left", fontsize="medium", parse_math=False)
    if scene.legend:
        keys = [Line2D([], [], color=RGBA[colour], lw=2.5) for _, colour in scene.legend]
        legend = ax.legend(keys, [text for text, _ in scene.legend], loc="upper left", fontsize="small")
        for text in legend.get_texts():
            text.set_parse_math(False)
    if scene.axes is None:
        ax.set_axis_off()
        return
    axes = scene.axes
    if not axes.y_ticks:
        ax.set_yticks([])
    for axis, label, log in ((ax.xaxis, axes.x_label, axes.log_x), (ax.yaxis, axes.y_label, axes.log_y)):
        if label:
            axis.set_label_text(label, parse_math=False)
        if log:
            axis.set_major_locator(MaxNLocator("auto", integer=True))
            axis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{power:g}}}$"))


def _rgba(colours: Colours, opacity: float = 1.0) -> Floats:
    return np.asarray((colours / 255 if colours.ndim == 2 else RGBA[colours]) * [1, 1, 1, opacity])


def _draw_layer(layer: Layer, viewport: Viewport, ax: Axes, order: float) -> None:
    if isinstance(layer, Strokes):
        # Some backends drop a stroke of no length, and snapping to pixels would give a short one none.
        high = np.maximum(layer.high, layer.low + 0.05 * (viewport.top - viewport.bottom) / viewport.height)
        colours = list(_rgba(layer.colours))
        ax.vlines(layer.x, layer.low, high, colours, lw=0.9, capstyle="round", snap=False, zorder=order)
    elif isinstance(layer, Lines):
        lines = LineCollection(list(layer.points), colors=_rgba(layer.colours, layer.opacity), zorder=order)
        lines.set(linewidth=0.65 * layer.width, linestyle="--" if layer.dashed else "-", capstyle="round")
        ax.add_collection(lines)
    elif isinstance(layer, Polygons):
        faces, edges = _rgba(layer.colours, layer.fill), _rgba(layer.colours, layer.outline)
        shapes = list(layer.vertices)
        ax.add_collection(PolyCollection(shapes, facecolors=faces, edgecolors=edges, lw=0.6, zorder=order))
    elif isinstance(layer, Dots):
        x, y = layer.points.T
        ax.scatter(x, y, s=2 * layer.radius**2, c=_rgba(layer.colours), linewidths=0, zorder=order)
    elif isinstance(layer, Labels):
        for (x, y), text, colour in zip(layer.points.tolist(), layer.texts, _rgba(layer.colours), strict=True):
            ax.text(x, y, text, c=colour, size="small", ha="center", va="center", clip_on=True, parse_math=False)
    elif isinstance(layer, Image):
        between = "antialiased" if layer.smooth else "nearest"
        ax.imshow(layer.pixels, extent=layer.extent, aspect="auto", interpolation=between, zorder=order)
    else:
        # The raster is finer than the screen, where a point of one pixel would fade.
        codes = layer.pixels if layer.opacity is not None else _thickened(layer.pixels)
        pixels = (255 * np.vstack([np.zeros(4), RGBA])).round().astype(np.uint8)[codes]
        if layer.opacity is not None:
            pixels[..., 3] = np.where(codes, layer.opacity, 0)
        _draw_layer(Image(pixels, viewport.window), viewport, ax, order)


def _thickened(pixels: Colours) -> Colours:
    grown = pixels.copy()
    for view in (grown, grown.T):
        view[1:] = np.maximum(view[1:], view[:-1])
    return grown
