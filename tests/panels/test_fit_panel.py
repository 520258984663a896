import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import make_lsq_spline

import fractalwidgets as fw
from fractalwidgets.engine.fitting.baselines import folds, spline
from fractalwidgets.engine.fitting.problem import Data
from fractalwidgets.gallery.series_examples import nile
from fractalwidgets.scenes.scene import Viewport
from fractalwidgets.scenes.series import outline


def at_rest(ui):
    exhibit, s = ui.panel._exhibit, ui.panel._settings
    scene = exhibit.scene(s, replace(exhibit.fit(s), effort=6))
    assert not scene.unfinished
    return scene


def table(ui):
    """The comparison once the picture is at rest, by row."""
    cells = np.reshape(at_rest(ui).below[0].scene.layers[-1].texts, (4, 6))
    return {row[0]: dict(zip(cells[0], row, strict=True)) for row in cells[1:]}


@pytest.mark.parametrize(("width", "density", "columns"), [(600, 2, 4), (600, 1, 6), (300, 1, 4)])
def test_on_a_phone_the_table_has_a_column_for_each_curve(drive, width, density, columns):
    ui = drive(kind="fit")
    ui.request(size=[width, 400], density=density)
    ui.panel._state.show_in(ui.panel._exhibit.fit(ui.panel._settings))
    cells = np.reshape(ui.frames[-1]["scene"]["below"][0]["layers"][-1]["texts"], (-1, columns))
    assert list(cells[0, 1:] if columns == 4 else cells[1:, 0]) == ["fractal", "broken line", "cubic spline"]


def finish_search(ui):
    while ui.panel._settings.searching:
        ui.request(action="advance")
        assert not ui.problem


def test_the_baselines_have_as_many_parameters_and_are_judged_on_the_same_unseen_points(drive):
    ui = drive(kind="fit")
    (x, y), rows = nile(), table(ui)
    assert {row["parameters"] for row in rows.values()} == {"11"}
    assert np.bincount(folds(100))[0] == 2 and np.ptp(np.bincount(folds(100))[1:]) <= 1

    def least_squares(x, y, degree):
        return make_lsq_spline(x, y, np.pad(np.quantile(x, np.linspace(0, 1, 12 - degree)), degree, "edge"), degree)

    fits = {
        "fractal": lambda x, y: fw.fit(x, y, 5, max_scale=0.7),
        "broken line": lambda x, y: least_squares(x, y, 1),
        "cubic spline": lambda x, y: least_squares(x, y, 3),
    }
    for name, fit in fits.items():
        parts = [folds(100) == fold for fold in range(1, 6)]
        errors = [np.sqrt(np.mean((y - fit(x[~hidden], y[~hidden])(x))[hidden] ** 2)) for hidden in parts]
        assert rows[name]["held-out error"] == f"{np.mean(errors):.0f} ± {np.std(errors, ddof=1):.0f}"
    assert "no curve predicts clearly best" in at_rest(ui).caption
    assert (
        rows["fractal"]["roughness"] == f"{np.linalg.norm(np.diff(ui.panel.model(x))) / np.linalg.norm(np.diff(y)):.0%}"
    )


@pytest.mark.parametrize(("preset", "winner"), [("Made-up ridge", "fractal"), ("Smooth wave", "cubic spline")])
def test_the_table_names_the_winner_also_when_the_fractal_loses(drive, preset, winner):
    ui = drive(kind="fit")
    ui["Preset"].value = preset
    assert [name for name, row in table(ui).items() if "least" in row["held-out error"]] == [winner]


def test_a_dragged_knot_lands_on_the_data_and_counts_as_a_parameter(drive):
    ui = drive(kind="fit")
    ui.point("drag", "knot", 1, 1898.3, 0)
    assert ui.panel.model.knots[1] == 1898
    assert {row["parameters"] for row in table(ui).values()} == {"12"}
    ui.point("drag", "knot", 1, 3000, 0)
    assert ui.panel.model.knots[1] == 1909 < ui.panel.model.knots[2]


def test_adding_and_removing_a_knot_keeps_the_other_domains(drive):
    domains = [(1871, 1920), (1970, 1890), (1920, 1970)]
    ui = drive(fw.fit(*nile(), [1871, 1890, 1920, 1970], domains=domains), kind="fit")
    ui.point("add", "", 0, 1900.2, 0)
    assert_array_equal(ui.panel.model.domains, [*domains[:2], *domains[1:]])
    ui.point("remove", "knot", 2)
    assert_array_equal(ui.panel.model.domains, [domains[0], (1871, 1970), domains[2]])


@pytest.mark.parametrize("label", ["Search knots", "Search domains"])
def test_a_search_lowers_the_error(drive, label):
    ui = drive(kind="fit")
    ui["Pieces"].value = 3
    before = ui.panel.model.report.rms_error
    ui[label].click()
    finish_search(ui)
    assert ui.panel.model.report.rms_error < before


def test_knots_that_have_seen_every_point_do_not_make_the_fractal_the_winner(drive):
    ui = drive(kind="fit", settings={"preset": "Made-up ridge"})
    assert "least" in table(ui)["fractal"]["held-out error"]
    ui.point("drag", "knot", 1, 0.251, 0)
    assert "least" not in str(table(ui)) and "have seen every point" in at_rest(ui).caption


def test_the_roughness_of_the_series_is_shown(drive):
    ui = drive(kind="fit", settings={"preset": "Random walk"})
    r = fw.roughness(ui.panel.model.x, ui.panel.model.y)
    assert f"dimension ≈ {r.dimension:.2f} (95%: {r.interval[0]:.2f} to" in ui.status
    ui.choose("Roughness")
    assert ui.scene["axes"]["log_x"] and str(r.dimension) in ui.export("csv").decode()


def test_the_upsampled_view_downloads_what_upsample_gives(drive):
    ui = drive(kind="fit")
    ui.choose("Upsampled")
    ui["Factor"].value = 5
    ui["Other detail"].click()
    ui["Download CSV"].click()
    x, y, measured = np.loadtxt(ui.last("download")["data"].decode().splitlines()[1:], delimiter=",").T
    assert_allclose([x, y], fw.upsample(*nile(), 5, seed=1, nonnegative=True))
    assert_array_equal(y[measured == 1], nile()[1])


def test_a_search_shows_progress_and_stops_with_the_best_so_far(drive):
    ui = drive(kind="fit")
    ui["Search knots"].click()
    for _ in range(3):
        ui.request(action="advance")
    bar = next(widget for widget in ui.panel._form.widgets if getattr(widget, "description", "") == "Searching")
    knots = ui.panel.model.knots
    assert 0 < bar.value < 1 and knots[1] != 1890.8
    ui["Stop"].click()
    assert ui.frames[-1]["pace"] is None
    assert_array_equal(ui.panel.model.knots, knots)


def test_the_options_reach_the_fit(drive):
    ui, (x, y) = drive(kind="fit"), nile()
    ui["Pass through the data at the knots"].value = True
    ui["Aim at a dimension"].value = True
    f = ui.panel.model
    assert_allclose(f(f.knots), y[x.searchsorted(f.knots)])
    assert f.dimension() == pytest.approx(1.3)
    ui["|S| ≤"].value = 0.1
    assert "out of reach" in ui.problem and ui.panel.model is f


def test_one_button_carries_the_fit_into_the_interpolation_panel(drive):
    ui = drive(kind="fit")
    f = ui.panel.model
    ui["Edit as an interpolant"].click()
    assert ui.panel._shown._exhibit.kind == "interpolation" and ui.panel.model is f


def test_a_fit_is_saved_whole_and_opens_in_its_panel(drive, tmp_path):
    f = fw.fit(*nile(), 3, domains="search", progress=lambda share: None)
    fw.save(f, tmp_path / "fit.json")
    loaded = fw.load(tmp_path / "fit.json")
    assert loaded.report == f.report
    assert_array_equal(loaded.residuals, f.residuals)
    panel = drive(loaded).panel
    assert panel._exhibit.kind == "fit" and panel.model is loaded


@pytest.mark.parametrize("count", [2, 3, 7, 12])
def test_a_very_short_series_is_still_shown(drive, count):
    ui = drive(kind="fit")
    ui.choose("data")
    ui.upload("Upload data", "a.csv", "\n".join(f"{i},{i * i % 5}" for i in range(count)).encode())
    assert not ui.problem and ui.panel.model.x.size == count and len(table(ui)) == 3
    ui.choose("Upsampled")
    assert "too short" in ui.problem


@pytest.mark.parametrize("degree", [1, 3])
def test_a_baseline_with_a_parameter_for_each_point_interpolates(degree):
    x, y = nile()
    assert_allclose(spline(Data(x, y), degree, 500)(x), y)


def test_the_panel_opens_and_sharpens_without_scipy():
    code = "import sys, driver, fractalwidgets as fw; ui = driver.Driver(fw.explore(kind='fit'));"
    code += "ui.request(action='sharpen'); ui.request(action='sharpen'); print(ui.problem, 'scipy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parents[1]).split() == [b"False"]


def test_a_crowded_series_is_drawn_with_its_peaks():
    x, y = np.arange(50_000.0), np.zeros(50_000)
    y[[1234, 40_001]] = 7, -3
    across, up = outline(x, y, Viewport(-100, 60_000, 0, 1, width=300))
    assert across.size <= 600 and (up.min(), up.max()) == (-3, 7)
