"""Compositions of the graph's maps wᵢ(x, y) = (uᵢ(x), λᵢ(x) + Sᵢ(x)·y), kept only where they meet a window."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, runs
from ..attractors.words import Words
from .operator import Operator


def step(operator: Operator, piece: Indices, x: Floats) -> tuple[Floats, Floats, Floats]:
    """uᵢ(x), λᵢ(x) and Sᵢ(x) for flat arrays of pieces i and points x."""
    starts, finishes = operator.domains.T
    t = (x - starts.take(piece)) / (finishes - starts).take(piece)
    t.clip(0.0, 1.0, out=t)
    image = operator.knots.take(piece) + t * np.diff(operator.knots).take(piece)
    return image, operator.offset(piece, t), operator.scale(piece, t)


@dataclass(frozen=True, eq=False)
class GraphWords:
    """Words in the maps of a graph, each with the interval on which it is defined. Their masses are their slopes."""

    operator: Operator
    words: Words
    source: Floats
    """(m, 2) ascending: the x on which the whole composition is defined."""
    visible: Floats
    """(m, 2) ascending: the part of the source that lands in the window."""

    @classmethod
    def identity(cls, operator: Operator, window: tuple[float, float]) -> "GraphWords":
        whole = operator.knots[None, [0, -1]]
        visible = np.clip([window], *whole[0])
        meets = visible[:, 0] < visible[:, 1]
        return cls(operator, Words.identity(1)[meets], whole[meets], visible[meets])

    def deeper(self, limit: int) -> "GraphWords | None":
        """Append every innermost map that shows in the window; None if that makes more than `limit` words."""
        knots, domains = self.operator.knots, self.operator.domains
        # A piece that only rounding lets in would give a sliver.
        low, high = self.visible.T
        margin = 1e-9 * (high - low)
        first = knots[1:-1].searchsorted(low + margin, side="right")
        counts = np.maximum(knots[1:-1].searchsorted(high - margin) - first, 0) + 1
        if counts.sum() > limit:
            return None
        parent, piece = runs(first, counts)
        left, width = knots[piece, None], np.diff(knots)[piece, None]
        start, finish = domains[piece, :1], domains[piece, 1:]

        def pulled_back(spans: Floats) -> Floats:
            t = ((spans[parent] - left) / width).clip(0.0, 1.0)
            return np.sort((1 - t) * start + t * finish)

        words = self.words.extended(parent, piece, None, self.operator.ratios)
        return GraphWords(self.operator, words, pulled_back(self.source), pulled_back(self.visible))

    def carry(self, word: Indices, x: Floats) -> tuple[Floats, Floats, Floats]:
        """Write the image of (x, y) under each `word` as (image, total + weight·y)."""
        total, weight = np.zeros(x.size), np.ones(x.size)
        for pieces in self.words.digits.T[::-1].copy():
            x, offset, scale = step(self.operator, pieces.take(word), x)
            total, weight = offset + scale * total, scale * weight
        return x, total, weight
