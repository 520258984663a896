"""Rows of the benchmarks' tables, in Markdown."""


def heading(*names: str) -> None:
    print(f"\n| {' | '.join(names)} |\n{'|---' * len(names)}|", flush=True)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def judged(ratio: float, least: float = 0, most: float = float("inf")) -> str:
    """A ratio that misses its target is in bold."""
    return f"{ratio:.1f}×" if least <= ratio <= most else f"**{ratio:.2f}×**"
