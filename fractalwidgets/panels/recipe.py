"""A fractal function in the terms that the controls use."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial

from ..engine.arrays import Floats
from ..engine.constructors import alpha_fractal
from ..engine.function import FractalFunction
from ..engine.operator import Coefficients
from ..scenes.scene import subscript

Shape = Callable[[Floats], Floats]
"""A function of t in [0, 1], so that it follows its domain when that moves."""

ENDS = np.array([0.0, 1.0])
NEGLIGIBLE = 1e-11


@dataclass(frozen=True)
class Piece:
    domain: tuple[float, float]
    scale: float
    profile: Shape | None = None
    """Sᵢ is `scale` times this shape of peak 1, or constant without one."""
    ends: tuple[float, float] = (0.0, 0.0)
    """λᵢ at the ends of the domain, in free mode."""
    bend: Shape | None = None
    """What λᵢ adds to the line between its ends."""
    formula: str = ""
    """λᵢ as typed; in free mode it stands for `ends` and `bend`."""
    jump: float = 0.0
    """f(x) − f(x−) at the piece's right knot, kept when the function goes through the points."""

    @cached_property
    def scale_at_ends(self) -> Floats:
        values = self.scale * (np.ones(2) if self.profile is None else self.profile(ENDS))
        return np.where(abs(values) < NEGLIGIBLE, 0.0, values)

    @cached_property
    def is_loose(self) -> bool:
        """Whether Sᵢ vanishes at the domain's ends, which frees them from the knots."""
        return self.profile is not None and bool(abs(self.profile(ENDS)).max() < NEGLIGIBLE)


@dataclass(frozen=True)
class Recipe:
    x: tuple[float, ...]
    y: tuple[float, ...]
    pieces: tuple[Piece, ...]
    mode: str = "points"
    """"points": λ follows from y; "free": λ is set; "alpha": λ follows from a seed and a base."""
    seed: str = ""
    base: str = ""

    @classmethod
    def of(cls, f: FractalFunction, mode: str | None = None) -> "Recipe":
        """The recipe whose model is `f`; by default through the points if `f` is continuous."""
        operator, y = f._operator, f(f.knots)
        size = float(operator.offset_norms.max() + abs(y).max())
        jumps = np.append(f.jumps(), 0.0)
        jumps[abs(jumps) <= NEGLIGIBLE * size] = 0.0
        offsets = f.offset
        pieces = tuple(
            Piece(
                (float(a), float(b)),
                *_peak_and_profile(operator.scale, i),
                *_ends_and_bend(operator.offset, i, size),
                formula=text if isinstance(text := offsets[i], str) else "",
                jump=float(jumps[i]),
            )
            for i, (a, b) in enumerate(f.domains)
        )
        recipe = cls(tuple(f.knots.tolist()), tuple(y.tolist()), pieces)
        follows_points = f.is_continuous and recipe.stray_domain is None and not any(p.formula for p in pieces)
        recipe = replace(recipe, mode=mode or ("points" if follows_points else "free"))
        if recipe.mode != "free":
            recipe._check_domains()
        vars(recipe)["model"] = f
        return recipe

    @cached_property
    def model(self) -> FractalFunction:
        for i, piece in enumerate(self.pieces, start=1):
            if not abs(piece.scale) < 1:
                name = subscript("S", i)
                raise ValueError(f"{name} = {piece.scale:g} does not contract; keep it strictly between −1 and 1.")
            if piece.domain[0] == piece.domain[1]:
                raise ValueError(f"{subscript('X', i)} would have no length; move its ends apart.")
        domains = [piece.domain for piece in self.pieces]
        scale = [p.scale if p.profile is None else _entry(p.domain, p.profile, p.scale) for p in self.pieces]
        if self.is_seeded:
            seed = self.seed or (lambda x: np.interp(x, self.x, self.y))
            return alpha_fractal(seed, self.x, scale, self.base or None, domains=domains)
        if self.mode == "free":
            offset = [p.formula or _offset(p, p.ends) for p in self.pieces]
        else:
            offset = [_offset(p, ends) for p, ends in zip(self.pieces, self._ends_from_points(), strict=True)]
        return FractalFunction(self.x, scale, offset, domains)

    @property
    def is_seeded(self) -> bool:
        """With neither formula, the α-fractal function is the one through the points."""
        return self.mode == "alpha" and bool(self.seed or self.base)

    @property
    def has_own_heights(self) -> bool:
        return self.mode == "points" or (self.mode == "alpha" and not self.seed)

    @cached_property
    def heights(self) -> tuple[float, ...]:
        """Where the points are drawn."""
        return self.y if self.has_own_heights else tuple(self.model(self.x).tolist())

    @cached_property
    def stray_domain(self) -> int | None:
        """The first piece whose λ cannot follow from the points, because f is unknown at an end of its domain."""
        knots = set(self.x)
        return next((i for i, p in enumerate(self.pieces) if not p.is_loose and not knots.issuperset(p.domain)), None)

    def _check_domains(self) -> None:
        if self.stray_domain is not None:
            raise ValueError(
                f"{subscript('X', self.stray_domain + 1)} does not end on knots, so λ cannot follow from the points; "
                "move its ends onto knots, choose B-spline S, or use free mode."
            )

    def _ends_from_points(self) -> Floats:
        """λᵢ = f∘uᵢ − Sᵢ·f at both ends of each domain, with f taken from inside the piece and the domain."""
        self._check_domains()
        right = np.array(self.y)
        left = right - [0.0, *(piece.jump for piece in self.pieces[:-1]), 0.0]
        domains = np.array([piece.domain for piece in self.pieces])
        knot = np.searchsorted(self.x, domains)
        inside = np.where(domains < domains[:, ::-1], right[knot], left[knot])
        scale = np.array([piece.scale_at_ends for piece in self.pieces])
        return np.asarray(np.column_stack([right[:-1], left[1:]]) - scale * inside)


def _offset(piece: Piece, ends: tuple[float, float] | Floats) -> Any:
    line = (float(ends[0]), float(ends[1] - ends[0]))
    if piece.bend is None:
        return Polynomial(line, piece.domain, ENDS) if line[1] else line[0]
    return _entry(piece.domain, piece.bend, 1.0, line)


def _entry(domain: tuple[float, float], shape: Shape, factor: float, line: tuple[float, float] = (0.0, 0.0)) -> Any:
    """factor·shape + line as a function of x; a polynomial stays one."""
    if isinstance(shape, Polynomial):
        return Polynomial((factor * shape + Polynomial(line)).coef, domain, ENDS)

    def entry(x: Floats) -> Floats:
        t = (x - domain[0]) / (domain[1] - domain[0])
        return factor * shape(t) + line[0] + line[1] * t

    return entry


def _shape(family: Coefficients, piece: int) -> Shape:
    return family.callables.get(piece) or Polynomial(family.table[piece])


def _peak_and_profile(scale: Coefficients, piece: int) -> tuple[float, Shape | None]:
    if piece not in scale.callables and not scale.table[piece, 1:].any():
        return float(scale.table[piece, 0]), None
    shape = _shape(scale, piece)
    values = shape(np.linspace(0, 1, 513))
    peak = float(values[abs(values).argmax()])
    if not peak:
        return 0.0, None
    return peak, shape / peak if isinstance(shape, Polynomial) else lambda t: shape(t) / peak


def _ends_and_bend(offset: Coefficients, piece: int, size: float) -> tuple[tuple[float, float], Shape | None]:
    shape = _shape(offset, piece)
    first, last = map(float, shape(ENDS))
    line = Polynomial([first, last - first])
    bend: Shape = shape - line if isinstance(shape, Polynomial) else lambda t: shape(t) - first - (last - first) * t
    return (first, last), bend if abs(bend(np.linspace(0, 1, 98))).max() > NEGLIGIBLE * size else None
