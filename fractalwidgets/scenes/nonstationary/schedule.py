"""The schedule as blocks of levels, its chart, and the layout that both non-stationary panels share."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from string import ascii_uppercase
from typing import Annotated, TypeVar

import numpy as np

from ...engine.inputs import Between
from ...engine.nonstationary.schedule import MOST_LEVELS
from ..scene import (
    FAINT,
    INK,
    PALETTE,
    Chart,
    Handle,
    Labels,
    Layer,
    Polygons,
    Scene,
    Viewport,
    colours_of,
    label,
    line,
    rectangles,
    subscript,
)

T = TypeVar("T")

MOST_SHOWN = 120
ZOOM_SHARE, EQUAL_SHARE = 0.41, 0.5
ALMOST = 0.15
"""A window that is this much of a level wider than a cell is still that cell's."""
_AXES_ROOM, _BARE_ROOM = (68, 34), 16
_BLOCKS_AT, _NUMBERS_AT, _BARS_AT, _TOP = (0.03, 0.19), 0.27, 0.35, 0.78


@dataclass(frozen=True)
class Block:
    operator: Annotated[int, Between(0, 2 * MOST_LEVELS)]
    length: Annotated[int, Between(1, MOST_LEVELS)]


@dataclass(frozen=True)
class Plan:
    """Blocks of levels, outermost first. The first `once` of them are the prefix, and the others repeat."""

    blocks: tuple[Block, ...]
    once: Annotated[int, Between(0, MOST_LEVELS)] = 0

    def __post_init__(self) -> None:
        if self.once >= len(self.blocks):
            raise ValueError("One block must repeat; add another, or let fewer come once.")
        if sum(block.length for block in self.blocks) > 2 * MOST_LEVELS:
            raise ValueError(f"The schedule has over {2 * MOST_LEVELS:,} levels; shorten some blocks.")

    @classmethod
    def of(cls, prefix: Sequence[int], cycle: Sequence[int]) -> "Plan":
        """From the operator of each level."""
        first, then = ([Block(key, len(list(run))) for key, run in groupby(part)] for part in (prefix, cycle))
        return cls((*first, *then), len(first))

    @cached_property
    def borders(self) -> list[int]:
        """How many levels lie before each block, and in all."""
        return [0, *np.cumsum([block.length for block in self.blocks]).tolist()]

    def spread(self, operators: Sequence[T]) -> tuple[list[T], list[T]]:
        """The cycle and the prefix, level by level."""
        if max(block.operator for block in self.blocks) >= len(operators):
            raise ValueError(f"A block asks for an operator that is not there; there are {len(operators)}.")
        levels = [operators[block.operator] for block in self.blocks for _ in range(block.length)]
        return levels[self.borders[self.once] :], levels[: self.borders[self.once]]

    def operator_at(self, k: int) -> int:
        """The operator of level k, counted from 1."""
        prefix, total = self.borders[self.once], self.borders[-1]
        place = k - 1 if k <= total else prefix + (k - 1 - prefix) % (total - prefix)
        return self.blocks[bisect_right(self.borders, place) - 1].operator

    def ruler(self, depth: float) -> tuple[str, int]:
        """What to say of the level that shapes the cells of this depth, and its colour."""
        k = int(depth) + 1
        operator = self.operator_at(k)
        return f"Shaped by level {k} ({letter(operator)})", operator % len(PALETTE)


def letter(operator: int) -> str:
    turn, place = divmod(operator, len(ascii_uppercase))
    return subscript(ascii_uppercase[place], turn + 1) if turn else ascii_uppercase[place]


def times(factor: float) -> str:
    return f"×{factor:,.0f}" if 10 <= factor < 1e7 else f"×{factor:.2g}"


def side_size(viewport: Viewport, share: float) -> tuple[int, int]:
    """About how many pixels a chart without axes has, as one of two beside the plot."""
    width = (viewport.width + _AXES_ROOM[0]) * share / (1 - share) - _BARE_ROOM
    height = (viewport.height + _AXES_ROOM[1]) / (1 - share) / 2 - _BARE_ROOM
    return max(round(width), 32), max(round(height), 32)


def framed(layers: Sequence[Layer], window: Viewport, title: str, colour: int, foot: str = "") -> Chart:
    """A zoomed view. Ticks would be all digits there, so it has a frame in the ruling colour and a line of text."""
    left, right, bottom, top = window.window
    frame = Polygons(rectangles(left, right, bottom, top), np.array([colour]), 0.04, 1.0)
    words = label((left + right) / 2, bottom + 0.055 * (top - bottom), foot)
    return Chart(Scene((frame, *layers, words), title=title, axes=None), window)


def schedule_chart(plan: Plan, constants: Sequence[float], chosen: int, marker: float, name: str) -> Chart:
    """The blocks to drag, and above them each level's Lipschitz constant. `marker` is a number of levels."""
    count = len(constants)
    k = np.arange(count, dtype=np.float64)
    colours = colours_of(np.array([plan.operator_at(level + 1) for level in range(count)]))
    unit = (_TOP - _BARS_AT) / max(1.0, *constants)
    bars = rectangles(k + 0.12, k + 0.88, _BARS_AT, _BARS_AT + unit * np.array(constants))
    first = k < plan.borders[-1]
    shown = [(i, block) for i, block in enumerate(plan.blocks) if plan.borders[i] < count]
    borders = np.array(plan.borders[: len(shown) + 1], dtype=np.float64).clip(0, count)
    tints = colours_of(np.array([block.operator for _, block in shown]))
    blocks = rectangles(borders[:-1], borders[1:], *_BLOCKS_AT)
    numbered = np.array([1, *range(step := 5 * (count // 50 + 1), count + 1, step)])
    texts = [(level - 0.5, _NUMBERS_AT, str(level)) for level in numbered.tolist()]
    texts.append((-0.025 * count, _BARS_AT + unit, "1"))
    if plan.borders[-1] < 0.8 * count:
        repeat = f"repeats from level {plan.borders[plan.once] + 1}" if plan.once else "and so on"
        texts.append(((plan.borders[-1] + count) / 2, sum(_BLOCKS_AT) / 2, repeat))
    place = min(marker, count)
    layers = (
        Polygons(bars[first], colours[first], 0.85, 0),
        Polygons(bars[~first], colours[~first], 0.35, 0),
        line([0, count], _BARS_AT + unit, FAINT, 1.2, dashed=True),
        Polygons(blocks, tints, 0.2, 0.9),
        Polygons(blocks[chosen : chosen + 1], tints[chosen : chosen + 1], 0.45, 1),
        line(place, [_BARS_AT, _TOP + 0.04], INK, 1.2),
        Labels(np.array([text[:2] for text in texts]), tuple(text[2] for text in texts), np.full(len(texts), INK)),
    )
    handles = [Handle("marker", 0, place, _TOP + 0.04, shape="diamond", follows=False)]
    for (i, block), a, b, tint in zip(shown, borders.tolist(), borders[1:].tolist(), tints.tolist(), strict=False):
        if len(shown) <= 16 or i == chosen:
            pill = Handle("block", i, (a + b) / 2, sum(_BLOCKS_AT) / 2, letter(block.operator), tint, "pill", False)
            handles += [pill, replace(pill, kind="end", x=b, y=_BLOCKS_AT[1], label="", shape="square", printed=False)]
    scene = Scene(layers, tuple(handles), title=f"Schedule: stretch of each level, and ◇ the {name}", axes=None)
    return Chart(scene, Viewport(-0.06 * count, 1.02 * count, 0, 1))


def shown_levels(plan: Plan, marker: float) -> int:
    """It grows in steps, so that the chart seldom moves under the hand."""
    if plan.borders[-1] <= 8 and marker <= 14:
        return 14  # So few leave room for the name of a block of one level.
    return min(25 * int(max(plan.borders[-1], marker - 1) // 25 + 1), MOST_SHOWN)


def trajectory_titles(k: int, symbol: str, start: str) -> tuple[str, str]:
    def title(name: str, outer: int, inner: int) -> str:
        ends = subscript(symbol, outer), subscript(symbol, inner)
        applied = ("", ends[0], "∘".join(ends), "∘…∘".join(ends))[min(k, 3)]
        return f"{subscript(name, k)} = {applied} {start}"

    return title("Backward Ψ", 1, k), title("Forward Φ", k, 1)
