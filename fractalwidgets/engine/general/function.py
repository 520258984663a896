"""The fixed point of a general operator, and its iterates."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import latex
from ..arrays import Floats
from ..calls import recorded
from ..inputs import EPSILON, Side, checked_edges, checked_points, is_left, whole_number
from ..iterates import DEEPEST
from . import fields
from .callables import Values
from .fields import Field, Site
from .partitions import partition
from .rules import Linear, sample_points
from .system import System
from .tracing import Tracer

if TYPE_CHECKING:
    from ..ifs import IFS


def linear_rule(scale: Any, offset: Any, domains: Floats, site: Site) -> Linear:
    scales = fields.field(scale, domains, site, "scale", diagonal=True)
    return Linear(scales, fields.field(offset, domains, site, "offset"))


def _envelope(tracer: Callable[[int, float], Tracer], edges: Floats) -> tuple[Values, Values]:
    # A bin that straddles an edge gives its peak to one side only, so bins are much narrower than intervals.
    return tracer(min(max(32 * edges.size, 2048), 32_768), 1e-5).envelope(edges)


@dataclass(frozen=True, eq=False, init=False, repr=False)
class GeneralFunction:
    """The function with f(uᵢ(x)) = λᵢ(x) + Sᵢ(x)·f(x), for any monotone uᵢ and values in an algebra.

    Parameters
    ----------
    knots : array_like, shape (N + 1,)
        The strictly increasing ends of the pieces.
    scale, offset : number, formula or callable, or list of N entries
        Sᵢ and λᵢ. A list always has one entry per piece. An entry is a real or complex number, a Polynomial, a formula
        in x (and the imaginary unit i), a vector or matrix of these, or a callable that returns any such value.
        A vector S multiplies componentwise, and a matrix S multiplies vectors or matrices from the left.
    domains : array_like, shape (N, 2), optional
        As in `FractalFunction`.
    maps : list of N formulas or callables, optional
        The uᵢ, each strictly monotone from its domain onto its piece. None stands for the affine map.
    inverses : list of N formulas or callables, optional
        The inverses of the uᵢ. Those that are left out or None are found numerically.

    Examples
    --------
    >>> levy = GeneralFunction([0, 0.5, 1], [0.5 + 0.5j, 0.5 - 0.5j], [0, 0.5 + 0.5j])
    >>> complex(levy(0.25))
    0.5j
    """

    _system: System
    _site: Site

    @recorded("general.GeneralFunction")
    def __init__(
        self,
        knots: ArrayLike,
        scale: Any,
        offset: Any,
        domains: ArrayLike | None = None,
        maps: Any = None,
        inverses: Any = None,
    ) -> None:
        site = Site()
        pieces = partition(knots, domains, maps, inverses, site)
        vars(self).update(_system=System(pieces, linear_rule(scale, offset, pieces.given_domains, site)), _site=site)

    @classmethod
    def _from_system(cls, system: System, site: Site) -> Self:
        function = cls.__new__(cls)
        vars(function).update(_system=system, _site=site)
        return function

    @property
    def knots(self) -> Floats:
        """The ends of the pieces, shape (N + 1,)."""
        return self._system.partition.given_knots

    @property
    def domains(self) -> Floats:
        """The domains Xᵢ, shape (N, 2); the first of each pair goes to the piece's left end."""
        return self._system.partition.given_domains

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of one value."""
        return self._system.rule.centre.shape

    @property
    def contraction(self) -> float:
        """The operator's Lipschitz constant, in a norm that bounds every component; sampled unless S is constant."""
        return float(self._system.rule.factors.max())

    def __call__(self, x: ArrayLike, side: Side = "right") -> Values:
        """The values, of shape ``x.shape + self.shape``; left limits if `side` is "left"."""
        points = self._checked(x)
        values = self._system.values(points.ravel(), np.full(points.size, is_left(side)))
        return values.reshape(points.shape + self.shape)[()]

    def jumps(self) -> Values:
        """f(x) − f(x−) at the N − 1 interior knots."""
        ends = self._system.end_values
        return ends[2::2] - ends[1:-1:2]

    @cached_property
    def is_continuous(self) -> bool:
        """Whether every jump is zero up to rounding. The entries are taken to be continuous on their domains."""
        return bool((np.abs(self.jumps()) <= self._rounding).all())

    def envelope(self, edges: ArrayLike) -> tuple[Values, Values]:
        """Estimate the range of each component over each interval between `edges`.

        Returns
        -------
        low, high : ndarray, shape (M, *shape)
            Values that f takes; a peak very near an edge may be missed. Real and imaginary parts are separate.
        """
        return _envelope(self._tracer, checked_edges(edges, self.knots))

    @recorded("general.GeneralFunction.iterate")
    def iterate(self, k: int, start: Any = 0) -> "GeneralIterate":
        """The k-th pre-fractal function.

        Parameters
        ----------
        k : int
            How many times to apply the operator, from 0 to 10,000.
        start : entry or "chord"
            The function that it is applied to. The chord is the line between the first and the last value of f.
        """
        whole, level = self.knots[None, [0, -1]], whole_number(k, "k", 0, DEEPEST)
        if isinstance(start, str) and start == "chord":
            first, last = self._system.end_values[[0, -1], None]
            return GeneralIterate(self, level, Field(whole, first, last - first))
        initial = fields.shared(start, whole, self._site, "start").spread(np.ones(self.shape))
        if initial.shape != self.shape:
            raise ValueError(f"start has values of shape {initial.shape}; give a number or the shape {self.shape}.")
        if not np.can_cast(initial.start.dtype, self._system.rule.centre.dtype):
            raise ValueError("start is complex but the function is real; give a real start.")
        return GeneralIterate(self, level, initial)

    @recorded("general.GeneralFunction.ifs")
    def ifs(self) -> "IFS":
        """The maps (x, y) ↦ (uᵢ(x), vᵢ(x, y)), whose attractor is the graph. A point is x, then the real parts of y."""
        from .graphs import graph_ifs

        return graph_ifs(self._system)

    def _checked(self, x: ArrayLike) -> Floats:
        return checked_points(x, self.knots)

    def _tracer(self, bins: int, tolerance: float) -> Tracer:
        return Tracer(self._system, None, None, bins, tolerance)

    @property
    def _rounding(self) -> float:
        system = self._system
        piece, x = fields.across(self.domains, fields.PROBES)
        offsets = system.rule.at(piece, x)(np.repeat(system.rule.centre[None], x.size, axis=0))
        size = max(np.abs(system.end_values).max(), np.abs(offsets).max())
        distance = (np.abs(self.domains[:, 0]) / np.abs(system.partition.lengths)).max()
        return float(size * (1e-11 + 8 * EPSILON * distance) / (1 - self.contraction))

    @property
    def _kind(self) -> str:
        field = "complex" if self._system.rule.centre.dtype.kind == "c" else "real"
        names = ("values", "{}-vectors", "{} × {} matrices")
        return f"{field} {names[len(self.shape)].format(*self.shape)}"

    def _repr_latex_(self) -> str:
        linear = isinstance(self._system.rule, Linear)
        heading = "f(u_i(x)) = " + (r"\lambda_i(x) + S_i(x)\,f(x)" if linear else "v_i(x, f(x))")
        return self._table(heading, "u", "f")

    def _table(self, heading: str, map_name: str, name: str) -> str:
        def row(i: int) -> tuple[str, str, str]:
            domain, piece = (", ".join(map(latex.number, ends)) for ends in (self.domains[i], self.knots[i : i + 2]))
            return (
                rf"{map_name}_{{{i + 1}}}\colon [{domain}] \to [{piece}]",
                rf"\text{{contraction }} {latex.number(self._system.rule.factors[i])}",
                f"{name}({latex.number(self.knots[i])}) = {latex.matrix(self._system.end_values[2 * i])}",
            )

        return latex.display(heading, map(row, range(len(self.domains))), len(self.domains))

    def __repr__(self) -> str:
        return f"<GeneralFunction on [{self.knots[0]:g}, {self.knots[-1]:g}], {self._summary}>"

    @property
    def _summary(self) -> str:
        return f"N = {len(self.domains)}, {self._kind}, contraction {self.contraction:g}"


@dataclass(frozen=True, eq=False, repr=False)
class GeneralIterate:
    """The function Φᵏg, made by `GeneralFunction.iterate`.

    Attributes
    ----------
    limit : GeneralFunction
        The fixed point that the iterates approach.
    level : int
        The number k of times that the operator is applied.
    """

    limit: GeneralFunction
    level: int
    _initial: Field

    def __call__(self, x: ArrayLike, side: Side = "right") -> Values:
        """Values as in `GeneralFunction`. The start is taken to be continuous."""
        points = self.limit._checked(x)
        sides = np.full(points.size, is_left(side))
        values = self.limit._system.iterated(points.ravel(), sides, self.level, self._start)
        return values.reshape(points.shape + self.limit.shape)[()]

    @cached_property
    def error_bound(self) -> float:
        """Banach's bound ℓᵏ/(1 − ℓ)·‖Φg − g‖∞ on the error of every component, with the norm taken on samples.

        It is infinite if nonlinear vᵢ do not contract as far out as the start g.
        """
        system = self.limit._system
        piece, x = sample_points(self.limit.domains)
        start = self._start(x) + 0 * system.rule.centre
        contraction = system.rule.contraction_among(start)
        if contraction >= 1:
            return float("inf")
        moved, mapped = system.images(piece, x, start)
        step = mapped - self._start(moved)
        return float(contraction**self.level / (1 - contraction) * system.rule.norm(step).max())

    def envelope(self, edges: ArrayLike) -> tuple[Values, Values]:
        """The estimated range over each interval between `edges`, as in `GeneralFunction.envelope`."""
        return _envelope(self._tracer, checked_edges(edges, self.limit.knots))

    def _start(self, x: Floats) -> Values:
        return self._initial(np.zeros(x.size, dtype=np.intp), x)

    def _tracer(self, bins: int, tolerance: float) -> Tracer:
        return Tracer(self.limit._system, self.level, self._start, bins, tolerance)

    def _repr_latex_(self) -> str:
        bound = latex.number(self.error_bound).replace("inf", r"\infty")
        return latex.display(rf"\lVert \Phi^{{{self.level}}} g - f \rVert_\infty \le {bound}")

    def __repr__(self) -> str:
        return f"<iterate {self.level} of {self.limit!r}>"
