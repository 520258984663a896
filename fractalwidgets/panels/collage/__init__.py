"""The collage panel."""

from .exhibit import Collage

__all__ = ["Collage"]
