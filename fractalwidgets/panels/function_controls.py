"""The side column of the function panels."""

import math
from collections.abc import Callable
from dataclasses import replace
from html import escape
from typing import Any

import ipywidgets as widgets

from ..scenes.scene import PALETTE, subscript
from . import edits
from .controls import Traits, styled
from .function_settings import ROWS, FunctionSettings
from .recipe import Recipe

Bind = Callable[..., widgets.Widget]
MOST_LEVELS = 12
MOST_EVEN_PIECES = 32


def sidebar(bind: Bind, *, local: bool) -> list[widgets.Widget]:
    tabs = {"Scaling S": ("scale", _scales), "Partition": ("partition", _partition), "Offset λ": ("offset", _offsets)}
    if local:
        tabs["Domains"] = ("domains", _domains)
    modes = [("Through the points", "points"), ("Free", "free"), ("α-fractal", "alpha")]
    chooser = widgets.ToggleButtons(options=[(label, name) for label, (name, _) in tabs.items()])
    return [
        *_view_options(bind),
        bind(widgets.ToggleButtons(options=modes), lambda s: {"value": s.recipe.mode}, _edit(edits.in_mode)),
        _alpha_formula(bind, "seed", "the broken line, or e.g. sin(pi x)"),
        _alpha_formula(bind, "base", "the seed's chord, or a formula"),
        bind(styled(chooser, "fw-tabs"), lambda s: {"value": s.tab}, lambda s, tab: replace(s, tab=tab)),
        bind(
            widgets.IntSlider(min=1, description="Piece"),
            lambda s: {"max": s.count, "value": s.shown[0] + 1} if s.count > ROWS else None,
            lambda s, number: replace(s, selected=number - 1),
        ),
        *(_group(bind, make(bind), lambda s, name=name: s.tab == name) for name, make in tabs.values()),
        *([_bspline_switch(bind)] if local else []),
        bind(widgets.HTML(), lambda s: {"value": _equations(s)} if s.tab in ("scale", "offset") else None),
    ]


def _edit(change: Callable[[Recipe, Any], Recipe]) -> Callable[[FunctionSettings, Any], FunctionSettings]:
    return lambda settings, value: replace(settings, recipe=change(settings.recipe, value))


def _group(bind: Bind, children: list[widgets.Widget], visible: Callable[..., bool]) -> widgets.Widget:
    return bind(styled(widgets.VBox(children), "fw-group"), lambda s: {} if visible(s) else None)


def _row(
    bind: Bind,
    widget: widgets.Widget,
    row: int,
    read: Callable[[FunctionSettings, int], Traits | None],
    write: Callable[[Recipe, int, Any], Recipe],
) -> widgets.Widget:
    """A control for whichever piece is shown in this row."""

    def read_row(s: FunctionSettings) -> Traits | None:
        traits = read(s, s.shown[row]) if row < len(s.shown) else None
        return traits and traits | {"colour": s.shown[row] % len(PALETTE)}

    return bind(widget, read_row, lambda s, value: replace(s, recipe=write(s.recipe, s.shown[row], value)))


def _span(low: float, high: float, *, inward: bool = False) -> Traits:
    """About a thousand round steps between two bounds."""
    digits = 3 - math.floor(math.log10(high - low) + 0.5)
    ends = (low, high) if inward else (round(low, digits - 1), round(high, digits - 1))
    readout = f".{max(digits, 0)}f" if -3 <= digits <= 6 else ".4g"
    return {"min": ends[0], "max": ends[1], "step": 10.0**-digits, "readout_format": readout}


def _slider(label: str, value: float, low: float, high: float) -> Traits:
    span = _span(low, high)
    return span | {"min": min(span["min"], value), "max": max(span["max"], value), "value": value, "description": label}


def _view_options(bind: Bind) -> list[widgets.Widget]:
    points = widgets.FloatLogSlider(min=0, max=6, step=0.02, description="Points", readout_format=",.0f")
    starts = ["chord", "broken line", "0", "sin(2 pi x)"]
    start = widgets.Combobox(options=starts, description="Start", continuous_update=False, placeholder="a formula")
    iterates = [
        bind(
            widgets.IntSlider(max=MOST_LEVELS, description="Level"),
            lambda s: {"value": s.look.level},
            lambda s, level: replace(s.with_look(level=level), playing=False),
        ),
        bind(start, lambda s: {"value": s.look.start}, lambda s, text: s.with_look(start=text.strip() or "chord")),
        styled(widgets.HBox(_iterate_buttons(bind)), "fw-row"),
    ]
    return [
        bind(
            points,
            lambda s: {"value": s.look.points} if s.look.view == "cloud" else None,
            lambda s, count: s.with_look(points=round(count)),
        ),
        _group(bind, iterates, lambda s: s.look.view == "iterates"),
    ]


def _iterate_buttons(bind: Bind) -> list[widgets.Widget]:
    def play(s: FunctionSettings, _: None) -> FunctionSettings:
        return replace(s, playing=False) if s.playing else replace(s.with_look(level=0), playing=True)

    def start_from(label: str, start: str) -> widgets.Widget:
        return bind(widgets.Button(description=label), lambda _: {}, lambda s, _: s.with_look(start=start))

    return [
        bind(widgets.Button(), lambda s: {"description": "Pause" if s.playing else "Play"}, play),
        bind(
            widgets.ToggleButton(description="Boxes", tooltip="Images of the bounding box"),
            lambda s: {"value": s.look.boxes},
            lambda s, shown: s.with_look(boxes=shown),
        ),
        start_from("Chord", "chord"),
        start_from("Broken line", "broken line"),
    ]


def _alpha_formula(bind: Bind, name: str, placeholder: str) -> widgets.Widget:
    return bind(
        widgets.Text(description=name.title(), placeholder=placeholder, continuous_update=False),
        lambda s: {"value": getattr(s.recipe, name)} if s.recipe.mode == "alpha" else None,
        _edit(lambda recipe, text: replace(recipe, **{name: text.strip()})),
    )


def _scales(bind: Bind) -> list[widgets.Widget]:
    def slider() -> widgets.Widget:
        return widgets.FloatSlider(min=-1, max=1, step=0.001, readout_format=".3f")

    def read_all(s: FunctionSettings) -> Traits:
        scales = {piece.scale for piece in s.recipe.pieces}
        # Left alone while the factors differ: following their mean would cost a message at every step of a drag.
        return {"description": "All S"} | ({"value": scales.pop()} if len(scales) == 1 else {})

    rows = [
        _row(
            bind,
            slider(),
            row,
            lambda s, i: {"description": subscript("S", i + 1), "value": s.recipe.pieces[i].scale},
            lambda recipe, i, value: edits.with_piece(recipe, i, scale=value),
        )
        for row in range(ROWS)
    ]
    return [*rows, bind(slider(), read_all, _edit(lambda recipe, value: edits.with_all_pieces(recipe, scale=value)))]


def _bspline_switch(bind: Bind) -> widgets.Widget:
    return bind(
        widgets.Checkbox(description="B-spline S: domains may end anywhere", indent=False),
        lambda s: {"value": all(piece.is_loose for piece in s.recipe.pieces)},
        _edit(edits.with_bsplines),
    )


def _partition(bind: Bind) -> list[widgets.Widget]:
    def read_knot(s: FunctionSettings, i: int) -> Traits | None:
        x = s.recipe.x
        return _slider(subscript("x", i + 1), x[i + 1], x[0], x[-1]) if i + 1 < s.count else None

    def read_height(s: FunctionSettings, knot: int) -> Traits | None:
        return _slider(subscript("y", knot), s.recipe.y[knot], *s.heights) if s.recipe.has_own_heights else None

    count = bind(
        widgets.IntSlider(min=2, description="Pieces"),
        lambda s: {"max": max(MOST_EVEN_PIECES, s.count), "value": s.count},
        _edit(edits.with_even_pieces),
    )
    knots = [
        _row(bind, widgets.FloatSlider(), row, read_knot, lambda recipe, i, x: edits.move_knot(recipe, i + 1, x))
        for row in range(ROWS - 1)
    ]
    first = bind(widgets.FloatSlider(), lambda s: read_height(s, 0), _edit(lambda r, y: edits.move_height(r, 0, y)))
    heights = [
        _row(
            bind,
            widgets.FloatSlider(),
            row,
            lambda s, i: read_height(s, i + 1),
            lambda recipe, i, y: edits.move_height(recipe, i + 1, y),
        )
        for row in range(ROWS)
    ]
    return [count, *knots, first, *heights]


def _offsets(bind: Bind) -> list[widgets.Widget]:
    def end_slider(row: int, end: int) -> widgets.Widget:
        def read(s: FunctionSettings, i: int) -> Traits | None:
            label = f"{subscript('λ', i + 1)}({'ab'[end]})"
            return _slider(label, s.recipe.pieces[i].ends[end], -s.reach, s.reach) if s.recipe.mode == "free" else None

        def write(recipe: Recipe, i: int, value: float) -> Recipe:
            first, last = recipe.pieces[i].ends
            return edits.with_piece(recipe, i, ends=(first, value) if end else (value, last), formula="")

        return _row(bind, widgets.FloatSlider(tooltip="λ at an end of its domain [a, b]"), row, read, write)

    def read_formula(s: FunctionSettings, i: int) -> Traits | None:
        traits = {"description": f"{subscript('λ', i + 1)}(x)", "value": s.recipe.pieces[i].formula}
        return traits if s.recipe.mode == "free" else None

    def write_formula(recipe: Recipe, i: int, text: str) -> Recipe:
        typed = edits.with_piece(recipe, i, formula=text.strip(), bend=None)
        return edits.in_mode(typed, "free") if text.strip() else typed

    def read_straighten(s: FunctionSettings) -> Traits | None:
        recipe = s.recipe
        kept = recipe.mode != "free" and not recipe.is_seeded and any(p.bend or p.jump for p in recipe.pieces)
        return {} if kept else None

    controls = []
    for row in range(ROWS):
        text = widgets.Text(placeholder="or a formula, e.g. 0.5 sin(pi x)", continuous_update=False)
        controls += [end_slider(row, 0), end_slider(row, 1), _row(bind, text, row, read_formula, write_formula)]
    straighten = _edit(lambda recipe, _: edits.with_all_pieces(recipe, bend=None, jump=0.0))
    return [
        *controls,
        bind(widgets.Button(description="Straighten λ and close the jumps"), read_straighten, straighten),
    ]


def _domains(bind: Bind) -> list[widgets.Widget]:
    def read(s: FunctionSettings, i: int) -> Traits:
        span = _span(s.recipe.x[0], s.recipe.x[-1], inward=True)
        return span | {"description": subscript("X", i + 1), "value": tuple(sorted(s.recipe.pieces[i].domain))}

    def write(recipe: Recipe, i: int, ends: tuple[float, float]) -> Recipe:
        start, end = recipe.pieces[i].domain
        return edits.move_domain(recipe, i, *sorted(ends, reverse=start > end))

    return [_row(bind, styled(widgets.FloatRangeSlider(), "fw-range"), row, read, write) for row in range(ROWS)]


def _equations(settings: FunctionSettings) -> str:
    recipe = settings.recipe
    offset = recipe.model._operator.offset
    lines = ['<div class="fw-equation">f(uᵢ(x)) = λᵢ(x) + Sᵢ · f(x), for x in Xᵢ</div>']
    for i in settings.shown:
        piece = recipe.pieces[i]
        if recipe.mode == "free" and piece.formula:
            text = escape(piece.formula)
        elif i in offset.callables or offset.table[i, 2:].any():
            text = "seed(uᵢ(x)) − Sᵢ · base(x)" if recipe.is_seeded else "a curve"
        else:
            slope = offset.table[i, 1:2].sum() / (piece.domain[1] - piece.domain[0])
            constant = offset.table[i, 0] - slope * piece.domain[0]
            text = f"{constant:.5g} + {slope:.5g} x".replace("+ -", "− ").replace("-", "−")
        lines.append(f'<div class="fw-equation fw-colour-{i % len(PALETTE)}">{subscript("λ", i + 1)}(x) = {text}</div>')
    return "".join(lines)
