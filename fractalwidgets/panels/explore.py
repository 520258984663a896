"""The right panel for an engine object."""

from ..engine.function import FractalFunction
from .functions import InterpolationPanel, LocalPanel, is_local

PANELS = {"interpolation": InterpolationPanel, "local": LocalPanel}


def explore(thing: FractalFunction | None = None, *, kind: str | None = None) -> InterpolationPanel:
    """A live panel, with `model` (the function on screen now) and `close()`.

    Parameters
    ----------
    thing
        The function to start from; by default a starter example.
    kind : {"interpolation", "local"}, optional
        Which panel; by default the local one if some domain is not the whole interval.
    """
    if thing is not None and not isinstance(thing, FractalFunction):
        raise ValueError(f"thing is a {type(thing).__name__}; give a FractalFunction, or nothing for an example.")
    if kind is None:
        kind = "local" if thing is not None and is_local(thing) else "interpolation"
    if kind not in PANELS:
        raise ValueError(f"kind is {kind!r}; choose one of {', '.join(PANELS)}.")
    return PANELS[kind](thing)
