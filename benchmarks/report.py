"""Rows of the benchmarks' tables, in Markdown."""


def heading(*names: str) -> None:
    print(f"\n| {' | '.join(names)} |\n{'|---' * len(names)}|", flush=True)


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def marked(text: str, is_met: bool) -> str:
    """A figure that misses its target is in bold."""
    return text if is_met else f"**{text}**"


def judged(ratio: float, least: float = 0, most: float = float("inf")) -> str:
    is_met = least <= ratio <= most
    return marked(f"{ratio:.{1 if is_met else 2}f}×", is_met)
