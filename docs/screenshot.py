"""Make the README's screenshot."""

import sys
from pathlib import Path

DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(DOCS.parent / "tests" / "browser"))
from harness import chromium, local_page, serving  # noqa: E402

with serving("fractalwidgets") as url, chromium() as browser:
    page = local_page(browser, density=1.5)
    page.goto(url + "voila/render/interpolation.ipynb")
    page.get_by_text("Contractive").wait_for(timeout=60_000)
    page.locator(".fw-panel").screenshot(path=DOCS / "screenshot.png")
