"""Each case with a plane is put both to `plane_sections` and to the general `intersection`."""

import numpy as np
import pytest

from plotter.splines.intersection import intersection
from plotter.splines.plane_sections import plane_sections
from plotter.splines.projection import nearest
from plotter.splines.spline import SplineSurface
from plotter.topology.isolines import isolines
from tests.support.splines import cylinder, graph, is_closed, length, sphere


def by_plane(surface, height):
    return plane_sections(surface.patches, (0, 0, 1), [height])[0]


def by_surface(surface, height):
    sheet = graph(lambda x, y: height, (-3.1, 3.3), (-3.2, 3.4), count=2)
    return intersection(surface.patches, sheet.patches)


both_ways = pytest.mark.parametrize("cut", [by_plane, by_surface])


@both_ways
def test_the_small_circle_near_the_top_of_a_sphere_is_found(cut):
    (loop,) = cut(sphere(count=48), 0.9999)
    assert is_closed(loop)
    assert np.hypot(loop[:, 0], loop[:, 1]) == pytest.approx(0.01414, rel=2e-3)
    assert length(loop) == pytest.approx(2 * np.pi * 0.01414, rel=3e-3)


@both_ways
@pytest.mark.parametrize("radius", [0.5, 1e-2, 2e-4])
def test_a_loop_inside_one_patch_is_found_however_small(cut, radius):
    (loop,) = cut(graph(lambda x, y: (x - 0.21) ** 2 + (y + 0.13) ** 2), radius**2)
    assert is_closed(loop)
    assert np.hypot(loop[:, 0] - 0.21, loop[:, 1] + 0.13) == pytest.approx(radius, rel=1e-6)
    assert length(loop) == pytest.approx(2 * np.pi * radius, rel=1e-2)


@both_ways
def test_touching_at_a_point_gives_a_dot_and_a_near_miss_nothing(cut):
    bowl = graph(lambda x, y: (x - 0.21) ** 2 + (y + 0.13) ** 2)
    (dot,) = cut(bowl, 0)
    assert dot == pytest.approx(np.array([[0.21, -0.13, 0]] * len(dot)), abs=1e-4)
    assert cut(bowl, -1e-6) == []


@both_ways
@pytest.mark.parametrize("slant", [0, 0.4])
def test_touching_along_a_line_gives_the_line(cut, slant):
    (line,) = cut(graph(lambda x, y: (x - 0.2 - slant * y) ** 2), 0)
    assert line[:, 0] == pytest.approx(0.2 + slant * line[:, 1], abs=1e-4)
    assert length(line) == pytest.approx(2 * np.hypot(1, slant), rel=0.02)


@both_ways
def test_curves_that_cross_at_a_saddle_go_straight_on(cut):
    lines = cut(graph(lambda x, y: (x - 0.1) * (y - 0.3)), 0)
    assert [length(line) for line in lines] == pytest.approx([2, 2], abs=1e-4)
    assert sorted(np.ptp(line[:, 0]) for line in lines) == pytest.approx([0, 2], abs=1e-4)


@both_ways
def test_a_curve_along_a_seam_comes_once(cut):
    (ring,) = cut(SplineSurface.refined(cylinder("z", count=12), 1), 0)
    assert is_closed(ring)
    assert length(ring) == pytest.approx(2 * np.pi, rel=1e-3)


@both_ways
def test_a_part_that_lies_in_the_plane_gives_its_outline(cut):
    x, y = np.meshgrid(np.linspace(-1, 1, 7), np.linspace(-1, 1, 5), indexing="ij")
    net = np.dstack([x, y, np.where(x > 0.9, 1.0, 0.0)])  # only the last of four spans rises
    surface = SplineSurface(net)
    (outline,) = cut(surface, 0)
    assert is_closed(outline)
    assert length(outline) == pytest.approx(4 + 2 * (surface.points(0.75, 0)[0] + 1), rel=1e-6)


def test_equal_cylinders_meet_in_two_ellipses_that_cross():
    curves = intersection(cylinder("z").patches, cylinder("x").patches)
    assert [length(curve) for curve in curves] == pytest.approx([7.6403956] * 2, rel=1e-4)
    for curve in curves:
        x, y, z = curve.T
        assert is_closed(curve)
        assert min(np.abs(z - x).max(), np.abs(z + x).max()) < 5e-4  # as round as the splines
        assert (y.min(), y.max()) == pytest.approx((-1, 1), abs=1e-6)
        # Across y, the common solid is a square with corners on the ellipses.
        assert abs(np.trapezoid(4 * x * np.abs(z), y)) / 2 == pytest.approx(16 / 3, rel=3e-4)


def test_unequal_cylinders_meet_in_two_loops_on_both_surfaces():
    thin, thick = cylinder("z").patches, cylinder("x", 2).patches
    curves = intersection(thin, thick)
    assert [length(curve) for curve in curves] == pytest.approx([6.3944889] * 2, rel=1e-4)
    assert all(map(is_closed, curves))
    points = np.concatenate(curves)
    assert np.abs(points[:, 2]) == pytest.approx(np.sqrt(4 - points[:, 1] ** 2), abs=5e-4)
    assert max(nearest(surface, points).distance.max() for surface in (thin, thick)) < 1e-10


def test_a_surface_meets_itself_in_its_border():
    dome = graph(lambda x, y: 0.1 * np.cos(x) * np.cos(y), count=5).patches
    (outline,) = intersection(dome, dome)
    assert is_closed(outline)
    assert np.abs(outline[:, :2]).max(axis=1) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(4))
def test_random_terrains_meet_where_a_fine_grid_says(seed):
    rng = np.random.default_rng(seed)
    one = graph(lambda x, y: 0.3 * rng.normal(size=(6, 6)), count=6)
    other = graph(lambda x, y: 0.3 * rng.normal(size=(5, 5)), (-1.1, 1.2), (-1.2, 1.1), count=5)
    at = np.linspace(-1, 1, 301)
    points = one.grid(at, at).reshape(-1, 3)
    corner = np.arange(301**2).reshape(301, 301)[:-1, :-1].reshape(-1, 1)
    triangles = np.r_[corner + np.array([0, 301, 302]), corner + np.array([0, 302, 1])]
    for curves, floor in (
        (intersection(one.patches, other.patches), other.grid(at, at)[..., 2].ravel()),
        (by_plane(one, 0), 0),
    ):
        segments = isolines(points, triangles, points[:, 2] - floor, [0])[0]
        assert sum(map(length, curves)) == pytest.approx(sum(map(length, segments)), rel=2e-3)
        for curve in curves:  # none is broken: each is closed, or runs from border to border
            assert is_closed(curve) or np.abs(curve[[0, -1], :2]).max(axis=1) == pytest.approx(1)
