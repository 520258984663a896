"""Pre-fractal functions: the operator applied k times to a start."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from . import entries, tables
from .arrays import Floats, Indices, pairs
from .inputs import Side, checked_edges, checked_points, is_left, whole_number
from .operator import Coefficients, Operator
from .samples import iterated

DEEPEST = 10_000


@dataclass(frozen=True, eq=False)
class Iterate:
    """The function Φᵏg, made by `FractalFunction.iterate`.

    Attributes
    ----------
    level : int
        The number k of times that the operator is applied.
    """

    _operator: Operator = field(repr=False)
    level: int
    _start: Callable[[Floats], Floats] = field(repr=False)
    _start_on_domains: Coefficients = field(repr=False)
    _start_on_pieces: Coefficients = field(repr=False)

    def __call__(self, x: ArrayLike, side: Side = "right") -> Floats:
        """Values in the shape of `x`; left limits if `side` is "left". The start is taken to be continuous."""
        points = checked_points(x, self._operator.knots)
        with np.errstate(over="ignore", invalid="ignore"):
            values = iterated((self._operator,) * self.level, points.ravel(), is_left(side), self._start)
        if not np.isfinite(values).all():
            raise ValueError(f"k = {self.level} makes this iterate too large for a float; choose a lower level.")
        return values.reshape(points.shape)[()]

    @cached_property
    def error_bound(self) -> float:
        """Banach's bound sᵏ/(1 − s)·‖Φg − g‖∞ on the distance to the limit, where s = max‖Sᵢ‖∞.

        It is infinite if s ≥ 1, and rests on samples if S, λ or the start g is not a polynomial.
        """
        contraction = float(self._operator.scale_norms.max())
        if contraction >= 1:
            return float("inf")
        return contraction**self.level / (1 - contraction) * float(entries.norms(self._first_step()).max())

    def envelope(self, edges: ArrayLike) -> tuple[Floats, Floats]:
        """Lower and upper bounds over each interval between `edges`, as in `FractalFunction.envelope`."""
        from .envelope import envelope

        checked = checked_edges(edges, self._operator.knots)
        return envelope(self._operator, checked, level=self.level, start=self._start)

    def _first_step(self) -> Coefficients:
        """Φg − g on each piece."""
        scale, offset = self._operator.scale, self._operator.offset
        source, target = self._start_on_domains, self._start_on_pieces
        if not any(part.callables for part in (scale, offset, source, target)):
            table = tables.total(offset.table, tables.product(scale.table, source.table), -target.table)
            return entries.from_table(table, "start")

        def step(piece: Indices, t: Floats) -> Floats:
            return offset(piece, t) + scale(piece, t) * source(piece, t) - target(piece, t)

        return entries.from_rule(step, len(scale.table))


def iterate(operator: Operator, k: int, start: entries.Entry) -> Iterate:
    return Iterate(
        operator,
        whole_number(k, "k", 0, DEEPEST),
        entries.as_function(start, "start"),
        entries.shared(start, operator.domains, "start"),
        entries.shared(start, pairs(operator.knots), "start"),
    )
