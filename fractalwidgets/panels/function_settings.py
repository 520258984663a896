"""The whole state of a function panel."""

from dataclasses import dataclass, replace
from typing import Any

from ..engine.function import FractalFunction
from ..scenes.functions import Look, value_range
from .recipe import Recipe

ROWS = 8
"""With more pieces than this, only the selected one has controls."""


@dataclass(frozen=True)
class FunctionSettings:
    recipe: Recipe
    preset: str
    heights: tuple[float, float]
    """The range of the y sliders, fixed so that it does not move under the hand."""
    reach: float
    """Likewise the λ sliders run from −reach to reach."""
    look: Look = Look()
    tab: str = "scale"
    selected: int = 0
    playing: bool = False

    @classmethod
    def of(cls, f: FractalFunction, preset: str) -> "FunctionSettings":
        low, high = value_range(f)
        room = high - low or abs(high) or 1.0
        reach = 2 * max(abs(low), abs(high), float(f._operator.offset_norms.max())) or 1.0
        return cls(Recipe.of(f), preset, (low - room, high + room), reach)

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
