"""The system whose attractor is the graph of a general function: (x, y) ↦ (uᵢ(x), vᵢ(x, y))."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from numpy.random import Generator

from ..arrays import Floats
from ..attractors import system as attractors
from ..attractors.contraction import Contraction
from ..attractors.domains import box_of, checked_domains
from ..attractors.game import WALKERS, Batch
from ..attractors.maps import CallableMaps
from ..ifs import IFS
from ..inputs import frozen
from . import fields
from .system import System
from .tracing import Points, Tracer, real_parts


@dataclass(frozen=True, eq=False)
class _Graph:
    """Goes between points (x, y) and columns of real coordinates, where x may stand for a point on a curve."""

    system: System
    place: Callable[[Floats], Floats]
    locate: Callable[[Floats], Floats]

    def columns(self, points: Points) -> Floats:
        return np.vstack([self.place(points.x).T, real_parts(points.y).T])

    def move(self, index: int, columns: Floats) -> Floats:
        centre = self.system.rule.centre
        places, parts = np.split(columns.T, [-real_parts(centre[None]).size], axis=1)
        x = self.locate(places).clip(*np.sort(self.system.partition.given_domains[index]))
        y = np.ascontiguousarray(parts).view(centre.dtype).reshape(-1, *centre.shape)
        return self.columns(Points(*self.system.images(np.full(x.size, index), x, y)))


@dataclass(frozen=True, eq=False)
class _GraphSystem(attractors.System):
    """The function knows its own values, so every walker starts on the attractor."""

    graph: _Graph = field(kw_only=True)

    @cached_property
    def verdict(self) -> Contraction:
        # With x weighted heavily enough, as in Theorem 6.1 of *Curves*, only the slopes of uᵢ and of vᵢ in y count.
        partition = self.graph.system.partition
        piece, x = fields.across(partition.given_domains, np.linspace(0, 1, 257))
        rises, runs = (np.diff(part.reshape(-1, 257)) for part in (partition.forwards(piece, x), x))
        factors = np.maximum(np.abs(rises / runs).max(axis=1), self.graph.system.rule.factors)
        if factors.max() < 1 - 1e-9:
            return Contraction("norm", float(factors.max()), estimated=True)
        return Contraction("none", float(factors.max()), int(factors.argmax()) + 1, True)

    @property
    def is_empty(self) -> bool:
        return False

    def batches(self, rng: Generator) -> Iterator[Batch]:
        system, knots = self.graph.system, self.graph.system.partition.given_knots
        while True:
            x = rng.uniform(knots[0], knots[-1], WALKERS)
            y = system.values(x, np.zeros(WALKERS, dtype=bool))
            yield self.graph.columns(Points(x, y)), knots[1:-1].searchsorted(x, side="right")
            # A step forwards costs far less than a value, but a local map cannot take every point.
            while self.domains is None:
                piece = rng.choice(self.maps.count, WALKERS, p=self.probabilities)
                x, y = system.images(piece, x, y)
                yield self.graph.columns(Points(x, y)), piece

    @cached_property
    def sample(self) -> Batch:
        knots = self.graph.system.partition.given_knots
        points = Tracer(self.graph.system, None, None, 4096, 1e-6).points(knots[0], knots[-1])
        return self.graph.columns(points), knots[1:-1].searchsorted(points.x, side="right")

    @cached_property
    def box(self) -> Floats:
        return box_of(self.sample[0])

    @cached_property
    def space(self) -> Floats:
        return self.box


def graph_ifs(
    system: System,
    place: Callable[[Floats], Floats] = lambda x: x[:, None],
    locate: Callable[[Floats], Floats] = np.ravel,
) -> IFS:
    """`place` takes n values of x to the (n, m) points that stand for them, and `locate` undoes it."""
    graph, partition = _Graph(system, place, locate), system.partition
    start = graph.columns(Points(partition.given_knots[:1], system.end_values[:1]))[:, 0]
    maps = CallableMaps(tuple(partial(graph.move, index) for index in range(partition.widths.size)), start)
    strips = np.tile([-np.inf, np.inf], (maps.count, maps.ndim, 1))
    strips[:, 0] = np.sort(partition.given_domains)
    is_global = (strips[:, 0] == partition.given_knots[[0, -1]]).all()
    domains = None if is_global else checked_domains(strips, maps.count, maps.ndim)
    chances = frozen(partition.widths / partition.widths.sum())
    ifs = IFS.__new__(IFS)
    vars(ifs).update(
        _maps=maps, _probabilities=chances, _domains=domains, _system=_GraphSystem(maps, chances, domains, graph=graph)
    )
    return ifs
