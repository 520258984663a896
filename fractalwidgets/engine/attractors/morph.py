"""Systems between two others."""

import numpy as np

from ..arrays import Floats
from .maps import AffineMaps


def blended(
    first: AffineMaps, first_chances: Floats, second: AffineMaps, second_chances: Floats, t: float
) -> tuple[Floats, Floats, Floats]:
    """Matrices, translations and probabilities, each (1 − t)·first + t·second."""
    count = max(first.count, second.count)
    ends = zip(_padded(first, first_chances, count), _padded(second, second_chances, count), strict=True)
    matrices, translations, probabilities = ((1 - t) * start + t * end for start, end in ends)
    return matrices, translations, probabilities


def _padded(maps: AffineMaps, probabilities: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """Repeating a map and sharing out its probability changes neither the attractor nor the measure."""
    index = np.arange(count) % maps.count
    return maps.matrices[index], maps.translations[index], (probabilities / np.bincount(index))[index]
