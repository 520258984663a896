"""Small pictures of the panels' own scenes, on no background and in colours that suit both themes."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np
from cards import Card
from matplotlib import rc_context
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from fractalwidgets.panels.kinds import exhibit_of
from fractalwidgets.render import figures
from fractalwidgets.scenes.scene import FAINT, GREY, INK, Labels, sharpened

DPI = 190


def write_thumbnail(card: Card, path: Path, width: int, height: int) -> None:
    exhibit = exhibit_of(card.kind)
    presets = exhibit.presets()
    settings = presets[card.preset or next(iter(presets))]()
    viewport = exhibit.fit(settings).resized(width, height)
    scene = sharpened(partial(exhibit.scene, settings), viewport)
    if card.chart is not None:
        chart = (*scene.beside, *scene.below)[card.chart]
        scene, viewport = chart.scene, chart.viewport.resized(width, height)
    layers = tuple(layer for layer in scene.layers if not isinstance(layer, Labels))

    figure = Figure((width / DPI, height / DPI), DPI, facecolor="none")
    canvas = FigureCanvasAgg(figure)
    neutral = figures.RGBA.copy()
    neutral[[FAINT, INK]] = neutral[GREY]
    neutral[FAINT, 3] = 0.4
    with patch.object(figures, "RGBA", neutral), rc_context({"path.snap": False}):
        bare = replace(scene, layers=layers, title="", legend=(), axes=None)
        figures.draw(bare, viewport, figure.add_axes((0, 0, 1, 1)))
        canvas.draw()
    picture = Image.fromarray(np.asarray(canvas.buffer_rgba()))
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(path, optimize=True)
