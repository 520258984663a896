"""Open every dashboard and drag a slider, beside `interact`, ipympl and bqplot on the same server."""

import shutil
import tempfile
import uuid
from collections.abc import Sequence
from pathlib import Path

from harness import TOKEN, chromium, serving
from pages import Drag, drag_slider, kernels, leave, opened
from playwright.sync_api import Browser
from report import heading, judged, row
from sliders import SLIDERS

from fractalwidgets.panels.kinds import KINDS

ROOT = Path(__file__).resolve().parents[1]
PEERS = ("interact", "ipympl", "bqplot")


def measure(browser: Browser, url: str, name: str) -> tuple[Drag, float, float]:
    """The drag, the seconds to open, and the kernel's megabytes."""
    page, opening = opened(browser, url)
    label, low, high, tab = SLIDERS[name]
    if tab:
        page.get_by_role("button", name=tab).click()
    drag = drag_slider(page, label, low, high)
    memory = kernels()[-1].memory_info().rss / 1e6
    leave(page)
    return drag, opening, memory


def compare(browser: Browser, title: str, command: Sequence[str], names: Sequence[str], target: float) -> None:
    def address(name: str) -> str:
        if "Lab" in title:
            return f"{url}lab/workspaces/{uuid.uuid4().hex}/tree/{name}.ipynb?token={TOKEN}"
        return f"{url}voila/render/{name}.ipynb"

    heading(title, "step", "sooner (4×)", "frames a second", f"times interact ({target}×)", "opens in", "kernel")
    with serving(*command) as url:
        leave(opened(browser, address(names[-1]))[0])
        for name in names:
            drag, opening, memory = measure(browser, address(name), name)
            if name == "interact":
                base = drag
            sooner, more = (0, 0) if name in PEERS else (4, target)
            ratios = judged(base.delay / drag.delay, sooner), judged(drag.rate / base.rate, more)
            row(
                name,
                f"{drag.delay:.0f} ms",
                ratios[0],
                f"{drag.rate:.0f}",
                ratios[1],
                f"{opening:.1f} s",
                f"{memory:.0f} MB",
            )


def main(kinds: Sequence[str], servers: Sequence[str], baseline: Path | None) -> None:
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        for source in (ROOT / "notebooks" / "dashboards", ROOT / "benchmarks" / "baselines"):
            shutil.copytree(source, folder, dirs_exist_ok=True)
        if baseline:
            shutil.copyfile(baseline, Path(folder) / "interact.ipynb")
        runs = {
            "voila": ("stock Voilà", ("voila", folder), PEERS, 3),
            "ours": ("our command", ("fractalwidgets", folder), PEERS[:1], 5),
            "lab": ("stock JupyterLab", ("jupyterlab", folder, "--allow-root", "-y"), PEERS[:1], 3),
            "our-lab": ("our JupyterLab", ("fractalwidgets", "lab", folder), PEERS[:1], 5),
        }
        for title, command, peers, target in map(runs.__getitem__, servers):
            compare(browser, title, command, [*peers, *(kinds or KINDS)], target)
