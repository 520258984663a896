"""Saving and loading engine objects and panels."""

import os
from pathlib import Path
from typing import Any

from .files.atomic import write_atomically
from .files.work import document


def save(thing: object, path: str | os.PathLike[str]) -> None:
    """Write an engine object or a panel as JSON. The file is replaced whole or not at all.

    Parameters
    ----------
    thing
        A function, iterate, IFS, curve, surface or other engine object, or a panel. What rests on a Python callable
        cannot be saved; a formula can.
    path : str or path-like
    """
    work = getattr(thing, "_work", None)
    write_atomically(path, document.written(work() if work else thing))


def load(path: str | os.PathLike[str]) -> Any:
    """The engine object or the panel that `save`, or a panel's *Save work*, wrote.

    Raises
    ------
    ValueError
        If the file is damaged, foreign, or from a newer format.
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"path is a {type(path).__name__}; give the name of a file.")
    source = Path(path).expanduser()
    with source.open("rb") as file:
        work = document.read(file.read(document.MOST_BYTES + 1), source.name)
    if not isinstance(work, document.PanelWork):
        return work
    from .panels.frame import Panel

    with document.blamed_on(source.name):
        return Panel.of(work)
