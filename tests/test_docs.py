import re
import runpy
from pathlib import Path

import matplotlib
import pytest

from fractalwidgets.panels.frame import Panel

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_code_on_a_page_runs(page, tmp_path, monkeypatch):
    matplotlib.use("agg")
    monkeypatch.chdir(tmp_path)
    panels, show = [], Panel.__init__
    monkeypatch.setattr(Panel, "__init__", lambda panel, *args: show(panel, *args) or panels.append(panel))
    names = {"__name__": __name__}
    for block in blocks(page):
        exec(compile(block, page.name, "exec"), names)
    assert len(names) > 2
    for panel in panels:
        panel.close()


def test_every_page_is_listed_and_every_link_leads_somewhere():
    linked = set()
    for page in PAGES:
        text = re.sub(r"`[^`]*`", "", page.read_text(encoding="utf-8"))
        linked |= {(page.parent / target).resolve() for target in re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", text)}
    assert [path for path in linked if not path.exists()] == []
    assert set(PAGES[1:]) <= linked


def test_the_reference_says_what_the_docstrings_say():
    written = runpy.run_path(str(ROOT / "docs" / "reference.py"))["page"]()
    assert written == (ROOT / "docs" / "reference.md").read_text(encoding="utf-8"), "run python docs/reference.py"
