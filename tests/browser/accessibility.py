"""axe-core's verdict on a page."""

import os
import warnings
from pathlib import Path

AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"


def accessibility_faults(page):
    """What axe-core calls serious or critical, and any tooltip that says "null"."""
    if not _faults(page):
        return []
    # Controls follow the picture and are named one frame after they appear, so a first look can fall in between.
    page.wait_for_timeout(1000)
    return _faults(page)


def _faults(page):
    faults = page.locator('[title="null"]').evaluate_all("parts => parts.map((part) => part.outerHTML)")
    if not AXE.exists():
        assert not os.environ.get("CI"), "NO AXE-CORE: run npm ci"
        warnings.warn("NO AXE-CORE: run npm ci to check the dashboards' accessibility", stacklevel=1)
        return faults
    page.evaluate(AXE.read_text(encoding="utf-8"))
    violations = page.evaluate("axe.run({ resultTypes: ['violations'] }).then((result) => result.violations)")
    return faults + [
        f"{violation['id']}: {node['html']} {node['failureSummary']}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]
