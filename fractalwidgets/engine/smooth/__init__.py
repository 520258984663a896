"""Interpolants with continuous derivatives."""

from .hermite import interpolate_hermite
from .splines import interpolate_smooth

__all__ = ["interpolate_hermite", "interpolate_smooth"]
