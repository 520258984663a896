"""The pictures that pages show until their Python has loaded."""

import copy
import re
import subprocess
from collections.abc import Mapping
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, DeadKernelError
from nbformat import NotebookNode, v4


def still_pictures(notebooks: Mapping[Path, NotebookNode], folder: Path) -> dict[Path, dict[int, list[str]]]:
    """For each notebook in the folder, the PNGs that its cells show, in base 64 and by the cell's index."""
    return run_sync(_run_all)(notebooks, folder)


async def _run_all(notebooks: Mapping[Path, NotebookNode], folder: Path) -> dict[Path, dict[int, list[str]]]:
    # One kernel serves all, and with no folders to search it is this Python's.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    await manager.start_kernel(cwd=str(folder), stderr=subprocess.DEVNULL)
    try:
        return {name: await _run(notebook, folder / name, manager) for name, notebook in notebooks.items()}
    finally:
        await manager.shutdown_kernel(now=True)


async def _run(notebook: NotebookNode, path: Path, manager: AsyncKernelManager) -> dict[int, list[str]]:
    run = copy.deepcopy(notebook)
    fresh_start = f"%reset -f\n__import__('os').chdir({str(path.parent)!r})"
    run.cells.insert(0, v4.new_code_cell(fresh_start))
    client = NotebookClient(run, manager, store_widget_state=False, iopub_timeout=300)
    try:
        await client.async_execute()
    except CellExecutionError as error:
        reason = re.sub(r"\s+", " ", f"{error.ename}: {error.evalue}").rstrip(". ")
        raise ValueError(f"{path.name} stops with {reason}; mend it, or tag the cell raises-exception.") from error
    except DeadKernelError as error:
        raise ValueError(f"{path.name} ends its kernel; mend it, or leave it out.") from error
    finally:
        if client.kc:
            client.kc.stop_channels()
    shown = [[output.get("data", {}) for output in cell.get("outputs", [])] for cell in run.cells[1:]]
    return {index: [data["image/png"] for data in cell if "image/png" in data] for index, cell in enumerate(shown)}
