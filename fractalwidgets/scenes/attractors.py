"""The pictures of an attractor: its cloud and its pre-fractals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..engine.arrays import Floats, Indices
from ..engine.attractors.density import default_window
from ..engine.attractors.domains import Domain, box_of
from ..engine.attractors.game import WALKERS, Batch, gathered
from ..engine.attractors.graph import GraphSystem
from ..engine.attractors.levels import level
from ..engine.attractors.maps import AffineMaps
from ..engine.attractors.system import System
from ..engine.prefractal import clipped, joined
from .attractor_exposure import Darkroom, Exposure
from .attractor_shapes import faces, filling
from .attractor_sight import Look, Sight
from .clouds import cloud_layer
from .coarse import MOVING_BYTES, coarsened
from .map_handles import placed
from .scene import FAINT, INK, PALETTE, Dots, Labels, Layer, Lines, Polygons, Viewport, colours_of, subscript
from .space import shaded

FIRST_POINTS = 200_000
"""In a frame of a drag, for affine maps of the whole space."""
MOST_STEPS = 1000
MOST_VERTICES = 16_000
FEW = 250
SKETCH_HEIGHT = 200
FILLED = 100_000
"""From this many points on, every pixel of a local attractor is coloured, whether or not the game gets there."""
_RGBA = np.array([[*bytes.fromhex(colour[1:]), 255] for colour in PALETTE], np.uint8)


@dataclass(frozen=True)
class Picture:
    layers: tuple[Layer, ...] = ()
    caption: str = ""
    unfinished: bool = False
    overflows: bool = False


def glimpse(system: System) -> Floats:
    """Points (d, m) that show where the attractor is, without the far strays of one that contracts on average."""
    if system.domains is not None and not isinstance(system, GraphSystem):
        return system.local.net[0]
    points = system.cloud(WALKERS, np.random.default_rng(0), labelled=False)[0]
    if system.verdict.is_uniform:
        return points
    return np.asarray(points.clip(*np.quantile(points, [0.002, 0.998], axis=1, keepdims=True)))


def frame_of(system: System) -> Floats:
    """The box whose images stand for the maps: that of the attractor, or for a local one that of its surroundings."""
    if system.domains is not None:
        box = system.space
    else:
        box = system.box if system.verdict.is_uniform else box_of(glimpse(system))
    return default_window(box)


class Painter:
    """Draws pictures that sharpen with the viewport's effort."""

    def __init__(self) -> None:
        self._darkroom = Darkroom()
        self._sample: tuple[object, Floats] | None = None

    def sample(self, system: System, sight: Sight, viewport: Viewport) -> Floats:
        """Points (d, m) of the attractor, mostly in view, for the pointer to find."""
        key = (system, sight.camera, sight.frame.tobytes(), viewport.window)
        if self._sample is None or self._sample[0] != key:
            batches = system.batches_in(sight.window(viewport), sight.projection, np.random.default_rng(0))
            self._sample = key, gathered(batches, 4 * WALKERS, sight.ndim, labelled=False)[0]
        return self._sample[1]

    def cloud(self, system: System, look: Look, sight: Sight, viewport: Viewport, colour: int | None = None) -> Picture:
        """By map or by density as the look says, unless a colour is given."""
        if system.is_empty:
            return Picture()
        if look.points <= MOST_STEPS:
            return _steps(system, look.points, sight, viewport)
        is_local = system.domains is not None and not isinstance(system, GraphSystem)
        if is_local and shows_whole(sight, viewport) and (not viewport.effort or system.local.sketch[1].size <= FEW):
            return _sketch(system, sight, viewport)
        by_density = look.colouring == "density" and colour is None
        first = FIRST_POINTS if _is_fast(system) else 2 * WALKERS
        wanted = first * (1 + 4 * viewport.effort)
        port = _film(sight, viewport, MOVING_BYTES / (4 if by_density else 2.5 if colour is not None else 1))
        is_filled = is_local and not by_density and look.points >= FILLED and shows_whole(sight, viewport)
        is_quick = not viewport.effort and look.points >= first and shows_whole(sight, viewport)

        def begin() -> Exposure:
            if is_quick and (exposure := Exposure(iter(()), first, sight, port)).flash(system, first):
                return exposure
            batches = system.batches_in(sight.window(port), sight.projection, np.random.default_rng(0))
            exposure = Exposure(batches, look.points, sight, port)
            if is_filled:
                exposure.paint(*system.local.filled(2.0 * port.height**2, 4 * port.height**2))
            return exposure

        key = (system, look.points, is_filled, is_quick, look.camera, sight.frame.tobytes(), port)
        exposure = self._darkroom.exposed(key, wanted, begin)
        return Picture(
            (exposure.by_density() if by_density else exposure.by_map(colour, solid=is_filled or colour is not None),),
            f"{exposure.points:,} points" if exposure.points else "nothing in view",
            unfinished=is_quick or port.width < viewport.width or not exposure.finished,
            overflows=system.verdict.is_uniform and (exposure.strays or not exposure.points),
        )

    def pieces(self, system: System, look: Look, sight: Sight, viewport: Viewport) -> Picture:
        """Polygons while few are in view, and then pixels."""
        start = placed(faces(look.shape, sight.ndim), sight.frame)
        points = placed(filling(look.shape, sight.ndim), sight.frame).T
        port = _film(sight, viewport, MOVING_BYTES / (2 if look.view == "both" else 1))
        drawn = level(system, start, points, look.level, sight.window(port), sight.projection, MOST_VERTICES)
        if isinstance(drawn, tuple):
            colours = colours_of(drawn[1]) if look.level else np.full(len(start), FAINT)
            fill = 0.12 if look.view == "both" else 0.6
            return Picture((_polygons(drawn[0], colours, sight, viewport, fill),), f"level {look.level}")
        batches: Iterator[Batch] = drawn
        key = (system, look.level, look.shape, look.camera, sight.frame.tobytes(), port)
        first = 6 * WALKERS if _is_fast(system) else WALKERS
        exposure = self._darkroom.exposed(
            key, first * (1 + 4 * viewport.effort), lambda: Exposure(batches, 21 * first, sight, port)
        )
        layer = exposure.by_map(FAINT if look.view == "both" else None, solid=True)
        return Picture((layer,), f"level {look.level}", unfinished=port.width < viewport.width or not exposure.finished)


def _is_fast(system: System) -> bool:
    return isinstance(system.maps, AffineMaps) and system.domains is None


def shows_whole(sight: Sight, viewport: Viewport) -> bool:
    return bool((np.diff(sight.window(viewport)) > 0.4 * np.abs(sight.projection) @ np.diff(sight.frame)).all())


def _film(sight: Sight, viewport: Viewport, moving_pixels: float) -> Viewport:
    """The pixels to expose, the same at every effort but the first. Those of space take a second byte for depth."""
    if viewport.effort or sight.ndim == 1:
        return replace(viewport, effort=0)
    return coarsened(viewport, moving_pixels / (2 if sight.ndim > 2 else 1))


def _sketch(system: System, sight: Sight, viewport: Viewport) -> Picture:
    """A local attractor in large pixels and without chance, so that it follows the hand and does not flicker."""
    points, labels = system.local.sketch
    if labels.size <= FEW:
        return Picture((Dots(sight.place(points.T), colours_of(labels), radius=3.5),))
    port = _film(sight, replace(viewport, effort=0), SKETCH_HEIGHT**2 * viewport.width / viewport.height)
    exposure = Exposure(iter(()), 0, sight, port)
    exposure.paint(points, labels)
    return Picture((exposure.by_map(),), unfinished=not viewport.effort)


def _steps(system: System, n: int, sight: Sight, viewport: Viewport) -> Picture:
    """The first points, as dots; where they are one orbit, with its last jumps and the map of the very last."""
    rng, caption = np.random.default_rng(0), f"{n:,} point{'s' * (n > 1)}"
    if system.domains is not None:
        points, labels = system.cloud(MOST_STEPS, rng)
        order = rng.permutation(MOST_STEPS)[:n]
        layer = cloud_layer(sight.place(points.T[order]), colours_of(labels[order]), viewport)
        return Picture((layer,), caption)
    points, labels = system.game.orbit(n, rng)
    places = sight.place(np.vstack([system.game.start, points.T]), 1 - np.arange(n + 1) / max(n, 12))
    colours = colours_of(labels)
    jumps = np.stack([places[:-1], places[1:]], axis=1)
    layers = (
        Lines(jumps[-12:], colours[-12:], width=1, opacity=0.35),
        Lines(jumps[-1:], colours[-1:], width=2.2),
        cloud_layer(places, np.concatenate([[FAINT], colours]), viewport),
        Labels(jumps[-1:].mean(axis=1), (subscript("w", int(labels[-1]) + 1),), np.array([INK])),
    )
    return Picture(layers, caption)


def _polygons(polygons: Floats, colours: Indices, sight: Sight, viewport: Viewport, fill: float) -> Layer:
    if polygons.shape[1] == 1:
        return Dots(sight.place(polygons[:, 0]), colours, float(np.clip(9 / max(len(colours), 1) ** 0.25, 1.2, 4.5)))
    if sight.ndim > 2:
        solid = (polygons - sight.frame.mean(axis=1))[..., :3]
        quadrilaterals = solid[:, np.linspace(0, solid.shape[1] - 1, 4).round().astype(np.intp)]
        lit = shaded(quadrilaterals, _RGBA.take(colours, axis=0, mode="wrap"), sight.camera)
        return lit if fill > 0.5 else replace(lit, fill=0.05, outline=0.3)
    if sight.ndim == 1:
        ends = np.stack([polygons.min(axis=1), polygons.max(axis=1)], axis=1)
        polygons = sight.place(ends[:, [0, 1, 1, 0]], np.array([0, 0, 1, 1.0]))
    elif np.abs(viewport.unit(polygons)).max(initial=0) > 1000:
        # The page bends an edge whose ends lie very far outside.
        around = Domain(np.reshape(viewport.window, (2, 2)) @ [[2, -1], [-1, 2]], is_polygon=False)
        parts = [clipped(polygons[colours == colour], around)[0] for colour in np.unique(colours)]
        polygons, colours = joined(parts), np.unique(colours).repeat([len(part) for part in parts])
    return Polygons(polygons, colours, fill, outline=0.9 if fill > 0.5 else 0.45)
