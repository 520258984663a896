"""Named examples: the classics, and the figures of the papers."""

from .function_examples import functions

__all__ = ["functions"]
