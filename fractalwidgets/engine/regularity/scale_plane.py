"""Where in the plane of two scaling factors a radius is below 1, with the other factors held.

Let G[a, b] be the weight of all walks from piece a to their first visit of piece b, for the two chosen pieces, through
the others. The whole radius is below 1 just when the others' is, and so is that of the 2 × 2 matrix diag(w)·G.
In the sup norm the heaviest walk stands for the sum.
"""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats
from ..core.operator import Operator
from ..core.transfer import Transfer
from .constants import BELOW_ONE

_MOST_DOMAINS = 128
_ACROSS = np.sin(np.linspace(0, np.pi / 2, 40)) * BELOW_ONE


def quadrant(operator: Operator, pair: tuple[int, int], p: float, orders: Sequence[float], reach: float) -> Floats:
    """Points (|Sᵢ|, |Sⱼ|) on the edge of where the radius in L^p is below 1 for all `orders`, cut off at `reach`.

    There are none if the other pieces alone rule it out. With very many domains, it is the edge for the papers' sum.
    """
    transfer = Transfer(operator.knots, operator.domains)
    if transfer.count > _MOST_DOMAINS:
        transfer = Transfer(operator.knots, np.broadcast_to(operator.knots[[0, -1]], operator.domains.shape))
    ratios, power = operator.ratios, 1.0 if p == np.inf else p
    gains = []
    with np.errstate(all="ignore"):
        for order in orders:
            units = ratios ** (-order if p == np.inf else 1 - order * p)
            others = np.nan_to_num(units * operator.scale_norms**power, posinf=1e30)
            others[list(pair)] = 0
            walks = _walks(transfer, others, pair, heaviest=p == np.inf)
            if walks is None:
                return np.empty((0, 2))
            gains.append(units[list(pair), None] * walks * [1, pair[0] != pair[1]])
        own, there, back, other = np.reshape(gains, (-1, 4, 1)).transpose(1, 0, 2)
        x = min(reach, (1 / own.max()) ** (1 / power)) * _ACROSS
        through = x**power * there * back
        load = np.maximum(other, through) if p == np.inf else other + through / (1 - x**power * own)
        edge: Floats = np.nan_to_num(np.column_stack([x, np.minimum(load.max(axis=0) ** (-1 / power), reach)]))
    return edge


def _walks(transfer: Transfer, weights: Floats, pair: tuple[int, int], *, heaviest: bool) -> Floats | None:
    """G, or None if walks through the other pieces do not fade."""
    holds = ((transfer.first[:, None] <= pair) & (pair < transfer.last[:, None])).astype(np.float64)
    domain, piece = transfer.pairs
    if heaviest:
        steps = np.zeros((transfer.count, transfer.count))
        np.maximum.at(steps, (domain, transfer.source[piece]), weights[piece])
        for via in range(transfer.count):
            if steps[via, via] >= BELOW_ONE:
                return None
            steps = np.maximum(steps, steps[:, via, None] * steps[via])
        walks = np.maximum(holds, (steps[:, :, None] * holds).max(axis=1))
    elif transfer.radius(weights) >= BELOW_ONE:
        return None
    else:
        walks = np.linalg.solve(np.eye(transfer.count) - transfer.matrix(weights[piece]), holds).clip(min=0)
    return np.asarray(walks[transfer.source[list(pair)]])
