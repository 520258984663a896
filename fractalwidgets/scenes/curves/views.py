"""ψ as an offset along the normal, as colour, as a curtain, unrolled, and one component against another."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...engine.arrays import Floats
from ...engine.curves.function import CurveFunction
from ...engine.general.function import GeneralFunction, GeneralIterate
from ...engine.general.tracing import Points, extremes
from ..functions import MOST_COLOURED_PIECES, padded, visible_window
from ..ramps import ramp
from ..scene import FAINT, PALETTE, Axes, Bytes, Chart, Image, Layer, Lines, Polygons, Scene, Viewport, line
from ..space import shaded
from . import trace
from .look import Look, component_names, component_of
from .stage import Stage, right_of
from .trace import COARSE_BINS, FINE_BINS, PLANE_BINS, Shown

RIBBON_PIXELS = 13


@dataclass(frozen=True, eq=False)
class Picture:
    """A function, or one of its iterates in front of it, in one view."""

    shown: Shown
    look: Look

    @property
    def f(self) -> GeneralFunction:
        return trace.limit_of(self.shown)

    @cached_property
    def stage(self) -> Stage:
        return Stage(self.f, self.look)

    @cached_property
    def names(self) -> list[str]:
        return component_names(self.f, "ψ" if isinstance(self.f, CurveFunction) else "f")

    @property
    def on_curve(self) -> bool:
        return self.look.view not in ("unrolled", "plane")

    def name(self, component: int) -> str:
        return self.names[min(component, len(self.names) - 1)]

    def place(self, points: Points) -> Floats:
        """(n, 2) points of the picture, for points of the graph."""
        view, values = self.look.view, component_of(points.y, self.look.component)
        if view == "plane":
            return np.column_stack([values, component_of(points.y, self.look.upwards)])
        if view == "unrolled":
            return np.column_stack([points.x, values])
        spot = self.stage.base(points.x) if view == "colour" else self.stage.raised(points.x, values)
        return self.stage.projected(spot)[:, :2]

    def fit(self) -> Viewport:
        sets = [trace.whole(shown) for shown in {self.shown, self.f}]
        points = np.concatenate([self.place(each) for each in sets])
        if self.look.view == "unrolled":
            return padded(self.f.knots[0], self.f.knots[-1], points[:, 1].min(), points[:, 1].max())
        if self.on_curve:
            outline = self.stage.outline[1]
            points = np.concatenate([points, self.stage.projected(outline)[:, :2]])
            if self.stage.turns:
                # Room for the curve from every azimuth, so that turning seldom needs a new window.
                x, y, z = (outline - self.stage.middle).T
                elevation, reach = np.radians(self.look.camera.elevation), np.hypot(x, y)
                up = (reach * abs(np.sin(elevation)) + np.abs(z) * np.cos(elevation)).max()
                points = np.concatenate([points, [[reach.max(), up], [-reach.max(), -up]]])
        if np.ptp(points, axis=0).min() < 0.05 * np.ptp(points, axis=0).max():
            return Viewport.around(points, equal=True)
        return replace(Viewport.around(points, room=0.08), equal=True)

    def scene(self, viewport: Viewport) -> Scene:
        if self.look.bare:
            outline = self.stage.projected(self.stage.outline[1])
            curve = line(outline[:, 0], outline[:, 1], 0)
            return Scene((curve,), axes=None if self.stage.turns else Axes("x", "y"))
        view = self.look.view
        fine = PLANE_BINS if view == "plane" and len(self.names) <= 3 else FINE_BINS
        bins = fine if viewport.effort else COARSE_BINS
        points = self._traced(self.shown, bins, viewport)
        places, layers = self.place(points), []
        if isinstance(self.shown, GeneralIterate) and view not in ("colour", "curtain"):
            behind = self._traced(self.f, bins, viewport)
            layers.append(self._lines(self.f, behind, self.place(behind), viewport, FAINT)[0])
        if view == "colour":
            layers += self._ribbon(points, places, viewport)
        elif view == "curtain":
            layers += [self._curtain(points), *self._arcs(1.4)]
        else:
            if view == "offset":
                layers += [*self._skirts(points, places), *self._arcs(1.0)]
            layers += self._lines(self.shown, points, places, viewport)
        caption = ""
        if isinstance(self.shown, GeneralIterate):
            caption = f"level {self.shown.level}: within {self.shown.error_bound:.3g} of the limit"
        return Scene(
            tuple(layers),
            caption=caption,
            overflows=bool(places.size and np.abs(viewport.unit(places) - 0.5).max() > 0.5),
            axes=self._axes(),
            below=(self._chart(viewport),) if self.on_curve else (),
            share=0.27,
            turns=self.on_curve and self.stage.turns,
            unfinished=not viewport.effort,
        )

    @cached_property
    def heights(self) -> tuple[float, float]:
        """The span of the component, widened in steps until it holds the values."""
        low, high = self.look.span(self.look.component)
        values, step = component_of(trace.whole(self.shown).y, self.look.component), (high - low) / 4
        under, over = (max(np.ceil(excess / step - 0.4), 0) for excess in (low - values.min(), values.max() - high))
        return low - under * step, high + over * step

    def _axes(self) -> Axes | None:
        name = self.name(self.look.component)
        if self.look.view == "plane":
            return Axes(name, self.name(self.look.upwards))
        return None if self.on_curve else Axes("arc length" if isinstance(self.f, CurveFunction) else "x", name)

    def _chart(self, viewport: Viewport) -> Chart:
        flat, (first, last) = Picture(self.shown, replace(self.look, view="unrolled")), self.f.knots[[0, -1]]
        low, high = self.heights
        room = 0.12 * (high - low)  # For the names of the axes.
        window = replace(
            padded(first, last, low - room, high + room), width=viewport.width, height=160, effort=viewport.effort
        )
        scene = flat.scene(window)
        if self.look.view != "offset":
            colours, width = ramp(np.linspace(1, 0, 64), 0, 1)[:, None], last - first
            key = Image(colours, (first - 0.027 * width, first - 0.014 * width, low, high))
            scene = replace(scene, layers=(key, *scene.layers))
        return Chart(replace(scene, caption="", overflows=False, unfinished=False), window)

    def _traced(self, shown: Shown, bins: int, viewport: Viewport) -> Points:
        def stretch(low: float, high: float, bins: int) -> Points:
            points = trace.tracer_of(shown, bins).points(low, high)
            if self.look.view == "plane" or len(self.names) == 1:
                return points
            values = component_of(points.y, self.look.component)
            return points.take(extremes(Points(points.x, values), low, (high - low) / bins))

        first, last = self.f.knots[[0, -1]]
        if self.look.view == "unrolled":
            left, right = visible_window(self.f.knots, viewport) or (first, last)
            return stretch(left, right, bins)
        return trace.refined(stretch, np.array([first, last]), bins, self.place, viewport)

    def _by_piece(self, x: Floats) -> list[tuple[int, slice]]:
        """A colour and the points of each piece; each runs on to the first point of the next."""
        inner = self.f.knots[1:-1] if len(self.f.domains) <= MOST_COLOURED_PIECES else self.f.knots[:0]
        cuts = [0, *x.searchsorted(inner).tolist(), x.size]
        return [
            (i % len(PALETTE), slice(cuts[i], cuts[i + 1] + 1)) for i in range(inner.size + 1) if cuts[i] < cuts[i + 1]
        ]

    def _lines(
        self, shown: Shown, points: Points, places: Floats, viewport: Viewport, colour: int | None = None
    ) -> list[Layer]:
        steps = np.abs(np.diff(viewport.unit(places), axis=0)) @ [viewport.width, viewport.height]
        rises = np.abs(np.diff(points.y, axis=0)).reshape(steps.size, -1).max(axis=1) if steps.size else steps
        # Each side of a gap is doubled, so that a point between two gaps still leaves a dot.
        after = np.flatnonzero(trace.leaps(shown, points.x, np.where(steps > 2, rises, 0))) + 1
        x = np.insert(points.x, after.repeat(2), points.x[after].repeat(2))
        fill = np.stack([np.full((after.size, 2), np.nan), places[after]], axis=1).reshape(-1, 2)
        broken = np.insert(places, after.repeat(2), fill, axis=0)
        parts = self._by_piece(x) if colour is None else [(colour, slice(None))]
        return [Lines(broken[None, part], np.array([hue]), 1.4) for hue, part in parts]

    def _arcs(self, width: float) -> list[Layer]:
        s, outline = self.stage.outline
        places = self.stage.projected(outline)[:, :2]
        return [Lines(places[None, part], np.array([hue]), width) for hue, part in self._by_piece(s)]

    def _skirts(self, points: Points, places: Floats) -> list[Layer]:
        """The area between the curve and the graph."""
        feet = self.stage.projected(self.stage.base(points.x))[:, :2]
        return [
            Polygons(np.concatenate([places[part], feet[part][::-1]])[None], np.array([hue]), 0.16, 0)
            for hue, part in self._by_piece(points.x)
        ]

    def _ribbon(self, points: Points, places: Floats, viewport: Viewport) -> list[Layer]:
        tangents = self.stage.tangents(points.x)
        across = right_of(self.look.camera.project(tangents) if self.stage.turns else tangents)
        across *= RIBBON_PIXELS * (viewport.right - viewport.left) / viewport.width
        order = self.stage.projected(self.stage.base(points.x[1:]))[:, 2].argsort(kind="stable")
        return [Polygons(_faces(places - across, places + across)[order], self._colours(points)[order], 1, 1)]

    def _curtain(self, points: Points) -> Layer:
        feet = self.stage.base(points.x)
        tops = self.stage.raised(points.x, component_of(points.y, self.look.component), feet)
        wide = np.diff(points.x) > 1e-12 * np.ptp(points.x)
        faces = _faces(feet, tops)[wide] - self.stage.middle
        return shaded(faces, self._colours(points)[wide], self.look.camera)

    def _colours(self, points: Points) -> Bytes:
        values = component_of(points.y, self.look.component)
        return ramp((values[1:] + values[:-1]) / 2, *self.heights)


def _faces(near: Floats, far: Floats) -> Floats:
    return np.stack([near[:-1], near[1:], far[1:], far[:-1]], axis=1)
