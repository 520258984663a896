"""The box-counting estimate of a dimension."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import latex
from ..arrays import Floats, Indices
from ..attractors.graph import GraphSystem
from ..calls import recorded
from ..function import FractalFunction
from ..ifs import IFS
from ..inputs import frozen
from .nets import is_global_affine
from .points import checked_set, distinct

SAMPLE = 2**19
GRAPH_LEVELS = 14
DIVISIONS = np.append([3.0, 5.0, 7.0], np.outer(np.exp2(np.arange(36)), [11, 13, 17, 19]))
"""Boxes to a side. Halves or thirds would line up with many sets, and the slope would hang on how well they do."""


@dataclass(frozen=True, eq=False, repr=False)
class BoxCount:
    """Box counts and the line fitted through them. `float()` gives the dimension.

    Attributes
    ----------
    sizes : ndarray, shape (k,)
        The boxes' sides δ, from large to small.
    counts : ndarray, shape (k,)
        N(δ), how many boxes of each grid meet the set.
    fitted : slice
        The entries of `sizes` and `counts` that the line is fitted to.
    """

    sizes: Floats
    counts: Indices
    fitted: slice

    @property
    def dimension(self) -> float:
        """The least-squares slope of log N(δ) against log(1/δ)."""
        x, y = -np.log(self.sizes[self.fitted]), np.log(self.counts[self.fitted])
        return float((x - x.mean()) @ (y - y[0]) / (x.size * x.var()))

    def __float__(self) -> float:
        return self.dimension

    def __format__(self, spec: str) -> str:
        return format(self.dimension, spec) if spec else repr(self)

    def __repr__(self) -> str:
        largest, smallest = self.sizes[self.fitted][[0, -1]]
        return f"<box dimension ≈ {self.dimension:.3f}, fitted to sizes from {smallest:.3g} to {largest:.3g}>"

    def _repr_latex_(self) -> str:
        largest, smallest = map(latex.number, self.sizes[self.fitted][[0, -1]])
        return latex.display(
            rf"N(\delta) \sim \delta^{{-{self.dimension:.3f}}}, \quad {smallest} \le \delta \le {largest}"
        )


@recorded("sets.box_dimension")
def box_dimension(points: ArrayLike | IFS | FractalFunction) -> BoxCount:
    """Estimate the box dimension of a set by counting the boxes that it meets.

    The bounding cube is cut into ever more boxes. The line is fitted to the finer grids among those that the sample
    still fills: coarse grids see the outline, and grids too fine see single points. In the plane the grids are turned
    to fit the set, if that makes its bounding rectangle clearly smaller.

    Parameters
    ----------
    points : array_like of shape (n, d) or (n,), IFS or FractalFunction
        A sample of the set, a system for its attractor, or a function for its graph. A graph is scaled to a square,
        and `sizes` are then the boxes' widths.

    Returns
    -------
    BoxCount

    Raises
    ------
    ValueError
        If the points are too few to fill boxes of several sizes.
    """
    if isinstance(points, FractalFunction):
        return _count_graph(points)
    if isinstance(points, IFS) and isinstance(points._system, GraphSystem):
        return _count_graph(points._system.function)
    if isinstance(points, IFS):
        return _count_points(_upright(_evenly_weighted(points).chaos_game(SAMPLE, seed=0)))
    return _count_points(_upright(checked_set(points, "points")))


def _upright(points: Floats) -> Floats:
    """A plane set turned to its smallest bounding rectangle, since a slanted outline inflates the coarse counts."""
    if points.shape[1] != 2:
        return points
    z = (points - points[0]) @ np.array([1, 1j])
    turns = np.exp(0.5j * np.pi * np.arange(360) / 360)
    turned = turns[:, None] * z[:: z.size // 2048 + 1]
    areas = np.ptp(turned.real, axis=1) * np.ptp(turned.imag, axis=1)
    if areas.min() >= 0.95 * areas[0]:
        return points
    z *= turns[areas.argmin()]
    return np.column_stack([z.real, z.imag])


def _evenly_weighted(ifs: IFS) -> IFS:
    """The same maps, with the probabilities that visit all boxes about equally often."""
    if not is_global_affine(ifs):
        return ifs
    stretches = np.linalg.svd(ifs.matrices, compute_uv=False)
    if not 0 < stretches.max() < 1:
        return ifs
    shares = (stretches ** np.clip(ifs.dimension() - np.arange(stretches.shape[1]), 0, 1)).prod(axis=1)
    return IFS(ifs.matrices, ifs.translations, np.maximum(shares, 0.02 / shares.size) * (ifs.probabilities > 0))


def _result(sizes: Floats, counts: list[int], fitted: slice) -> BoxCount:
    tally = np.array(counts, dtype=np.intp)
    tally.flags.writeable = False
    return BoxCount(frozen(sizes[: tally.size]), tally, fitted)


def _count_points(points: Floats) -> BoxCount:
    # The grids start from the set's heavy side, so that the boxes that stick out at the other are few.
    low, high = points.min(axis=0), points.max(axis=0)
    corner = np.where(2 * points.mean(axis=0) <= low + high, low, high)
    # Repeats would pass for a dense sample.
    axes = np.ascontiguousarray(distinct(np.abs(points - corner)).T)
    total, side = axes.shape[1], float(axes.max())
    axes /= (side or 1.0) * (1 + 1e-15)
    # A box is known by a 64-bit hash of its place, which would not fit in one number otherwise.
    mixers = np.random.default_rng(0).integers(2**62, size=len(axes)) * 2 + 1
    counts, finest = [], 0
    for index, divisions in enumerate(DIVISIONS):
        keys = np.zeros(total, np.int64)
        for values, mixer in zip(axes, mixers, strict=True):
            keys += (values * divisions).astype(np.int64) * mixer
        held = np.unique(keys, return_counts=True)[1]
        counts.append(held.size)
        # Where many boxes hold one point only, others were missed; unless the set itself has lone points.
        lone = np.count_nonzero(held == 1)
        if total >= 100 * held.size or (total >= 3.5 * held.size and lone <= 0.06 * held.size + 5):
            finest = index
        if 2 * held.size > total:
            break
    if DIVISIONS[finest] < 11 or total < 100:
        raise ValueError(
            f"points has only {total:,} distinct point{'s' * (total > 1)}, too few to fill boxes of several sizes; "
            "give some thousands or more."
        )
    coarsest = min(max(DIVISIONS[finest] ** (1 / 3), 7), DIVISIONS[finest] / 4)
    return _result(side / DIVISIONS, counts, slice(int(DIVISIONS.searchsorted(coarsest)), finest + 1))


def _count_graph(f: FractalFunction) -> BoxCount:
    first, last = f.knots[[0, -1]]
    width = float(last - first)
    low, high = f.envelope(np.linspace(first, last, 2**GRAPH_LEVELS + 1))
    bottom, height = low.min(), high.max() - low.min()
    if height <= 1e-12 * abs(bottom):
        height = np.inf
    if not f.is_continuous:
        # A column's range would count the gap at each jump as graph.
        t = (np.arange(SAMPLE) + np.random.default_rng(0).random(SAMPLE)) / SAMPLE
        return _count_points(width * np.column_stack([t, (f(first + width * t) - bottom) / height]))
    low, high, counts = (low - bottom) / height, (high - bottom) / height, []
    for level in range(GRAPH_LEVELS + 1):
        boxes = 2**level
        lowest = np.floor(boxes * low.reshape(boxes, -1).min(axis=1))
        highest = np.ceil(boxes * high.reshape(boxes, -1).max(axis=1))
        counts.append(int(np.maximum(highest - lowest, 1).sum()))
    return _result(width * np.exp2(-np.arange(len(counts))), counts, slice(GRAPH_LEVELS // 2, len(counts)))
