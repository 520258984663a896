"""Moments and the Fourier, Laplace and Stieltjes transforms, reduced to means over the unit interval."""

import numpy as np
from numpy.typing import ArrayLike

from .. import tables
from ..arrays import Floats, finite, representable
from ..inputs import whole_number
from .cauchy import cauchy_mean
from .exponential import exponential_mean
from .method import Method, Numbers

HIGHEST_MOMENT = 200


def moment(method: Method, m: ArrayLike) -> Floats:
    given = np.asarray(m, dtype=object)
    orders = np.array([whole_number(order, "m", 0, HIGHEST_MOMENT) for order in given.flat], dtype=np.intp)
    first, last = method.operator.knots[[0, -1]]
    count, furthest = int(orders.max(initial=0)) + 1, max(-first, last)
    # Each row is (x / furthest)ᵐ as a polynomial in σ.
    rows = tables.composed(np.eye(count)[orders], (first / 2 + last / 2) / furthest, (last - first) / 2 / furthest)
    means = method.answer(lambda solved: rows @ solved.whole_moments(count))
    with np.errstate(over="ignore", invalid="ignore"):
        values = (last - first) * means * furthest**orders
    return representable(values, "This moment", "choose a lower m").reshape(given.shape)[()]


def fourier(method: Method, s: ArrayLike) -> Numbers:
    return _exponential(method, 1j * _checked(s))


def laplace(method: Method, s: ArrayLike, origin: float = 0.0) -> Numbers:
    return _exponential(method, -_checked(s), origin)


def stieltjes(method: Method, s: ArrayLike) -> Numbers:
    points = _checked(s)
    first, last = method.operator.knots[[0, -1]]
    gaps = np.abs(points - np.clip(points.real, first, last))
    if not gaps.all():
        raise ValueError(
            f"s must lie off [{first:.15g}, {last:.15g}], where 1/(s − x) has its pole, but "
            f"{points.flat[gaps.argmin()].real:.15g} does not; move it outside, or give it an imaginary part."
        )
    # Measuring from the nearer end keeps the digits of a short distance to it.
    flipped = points.ravel().real > first / 2 + last / 2
    with np.errstate(all="ignore"):
        poles = np.where(flipped, last - points.ravel(), points.ravel() - first) / (last - first)
        means = method.answer(lambda solved: cauchy_mean(solved, poles, flipped), (last - first) / gaps.ravel())
    values = representable(np.where(flipped, -means, means), "This transform", "move s away from the interval")
    return values.reshape(points.shape)[()]


def _exponential(method: Method, rates: Numbers, origin: float = 0.0) -> Numbers:
    """∫ exp(rate·(x − origin))·f(x) dx, found from the end where the kernel is largest, so that no part overflows."""
    first, last = method.operator.knots[[0, -1]]
    rate, flipped = rates.ravel(), rates.ravel().real > 0
    with np.errstate(over="ignore", invalid="ignore"):
        exponents = representable(np.where(flipped, -rate, rate) * (last - first), "s times the length", "lower s")
        means = (last - first) * method.answer(lambda solved: exponential_mean(solved, exponents, flipped))
        half = np.exp(rate * (np.where(flipped, last, first) - origin) / 2)
        values = np.where(means == 0, 0, means * half * half)
    return representable(values, "This transform", "bring s nearer to 0").reshape(rates.shape)[()]


def _checked(s: ArrayLike) -> Numbers:
    try:
        is_complex = np.iscomplexobj(s)
    except ValueError:
        is_complex = False
    if not is_complex:
        return finite(s, "s")
    return np.asarray(finite(np.asarray(s).real, "s") + 1j * finite(np.asarray(s).imag, "s"))
