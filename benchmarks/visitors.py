"""A class on one dashboard server."""

import statistics

from harness import chromium, local_page, serving
from pages import kernels
from picture import Picture
from playwright.sync_api import expect
from report import heading, row

VISITORS = 20


def main() -> None:
    with chromium() as browser, serving("fractalwidgets") as url:
        pages = [local_page(browser) for _ in range(VISITORS)]
        for page in pages:
            page.goto(f"{url}voila/render/interpolation.ipynb", wait_until="commit", timeout=300_000)
        pictures = [Picture(page) for page in pages]
        scales = [f"{0.5 + 0.02 * k:.3f}" for k in range(VISITORS)]
        for picture, scale in zip(pictures, scales, strict=True):
            picture.type("S₁", scale)
        for picture, scale in zip(pictures, scales, strict=True):
            expect(picture.status).to_contain_text(f"max |Sᵢ| = {scale}", timeout=60_000)
        different = len({picture.pixels().tobytes() for picture in pictures})
        memory = [kernel.memory_full_info() for kernel in kernels()]
        resident, own = (statistics.mean(getattr(each, part) for each in memory) / 1e6 for part in ("rss", "uss"))
        heading(
            "visitors at once", "right status lines", "different pictures", "kernel memory each", "of it not shared"
        )
        row(VISITORS, len(scales), different, f"{resident:.0f} MB", f"{own:.0f} MB")
