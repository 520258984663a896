"""Values of the fixed point or of an iterate, as the envelope samples them."""

from collections.abc import Callable, Sequence

import numpy as np

from .arrays import Floats
from .operator import Operator
from .values import CHUNK, Orbits

Start = Callable[[Floats], Floats]
Levels = tuple[Operator, ...]
"""Operators on one interval, outermost first."""
Depth = int | Levels | None
"""None for an operator's fixed point; else how often it is applied to a start, or which operators are."""


def unrolled(operator: Operator, level: Depth) -> Levels | None:
    return (operator,) * level if isinstance(level, int) else level


def levels_to_fade(operator: Operator, weight: float) -> int:
    """How many maps bring any weight below `weight`; capped for operators that hardly contract."""
    return int(np.log(weight) / np.log(np.clip(operator.scale_norms.max(), 0.01, 0.9999))) + 1


def rough_sample(operator: Operator, x: Floats, levels: Levels | None, start: Start | None) -> Floats:
    """As `sample`, but summing the fixed point only as far as a picture of the range of `x` can show."""
    if levels is None:
        fraction = float(np.ptp(x) / np.ptp(operator.knots))
        if fraction > 0.01 and operator.scale_norms.max() < 0.99:
            orbits = Orbits(operator)
            knots, ends = operator.knots, orbits.end_values
            corners, steps = np.append(ends[::2], ends[-1]), levels_to_fade(operator, 1e-3 * fraction**2)
            return orbits.iterated(x, False, steps, lambda u: np.asarray(np.interp(u, knots, corners)))
    return sample(operator, x, levels, start)


def sample(operator: Operator, x: Floats, levels: Levels | None = None, start: Start | None = None) -> Floats:
    """The fixed point at `x`, or `levels` applied to `start` (default 0)."""
    if levels is None:
        return Orbits(operator).values(x, False)
    return composed(levels, x, False, start or np.zeros_like)


def composed(levels: Sequence[Operator], x: Floats, left: bool, start: Start, floor: float = 0.0) -> Floats:
    """T₁∘T₂∘…∘Tₖ applied to `start`, at the flat array `x`. An orbit stops once its weight is below `floor`."""
    if not levels:
        return start(x)
    orbits = {operator: Orbits(operator) for operator in set(levels)}
    origin, result = orbits[levels[0]].origin, np.empty(x.size)
    for first in range(0, x.size, CHUNK):
        points = x[first : first + CHUNK] - origin
        sides, total, weight = np.full(points.size, left), np.zeros(points.size), np.ones(points.size)
        for depth, operator in enumerate(levels):
            piece, t, points, sides = orbits[operator].step(points, sides)
            total += weight * operator.offset(piece, t)
            weight *= operator.scale(piece, t)
            if floor and depth % 8 == 7:
                weight[np.abs(weight) < floor] = 0
                if not weight.any():
                    break
        result[first : first + CHUNK] = total + weight * start(points + origin)
    return result
