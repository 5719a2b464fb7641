import numpy as np
import pytest

from maskline.aircraft.measures import measure_surface
from plotter.surfaces import Surface
from plotter.surfaces.grids import PointGrid, loft_grids, with_images
from tests.support.aircraft import airframe_of, box_text, half_sphere, revolved


def sphere(name, centre):
    surface = loft_grids(with_images([PointGrid(name, half_sphere(19, 13))], 1))
    return surface.transformed(np.column_stack([np.eye(4)[:, :3], [*centre, 1]]))


def test_a_sphere_has_its_area_its_volume_and_circles_for_sections():
    found = measure_surface(sphere("a", (0, 0, 0)), 5e-4)
    assert found.is_closed
    assert (found.wetted_area, found.volume) == pytest.approx((4 * np.pi, 4 / 3 * np.pi), rel=1e-4)
    assert np.allclose(found.areas, np.pi * (1 - found.stations**2), atol=0.012)


@pytest.mark.parametrize("centre", [(1, 0, 0), (0, 0.6, 0.8)])
def test_what_two_spheres_share_is_dry_and_counts_once(centre):
    found = measure_surface(Surface.merged([sphere("a", (0, 0, 0)), sphere("b", centre)]), 5e-4)
    assert found.skin_areas["a"] == pytest.approx(4 * np.pi, rel=1e-4)
    assert found.wetted_areas == pytest.approx({"a": 3 * np.pi, "b": 3 * np.pi}, rel=3e-3)
    assert found.volume == pytest.approx(8 / 3 * np.pi - 5 / 12 * np.pi, rel=2e-3)


def test_a_plank_through_a_beam_is_measured_with_its_steps():
    text = box_text("beam", (0, -1, -1), (10, 1, 1)) + box_text(
        "plank", (3.01, -4, 0), (5.01, 4, 0.5)
    )
    found = measure_surface(airframe_of(text).surface)
    assert found.volume == pytest.approx(40 + 6)
    assert found.wetted_areas == pytest.approx({"beam": 88 - 2, "plank": 42 - 10}, rel=0.02)
    assert set(found.areas.round(9)) == {4, 7}


def test_an_open_half_tube_is_closed_by_straight_lines():
    found = measure_surface(loft_grids([PointGrid("tube", revolved([0, 3], [1, 1], 25))]))
    assert not found.is_closed
    assert (found.wetted_area, found.volume) == pytest.approx((3 * np.pi, 1.5 * np.pi), rel=1e-3)


def test_a_duct_holds_no_volume():
    ring = revolved([0, 3, 3, 0, 0], [2, 2, 1, 1, 2], 17, degrees=360)
    found = measure_surface(loft_grids([PointGrid("nacelle", ring)]), 2e-4)
    assert found.volume == pytest.approx(9 * np.pi, rel=1e-3)
    assert np.allclose(found.areas, 3 * np.pi, rtol=2e-3)
