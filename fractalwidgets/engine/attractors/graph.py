"""The system whose attractor is the graph of a fractal function: (x, y) ↦ (uᵢ(x), λᵢ(x) + Sᵢ(x)·y)."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator

from ..arrays import Floats, Indices, finite
from ..chaos import graph_cloud
from ..words import step
from .contraction import Contraction, judge_affine
from .domains import checked_domains
from .game import WALKERS, Batch
from .maps import AffineMaps, CallableMaps
from .system import System

if TYPE_CHECKING:
    from ..function import FractalFunction


@dataclass(frozen=True, eq=False)
class GraphSystem(System):
    """The function knows its own values, so nothing need be found by iterating the maps."""

    function: "FractalFunction" = field(kw_only=True)

    @property
    def slopes(self) -> Floats:
        return np.asarray(np.diff(self.function.knots) / np.ptp(self.function.domains, axis=1))

    @property
    def is_global(self) -> bool:
        """Whether the function is. Its system may have domains all the same, to keep curved maps to the interval."""
        return self.function._operator.is_global

    @cached_property
    def verdict(self) -> Contraction:
        if isinstance(self.maps, AffineMaps):
            return judge_affine(self.maps, self.probabilities)
        # Weighting x heavily enough leaves only the diagonal of each Jacobian, if S and λ are Lipschitz.
        diagonals = np.column_stack([self.slopes, self.function._operator.scale_norms])
        linear = judge_affine(AffineMaps(diagonals[:, None] * np.eye(2), np.zeros_like(diagonals)), self.probabilities)
        return Contraction("norm" if linear.is_uniform else linear.kind, linear.factor, linear.culprit, True)

    @property
    def has_net(self) -> bool:
        return False

    def cloud(self, n: int, rng: Generator, labelled: bool = True) -> Batch:
        first, last = self.function.knots[[0, -1]]
        points, pieces = graph_cloud(self.function, n, rng, (first, last))
        return points.T, pieces

    def batches(self, rng: Generator) -> Iterator[Batch]:
        while True:
            points, pieces = self.cloud(8 * WALKERS, rng)
            for part in np.split(rng.permutation(pieces.size), 8):
                yield points.take(part, axis=1), pieces[part]

    @cached_property
    def sample(self) -> Batch:
        if self.domains is None and self.verdict.is_uniform:
            return super().sample
        return self.cloud(WALKERS, np.random.default_rng(0))

    @cached_property
    def box(self) -> Floats:
        first, last = self.function.knots[[0, -1]]
        low, high = self.function.envelope(np.unique(np.linspace(first, last, 257)))
        return np.array([[first, last], [low.min(), high.max()]])

    @cached_property
    def space(self) -> Floats:
        return self.box

    @cached_property
    def dimension(self) -> float:
        return super().dimension if self.domains is None else float(self.function.dimension())


def graph_system(f: "FractalFunction") -> GraphSystem:
    widths, affine = np.diff(f.knots), f._operator.is_affine
    strips = np.stack([np.sort(f.domains), np.tile([-np.inf, np.inf], (widths.size, 1))], axis=1)
    domains = None if affine and f._operator.is_global else checked_domains(strips, widths.size, 2)
    moves = tuple(partial(_move, f, index) for index in range(widths.size))
    maps = _affine_maps(f) if affine else CallableMaps(moves, np.array([f.knots[0], 0.0]))
    return GraphSystem(maps, finite(widths / widths.sum(), "probabilities"), domains, function=f)


def _move(f: "FractalFunction", index: int, points: Floats) -> Floats:
    piece: Indices = np.full(points.shape[1], index)
    x, offset, scale = step(f._operator, piece, points[0].clip(*np.sort(f.domains[index])))
    return np.array([x, offset + scale * points[1]])


def _affine_maps(f: "FractalFunction") -> AffineMaps:
    starts, finishes = f.domains.T
    offset = f._operator.offset.table
    matrices = np.zeros((starts.size, 2, 2))
    matrices[:, 0, 0] = np.diff(f.knots) / (finishes - starts)
    matrices[:, 1, 0] = offset[:, 1:].sum(axis=1) / (finishes - starts)
    matrices[:, 1, 1] = f._operator.scale.table[:, 0]
    translations = np.column_stack([f.knots[:-1], offset[:, 0]]) - matrices[:, :, 0] * starts[:, None]
    return AffineMaps(finite(matrices, "matrices"), finite(translations, "translations"))
