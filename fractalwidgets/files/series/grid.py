"""A whole table as a grid of numbers."""

import warnings

import numpy as np

from ...engine.arrays import Floats
from .columns import Reader
from .table import read_table


def grid_of(data: bytes) -> Floats:
    """Rows and columns as they lie in the file, without the names above them or beside them."""
    table = read_table(data)
    reader = Reader(table, notes=list(table.notes))
    columns = [reader.values(i) for i, holds in enumerate(table.kinds) if holds == "number"]
    if not columns:
        raise ValueError("The table has no column of numbers; give a block of heights.")
    grid = np.column_stack(columns)
    if (gaps := np.isnan(grid).any(axis=1)).any():
        raise ValueError(f"Line {table.lines[gaps.argmax()]} lacks a number; a grid needs one in every cell.")
    for note in dict.fromkeys(reader.notes):
        warnings.warn(note, stacklevel=2)
    return grid
