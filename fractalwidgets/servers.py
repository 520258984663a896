"""Voilà and JupyterLab, set up for dragging."""

import os
import signal
import sys
from pathlib import Path
from typing import Any

from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado.web import RedirectHandler


def serve_dashboards(folder: Path, port: int | None, *, browser: bool) -> None:
    from voila.app import Voila

    class Dashboards(Voila):  # type: ignore[misc]
        def init_handlers(self) -> list[Any]:
            front_page = {"url": "/voila/render/index.ipynb", "permanent": False}
            return [("/", RedirectHandler, front_page), *super().init_handlers()]

        def init_settings(self) -> dict[str, Any]:
            # Voilà's template asks a CDN for icons that we do not use, and the page would wait for them.
            policy = "frame-ancestors 'self'; style-src 'self' 'unsafe-inline' blob: data:"
            return {**super().init_settings(), "headers": {"Content-Security-Policy": policy}}

    _prepare()
    options = [str(folder), "--Voila.ip=127.0.0.1", f"--Voila.open_browser={browser}"]
    Dashboards.launch_instance(options + ([f"--port={port}", "--Voila.port_retries=0"] if port else []))


def serve_lab(folder: Path, port: int | None, *, browser: bool) -> None:
    from jupyterlab.labapp import LabApp

    _prepare()
    # Containers run as root, and -y lets one Ctrl-C stop the server.
    options = [f"--ServerApp.root_dir={folder}", "--LabApp.default_url=/lab/tree/start.ipynb", "--allow-root", "-y"]
    options += [] if browser else ["--no-browser"]
    options += [f"--port={port}", "--ServerApp.port_retries=0"] if port else []
    LabApp.launch_instance(options)  # type: ignore[no-untyped-call]


def _prepare() -> None:
    # Kernels then find this environment's tools whether or not it was activated.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    # A shell ignores Ctrl-C for what it starts in the background, and Python would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    opened = KernelWebsocketHandler.open

    # Nagle's algorithm holds each "idle" for about 40 ms, and a slider waits for it.
    def open_without_delay(handler: KernelWebsocketHandler, *args: Any, **kwargs: Any) -> Any:
        handler.set_nodelay(True)
        return opened(handler, *args, **kwargs)  # type: ignore[no-untyped-call]

    KernelWebsocketHandler.open = open_without_delay  # type: ignore[method-assign, assignment]
