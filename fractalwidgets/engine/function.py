"""The fractal function: the fixed point of a Read–Bajraktarević operator."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import entries
from .arrays import Floats, finite, representable
from .calls import Call, recorded
from .entries import Entries, Entry
from .existence import require_bounded, require_integrable
from .inputs import EPSILON, Side, checked_domains, checked_edges, checked_knots, checked_points, is_left
from .iterates import Iterate, iterate
from .operator import Coefficients, Operator
from .values import Orbits

if TYPE_CHECKING:
    from .calculus.method import Method
    from .calculus.primitive import Primitive
    from .ifs import IFS
    from .regularity import Regularity


def checked_operator(knots: ArrayLike, scale: Entries, offset: Entries, domains: ArrayLike | None = None) -> Operator:
    """The operator for the arguments of `FractalFunction`, whether or not it contracts."""
    partition = checked_knots(knots)
    sources = checked_domains(domains, partition)
    scales, offsets = entries.coefficients(scale, sources, "scale"), entries.coefficients(offset, sources, "offset")
    return entries.assembled(partition, sources, scales, offsets)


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
        self._adopt(checked_operator(knots, scale, offset, domains), scale, offset)
        require_integrable(self._operator)

    @classmethod
    def _from_operator(cls, operator: Operator, scale: Entries | None = None, offset: Entries | None = None) -> Self:
        """For constructors, which have checked their input; `scale` and `offset` are what the caller wrote."""
        function = cls.__new__(cls)
        function._adopt(operator, scale, offset)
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
        with np.errstate(over="ignore", invalid="ignore"):
            values = self._orbits.values(points.ravel(), is_left(side))
        return representable(values, "f", "scale offset down").reshape(points.shape)[()]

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

    @cached_property
    def _method(self) -> "Method":
        from .calculus.method import Method

        return Method(self._operator)

    @cached_property
    def _primitive(self) -> "Primitive":
        from .calculus.primitive import Primitive

        return Primitive.of(self._method)

    def integrate(self, a: ArrayLike | None = None, b: ArrayLike | None = None) -> Floats:
        """∫ f(x) dx from `a` to `b`, which default to the first and the last knot and may be arrays that broadcast.

        This and the other integrals come from the equation and not from samples, so an unbounded f has them too.
        They are right to about 1e-10 for constant S, smooth λ and domains between knots. Otherwise they are refined
        to 1e-6 of max|kernel|·∫|f|, and warn if they fall short of that.
        """
        return self._primitive.between(a, b)

    def moment(self, m: ArrayLike) -> Floats:
        """∫ xᵐ·f(x) dx, for a whole number `m` from 0 to 200 or an array of them (*Histopolation* Theorem 4.4)."""
        from .calculus.transforms import moment

        return moment(self._method, m)

    def fourier(self, s: ArrayLike) -> NDArray[np.complex128]:
        """∫ exp(isx)·f(x) dx, in the shape of `s`."""
        from .calculus.transforms import fourier

        return fourier(self._method, s)

    def laplace(self, s: ArrayLike) -> NDArray[Any]:
        """∫ exp(−sx)·f(x) dx over the interval, in the shape of `s`; complex if `s` is."""
        from .calculus.transforms import laplace

        return laplace(self._method, s)

    def stieltjes(self, s: ArrayLike) -> NDArray[Any]:
        """∫ f(x)/(s − x) dx for `s` off the interval, in the shape of `s`; complex if `s` is."""
        from .calculus.transforms import stieltjes

        return stieltjes(self._method, s)

    def inner(self, other: "FractalFunction") -> float:
        """∫ f(x)·other(x) dx over their common interval. The two may differ in S, knots and domains."""
        from .calculus.products import inner

        if not isinstance(other, FractalFunction):
            raise ValueError(f"other must be a FractalFunction, not {type(other).__name__}.")
        return inner(self, other)

    def norm(self) -> float:
        """The L² norm, (∫ f(x)² dx)^½."""
        return float(np.sqrt(max(self.inner(self), 0)))

    @recorded("FractalFunction.antiderivative")
    def antiderivative(self) -> "FractalFunction":
        """The integral from the first knot to x. Its scaling factors are aᵢSᵢ, where aᵢ is the slope of uᵢ."""
        primitive = self._from_operator(self._primitive.operator)
        vars(primitive)["_integrand"] = self._operator
        return primitive

    @recorded("FractalFunction.derivative")
    def derivative(self) -> "FractalFunction":
        """f′, whose scaling factors are Sᵢ/aᵢ. At a corner of f it jumps, and `side` chooses the one-sided slope.

        Raises
        ------
        ValueError
            With the reason, unless f is continuous and each |Sᵢ| is below |aᵢ| or copies only a polynomial.
        """
        from .calculus.derivative import derivative

        return self._from_operator(vars(self).get("_integrand") or derivative(self))

    def dimension(self) -> float:
        """The box dimension of the graph.

        For a continuous f with constant S it is the D with Σ|Sᵢ|aᵢ^(D−1) = 1, or 1 if Σ|Sᵢ| ≤ 1 or f is a polynomial;
        a local function has a spectral radius in place of the sum. Where no formula is known, as when f jumps, it is
        an estimate by box counting, and a warning says so.
        """
        from .calculus.dimension import dimension

        return dimension(self)

    @recorded("FractalFunction.regularity")
    def regularity(self, p: float = 2.0, s: float | None = None, m: int = 1) -> "Regularity":
        """A table of the spaces that f lies in, with the test behind each verdict.

        Parameters
        ----------
        p : float
            The exponent of L^p and W^{m,p}, above 0 and up to infinity.
        s : float, optional
            A Hölder exponent to test.
        m : int
            The order of Cᵐ and W^{m,p}.
        """
        from .regularity import regularity

        return regularity(self, p, s, m)

    __array_ufunc__ = None  # So that a NumPy number on the left defers to the methods below.

    @recorded("FractalFunction.__add__")
    def __add__(self, other: "FractalFunction | float") -> "FractalFunction":
        """The sum with a number, or with a function that has the same knots, domains and S."""
        from .calculus.linear import plus, plus_number

        if isinstance(other, FractalFunction):
            return self._from_operator(plus(self._operator, other._operator), self._given_scale)
        if not isinstance(other, Real):
            return NotImplemented
        return self._from_operator(plus_number(self._operator, float(finite(other, "the term"))), self._given_scale)

    @recorded("FractalFunction.__mul__")
    def __mul__(self, factor: float) -> "FractalFunction":
        from .calculus.linear import times

        if not isinstance(factor, Real):
            return NotImplemented
        return self._from_operator(times(self._operator, float(finite(factor, "the factor"))), self._given_scale)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "FractalFunction":
        return self * -1

    def __sub__(self, other: "FractalFunction | float") -> "FractalFunction":
        return self + other * -1.0 if isinstance(other, FractalFunction | Real) else NotImplemented

    def __rsub__(self, other: float) -> "FractalFunction":
        return (-self).__add__(other)

    def __truediv__(self, divisor: float) -> "FractalFunction":
        if not isinstance(divisor, Real):
            return NotImplemented
        if not finite(divisor, "the divisor"):
            raise ValueError("the divisor is 0; give another number.")
        return self * (1 / float(divisor))

    def __repr__(self) -> str:
        pieces, first, last = len(self.domains), self.knots[0], self.knots[-1]
        return f"<FractalFunction on [{first:g}, {last:g}], N = {pieces}, max |S| = {self.contraction:g}>"
