"""The cells around a point, which tell which level shapes the picture at which scale.

Over a cell u₁∘…∘uₖ(X), the first k levels only add a trend and a factor. The shape there is made by level k + 1.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...engine.arrays import Floats
from ...engine.attractors.domains import box_of
from ...engine.attractors.ifs import IFS
from ...engine.attractors.words import Words
from ...engine.core.samples import Levels

NARROWEST, FAINTEST = 2e-10, 1e-11
"""Rounding hides what is in a cell whose width, or whose weight, is a smaller share of the whole."""
DEEPEST = 60
_CANDIDATES = 4


@dataclass(frozen=True, eq=False)
class NestedCells:
    """The cells around one point, each inside the one before, for as long as floats can show what is in them."""

    cells: Floats
    """(depth + 1, d, 2) boxes; the first holds everything."""
    weights: Floats
    """(depth + 1,): by how much the levels above each cell scale what is in it."""

    @property
    def depth(self) -> int:
        return len(self.cells) - 1

    @cached_property
    def sizes(self) -> Floats:
        return np.asarray(np.ptp(self.cells, axis=2).max(axis=1))

    def window(self, depth: float) -> Floats:
        """The cell of a whole depth; in between, a box that closes in on the next cell at a steady rate."""
        outer, inner = min(int(depth), self.depth), min(int(depth) + 1, self.depth)
        ratio = self.sizes[inner] / self.sizes[outer] if self.sizes[outer] else 1.0
        share = depth - outer if abs(1 - ratio) < 1e-9 else (1 - ratio ** (depth - outer)) / (1 - ratio)
        return np.asarray(self.cells[outer] + share * (self.cells[inner] - self.cells[outer]))

    def depth_at(self, size: float) -> float:
        """The depth whose window has this size."""
        shrinking = np.minimum.accumulate(self.sizes.clip(1e-300))
        return float(np.interp(-np.log(size), -np.log(shrinking), np.arange(self.depth + 1)))

    def depth_shown(self, size: float) -> float:
        """A window that is a small part of a level wider than a cell counts as that cell's."""
        return self.depth_at(size) + 0.15


def graph_nest(levels: Levels, x: float) -> NestedCells:
    """The intervals around x. They are weighted by ‖S‖, so they end where the graph is flat to rounding."""
    levels = levels[:DEEPEST]
    maps = {level: (level.knots.tolist(), level.domains.tolist(), level.scale_norms.tolist()) for level in set(levels)}
    first, last = levels[0].knots[[0, -1]].tolist()
    cells, weights, point, slope = [(first, last)], [1.0], x, 1.0
    for level in levels:
        knots, domains, norms = maps[level]
        piece = bisect_right(knots, point, 1, len(domains)) - 1
        (a, b), left, right = domains[piece], knots[piece], knots[piece + 1]
        low, high = sorted([x + slope * (left - point), x + slope * (right - point)])
        low, high = max(low, cells[-1][0]), min(high, cells[-1][1])
        if high - low < NARROWEST * max(-first, last) or weights[-1] * norms[piece] < FAINTEST:
            break
        cells.append((low, high))
        weights.append(weights[-1] * norms[piece])
        point, slope = a + (point - left) / (right - left) * (b - a), slope * (right - left) / (b - a)
    return NestedCells(np.array(cells)[:, None], np.array(weights))


def set_nest(levels: Sequence[IFS], hulls: Floats, point: Floats, deepest: int, finest: float = 0.0) -> NestedCells:
    """The boxes of the images nearest to `point`, which gives the first coordinates; `hulls` are those of `levels`.

    Boxes overlap, so several words are followed until the finer levels tell them apart. The nest ends at the
    level `deepest`, or with boxes of the size `finest`.
    """
    words, axes = Words.identity(hulls.shape[2]), point.size
    smallest = max(NARROWEST * np.abs(hulls[0]).max(), finest)
    found = []
    for level, hull in zip(levels[:deepest], hulls[1:], strict=False):
        words = words.deeper(level.homogeneous, level.probabilities)
        images = words.composed[:, :axes, :-1] @ hull.T + words.composed[:, :axes, -1:]
        low, high = images.min(axis=2), images.max(axis=2)
        outside = np.square(np.maximum(low - point, 0) + np.maximum(point - high, 0)).sum(axis=1)
        kept = np.lexsort((np.square(low + high - 2 * point).sum(axis=1), outside))[:_CANDIDATES]
        if (high - low)[kept[0]].max() <= smallest:
            break
        words = words[kept]
        found.append((low[kept], high[kept], kept // len(level.matrices)))
    cells, best = [], 0
    for low, high, parents in reversed(found):
        cells.append(np.array([low[best], high[best]]).T)
        best = parents[best]
    boxes = np.array([box_of(hulls[0, :, :axes].T), *reversed(cells)])
    sizes = np.ptp(boxes, axis=2).max(axis=1)
    return NestedCells(boxes, sizes / (sizes[0] or 1.0))
