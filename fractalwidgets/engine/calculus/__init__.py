"""Integrals, transforms, derivatives and dimensions, from the self-referential equation."""
