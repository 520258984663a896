"""A system followed as far as each job needs.

What is worked out about a local attractor takes megabytes. It is kept here for the last few systems only, and not on
the `IFS`, of which the undo history holds hundreds.
"""

from dataclasses import replace
from functools import lru_cache

from ...engine.attractors.draft import Draft
from ...engine.attractors.system import System
from ...engine.ifs import IFS

PIXEL_E_FOLDS = 7.5


@lru_cache(maxsize=2)
def exact(ifs: IFS) -> System:
    """It gives the same results as the methods of the `IFS`."""
    return ifs._system if ifs.domains is None else replace(ifs._system)


@lru_cache(maxsize=2)
def sketched(ifs: IFS) -> System:
    """Followed only as far as pixels can show."""
    system = exact(ifs)
    return replace(system, e_folds=PIXEL_E_FOLDS) if system.has_net else system


@lru_cache(maxsize=2)
def roughed(ifs: IFS) -> System:
    """For a drag. A draft can lose a small set, so it is never what declares one empty."""
    fine = sketched(ifs)
    if not fine.has_net or (rough := Draft(fine.maps, fine.probabilities, fine.domains)).is_empty:
        return fine
    return rough
