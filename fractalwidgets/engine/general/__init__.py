"""Operators with nonlinear partitions, nonlinear vᵢ, or values that are not real numbers."""
