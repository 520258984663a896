"""Where a continuous f is only a polynomial, whatever its S: through collinear points, for example."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.polynomial import chebyshev

from ..arrays import Flags, Floats
from ..inputs import EPSILON
from ..operator import Coefficients
from ..values import Orbits
from .polynomials import nodes, series
from .transfer import Transfer

if TYPE_CHECKING:
    from ..function import FractalFunction


def flat_domains(f: "FractalFunction", transfer: Transfer, offset: Floats) -> Flags:
    """For each piece, whether f is a polynomial on its domain, of at most the degree of the λᵢ, or a line.

    f is continuous, with constant S and domains between knots, and `offset` is the table of its λᵢ.
    """
    bent = _bent_at_knots(f, transfer) if offset.shape[1] <= 2 else _bent_between_knots(f, transfer, offset)
    copies = f._operator.scale_norms > 0
    while not bent.all():
        spread = bent | (transfer.sums((copies & bent[transfer.source]).astype(np.float64)) > 0)
        if (spread == bent).all():
            break
        bent = spread
    flat: Flags = ~bent[transfer.source]
    return flat


def samples_over(f: "FractalFunction", offset: Floats, starts: Floats, finishes: Floats) -> Floats:
    """f at enough `nodes` to fix a polynomial like λ, on intervals in the coordinates of its orbits."""
    points = starts[:, None] + (finishes - starts)[:, None] * nodes(max(offset.shape[1], 2))
    # The table is far quicker to evaluate than the callables that it may stand for.
    orbits = Orbits(replace(f._operator, offset=Coefficients(offset, {})))
    return orbits.values(points.ravel() + orbits.origin, False).reshape(points.shape)


def _noise(f: "FractalFunction", values: Floats, steepest: float) -> float:
    """How far rounding, of the values and of x, can bend a graph."""
    size = max(float(np.abs(values).max()), float(f._operator.offset_norms.max()))
    return 16 * EPSILON * (size + steepest * float(max(-f.knots[0], f.knots[-1]))) / (1 - f.contraction)


def _bent_at_knots(f: "FractalFunction", transfer: Transfer) -> Flags:
    ends, widths = f._orbits.end_values, f._orbits.widths
    slopes = (ends[1::2] - ends[::2]) / widths
    kinks = np.abs(slopes[1:] - slopes[:-1]) * np.minimum(widths[1:], widths[:-1])
    before = np.concatenate([[0], (kinks > _noise(f, ends, float(np.abs(slopes).max()))).cumsum()])
    bent: Flags = before[transfer.last - 1] > before[transfer.first]
    return bent


def _bent_between_knots(f: "FractalFunction", transfer: Transfer, offset: Floats) -> Flags:
    knots, widths, degree = f._orbits.knots, f._orbits.widths, offset.shape[1] - 1
    low, high = knots[transfer.first], knots[transfer.last]
    samples = samples_over(f, offset, np.append(low, knots[:-1]), np.append(high, knots[1:]))
    fits, values = series(samples[: low.size]), samples[low.size :]
    noise = 1e-10 * np.abs(values).max() + degree**2 * _noise(f, values, float((np.ptp(values, axis=1) / widths).max()))
    bent = np.zeros(transfer.count, dtype=np.bool_)
    # Piece by piece of all domains at once: most are found bent at their first, and drop out.
    domain, piece = np.arange(transfer.count), transfer.first
    while domain.size:
        x = (knots[piece] - low[domain])[:, None] + widths[piece, None] * nodes(degree + 1)
        basis = chebyshev.chebvander(2 * x / (high - low)[domain, None] - 1, degree)
        bent[domain] = np.abs(np.einsum("dnk,dk->dn", basis, fits[domain]) - values[piece]).max(axis=1) > noise
        going = ~bent[domain] & (piece + 1 < transfer.last[domain])
        domain, piece = domain[going], piece[going] + 1
    return bent
