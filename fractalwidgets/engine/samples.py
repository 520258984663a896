"""Values of the fixed point or of an iterate, as the envelope samples them."""

from collections.abc import Callable

import numpy as np

from .arrays import Floats
from .operator import Operator
from .values import Orbits

Start = Callable[[Floats], Floats]


def sample(operator: Operator, x: Floats, level: int | None = None, start: Start | None = None) -> Floats:
    """The fixed point at `x`, or iterate `level` from `start` (default 0)."""
    orbits = Orbits(operator)
    if level is None:
        return orbits.values(x, False)
    return orbits.iterated(x, False, level, start or np.zeros_like)
