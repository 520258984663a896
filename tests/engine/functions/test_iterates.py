"""Pre-fractal functions and their error bound."""

import math

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from numpy.testing import assert_allclose

import fractalwidgets as fw

X = np.linspace(0, 1, 257)
TAKAGI = fw.FractalFunction([0, 0.5, 1], 0.5, ["x", "1 - x"])
LOCAL = fw.FractalFunction([0, 0.25, 0.5, 1], [0.4, "-0.5*x", 0.3], [1, "x", "cos(x)"], [(0, 1), (1, 0.5), (0.5, 0)])


def test_level_zero_is_the_start():
    assert_allclose(TAKAGI.iterate(0, math.cos)(X), np.cos(X))


def test_takagi_iterates_are_partial_sums():
    expected = sum(2 * np.abs(2**n * X - np.round(2**n * X)) / 2**n for n in range(5))
    assert_allclose(TAKAGI.iterate(5)(X), expected, rtol=0, atol=1e-15)


@pytest.mark.parametrize("f", [TAKAGI, LOCAL])
@pytest.mark.parametrize("start", [0, 3, "x^2", Polynomial([1, -4]), math.sin])
@pytest.mark.parametrize("k", [0, 1, 6])
def test_the_error_bound_holds(f, start, k):
    iterate = f.iterate(k, start)
    assert np.abs(iterate(X) - f(X)).max() <= iterate.error_bound < math.inf


def test_the_error_bound_is_attained_by_a_constant():
    f = fw.FractalFunction([0, 0.5, 1], 0.5, 1)
    assert f.iterate(3, 1).error_bound == pytest.approx(f(0.3) - f.iterate(3, 1)(0.3))


@pytest.mark.parametrize("side", ["left", "right"])
def test_deep_iterates_reach_the_limit_from_each_side(side):
    assert_allclose(LOCAL.iterate(60, "x")(X, side), LOCAL(X, side), rtol=0, atol=1e-13)


def test_the_envelope_belongs_to_the_level():
    low, high = TAKAGI.iterate(1).envelope([0, 0.25, 0.5])
    assert_allclose([low, high], [[0, 0.5], [0.5, 1]], rtol=0, atol=0.01)


@pytest.mark.parametrize("k", [-1, 1.5, 10**9, "3", True])
def test_an_absurd_level_is_refused(k):
    with pytest.raises(ValueError, match="k must be a whole number"):
        TAKAGI.iterate(k)


@pytest.mark.parametrize("ask", [lambda f: f(0), lambda f: f.envelope([0, 0.5]), lambda f: f.integrate()])
def test_overflow_is_reported(ask):
    with pytest.raises(ValueError, match="too large"):
        ask(fw.FractalFunction([0, 0.5, 1], [1.5, 0.2], 1).iterate(2000))
