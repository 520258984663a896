"""A non-stationary function in the terms that the controls use.

An operator is described by what it makes of the chord between the function's two end values. Changing S then leaves
those corners where they are, and the function continuous.
"""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ...engine.arrays import Floats
from ...engine.calls import call_of
from ...engine.constructors import alpha_fractal
from ...engine.entries import as_function
from ...engine.function import FractalFunction
from ...engine.nonstationary.function import NonStationary
from ...engine.nonstationary.levels import read_level
from ...engine.nonstationary.schedule import Convergence
from ...scenes.nonstationary.graphs import chord_image
from ...scenes.nonstationary.schedule import Plan, letter
from ..exhibit import holding
from ..functions.recipe import Piece, ends_and_bend, offset_entry, peak_and_profile
from .plans import read_plan

Ends = tuple[float, float]


@dataclass(frozen=True)
class Shaper:
    x: tuple[float, ...]
    pieces: tuple[Piece, ...]
    """Their `ends` are the heights of the chord's image, and not those of λ."""

    def __post_init__(self) -> None:
        if not self.pieces or len(self.x) != len(self.pieces) + 1:
            raise ValueError("An operator needs at least one piece, and one knot more than it has pieces.")

    @classmethod
    def of(cls, f: FractalFunction, ends: Ends) -> "Shaper":
        corners, size = chord_image(f._operator, np.array(ends)).tolist(), float(f._operator.offset_norms.max())
        pieces = (
            Piece((a, b), *peak_and_profile(f, i), tuple(corners[i]), ends_and_bend(f, i, size)[1])
            for i, (a, b) in enumerate(f.domains.tolist())
        )
        return cls(tuple(f.knots.tolist()), tuple(pieces))

    @property
    def scale(self) -> list[Any]:
        return [piece.scale_entry for piece in self.pieces]

    def with_piece(self, index: int, **changes: Any) -> "Shaper":
        pieces = self.pieces
        return replace(self, pieces=(*pieces[:index], replace(pieces[index], **changes), *pieces[index + 1 :]))

    def with_knot(self, index: int, x: float) -> "Shaper":
        low, high = self.x[index - 1], self.x[index + 1]
        room = 0.005 * (high - low)
        return replace(self, x=(*self.x[:index], min(max(x, low + room), high - room), *self.x[index + 1 :]))

    def with_corner(self, index: int, y: float) -> "Shaper":
        """Both pieces that meet at this knot move, so that a jump there stays as it is."""
        (first, last), (start, end) = self.pieces[index - 1].ends, self.pieces[index].ends
        moved = self.with_piece(index - 1, ends=(first, y + (last - start)))
        return moved.with_piece(index, ends=(y, end))

    def through(self, x: Floats, y: Floats) -> "Shaper":
        """The operator with these corners, each piece taking its S from the old one at its middle."""
        parents = np.searchsorted(self.x[1:-1], (x[1:] + x[:-1]) / 2, side="right")
        pieces = (
            Piece((self.x[0], self.x[-1]), self.pieces[parent].scale, ends=(first, last))
            for parent, first, last in zip(parents.tolist(), y.tolist(), y[1:].tolist(), strict=False)
        )
        return Shaper(tuple(x.tolist()), tuple(pieces))


@lru_cache(maxsize=16)
def _level(shaper: Shaper, ends: Ends) -> Any:
    """A `FractalFunction`, or its arguments if it does not contract. Kept, since a drag changes one operator only."""
    whole = shaper.x[0], shaper.x[-1]
    offset = [
        p.formula or offset_entry(p, p.ends - p.scale_at_ends * np.interp(p.domain, whole, ends)) for p in shaper.pieces
    ]
    domains = [p.domain for p in shaper.pieces]
    arguments: tuple[Any, ...] = (shaper.x, shaper.scale, offset, *([] if set(domains) == {whole} else [domains]))
    return FractalFunction(*arguments) if max(abs(p.scale) for p in shaper.pieces) < 0.999 else arguments


@lru_cache(maxsize=16)
def _seeded_level(shaper: Shaper, seed: str, base: str) -> FractalFunction:
    return alpha_fractal(seed, shaper.x, shaper.scale, base or None)


@dataclass(frozen=True, eq=False)
class FunctionDesign:
    operators: tuple[Shaper, ...]
    plan: Plan
    ends: Ends = (0.0, 0.0)
    seed: str = ""
    """With a seed, λ follows from it and from the base."""
    base: str = ""
    given: NonStationary | None = field(default=None, init=False)

    @classmethod
    def of(cls, f: NonStationary) -> "FunctionDesign":
        first, last = f(f.knots[[0, -1]]).tolist() if f.convergence() else (0.0, 0.0)
        operators, plan = read_plan(f._schedule, lambda level: Shaper.of(level, (first, last)))
        arguments = call_of(f).arguments
        seed, base = arguments.get("seed"), arguments.get("base") or ""
        formulas = (seed, base) if isinstance(seed, str) and isinstance(base, str) else ()
        return holding(cls(operators, plan, (first, last), *formulas), f)

    @cached_property
    def model(self) -> NonStationary:
        if self.given is not None:
            self.plan.spread(self.operators)
            return self.given
        if not self.seed:
            return NonStationary(*self.plan.spread([_level(shaper, self.ends) for shaper in self.operators]))
        for number in {block.operator for block in self.plan.blocks}:
            self.operator(number)
        cycle, prefix = self.plan.spread([(shaper.x, shaper.scale) for shaper in self.operators])
        return NonStationary.interpolate(self.seed, cycle, self.base or None, prefix)

    @cached_property
    def test(self) -> Convergence:
        return self.model.convergence()

    @cached_property
    def chord(self) -> Floats:
        """The heights at the ends of the interval."""
        return as_function(self.seed, "seed")(self.model.knots[[0, -1]]) if self.seed else np.array(self.ends)

    def operator(self, number: int) -> FractalFunction:
        shaper = self.operators[number]
        if not self.seed:
            return read_level(_level(shaper, self.ends), letter(number))
        if max(abs(p.scale) for p in shaper.pieces) >= 1:
            raise ValueError(f"With a seed, {letter(number)} must contract; keep every |S| below 1, or clear the seed.")
        return _seeded_level(shaper, self.seed, self.base)

    def corners(self, number: int) -> Floats:
        """(pieces, 2) heights of the chord's image."""
        return chord_image(self.operator(number)._operator, self.chord)
