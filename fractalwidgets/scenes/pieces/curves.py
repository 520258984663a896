"""The pieces of a general function, in any view of it: also along a curve."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...engine.arrays import Floats
from ...engine.general.function import GeneralFunction
from ...engine.general.rules import Linear
from ...engine.general.tracing import Points
from ..curves.look import component_of
from ..curves.trace import COARSE_BINS, tracer_of, whole
from ..scene import Axes, Copy, Reading, Stage, Viewport, figures, subscript
from .graphs import adding, scaling, squeezing
from .readings import REACH, graph_reading, rounded

SQUEEZE_STEPS = 16
"""The squeeze is so many straight moves, so that the copy slides along a curve and does not cut across."""


@dataclass(frozen=True, eq=False)
class CurvePieces:
    """The pieces of a function whose graph `place` takes to the picture."""

    f: GeneralFunction
    place: Callable[[Points], Floats]
    name: str
    component: int
    is_unrolled: bool
    has_sliders: bool = True

    @cached_property
    def _graph(self) -> tuple[Floats, Floats]:
        points = whole(self.f)
        return points.x, self.place(points)

    def _heights(self, x: Floats) -> Floats:
        return component_of(self.f(x), self.component)

    def reading(self, x: float, y: float, viewport: Viewport, axes: Axes | None) -> Reading:
        knots = self.f.knots
        if self.is_unrolled:
            return graph_reading(self._heights, knots, self.name, x, y, viewport, axes)
        along, places = self._graph
        distances = np.hypot(*(places - [x, y]).T)
        if distances.min() > REACH * (viewport.top - viewport.bottom):
            return Reading()
        at, written = rounded(float(along[distances.argmin()]), float(knots[-1] - knots[0]) / 1000, None)
        here = np.array([at]).clip(knots[0], knots[-1])
        values = self.f(here)
        across, up = self.place(Points(here, values))[0].tolist()
        text = f"x = {written}\n{self.name}(x) = {figures(component_of(values, self.component)[0], 4)}"
        return Reading(text, (across, up), int(knots[1:-1].searchsorted(here[0], side="right")))

    def copy(self, piece: int, viewport: Viewport) -> Copy | None:
        f = self.f
        if piece >= len(f.domains):
            return None
        (a, b), (left, right), rule = f.domains[piece].tolist(), f.knots[piece : piece + 2].tolist(), f.operator.rule
        x, y = tracer_of(f, COARSE_BINS).points(min(a, b), max(a, b))
        index = np.full(x.size, piece)
        squeezed, action = f.operator.partition.forwards(index, x).clip(left, right), rule.at(index, x)
        u, s, λ, v, domain = (subscript(symbol, piece + 1) for symbol in "usλvX")

        def stage(name: str, caption: str, *path: Points) -> Stage:
            return Stage(name, caption, np.array([self.place(points) for points in path]))

        slide = (Points(x + share * (squeezed - x), y) for share in np.linspace(0, 1, SQUEEZE_STEPS + 1)[1:])
        stages = [stage("Squeeze", squeezing(piece, (right - left) / (b - a)), *slide)]
        if isinstance(rule, Linear):
            factors = rule.scale(index, x)
            is_number = factors.ndim == 1 and not np.iscomplexobj(factors)
            caption = scaling(s, factors.real) if is_number else f"Multiply its values by {s}"
            stages.append(stage("Scale", caption, Points(squeezed, action(y) - action(0 * y))))
            stages.append(stage("Add", adding(piece), Points(squeezed, action(y))))
            right_side = f"{λ}(x) + {s} · {self.name[0]}(x)"
        else:
            stages.append(stage("Apply", f"Apply {v}: the copy is piece {piece + 1}", Points(squeezed, action(y))))
            right_side = f"{v}(x, {self.name[0]}(x))"
        source = "the whole graph" if abs(b - a) == f.knots[-1] - f.knots[0] else f"the graph over {domain}"
        return Copy(
            piece,
            f"Piece {piece + 1} is a copy of {source}",
            f"{self.name[0]}({u}(x)) = {right_side}",
            f"Start with {source}",
            self.place(Points(x, y)),
            tuple(stages),
            is_cloud=not f.is_continuous,
        )
