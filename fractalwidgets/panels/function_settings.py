"""The whole state of a function panel."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Literal

from ..engine.function import FractalFunction
from ..engine.inputs import Between
from ..scenes.functions import Look, value_range
from .exhibit import Settings
from .recipe import Recipe

ROWS = 8
"""With more pieces than this, only the selected one has controls."""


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
