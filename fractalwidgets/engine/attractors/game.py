"""The chaos game for maps defined everywhere, played by thousands of walkers at once.

At each step the walkers are shuffled, and each map takes a run of them as long as its probability. The random draws
depend on neither the maps nor the probabilities, so with a fixed seed the cloud moves smoothly as these change.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ..arrays import Floats, Indices
from .maps import Maps

Batch = tuple[Floats, Indices]
"""Points (d, m), and the map that made each."""

WALKERS = 16_384
SCOUTS = 512
LONGEST_SETTLING = 4096


@dataclass(frozen=True, eq=False)
class Game:
    maps: Maps
    probabilities: Floats
    start: Floats
    """On the attractor, where that can be arranged."""
    settling: int
    """The steps that walkers need to forget their common start."""

    def batches(self, rng: Generator) -> Iterator[Batch]:
        """Batches without end, each in random order and overwritten by the next."""
        # The last draws before the first batch are the same however long the settling is.
        draws = rng.random((LONGEST_SETTLING + WALKERS // SCOUTS, 2))[LONGEST_SETTLING - self.settling :]
        crowd = np.empty((self.maps.ndim, WALKERS))
        scouts = self._walk(np.tile(self.start[:, None], SCOUTS), rng.permutation(SCOUTS), draws.tolist())
        for step, (points, _) in enumerate(scouts, -self.settling):
            if step >= 0:
                crowd[:, step * SCOUTS : (step + 1) * SCOUTS] = points
        return self._walk(crowd, rng.permutation(WALKERS), iter(lambda: rng.random(2).tolist(), None))

    def _walk(self, start: Floats, shuffle: Indices, draws: Iterable[list[float]]) -> Iterator[Batch]:
        walkers = start.shape[1]
        state, moved = np.vstack([start, np.ones(walkers)]), np.empty_like(start)
        shares = (self.probabilities.cumsum()[:-1] * walkers).tolist()
        # One fixed shuffle would visit few pixels; turning it by a random amount makes each walker's choices free.
        twice = np.tile(shuffle, 2)
        labels = np.tile(self._runs(shares, shuffle), 2)
        ends = np.array(shares).astype(np.intp).clip(max=walkers - 1)
        places = shuffle.argsort()[ends]
        for turn, rounding in draws:
            edges = [0, *(min(int(share + rounding), walkers) for share in shares), walkers]
            with np.errstate(over="ignore", invalid="ignore"):
                self.maps.apply_runs(edges, state, moved)
            # Only the walker at the end of each run can change its map from step to step.
            labels[places] = labels[places + walkers] = np.searchsorted(edges[1:-1], ends, side="right")
            first = int(turn * walkers)
            moved.take(twice[first : first + walkers], axis=1, out=state[:-1], mode="wrap")
            yield state[:-1], labels[first : first + walkers]

    @staticmethod
    def _runs(shares: list[float], walkers: Indices) -> Indices:
        return np.searchsorted(np.floor(shares), walkers, side="right")

    def orbit(self, n: int, rng: Generator) -> Batch:
        """The first n steps of a single walker."""
        chosen = self.probabilities.cumsum()[:-1].searchsorted(rng.random(n), side="right")
        points = [self.start[:, None]]
        for index in chosen.tolist():
            points.append(self.maps.apply(index, points[-1]))
        return np.concatenate(points[1:], axis=1), chosen


def settling_steps(rate: float, e_folds: float) -> int:
    """The steps in which lengths shrink by exp(−e_folds), if each multiplies them by exp(rate)."""
    return int(np.clip(e_folds / max(-rate, 1e-9), 8, LONGEST_SETTLING))


def first_points(batches: Iterable[Batch], n: int) -> Iterator[Batch]:
    """The batches, cut off after n points."""
    for points, labels in batches:
        yield points[:, :n], labels[:n]
        n -= len(labels)
        if n <= 0:
            return


def gathered(batches: Iterable[Batch], n: int, ndim: int, labelled: bool = True) -> Batch:
    """The first n points as one batch; without labels unless they are wanted."""
    points, labels = np.empty((ndim, n)), np.empty(n if labelled else 0, np.intp)
    filled = 0
    for part, made_by in first_points(batches, n):
        points[:, filled : filled + len(made_by)] = part
        if labelled:
            labels[filled : filled + len(made_by)] = made_by
        filled += len(made_by)
    return points[:, :filled], labels[:filled]
