"""A local system on a coarse grid and with few steps, for the frames of a drag."""

from dataclasses import dataclass, replace
from functools import cached_property

from ...engine.arrays import Floats
from ...engine.attractors.domains import box_of
from ...engine.attractors.local import LocalAttractor
from ...engine.attractors.system import System
from .copies import attractor_copies

MOST_STEPS = 72


@dataclass(frozen=True, eq=False)
class CoarseSystem(System):
    """The coarse grid can lose a small part of the attractor or the whole of a small one."""

    e_folds: float = 5.0
    cells: int = 400

    @cached_property
    def local(self) -> LocalAttractor:
        full = super().local
        # Maps that need not contract get every step, so that an edit which lets orbits run away is refused at once.
        steps = min(full.steps, MOST_STEPS) if self.verdict.is_uniform else MOST_STEPS
        return replace(full, cells=self.cells, steps=steps)

    @property
    def _global_box(self) -> Floats:
        copies = attractor_copies(self.everywhere)
        return box_of(copies.sample) if copies else super()._global_box
