"""Code space: its metrics, and the fractal transformation of *Curves* §3."""

from dataclasses import dataclass
from math import lcm
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import latex
from ..arrays import Floats, Indices
from ..attractors.addresses import read_address
from ..calls import recorded
from ..ifs import IFS
from ..inputs import whole_number

MOST_DEPTH = 200
LAST_LEVEL = 1075
"""2 to the minus this is 0 as a float, so later digits cannot matter."""


def code_distance(
    a: str | ArrayLike, b: str | ArrayLike, maps: int, metric: Literal["prefix", "frechet"] = "prefix"
) -> Floats:
    """The distance between two addresses.

    Parameters
    ----------
    a, b : str or array_like, shape (..., k)
        As for `IFS.point_at`: digits from 1, of which the last one, or a last block in brackets, repeats for ever.
    maps : int
        N, the number of maps.
    metric : {"prefix", "frechet"}
        2⁻ᵏ for the first place k at which they differ (*Curves* §3), or Σ |aₖ − bₖ|/(N + 1)ᵏ (*Numerics* §2).

    Returns
    -------
    float, or ndarray of shape (...)
    """
    if metric not in ("prefix", "frechet"):
        raise ValueError(f"metric must be 'prefix' or 'frechet', not {metric!r}.")
    count = whole_number(maps, "maps", 1, 10**6)
    first, second = (read_address(address, count) for address in (a, b))
    lead = min(max(head.shape[-1] for head, _ in (first, second)), LAST_LEVEL)
    period = min(lcm(*(cycle.size or 1 for _, cycle in (first, second))), LAST_LEVEL)
    try:
        gaps = np.abs(_digits(*first, lead + period) - _digits(*second, lead + period))
    except ValueError:
        raise ValueError("a and b hold different numbers of addresses; give as many of each, or one.") from None
    if metric == "prefix":
        return np.where(gaps.any(axis=-1), 0.5 ** ((gaps > 0).argmax(axis=-1) + 1), 0.0)[()]
    weights = (count + 1.0) ** -np.arange(1, lead + period + 1)
    weights[lead:] /= 1 - (count + 1.0) ** -period
    return np.asarray(gaps @ weights)[()]


def _digits(head: Indices, cycle: Indices, length: int) -> Indices:
    if cycle.size:
        return np.concatenate([head, np.resize(cycle, length)])[:length]
    return head[..., np.minimum(np.arange(length), head.shape[-1] - 1)]


@dataclass(frozen=True, eq=False, repr=False)
class FractalTransformation:
    """Sends a point of one attractor to the point with the same address in another. Made by `fractal_transformation`.

    Attributes
    ----------
    source, target : IFS
    """

    source: IFS
    target: IFS

    def __call__(self, points: ArrayLike) -> Floats:
        """Transform points of the source's attractor, shape (..., d); any other stands for the nearest of them."""
        depth = np.log(1e-15) / np.log(max(self.target.contraction().factor, 1e-3))
        return self.target.point_at(self.source.address_of(points, min(int(depth) + 1, MOST_DEPTH)))

    @property
    def inverse(self) -> "FractalTransformation":
        """The transformation the other way. It undoes this one except where pieces of the target meet."""
        return fractal_transformation(self.target, self.source)

    def __repr__(self) -> str:
        return f"<fractal transformation between two systems of {len(self.source.probabilities)} maps>"

    def _repr_latex_(self) -> str:
        return latex.display(r"\mathfrak{F}_{12} = \pi_2 \circ \sigma_1 \colon A_1 \to A_2")


@recorded("sets.fractal_transformation")
def fractal_transformation(source: IFS, target: IFS) -> FractalTransformation:
    """The map π₂ ∘ σ₁, where σ₁ is `source.address_of` and π₂ is `target.point_at`.

    Parameters
    ----------
    source, target : IFS
        Global and contractive, with the same number of maps. They may lie in different spaces.

    Returns
    -------
    FractalTransformation
        A callable with an `inverse`.
    """
    for name, ifs in (("source", source), ("target", target)):
        if not isinstance(ifs, IFS) or ifs.domains is not None or not ifs.contraction().is_uniform:
            raise ValueError(f"{name} must be an IFS without domains whose maps all contract.")
    counts = len(source.probabilities), len(target.probabilities)
    if counts[0] != counts[1]:
        raise ValueError("source has {} maps and target has {}; give two systems with the same number.".format(*counts))
    return FractalTransformation(source, target)
