import numpy as np
import pytest
from scipy.spatial import cKDTree

from benchmarks.mesh_error import (
    corners_of,
    distance_to_triangles,
    farthest_from_mesh,
    samples_of,
    uniform_triangles,
)
from plotter.errors import MasklineError
from plotter.surfaces import Surface, bezier, flatness, tessellate
from plotter.surfaces.pieces import Pieces
from plotter.surfaces.tessellation import tessellate_with_sources
from tests.support.surfaces import (
    ball,
    graph_of,
    open_edges,
    volume_of,
)

BUMP = np.outer([0, 4 / 3, 4 / 3, 0], [0, 4 / 3, 4 / 3, 0])  # z = 16 u (1 - u) w (1 - w)
SADDLE = np.outer(*[np.linspace(0, 1, 4)] * 2)  # z = u w


def shuffled(surface, seed):
    """The same shape, with each patch turned and flipped at random."""
    random = np.random.default_rng(seed)
    turned = [np.rot90(patch, random.integers(4)) for patch in surface.patches]
    return Surface([patch[:: random.choice([-1, 1])] for patch in turned])


def lumpy_ball(seed):
    """Closed, and curved so unevenly that neighbours are split to different depths."""
    random = np.random.default_rng(seed)
    points = ball().patches
    waves = np.sin(points @ random.normal(size=(3, 3)) * 2 + random.normal(size=3))
    return shuffled(Surface(points * (1 + 0.25 * waves) * (3, 1, 0.5)), seed)


def test_a_flat_square_is_two_triangles_at_any_tolerance():
    assert len(tessellate(graph_of(0.0), 1e-6).faces) == 2


@pytest.mark.parametrize("heights", [BUMP, SADDLE], ids=["bump", "saddle"])
def test_straight_edges_do_not_pass_for_a_flat_patch(heights):
    surface = graph_of(heights)
    error = farthest_from_mesh(samples_of(surface, 41), corners_of(tessellate(surface, 0.01)))
    assert 0 < error <= 0.01 * surface.diagonal


def test_the_bound_is_exact_for_the_saddle():
    assert flatness.curvature_bound(graph_of(SADDLE).patches) == pytest.approx([0.25])


def test_only_the_mixed_fourth_derivative_sees_the_bump():
    surface = graph_of(BUMP)
    assert surface.points(0, 0.5, 0.5)[2] == pytest.approx(1)
    heights = [surface.points(0, 0, 0, order)[2] for order in ((2, 0), (0, 2), (2, 2))]
    assert heights == pytest.approx([0, 0, 64])


@pytest.mark.parametrize("seed", range(6))
def test_the_mesh_and_a_wild_patch_are_within_the_tolerance_of_each_other(seed):
    random = np.random.default_rng(seed)
    surface = Surface(graph_of(0.0).patches + random.normal(0, 0.1 * (1 + seed), (1, 4, 4, 3)))
    limit = 0.01 * surface.diagonal
    model, _, uw = tessellate_with_sources(surface, 0.01)
    assert farthest_from_mesh(samples_of(surface, 40), corners_of(model)) <= limit
    assert np.allclose(surface.points(0, uw[..., 0], uw[..., 1]), corners_of(model))
    dense = samples_of(surface, 300)
    assert cKDTree(dense).query(corners_of(model).mean(axis=1))[0].max() <= limit


@pytest.mark.parametrize("seed", range(5))
def test_a_closed_surface_has_no_cracks_and_faces_outward_however_its_patches_lie(seed):
    surface = lumpy_ball(seed)
    model = tessellate(surface, 0.003)
    assert len(open_edges(model)) == 0
    assert len(model.vertices) - len(model.faces) / 2 == 2  # Euler's, for a sphere
    assert volume_of(model) > 0
    error = farthest_from_mesh(samples_of(surface, 15), corners_of(model))
    assert error <= 0.003 * surface.diagonal


def test_normals_are_the_surfaces_own_at_collapsed_edges_too():
    model = tessellate(shuffled(ball(), 1), 0.01)
    corners = corners_of(model).reshape(-1, 3)
    assert np.abs(model.corner_normals - corners).max() < 5e-3
    poles = np.abs(corners[:, 2]) == 1
    assert poles.sum() >= 8
    assert np.abs(model.corner_normals[poles] - corners[poles]).max() < 1e-6


def test_the_volume_of_a_ball_converges():
    assert volume_of(tessellate(ball(), 2e-4)) == pytest.approx(4 / 3 * np.pi, rel=2e-3)


def test_a_trough_is_cut_only_across_its_curve():
    model = tessellate(graph_of([0, 1, 1, 0]), 1e-3)
    assert set(model.vertices[:, 0].round(9)) == {0, 1}


def test_a_uniform_grid_of_the_same_error_needs_more_triangles():
    surface = lumpy_ball(0)
    points, model = samples_of(surface, 24), tessellate(surface, 0.002)
    error = farthest_from_mesh(points, corners_of(model))
    assert len(model.faces) < uniform_triangles(surface, points, error)


def test_halving_agrees_with_the_hermite_split_matrices():
    a, b = [1 / 2, 1 / 2, 1 / 8, -1 / 8], [-3 / 4, 3 / 4, -1 / 8, -1 / 8]
    left = np.array([[1, 0, 0, 0], a, [0, 0, 1 / 2, 0], b])
    right = np.array([a, [0, 1, 0, 0], b, [0, 0, 0, 1 / 2]])
    boundary = np.random.default_rng(0).normal(size=(1, 4, 4, 3))
    for in_w, apply in ((False, bezier.in_u), (True, bezier.in_w)):
        expected = np.concatenate([apply(half, boundary) for half in (left, right)])
        found = Pieces.whole(bezier.from_hermite(boundary)).halved(np.array([in_w])).nets
        assert np.allclose(found, bezier.from_hermite(expected))


def test_the_distance_oracle_knows_a_point_above_a_triangle():
    assert distance_to_triangles(np.array([0.2, 0.2, 3]), np.eye(3) * (1, 1, 0)) == 3


@pytest.mark.parametrize("tolerance", [0, -1, 2, float("nan")])
def test_a_tolerance_out_of_range_is_refused(tolerance):
    with pytest.raises(MasklineError, match="share of the bounding box"):
        tessellate(ball(), tolerance)


def test_a_surface_with_no_area_is_refused():
    with pytest.raises(MasklineError, match="no area"):
        tessellate(Surface(np.ones((1, 4, 4, 3))))
