"""A large cloud from a small one: an attractor is a union of copies of itself, and so is a sample of it."""

from heapq import heappop, heappush

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices
from .maps import AffineMaps

MOST_COPIES = 250


def copied_cloud(
    maps: AffineMaps, probabilities: Floats, sample: Floats, n: int, view: Floats
) -> tuple[NDArray[np.float32], Indices, Indices] | None:
    """n points of the attractor, as copies of the sample (d, m) in pieces light enough for it to fill.

    Returns
    -------
    places : ndarray, shape (k, n)
        The points under the affine map `view` (k, d + 1), in single precision, which does for pixels.
    outermost, counts : ndarray, shape (pieces,)
        The first map of each piece, and how many of the points, in order, lie in it.

    Or None if that takes too many pieces.
    """
    ndim, chances = maps.ndim, probabilities.tolist()
    factors = np.tile(np.eye(ndim + 1), (maps.count, 1, 1))
    factors[:, :-1] = maps.homogeneous
    composed, heap = [view], [(-1.0, 0, -1)]
    while heap[0][2] < 0 or -heap[0][0] * n > sample.shape[1] - 1:
        if len(heap) + maps.count > MOST_COPIES or len(composed) > 2 * MOST_COPIES:
            return None
        mass, row, first = heappop(heap)
        for index, chance in enumerate(chances):
            heappush(heap, (mass * chance, len(composed) + index, index if first < 0 else first))
        composed.extend(composed[row] @ factors)
    masses, rows, outermost = map(np.array, zip(*sorted(heap, key=lambda piece: piece[2]), strict=True))
    edges = np.rint(np.append(0, masses).cumsum() * -n).astype(np.intp)
    # Measured from one of its points, the sample keeps its digits however far from the origin it lies.
    source = np.ones((ndim + 1, sample.shape[1]), np.float32)
    source[:-1] = sample - sample[:, :1]
    words = np.array(composed)[rows]
    words[..., -1] += words[..., :-1] @ sample[:, 0]
    places = np.empty((len(view), n), np.float32)
    for word, start, end in zip(words.astype(np.float32), edges.tolist(), edges[1:].tolist(), strict=False):
        np.matmul(word, source[:, : end - start], out=places[:, start:end])
    return places, outermost, np.diff(edges)
