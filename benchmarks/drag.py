"""Drag S₁ in Chromium, beside `interact` with matplotlib, and print the ratios."""

import argparse
import statistics
import sys
from pathlib import Path

from playwright.sync_api import Browser

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests" / "browser"))
from harness import chromium, local_page, serving  # noqa: E402

# A picture counts as painted at the first animation frame after a canvas was cleared or an image loaded.
RECORDER = """
const log = (window.log = { frames: [], moves: [] });
let pending = 0;
const changed = () => (pending ||= requestAnimationFrame(() => { pending = 0; log.frames.push(performance.now()); }));
const clear = CanvasRenderingContext2D.prototype.clearRect;
CanvasRenderingContext2D.prototype.clearRect = function (...box) { changed(); clear.apply(this, box); };
addEventListener("pointermove", () => log.moves.push(performance.now()), true);
document.addEventListener("load", ({ target }) => target instanceof HTMLImageElement && changed(), true);
"""
TAKE = "() => ({ frames: log.frames.splice(0), moves: log.moves.splice(0) })"


def measure(browser: Browser, url: str) -> tuple[float, float]:
    """The median milliseconds from a move to its picture, and the pictures a second in a drag."""
    page = local_page(browser)
    page.add_init_script(RECORDER)
    page.goto(url)
    slider = page.locator(".widget-slider:visible", has_text="S₁").first
    slider.locator(".noUi-handle").wait_for(timeout=60_000)
    page.wait_for_timeout(2000)
    slider.locator(".noUi-handle").hover()
    track = slider.locator(".noUi-base").bounding_box()
    page.mouse.down()

    def sweep(shares: list[float], rest: int) -> dict[str, list[float]]:
        page.evaluate(TAKE)
        for share in shares:
            page.mouse.move(track["x"] + share * track["width"], track["y"])
        page.wait_for_timeout(rest)
        return page.evaluate(TAKE)

    steps = [sweep([0.45 + 0.02 * k], 400) for k in range(21)]
    drag = sweep([0.88 - 0.0063 * k for k in range(120)], 1000)
    page.close()
    first, last = drag["moves"][0], drag["moves"][-1]
    delay = statistics.median(step["frames"][0] - step["moves"][-1] for step in steps if step["frames"])
    return delay, 1000 * sum(first < frame <= last for frame in drag["frames"]) / (last - first)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--baseline", type=Path, default=ROOT / "benchmarks" / "interact.ipynb")
    baseline = parser.parse_args().baseline.resolve()
    dashboards, path = str(ROOT / "notebooks" / "dashboards"), "voila/render/interpolation.ipynb"
    runs = {
        "interact, stock Voilà": (("voila", str(baseline)), ""),
        "panel, stock Voilà": (("voila", dashboards), path),
        "panel, our command": (("fractalwidgets",), path),
    }
    results = []
    with chromium() as browser:
        for name, (command, page) in runs.items():
            with serving(*command) as url:
                results.append(measure(browser, url + page))
            (slow, few), (delay, rate) = results[0], results[-1]
            print(f"{name:22} {delay:6.1f} ms ({slow / delay:.1f}× sooner) {rate:6.1f} frames/s ({rate / few:.1f}×)")


if __name__ == "__main__":
    main()
