"""Opening a dashboard through `fractalwidgets`, beside `interact` on stock Voilà."""

import statistics
import time
from pathlib import Path

from harness import chromium, serving
from pages import leave, opened
from report import heading, judged, row

BASELINE = Path(__file__).parent / "baselines" / "interact.ipynb"
ROUNDS = 9
REST_SECONDS = 5
"""After each visit, for its kernel to end and a spare one to be replaced, which would slow the next visit."""


def main() -> None:
    """Medians of visits in turn, each with an empty cache, after one to warm up."""
    with chromium() as browser, serving("voila", str(BASELINE)) as stock, serving("fractalwidgets") as ours:
        times: dict[str, list[float]] = {stock: [], f"{ours}voila/render/interpolation.ipynb": []}
        for _ in range(ROUNDS + 1):
            for url, record in times.items():
                page, seconds = opened(browser, url, may_stall=url == stock)
                record.append(seconds)
                leave(page)
                time.sleep(REST_SECONDS)
    theirs, mine = (statistics.median(record[1:]) for record in times.values())
    heading("to a live panel", "`interact` on stock Voilà", "sooner (2×)")
    row(f"{mine:.2f} s", f"{theirs:.2f} s", judged(theirs / mine, 2))
