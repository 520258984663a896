"""Jumps, integrals and histopolation."""

import numpy as np

from ...engine.functions.function import FractalFunction
from ..answers import expect, expect_number, factors, fractal_function, listed, near, pair

_HALVES = [0, 0.5, 1]


def end(answer: object) -> str:
    expect_number(
        answer,
        float(FractalFunction(_HALVES, [0.5, 0.2], [1, "2 + 2x"])(1)),
        {
            4: "That is λ₂(1). The equation has a second term, which holds f(1) again.",
            4 / (1 - 0.5): "Which piece holds x = 1? Use its factor.",
            2 / (1 - 0.2): "The offset is to be taken at the preimage of 1.",
            1 / (1 - 0.5): "That is f(0).",
        },
        "Which point does u₂ leave in place? Write the equation there.",
    )
    return "The values at the two ends are the key to every jump."


def jump(answer: object) -> str:
    right = FractalFunction(_HALVES, 0.5, ["x", 3]).jumps().item()
    expect_number(
        answer,
        right,
        {
            -right: "The size is right. Subtract the left limit from the value, not the other way round.",
            3 - 1: "That is λ₂(0) − λ₁(1). The terms S₂·f(0) and S₁·f(1) count too.",
        },
        "First find f(0) and f(1), which u₁ and u₂ leave in place. Then use the equation on each side of 1/2.",
    )
    return "Copies of this jump, halved at each level, sit at every dyadic point."


def integral(answer: object) -> str:
    def integral_of(knots: list[float], scale: list[float]) -> float:
        return float(FractalFunction(knots, scale, ["x", "1"]).integrate())

    knots, scale = [0, 0.25, 1], [0.5, -0.4]
    expect_number(
        answer,
        integral_of(knots, scale),
        {
            integral_of(knots, [0, 0]): "That counts the offsets alone. The copies have an area too.",
            integral_of(_HALVES, scale): "The pieces are not halves.",
            integral_of(knots, [0.5, 0.4]): "S₂ keeps its sign here.",
        },
        "Call the integral I. How much of it lies over each piece, in terms of I?",
    )
    return "No sample of f was needed."


def areas(answer: object) -> str:
    f = FractalFunction(_HALVES, [0.5, -0.25], pair(answer, "two numbers or formulas in x"))
    means = 2 * f.integrate(_HALVES[:-1], _HALVES[1:])
    expect(
        near(means, [1, 3], 2e-3),
        f"The means over the bins are {listed(means)}, not 1, 3. Each bin holds its offset and a copy of f. "
        "What must the mean of the whole of f be?",
    )
    return "Only the means of the λᵢ matter, which leaves room to ask for continuity too."


def positive(answer: object) -> str:
    f, edges = fractal_function(answer, (0, 4)), np.arange(5.0)
    expect(near(f.integrate(edges[:-1], edges[1:]), [1, 4, 3, 2], 0.01), "The bars have moved. Press Reset.")
    expect(isinstance(f.offset, np.ndarray), "The offsets should be constants, as they are in the panel.")
    scale = factors(f)
    expect(np.ptp(scale) < 1e-9 and scale[0] > 0, "Give all pieces one positive factor, with All S.")
    lowest = f.envelope(edges)[0].min()
    rule = "Where is f lowest, and what does the equation say there?"
    expect(lowest > -0.02, f"f dips to {lowest:.2f}, so S is too large. {rule}")
    expect(lowest < 0.05, f"f stays above {lowest:.2f}, so S can rise further. {rule}")
    return "The limit is the lowest bar over the mean height. A density with an empty bin allows no such S."
