"""Iterated function systems: affine ones, global or local, and those of graphs."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from . import chaos
from .arrays import Floats, finite
from .calls import recorded
from .chaos import Cloud, Seed
from .prefractal import corners, images, subdivided
from .words import is_affine, is_global, step

if TYPE_CHECKING:
    from .function import FractalFunction

MOST_POINTS = 50_000_000
MOST_LEVELS = 1000


def _whole(value: object, name: str, least: int, most: int) -> int:
    if isinstance(value, int | float | np.integer | np.floating) and least <= float(value) <= most and value % 1 == 0:
        return int(value)
    raise ValueError(f"{name} must be a whole number from {least} to {most:,}.")


def _checked_probabilities(given: ArrayLike | None, matrices: Floats) -> Floats:
    if given is None:
        # By area, with a floor so that flat maps such as the fern's stem are still drawn.
        areas = np.abs(np.linalg.det(matrices))
        given = np.maximum(areas, 0.04 * areas.mean() or 1.0)
    weights = finite(given, "probabilities")
    if weights.shape != (len(matrices),) or weights.min() < 0 or weights.max() == 0:
        raise ValueError(f"probabilities must be {len(matrices)} numbers, one per map, none negative and not all 0.")
    return finite(weights / weights.sum(), "probabilities")


def _checked_boxes(given: ArrayLike, maps: int, dimension: int) -> Floats:
    problem = f"domains must have shape ({maps}, {dimension}, 2): a pair low < high for each map and axis."
    try:
        boxes = np.asarray(given).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        raise ValueError(problem) from None
    if boxes.shape != (maps, dimension, 2) or not (boxes[..., 0] < boxes[..., 1]).all():
        raise ValueError(problem)
    boxes.flags.writeable = False
    return boxes


@dataclass(frozen=True, eq=False, init=False, repr=False)
class IFS:
    """The iterated function system of the affine maps wᵢ(p) = Aᵢp + bᵢ.

    Parameters
    ----------
    matrices : array_like, shape (n, d, d)
    translations : array_like, shape (n, d)
    probabilities : array_like, shape (n,), optional
        How often the chaos game picks each map; scaled to sum to 1. By default in proportion to |det Aᵢ|.
    domains : array_like, shape (n, d, 2), optional
        For a local system, the closed box on which each map acts, as (low, high) per axis. Bounds may be infinite.
    """

    probabilities: Floats
    domains: Floats | None
    _maps: tuple[Floats, Floats] | None

    @recorded("IFS")
    def __init__(
        self,
        matrices: ArrayLike,
        translations: ArrayLike,
        probabilities: ArrayLike | None = None,
        domains: ArrayLike | None = None,
    ) -> None:
        linear, shifts = finite(matrices, "matrices"), finite(translations, "translations")
        if linear.ndim != 3 or linear.shape[1] != linear.shape[2] or not linear.size:
            raise ValueError(f"matrices has shape {linear.shape}; give one square matrix per map, shape (n, d, d).")
        if shifts.shape != linear.shape[:2]:
            raise ValueError(f"translations has shape {shifts.shape}; give one per map, shape {linear.shape[:2]}.")
        vars(self).update(
            _maps=(linear, shifts),
            probabilities=_checked_probabilities(probabilities, linear),
            domains=None if domains is None else _checked_boxes(domains, *shifts.shape),
        )

    @property
    def matrices(self) -> Floats:
        """The Aᵢ, shape (n, d, d)."""
        return self._affine()[0]

    @property
    def translations(self) -> Floats:
        """The bᵢ, shape (n, d)."""
        return self._affine()[1]

    @overload
    def chaos_game(self, n: int, seed: Seed = None, return_maps: Literal[False] = False) -> Floats: ...
    @overload
    def chaos_game(self, n: int, seed: Seed = None, *, return_maps: Literal[True]) -> Cloud: ...
    def chaos_game(self, n: int, seed: Seed = None, return_maps: bool = False) -> Floats | Cloud:
        """Random points of the attractor.

        Parameters
        ----------
        n : int
            How many.
        seed : int or numpy.random.Generator, optional
            Makes the cloud repeatable.
        return_maps : bool
            Whether to return `maps` too.

        Returns
        -------
        points : ndarray, shape (n, d)
        maps : ndarray, shape (n,)
            The index of the map that made each point.
        """
        cloud = self._cloud(_whole(n, "n", 1, MOST_POINTS), chaos.generator(seed))
        return cloud if return_maps else cloud[0]

    def prefractal(self, k: int, start: ArrayLike | None = None) -> Floats:
        """The images of a polygon under every composition of k maps.

        Parameters
        ----------
        k : int
            The level; 0 gives `start` itself.
        start : array_like, shape (vertices, d), optional
            By default the corners of the attractor's bounding box.

        Returns
        -------
        ndarray, shape (m, vertices, d)
            Ordered by outermost map. A local system clips each polygon to a map's domain before applying the map.
        """
        level = _whole(k, "k", 0, MOST_LEVELS)
        polygon = corners(self._box) if start is None else finite(start, "start")
        dimension = self._maps[1].shape[1] if self._maps else 2
        if polygon.ndim != 2 or polygon.shape[1] != dimension or not polygon.size:
            raise ValueError(f"start has shape {polygon.shape}; give a polygon of shape (vertices, {dimension}).")
        outline = polygon if self._maps else subdivided(polygon)
        maps = len(self.probabilities)
        growth = maps if self.domains is None else self._local_growth() if start is None else 1.0
        return images(self._apply, maps, self.domains, outline, level, growth)

    def _local_growth(self) -> float:
        """A g such that a local system's bounding box has at least gᵏ images at level k."""
        return 1.0

    def _affine(self) -> tuple[Floats, Floats]:
        if self._maps is None:
            raise ValueError("These maps are not affine, so they have no matrices; that needs constant S and affine λ.")
        return self._maps

    def _apply(self, index: int, points: Floats) -> Floats:
        moved: Floats = points @ self.matrices[index].T + self.translations[index]
        return moved

    def _cloud(self, n: int, rng: np.random.Generator) -> Cloud:
        if self.domains is None:
            return chaos.global_cloud(*self._affine(), self.probabilities, n, rng)
        return chaos.local_cloud(*self._affine(), self.probabilities, self.domains, n, rng)

    @cached_property
    def _box(self) -> Floats:
        """The attractor's bounding box, shape (d, 2), approached from inside."""
        rng = np.random.default_rng(0)
        points, _ = self._cloud(20_000, rng)
        if self.domains is None and np.abs(np.linalg.eigvals(self.matrices)).max() < 1:
            # A cloud seldom reaches the tips, but extreme points are images of extreme points.
            axes = np.eye(points.shape[1])
            directions = np.vstack([axes, -axes, rng.normal(size=(1024, len(axes)))])
            points = np.vstack([points[:1024], chaos.fixed_points(*self._affine())])
            for _ in range(64):
                points = points[np.unique((directions @ points.T).argmax(axis=1))]
                points = np.vstack([points, *(self._apply(i, points) for i in range(len(self.matrices)))])
        return np.column_stack([points.min(axis=0), points.max(axis=0)])

    def __repr__(self) -> str:
        return f"<{'IFS' if self.domains is None else 'local IFS'} of {len(self.probabilities)} maps>"


class _GraphIFS(IFS):
    """The maps (x, y) ↦ (uᵢ(x), λᵢ(x) + Sᵢ(x)·y), affine or not."""

    _function: "FractalFunction"

    def __init__(self, f: "FractalFunction") -> None:
        widths = np.diff(f.knots)
        strips = np.stack([np.sort(f.domains), np.tile([-np.inf, np.inf], (widths.size, 1))], axis=1)
        affine = is_affine(f._operator)
        vars(self).update(
            _function=f,
            _maps=_graph_maps(f) if affine else None,
            probabilities=finite(widths / widths.sum(), "probabilities"),
            domains=None if affine and is_global(f._operator) else _checked_boxes(strips, widths.size, 2),
        )

    def _apply(self, index: int, points: Floats) -> Floats:
        if self._maps:
            return super()._apply(index, points)
        x, offset, scale = step(self._function._operator, np.full(len(points), index), points[:, 0])
        return np.column_stack([x, offset + scale * points[:, 1]])

    def _local_growth(self) -> float:
        # The images cover the interval, and each level narrows them by this factor or more.
        return float((np.ptp(self._function.domains, axis=1) / np.diff(self._function.knots)).min())

    def _cloud(self, n: int, rng: np.random.Generator) -> Cloud:
        knots = self._function.knots
        return chaos.graph_cloud(self._function, n, rng, (knots[0], knots[-1]))

    @cached_property
    def _box(self) -> Floats:
        first, last = self._function.knots[[0, -1]]
        low, high = self._function.envelope(np.unique(np.linspace(first, last, 257)))
        return np.array([[first, last], [low.min(), high.max()]])


def _graph_maps(f: "FractalFunction") -> tuple[Floats, Floats]:
    starts, finishes = f.domains.T
    offset = f._operator.offset.table
    matrices = np.zeros((starts.size, 2, 2))
    matrices[:, 0, 0] = np.diff(f.knots) / (finishes - starts)
    matrices[:, 1, 0] = offset[:, 1:].sum(axis=1) / (finishes - starts)
    matrices[:, 1, 1] = f._operator.scale.table[:, 0]
    translations = np.column_stack([f.knots[:-1], offset[:, 0]]) - matrices[:, :, 0] * starts[:, None]
    return finite(matrices, "matrices"), finite(translations, "translations")


def graph_ifs(f: "FractalFunction") -> IFS:
    """The IFS whose attractor is the closure of the graph of f."""
    return _GraphIFS(f)
