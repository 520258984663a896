"""The kinds of panel. Each loads when it is first asked for."""

from importlib import import_module
from typing import Any, NamedTuple

from .exhibit import Exhibit


class Kind(NamedTuple):
    place: str
    """The exhibit's module below `panels`, and its class."""
    homes: tuple[str, ...] = ()
    """The modules below `engine` whose objects `explore` offers to this kind first."""


KINDS = {
    "fit": Kind("fit.Fit", ("fitting",)),
    "local": Kind("functions.LocalFunctions", ("function",)),
    "interpolation": Kind("functions.Interpolation", ("function",)),
    "local-ifs": Kind("studio.LocalStudio", ("ifs",)),
    "ifs": Kind("studio.Studio", ("ifs",)),
    "collage": Kind("collage.Collage", ("sets",)),
    "transformation": Kind("transformation.Transformation", ("sets",)),
    "histopolation": Kind("histopolation.Histopolation"),
    "spaces": Kind("spaces.Spaces"),
    "transforms": Kind("transforms.Transforms"),
    "nonstationary": Kind("nonstationary.NonStationaryFunctions", ("nonstationary",)),
    "nonstationary-sets": Kind("nonstationary.NonStationarySets", ("nonstationary",)),
    "curves": Kind("curves.Curves", ("curves", "general")),
    "surfaces": Kind("surfaces.Surfaces", ("surfaces",)),
    "solver": Kind("solver.Solver", ("numerics",)),
    "polynomials": Kind("polynomials.Polynomials", ("numerics",)),
    "matrix": Kind("matrix.Matrix", ("numerics",)),
}


def exhibit_of(kind: str) -> Exhibit[Any]:
    if not isinstance(kind, str) or kind not in KINDS:
        raise ValueError(f"kind is {kind!r:.60}; choose one of {', '.join(KINDS)}.")
    module, _, name = KINDS[kind].place.partition(".")
    exhibit: Exhibit[Any] = getattr(import_module(f".{module}", __package__), name)()
    exhibit.kind = kind
    return exhibit


def exhibit_for(thing: object) -> Exhibit[Any]:
    """The first exhibit that is at home with the thing and prefers it."""
    modules = {part for base in type(thing).__mro__ for part in base.__module__.split(".")[2:3]}
    for kind, (_, homes) in KINDS.items():
        if modules.intersection(homes) and (exhibit := exhibit_of(kind)).prefers(thing):
            return exhibit
    raise ValueError(f"thing is a {type(thing).__name__}; give a fractal function, an IFS, a curve or a surface.")
