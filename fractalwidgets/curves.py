"""Regular curves, and fractal functions over them."""

from .engine.curves.curve import Curve
from .engine.curves.function import CurveFunction, interpolate
from .engine.curves.shapes import circle, ellipse, helix, spiral

__all__ = ["Curve", "CurveFunction", "circle", "ellipse", "helix", "interpolate", "spiral"]
