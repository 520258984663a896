"""Sequences of operators, and of function systems, that change from level to level."""
