"""The transforms panel: the running integral, moments, spectrum and dimension of a function as S moves."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Annotated

import ipywidgets as widgets
import numpy as np

from ..engine.arrays import Floats
from ..engine.calculus.dimension import exact_dimension, scale_for_dimension
from ..engine.calculus.previews import RANGES, Transform, with_rough_integrals
from ..engine.calculus.transforms import laplace
from ..engine.constructors import interpolate
from ..engine.function import FractalFunction
from ..engine.inputs import Between
from ..gallery.function_examples import functions
from ..scenes.drafts import draft_strokes
from ..scenes.figures import figures
from ..scenes.functions import fit_function, overflowing, value_range
from ..scenes.scene import Handle, Scene, Viewport, subscript
from ..scenes.transforms import area_under, integral_chart, transform_chart
from . import edits, markup
from .exhibit import Exhibit, Touch
from .form import Form
from .function_controls import piece_chooser, scales
from .function_settings import ROWS, FunctionSettings
from .functions import EXPORTED_POINTS, MOST_HANDLES

MOVING_CELLS, RESTING_CELLS = 4**5, 4**7
EXPORTED_ARGUMENTS = 257
MOMENTS = ("∫ f", "∫ x f", "∫ x² f", "∫ x³ f")
EXAMPLES = ("Takagi (×2)", "Parabola", "Kiesswetter", "Casino", "Histopolation Figure 1", "Histopolation Figure 5")

_sketched = lru_cache(maxsize=2)(with_rough_integrals)
_dimension = lru_cache(maxsize=2)(exact_dimension)


@dataclass(frozen=True, eq=False)
class TransformSettings(FunctionSettings):
    transform: Transform = "fourier"
    limits: tuple[Annotated[float, Between(0, 1)], Annotated[float, Between(0, 1)]] = (0.15, 0.65)
    """a and b, as shares of the interval."""
    size: Annotated[float, Between(1e-300, 1e300)] = 1.0
    """The largest |f| on opening. It fixes the transform's window, as `areas` does the running integral's."""
    areas: tuple[Annotated[float, Between(-1e300, -1e-300)], Annotated[float, Between(1e-300, 1e300)]] = (-1.0, 1.0)
    count_with_jumps: bool = False
    """Counting boxes takes long where the graph jumps, so there it waits to be asked for."""

    @property
    def f(self) -> FractalFunction:
        return self.recipe.model

    def at(self, shares: Floats) -> Floats:
        first, last = self.f.knots[[0, -1]]
        return np.asarray(np.minimum(first + (last - first) * shares, last))


class Transforms(Exhibit[TransformSettings]):
    """A function over its running integral and its Fourier, Laplace or Stieltjes transform."""

    hint = "Drag a point of the graph, or the limits a and b on the running integral."
    opens = (FractalFunction,)

    def presets(self) -> dict[str, Callable[[], TransformSettings]]:
        y = [0, 0.8, 0.3, 0.6, 0]
        local = [(0, 0.5), (1, 0.25), (0, 0.75), (0.5, 1)]
        gallery = functions()
        examples = {
            "Starter": interpolate(np.linspace(0, 1, 5), y, [0.4, -0.4, 0.4, 0.4]),
            "Uneven knots": interpolate([0, 0.17, 0.43, 0.81, 1], y, [0.4, -0.4, 0.4, 0.4]),
            "Local": interpolate(np.linspace(0, 1, 5), y, [0.6, -0.5, 0.5, 0.6], local),
        } | {name: gallery[name] for name in EXAMPLES}
        return {name: partial(self.opening, f) for name, f in examples.items()}

    def opening(self, thing: FractalFunction) -> TransformSettings:
        plain, size = FunctionSettings.of(thing), max(map(abs, value_range(thing))) or 1.0
        running = _sketched(thing).integrate(None, np.linspace(thing.knots[0], thing.knots[-1], 129))
        room = 0.1 * float(np.ptp(running) or np.ptp(thing.knots))
        areas = (1.5 * float(running.min()) - room, 1.5 * float(running.max()) + room)
        return TransformSettings(plain.recipe, plain.heights, plain.reach, size=size, areas=areas)

    def carried(self, old: TransformSettings, new: TransformSettings) -> TransformSettings:
        return replace(new, transform=old.transform, limits=old.limits)

    def model(self, s: TransformSettings) -> FractalFunction:
        return s.f

    def toolbar(self, form: Form[TransformSettings]) -> list[widgets.Widget]:
        return [form.choice("", "transform", {name.title(): name for name in RANGES})]

    def sidebar(self, form: Form[TransformSettings]) -> list[widgets.Widget]:
        wanted = (lambda s: _dimension(s.f), _with_dimension)
        return [
            piece_chooser(form),
            *scales(form),
            form.slider("Dimension", wanted, 1, 1.99, when=lambda s: _dimension(s.f) is not None),
            form.switch(
                "Count boxes despite the jumps (slow)", "count_with_jumps", when=lambda s: not s.f.is_continuous
            ),
            form.html(lambda s: _table(s.f)),
        ]

    def fit(self, s: TransformSettings) -> Viewport:
        return fit_function(s.f, s.look)

    def scene(self, s: TransformSettings, viewport: Viewport) -> Scene:
        cells, length = RESTING_CELLS if viewport.effort else MOVING_CELLS, float(np.ptp(s.f.knots))
        x = s.at(np.append(np.linspace(0, 1, cells + 1), s.limits))
        running = _sketched(s.f)._primitive(x)
        charts = (
            integral_chart(x[:-2], running[:-2], x[-2:], running[-2:], s.areas),
            transform_chart(
                np.diff(running[:-2]) * (cells / length), length, s.transform, s.size, moving=not viewport.effort
            ),
        )
        graph = draft_strokes(s.f, viewport)
        caption = ""
        if s.f.is_continuous or s.count_with_jumps:
            caption = f"box counting gives {_box_estimate(s.f):.2f}" if viewport.effort else "box counting …"
        return Scene(
            (area_under(graph, *x[-2:]), graph),
            _points(s),
            caption,
            overflowing(graph.low, graph.high, viewport),
            below=charts,
            share=0.5,
            unfinished=not viewport.effort,
        )

    def status(self, s: TransformSettings) -> str:
        dimension = _dimension(s.f)
        if dimension is not None:
            return f"Dimension {dimension:.3f}"
        return "No formula gives the dimension" + ("" if s.f.is_continuous else " of a graph that jumps")

    def numbers(self, s: TransformSettings, viewport: Viewport) -> dict[str, Floats]:
        f, x = s.f, s.at(np.linspace(0, 1, EXPORTED_POINTS))
        unit, length, orders = np.geomspace(*RANGES[s.transform], EXPORTED_ARGUMENTS), np.ptp(f.knots), np.arange(9)
        points = f.knots[0] - unit * length if s.transform == "stieltjes" else unit / length
        if s.transform == "laplace":  # As drawn: measured from x₀, or far from 0 it would leave the range of a float.
            values = {"Laplace transform from x₀": laplace(f._method, points, origin=f.knots[0])}
        elif s.transform == "stieltjes":
            values = {"Stieltjes transform": f.stieltjes(points)}
        else:
            spectrum = f.fourier(points)
            values = {"Re Fourier transform": spectrum.real, "Im Fourier transform": spectrum.imag}
        integrals = {"x": x, "f(x)": f(x), "integral to x": f.integrate(None, x), "s": points}
        return integrals | values | {"m": orders, "moment": f.moment(orders)}

    def drag(self, s: TransformSettings, touch: Touch[TransformSettings]) -> TransformSettings:
        if touch.kind != "limit":
            recipe = edits.drag_point(s.recipe, touch.index, touch.x, touch.y)
            return replace(s, recipe=recipe, selected=max(touch.index - 1, 0))
        share = float(np.clip((touch.x - s.f.knots[0]) / np.ptp(s.f.knots), 0, 1))
        return replace(s, limits=(s.limits[0], share) if touch.index else (share, s.limits[1]))

    def add(self, s: TransformSettings, touch: Touch[TransformSettings]) -> TransformSettings:
        return replace(s, recipe=edits.add_point(s.recipe, touch.x, touch.y))

    def remove(self, s: TransformSettings, touch: Touch[TransformSettings]) -> TransformSettings:
        return replace(s, recipe=edits.remove_point(s.recipe, touch.index)) if touch.kind == "point" else s


def _points(s: TransformSettings) -> tuple[Handle, ...]:
    held = range(s.count + 1) if s.count < MOST_HANDLES else range(s.shown[0], s.shown[0] + 2)
    x, y = s.recipe.x, s.recipe.heights
    return tuple(Handle("point", k, x[k], y[k], subscript("x", k) * (s.count <= ROWS)) for k in held)


def _with_dimension(s: TransformSettings, wanted: float) -> TransformSettings:
    """Scale every Sᵢ alike; where that would take one past 1, keep only their signs."""
    recipe = edits.in_mode(s.recipe, "points") if s.recipe.mode == "free" else s.recipe
    if any(piece.profile for piece in recipe.pieces):
        raise ValueError("A wanted dimension needs constant scaling factors; choose a function that has them.")
    now = np.array([piece.scale for piece in recipe.pieces])
    try:
        scale = scale_for_dimension(s.f.knots, wanted, s.f.domains, now)
    except ValueError:
        scale = scale_for_dimension(s.f.knots, wanted, s.f.domains, np.where(now < 0, -1, 1))
    pieces = tuple(replace(piece, scale=value) for piece, value in zip(recipe.pieces, scale.tolist(), strict=True))
    changed = replace(s, recipe=replace(recipe, pieces=pieces))
    if abs((_dimension(changed.f) or 0) - wanted) > 1e-6:
        raise ValueError("The graph, or a part of it, is straight whatever S is; drag a point off the line first.")
    return changed


@lru_cache(maxsize=2)
def _box_estimate(f: FractalFunction) -> float:
    from ..engine.sets.boxes import box_dimension

    return float(box_dimension(f))


@lru_cache(maxsize=2)
def _table(f: FractalFunction) -> str:
    sketch = _sketched(f)
    names, values = (*MOMENTS, "‖f‖₂"), [*sketch.moment(range(len(MOMENTS))), sketch.norm()]
    # What is left of a moment that vanishes is rounding, in proportion to the powers of x.
    noise = 1e-13 * values[-1] * np.ptp(f.knots) ** 0.5 * np.abs(f.knots).max() ** np.arange(len(MOMENTS))
    values[:-1] = np.where(np.abs(values[:-1]) < noise, 0, values[:-1])
    texts = [figures(value, 6) if sketch is f else f"≈ {figures(value, 3)}" for value in values]
    return markup.table(("Moments and norm", ""), zip(names, texts, strict=True))
