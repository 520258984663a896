"""Values of the fixed point or of an iterate, as the envelope samples them."""

from collections.abc import Callable

import numpy as np

from .arrays import Floats
from .operator import Operator
from .values import Orbits

Start = Callable[[Floats], Floats]


def levels_to_fade(operator: Operator, weight: float) -> int:
    """How many maps bring any weight below `weight`; capped for operators that hardly contract."""
    return int(np.log(weight) / np.log(np.clip(operator.scale_norms.max(), 0.01, 0.9999))) + 1


def rough_sample(operator: Operator, x: Floats, level: int | None, start: Start | None) -> Floats:
    """As `sample`, but summing the fixed point only as far as a picture of the range of `x` can show."""
    if level is None:
        fraction = float(np.ptp(x) / np.ptp(operator.knots))
        if fraction > 0.01 and operator.scale_norms.max() < 0.99:
            orbits = Orbits(operator)
            knots, ends = operator.knots, orbits.end_values
            corners, steps = np.append(ends[::2], ends[-1]), levels_to_fade(operator, 1e-3 * fraction**2)
            return orbits.iterated(x, False, steps, lambda u: np.asarray(np.interp(u, knots, corners)))
    return sample(operator, x, level, start)


def sample(operator: Operator, x: Floats, level: int | None = None, start: Start | None = None) -> Floats:
    """The fixed point at `x`, or iterate `level` from `start` (default 0)."""
    orbits = Orbits(operator)
    if level is None:
        return orbits.values(x, False)
    return orbits.iterated(x, False, level, start or np.zeros_like)
