import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAY_USE = {
    "engine": [],
    "files": ["engine"],
    "gallery": ["engine"],
    "scenes": ["engine"],
    "render": ["engine", "scenes"],
    "panels": ["engine", "files", "gallery", "scenes", "render"],
}


def imported(path):
    package = ".".join(path.relative_to(ROOT).parent.parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", MAY_USE)
def test_imports_run_one_way(layer):
    paths = list((ROOT / "fractalwidgets" / layer).rglob("*.py"))
    assert paths
    for path in paths:
        used = {name.split(".")[1] for name in imported(path) if name.startswith("fractalwidgets.")}
        assert used <= {layer, *MAY_USE[layer]}, path


def test_importing_the_package_loads_nothing_heavy():
    code = "import sys, fractalwidgets; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()
    assert "numpy" in loaded
    assert not {"scipy", "matplotlib", "ipywidgets", "anywidget"} & set(loaded)
