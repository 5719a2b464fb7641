import numpy as np
import pytest
from scipy.interpolate import BSpline

from plotter.errors import MasklineError
from plotter.splines import knots
from plotter.splines.curvature import curvature_grids, curvatures
from plotter.splines.spline import SplineCurve, SplineSurface
from tests.support.interpolation import interpolate_curve, interpolate_grid
from tests.support.splines import cylinder, graph, sampled, sphere, turn

EVEN = knots.uniform(12) * 9  # knots at 0, 1, … 9


def random_surface(seed, orders):
    rng = np.random.default_rng(seed)
    vectors = [np.r_[[0] * k, np.sort(rng.random(4)), [1] * k] for k in orders]
    return SplineSurface(rng.random((4 + orders[0], 4 + orders[1], 3)), *vectors)


def test_uniform_cubic_basis_has_the_textbook_weights():
    assert knots.basis(EVEN, 4.0)[4:7] == pytest.approx(np.array([1, 4, 1]) / 6)
    assert knots.basis(EVEN, 4.5)[4:8] == pytest.approx(np.array([1, 23, 23, 1]) / 48)


@pytest.mark.parametrize("order", [2, 3, 4, 5, 6])
def test_basis_sums_to_one_even_at_the_knots(order):
    vector = knots.uniform(9, order)
    assert knots.basis(vector, vector).sum(axis=1) == pytest.approx(1)


def test_bezier_points_of_a_uniform_span_are_the_textbook_ones():
    expected = np.array([[1, 4, 1, 0], [0, 4, 2, 0], [0, 2, 4, 0], [0, 1, 4, 1]]) / 6
    assert knots.oslo(EVEN, knots.for_bezier(EVEN))[12:16, 4:8] == pytest.approx(expected)


@pytest.mark.parametrize("order", [2, 3, 4, 5, 6])
def test_oslo_agrees_with_inserting_knots_one_by_one(order):
    rng = np.random.default_rng(order)
    vector, added = knots.uniform(8, order), rng.random(5)
    spline = BSpline(vector, np.eye(8), order - 1)
    for knot in added:
        spline = spline.insert_knot(knot)
    matrix = knots.oslo(vector, np.sort(np.r_[vector, added]))
    assert matrix == pytest.approx(spline.c[:13])
    assert matrix.min() >= 0
    assert matrix.sum(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("orders", [(4, 4), (2, 3), (5, 6)])
def test_refinement_keeps_the_surface_and_draws_the_net_to_it(orders):
    surface, at = random_surface(1, orders), np.linspace(0, 1, 23)
    gaps = []
    for depth in (4, 6):
        finer = surface.refined(depth)
        assert finer.grid(at, at) == pytest.approx(surface.points(at[:, None], at))
        under = finer.grid(knots.greville(finer.u_knots), knots.greville(finer.v_knots))
        gaps.append(np.abs(finer.net - under).max())
    assert gaps[1] < gaps[0] / 8


@pytest.mark.parametrize("order", [4, 5, 6])
def test_refinement_keeps_a_curve_of_any_order(order):
    curve, at = SplineCurve(np.random.default_rng(0).random((8, 2)), order=order), turn(20) / 7
    assert curve.refined(3).points(at) == pytest.approx(curve.points(at))


@pytest.mark.parametrize(("orders", "error"), [((4, 4), 1e-12), ((2, 3), 1e-12), ((5, 6), 2e-4)])
def test_bezier_patches_are_the_surface(orders, error):
    surface = random_surface(2, orders)
    depth = 3 if max(orders) > 4 else 0
    u, v = (
        knots.within_spans(knots.halved(k, depth), [0.3])
        for k in (surface.u_knots, surface.v_knots)
    )
    found = surface.patches.points(np.arange(len(u) * len(v)), 0.3, 0.3)
    assert found == pytest.approx(surface.grid(u, v).reshape(-1, 3), abs=error)


def test_a_vertex_moves_only_the_spans_about_it():
    net = np.zeros((12, 12, 3))
    net[5, 5, 2] = 1
    at = np.arange(9) + 0.5
    moved = SplineSurface(net, EVEN, EVEN).grid(at, at)[..., 2] > 0
    assert moved.sum() == 16
    assert moved[2:6, 2:6].all()


def test_a_triple_knot_makes_a_corner_with_two_true_tangents():
    corner = [(0, 0), (1, 0), (2, 0), (3, 0), (3, 1), (3, 2), (3, 3)]
    curve = SplineCurve(corner, [0, 0, 0, 0, 1, 1, 1, 2, 2, 2, 2])
    assert curve.points([1 - 1e-12, 1], 1) == pytest.approx(np.array([[3, 0], [0, 3]]))


def test_three_equal_vertices_make_a_corner_with_no_tangent():
    curve = SplineCurve([(0, 0), (1, 0), (2, 0), (2, 0), (2, 0), (2, 1), (2, 2)])
    assert curve.points(0.5) == pytest.approx([2, 0])
    assert curve.points(0.5, 1) == pytest.approx([0, 0])


def test_natural_interpolation_of_a_hump_has_the_textbook_vertices():
    curve = interpolate_curve([[0], [1], [0]], [0, 1, 2], "natural")
    unclamped = BSpline(np.arange(-3, 6), [-1.5, 0, 1.5, 0, -1.5], 3)
    at = np.linspace(0, 2, 17)
    assert curve.points(at)[:, 0] == pytest.approx(unclamped(at))


def test_a_plain_spline_rings_beside_a_corner():
    curve = interpolate_curve([(0, 0), (1, 0), (2, 0), (2, 1), (2, 2)], range(5), "natural")
    y, z = curve.points(np.linspace(0, 4, 4001)).T
    assert (z.min(), y.max() - 2) == pytest.approx((-0.0858, 0.0858), abs=5e-5)


def wigley(x, z):
    return x, 5 * (1 - (x / 50) ** 2) * (1 - (z / 6.25) ** 2), z


def test_not_a_knot_ends_reproduce_the_wigley_hull_and_natural_ends_do_not():
    x, z = np.linspace(-50, 50, 7), np.linspace(-6.25, 0, 5)
    points = np.stack(np.broadcast_arrays(*wigley(x[:, None], z)), axis=-1)
    exact, natural = (interpolate_grid(points, x, z, ends) for ends in ("not-a-knot", "natural"))
    assert exact.points(41, -5.5) == pytest.approx(wigley(41, -5.5), abs=1e-12)
    assert abs(natural.points(41, -5.5)[1] - wigley(41, -5.5)[1]) > 1e-3
    gaussian, _ = curvatures(exact, [0, -50, 50], [0, -6.25, -6.25])
    assert gaussian == pytest.approx(np.array([4, -16, -16]) * 10**2 / (100 * 6.25) ** 2)


def test_curvature_of_a_saddle_is_exact():
    at = np.linspace(-1, 1, 7)
    gaussian, _ = curvature_grids(graph(lambda x, y: x * y), at, at)
    assert gaussian == pytest.approx(-1 / (1 + at[:, None] ** 2 + at**2) ** 2)


def test_curvature_of_round_shapes_converges():
    def torus(a, b):
        return (3 + np.cos(b)) * np.cos(a), (3 + np.cos(b)) * np.sin(a), np.sin(b)

    def errors(count):
        at = np.linspace(0.7, 2.4, 31)
        ball = curvature_grids(sphere(2, count), at, at)
        tube = curvature_grids(cylinder("z", 2, count), at, at)
        ring = curvature_grids(sampled(torus, turn(count), turn(count)), at, at)
        assert tube[0] == pytest.approx(0, abs=1e-12)
        misses = ball[0] - 1 / 4, abs(tube[1]) - 1 / 4, ring[0] - np.cos(at) / (3 + np.cos(at))
        return np.abs(misses).max(axis=(1, 2))

    assert (errors(64) < errors(16) / 10).all()
    assert errors(64).max() < 1e-3


def test_only_mean_curvature_sees_corrugations():
    sheet = graph(lambda x, y: np.sin(20 * x) / 10, count=120)
    gaussian, mean = curvatures(sheet, np.pi / 40, 0.3)
    assert gaussian == pytest.approx(0, abs=1e-9)
    assert mean == pytest.approx(-20, rel=0.02)


@pytest.mark.parametrize(
    "make",
    [
        lambda: SplineSurface(np.zeros((3, 5, 3))),
        lambda: SplineSurface(np.full((4, 4, 3), np.nan)),
        lambda: SplineCurve(np.zeros((4, 2)), [0, 0, 0, 1, 0, 1, 1, 1]),
        lambda: SplineCurve(np.zeros((4, 2)), range(8)),
        lambda: SplineCurve(np.zeros((4, 2))).refined(99),
        lambda: knots.oslo(EVEN, knots.uniform(14) * 9),
        lambda: interpolate_curve([[0], [1]], [1, 1]),
    ],
)
def test_what_is_no_spline_is_refused(make):
    with pytest.raises(MasklineError):
        make()
