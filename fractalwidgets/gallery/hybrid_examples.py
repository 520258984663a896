"""Examples whose operator changes from level to level."""

from ..engine.nonstationary.function import NonStationary
from .function_examples import functions


def hybrids() -> dict[str, NonStationary]:
    """Examples 1 and 2 of *Non-stationary*, in a new dictionary: five levels of one operator, five of the other."""
    f = functions()
    return {
        "Takagi–parabola": NonStationary([f["Takagi (×2)"]] * 5 + [f["Parabola"]] * 5),
        "Kiesswetter–Casino": NonStationary([f["Kiesswetter"]] * 5 + [f["Casino"]] * 5),
    }
