"""Fractal functions fitted to data."""
