"""Whole curves of transforms for pictures, in a time that does not depend on s or on the knots."""

from typing import Literal

import numpy as np

from ..arrays import Floats
from ..coarse import coarse_values
from ..function import FractalFunction
from .cauchy import cauchy_of_steps
from .exponential import exponential_of_steps
from .method import Method

Transform = Literal["fourier", "laplace", "stieltjes"]

RANGES = {"fourier": (1.0, 1600.0), "laplace": (0.1, 1000.0), "stieltjes": (0.001, 100.0)}
"""Of the argument on an interval of length 1: s, or for Stieltjes the distance of s below the interval."""
_PADDING = 16
_POINTS = 64
_SAMPLES_PER_CELL = 4


def with_rough_integrals(f: FractalFunction) -> FractalFunction:
    """The same function, whose integrals come from one coarse mesh if they have no exact method."""
    if f._method.exact is not None:
        return f
    copy = FractalFunction._from_operator(f._operator)
    vars(copy)["_method"] = Method(f._operator, rough=True)
    return copy


def sampled_integral(f: FractalFunction, cells: int) -> Floats:
    """The running integral at the edges of equal cells, from coarse values. It is for pictures that move."""
    first, last = f.knots[[0, -1]]
    step = (last - first) / (cells * _SAMPLES_PER_CELL)
    values = coarse_values(f._operator, np.linspace(first + step / 2, last - step / 2, cells * _SAMPLES_PER_CELL))
    return np.append(0.0, step * values.cumsum()[_SAMPLES_PER_CELL - 1 :: _SAMPLES_PER_CELL])


def magnitudes(steps: Floats, transform: Transform) -> tuple[Floats, Floats]:
    """Arguments across the range, and there the size of the transform of a step function on [0, 1].

    The `steps` are the means of f over equal cells, whose count is a power of 4 from 1,024 up.
    """
    low, high = RANGES[transform]
    if transform == "fourier":
        s = np.arange(np.ceil(low * _PADDING / (2 * np.pi)) - 1, high * _PADDING / (2 * np.pi)).astype(np.intp)
        sums = np.abs(np.fft.rfft(steps, _PADDING * steps.size)[s])
        sizes = sums * np.sinc(s / (_PADDING * steps.size)) / steps.size
        return np.asarray(2 * np.pi / _PADDING * s, dtype=np.float64), sizes
    points = np.geomspace(low, high, _POINTS)
    if transform == "laplace":
        return points, np.abs(exponential_of_steps(steps, -points))
    return points, np.abs(cauchy_of_steps(steps, -points, np.zeros(_POINTS, dtype=np.bool_)))
