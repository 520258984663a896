"""How far the attractor of contracting affine maps reaches."""

from functools import cache

import numpy as np

from ..arrays import Floats
from .maps import AffineMaps

BEAM = 48


def extreme_points(maps: AffineMaps) -> Floats:
    """Points (d, m) of the attractor that nearly span its convex hull.

    A cloud seldom reaches the tips, but extreme points are images of extreme points.
    """
    directions = _directions(maps.ndim)
    points = maps.fixed_points().T
    reach = np.full(len(directions), -np.inf)
    for _ in range(500):
        points = _with_images(maps, _farthest(points, directions), directions)
        before, reach = reach, (directions @ points).max(axis=1)
        if (reach - before).max() <= 1e-5 * np.ptp(points, axis=1).max():
            break
    return points


def exact_box(maps: AffineMaps, extremes: Floats) -> Floats:
    """The bounding box (d, 2), from the support function h(u) = maxᵢ (u·bᵢ + h(Aᵢᵀu)).

    The recursion is followed along its most promising branches, with `extremes` standing in for h at their ends.
    What that misses shrinks with the branch.
    """
    axes = np.eye(maps.ndim)
    directions, offsets = np.concatenate([-axes, axes])[:, None], np.zeros((2 * maps.ndim, 1))
    reach = (directions[:, 0] @ extremes).max(axis=1)
    side, width = np.arange(len(reach))[:, None], max(min(BEAM, 2048 // maps.count), 1)
    side_by_side = np.concatenate(list(maps.matrices), axis=1)
    for _ in range(600):
        offsets = (offsets[..., None] + directions @ maps.translations.T).reshape(len(side), -1)
        directions = (directions @ side_by_side).reshape(len(side), -1, maps.ndim)
        scores = offsets + (directions @ extremes).max(axis=2)
        reach = np.maximum(reach, scores.max(axis=1))
        best = np.argsort(-scores, axis=1)[:, :width]
        directions, offsets = directions[side, best], offsets[side, best]
        if np.abs(directions).max() < 1e-10:
            break
    return np.asarray(np.column_stack([-reach[: maps.ndim], reach[maps.ndim :]]) + 0.0)


def extremes_of_levels(maps: AffineMaps, points: Floats, k: int) -> Floats:
    """Points that nearly span the convex hull of these (d, m) and their images at every level up to k."""
    for _ in range(k):
        points = _with_images(maps, points, _directions(maps.ndim))
    return points


def _with_images(maps: AffineMaps, sources: Floats, directions: Floats) -> Floats:
    """The extreme ones of some points and their images."""
    points = sources
    for first in range(0, maps.count, 32):
        images = maps.matrices[first : first + 32] @ sources + maps.translations[first : first + 32, :, None]
        points = _farthest(np.concatenate([points, *images], axis=1), directions)
    return points


@cache
def _directions(ndim: int) -> Floats:
    if ndim == 2:
        angles = np.arange(96) * (np.pi / 48)
        return np.column_stack([np.cos(angles), np.sin(angles)])
    scattered = np.random.default_rng(0).normal(size=(400 if ndim > 1 else 0, ndim))
    return np.concatenate([np.eye(ndim), -np.eye(ndim), scattered / np.linalg.norm(scattered, axis=1, keepdims=True)])


def _farthest(points: Floats, directions: Floats) -> Floats:
    return points[:, np.unique((directions @ points).argmax(axis=1))]
