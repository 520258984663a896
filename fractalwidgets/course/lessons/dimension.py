"""Box dimension."""

import numpy as np

from ..answers import contracting_system, expect, factors, fractal_function, near, number, result_of


def count(count_boxes: object) -> str:
    points = np.random.default_rng(0).normal(size=(400, 2))
    for size in (0.7, 0.2):
        right = len(np.unique(np.floor(points / size), axis=0))
        value = number(result_of(count_boxes, points, size))
        expect(value != len(points), "That counts points. Several points in one box count once.")
        expect(
            value == right,
            f"You count {value:g} boxes where there are {right}. A point's box is np.floor(point / size), also for "
            "negative coordinates; count the different rows.",
        )
    return "Halve the size and compare the counts: their ratio is about 2 to the dimension."


def design(answer: object) -> str:
    ifs = contracting_system(answer, 2)
    stretches = np.linalg.svd(ifs.matrices, compute_uv=False)
    expect(near(*stretches.T) and stretches.min() > 1e-9, "Each map must shrink all directions by one ratio above 0.")
    corners = ifs.prefractal(1, [(0, 0), (1, 0), (1, 1), (0, 1)])
    expect(np.abs(corners - 0.5).max() < 0.5 + 1e-6, "Some copy of the unit square sticks out of it.")
    # Two squares are apart exactly if their shadows along a side of one of them are.
    sides = (ifs.matrices / stretches[:, None, :]).transpose(0, 2, 1)
    shadows = np.einsum("isd,jcd->ijsc", sides, corners)
    own = np.einsum("iisc->isc", shadows)[:, None]
    shared = np.minimum(own.max(axis=3), shadows.max(axis=3)) - np.maximum(own.min(axis=3), shadows.min(axis=3))
    meets = (shared > 1e-6).all(axis=2)
    overlaps = np.argwhere(np.triu(meets & meets.T, 1)) + 1
    if overlaps.size:
        raise ValueError("Copies {} and {} overlap, so the formula gives only an upper bound.".format(*overlaps[0]))
    expect(
        abs(ifs.dimension() - 1.5) < 0.005,
        f"The dimension is {ifs.dimension():.3f}. N copies of ratio r give log N / log(1/r): try r = 1/4.",
    )
    return "Where the copies lie changes the look of the set, and not its dimension."


def graph(answer: object) -> str:
    f = fractal_function(answer)
    expect(f.is_continuous, "The formula is for continuous functions, and this one jumps.")
    expect(abs(factors(f)[0]) < 0.005, "The first piece is straight only if S₁ = 0.")
    expect(
        abs(f.dimension() - 1.5) < 0.01,
        f"The dimension is {f.dimension():.3f}, with Σ|Sᵢ| = {np.abs(factors(f)).sum():.2f}. On N equal pieces that "
        "sum must be N to the power D − 1, and the points must not lie on one line.",
    )
    return "A straight quarter does not lower the dimension: the roughest part decides it."
