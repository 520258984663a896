"""What a non-stationary function and its trajectories have in common: values, envelope, cloud and integral."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Indices
from ..chaos import graph_cloud
from ..envelope import envelope
from ..existence import require_integrable
from ..function import FractalFunction
from ..inputs import Seed, Side, checked_edges, checked_points, generator, is_left, whole_number
from ..spans import spans
from .chain import Chain

MOST_POINTS = 50_000_000


class Graph(ABC):
    @property
    @abstractmethod
    def knots(self) -> Floats:
        """The knots of the outermost level."""

    @property
    @abstractmethod
    def _chain(self) -> Chain:
        """Raises if the function has no values."""

    @property
    def _integrand(self) -> Chain:
        return self._chain

    def __call__(self, x: ArrayLike, side: Side = "right") -> Floats:
        """Values in the shape of `x`, or left limits if `side` is "left"; as for `FractalFunction`."""
        points = checked_points(x, self.knots)
        return self._chain.values(points.ravel(), is_left(side)).reshape(points.shape)[()]

    def jumps(self) -> Floats:
        """f(x) − f(x−) at the interior knots of the outermost level. Deeper levels can add jumps of their own."""
        return self(self.knots[1:-1]) - self(self.knots[1:-1], "left")

    @property
    def is_continuous(self) -> bool:
        """Whether the pieces are seen to join, up to rounding, at every level that shows in the function."""
        return self._chain.is_continuous

    def envelope(self, edges: ArrayLike) -> tuple[Floats, Floats]:
        """Bound the function over each interval between `edges`.

        Parameters
        ----------
        edges : array_like, shape (M + 1,)
            Strictly increasing points of the interval.

        Returns
        -------
        low, high : ndarray, shape (M,)
            Sure bounds if every level has constant S and affine λ, and any start is affine; estimates otherwise.
        """
        operator, level = self._chain.drawn()
        return envelope(operator, checked_edges(edges, self.knots), level)

    def cloud(self, n: int, seed: Seed = None) -> Floats:
        """n random points of the graph, shape (n, 2), spread evenly in x. `seed` makes them repeatable."""
        return self._cloud(whole_number(n, "n", 1, MOST_POINTS), seed, (self.knots[0], self.knots[-1]))

    def integrate(self, a: ArrayLike | None = None, b: ArrayLike | None = None) -> Floats:
        """The integral from `a` to `b`, by default the ends of the interval; as `FractalFunction.integrate`."""
        lower = self.knots[0] if a is None else checked_points(a, self.knots, "a")
        upper = self.knots[-1] if b is None else checked_points(b, self.knots, "b")
        stack = self._integrand.stack
        if stack is None:
            raise ValueError("levels have too many or too narrow pieces to integrate; use fewer or wider ones.")
        try:
            require_integrable(stack)
        except ValueError:
            raise ValueError("levels stretch too much for an integral, even in L¹; lower some |S|.") from None
        return FractalFunction._from_operator(stack).integrate(lower, upper)

    def _cloud(self, n: int, seed: Seed, window: tuple[float, float]) -> Floats:
        if stack := self._chain.contracting_stack:
            return graph_cloud(FractalFunction._from_operator(stack), n, seed, window)[0]
        x = generator(seed).uniform(*window, n)
        return np.column_stack([x, self(x)])

    def _spans(self, edges: Floats, pixel: float, tilt: float = 0.0) -> tuple[Indices, Floats, Floats]:
        """What is drawn of f(x) − tilt·x; see `spans`."""
        operator, level = self._chain.drawn(pixel / 8)
        return spans(operator, edges, pixel, continuous=self.is_continuous, level=level, tilt=tilt)
