"""What a non-stationary function and its trajectories have in common: each is a chain of operators."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from ..arrays import Floats, Values, real_parts
from ..attractors.ifs import MOST_POINTS
from ..calculus.primitive import Primitive
from ..core.chain import Chain
from ..core.chaos import graph_cloud
from ..envelope.bounds import envelope
from ..functions.base import PiecewiseFunction
from ..general.composition import Composition
from ..general.integrals import running_integral
from ..general.tracing import traced_envelope
from ..inputs import Seed, generator, whole_number


class ChainFunction(PiecewiseFunction):
    """The first function of a `Chain`, or with general levels a `Composition`."""

    @property
    @abstractmethod
    def chain(self) -> Chain:
        """Internal: the operators. Raises ValueError if the function has no values."""

    @property
    @abstractmethod
    def composition(self) -> Composition | None:
        """Internal: what stands for the chain if some level is a `GeneralFunction`."""

    @property
    def is_continuous(self) -> bool:
        return (self.composition or self.chain).is_continuous

    def cloud(self, n: int, seed: Seed = None) -> Floats:
        """n random points of the graph, spread evenly in x; `seed` makes them repeatable.

        A row is x, then the real numbers of the value.
        """
        count, window = whole_number(n, "n", 1, MOST_POINTS), (self.knots[0], self.knots[-1])
        if not self.composition and (stack := self.chain.contracting_stack):
            return graph_cloud(stack, count, seed, window)[0]
        x = generator(seed).uniform(*window, count)
        return np.column_stack([x, real_parts(self(x))])

    def _values(self, x: Floats, left: bool) -> Values:
        return self.composition.values(x, np.full(x.size, left)) if self.composition else self.chain.values(x, left)

    def _envelope(self, edges: Floats) -> tuple[Values, Values]:
        if self.composition:
            return traced_envelope(self.composition, edges)
        operator, level = self.chain.drawn()
        return envelope(operator, edges, level)

    @property
    def _integrand(self) -> Chain:
        """The chain to integrate, which may exist even where `chain` is refused."""
        return self.chain

    @cached_property
    def _primitive(self) -> Callable[[Floats], Values]:
        return running_integral(self.composition) if self.composition else Primitive.of_chain(self._integrand)
