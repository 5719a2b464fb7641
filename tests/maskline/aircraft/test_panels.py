import numpy as np
import pytest
from scipy.spatial import cKDTree

from benchmarks.mesh_error import samples_of
from maskline.aircraft.airframe import load_airframe
from maskline.aircraft.panels import Density, panel_grids, panel_model
from maskline.aircraft.wire import lines_alone, ruled_mesh
from maskline.drafting import draw
from plotter.errors import MasklineError
from plotter.surfaces.grids import PointGrid, loft_grids, with_images
from plotter.surfaces.quadrilaterals import corners_of
from plotter.view import View
from tests.support.aircraft import PETREL, airframe_of, box_text, half_sphere
from tests.support.surfaces import ball

SPHERE = loft_grids(with_images([PointGrid("ball", half_sphere())], 1))


@pytest.mark.parametrize("kind", ["even", "cosine"])
def test_panels_follow_arc_length_however_the_given_points_were_spaced(kind):
    x, y = np.meshgrid([0, 1, 3, 4, 8.0], [0, 3, 5.0], indexing="ij")
    plate = loft_grids([PointGrid("plate", np.stack([x, y, 0 * x], axis=-1))])
    (grid,) = panel_grids(plate, Density((10, 7), spacing=(kind, "even")))
    shares = np.linspace(0, 1, 11)
    expected = 8 * (shares if kind == "even" else (1 - np.cos(np.pi * shares)) / 2)
    assert np.allclose(grid.points[:, 0, 0], expected, atol=1e-6)
    assert np.allclose(np.sort(grid.points[0, :, 1]), np.linspace(0, 5, 8), atol=1e-6)


def test_panels_lie_on_the_surface_and_face_outward_on_both_halves():
    grids = panel_grids(SPHERE, Density((17, 9)))
    assert [grid.points.shape for grid in grids] == [(18, 10, 3)] * 2
    corners = np.concatenate([corners_of(grid.points) for grid in grids])
    assert np.allclose(np.linalg.norm(corners, axis=2), 1, atol=4e-4)
    areas = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    assert ((areas * corners[:, 0]).sum(axis=1) > 0).all()


def test_cosine_panels_gather_at_both_edges_of_a_wing():
    wing = "".join(f"section y {y} airfoil naca0010\n" for y in (0, 1))
    surface = airframe_of(f"component wing open-ends\n{wing}").surface
    (grid,) = panel_grids(surface, Density((1, 20), spacing=("even", "cosine")))
    sizes = np.linalg.norm(np.diff(grid.points[0], axis=0), axis=1)
    assert grid.points[0, 10, 0] == 0
    assert sizes[[0, 9, 10, 19]].max() < sizes.max() / 5


@pytest.mark.parametrize(("around", "made"), [(4, 4), (7, 8), (10, 10), (13, 14)])
def test_no_panel_cuts_a_corner_and_the_two_halves_of_a_cap_meet(around, made, recwarn):
    surface = airframe_of(box_text("box", (0, 0, 0), (5, 1, 3))).surface
    ring = panel_grids(surface, Density((2, around)))[0].points[0]
    assert (len(ring), len(recwarn)) == (made + 1, made > around)
    assert np.linalg.norm(np.diff(ring, axis=0), axis=1).sum() == pytest.approx(8)


@pytest.mark.parametrize(
    "surface", [SPHERE, ball(), load_airframe(PETREL, only=["fuselage"]).surface]
)
def test_the_panels_of_a_closed_body_leave_no_gap(surface):
    faces = panel_model(panel_grids(surface, Density((11, 7), spacing=("cosine", "even")))).faces
    sides = [pair for face in faces for pair in zip(face, np.roll(face, -1), strict=True)]
    assert sorted(sides) == sorted((b, a) for a, b in sides)


def test_a_component_may_have_its_own_density():
    grids = panel_grids(load_airframe(PETREL).surface, Density((9, 5), {"WIN*": (4, 20)}))
    first = {grid.name: grid.points.shape[:2] for grid in reversed(grids)}
    assert (first["fuselage"], first["wing"]) == ((10, 6), (5, 21))


def test_too_many_panels_are_refused():
    with pytest.raises(MasklineError, match="ask for fewer"):
        panel_grids(SPHERE, Density((100_000, 100_000)))


def test_wires_are_smooth_curves_and_a_sphere_hides_half_of_them():
    model = ruled_mesh(SPHERE, Density((4, 3)))
    ends = model.vertices[model.lines.indices.reshape(-1, 2)]
    circles = 3 + 1 + 2 * np.sqrt(0.5)  # through the poles, the equator, and two parallels
    assert np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1).sum() == pytest.approx(
        2 * np.pi * circles, rel=1e-3
    )
    assert np.linalg.norm(ends.mean(axis=1), axis=1).min() > 0.999
    view = View.parallel(-63, 21)
    seen, every = (draw(one, view, lines=[]).strokes() for one in (model, lines_alone(model)))
    assert seen.pen_down_length() == pytest.approx(every.pen_down_length() / 2, rel=0.02)


def test_cutting_patches_for_wires_keeps_their_shape():
    model = ruled_mesh(ball(), Density((3, 5)), 0.01)
    assert cKDTree(samples_of(ball(), 150)).query(model.vertices)[0].max() < 0.008
    assert np.allclose(np.linalg.norm(model.vertices, axis=1), 1, atol=6e-4)
