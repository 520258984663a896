"""The images of a set under a sequence of affine systems: their extreme points, and random clouds of them."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.random import Generator

from ..arrays import Floats, Indices
from ..attractors.game import shares_of
from ..attractors.ifs import IFS

_FEW = 256
_MOST_WORK = 250


def hulls(levels: Sequence[IFS], start: Floats) -> Floats:
    """(len(levels) + 1, directions, d): extreme points of the image of `start` under the levels from each one on.

    A cloud seldom reaches the tips, but extreme points are images of extreme points.
    """
    dimension = start.shape[1]
    directions = _directions(dimension)
    maps = {level: (level.matrices.transpose(0, 2, 1).copy(), level.translations[:, None]) for level in set(levels)}
    found = [start[(directions @ start.T).argmax(axis=1)]]
    for matrices, shifts in map(maps.__getitem__, reversed(levels)):
        points = (found[-1] @ matrices + shifts).reshape(-1, dimension)
        found.append(points.take((directions @ points.T).argmax(axis=1), axis=0))
    return np.array(found[::-1])


@cache
def _directions(dimension: int) -> Floats:
    if dimension == 2:
        angles = np.arange(24) * np.pi / 12
        return np.column_stack([np.cos(angles), np.sin(angles)])
    axes = np.eye(dimension)
    return np.vstack([axes, -axes, np.random.default_rng(0).normal(size=(48, dimension))])


def cloud(levels: Sequence[IFS], start: Floats, n: int, rng: Generator) -> tuple[Floats, Indices]:
    """n random images of the points `start` under the levels, deepest first; and the outermost map of each.

    The maps of one level can share their sources, so each level needs only as many points as the likeliest map above.
    Points are kept in the order of their addresses, so sources at even steps are a fair sample, and shuffled last.
    The draws go from the outside in, so that a change of the depth leaves the cloud where it is.
    """
    order, runs, budget = rng.permutation(n), [], _MOST_WORK * max(n, 100_000)
    shares = {level: shares_of(level.probabilities) for level in set(levels)}
    for level, (shift, phase) in zip(levels, (0.999 * rng.random((len(levels), 2))).tolist(), strict=True):
        edges = (shares[level] * n + shift).astype(np.intp)
        runs.append((edges, edges[1:] - edges[:-1], phase))
        budget -= n
        # Levels with one very likely map would keep the number up for ever; past the budget their sources repeat.
        n = min(int(runs[-1][1].max()), n if budget > 0 else n // 2 + 1)
    points = np.resize(start, (n, start.shape[1])).T
    for level, (edges, counts, phase) in zip(levels[::-1], runs[::-1], strict=True):
        size = points.shape[1]
        if edges[-1] == 1 == size:
            index = counts.argmax()
            points = level.matrices[index] @ points + level.translations[index, :, None]
            continue
        if edges[-1] <= _FEW:
            chosen = np.arange(counts.size).repeat(counts)
            sources = ((np.arange(chosen.size) - edges[chosen] + phase) * size / counts[chosen]).astype(np.intp)
            moved = (level.matrices[chosen] @ points.T[sources, :, None])[..., 0]
            points = (moved + level.translations[chosen]).T
            continue
        moved = np.empty((len(points), edges[-1]))
        for matrix, shift, run in zip(level.matrices, level.translations, np.hsplit(moved, edges[1:-1]), strict=True):
            count = run.shape[1]
            sources = None if count == size else ((np.arange(count) + phase) * size / (count or 1)).astype(np.intp)
            np.matmul(matrix, points if sources is None else points.take(sources, axis=1), out=run)
            run += shift[:, None]
        points = moved
    counts = runs[0][1] if runs else np.array([order.size])
    return points.take(order, axis=1).T, np.arange(counts.size).repeat(counts)[order]
