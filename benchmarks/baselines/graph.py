"""The graph that every baseline draws: 8,192 points of a fractal interpolant."""

import numpy as np
from ipywidgets import FloatSlider

KNOTS, HEIGHTS = np.linspace(0, 1, 5), np.array([0, 0.7, 0.25, 0.9, 0.4])
slider = FloatSlider(0.35, min=-1, max=1, step=0.001, description="S₁")


def graph(scale: float) -> tuple[np.ndarray, np.ndarray]:
    x, bump = np.array([0.0, 1.0]), np.zeros(2)
    for _ in range(6):
        x = np.concatenate([left + x / 4 for left in KNOTS[:-1]])
        y = np.interp(x, KNOTS, HEIGHTS) + scale * np.tile(bump, 4)
        bump = y - HEIGHTS[-1] * x
    return x, y
