"""Values that are right to about the spacing of the points asked for: enough for a picture that moves.

On a fixed grid an operator is one table look-up, so that deep levels cost next to nothing. Points that lie closer
than the grid are first followed exactly, until the maps have spread them out.
"""

from functools import lru_cache

import numpy as np

from .arrays import Floats, Indices
from .operator import Operator
from .samples import Levels, levels_to_fade
from .values import InverseMaps

CELLS = 2053
"""A prime: equal pieces then map the grid on to itself, and never all of it on to the knots."""
FADED = 1e-4
MOST_LEVELS = 1000


def coarse_values(levels: Operator | Levels, x: Floats) -> Floats:
    """An operator's fixed point, or levels applied to 0 with the outermost first, at evenly spaced points `x`."""
    share = float(np.ptp(x) / np.ptp((levels if isinstance(levels, Operator) else levels[0]).knots))
    if isinstance(levels, Operator):
        levels = (levels,) * min(levels_to_fade(levels, FADED * max(share, 1e-16) ** 2) + 1, MOST_LEVELS)
    points, sides = x - _maps(levels[0]).origin, np.zeros(x.size, dtype=np.bool_)
    total, weight = np.zeros(x.size), np.ones(x.size)
    spacing, depth = np.full(x.size, share * CELLS / x.size), 0
    for operator in levels:
        maps = _maps(operator)
        piece, t, points, sides = maps.step(points, sides)
        total += weight * operator.offset(piece, t)
        weight *= operator.scale(piece, t)
        spacing *= np.abs(maps.lengths / maps.widths).take(piece)
        depth += 1
        if 2 * np.count_nonzero(spacing >= 2) > x.size or not weight.any():
            break
    return total + weight * _on_grid(levels[depth:]).take(_nearest(_maps(levels[0]), points))


def _on_grid(levels: Levels) -> Floats:
    constants = {operator: float(operator.scale_norms.max()) for operator in set(levels)}
    with np.errstate(over="ignore"):
        weights = np.cumprod([constants[operator] for operator in levels[:MOST_LEVELS]])
    values = np.zeros(CELLS + 1)
    for operator in levels[: (weights > FADED).nonzero()[0].max(initial=-1) + 2][::-1]:
        offset, scale, source = _table(operator)
        values = offset + scale * values.take(source)
    return values


@lru_cache(maxsize=16)
def _maps(operator: Operator) -> InverseMaps:
    return InverseMaps(operator.knots, operator.domains)


@lru_cache(maxsize=16)
def _table(operator: Operator) -> tuple[Floats, Floats, Indices]:
    """λ, S and the place of the preimage, at each point of the grid."""
    maps = _maps(operator)
    piece, t, points, _ = maps.step(np.linspace(maps.knots[0], maps.knots[-1], CELLS + 1), np.zeros(CELLS + 1, bool))
    return operator.offset(piece, t), operator.scale(piece, t), _nearest(maps, points)


def _nearest(maps: InverseMaps, points: Floats) -> Indices:
    first, last = maps.knots[0], maps.knots[-1]
    return np.asarray((points - first) / (last - first) * CELLS + 0.5).astype(np.intp)
