"""The check for an argument that is one number."""

from ..arrays import finite


def number(value: float, name: str) -> float:
    checked = finite(value, name)
    if checked.ndim:
        raise ValueError(f"{name} must be one number, not of shape {checked.shape}.")
    return float(checked)
