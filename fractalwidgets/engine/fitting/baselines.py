"""What a fit is measured against: splines with as many parameters, and points that no fit has seen."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices
from .problem import Data, jitter
from .result import root_mean_square

FOLDS = 5


def folds(count: int) -> Indices:
    """For each point the fold that holds it out, from 1 to `FOLDS`; 0 for the ends, and for all of too few points.

    Each run of five points has one of every fold, in an order that varies so that it follows no season.
    """
    places = np.arange(count - 2)
    turns = (jitter(places.size // FOLDS + 1) * FOLDS).astype(np.intp)
    return np.pad((1 + (places + turns[places // FOLDS]) % FOLDS) * (places.size >= FOLDS), 1)


def parameter_count(knots: Floats, even: Floats, domains: Floats) -> int:
    """The heights and the scales, every knot that is not at an even place, and both ends of every local domain."""
    moved = np.abs(knots[1:-1, None] - even).min(axis=1) > 1e-9 * (knots[-1] - knots[0])
    local = (domains != knots[[0, -1]]).any(axis=1)
    return 2 * knots.size - 1 + int(moved.sum()) + 2 * int(local.sum())


@dataclass(frozen=True, eq=False)
class Spline:
    """A spline in the B-spline basis. SciPy has these too, but takes longer to import than a panel may take to open."""

    knots: Floats
    coefficients: Floats

    def __call__(self, x: Floats) -> Floats:
        first, values = _basis(self.knots, self.knots.size - self.coefficients.size - 1, x)
        return np.asarray(sum(self.coefficients.take(first + k) * row for k, row in enumerate(values)))


def _basis(knots: Floats, degree: int, x: Floats) -> tuple[Indices, list[Floats]]:
    """At each x the first B-spline that need not vanish, and the values from that one on (Cox and de Boor)."""
    first = knots[degree + 1 : -degree - 1].searchsorted(x, side="right")
    distances = [(knots.take(first + k) - x) * (1 if k > degree else -1) for k in range(1, 2 * degree + 1)]
    values = [np.ones(x.size)]
    for order in range(1, degree + 1):
        raised = [np.zeros(x.size)]
        for k, value in enumerate(values):
            before, after = distances[degree - order + k], distances[degree + k]
            share = value / (before + after)
            raised[-1] += share * after
            raised.append(share * before)
        values = raised
    return first, values


def spline(data: Data, degree: int, parameters: int) -> Spline:
    """The least-squares spline with so many coefficients, and equally many points between its knots."""
    x, y = data.vertices
    parameters = min(parameters, x.size)
    degree = min(degree, parameters - 1)
    if degree == 3 and 2 * parameters > x.size:  # Even knots would leave the ends undetermined.
        places = np.linspace(0, x.size - 1, parameters)[2:-2]
    else:
        places = np.linspace(0, x.size - 1, parameters - degree + 1)[1:-1]
    knots = np.concatenate([[x[0]] * (degree + 1), np.interp(places, np.arange(x.size), x), [x[-1]] * (degree + 1)])
    repeats = np.diff(data.x.searchsorted(x), append=data.x.size)
    first, values = _basis(knots, degree, x)
    matrix, right = np.zeros(parameters**2), np.zeros(parameters)
    for i, row in enumerate(values):
        weighted = repeats * row
        right += np.bincount(first + i, weighted * y, parameters)
        for j, other in enumerate(values):
            matrix += np.bincount((first + i) * parameters + first + j, weighted * other, parameters**2)
    return Spline(knots, np.linalg.solve(matrix.reshape(parameters, parameters), right).astype(np.float64))


def roughness(values: Floats, y: Floats) -> float:
    """The typical step from one value to the next, as a share of the data's own."""
    return root_mean_square(np.diff(values)) / (root_mean_square(np.diff(y)) or np.inf)
