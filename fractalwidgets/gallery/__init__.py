"""Named examples: the classics, the figures of the papers, and a real series."""

from .function_examples import functions
from .hybrid_examples import hybrids
from .series_examples import nile
from .system_examples import systems

__all__ = ["functions", "hybrids", "nile", "systems"]
