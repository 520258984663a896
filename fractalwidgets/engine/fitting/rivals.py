"""What a fit is measured against: splines with as many parameters, and points that no fit has seen."""

import numpy as np
from scipy.interpolate import BSpline, make_lsq_spline

from ..arrays import Floats
from ..values import Flags
from .problem import Data
from .result import root_mean_square


def held_out(count: int) -> Flags:
    """One of every five points, never an end. Its place among the five varies, so that it follows no season."""
    starts = np.arange(1, count - 5, 5)
    chosen = np.zeros(count, dtype=bool)
    chosen[starts + (np.arange(starts.size) * 0.6180339887498949 % 1 * 5).astype(np.intp)] = True
    return chosen


def parameter_count(knots: Floats, even: Floats, domains: Floats) -> int:
    """The heights and the scales, every knot that is not at an even place, and both ends of every local domain."""
    moved = np.abs(knots[1:-1, None] - even).min(axis=1) > 1e-9 * (knots[-1] - knots[0])
    local = (domains != knots[[0, -1]]).any(axis=1)
    return 2 * knots.size - 1 + int(moved.sum()) + 2 * int(local.sum())


def spline(data: Data, degree: int, parameters: int) -> "BSpline[np.float64]":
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
    return make_lsq_spline(x, y, knots, degree, w=np.sqrt(repeats))


def roughness(values: Floats, y: Floats) -> float:
    """The typical step from one value to the next, as a share of the data's own."""
    return root_mean_square(np.diff(values)) / (root_mean_square(np.diff(y)) or np.inf)
