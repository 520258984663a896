import numpy as np
import pytest
from scipy.spatial.distance import cdist

import fractalwidgets as fw
from fractalwidgets.engine.sets.nets import net
from fractalwidgets.sets import code_distance, collage, fractal_transformation, hausdorff_distance

SYSTEMS = fw.gallery.systems()
TRIANGLE, CANTOR = SYSTEMS["Sierpinski triangle"], SYSTEMS["Cantor set"]


def interval(cut):
    return fw.IFS([cut, 1 - cut], [0, cut])


def naive_hausdorff(a, b):
    lengths = cdist(a, b)
    return max(lengths.min(axis=0).max(), lengths.min(axis=1).max())


@pytest.mark.parametrize("d", [1, 2, 3])
@pytest.mark.parametrize("shift", [0, 0.3, 50])
def test_hausdorff_distance_is_that_of_all_pairs(d, shift):
    rng = np.random.default_rng(d)
    a, b = rng.random((1500, d)), rng.random((1300, d)) ** 2 + shift
    assert hausdorff_distance(a, b) == hausdorff_distance(b, a) == pytest.approx(naive_hausdorff(a, b), rel=1e-13)
    assert hausdorff_distance(a, np.tile(a, (2, 1))) == 0


def test_tiny_distances_do_not_underflow():
    assert hausdorff_distance([0, 1e-200], [0]) == 1e-200


def test_a_system_stands_for_its_attractor():
    assert hausdorff_distance(CANTOR, interval(0.5)) == pytest.approx(1 / 6, abs=1e-4)
    assert hausdorff_distance(CANTOR, [0, 1]) == pytest.approx(1 / 3, abs=1e-6)


@pytest.mark.parametrize("name", ["Barnsley fern", "Twindragon", "Menger sponge", "Spiral"])
def test_a_net_leaves_no_gap_wider_than_its_radius(name):
    points, radius = net(SYSTEMS[name], 3000)
    assert cdist(SYSTEMS[name].chaos_game(1000, seed=1), points).min(axis=1).max() <= radius


def test_a_collage_worked_by_hand():
    found = collage([0, 1], CANTOR)
    assert (found.epsilon, found.factor, found.bound) == pytest.approx((1 / 3, 1 / 3, 1 / 2))
    assert abs(found.distance - 1 / 3) <= found.tolerance < 1e-6


def test_one_map_attains_the_bound():
    found = collage([[3, 4]], fw.IFS([0.8 * np.eye(2)], [[0, 0]]))
    assert (found.epsilon, found.bound, found.distance, found.tolerance) == pytest.approx((1, 5, 5, 0))


def test_the_filled_triangle_is_an_inradius_of_the_hole_from_sierpinskis():
    found = collage("triangle", TRIANGLE)
    assert (found.epsilon, found.distance) == pytest.approx([3**0.5 / 12] * 2, abs=1 / 160)


@pytest.mark.parametrize("seed", range(3))
def test_the_collage_theorem_holds(seed):
    rng = np.random.default_rng(seed)
    ifs, target = fw.IFS(rng.uniform(-0.4, 0.4, (3, 2, 2)), rng.random((3, 2))), rng.random((300, 2))
    found = collage(target, ifs)
    assert found.epsilon == pytest.approx(naive_hausdorff(target, ifs.prefractal(1, target, as_points=True)))
    assert found.distance <= found.bound + found.tolerance


def test_there_is_no_bound_where_a_map_stretches():
    found = collage("square", fw.IFS([[[0.4, 1.1], [0, 0.4]], 0.4 * np.eye(2)], [[0, 0], [0.6, 0.6]]))
    assert found.bound is None and found.tolerance is None
    assert 0 < found.distance < 2
    assert "no bound" in repr(found)


def test_a_rotation_is_no_contraction_though_its_norm_rounds_below_one():
    ifs = fw.IFS([[[0, -1 + 2**-53], [1 - 2**-53, 0]], np.eye(2) / 2], [[0, 0], [0.5, 0]])
    found = collage([[0, 0]], ifs)
    assert (found.factor, found.bound, found.tolerance) == (1, None, None)
    assert 1 < fw.sets.box_dimension(ifs).dimension <= 2


def test_pixels_are_read_from_the_top_row():
    assert collage([[True, False, False, False], [False] * 4], TRIANGLE).target.tolist() == [[0.125, 0.375]]


@pytest.mark.parametrize(
    ("a", "b", "prefix", "frechet"),
    [
        ("1", "2", 1 / 2, 1 / 3),
        ("121", "1231", 1 / 8, 2 / 64),
        ("(12)", "1(21)", 0, 0),
        ("(12)", "(121)", 1 / 16, (1 / 4**4 + 1 / 4**5 + 1 / 4**6) / (1 - 4.0**-6)),
        ([1, 2], "1222", 0, 0),
    ],
)
def test_code_metrics_follow_their_definitions(a, b, prefix, frechet):
    assert code_distance(a, b, 3) == prefix
    assert code_distance(a, b, 3, "frechet") == pytest.approx(frechet)


def test_near_addresses_name_near_points():
    a, b = np.random.default_rng(0).integers(1, 4, (2, 500, 20))
    apart = np.linalg.norm(TRIANGLE.point_at(a) - TRIANGLE.point_at(b), axis=1)
    assert (apart <= 2 * code_distance(a, b, 3)).all()


def test_moving_the_cut_of_an_interval_gives_the_casino_function():
    x = np.random.default_rng(0).random(50)
    carry = fractal_transformation(interval(0.5), interval(0.75))
    np.testing.assert_allclose(carry(x)[:, 0], fw.gallery.functions()["Casino"](x), atol=1e-6)
    np.testing.assert_allclose(carry.inverse(carry(x))[:, 0], x, atol=1e-6)


def test_a_transformation_turns_one_systems_maps_into_the_others():
    dust, koch = SYSTEMS["Cantor dust"], SYSTEMS["Koch curve"]
    carry, points = fractal_transformation(dust, koch), dust.chaos_game(40, seed=0)
    moved = carry(dust.prefractal(1, points, as_points=True))
    np.testing.assert_allclose(moved, koch.prefractal(1, carry(points), as_points=True), atol=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hausdorff_distance([], [1]), "a has shape"),
        (lambda: hausdorff_distance([[1, 2]], [1]), "same space"),
        (lambda: collage("cloud", TRIANGLE), "not a shape"),
        (lambda: collage([[False]], TRIANGLE), "some are True"),
        (lambda: collage("leaf", CANTOR), "coordinates"),
        (lambda: collage("leaf", SYSTEMS["Local Example 1"]), "without domains"),
        (lambda: code_distance("14", "1", 3), "digits from 1 to 3"),
        (lambda: code_distance("1", "1", 3, "euclid"), "metric"),
        (lambda: code_distance([[1]] * 2, [[1]] * 3, 3), "different numbers"),
        (lambda: fractal_transformation(CANTOR, TRIANGLE), "2 maps and target has 3"),
        (lambda: fractal_transformation(CANTOR, fw.IFS([0.1, 1.5], [0, 1])), "target must be"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
