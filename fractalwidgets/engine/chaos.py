"""The chaos game, played by thousands of walkers at once.

For global systems and for graphs the random draws do not depend on the maps' coefficients, so with a fixed seed the
cloud moves smoothly as they change.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.random import Generator

from .arrays import Floats, Indices
from .words import Words, is_affine, is_global, step

if TYPE_CHECKING:
    from .function import FractalFunction

Cloud = tuple[Floats, Indices]
Seed = int | Generator | None

WALKERS = 8192
DIRECT = 1024  # So few points of a graph are cheapest to evaluate one by one.
NO_ATTRACTOR = "The maps have no attractor to draw; give matrices that contract."


def generator(seed: Seed) -> Generator:
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError("seed must be None, a whole number from 0 up, or a NumPy Generator.") from None


def _chooser(probabilities: Floats, rng: Generator) -> Callable[[int], Indices]:
    thresholds = probabilities.cumsum()[:-1]

    def choose(count: int) -> Indices:
        draws = rng.random(count)
        if thresholds.size > 32:
            return thresholds.searchsorted(draws, side="right")
        chosen = np.zeros(count, dtype=np.uint8)
        for threshold in thresholds:
            chosen += (draws >= threshold).view(np.uint8)
        return chosen.astype(np.intp)

    return choose


def _walk(
    move: Callable[[Indices, Floats], Floats], choose: Callable[[int], Indices], state: Floats, n: int, skip: int = 0
) -> Cloud:
    """n points visited after `skip` steps by the walkers in `state`, which has one row per coordinate."""
    walkers = state.shape[1]
    points, maps = np.empty((len(state), n)), np.empty(n, np.intp)
    for start in range(-skip * walkers, n, walkers):
        chosen = choose(walkers)
        state = move(chosen, state)
        if start >= 0:
            points[:, start : start + walkers] = state[:, : n - start]
            maps[start : start + walkers] = chosen[: n - start]
    return points.T, maps


def _affine_move(matrices: Floats, translations: Floats) -> Callable[[Indices, Floats], Floats]:
    terms = [(i, j, matrices[:, i, j].copy()) for i, j in np.argwhere(matrices.any(axis=0)).tolist()]
    shifts = translations.T.copy()

    def move(chosen: Indices, state: Floats) -> Floats:
        moved = shifts.take(chosen, axis=1, mode="clip")
        for row, column, entries in terms:
            moved[row] += entries.take(chosen, mode="clip") * state[column]
        return moved

    return move


def _radii(matrices: Floats) -> Floats:
    radii: Floats = np.abs(np.linalg.eigvals(matrices)).max(axis=1)
    return radii


def fixed_points(matrices: Floats, translations: Floats) -> Floats:
    """The fixed points of those maps that contract."""
    contracts = _radii(matrices) < 1
    if not contracts.any():
        raise ValueError(NO_ATTRACTOR)
    systems = np.eye(matrices.shape[1]) - matrices[contracts]
    return np.asarray(np.linalg.solve(systems, translations[contracts, :, None])[..., 0], dtype=np.float64)


def global_cloud(matrices: Floats, translations: Floats, probabilities: Floats, n: int, rng: Generator) -> Cloud:
    """The game for maps defined everywhere, from a fixed point, which lies on the attractor."""
    used = probabilities > 0
    start = fixed_points(matrices[used], translations[used])[0]
    rate = probabilities @ np.log(np.maximum(_radii(matrices), 1e-3))
    if rate >= 0:
        raise ValueError(NO_ATTRACTOR)
    move, choose = _affine_move(matrices, translations), _chooser(probabilities, rng)
    # The walkers need time to forget their common start. Rounding it keeps the draws the same during a drag.
    skip = 64 if rate < -0.15 else 1024
    with np.errstate(over="ignore", invalid="ignore"):
        few, _ = _walk(move, choose, np.tile(start[:, None], 256), min(n, WALKERS), skip)
        points, maps = _walk(move, choose, few.T, n, skip=4)
    if not max(points.max(), -points.min()) < 1e12 * np.abs(translations).max() + 1:
        raise ValueError(NO_ATTRACTOR)
    return points, maps


def _thinned(points: Floats, count: int, rng: Generator) -> Indices:
    """Which `count` points to keep. Crowded places give way first, so that no part of the set dies out by chance."""
    if len(points) <= count:
        return np.arange(len(points))
    bins = max(int(1024 ** (1 / points.shape[1])), 1)
    cell = np.zeros(len(points), np.intp)
    for values in points.T:
        cell = cell * bins + ((values - values.min()) / (np.ptp(values) or 1.0) * (bins - 0.5)).astype(np.intp)
    return (rng.random(cell.size) * np.bincount(cell)[cell]).argpartition(count)[:count]


def local_cloud(
    matrices: Floats, translations: Floats, probabilities: Floats, domains: Floats, n: int, rng: Generator
) -> Cloud:
    """The game for maps with domains. One orbit can die or be trapped, so a sample of Kₙ = F(Kₙ₋₁) is followed."""
    fixed = fixed_points(matrices, translations)
    radii = _radii(matrices)
    radius = max(radii[radii < 1].max(), 0.5)
    reach = np.abs(np.concatenate([fixed.ravel(), translations.ravel(), domains[np.isfinite(domains)]])).max() or 1.0
    slack = 4 * np.spacing(reach)

    def advance(points: Floats, count: int) -> Cloud:
        parts = []
        for matrix, shift, box, chance in zip(matrices, translations, domains, probabilities, strict=True):
            inside = np.full(len(points), chance > 0)
            for values, (low, high) in zip(points.T, box, strict=True):
                inside &= (values >= low - slack) & (values <= high + slack)
            parts.append(points[inside] @ matrix.T + shift)
        points, maps = np.concatenate(parts), np.arange(len(parts)).repeat([len(part) for part in parts])
        if not len(points):
            raise ValueError("The local attractor is empty; give domains that some orbit never leaves.")
        if np.abs(points).max() > 1e12 * reach:
            raise ValueError(NO_ATTRACTOR)
        kept = _thinned(points, count, rng)
        return points[kept], maps[kept]

    low, high = np.moveaxis(domains.clip(-reach / (1 - radius), reach / (1 - radius)), 2, 0)
    scattered = low + (high - low) * rng.random((max(WALKERS // len(domains), 8), *low.shape))
    points = np.concatenate([fixed, *scattered])
    for _ in range(min(int(np.log(1e-15) / np.log(radius)) + 1, 2000)):
        points, maps = advance(points, WALKERS // 2)
    # Orbits that have merged would be copied together from here on.
    _, distinct = np.unique(np.rint(points / (1024 * slack)), axis=0, return_index=True)
    points, maps = points[distinct], maps[distinct]
    for _ in range(32):
        if len(points) >= n:
            break
        points, maps = advance(points, n)
    # Drawing by the probabilities would repeat points, so they only decide which of a surplus are kept.
    order = (rng.exponential(size=maps.size) / probabilities[maps]).argsort()
    kept = np.resize(order, n)
    return points[kept], maps[kept]


def _spread(f: "FractalFunction", n: int, rng: Generator, window: tuple[float, float]) -> Cloud:
    """n points of the graph, even in x over the window: images of a smaller such cloud under the words seen there."""
    low, high = window
    whole = f.knots[0], f.knots[-1]
    words, needed = Words.identity(f._operator, window), np.inf
    while n > DIRECT and needed > max(n / 8, DIRECT) and len(words.pieces) < 200 and (deeper := words.deeper(4096)):
        words = deeper
        needed = 1.25 * n * words.slope.max() * (whole[1] - whole[0]) / (high - low)
    if needed < 0.8 * n:
        pool, _ = _spread(f, max(int(needed), DIRECT), rng, whole)
        pool_x, pool_y = pool.T[:, pool[:, 0].argsort()]
        first, last = pool_x.searchsorted(words.visible.T)
        shares = (np.diff(words.visible)[:, 0] * words.slope * (last > first)).cumsum()
        if shares[-1] > 0:
            counts = np.diff(np.rint(n * shares / shares[-1]).astype(np.intp), prepend=0)
            stride = ((last - first) / np.maximum(counts, 1)).repeat(counts)
            rank = np.arange(n) - (counts.cumsum() - counts - 0.001 - 0.998 * rng.random(counts.size)).repeat(counts)
            source = first.repeat(counts) + (rank * stride).astype(np.intp)
            x, y = _carried(words, counts, pool_x[source], pool_y[source])
            return np.array([x.clip(low, high), y]).T, words.pieces[0].repeat(counts)
    x = (low + (high - low) * (np.arange(n) + rng.random(n)) / n).clip(low, high)
    return np.array([x, f(x)]).T, f.knots[1:-1].searchsorted(x, side="right")


def _carried(words: Words, counts: Indices, x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """The images of points that come in runs of `counts`, one run for each word."""
    each = np.arange(counts.size)
    if not is_affine(words.operator):
        x, total, weight = words.carry(each.repeat(counts), x)
        return x, total + weight * y
    # An affine word is known from its two ends, however long it is.
    start, finish = words.visible.T
    (x0, y0, weight), (x1, y1, _) = words.carry(each, start), words.carry(each, finish)
    t = (x - start.repeat(counts)) / (finish - start).repeat(counts)
    x = x0.repeat(counts) + t * (x1 - x0).repeat(counts)
    return x, y0.repeat(counts) + t * (y1 - y0).repeat(counts) + weight.repeat(counts) * y


def graph_cloud(f: "FractalFunction", n: int, seed: Seed, window: tuple[float, float]) -> Cloud:
    """n points of the graph of f, even in x over the window.

    Returns
    -------
    points : ndarray, shape (n, 2)
        Empty if the window misses the interval.
    piece : ndarray, shape (n,)
        The map that made each point.
    """
    rng, operator = generator(seed), f._operator
    first, last = f.knots[0], f.knots[-1]
    low, high = max(window[0], first), min(window[1], last)
    if low >= high or n == 0:
        return np.empty((0, 2)), np.empty(0, np.intp)
    if (low, high) != (first, last) or not is_global(operator):
        return _spread(f, n, rng, (low, high))

    def move(piece: Indices, state: Floats) -> Floats:
        x, offset, scale = step(operator, piece, state[0])
        return np.array([x, offset + scale * state[1]])

    # Choosing each piece by its width keeps x uniform.
    choose = _chooser(np.diff(f.knots) / (last - first), rng)
    x = rng.uniform(first, last, min(n, 256))
    few, _ = _walk(move, choose, np.array([x, f(x)]), min(n, WALKERS), skip=4)
    points, piece = _walk(move, choose, few.T, n, skip=4)
    points[:, 0].clip(first, last, out=points[:, 0])
    return points, piece
