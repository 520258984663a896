"""A polynomial or a subdivision curve, as its two maps build it level by level."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.polynomial import Polynomial

from ...engine.arrays import Floats
from ...engine.attractors.ifs import IFS
from ...engine.numerics.digits import shifts
from ...engine.numerics.polynomials import PolynomialIFS
from ...engine.numerics.subdivision import SubdivisionCurve
from ..clouds import cloud_layer
from ..functions import overflowing, padded
from ..pieces.readings import graph_reading
from ..pieces.sets import SetPieces
from ..scene import FAINT, INK, Axes, Copy, Handle, Layer, Lines, Reading, Scene, Viewport, dots, line, subscript
from .parts import error_chart

LEVELS = 10
CLOUD_POINTS = 600
MOST_CORNER_DOTS = 130
PATH_COLOUR = 2
T = np.linspace(0, 1, 257)


@dataclass(frozen=True, eq=False)
class _LiftedPieces:
    """The two halves of a graph or a curve, whose maps act on more coordinates than the two `columns` that are seen."""

    model: PolynomialIFS | SubdivisionCurve
    columns: list[int]
    noun: str
    p: Polynomial | None = None
    name: str = ""
    has_sliders: bool = False

    @cached_property
    def _halves(self) -> SetPieces:
        model, noun = self.model, f"the whole {self.noun}"
        # With θ = 0 there is no attractor, but every θ gives maps that act alike on the graph.
        ifs = (PolynomialIFS(model.coefficients, 0.5) if isinstance(model, PolynomialIFS) else model).ifs()
        sample = partial(ifs.chaos_game, seed=0)
        return SetPieces(ifs.system.maps, sample, lambda y: y[:, self.columns], noun=noun, symbol=self.noun, first=0)

    def reading(self, x: float, y: float, viewport: Viewport, axes: Axes | None) -> Reading:
        if self.p is None:
            return self._halves.reading(x, y, viewport, axes)
        return graph_reading(self.p, np.array([0, 0.5, 1]), self.name, x, y, viewport, axes)

    def copy(self, piece: int, viewport: Viewport) -> Copy | None:
        return self._halves.copy(piece, viewport)


def derivative_name(order: int) -> str:
    return "p" + ("′″‴"[order - 1] if 0 < order < 4 else f"({order})" if order else "")


def fit_polynomial(system: PolynomialIFS, order: int) -> Viewport:
    heights = np.append(Polynomial(system.coefficients).deriv(order)(T), 0)
    return padded(0, 1, heights.min(), heights.max())


def polynomial_scene(
    system: PolynomialIFS, order: int, level: int, x: float | None, cloud: bool, viewport: Viewport
) -> Scene:
    """The images of the origin on the way to the graph of a derivative, and the path of x through its digits."""
    p = Polynomial(system.coefficients).deriv(order)
    heights = p(T)
    layers: list[Layer] = [line(T, heights, FAINT, 3)]
    if cloud and system.theta:
        layers.append(_cloud(system.ifs(), [0, order + 1], viewport))
    else:
        places, y = system.iterate(level)
        layers.append(cloud_layer(np.column_stack([places, y[:, order]]), (places >= 0.5).astype(np.intp), viewport))
    legend, handles = [(derivative_name(order), FAINT), ("map 0", 0), ("map 1", 1)], []
    if x is not None:
        path = np.concatenate(shifts(np.array([x])))
        layers += [line(path, p(path), PATH_COLOUR, 1.3, dashed=True), dots(path, p(path), PATH_COLOUR, 4.5)]
        legend.append(("digit path", PATH_COLOUR))
        handles.append(Handle("x", 0, x, float(p(x)), "x", follows=False))
    return Scene(
        tuple(layers),
        tuple(handles),
        legend=tuple(legend),
        axes=Axes(names=("x", f"{derivative_name(order)}(x)")),
        beside=(error_chart(system.errors(LEVELS), level, "Largest error in p", "level"),),
        share=0.3,
        pieces=_LiftedPieces(system, [0, order + 1], "graph", p, derivative_name(order)),
        overflows=overflowing(viewport, heights),
    )


def fractel_scene(system: PolynomialIFS, order: int, x: float, ratio: float, viewport: Viewport) -> Scene:
    """Points of the graph of a derivative, joined to their images under the fractel at x."""
    p = Polynomial(system.coefficients)
    values = np.column_stack([p.deriv(k)(T) for k in range(system.degree + 1)])
    graph = np.column_stack([T, values[:, order]])
    image = np.column_stack([x + ratio * (T - x), values @ system.fractel(x, ratio)[order]])
    moves = np.stack([graph, image], axis=1)[::32]
    layers = (
        _through(graph, FAINT, 3),
        Lines(moves, np.full(len(moves), INK), 0.8, dashed=True, opacity=0.6),
        _through(image, PATH_COLOUR, 3),
        dots(moves[:, 0, 0], moves[:, 0, 1], INK, 2.5),
        dots(moves[:, 1, 0], moves[:, 1, 1], PATH_COLOUR, 4.5),
    )
    return Scene(
        layers,
        (Handle("x", 0, x, float(p.deriv(order)(x)), "x", follows=False),),
        legend=((derivative_name(order), FAINT), ("its image under W", PATH_COLOUR)),
        overflows=overflowing(viewport, graph[:, 1]),
    )


def flattened(curve: SubdivisionCurve) -> SubdivisionCurve:
    """The first two coordinates; a single one is drawn against evenly spaced x."""
    n, d = curve.points.shape
    if d == 2:
        return curve
    points = curve.points[:, :2] if d > 2 else np.column_stack([np.linspace(0, 1, n), curve.points])
    return SubdivisionCurve(points, "bezier" if curve.mask is None else curve.mask)


def fit_curve(curve: SubdivisionCurve) -> Viewport:
    return Viewport.around(flattened(curve).points, equal=True, room=0.1)


def curve_scene(curve: SubdivisionCurve, level: int, cloud: bool, viewport: Viewport) -> Scene:
    flat = flattened(curve)
    controls, polygon = flat.points, flat.polygon(level)
    layers: list[Layer] = [_through(controls, INK, 0.8, dashed=True), _through(flat(T), FAINT, 5)]
    if cloud:
        layers.append(_cloud(flat.ifs(), [0, 1], viewport))
    else:
        middle = (polygon[(len(polygon) - 1) // 2] + polygon[len(polygon) // 2]) / 2
        for colour, half in enumerate([polygon, polygon[::-1]]):
            corners: Floats = half[: (len(polygon) + 1) // 2]
            layers.append(_through(np.vstack([corners, middle]), colour, 2))
            if len(polygon) <= MOST_CORNER_DOTS:
                layers.append(dots(corners[:, 0], corners[:, 1], colour, 3))
    # A closed curve repeats points, which then have one handle.
    distinct = np.sort(np.unique(controls, axis=0, return_index=True)[1]).tolist()
    return Scene(
        tuple(layers),
        tuple(Handle("point", i, controls[i, 0], controls[i, 1], subscript("P", i)) for i in distinct),
        legend=(("limit", FAINT), ("map 0", 0), ("map 1", 1)),
        beside=(error_chart(curve.errors(LEVELS), level, "Polygon to curve", "level"),),
        pieces=_LiftedPieces(flat, [0, 1], "curve"),
        share=0.3,
    )


def _through(points: Floats, colour: int, width: float, *, dashed: bool = False) -> Layer:
    return line(points[:, 0], points[:, 1], colour, width, dashed=dashed)


def _cloud(ifs: IFS, columns: list[int], viewport: Viewport) -> Layer:
    points, maps = ifs.chaos_game(CLOUD_POINTS, 0, return_maps=True)
    return cloud_layer(points[:, columns], maps, viewport)
