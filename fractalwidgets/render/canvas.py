"""The live canvas. Each view of it in a page has its own size and zoom, and gets its own frames."""

import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from importlib.resources import files
from typing import Any

import anywidget
import numpy as np

from ..scenes.scene import PALETTE, Scene, Viewport
from .wire import encode

MOST_PIXELS_ACROSS = 2400


def _asset(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


@dataclass
class View:
    viewport: Viewport
    fits: int = 0
    """How often Python has chosen the window; the page adopts it when this changes."""


class Canvas(anywidget.AnyWidget):
    # The page loads one module from a blob, where imports fail, so the files are joined here.
    _esm = f"const PALETTE = {json.dumps(PALETTE)};\n" + "\n".join(
        _asset(f"{name}.js") for name in ("axes", "paint", "pointer", "view")
    )
    _css = _asset("style.css") + "".join(f".fw-colour-{i} {{ --fw-piece: {c}; }}\n" for i, c in enumerate(PALETTE))

    def __init__(self, scene: Callable[[Viewport], Scene], fit: Callable[[], Viewport]) -> None:
        super().__init__()
        self._scene, self._fit = scene, fit
        self.views: dict[str, View] = {}

    def place(self, request: dict[str, Any]) -> None:
        """Take the size and window that a view asks for; no window means the fitted one."""
        width, height = (int(np.clip(n, 16, MOST_PIXELS_ACROSS)) for n in request["size"])
        known = self.views.get(request["view"])
        if request["window"] is None:
            view = View(self._fit(), known.fits + 1 if known else request["fits"] + 1)
        elif known and known.fits != request["fits"]:
            view = known
        else:
            left, right, bottom, top = map(float, request["window"])
            if not (0 < right - left < np.inf and 0 < top - bottom < np.inf):
                raise ValueError("The view cannot zoom that far; press Fit.")
            view = View(Viewport(left, right, bottom, top), request["fits"])
        view.viewport = replace(view.viewport, width=width, height=height)
        self.views[request["view"]] = view

    def call_roll(self) -> None:
        """Forget views whose page has gone; those that remain answer."""
        self.views.clear()
        self.send({"type": "roll"})

    def redraw(self, status: dict[str, Any], *, refit: bool = False, only: str | None = None) -> None:
        """Send every view its frame. If one cannot be made, nothing is sent or changed."""
        views = {name: view for name, view in self.views.items() if only in (None, name)}
        if refit:
            fitted = self._fit()
            views = {
                name: View(replace(fitted, width=view.viewport.width, height=view.viewport.height), view.fits + 1)
                for name, view in views.items()
            }
        scenes = {name: self._scene(view.viewport) for name, view in views.items()}
        self.views |= views
        for name, view in views.items():
            buffers: list[bytes] = []
            port = view.viewport
            frame = {"type": "frame", "view": name, "fits": view.fits, "scene": encode(scenes[name], port, buffers)}
            self.send(frame | status | {"window": [port.left, port.right, port.bottom, port.top]}, buffers)
