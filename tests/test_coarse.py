"""The quick values that stand in for a graph while it moves."""

import numpy as np
import pytest

import fractalwidgets as fw
from fractalwidgets.engine.coarse import coarse_values
from fractalwidgets.gallery.hybrid_examples import hybrids

FUNCTIONS = {
    "uneven": fw.interpolate([0, 0.17, 0.43, 1], [0, 0.8, 0.3, 0.6], [0.3, -0.4, 0.5]),
    "far from 0": fw.interpolate([1890.1, 1920.3, 1970.7], [1, 3, 2], 0.4),
    "local": fw.interpolate([0, 0.25, 0.5, 1], [0, 1, 0.2, 0.5], 0.4, [(0.5, 0), (0.25, 1), (0, 1)]),
}


@pytest.mark.parametrize("share", [1, 0.1, 1e-5])
@pytest.mark.parametrize("f", [*FUNCTIONS.values(), *hybrids().values()], ids=[*FUNCTIONS, *hybrids()])
def test_coarse_values_are_as_near_to_the_function_as_its_neighbouring_values_are(f, share):
    x = f.knots[0] + np.ptp(f.knots) * ((1 - share) / 3 + share * np.linspace(0, 0.999, 1000))
    exact = f(x)
    coarse = coarse_values(f._operator if isinstance(f, fw.FractalFunction) else f._chain.unrolled, x)
    assert np.abs(coarse - exact).mean() < np.abs(np.diff(exact)).mean()
