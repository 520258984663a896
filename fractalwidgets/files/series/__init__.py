"""Series from text files and workbooks: bytes → rows → table → numbers."""

from .reading import read_series

__all__ = ["read_series"]
