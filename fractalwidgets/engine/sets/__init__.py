"""Measuring and comparing sets: boxes, distances, collages and fractal transformations."""
