"""The interpolation panel and the local-functions panel."""

from dataclasses import replace

import ipywidgets as widgets
import numpy as np

from .. import gallery
from ..engine.constructors import interpolate
from ..engine.function import FractalFunction
from ..scenes.domains import domain_diagram
from ..scenes.functions import VIEWS, fit_function, function_scene
from ..scenes.scene import Handle, Scene, Viewport, subscript
from . import edits
from .frame import Panel
from .function_controls import sidebar
from .function_settings import ROWS, FunctionSettings

MOST_HANDLES = 80
MOST_PLAYED_LEVELS = 8


def is_local(f: FractalFunction) -> bool:
    return bool((f.domains != f.knots[[0, -1]]).any())


class InterpolationPanel(Panel[FunctionSettings]):
    """A fractal function with sliders for its scaling factors, partition and λᵢ."""

    _local = False
    _hint = "Drag a point, or the background to pan. Double-click to add or remove a point. Click, then wheel to zoom."

    def __init__(self, f: FractalFunction | None = None) -> None:
        self._presets = {} if f is None else {"Your function": f}
        self._presets["Starter"] = self._starter()
        self._presets |= {name: g for name, g in gallery.functions().items() if is_local(g) == self._local}
        name, first = next(iter(self._presets.items()))
        super().__init__(FunctionSettings.of(first, name))

    @property
    def model(self) -> FractalFunction:
        """The function on screen now."""
        return self._settings.recipe.model

    @staticmethod
    def _starter() -> FractalFunction:
        return interpolate([0, 0.25, 0.5, 0.75, 1], [0, 0.7, 0.25, 0.9, 0.4], [0.35, -0.4, 0.45, 0.35])

    def _toolbar(self) -> list[widgets.Widget]:
        def choose(s: FunctionSettings, name: str) -> FunctionSettings:
            return replace(FunctionSettings.of(self._presets[name], name), look=s.look, tab=s.tab)

        views = widgets.ToggleButtons(options=list(zip(("Graph", "Chaos game", "Iterates"), VIEWS, strict=True)))
        presets = widgets.Dropdown(options=list(self._presets), description="Preset")
        return [
            self._bind(presets, lambda s: {"value": s.preset}, choose, refit=True),
            self._bind(
                views, lambda s: {"value": s.look.view}, lambda s, view: replace(s.with_look(view=view), playing=False)
            ),
        ]

    def _sidebar(self) -> list[widgets.Widget]:
        return sidebar(self._bind, local=self._local)

    def _fit(self) -> Viewport:
        return fit_function(self.model, self._settings.look)

    def _needs_refit(self, other: FunctionSettings) -> bool:
        return other.preset != self._settings.preset

    def _scene(self, viewport: Viewport) -> Scene:
        settings, recipe = self._settings, self._settings.recipe
        visible = range(*np.searchsorted(recipe.x, [viewport.left, viewport.right]).tolist())
        if len(visible) > MOST_HANDLES:
            visible = range(settings.shown[0], settings.shown[0] + 2)
        handles = tuple(
            Handle("point", k, recipe.x[k], recipe.heights[k], subscript("x", k) if len(visible) <= ROWS + 1 else "")
            for k in visible
        )
        return replace(function_scene(self.model, settings.look, viewport), handles=handles)

    def _status(self) -> str:
        f = self.model
        contraction = f"Contractive: max |Sᵢ| = {f.contraction:.3f}"
        if f.is_continuous:
            return f"{contraction}  ·  continuous"
        jumps = f.jumps()
        knot = int(abs(jumps).argmax())
        return f"{contraction}  ·  largest jump at a knot: {abs(jumps[knot]):.4g} at {subscript('x', knot + 1)}"

    def _gesture(self, action: str, kind: str, index: int, x: float, y: float) -> FunctionSettings:
        settings, recipe = self._settings, self._settings.recipe
        if action == "add":
            return replace(settings, recipe=edits.add_point(recipe, x, y))
        if kind == "point":
            recipe = edits.drag_point(recipe, index, x, y) if action == "drag" else edits.remove_point(recipe, index)
            return replace(settings, recipe=recipe, selected=max(index - 1, 0))
        if action == "drag":
            return replace(settings, recipe=edits.drag_domain(recipe, kind, index, x))
        return replace(settings, recipe=edits.with_piece(recipe, index, domain=recipe.pieces[index].domain[::-1]))

    def _next_step(self) -> FunctionSettings | None:
        settings = self._settings
        if not settings.playing:
            return None
        level = settings.look.level + 1
        return replace(settings.with_look(level=level), playing=level < MOST_PLAYED_LEVELS)


class LocalPanel(InterpolationPanel):
    """The interpolation panel, with each domain Xᵢ a range to drag."""

    _local = True
    _hint = "Drag a point, a domain or its ends. Double-click adds or removes a point, or reverses a domain."

    @staticmethod
    def _starter() -> FractalFunction:
        domains = [(0, 0.5), (0.25, 1), (0, 0.75), (0.5, 1)]
        return interpolate([0, 0.25, 0.5, 0.75, 1], [0.1, 0.8, 0.3, 0.9, 0.2], [0.55, -0.4, 0.45, 0.6], domains)

    def _scene(self, viewport: Viewport) -> Scene:
        return replace(super()._scene(viewport), strip=domain_diagram(self.model, self._settings.shown))
