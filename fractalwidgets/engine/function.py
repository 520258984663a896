"""The fractal function: the fixed point of a Read–Bajraktarević operator."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from . import entries
from .arrays import Floats
from .calls import Call, recorded
from .entries import Entries, Entry
from .existence import require_bounded, require_integrable
from .inputs import EPSILON, Side, checked_domains, checked_edges, checked_knots, checked_points, is_left
from .iterates import Iterate, iterate
from .operator import Coefficients, Operator
from .values import Orbits

if TYPE_CHECKING:
    from .ifs import IFS


@dataclass(frozen=True, eq=False, init=False, repr=False)
class FractalFunction:
    """The function with f(uᵢ(x)) = λᵢ(x) + Sᵢ(x)·f(x) for x in Xᵢ, where uᵢ maps Xᵢ affinely onto piece i.

    Parameters
    ----------
    knots : array_like, shape (N + 1,)
        The strictly increasing ends of the pieces.
    scale, offset : entry, or list of N entries
        Sᵢ and λᵢ. An entry is a number, a `numpy.polynomial.Polynomial`, formula text or a callable; its variable x
        is the point in Xᵢ. Where some |Sᵢ| ≥ 1 the operator must still contract in L¹, and f then has iterates but
        no values.
    domains : array_like, shape (N, 2), optional
        Each Xᵢ as a pair (a, b): a goes to the piece's left end and b to its right end, so b < a reverses it.
        By default every domain is the whole interval.

    Examples
    --------
    >>> parabola = FractalFunction([0, 0.5, 1], 0.25, ["x", "1 - x"])
    >>> parabola([0.25, 0.5])
    array([0.75, 1.  ])
    """

    _operator: Operator
    _given_scale: tuple[Entry, ...] | None
    _given_offset: tuple[Entry, ...] | None

    @recorded("FractalFunction")
    def __init__(self, knots: ArrayLike, scale: Entries, offset: Entries, domains: ArrayLike | None = None) -> None:
        partition = checked_knots(knots)
        sources = checked_domains(domains, partition)
        scales = entries.coefficients(scale, sources, "scale")
        offsets = entries.coefficients(offset, sources, "offset")
        operator = Operator(partition, sources, scales, offsets, entries.norms(scales), entries.norms(offsets))
        require_integrable(operator)
        self._adopt(operator, scale, offset)

    @classmethod
    def _from_operator(cls, operator: Operator, scale: Entries | None = None) -> Self:
        """For constructors, which have checked their input; `scale` is what the caller wrote, if anything."""
        function = cls.__new__(cls)
        function._adopt(operator, scale, None)
        return function

    def _adopt(self, operator: Operator, scale: Entries | None, offset: Entries | None) -> None:
        def kept(given: Entries | None, parts: Coefficients) -> tuple[Entry, ...] | None:
            return None if given is None or parts.degree == 0 else entries.remembered(given, len(parts.table))

        vars(self).update(
            _operator=operator, _given_scale=kept(scale, operator.scale), _given_offset=kept(offset, operator.offset)
        )

    @property
    def _exact_call(self) -> Call | None:
        operator = self._operator
        if operator.scale.callables or operator.offset.callables:
            return None
        scale, offset = (entries.described(part, self.domains, None) for part in (operator.scale, operator.offset))
        return Call("FractalFunction", {"knots": self.knots, "scale": scale, "offset": offset, "domains": self.domains})

    def _repr_latex_(self) -> str:
        from .latex import function_latex

        return function_latex(self)

    @property
    def knots(self) -> Floats:
        """The ends of the pieces, shape (N + 1,)."""
        return self._operator.knots

    @property
    def domains(self) -> Floats:
        """The domains Xᵢ, shape (N, 2)."""
        return self._operator.domains

    @cached_property
    def scale(self) -> Floats | tuple[Entry, ...]:
        """The Sᵢ: a read-only array if all are constant, else a tuple of entries that the constructor accepts."""
        return entries.described(self._operator.scale, self.domains, self._given_scale)

    @cached_property
    def offset(self) -> Floats | tuple[Entry, ...]:
        """The λᵢ, in the same form as `scale`."""
        return entries.described(self._operator.offset, self.domains, self._given_offset)

    @property
    def contraction(self) -> float:
        """max‖Sᵢ‖∞, the operator's Lipschitz constant in the sup norm; sampled where Sᵢ is not a polynomial."""
        return float(self._operator.scale_norms.max())

    @cached_property
    def _orbits(self) -> Orbits:
        require_bounded(self._operator)
        return Orbits(self._operator)

    def __call__(self, x: ArrayLike, side: Side = "right") -> Floats:
        """Evaluate f.

        Parameters
        ----------
        x : array_like
            Points between the first and the last knot.
        side : {"right", "left"}
            Which limit to give at a jump. Each end of the interval has only one.

        Returns
        -------
        ndarray
            In the shape of `x`. Away from the knots, each is the value at a point within rounding of x.
        """
        points = checked_points(x, self.knots)
        return self._orbits.values(points.ravel(), is_left(side)).reshape(points.shape)[()]

    def jumps(self) -> Floats:
        """f(x) − f(x−) at the N − 1 interior knots."""
        ends = self._orbits.end_values
        return ends[2::2] - ends[1:-1:2]

    @cached_property
    def is_continuous(self) -> bool:
        """Whether every jump at a knot is zero up to rounding; any other jump would be an image of one of these.

        Formulas and callables are taken to be continuous on their domains. False if `contraction` is 1 or more,
        since f then has no values.
        """
        if self.contraction >= 1:
            return False
        operator = self._operator
        size = max(np.abs(self._orbits.end_values).max(), operator.offset_norms.max())
        # Coefficients written in x lose digits when the domain is short and far from 0.
        distance = (np.abs(self.domains[:, 0]) / np.abs(self._orbits.lengths)).max()
        swing = size if operator.offset.callables else np.abs(operator.offset.table[:, 1:]).sum(axis=1).max()
        rounding = 8 * EPSILON * (size + distance * swing) / (1 - self.contraction)
        return bool((np.abs(self.jumps()) <= 1e-12 * size + rounding).all())

    def envelope(self, edges: ArrayLike) -> tuple[Floats, Floats]:
        """Bound f over each interval between `edges`.

        Parameters
        ----------
        edges : array_like, shape (M + 1,)
            Strictly increasing points between the first and the last knot.

        Returns
        -------
        low, high : ndarray, shape (M,)
            Sure bounds for constant S and affine λ; estimates otherwise.
        """
        from .envelope import envelope

        require_bounded(self._operator)
        return envelope(self._operator, checked_edges(edges, self.knots))

    @recorded("FractalFunction.iterate")
    def iterate(self, k: int, start: Entry = 0) -> Iterate:
        """The k-th pre-fractal function.

        Parameters
        ----------
        k : int
            How many times to apply the operator, from 0 to 10,000.
        start : number, Polynomial, formula or callable
            The function on the whole interval that it is applied to.

        Returns
        -------
        Iterate
            A callable with `error_bound` and `envelope`.
        """
        return iterate(self._operator, k, start)

    @recorded("FractalFunction.ifs")
    def ifs(self) -> "IFS":
        """The iterated function system whose attractor is the graph."""
        from .ifs import graph_ifs

        return graph_ifs(self)

    def __repr__(self) -> str:
        pieces, first, last = len(self.domains), self.knots[0], self.knots[-1]
        return f"<FractalFunction on [{first:g}, {last:g}], N = {pieces}, max |S| = {self.contraction:g}>"
