"""The Read–Bajraktarević operator, as checked data.

Each piece has a local coordinate t in [0, 1]. The point a + t·(b − a) of the domain Xᵢ = (a, b) goes to the point
knots[i] + t·(knots[i+1] − knots[i]) of the piece, so a reversed domain is one with b < a.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class Coefficients:
    """One function per piece: all the Sᵢ, or all the λᵢ.

    Polynomials are held in t, where they stay well conditioned on intervals far from zero.
    """

    table: Floats
    """(pieces, degree + 1) ascending coefficients in t; a zero row where the piece has a callable."""
    callables: dict[int, Callable[[Floats], Floats]]
    """The pieces that are not polynomials, as functions of t."""

    def __call__(self, piece: Indices, t: Floats) -> Floats:
        values = self.table[:, -1].take(piece)
        for column in self.table.T[-2::-1]:
            values = values * t + column.take(piece)
        for index, function in self.callables.items():
            chosen = np.flatnonzero(piece == index)
            if chosen.size:
                values[chosen] = function(t[chosen])
        return values

    @property
    def degree(self) -> float:
        """The highest degree, infinite if some piece is not a polynomial."""
        return np.inf if self.callables else self.table.shape[1] - 1


@dataclass(frozen=True, eq=False)
class Operator:
    """g ↦ Φg, where Φg(uᵢ(x)) = λᵢ(x) + Sᵢ(x)·g(x) for x in Xᵢ."""

    knots: Floats
    domains: Floats
    scale: Coefficients
    offset: Coefficients
    scale_norms: Floats
    """‖Sᵢ‖∞ for each piece; sampled where Sᵢ is a callable."""
    offset_norms: Floats

    @property
    def is_affine(self) -> bool:
        """Whether S is constant and λ affine, so that the maps of the graph are affine."""
        return self.scale.degree == 0 and self.offset.degree <= 1

    @property
    def is_global(self) -> bool:
        """Whether every domain is the whole interval."""
        return bool((np.sort(self.domains) == self.knots[[0, -1]]).all())
