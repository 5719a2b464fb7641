import numpy as np
import pytest

from benchmarks.mesh_error import samples_of
from plotter.surfaces import tessellate
from plotter.surfaces.grids import PointGrid, cells_of, loft_grids, with_images
from tests.support.aircraft import half_sphere, joins, revolved
from tests.support.surfaces import open_edges, volume_of


def folded(degrees):
    turn = np.radians(degrees)
    section = np.array([[-1, 0], [0, 0], [np.cos(turn), np.sin(turn)]])
    return PointGrid("fold", np.stack([np.insert(section, 0, x, axis=1) for x in range(3)]))


@pytest.mark.parametrize("seed", range(4))
def test_an_uneven_grid_is_passed_through_with_continuous_slope(seed):
    random = np.random.default_rng(seed)
    x, y = np.meshgrid(*np.cumsum(random.uniform(0.5, 2, (2, 6)), axis=1))
    points = np.stack([x, y, np.sin(x / 2) * np.cos(y / 3)], -1) + random.normal(0, 0.03, (6, 6, 3))
    surface = loft_grids([PointGrid("a", points)])
    assert np.array_equal(surface.patches[:, ::3, ::3], cells_of(points))
    assert joins(surface)[1].max() < 1e-6


def test_half_a_sphere_and_its_image_make_a_smooth_closed_sphere():
    surface = loft_grids(with_images([PointGrid("ball", half_sphere())], 1))
    assert joins(surface)[1].max() < 1e-6
    assert np.abs(np.linalg.norm(samples_of(surface, 7), axis=1) - 1).max() < 4e-4
    model = tessellate(surface, 1e-3)
    assert len(open_edges(model)) == 0
    assert volume_of(model) == pytest.approx(4 / 3 * np.pi, rel=0.01)


@pytest.mark.parametrize(
    ("turn", "limit", "kept"), [(44, 45, 0), (46, 45, 46), (20, 15, 20), (60, 70, 0)]
)
def test_a_turn_stays_sharp_only_above_the_corner_angle(turn, limit, kept):
    assert joins(loft_grids([folded(turn)], limit))[1].max() == pytest.approx(kept, abs=1e-6)


def test_a_grid_in_two_parts_is_the_same_shape_however_the_parts_are_listed():
    points = half_sphere()
    parts = [PointGrid("upper", points[:, :7]), PointGrid("lower", points[::-1, 6:].swapaxes(0, 1))]
    one, two = (loft_grids(grids).patches for grids in ([PointGrid("a", points)], parts))
    assert np.allclose(np.sort(one.reshape(-1, 3), axis=0), np.sort(two.reshape(-1, 3), axis=0))


def test_a_nose_does_not_make_the_long_cylinder_behind_it_bulge():
    nose, tube = revolved([0, 1, 2, 3], [0, 0.5, 0.85, 1]), revolved([3, 40], [1, 1])
    surface = loft_grids([PointGrid("nose", nose), PointGrid("tube", tube)])
    assert np.hypot(*samples_of(surface, 9)[:, 1:].T).max() < 1.001


def test_a_repeated_row_is_a_crease_and_no_hole():
    points = half_sphere(7, 7)[[0, 1, 2, 3, 3, 4, 5, 6]]
    model = tessellate(loft_grids(with_images([PointGrid("ball", points)], 1)), 0.01)
    assert len(open_edges(model)) == 0
    assert volume_of(model) > 3.5


def test_a_flat_fin_in_the_mirror_plane_is_not_doubled():
    assert len(with_images([PointGrid("fin", folded(0).points[..., [0, 2, 1]])], 1)) == 1
