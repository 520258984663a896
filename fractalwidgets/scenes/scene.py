"""What a picture is made of. Coordinates are the data's own; a colour is an index into the palette."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..engine.arrays import Floats, Indices

# Okabe and Ito's colour-blind-safe hues, with a violet and an olive for their yellow and black, which one theme hides.
PALETTE = ("#1f7fc4", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8862c9", "#999933")
FAINT = len(PALETTE)
"""The theme's pale grey, for what lies behind."""


def colours_of(piece: Indices) -> Indices:
    return piece % len(PALETTE)


def subscript(symbol: str, number: int) -> str:
    return symbol + str(number).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


@dataclass(frozen=True)
class Viewport:
    """A window on the plane, and its size in pixels."""

    left: float
    right: float
    bottom: float
    top: float
    width: int = 800
    height: int = 500

    def unit(self, points: Floats) -> Floats:
        """Points (..., 2) in the coordinates that make this window the unit square."""
        corner = np.array([self.left, self.bottom])
        return np.asarray((points - corner) / [self.right - self.left, self.top - self.bottom])


@dataclass(frozen=True)
class Strokes:
    """Vertical strokes from `low` to `high`, one or more to a pixel column: the picture of a graph."""

    x: Floats
    low: Floats
    high: Floats
    colours: Indices


@dataclass(frozen=True)
class Polygons:
    vertices: Floats
    """(polygons, vertices, 2)"""
    colours: Indices
    fill: float = 0.08
    outline: float = 0.7


@dataclass(frozen=True)
class Dots:
    points: Floats
    colours: Indices
    radius: float


@dataclass(frozen=True)
class Raster:
    """Fills the viewport, top row first: 0 is empty, otherwise one more than the colour."""

    pixels: NDArray[np.uint8]


Layer = Strokes | Polygons | Dots | Raster


@dataclass(frozen=True)
class Handle:
    """Something to drag; `kind` and `index` come back with the pointer's position."""

    kind: str
    index: int
    x: float
    y: float
    label: str = ""
    colour: int | None = None


@dataclass(frozen=True)
class Scene:
    layers: tuple[Layer, ...]
    handles: tuple[Handle, ...] = ()
    caption: str = ""
    overflows: bool = False
    """Whether the subject runs off the top or the bottom."""
    strip: "Scene | None" = None
    """A diagram under the plot, on the same x axis and with y from 0 to 1."""
