"""Pre-fractals for a picture: as polygons while those in view are few, and else as random points of them."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator

from ..arrays import Floats, Indices
from ..prefractal import clipped, joined, mapped, subdivided
from .checks import default_probabilities
from .extent import extremes_of_levels
from .game import WALKERS, Batch, Game
from .maps import AffineMaps
from .pieces import Pieces, Tree
from .system import System
from .zoom import View, meeting

Shapes = tuple[Floats, Indices]
"""Polygons (m, vertices, d), and the outermost map of each."""


def level(
    system: System, start: Floats, filling: Floats, k: int, window: Floats, projection: Floats, most: int
) -> Shapes | Iterator[Batch]:
    """Level k of the polygons `start`, which the points `filling` (d, WALKERS) fill; `most` counts vertices."""
    maps, rng = system.maps, np.random.default_rng(0)
    chances = default_probabilities(maps)
    game = Game(maps, chances, filling[:, 0], settling=0)
    if not k:
        return start, np.zeros(len(start), np.intp)
    if isinstance(maps, AffineMaps) and system.domains is None:
        pieces = _pieces_in(maps, start, k, window, projection, most // start[..., 0].size)
        if left := k - pieces.words.shape[1]:
            view = View(pieces.tree, pieces.words, pieces.composed, chances[pieces.words].prod(axis=1))
            return view.batches(game.after(left, filling, rng), rng)
        linear, shifts = pieces.composed[:, None, :, :-1], pieces.composed[:, None, None, :, -1]
        polygons = start @ linear.swapaxes(2, 3) + shifts
        return polygons.reshape(-1, *start.shape[1:]), pieces.words[:, 0].repeat(len(start))
    if shapes := _all_polygons(system, start, k, most):
        return shapes
    return game.after(k, filling, rng) if system.domains is None else _survivors(system, filling, k, rng)


def _pieces_in(maps: AffineMaps, start: Floats, k: int, window: Floats, projection: Floats, most: int) -> Pieces:
    """Those of level k that meet the window, or those of the first level that has too many."""
    reach = extremes_of_levels(maps, start.reshape(-1, maps.ndim).T, k)
    pieces = Tree.of(maps, None, reach, np.empty(0, np.intp), margin=0.02).root()
    for _ in range(k):
        pieces = pieces.split()[0]
        pieces = pieces[meeting(pieces, window, projection)[0]]
        if len(pieces) * maps.count > most:
            break
    return pieces


def _all_polygons(system: System, start: Floats, k: int, most: int) -> Shapes | None:
    maps, domains = system.maps, system.domains
    is_straight = isinstance(maps, AffineMaps) or start.shape[1] == 1 or maps.ndim != 2
    polygons = start if is_straight else np.array([subdivided(polygon) for polygon in start])
    for _ in range(k):
        if polygons[..., 0].size * (maps.count if domains is None else 2) > most:
            return None
        parts = [
            (mapped(maps, index, part), index)
            for index in range(maps.count)
            for part in ([polygons] if domains is None else clipped(polygons, domains[index]))
        ]
        polygons = joined([part for part, _ in parts])
    return polygons, np.repeat([index for _, index in parts], [len(part) for part, _ in parts])


def _survivors(system: System, filling: Floats, k: int, rng: Generator) -> Iterator[Batch]:
    while True:
        points = filling
        for left in range(k - 1, -1, -1):
            points, labels, _ = system.local.images(points)
            # The last levels multiply the points anyway, so the early ones need few.
            if labels.size > (most := 4 * WALKERS if left < 3 else WALKERS // 2):
                kept = np.flatnonzero(rng.random(labels.size) < most / labels.size)
                points, labels = points.take(kept, axis=1), labels[kept]
        if not labels.size:
            return
        yield points, labels
