"""Colours for numbers."""

import numpy as np

from ..engine.arrays import Floats
from .scene import Bytes

# Lightness rises steadily from blue through green to yellow, so the order survives colour blindness and grey print.
_STOPS = np.array([[48, 32, 110], [44, 92, 160], [28, 146, 150], [84, 190, 110], [238, 222, 62]])
_SHARES = np.linspace(0, len(_STOPS) - 1, 256)
_RAMP = np.column_stack([*(np.interp(_SHARES, range(len(_STOPS)), c) for c in _STOPS.T), np.full(256, 255)])
_TABLE = _RAMP.round().astype(np.uint8)


def ramp(values: Floats, low: float, high: float) -> Bytes:
    """Red, green, blue and opacity along a new last axis."""
    share = (values - low) * (255 / (high - low)) if high > low else np.full(values.shape, 128.0)
    return _TABLE.take(share.clip(0, 255).astype(np.intp), axis=0)
