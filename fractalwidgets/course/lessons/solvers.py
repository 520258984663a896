"""Collage solvers."""

import numpy as np

from ...engine.numerics.collage import CollageFit
from ..answers import expect, expect_number, fractal_function, instance


def exact(answer: object) -> str:
    fit, x = instance(answer, CollageFit, "the model of the solver panel"), np.linspace(0, 1, 257)
    f = fractal_function(fit.function, (0, 1))
    expect(fit.unknowns <= 3, f"That has {fit.unknowns} unknowns. Use at most 3.")
    error = np.abs(f(x) - x * (1 - x)).max()
    expect(
        error < 0.001,
        f"The fit misses x(1 − x) by {error:.2g}. Squeeze a parabola into 1/N of its width: by what factor does its "
        "bulge above the chord shrink?",
    )
    return "The solution lies in the space, so the method finds it."


def bound(answer: object) -> str:
    def factor(c: float, gamma: float) -> float:
        return (1 / c + 1) / (1 / gamma - 1)

    c = 4 * 0.05
    expect_number(
        answer,
        factor(c, 2 * c),
        {
            factor(c, c): "That takes γ = c. Here γ = c·c₂/c₁.",
            factor(0.05, 0.1): "In H¹ the operator's constant is c = N|S|, not |S|.",
            factor(c, 4 * c): "c₁ and c₂ compare norms, so they are the square roots of the bounds on a(x).",
        },
        "Find c = N|S|, then c₁ and c₂ from 1 ≤ a(x) ≤ 4, then γ.",
    )
    return "The factor is a guarantee. In practice the fit is usually much closer to the best."


def root(answer: object) -> str:
    fit = instance(answer, CollageFit, "what collage_fit returns")
    f = fractal_function(fit.function, (0, 1))
    expect(fit.unknowns <= 8, f"That has {fit.unknowns} unknowns. Use at most 8: four pieces with straight λᵢ.")
    x = (np.arange(20_000) + 0.5) / 20_000
    error = np.sqrt(np.mean((f(x) - np.sqrt(x)) ** 2))
    expect(
        error < 0.003,
        f"The error is {error:.4f}. Only the first piece of √x is a copy of the whole: √(x/4) is what multiple of √x?",
    )
    return f"The error is {error:.4f}. The first piece holds the singularity at every scale."
