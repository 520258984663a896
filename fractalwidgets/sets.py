"""Measuring and comparing sets: box counts, distances, collages and fractal transformations."""

from .engine.sets.boxes import box_dimension
from .engine.sets.codes import code_distance, fractal_transformation
from .engine.sets.collages import collage
from .engine.sets.distances import hausdorff_distance

__all__ = ["box_dimension", "code_distance", "collage", "fractal_transformation", "hausdorff_distance"]
