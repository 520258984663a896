"""The whole state of a function panel."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal, Self

import numpy as np

from ...engine.function import FractalFunction
from ...engine.inputs import Between
from ...scenes.functions import Look, value_range
from ...scenes.scene import Handle, Viewport, subscript
from ..exhibit import Settings
from ..series_controls import Series
from ..shared_controls import shown_rows
from . import edits
from .recipe import Piece, Recipe

ROWS = 8
"""With more pieces than this, only the selected one has controls."""
MOST_HANDLES = 80
MOST_DATA_KNOTS = 5000
DATA_DIMENSION = 1.3


@dataclass(frozen=True, eq=False)
class FunctionSettings(Settings):
    recipe: Recipe
    heights: tuple[float, float]
    """The range of the y sliders, fixed so that it does not move under the hand."""
    reach: float
    """Likewise the λ sliders run from −reach to reach."""
    look: Look = Look()
    tab: Literal["scale", "partition", "offset", "domains", "data"] = "scale"
    selected: Annotated[int, Between(0, 10**7)] = 0
    playing: bool = False
    series: Series | None = None
    """Data to draw behind the graph, and to take the points from."""

    @classmethod
    def of(cls, f: FractalFunction) -> "FunctionSettings":
        return cls._ranged(Recipe.of(f), *value_range(f), float(f._operator.offset_norms.max()))

    @classmethod
    def _ranged(cls, recipe: Recipe, low: float, high: float, largest_offset: float) -> "FunctionSettings":
        room = high - low or abs(high) or 1.0
        reach = 2 * max(abs(low), abs(high), largest_offset) or 1.0
        return cls(recipe, (low - room, high + room), reach)

    @property
    def count(self) -> int:
        return len(self.recipe.pieces)

    @property
    def shown(self) -> range:
        """The pieces that have controls."""
        return shown_rows(self.count, self.selected, ROWS)

    def handles(self, viewport: Viewport) -> tuple[Handle, ...]:
        """The points in view; where they crowd, only the ends of the selected piece."""
        x, y = self.recipe.x, self.recipe.heights
        knots = range(bisect_left(x, viewport.left), bisect_right(x, viewport.right))
        if len(knots) > MOST_HANDLES:
            knots = range(self.shown[0], self.shown[0] + 2)
        labelled = len(knots) <= ROWS + 1
        return tuple(Handle("point", k, x[k], y[k], subscript("x", k) if labelled else "") for k in knots)

    def with_point_at(self, knot: int, x: float, y: float) -> Self:
        return replace(self, recipe=edits.drag_point(self.recipe, knot, x, y), selected=max(knot - 1, 0))

    def with_new_point(self, x: float, y: float) -> Self:
        return replace(self, recipe=edits.add_point(self.recipe, x, y))

    def without_point(self, knot: int) -> Self:
        return replace(self, recipe=edits.remove_point(self.recipe, knot), selected=max(knot - 1, 0))

    def with_look(self, **changes: Any) -> "FunctionSettings":
        return replace(self, look=replace(self.look, **changes))

    def through(self, series: Series, knots: int = MOST_DATA_KNOTS) -> "FunctionSettings":
        """The interpolant of so many of the series' points, spread evenly over its rows, and slightly rough."""
        rows = np.unique(series.x, return_index=True)[1]
        rows = rows[np.linspace(0, rows.size - 1, min(knots, rows.size)).round().astype(np.intp)]
        if rows.size < 3:
            raise ValueError("A fractal function needs three points with different x; give a longer series.")
        scale = float(f"{(rows.size - 1) ** (DATA_DIMENSION - 2):.2g}")
        x, y = (tuple(column[rows].tolist()) for column in (series.x, series.y))
        recipe = Recipe(x, y, (Piece((x[0], x[-1]), scale),) * (rows.size - 1))
        low, high = float(series.y.min()), float(series.y.max())
        return replace(self._ranged(recipe, low, high, 0.0), look=self.look, tab=self.tab, series=series)
