"""Named examples: the classics, and the figures of the papers."""

from .function_examples import functions
from .system_examples import systems

__all__ = ["functions", "systems"]
