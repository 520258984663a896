"""Voilà and JupyterLab, set up for dragging."""

import os
import re
import signal
import sys
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from tornado.web import RedirectHandler

PATIENCE_SECONDS = 300
_CONNECTION = f"kernel_websocket_connection_class={__package__}.connection.Connection"


def serve_dashboards(source: Path, port: int | None, settings: Sequence[str] = (), *, browser: bool) -> None:
    """Serve a notebook or a folder, whose front page is its index.ipynb or else Voilà's list of files."""
    from voila.app import Voila
    from voila.tornado.handler import TornadoVoilaHandler

    class Page(TornadoVoilaHandler):  # type: ignore[misc]
        async def prepare(self) -> None:
            await super().prepare()
            # Reading this sets the cookie without which a closing page's request to end its kernel is refused.
            _ = self.xsrf_token

    class Dashboards(Voila):  # type: ignore[misc]
        def init_handlers(self) -> list[Any]:
            handlers = [
                (path, Page if handler is TornadoVoilaHandler else handler, *rest)
                for path, handler, *rest in super().init_handlers()
            ]
            # A proxy may strip the base URL: requests then come in under server_url, while links need base_url.
            root = re.escape(self.server_url.rstrip("/"))
            if (source / "index.ipynb").is_file():
                front_page = {"url": f"{self.base_url}voila/render/index.ipynb", "permanent": False}
                return [(f"{root}/?", RedirectHandler, front_page), *handlers]
            return [(root, RedirectHandler, {"url": self.base_url, "permanent": False}), *handlers]

        def init_settings(self) -> dict[str, Any]:
            # Voilà joins paths to these as they are.
            self.base_url: str = _between_slashes(self.base_url)
            self.server_url: str = _between_slashes(self.server_url or self.base_url)
            # Voilà's template asks a CDN for icons that we do not use, and the page would wait for them.
            policy = "frame-ancestors 'self'; style-src 'self' 'unsafe-inline' blob: data:"
            web_settings = {**super().init_settings(), "headers": {"Content-Security-Policy": policy}}
            if self.voila_configuration.preheat_kernel:
                _count_hand_over_as_activity(self.kernel_manager)
            return web_settings

    _prepare()
    ours = ["--Voila.ip=127.0.0.1", f"--Voila.open_browser={browser}", f"--Voila.{_CONNECTION}"]
    # When a class arrives at once, outputs wait longer than the 4 s after which Voilà drops them, panel and all.
    ours += [f"--VoilaExecutor.{wait}_timeout={PATIENCE_SECONDS}" for wait in ("iopub", "startup")]
    ours += [f"--Voila.port={port}", "--Voila.port_retries=0"] if port else []
    Dashboards.launch_instance([str(source), *_overridden(ours, settings)])


def serve_lab(folder: Path, port: int | None, settings: Sequence[str] = (), *, browser: bool) -> None:
    from jupyterlab.labapp import LabApp

    _prepare()
    # Containers run as root, and -y lets one Ctrl-C stop the server.
    ours = [f"--ServerApp.root_dir={folder}", "--LabApp.default_url=/lab/tree/start.ipynb", "--allow-root", "-y"]
    ours += [f"--ServerApp.{_CONNECTION}"]
    ours += [] if browser else ["--no-browser"]
    ours += [f"--ServerApp.port={port}", "--ServerApp.port_retries=0"] if port else []
    LabApp.launch_instance(_overridden(ours, settings))  # type: ignore[no-untyped-call]


def _count_hand_over_as_activity(kernels: Any) -> None:
    """A preheated kernel has been idle all its life, and could be culled before its visitor's page connects."""
    hand_over = kernels.get_rendered_notebook

    async def hand_over_fresh(*args: Any, **kwargs: Any) -> Any:
        task, cells, kernel_id = await hand_over(*args, **kwargs)
        kernels.get_kernel(kernel_id).last_activity = datetime.now(UTC)
        return task, cells, kernel_id

    kernels.get_rendered_notebook = hand_over_fresh


def _overridden(ours: Sequence[str], theirs: Sequence[str]) -> list[str]:
    """Jupyter refuses an option that comes twice."""
    given = {option.partition("=")[0] for option in theirs}
    return [*(option for option in ours if option.partition("=")[0] not in given), *theirs]


def _between_slashes(path: str) -> str:
    return f"/{path.strip('/')}/".replace("//", "/")


def _prepare() -> None:
    # Kernels then find this environment's tools whether or not it was activated.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")
    # A shell ignores Ctrl-C for what it starts in the background, and Python would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
