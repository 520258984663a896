"""Running a notebook so that its panels leave pictures."""

import base64
import os
import re
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode, v4

from ..panels import exports
from ..panels.frame import Panel, shown_in

PICTURES = "application/vnd.fractalwidgets.pictures+json"
DPI = 150
_SETUP = f"__import__('importlib').import_module({__name__!r}).prepare(get_ipython())"


def run(notebook: NotebookNode, path: Path) -> None:
    """Fill in the outputs, by this Python and in the notebook's folder. The file is not touched."""
    # With no folders to search, "python3" is the running Python, which is sure to have the package.
    manager = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    with tempfile.TemporaryDirectory(prefix="fw-") as sockets:
        if os.name == "posix":  # The kernel warns of open ports, and needs none here.
            manager.transport, manager.ip = "ipc", str(Path(sockets) / "kernel")
        _execute(notebook, path, manager)


def _execute(notebook: NotebookNode, path: Path, manager: AsyncKernelManager) -> None:
    cells = notebook.cells
    started: list[NotebookNode] = []
    client = NotebookClient(
        notebook,
        manager,
        resources={"metadata": {"path": str(path.parent)}},
        on_cell_execute=lambda cell, **_: started.append(cell),
    )
    notebook.cells = [v4.new_code_cell(_SETUP), *cells]
    try:
        client.execute(cleanup_kc=True)
    except (CellExecutionError, DeadKernelError) as error:
        problem = f"{error.ename}: {error.evalue}" if isinstance(error, CellExecutionError) else "Python crashed"
        number = next((k for k, cell in enumerate(cells, start=1) if cell is started[-1]), 1)
        line = cells[number - 1].source.strip().partition("\n")[0]
        raise ValueError(
            f"{path.name} fails in cell {number}, which starts {line!r:.60} ({without_colours(problem):.300}), so no "
            "handout was written; mend that cell."
        ) from None
    finally:
        notebook.cells = cells


def without_colours(text: str) -> str:
    """Without the escape codes by which a terminal colours text."""
    return re.sub(r"\x1b\[[0-9;]*[A-Za-z]", "", text)


def prepare(shell: Any) -> None:
    """Make a kernel show a panel, or a layout that holds panels, as pictures, and draw figures finely for print."""
    formatter = shell.display_formatter.mimebundle_formatter
    formatter.for_type(widgets.Box, _pictures)
    # A worksheet should not tell its reader that the blanks are wrong.
    formatter.for_type("fractalwidgets.course.checking.Verdict", lambda verdict: {} if verdict else {PICTURES: []})
    shell.config.InlineBackend.figure_formats = {"retina"}


def _pictures(box: widgets.Box) -> dict[str, Any]:
    return {PICTURES: [_picture(panel) for panel in _panels(box)]}


def _panels(widget: widgets.Widget) -> Iterator[Panel[Any]]:
    if isinstance(widget, Panel):
        yield widget
    else:
        for child in getattr(widget, "children", ()):
            yield from _panels(child)


def _picture(panel: Panel[Any]) -> dict[str, str]:
    exhibit, settings = shown_in(panel)
    png = exports.picture(partial(exhibit.scene, settings), exhibit.fit(settings), "png", DPI)
    return {"png": base64.b64encode(png).decode(), "caption": str(exhibit.status(settings))}
