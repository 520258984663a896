"""Draws any Scene, on the live canvas or with matplotlib."""
