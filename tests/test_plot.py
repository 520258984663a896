import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import fractalwidgets as fw
from fractalwidgets.scenes.scene import PALETTE

F = fw.interpolate([0, 0.5, 1], [0, 1, 0.2], [0.5, -0.4])


def painter(thing, **options):
    """A test of whether the figure has a piece's colour at a point."""
    canvas = FigureCanvasAgg(Figure(figsize=(8, 5)))
    ax = canvas.figure.subplots()
    assert fw.plot(thing, ax, **options) is ax
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255

    def painted(x, y, piece):
        column, row = ax.transData.transform((x, y)).astype(int)
        near = pixels[row - 2 : row + 3, column - 2 : column + 3]
        return abs(near - to_rgb(PALETTE[piece])).max(axis=-1).min() < 0.35

    return painted


@pytest.mark.parametrize(
    ("thing", "options", "truth"),
    [
        (F, {}, F),
        (F, {"view": "cloud"}, F),
        (F.ifs(), {}, F),
        (F, {"view": "iterates", "level": 2, "start": "0"}, F.iterate(2)),
        (F.iterate(2), {}, F.iterate(2)),
    ],
)
def test_the_picture_passes_through_the_values_in_each_pieces_colour(thing, options, truth):
    painted = painter(thing, **options)
    for x in (0.1, 0.3, 0.6, 0.85):
        assert painted(x, truth(x), int(x > 0.5))
        assert not painted(x, truth(x) - 0.12, 1 - int(x > 0.5))


def test_a_jump_is_left_open():
    painted = painter(fw.FractalFunction([0, 0.4003, 1], 0.1, [0, 1]))
    assert not painted(0.4003, 0.55, 0)
    assert not painted(0.4003, 0.55, 1)


def test_a_panel_is_drawn_as_it_stands():
    panel = fw.explore(F)
    assert painter(panel)(0.3, F(0.3), 0)
    panel.close()


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(ValueError, match="thing is a list"):
        fw.plot([1, 2])
    with pytest.raises(ValueError, match="view is 'dots'"):
        fw.plot(F, view="dots")


def test_flat_stretches_are_drawn():
    painted = painter(fw.FractalFunction([0, 0.5, 1], 0, [0.313, 0.871]))
    assert painted(0.25, 0.313, 0)
    assert painted(0.75, 0.871, 1)
