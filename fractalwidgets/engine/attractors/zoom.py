"""Clouds that stay dense in a small window, by sending points only to the pieces that meet it."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ..arrays import Floats, Indices
from .game import Batch
from .local import carried
from .maps import AffineMaps
from .pieces import Pieces, Tree

MOST_PIECES = 1500
DEEPEST = 2000
PICTURE_WASTE = 0.03


@dataclass(frozen=True, eq=False)
class View:
    """The pieces that meet a window."""

    tree: Tree
    words: Indices
    """(m, depth), padded with −1. Where `composed` says it all, the first digit is enough."""
    composed: Floats
    masses: Floats

    def batches(self, source: Iterator[Batch], rng: Generator) -> Iterator[Batch]:
        """Batches of the whole attractor, carried into the pieces."""
        maps, ends = self.tree.maps, self.masses.cumsum()
        for points, _ in source if ends.size else ():
            counts = np.diff((ends / ends[-1] * points.shape[1] + rng.random()).astype(np.intp), prepend=0)
            which = np.arange(counts.size).repeat(counts)[: points.shape[1]]
            if isinstance(maps, AffineMaps) and self.tree.domains is None:
                composed = AffineMaps(self.composed[..., :-1], self.composed[..., -1])
                yield composed.apply_each(which, points[:, : which.size]), self.words[:, 0].take(which)
            else:
                moved, alive = carried(maps, self.tree.domains, self.words[which], points[:, : which.size])
                # Points that a domain stops still count towards the total, so they are sent out of sight.
                yield np.where(alive, moved, 1e150), self.words[:, 0].take(which)


def meeting(pieces: Pieces, window: Floats, projection: Floats) -> tuple[Indices, Floats]:
    """Which pieces may meet the window (k, 2) once projected by (k, d), and their sizes as a share of it."""
    centres, edges = pieces.frames()
    middle, half = window.mean(axis=1), (window[:, 1] - window[:, 0]) / 2
    offsets, edges = (centres @ projection.T - middle) / half, projection @ edges / half[:, None]
    reach = np.abs(edges).sum(axis=2)
    meets = (np.abs(offsets) <= reach + 1).all(axis=1)
    if len(window) == 2:
        # A long thin piece that runs past the window is told apart across its edges.
        normals = edges[:, ::-1] * [[1], [-1]]
        across = np.abs(normals.swapaxes(1, 2) @ edges).sum(axis=2) + np.abs(normals).sum(axis=1)
        meets &= (np.abs(np.einsum("mij,mi->mj", normals, offsets)) <= across).all(axis=1)
    return np.flatnonzero(meets), reach[meets].max(axis=1, initial=0)


def view(tree: Tree, probabilities: Floats, window: Floats, projection: Floats, waste: float = 0.0) -> View:
    """Pieces are split until they are small beside the window, so that most of their points fall in it.

    The last large ones are left whole once they hold less than the share `waste` of the mass.
    """
    rng = np.random.default_rng(0)
    pieces, mass = tree.root(), np.ones(1)
    done: list[View] = []
    is_affine = isinstance(tree.maps, AffineMaps)
    most, deepest = (MOST_PIECES, DEEPEST) if is_affine else (MOST_PIECES // 8, 80)
    digits = 1 if is_affine and tree.domains is None else deepest
    work, settled = 0, 0.0
    for level in range(1, deepest + 1):
        pieces, parent = pieces.split()
        work += len(pieces)
        mass = mass[parent] * probabilities[pieces.words[:, -1]]
        which, size = meeting(pieces, window, projection)
        which, size = which[mass[which] > 0], size[mass[which] > 0]
        pieces, mass = pieces[which], mass[which]
        crowded = len(pieces) * tree.maps.count > 4 * most
        is_last = level == deepest or work > 100 * most or mass.sum() < waste * settled
        small = (size < (1.5 if crowded else 0.4)) | (size > 1e100) | is_last
        done.append(View(tree, pieces.words[small, :digits], pieces.composed[small], mass[small]))
        settled += mass[small].sum()
        pieces, mass = pieces[~small], mass[~small]
        if len(pieces) > most:
            # Where pieces overlap there are too many to follow; a fair sample of them carries the same measure.
            chance = np.minimum(mass * (most / mass.sum()), 1)
            lucky = rng.random(len(pieces)) < chance
            pieces, mass = pieces[lucky], mass[lucky] / chance[lucky]
        if not len(pieces):
            break
    return _joined(done)


def _joined(parts: list[View]) -> View:
    """The last has the longest words."""
    masses = np.concatenate([part.masses for part in parts])
    words, row = np.full((masses.size, parts[-1].words.shape[1]), -1), 0
    for part in parts:
        words[row : row + len(part.words), : part.words.shape[1]] = part.words
        row += len(part.words)
    return View(parts[0].tree, words, np.concatenate([part.composed for part in parts]), masses)
