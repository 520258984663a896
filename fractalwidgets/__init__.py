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
_LAZY = {
    "IFS": ".engine.ifs",
    "NonStationary": ".engine.nonstationary.function",
    "NonStationaryIFS": ".engine.nonstationary.sets",
    "Surface": ".engine.surfaces",
    "cardinal_basis": ".engine.calculus.linear",
    "explore": ".panels.explore",
    "fit": ".engine.fitting.fit",
    "histopolate": ".engine.histopolation",
    "interpolate_grid": ".engine.surfaces",
    "interpolate_hermite": ".engine.smooth",
    "interpolate_smooth": ".engine.smooth",
    "load": ".files.work",
    "plot": ".render.plot",
    "read_ifs": ".files.fractint",
    "read_series": ".files.series",
    "save": ".files.work",
    "scale_for_dimension": ".engine.calculus.dimension",
    "write_ifs": ".files.fractint",
}
_NAMESPACES = ("curves", "gallery", "general", "numerics", "sets")


def __getattr__(name: str) -> object:
    if name in _NAMESPACES:
        return import_module(f".{name}", __name__)
    if name in _LAZY:
        return getattr(import_module(_LAZY[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
