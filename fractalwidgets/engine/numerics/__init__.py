"""Fractal functions as a numerical method (*Numerics and Fractals* §4.1 and §5–7)."""
