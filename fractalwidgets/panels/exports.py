"""What a panel shows, as pictures, numbers and code."""

import csv
import io
import json
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import Any

import numpy as np

from ..files.work.code import Script
from ..files.work.document import PanelWork, written
from ..files.work.settings import plain
from ..files.work.values import encoded
from ..render.wire import encode
from ..scenes.scene import Scene, Viewport
from ..scenes.sharpen import sharpened
from .exhibit import Exhibit, S
from .opening import changed, named, opening

PRINT_DPI = 300
FILM_DPI = 110
FILM_MILLISECONDS = 6000


def work(exhibit: Exhibit[S], s: S) -> PanelWork:
    return PanelWork(exhibit.kind, plain(s))


def file(ending: str, exhibit: Exhibit[S], s: S, viewport: Viewport, report: Callable[[float], None]) -> bytes:
    """`report` hears what share of a film is done."""
    if ending == "json":
        return written(work(exhibit, s))
    if ending == "csv":
        return _numbers(exhibit, s, viewport)
    if ending == "gif":
        return _film(exhibit, s, viewport, report)
    if ending not in ("png", "svg", "pdf"):
        raise ValueError("A panel exports JSON, CSV, GIF, PNG, SVG or PDF; choose one of these.")
    return picture(partial(exhibit.scene, s), viewport, ending)


def picture(scene: Callable[[Viewport], Scene], viewport: Viewport, kind: str, dpi: int = PRINT_DPI) -> bytes:
    """As "png", "svg" or "pdf"."""
    from ..render.figures import INCHES, figure

    # A cloud finer than this would fade on paper.
    sized = viewport.resized(*(round(0.9 * side * min(1.5 * dpi, 200)) for side in INCHES))
    stream = io.BytesIO()
    figure(sharpened(scene, sized), sized, dpi).savefig(stream, format=kind, dpi=dpi)
    return stream.getvalue()


def _film(exhibit: Exhibit[S], s: S, viewport: Viewport, report: Callable[[float], None]) -> bytes:
    from PIL import Image

    steps = exhibit.film(s)
    frames: list[Image.Image] = []
    if not steps:
        raise ValueError("This view has no iterates to animate; choose another.")
    for step in steps:
        report(len(frames) / len(steps))
        frames.append(Image.open(io.BytesIO(picture(partial(_captioned, exhibit, step), viewport, "png", FILM_DPI))))
    pause = min(max(FILM_MILLISECONDS // len(frames), 80), 800)
    first, *rest = (frame.convert("RGB").resize(frames[0].size) for frame in frames)
    stream = io.BytesIO()
    first.save(stream, "GIF", save_all=True, append_images=rest, duration=[pause] * len(rest) + [2 * pause], loop=0)
    return stream.getvalue()


def _captioned(exhibit: Exhibit[S], s: S, viewport: Viewport) -> Scene:
    """A film has no status line, so each frame takes its caption as its title."""
    scene = exhibit.scene(s, viewport)
    return replace(scene, title=scene.caption[:90] or scene.title)


def _numbers(exhibit: Exhibit[S], s: S, viewport: Viewport) -> bytes:
    columns = exhibit.numbers(s, viewport)
    stream = io.StringIO()
    rows = zip_longest(*(np.ravel(column).tolist() for column in columns.values()), fillvalue="")
    csv.writer(stream).writerows(map(_inert, row) for row in (columns, *rows))
    # The mark tells spreadsheets that the file is UTF-8.
    return stream.getvalue().encode("utf-8-sig", errors="replace")


def _inert(cell: object) -> object:
    """A spreadsheet would run text that begins like a formula."""
    is_formula = isinstance(cell, str) and (cell.lstrip().startswith(tuple("=+-@")) or cell.startswith(("\t", "\r")))
    return f"'{cell}" if is_formula else cell


def code(exhibit: Exhibit[S], s: S) -> str:
    """The model, then a panel on it with only those settings that the picture needs."""
    script, model = Script(), exhibit.model(s)
    arguments: dict[str, Any] = {"kind": exhibit.kind}
    try:
        base = opening(exhibit, model)
        script.assign("model", model)
        arguments = {"thing": model} | arguments
    except ValueError:
        base = opening(exhibit, None)
    if needed := _needed(exhibit, named(s, base.preset), base):
        arguments["settings"] = needed
    script.assign_call("panel", "explore", arguments)
    return script.text("panel" if "thing" in arguments else "model = panel.model\npanel")


def _needed(exhibit: Exhibit[S], s: S, base: S) -> dict[str, Any]:
    viewport = exhibit.fit(s).resized(320, 200)

    def look(settings: S) -> object:
        buffers: list[bytes] = []
        scene = encode(exhibit.scene(settings, viewport), viewport, buffers)
        return json.dumps([scene, _model(exhibit, settings)], default=str), buffers, exhibit.status(settings)

    def suffices(changes: dict[str, Any]) -> bool:
        try:
            return look(changed(base, changes)) == wanted
        except (ValueError, IndexError):
            return False

    wanted, changes = look(s), _differences(plain(s), plain(base))
    for name in list(changes):
        if suffices(fewer := {key: value for key, value in changes.items() if key != name}):
            changes = fewer
    return changes if suffices(changes) else plain(s)


def _differences(mine: dict[str, Any], theirs: dict[str, Any]) -> dict[str, Any]:
    def part(name: str) -> Any:
        alike = (
            isinstance(mine[name], dict) and isinstance(theirs[name], dict) and mine[name].keys() == theirs[name].keys()
        )
        return _differences(mine[name], theirs[name]) if alike else mine[name]

    return {name: part(name) for name in mine if encoded(mine[name]) != encoded(theirs[name])}


def _model(exhibit: Exhibit[S], s: S) -> object:
    try:
        return encoded(exhibit.model(s))
    except ValueError:
        return None
