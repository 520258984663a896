"""The interpolation panel and the local-functions panel."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import ipywidgets as widgets
import numpy as np
from numpy.typing import ArrayLike

from ..engine.calculus.dimension import exact_dimension
from ..engine.chaos import graph_cloud
from ..engine.constructors import interpolate
from ..engine.function import FractalFunction
from ..gallery.function_examples import functions
from ..scenes.clouds import series_layer
from ..scenes.domains import domain_diagram
from ..scenes.function_views import function_scene
from ..scenes.functions import fit_function, shown_iterate, visible_window
from ..scenes.scene import Axes, Handle, Scene, Viewport, subscript
from . import edits
from .exhibit import Exhibit, Touch
from .function_controls import FunctionForm, sidebar
from .function_settings import ROWS, FunctionSettings

MOST_HANDLES = 80
MOST_PLAYED_LEVELS = 8
EXPORTED_POINTS = 2049


def is_local(f: FractalFunction) -> bool:
    return bool((f.domains != f.knots[[0, -1]]).any())


class Interpolation(Exhibit[FunctionSettings]):
    """A fractal function with sliders for its scaling factors, partition and λᵢ."""

    hint = "Drag a point or the background. Double-click adds or removes a point. Click, then wheel to zoom."
    opens = (FractalFunction,)
    local = False

    def starter(self) -> FractalFunction:
        return interpolate([0, 0.25, 0.5, 0.75, 1], [0, 0.7, 0.25, 0.9, 0.4], [0.35, -0.4, 0.45, 0.35])

    def presets(self) -> dict[str, Callable[[], FunctionSettings]]:
        examples = {name: f for name, f in functions().items() if is_local(f) == self.local}
        return {name: partial(self.opening, f) for name, f in ({"Starter": self.starter()} | examples).items()}

    def opening(self, thing: FractalFunction) -> FunctionSettings:
        return FunctionSettings.of(thing)

    def prefers(self, thing: object) -> bool:
        return isinstance(thing, FractalFunction) and is_local(thing) == self.local

    def carried(self, old: FunctionSettings, new: FunctionSettings) -> FunctionSettings:
        return replace(new, look=old.look, tab=old.tab)

    def model(self, s: FunctionSettings) -> FractalFunction:
        return s.recipe.model

    def toolbar(self, form: FunctionForm) -> list[widgets.Widget]:
        view = (lambda s: s.look.view, lambda s, view: replace(s.with_look(view=view), playing=False))
        return [form.choice("", view, {"Graph": "graph", "Chaos game": "cloud", "Iterates": "iterates"})]

    def sidebar(self, form: FunctionForm) -> list[widgets.Widget]:
        return sidebar(form, local=self.local)

    def fit(self, s: FunctionSettings) -> Viewport:
        window = fit_function(s.recipe.model, s.look)
        if s.series is None:
            return window
        data = Viewport.around(np.column_stack([s.series.x, s.series.y]))
        return replace(window, bottom=min(window.bottom, data.bottom), top=max(window.top, data.top))

    def scene(self, s: FunctionSettings, viewport: Viewport) -> Scene:
        recipe = s.recipe
        scene = function_scene(recipe.model, s.look, viewport)
        if s.series:
            layers = (series_layer(s.series.x, s.series.y, viewport), *scene.layers)
            scene = replace(scene, layers=layers, title=s.series.name, axes=Axes(s.series.x_name, s.series.y_name))
        visible = range(*recipe.model.knots.searchsorted([viewport.left, viewport.right]).tolist())
        if len(visible) > MOST_HANDLES:
            visible = range(s.shown[0], s.shown[0] + 2)
        handles = tuple(
            Handle("point", k, recipe.x[k], recipe.heights[k], subscript("x", k) if len(visible) <= ROWS + 1 else "")
            for k in visible
        )
        return replace(scene, handles=handles, strip=domain_diagram(recipe.model, s.shown) if self.local else None)

    def status(self, s: FunctionSettings) -> str:
        f = s.recipe.model
        contraction = f"Contractive: max |Sᵢ| = {f.contraction:.3f}"
        if f.is_continuous:
            dimension = exact_dimension(f)
            return f"{contraction}  ·  continuous" + (f"  ·  dimension {dimension:.3f}" if dimension else "")
        jumps = f.jumps()
        knot = int(abs(jumps).argmax())
        return f"{contraction}  ·  largest jump at a knot: {abs(jumps[knot]):.4g} at {subscript('x', knot + 1)}"

    def numbers(self, s: FunctionSettings, viewport: Viewport) -> dict[str, ArrayLike]:
        f = s.recipe.model
        left, right = visible_window(f.knots, viewport) or (f.knots[0], f.knots[-1])
        if s.look.view == "cloud":
            points, piece = graph_cloud(f, s.look.points, 0, (left, right))
            return {"x": points[:, 0], "f(x)": points[:, 1], "map": piece + 1}
        x = np.union1d(np.linspace(left, right, EXPORTED_POINTS), f.knots[(f.knots > left) & (f.knots < right)])
        iterate = {f"level {s.look.level}": shown_iterate(f, s.look)(x)} if s.look.view == "iterates" else {}
        return {"x": x, "f(x)": f(x), **iterate}

    def film(self, s: FunctionSettings) -> list[FunctionSettings]:
        return [s.with_look(view="iterates", level=level) for level in range(MOST_PLAYED_LEVELS + 1)]

    def drag(self, s: FunctionSettings, touch: Touch[FunctionSettings]) -> FunctionSettings:
        if touch.kind != "point":
            return replace(s, recipe=edits.drag_domain(s.recipe, touch.kind, touch.index, touch.x))
        return replace(
            s, recipe=edits.drag_point(s.recipe, touch.index, touch.x, touch.y), selected=max(touch.index - 1, 0)
        )

    def add(self, s: FunctionSettings, touch: Touch[FunctionSettings]) -> FunctionSettings:
        return replace(s, recipe=edits.add_point(s.recipe, touch.x, touch.y))

    def remove(self, s: FunctionSettings, touch: Touch[FunctionSettings]) -> FunctionSettings:
        recipe, index = s.recipe, touch.index
        if touch.kind == "point":
            return replace(s, recipe=edits.remove_point(recipe, index), selected=max(index - 1, 0))
        return replace(s, recipe=edits.with_piece(recipe, index, domain=recipe.pieces[index].domain[::-1]))

    def is_playing(self, s: FunctionSettings) -> bool:
        return s.playing

    def next_step(self, s: FunctionSettings) -> FunctionSettings:
        level = s.look.level + 1
        return replace(s.with_look(level=level), playing=level < MOST_PLAYED_LEVELS)


class LocalFunctions(Interpolation):
    """The interpolation panel, with each domain Xᵢ a range to drag."""

    hint = "Drag a point, a domain or its ends. Double-click adds or removes a point, or reverses a domain."
    local = True

    def starter(self) -> FractalFunction:
        domains = [(0, 0.5), (0.25, 1), (0, 0.75), (0.5, 1)]
        return interpolate([0, 0.25, 0.5, 0.75, 1], [0.1, 0.8, 0.3, 0.9, 0.2], [0.55, -0.4, 0.45, 0.6], domains)
