import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import Delaunay

from devices.framebuffer.depth import nearness
from devices.framebuffer.scan import TriangleScanner
from devices.screen import Viewport
from plotter.model import Model
from plotter.view import View

SIDE = 8
halves = st.integers(0, 2 * SIDE).map(lambda number: number / 2)


@given(st.lists(st.tuples(halves, halves), max_size=25), st.sampled_from([1, 4]))
def test_triangles_that_tile_the_screen_cover_each_sample_exactly_once(inner, samples):
    points = np.array([(0, 0), (SIDE, 0), (0, SIDE), (SIDE, SIDE), *inner], float)
    vertices = np.column_stack([points, np.zeros(len(points)), np.ones(len(points))])
    cover = np.zeros(SIDE * SIDE)
    for triangle in Delaunay(points).simplices:
        seen = TriangleScanner(vertices, triangle[None].copy(), SIDE, samples).fragments(
            range(SIDE)
        )
        cover[seen.pixels] += seen.coverage
    assert (cover == 1).all()


def by_casting_rays(triangles, view, viewport):
    width, height = viewport.size
    rows, columns = np.indices((height, width)).reshape(2, -1)
    points = viewport.to_picture(np.column_stack([columns + 0.5, height - rows - 0.5]))
    starts = np.column_stack([points, np.zeros(len(points))])
    towards_eye = (0, 0, 1) - starts / view.distance
    nearest = np.full(len(points), -np.inf)
    for a, b, c in view.local(triangles):
        columns = np.broadcast_arrays(b - a, c - a, -towards_eye)
        u, v, z = np.linalg.solve(np.stack(columns, axis=2), (starts - a)[..., None])[..., 0].T
        struck = (u >= 0) & (v >= 0) & (u + v <= 1) & (z < view.distance)
        nearest = np.where(struck, np.maximum(nearest, z), nearest)
    return nearest.reshape(height, width)


@pytest.mark.parametrize(
    "view", [View.parallel(), View.perspective((4, 5, 3)), View.perspective((0.3, 0.2, 0.1))]
)
def test_the_depth_buffer_sees_what_rays_see_among_crossing_triangles(view):
    triangles = np.random.default_rng(3).normal(size=(30, 3, 3))
    model = Model(triangles.reshape(-1, 3), np.arange(90).reshape(-1, 3))
    viewport = Viewport((40, 30), (0.1, -0.2), 9.0)
    expected = by_casting_rays(triangles, view, viewport)
    assert np.isfinite(expected).mean() > 0.3
    assert np.allclose(nearness(model, view, viewport), expected, atol=1e-7)
