"""The panel of polynomials and subdivision."""

from .exhibit import Polynomials

__all__ = ["Polynomials"]
