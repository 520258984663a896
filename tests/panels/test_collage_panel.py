import io

import numpy as np
import pytest
from matplotlib.figure import Figure
from PIL import Image

import fractalwidgets as fw
from fractalwidgets.files.fractint import parse_ifs
from fractalwidgets.scenes.collages import ROUGH_CELLS, rough_gaps

SYSTEMS = fw.gallery.systems()
PIXEL = 1 / 160


def chair(drive):
    return drive(kind="collage", settings={"preset": "Chair, to solve"})


def test_the_numbers_are_rough_while_moving_and_the_models_at_rest(drive):
    ui = drive(kind="collage")
    ui.point("drag", "move", 2, 0.6, 0.8)
    model = ui.panel.model
    assert float(ui.status.split("ε ≈ ")[1].split()[0]) == pytest.approx(model.epsilon, abs=0.02)
    ui.request(action="sharpen")
    assert ui.status == (
        f"shrink factor s = {model.factor:.3f}  ·  ε = {model.epsilon:#.3g}  ·  bound ε/(1 − s) = {model.bound:#.3g}"
        f"  ·  true distance = {model.distance:#.3g} ± {model.tolerance:.1g}"
    )
    assert not ui.scene["unfinished"]


def test_rough_gaps_are_right_to_a_cells_diagonal():
    a, b, c = np.random.default_rng(0).random((3, 500, 2)) * [[[1, 1]], [[1, 0.5]], [[0.2, 0]]]
    for gap, other in zip(rough_gaps(a, a, b, c), (a, b, c), strict=True):
        assert gap.length == pytest.approx(fw.sets.hausdorff_distance(a, other), abs=2**0.5 / ROUGH_CELLS)
        assert np.linalg.norm(gap.start - gap.end) == pytest.approx(gap.length)


def test_the_chair_can_be_solved_with_the_handles(drive):
    ui = chair(drive)
    assert ui.panel.model.epsilon > 0.1
    ui.point("drag", "turn", 1, 0.5, 0)
    ui.point("drag", "turn", 2, 0.5, 1)
    ui.point("drag", "move", 3, 0.5, 0.5)
    assert max(ui.panel.model.epsilon, ui.panel.model.distance) < PIXEL


def test_a_fourth_copy_fills_the_triangle(drive):
    ui = drive(kind="collage", settings={"preset": "Triangle, one short"})
    ui["Copy"].click()
    ui["Angle"].value = 180
    ui.point("drag", "move", 3, 0.5, 3**0.5 / 8)
    assert ui.panel.model.epsilon < PIXEL
    ui.point("remove", "move", 3)
    assert ui.panel.model.epsilon == pytest.approx(3**0.5 / 12, abs=PIXEL)


def test_a_stretching_copy_leaves_no_bound(drive):
    ui = chair(drive)
    ui.choose("Matrix")
    ui["a₁₂"].value = "1.2"
    assert "no bound" in ui.status and not ui.problem


def test_an_uploaded_picture_becomes_the_target_and_is_saved(drive, tmp_path):
    pixels, file = np.full((400, 800), 255, np.uint8), io.BytesIO()
    pixels[40:200, 80:400] = 0
    Image.fromarray(pixels).save(file, "PNG")
    ui = drive(kind="collage")
    ui.upload("Open picture", "block.png", file.getvalue())
    target = ui.panel.model.target
    np.testing.assert_allclose([target.min(axis=0), target.max(axis=0)], [(0.1, 0.25), (0.5, 0.45)], atol=PIXEL)
    ui.upload("Open picture", "notes.txt", b"no picture")
    assert "notes.txt" in ui.problem
    fw.save(ui.panel, tmp_path / "work.json")
    loaded = fw.load(tmp_path / "work.json")
    np.testing.assert_array_equal(loaded.model.target, target)
    loaded.close()


def test_the_maps_download_as_a_fractint_file(drive):
    ui = drive(kind="collage")
    ui["Download .ifs"].click()
    written = parse_ifs(bytes(ui.last("download")["data"]), "a.ifs")["collage"]
    np.testing.assert_array_equal(written.matrices, ui.panel.model.ifs.matrices)


@pytest.mark.parametrize(
    ("target", "name"),
    [
        ([0, 0.5, 1], "Cantor set"),
        ([(1, 2)], "Barnsley fern"),
        ([[True, False]], "Twindragon"),
        (np.eye(3), "Sierpinski tetrahedron"),
    ],
)
def test_any_collage_opens_plots_and_saves(drive, target, name, tmp_path):
    made = fw.sets.collage(target, SYSTEMS[name])
    ui = drive(made)
    assert ui.panel.model is made
    ui["Scale"].value = 0.3
    assert np.linalg.norm(ui.panel.model.ifs.matrices[0], 2) == pytest.approx(0.3)
    assert f"{made.epsilon:#.3g}" in "".join(map(fw.plot(made, Figure().subplots()).get_title, ("left", "center")))
    fw.save(made, tmp_path / "work.json")
    assert fw.load(tmp_path / "work.json").epsilon == made.epsilon
