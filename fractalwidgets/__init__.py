"""Fractal functions that answer to sliders."""

from importlib import import_module
from typing import TYPE_CHECKING

from .engine.constructors import (
    alpha_fractal,
    approximate,
    binary_partition,
    interpolate,
    interpolate_binary,
    interpolate_bspline,
    interpolate_with_jumps,
)
from .engine.function import FractalFunction
from .engine.iterates import Iterate

if TYPE_CHECKING:
    from . import gallery
    from .engine.ifs import IFS
    from .panels.explore import explore
    from .render.plot import plot

__all__ = [
    "IFS",
    "FractalFunction",
    "Iterate",
    "alpha_fractal",
    "approximate",
    "binary_partition",
    "explore",
    "gallery",
    "interpolate",
    "interpolate_binary",
    "interpolate_bspline",
    "interpolate_with_jumps",
    "plot",
]

# These load on first use, which keeps the widgets and matplotlib out of a plain import.
_LAZY = {"IFS": ".engine.ifs", "explore": ".panels.explore", "plot": ".render.plot"}


def __getattr__(name: str) -> object:
    if name == "gallery":
        return import_module(".gallery", __name__)
    if name in _LAZY:
        return getattr(import_module(_LAZY[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
