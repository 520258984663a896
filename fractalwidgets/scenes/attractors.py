"""The pictures of an attractor: its cloud and its pre-fractals."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..engine.arrays import Floats, Indices
from ..engine.attractors.copies import Copies, attractor_copies
from ..engine.attractors.density import default_window
from ..engine.attractors.domains import Domain, box_of
from ..engine.attractors.game import WALKERS, Batch, gathered
from ..engine.attractors.levels import Level
from ..engine.attractors.maps import AffineMaps
from ..engine.attractors.system import System
from ..engine.attractors.zoom import PICTURE_WASTE
from ..engine.prefractal import clipped, joined
from .attractor_exposure import Darkroom, Exposure
from .attractor_shapes import faces, filling
from .attractor_sight import Look, Sight
from .clouds import cloud_layer, dots
from .coarse import MOVING_BYTES, coarsened
from .map_handles import placed
from .scene import FAINT, INK, PALETTE, Dots, Labels, Layer, Lines, Polygons, Viewport, colours_of, subscript
from .space import shaded

CLOUD_POINTS = 200_000
"""In a frame of a drag, for affine maps of the whole space. Each effort adds four times as many."""
LEVEL_POINTS = 120_000
"""What stands in for a deep pre-fractal in a drag."""
MOST_STEPS = 1000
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
    if system.has_net:
        return system.local.sketch[0]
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
            batches = _batches(system, sight, viewport)
            self._sample = key, gathered(batches, 4 * WALKERS, sight.ndim, labelled=False)[0]
        return self._sample[1]

    def cloud(self, system: System, look: Look, sight: Sight, viewport: Viewport, colour: int | None = None) -> Picture:
        """By map or by density as the look says, unless a colour is given."""
        if system.is_empty:
            return Picture()
        if look.points <= MOST_STEPS:
            return _steps(system, look.points, sight, viewport)
        is_whole, is_moving = shows_whole(sight, viewport), not viewport.effort
        if system.has_net and (is_moving or (is_whole and system.local.sketch[1].size <= FEW)):
            return _sketch(system, sight, viewport)
        by_density = look.colouring == "density" and colour is None
        film = _film(sight, viewport, MOVING_BYTES / (4 if by_density or colour is not None else 1))
        is_filled = system.has_net and is_whole and not by_density and look.points >= FILLED
        step = CLOUD_POINTS if _is_fast(system) else 2 * WALKERS
        wanted = min(step, 3 * WALKERS) if is_moving else step * (1 + 4 * viewport.effort)

        def begin() -> Exposure:
            if is_moving and (copies := attractor_copies(system)):
                seen = copies if is_whole else copies.within(sight.window(film), sight.projection)
                return _flashed(seen, min(look.points, CLOUD_POINTS), sight, film)
            # Finding the pieces in view can take long, and with the whole in view it gains little.
            batches = (
                system.batches(np.random.default_rng(0)) if is_moving and is_whole else _batches(system, sight, film)
            )
            exposure = Exposure(sight, film, batches, look.points)
            if is_filled:
                exposure.paint(*system.local.filled(2.0 * film.height**2, 4 * film.height**2))
            return exposure

        key = (system, look.points, is_filled, is_moving, look.camera, sight.frame.tobytes(), film)
        exposure = self._darkroom.exposed(key, wanted, begin)
        return Picture(
            (exposure.by_density() if by_density else exposure.by_map(colour, solid=is_filled or colour is not None),),
            f"{exposure.points:,} points" if exposure.points else "nothing in view",
            unfinished=is_moving or not exposure.finished,
            overflows=system.verdict.is_uniform and (exposure.strays or not exposure.points),
        )

    def pieces(self, system: System, look: Look, sight: Sight, viewport: Viewport) -> Picture:
        """Polygons while few are in view, and then pixels."""
        is_moving, is_behind, caption = not viewport.effort, look.view == "both", f"level {look.level}"
        start = placed(faces(look.shape, sight.ndim), sight.frame)
        points = placed(filling(look.shape, sight.ndim), sight.frame).T
        film = _film(sight, viewport, MOVING_BYTES / (4 if not _is_fast(system) else 2.5 if is_behind else 1.5))
        drawn = Level(system, look.level, start, points, sight.window(film), sight.projection, is_moving).drawn()
        if isinstance(drawn, tuple):
            colours = colours_of(drawn[1]) if look.level else np.full(len(start), FAINT)
            layer = _polygons(drawn[0], colours, sight, viewport, fill=0.12 if is_behind else 0.6)
            return Picture((layer,), caption, unfinished=is_moving)
        step = 6 * WALKERS if _is_fast(system) else WALKERS
        if isinstance(drawn, Copies):
            exposure = _flashed(drawn, 2 * LEVEL_POINTS // 3 if is_behind else LEVEL_POINTS, sight, film)
        else:
            key = (system, look.level, look.shape, is_moving, look.camera, sight.frame.tobytes(), film)
            # A sparse level gives small batches, and a drag has time for one only.
            wanted = 1 if is_moving else step * (1 + 4 * viewport.effort)
            exposure = self._darkroom.exposed(key, wanted, partial(Exposure, sight, film, drawn, 21 * step))
        layer = exposure.by_map(FAINT if is_behind else None, solid=True)
        return Picture((layer,), caption, unfinished=is_moving or not exposure.finished)


def _batches(system: System, sight: Sight, viewport: Viewport) -> Iterator[Batch]:
    return system.batches_in(sight.window(viewport), sight.projection, np.random.default_rng(0), PICTURE_WASTE)


def _flashed(copies: Copies, n: int, sight: Sight, film: Viewport) -> Exposure:
    exposure = Exposure(sight, film)
    exposure.flash(copies, n)
    return exposure


def _is_fast(system: System) -> bool:
    return isinstance(system.maps, AffineMaps) and system.domains is None


def shows_whole(sight: Sight, viewport: Viewport) -> bool:
    sides = [viewport.right - viewport.left, viewport.top - viewport.bottom][: sight.ndim]
    return bool((sides > 0.4 * sight.extent).all())


def _film(sight: Sight, viewport: Viewport, moving_pixels: float) -> Viewport:
    """The pixels to expose, the same at every effort but the first. Those of space take a second byte for depth."""
    if viewport.effort or sight.ndim == 1:
        return replace(viewport, effort=0)
    return coarsened(viewport, moving_pixels / (2 if sight.ndim > 2 else 1))


def _sketch(system: System, sight: Sight, viewport: Viewport) -> Picture:
    """A local attractor in large pixels and without chance, so that it follows the hand and does not flicker."""
    points, labels = system.local.sketch
    is_whole = shows_whole(sight, viewport)
    if is_whole and labels.size <= FEW:
        return Picture((Dots(sight.place(points.T), colours_of(labels), radius=3.5),))
    film = _film(sight, viewport, SKETCH_HEIGHT**2 * viewport.width / viewport.height / (1 if is_whole else 3))
    exposure, rng = Exposure(sight, film), np.random.default_rng(0)
    for batch in [(points, labels)] if is_whole else system.sketch_in(sight.window(film), sight.projection, rng):
        exposure.paint(*batch)
    return Picture((exposure.by_map(),), unfinished=True)


def _steps(system: System, n: int, sight: Sight, viewport: Viewport) -> Picture:
    """The first points, as dots; where they are one orbit, with its last jumps and the map of the very last."""
    rng, caption = np.random.default_rng(0), f"{n:,} point{'s' * (n > 1)}"
    if system.domains is not None:
        # The game of a local system is slow to settle.
        is_sketch = system.has_net and not viewport.effort
        points, labels = system.local.sketch if is_sketch else system.cloud(MOST_STEPS, rng)
        order = rng.permutation(labels.size)[:n]
        layer = cloud_layer(sight.place(points.T[order]), colours_of(labels[order]), viewport)
        return Picture((layer,), caption, unfinished=is_sketch)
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
        return dots(sight.place(polygons[:, 0]), colours)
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
