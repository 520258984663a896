"""Which function spaces a fractal function is known to lie in."""

from .table import Membership, Regularity
from .verdicts import regularity

__all__ = ["Membership", "Regularity", "regularity"]
