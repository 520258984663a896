"""The similarity dimension and Falconer's affinity dimension."""

from collections.abc import Callable
from functools import partial
from itertools import permutations

import numpy as np

from ..arrays import Floats
from .domains import box_of
from .local import LocalAttractor
from .maps import AffineMaps, are_similitudes, products, singular_values

MOST_WORDS, ROUGH_WORDS = 70_000, 300


def is_exact(maps: AffineMaps) -> bool:
    """Whether `global_dimension` has a formula for these maps, and need not extrapolate."""
    return _exact_ratios(maps) is not None


def global_dimension(maps: AffineMaps, *, is_rough: bool = False) -> float:
    """The s at which the sum of φˢ over the products of k matrices neither grows nor decays with k."""
    most_words, tolerance = (ROUGH_WORDS, 1e-4) if is_rough else (MOST_WORDS, 1e-14)
    root = partial(_root, ndim=maps.ndim, tolerance=tolerance)
    if (orders := _exact_ratios(maps)) is not None:
        return root(lambda s: max(singular_value_function(ratios, s).sum() for ratios in orders))
    matrices = maps.balanced
    levels = [matrices]
    while len(levels[-1]) * len(matrices) <= most_words and len(levels) < 16:
        levels.append(products(levels[-1], matrices))
    deep = singular_values(levels[-1])
    if len(levels) == 1:
        return root(lambda s: singular_value_function(deep, s).sum())
    # The sums are C·ρᵏ in the long run, so a ratio of two is rid of the constant that makes k-th roots slow.
    shallow = singular_values(levels[max(len(levels) - 3, 0)])
    return root(lambda s: singular_value_function(deep, s).sum() / (singular_value_function(shallow, s).sum() or 1.0))


def local_dimension(attractor: LocalAttractor, maps: AffineMaps) -> float:
    """The same, with the sum replaced by the spectral radius of the graph that the maps make on the net's cells."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    points, _ = attractor.require_points()
    moved, labels, sources = attractor.images(points)
    sides = np.diff(box_of(points))
    size = np.maximum(sides, 1e-9 * sides.max() or 1.0)

    def placed(columns: Floats) -> Floats:
        """With coordinates added that keep apart the points of different domains."""
        return np.vstack([columns / size, *(domain.contains(columns) for domain in attractor.domains)]).T

    targets = np.asarray(KDTree(placed(points)).query(placed(moved))[1])
    shape = (points.shape[1],) * 2
    _, part = connected_components(csr_array((np.ones(labels.size), (targets, sources)), shape), connection="strong")
    on_cycle = part[targets] == part[sources]
    targets, sources, labels = targets[on_cycle], sources[on_cycle], labels[on_cycle]

    def radius(weights: Floats) -> float:
        graph, mass = csr_array((weights[labels], (targets, sources)), shape), np.ones(shape[0])
        for _ in range(120):
            mass = mass / mass.max()
            mass = mass + graph @ mass  # Adding the identity stops a periodic graph from oscillating.
        return float(mass.max() - 1)

    orders = _exact_ratios(maps) or [singular_values(maps.balanced)]
    return _root(lambda s: max(radius(singular_value_function(ratios, s)) for ratios in orders), maps.ndim)


def _exact_ratios(maps: AffineMaps) -> list[Floats] | None:
    """Tables (n, d) of ratios that multiply along products, the largest of whose sums decides; None if there are none.

    Similitudes have one. Triangular matrices have their diagonals, in each order (Falconer and Miao), and so have block
    triangular ones with similitudes as blocks. The balanced matrices show these forms in any coordinates.
    """
    if are_similitudes(maps.matrices):
        return [singular_values(maps.matrices)]
    if np.triu(maps.matrices, 1).any() and np.tril(maps.matrices, -1).any():
        # If every map commutes with a generic sum of the AᵀA, each is a similitude on each eigenspace of that sum.
        matrices = maps.balanced
        form = ((2 + np.sin(np.arange(1, maps.count + 1)))[:, None, None] * matrices.mT @ matrices).sum(axis=0)
        if np.abs(matrices @ form - form @ matrices).max() > 1e-4 * np.abs(matrices).max() * np.abs(form).max():
            return None
        ratios = np.linalg.norm(matrices @ np.linalg.eigh(form)[1], axis=1)
    else:
        ratios = np.abs(np.diagonal(maps.matrices, axis1=1, axis2=2))
    if maps.ndim > 4:
        return [ratios] if np.allclose(ratios, ratios[:, :1], rtol=1e-9, atol=0) else None
    return [ratios[:, order] for order in permutations(range(maps.ndim))]


def singular_value_function(ratios: Floats, s: float) -> Floats:
    """φˢ of each row: the first ⌊s⌋ ratios times a fractional power of the next."""
    whole = min(int(s), ratios.shape[1] - 1)
    values: Floats = ratios[:, whole] ** (s - whole)
    for axis in range(whole):
        values *= ratios[:, axis]
    return values


def _root(growth: Callable[[float], float], ndim: int, tolerance: float = 1e-14) -> float:
    """Where a falling function passes 1 in [0, ndim]. Importing SciPy's solver would slow the opening of a panel."""
    low, high = 1e-12, float(ndim)
    above, below = growth(low) - 1, growth(high) - 1
    if above <= 1e-9 or below >= 0:
        return 0.0 if above <= 1e-9 else high
    for step in range(120):
        # Chords converge fast where the function is smooth; halving deals with its jumps at flat maps.
        middle = (low + high) / 2 if step % 3 == 2 else low + (high - low) * above / (above - below)
        value = growth(middle) - 1
        if abs(value) < tolerance or high - low < 1e-13:
            break
        if value > 0:
            low, above, below = middle, value, below / (2 if step % 3 == 0 else 1)
        else:
            high, below, above = middle, value, above / (2 if step % 3 == 0 else 1)
    return float(middle)
