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
from .engine.ifs import IFS
from .engine.iterates import Iterate

if TYPE_CHECKING:
    from . import gallery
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

# The widgets and matplotlib are slow to load, so they wait until they are asked for.
_LAZY = {"explore": ".panels.explore", "plot": ".render.plot"}


def __getattr__(name: str) -> object:
    if name == "gallery":
        return import_module(".gallery", __name__)
    if name in _LAZY:
        return getattr(import_module(_LAZY[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
