"""The controls for the chosen operator of a non-stationary function."""

from dataclasses import replace
from functools import partial

import ipywidgets as widgets
import numpy as np

from ...gallery.function_examples import functions
from ...scenes.scene import subscript
from .. import markup
from ..form import Form
from ..shared_controls import Widgets, common_slider, item_chooser
from .settings import HybridSettings
from .shared import MOST_ROWS

S = HybridSettings
LARGEST_SCALE = 1.5
MOST_EVEN_PIECES = 12
CLASSICS = ("Takagi (×2)", "Parabola", "Kiesswetter", "Casino")


def scales(form: Form[S]) -> Widgets:
    def row(number: int) -> widgets.Widget:
        return form.slider(
            lambda s: subscript("S", s.shown[number] + 1),
            (
                lambda s: s.shaper.pieces[s.shown[number]].scale,
                lambda s, value: s.with_operator(s.shaper.with_piece(s.shown[number], scale=value)),
            ),
            -LARGEST_SCALE,
            LARGEST_SCALE,
            colour=lambda s: s.editing,
            when=lambda s: number < len(s.shown),
        )

    def write_all(s: S, value: float) -> S:
        return s.with_operator(replace(s.shaper, pieces=tuple(replace(p, scale=value) for p in s.shaper.pieces)))

    return [
        _piece_chooser(form, fewest=MOST_ROWS + 1),
        *map(row, range(2)),
        form.group(lambda: [row(number) for number in range(2, MOST_ROWS)], lambda s: len(s.shown) > 2),
        common_slider(form, "All S", lambda s: (p.scale for p in s.shaper.pieces), write_all, LARGEST_SCALE),
        form.html(lambda _: markup.note("One level may stretch, |S| ≥ 1, if the others make up for it.")),
    ]


def shape(form: Form[S]) -> Widgets:
    def even(s: S, count: int) -> S:
        x = np.linspace(s.shaper.x[0], s.shaper.x[-1], count + 1)
        return s.with_operator(s.shaper.through(x, np.interp(x, s.shaper.x, s.heights)))

    def is_inner(s: S) -> bool:
        return s.selected + 1 < s.count

    def height_limit(side: int, s: S) -> float:
        size = max(np.abs(s.design.ends).max(), np.abs(s.heights).max()) or 1.0
        return float(side * 2 * 10 ** np.ceil(np.log10(size / 2)))

    knot = (lambda s: s.shaper.x[s.selected + 1], lambda s, x: s.with_operator(s.shaper.with_knot(s.selected + 1, x)))
    height = (lambda s: float(s.heights[s.selected + 1]), lambda s, y: s.with_corner(s.selected + 1, y))
    formula = (
        lambda s: s.shaper.pieces[s.selected].formula,
        lambda s, text: s.with_operator(s.shaper.with_piece(s.selected, formula=text)),
    )
    return [
        form.choice("Take from", (lambda _: None, _classic), {name: name for name in CLASSICS}, refit=True),
        form.slider("Pieces", (lambda s: s.count, even), 2, MOST_EVEN_PIECES, whole=True),
        _piece_chooser(form, fewest=2),
        form.slider(partial(_numbered, "x"), knot, lambda s: s.shaper.x[0], lambda s: s.shaper.x[-1], when=is_inner),
        form.slider(
            partial(_numbered, "y"),
            height,
            partial(height_limit, -1),
            partial(height_limit, 1),
            when=lambda s: is_inner(s) and not s.design.seed,
        ),
        form.text(
            lambda s: f"{_numbered('λ', s)}(x)",
            formula,
            "from the points, or a formula",
            when=lambda s: not s.design.seed,
        ),
        form.text("Seed", "design.seed", "for all operators, e.g. sin(pi x)", refit=True),
        form.text("Base", "design.base", "the seed's chord, or a formula", when=lambda s: bool(s.design.seed)),
    ]


def _numbered(symbol: str, s: S) -> str:
    return subscript(symbol, s.selected + 1)


def _piece_chooser(form: Form[S], fewest: int) -> widgets.Widget:
    return item_chooser(form, "Piece", "piece", lambda s: s.count, when=lambda s: s.count >= fewest)


def _classic(s: S, name: str) -> S:
    """A classic operator on this interval, tilted on to this chord so that it joins up with the others."""
    f, (first, last) = functions()[name], s.design.ends
    y = f(f.knots)
    x = np.interp(f.knots, [0, 1], [s.shaper.x[0], s.shaper.x[-1]])
    shaper = s.shaper.through(x, y + first + f.knots * (last - first - y[-1]))
    pieces = (replace(p, scale=scale) for p, scale in zip(shaper.pieces, np.asarray(f.scale).tolist(), strict=True))
    return s.with_operator(replace(shaper, pieces=tuple(pieces)))
