"""The second-order variogram of a series, and the power law that fits it.

A point's deviation is its distance from the chord between the points k places before and after it. On a graph with
Hurst exponent H the mean square deviation at the scale s grows as s^(2H), and a linear trend does not show in it.
Fractional Brownian motion is the model for what uneven spacing does to a deviation, and for how the mean squares of
different scales vary together. Exponents run up to 2, which is that of a smooth curve.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..arrays import Floats

ROUNDING = 1e-14
"""Deviations below this share of the largest |y| are rounding."""
_FALSE_ALARMS = 3.5
"""How many standard deviations the misfit of a power law must reach before the law is rejected."""
_NEGLIGIBLE_MISFIT = 0.1
"""In the logarithm of a mean square. A long series would otherwise reject the law for a bend that nobody could see."""


class Variogram(NamedTuple):
    points: int
    scales: Floats
    """For k = 1, 2, 4, …"""
    squares: Floats
    block_sums: Floats
    """(scales, blocks): what each stretch of the series adds to the relative error of each mean square."""


class PowerLaw(NamedTuple):
    exponent: float
    error: float
    """The standard error of the exponent."""
    level: float
    """The logarithm of the mean square at the scale 1."""
    holds: bool


def model_exponent(exponent: float) -> float:
    """The nearest exponent for which the model's formulas do not divide 0 by 0."""
    return float(np.clip(exponent, 0.01, 0.99) if exponent < 1 else np.clip(exponent, 1.01, 1.9))


def semivariance(distance: Floats, exponent: float) -> Floats:
    """Half the mean square increment, in the unit that gives a deviation at the scale 1 the mean square 1."""
    return np.asarray(distance ** (2 * exponent) / (2 - 4**exponent / 2))


def expected_square(before: Floats, after: Floats, exponent: float) -> Floats:
    """The mean square deviation from the chord between points that lie so far before and after."""
    span = before + after
    sides = after * semivariance(before, exponent) + before * semivariance(after, exponent)
    square = 2 * (sides - before * after / span * semivariance(span, exponent)) / span
    # Where one distance is tiny beside the other, the terms cancel to their rounding.
    return np.asarray(np.maximum(square, 1e-15 * np.abs(sides) / span))


def deviations(x: Floats, y: Floats, k: int) -> tuple[Floats, Floats, Floats]:
    """Each inner point's deviation, and its distances to the two ends of its chord."""
    steps, rises = x[k:] - x[:-k], y[k:] - y[:-k]
    before, after = steps[:-k], steps[k:]
    return (rises[:-k] * after - rises[k:] * before) / (before + after), before, after


def variogram(x: Floats, y: Floats, exponent: float) -> Variogram:
    """The variogram of |y| ≤ 1. With uneven x, this exponent brings each deviation to its scale's typical distance."""
    exponent, lags = model_exponent(exponent), 2 ** np.arange(int(np.log2(x.size / 4)) + 1)
    blocks = np.linspace(0, x.size, int(np.sqrt(x.size)), endpoint=False).astype(np.intp)
    is_even = is_evenly_spaced(x)
    scales, squares, sums = [], [], []
    for k in lags.tolist():
        deviation, before, after = deviations(x, y, k)
        terms, scale = np.maximum(deviation**2, ROUNDING**2), float(before.mean())
        if not is_even:
            # With this scale, an error in the exponent changes the mean square only in the second order.
            expected, nearby = (expected_square(before, after, exponent + step) for step in (0, 1e-3))
            scale = float(np.exp(np.log(nearby / expected).mean() / 2e-3))
            terms *= scale ** (2 * exponent) / expected
        scales.append(scale)
        squares.append(terms.mean())
        sums.append(np.add.reduceat(np.pad((terms / squares[-1] - 1) / terms.size, k), blocks))
    return Variogram(x.size, np.array(scales), np.array(squares), np.array(sums))


def is_evenly_spaced(x: Floats) -> bool:
    steps = np.diff(x)
    return bool(np.ptp(steps) <= 1e-4 * steps.min())


def power_law(measured: Variogram, used: slice) -> PowerLaw:
    """The fit, by generalised least squares, to the logarithms of the mean squares at the scales `used`."""
    design = np.column_stack([np.ones(measured.scales.size), 2 * np.log(measured.scales)])[used]
    logarithms = np.log(measured.squares[used])
    exponent = float((logarithms[1] - logarithms[0]) / (design[1, 1] - design[0, 1]))
    for _ in range(2):
        covariance = _covariance(measured.points, measured.scales.size, round(exponent * 20) / 20)[used, used]
        # The logarithm of a mean is too low by half its variance.
        unbiased = logarithms + covariance.diagonal() / 2
        weighted = np.linalg.solve(covariance, design).T
        weights = np.linalg.solve(weighted @ design, weighted)
        level, exponent = (weights @ unbiased).tolist()
    # Floods and calm spells make a series vary more than the model does, and then its own stretches tell by how much.
    modelled = float(weights[1] @ covariance @ weights[1])
    excess = max(float(np.sum((weights[1] @ measured.block_sums[used]) ** 2)) / modelled, 1.0)
    misfit, freedom = unbiased - design @ [level, exponent], len(design) - 2
    holds = not freedom or np.abs(misfit).max() < _NEGLIGIBLE_MISFIT
    if not holds:
        # Wilson and Hilferty: the cube root of χ² is nearly normal.
        root, variance = np.cbrt(misfit @ np.linalg.solve(covariance, misfit) / excess / freedom), 2 / (9 * freedom)
        holds = root < 1 - variance + _FALSE_ALARMS * np.sqrt(variance)
    return PowerLaw(exponent, float(np.sqrt(modelled * excess)), level, bool(holds))


@lru_cache(maxsize=64)
def _covariance(points: int, scales: int, exponent: float) -> Floats:
    """The covariance of the log mean squares of an evenly spaced Gaussian series, by Isserlis' theorem."""
    exponent, lags = model_exponent(min(exponent, 1.5)), [2**j for j in range(scales)]
    table = semivariance(np.abs(np.arange(-2.0 * lags[-1], 6 * lags[-1])), exponent)
    covariance = np.empty((scales, scales))
    for i, long in enumerate(lags):
        # The covariances of one deviation at the longer lag with the values, then with the deviations, 0, 1, … further.
        values = _second_difference(table[2 * (lags[-1] - long) :], long, 6 * long)
        for j, short in enumerate(lags[: i + 1]):
            shared = _second_difference(values[long - short :], short, 4 * long) / float(long * short) ** exponent
            pairs = np.clip(points - long - short - np.arange(4 * long), 0, points - 2 * long) / (points - 2 * long)
            covariance[i, j] = covariance[j, i] = 2 * (2 * pairs @ shared**2 - shared[0] ** 2) / (points - 2 * short)
    return covariance


def _second_difference(values: Floats, lag: int, count: int) -> Floats:
    return values[lag:][:count] - (values[:count] + values[2 * lag :][:count]) / 2
