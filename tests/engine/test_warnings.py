import numpy as np
import pytest

import fractalwidgets as fw
from fractalwidgets import numerics

X = np.arange(5000.0)
WALK = np.random.default_rng(0).normal(size=X.size).cumsum()


@pytest.mark.parametrize(
    "call",
    [
        lambda: fw.fit(X[:4], WALK[:4], 3),
        lambda: fw.roughness(X, X),
        lambda: fw.sets.box_dimension(np.column_stack([X, WALK])),
        lambda: fw.FractalFunction([0, 0.5, 1], 0.6, [0, 1]).dimension(),
        lambda: numerics.collage_fit(numerics.Problem.boundary_value(2, "1 + 30x"), 4, 0.2),
        lambda: numerics.PolynomialIFS([1, 1, 1, 1, 1, 1e-4])(X / X.size),
    ],
)
def test_a_warning_names_the_line_of_the_caller(call):
    with pytest.warns(UserWarning) as caught:
        call()
    assert {(warning.filename, warning.lineno) for warning in caught} == {(__file__, call.__code__.co_firstlineno)}
