"""The running integral F, which is itself a fractal function: its scaling factors are aᵢSᵢ."""

from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from .. import entries, tables
from ..arrays import Floats, Indices
from ..inputs import checked_points
from ..operator import Coefficients, Operator
from ..values import Orbits
from .exact import Exact
from .linear import multiplied
from .mesh import Mesh
from .method import Method, settled
from .polynomials import as_table
from .transfer import Transfer, slopes

_PROBES = np.linspace(0, 1, 98)


class Primitive:
    """F(x) = ∫ f from the first knot to x."""

    def __init__(self, solved: Exact | Mesh) -> None:
        self._solved, self._knots, self._domains = solved, solved.operator.knots, solved.operator.domains
        self._slopes = slopes(self._knots, self._domains)
        scale = multiplied(solved.operator.scale, self._slopes)
        self._equation = entries.assembled(self._knots, self._domains, scale, self._offset())

    @classmethod
    def of(cls, method: Method) -> "Primitive":
        if method.exact is not None:
            return cls(method.exact)
        if method.rough:
            return cls(method.mesh(0))
        first, length = method.operator.knots[0], np.ptp(method.operator.knots)
        probes = np.minimum(first + length * _PROBES, method.operator.knots[-1])
        size = method.mesh(0).size * length
        return cls(method.mesh(settled(lambda level: cls(method.mesh(level))(probes), method.levels, size)[1]))

    def __call__(self, x: Floats) -> Floats:
        solved, orbits = self._solved, self._orbits
        if isinstance(solved, Mesh) and self._may_diverge:
            return np.asarray(np.interp(x - orbits.origin, solved.nodes, solved.running))
        return orbits.values(x.ravel(), False).reshape(x.shape)

    def between(self, a: ArrayLike | None, b: ArrayLike | None) -> Floats:
        lower = self._knots[:1].reshape(()) if a is None else checked_points(a, self._knots, "a")
        upper = self._knots[-1:].reshape(()) if b is None else checked_points(b, self._knots, "b")
        try:
            np.broadcast_shapes(lower.shape, upper.shape)
        except ValueError:
            raise ValueError(f"a and b must have matching shapes, not {lower.shape} and {upper.shape}.") from None
        return self(upper) - self(lower)

    @property
    def operator(self) -> Operator:
        """F's operator. Where some |aᵢSᵢ| ≥ 1 that would have no values, so then S is 0 and λ is F itself."""
        if self._equation.scale_norms.max() < 1:
            return self._equation
        pieces = len(self._domains)
        nothing = entries.from_table(np.zeros((pieces, 1)), "scale")
        return entries.assembled(
            self._knots, self._domains, nothing, entries.from_rule(partial(_on_pieces, self), pieces)
        )

    @cached_property
    def _orbits(self) -> Orbits:
        return Orbits(self._equation)

    @cached_property
    def _may_diverge(self) -> bool:
        """On domains between knots the product of the aᵢSᵢ along an orbit fades even if single factors exceed 1."""
        return bool(self._equation.scale_norms.max() >= 1) and not Transfer(self._knots, self._domains).on_knots

    def _offset(self) -> Coefficients:
        solved, widths = self._solved, np.diff(self._knots)
        if isinstance(solved, Exact):
            running = np.concatenate([[0], (widths * solved.moments(1)[0][:, 0]).cumsum()])
            start = running[self._knots.searchsorted(self._domains[:, 0])]
            offset, constants = solved.offset, running[:-1] - solved.scale * self._slopes * start
        elif solved.operator.scale.degree or (table := as_table(solved.operator.offset)) is None:
            return entries.from_rule(solved.remainder, widths.size)
        else:
            offset, constants = table, solved.remainder(np.arange(widths.size), np.zeros(widths.size))
        return entries.from_table(tables.total(widths[:, None] * tables.integral(offset), constants[:, None]), "∫f")


def _on_pieces(primitive: Primitive, piece: Indices, t: Floats) -> Floats:
    left, right = primitive._knots[piece], primitive._knots[piece + 1]
    return primitive(np.where(t < 1, np.minimum(left + t * (right - left), right), right))
