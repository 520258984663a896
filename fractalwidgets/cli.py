"""The `fractalwidgets` command."""

import argparse
import shutil
import socket
from collections.abc import Sequence
from pathlib import Path


def notebooks() -> Path:
    """Inside the package when it came from a wheel, and beside it in a checkout."""
    package = Path(__file__).parent
    return package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"


def copy_notebooks(folder: Path) -> None:
    """Files that are already there are left as they are."""
    for source in notebooks().rglob("*.ipynb"):
        target = folder / source.relative_to(notebooks())
        if ".ipynb_checkpoints" not in source.parts and not target.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)


def _port(text: str) -> int:
    if not (text.isdecimal() and 0 < int(text) < 65536):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port; give a number from 1 to 65535")
    with socket.socket() as probe:
        if probe.connect_ex(("127.0.0.1", int(text))) == 0:
            raise argparse.ArgumentTypeError(f"port {text} is in use; choose another, or leave the option out")
    return int(text)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="fractalwidgets", description="Serve the dashboards on localhost.")
    parser.add_argument("command", nargs="?", choices=["lab"], help="copy the notebooks and open JupyterLab instead")
    parser.add_argument("folder", nargs="?", default="fractalwidgets-notebooks", help="where lab puts the notebooks")
    parser.add_argument("--port", type=_port, help="by default 8866, or 8888 for lab, or the next free one")
    parser.add_argument("--no-browser", action="store_true", help="print the address without opening it")
    options = parser.parse_intermixed_args(arguments)

    from . import servers  # Slow to load, and not needed for --help.

    if options.command is None:
        servers.serve_dashboards(notebooks() / "dashboards", options.port, browser=not options.no_browser)
        return
    folder = Path(options.folder).expanduser().resolve()
    try:
        copy_notebooks(folder)
    except OSError as error:
        parser.error(f"cannot put the notebooks in {folder} ({error.strerror}); choose another folder")
    servers.serve_lab(folder, options.port, browser=not options.no_browser)
