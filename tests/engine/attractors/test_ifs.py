import numpy as np
import pytest

from fractalwidgets import IFS, FractalFunction, binary_partition, interpolate
from fractalwidgets.engine.core.chaos import graph_cloud
from fractalwidgets.scenes.function_views import graph_boxes

HALF = [np.eye(2) / 2] * 3
SHIFTS = np.array([[0, 0], [0.5, 0], [0, 0.5]])
GASKET = IFS(HALF, SHIFTS)
# Small S keeps f smooth enough for a rounded x to have the same value.
GRAPHS = {
    "global": interpolate([0, 0.3, 0.7, 1], [0, 1, -1, 0.5], 0.2),
    "blocks": binary_partition([0.3, -0.2, 0.1, 0.3], [0, 1, 2, -1]),
    "curved": FractalFunction([0, 0.4, 1], "0.3sin(3x)", ["x^2", "cos(x)"]),
    "reversed": FractalFunction([0, 0.3, 0.6, 1], 0.2, ["x", "1", "-x"], [(0.9, 0.1), (0, 0.55), (0.2, 0.9)]),
    "short": FractalFunction([0, 0.5, 1], 0.2, ["x", "1"], [(0, 1), (0.1, 0.3)]),
}


def test_gasket_cloud_fills_the_gasket_and_nothing_else():
    points, maps = GASKET.chaos_game(100_000, seed=1, return_maps=True)
    i, j = (points * 128).astype(int).T
    assert not (i & j).any()
    assert np.unique(128 * i + j).size == 3**7
    np.testing.assert_array_equal(SHIFTS[maps], np.floor(2 * points) / 2)


def test_probabilities_are_followed():
    _, maps = IFS(HALF, SHIFTS, [3, 0, 1]).chaos_game(100_000, seed=0, return_maps=True)
    np.testing.assert_allclose(np.bincount(maps) / maps.size, [0.75, 0, 0.25], atol=0.005)


def test_local_attractor_keeps_its_isolated_points():
    domains = [[(0, 0.8), (0, 0.8)], [(0.4, 1), (0.4, 1)]]
    points = IFS(HALF[:2], [[0, 0], [0.2, 0.2]], domains=domains).chaos_game(20_000, seed=0)
    distance = np.abs(points[:, None] - 0.4 * 0.5 ** np.arange(60)[:, None]).max(axis=2)
    assert distance.min(axis=1).max() < 1e-9
    assert distance.min(axis=0).max() < 1e-9


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("window", [(0, 1), (0.2, 0.65), (0.41, 0.41 + 1e-9)])
def test_graph_cloud_is_on_the_graph_and_even(name, window):
    f = GRAPHS[name]
    points, piece = graph_cloud(f.operator, 50_000, 0, window)
    x, y = points.T
    np.testing.assert_allclose(y, f(x), atol=1e-7)
    np.testing.assert_array_equal(piece, f.knots.searchsorted(x) - 1)
    counts, _ = np.histogram(x, 20, window)
    assert counts.sum() == 50_000
    np.testing.assert_allclose(counts, 2500, rtol=0.15)
    assert np.unique(x).size > 45_000


@pytest.mark.parametrize("ifs", [GASKET, *(f.ifs() for f in GRAPHS.values())])
def test_one_point(ifs):
    assert ifs.chaos_game(1).shape == (1, 2)


@pytest.mark.parametrize(
    "make", [lambda s: FractalFunction([0, 0.5, 1], s, "x"), lambda s: binary_partition(s, [1] * 4)]
)
def test_a_fixed_seed_moves_the_cloud_smoothly(make):
    before, after = (make(s).ifs().chaos_game(20_000, seed=0) for s in (0.5, 0.501))
    assert 0 < np.abs(after - before).max() < 0.01


def test_prefractal_is_ordered_by_outermost_map():
    square = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    np.testing.assert_allclose(GASKET.prefractal(2), [(square / 2 + b) / 2 + a for a in SHIFTS for b in SHIFTS])


@pytest.mark.parametrize("name", GRAPHS)
def test_boxes_tile_the_interval_and_agree_with_the_prefractal(name):
    f = GRAPHS[name]
    piece, boxes = graph_boxes(f.operator, 3, (-5, 5), (0, 1))
    polygons = f.ifs().prefractal(3, [[0, -5], [1, -5], [1, 5], [0, 5]])
    assert np.ptp(boxes[..., 0], axis=1).sum() == pytest.approx(1)
    np.testing.assert_allclose(boxes.min(axis=1), polygons.min(axis=1), atol=1e-12)
    np.testing.assert_allclose(boxes.max(axis=1), polygons.max(axis=1), atol=1e-12)
    np.testing.assert_array_equal(piece, f.knots.searchsorted(boxes[..., 0].mean(axis=1)) - 1)


def test_boxes_are_limited_by_what_is_in_the_window():
    operator = GRAPHS["blocks"].operator
    assert graph_boxes(operator, 30, (0, 1), (0, 1))[0].size == 0
    assert graph_boxes(operator, 30, (0, 1), (2, 3))[0].size == 0
    assert graph_boxes(operator, 30, (0, 1), (0.25, 0.25 + 2.0**-28))[0].size == 8


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: IFS(np.eye(2), SHIFTS), "matrices"),
        (lambda: IFS(HALF, SHIFTS[:2]), "translations"),
        (lambda: IFS(HALF, SHIFTS, [1, -1, 1]), "probabilities"),
        (lambda: IFS(HALF, SHIFTS, domains=np.full((3, 2, 2), np.nan)), "domains"),
        (lambda: IFS([[[2]]], [[1]]).chaos_game(9), "contract"),
        (lambda: IFS([[[0.5]]], [[0]], domains=[[(1, 2)]]).chaos_game(9), "empty"),
        (lambda: GASKET.chaos_game(10**10), "n must"),
        (lambda: GASKET.prefractal(30), "lower level"),
        (lambda: GRAPHS["blocks"].ifs().prefractal(40), "lower level"),
        (lambda: GRAPHS["curved"].ifs().prefractal(40), "lower level"),
        (lambda: GRAPHS["curved"].ifs().matrices, "not affine"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(ValueError, match=message):
        call()
