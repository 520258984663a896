"""Array types, the checks that numbers pass on their way in and out, and two ways to lay out ranges."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]


def finite(values: ArrayLike, name: str) -> Floats:
    """A read-only float copy of the argument called `name`."""
    if getattr(getattr(values, "dtype", None), "kind", "") in ("M", "m"):
        raise ValueError(f"{name} holds dates or durations; give numbers, such as the decimal years of read_series.")
    if hasattr(values, "filled") and np.any(getattr(values, "mask", False)):
        raise ValueError(f"{name} has masked values; leave those points out.")
    try:
        if np.iscomplexobj(values):
            raise TypeError
        array = np.array(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"{name} must hold real numbers, in rows of equal length.") from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} contains NaN or infinity; give finite numbers.")
    array.flags.writeable = False
    return array


def representable(values: NDArray[Any], what: str, advice: str) -> NDArray[Any]:
    """The result of a computation that may have overflowed."""
    if not np.isfinite(values).all():
        raise ValueError(f"{what} is too large for a float; {advice}.")
    return values


def runs(first: Indices, count: Indices) -> tuple[Indices, Indices]:
    """Lay the ranges first[i], …, first[i] + count[i] − 1 end to end: each entry's i, and the entry."""
    owner = np.arange(count.size).repeat(count)
    return owner, np.arange(owner.size) + (first + count - count.cumsum()).take(owner)


def pairs(values: Floats) -> Floats:
    """Each number with the next, shape (n − 1, 2): from knots, the ends of the pieces."""
    return np.column_stack([values[:-1], values[1:]])
