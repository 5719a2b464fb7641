import numpy as np
import pytest
from scipy.interpolate import CubicHermiteSpline, CubicSpline

from plotter.surfaces import bezier
from plotter.surfaces.tension import spline

ARCH = np.array([[0.0, 0], [1, 1], [2, 0]])
DIAMOND = np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1], [1, 0]])


def curve(points, knots, *arguments, **keywords):
    slopes = spline(points, knots, *arguments, **keywords)
    assert np.allclose(slopes[:-1, 1], slopes[1:, 0])
    return CubicHermiteSpline(knots, points, np.concatenate([slopes[:, 0], slopes[-1:, 1]]))


def scattered(seed):
    random = np.random.default_rng(seed)
    return random.normal(size=(9, 3)), np.cumsum(random.uniform(0.01, 3, 9))


def test_the_hermite_weights_are_the_corrected_ones():
    t = np.linspace(0, 1, 11)
    weights = bezier.bernstein(t) @ bezier.FROM_HERMITE
    matrix = [[2, -2, 1, 1], [-3, 3, -2, -1], [0, 0, 1, 0], [1, 0, 0, 0]]
    assert np.allclose(weights, np.vander(t, 4) @ matrix)
    assert weights[5] == pytest.approx([1 / 2, 1 / 2, 1 / 8, -1 / 8])
    assert np.allclose(weights[:, 0] + weights[:, 1], 1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("ends", ["natural", "clamped", "periodic"])
def test_without_tension_it_is_scipys_cubic_spline(seed, ends):
    points, knots = scattered(seed)
    given, condition = np.full(points.shape, np.nan), ends
    if ends == "clamped":
        given[0], given[-1] = (1, 2, 3), (-1, 0, 2)
        condition = ((1, given[0]), (1, given[-1]))
    if ends == "periodic":
        points[-1] = points[0]
    t = np.linspace(knots[0], knots[-1], 200)
    ours = curve(points, knots, given=given, closed=ends == "periodic")
    assert np.allclose(ours(t), CubicSpline(knots, points, bc_type=condition)(t), atol=1e-11)


@pytest.mark.parametrize("nu", [0, 1, 4, 100])
def test_the_tangents_of_an_arch_have_their_closed_form(nu):
    slopes, below = spline(ARCH, np.arange(3.0), nu), nu**2 + 12 * nu + 24
    assert slopes[0, 0] == pytest.approx([6 * (nu + 4) / below, 6 / (nu + 4)])
    assert slopes[0, 1] == pytest.approx([12 * (nu + 2) / below, 0])


@pytest.mark.parametrize(("nu", "farthest"), [(0, 0.13608), (1e4, 1.256e-4), (1e6, 1.257e-6)])
def test_tension_pulls_the_curve_to_its_polygon(nu, farthest):
    x, y = curve(ARCH, np.arange(3.0), nu)(np.linspace(0, 1, 2001)).T
    assert np.abs(y - x).max() / 2**0.5 == pytest.approx(farthest, rel=5e-4)


def test_the_polygon_is_traced_at_the_pace_of_the_second_hermite_weight():
    t = np.linspace(0, 1, 9)
    assert np.allclose(curve(ARCH, np.arange(3.0), 1e9)(t)[:, 0], 3 * t**2 - 2 * t**3)
    assert curve(ARCH, np.arange(3.0))(0.5) == pytest.approx([0.5, 0.6875])


def test_an_end_with_a_given_tangent_keeps_its_bend_under_tension():
    given = np.array([[0, 2], [np.nan] * 2, [np.nan] * 2])
    assert curve(ARCH, np.arange(3.0), 1e9, given=given)(0.5) == pytest.approx([0.5, 0.75])


@pytest.mark.parametrize(("nu", "middle"), [(0, 11 / 16), (4, 5 / 8)])
def test_a_closed_spline_rounds_a_diamond(nu, middle):
    assert curve(DIAMOND, np.arange(5.0), nu, closed=True)(0.5) == pytest.approx([middle] * 2)


def test_the_second_derivative_jumps_by_the_tension_times_the_first():
    points, knots = scattered(5)
    tensions = np.random.default_rng(1).uniform(0, 20, 9)
    found, inner = curve(points, knots, tensions), knots[1:-1]
    jumps = found(inner, 2) - found(np.nextafter(inner, 0), 2)
    assert np.allclose(jumps, tensions[1:-1, None] * found(inner, 1))


def test_a_corner_parts_the_curve_into_two_with_free_ends():
    points, knots = scattered(2)
    parts = [spline(points[part], knots[part]) for part in (slice(5), slice(4, None))]
    assert np.allclose(spline(points, knots, corners=np.arange(9) == 4), np.concatenate(parts))
