"""The whole state of a function panel."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

import numpy as np

from ..engine.constructors import interpolate
from ..engine.function import FractalFunction
from ..engine.inputs import Between
from ..scenes.functions import Look, value_range
from .exhibit import Settings
from .recipe import Recipe
from .series_controls import Series

ROWS = 8
"""With more pieces than this, only the selected one has controls."""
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
        low, high = value_range(f)
        room = high - low or abs(high) or 1.0
        reach = 2 * max(abs(low), abs(high), float(f._operator.offset_norms.max())) or 1.0
        return cls(Recipe.of(f), (low - room, high + room), reach)

    @property
    def count(self) -> int:
        return len(self.recipe.pieces)

    @property
    def shown(self) -> range:
        """The pieces that have controls."""
        selected = min(self.selected, self.count - 1)
        return range(self.count) if self.count <= ROWS else range(selected, selected + 1)

    def with_look(self, **changes: Any) -> "FunctionSettings":
        return replace(self, look=replace(self.look, **changes))

    def through(self, series: Series, knots: int = MOST_DATA_KNOTS) -> "FunctionSettings":
        """The interpolant of so many of the series' points, spread evenly over its rows, and slightly rough."""
        rows = np.unique(series.x, return_index=True)[1]
        rows = rows[np.linspace(0, rows.size - 1, min(knots, rows.size)).round().astype(np.intp)]
        if rows.size < 3:
            raise ValueError("A fractal function needs three points with different x; give a longer series.")
        scale = float(f"{(rows.size - 1) ** (DATA_DIMENSION - 2):.2g}")
        fresh = FunctionSettings.of(interpolate(series.x[rows], series.y[rows], scale))
        return replace(fresh, look=self.look, tab=self.tab, series=series)
