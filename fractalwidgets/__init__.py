"""Fractal functions that answer to sliders."""
