"""Numbers as they are printed in pictures and tables."""


def figures(value: float, count: int) -> str:
    """To so many significant figures, with a true minus sign and none on zero."""
    return f"{value + 0.0:.{count}g}".replace("-", "−")
