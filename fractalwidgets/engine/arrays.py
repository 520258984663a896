"""Array types, and the check that numbers pass at the door."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]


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
