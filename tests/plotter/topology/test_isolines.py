import numpy as np
import pytest

from plotter.surfaces import tessellate
from plotter.topology.isolines import isolines
from tests.support.surfaces import ball


def test_level_curves_of_a_ball_are_closed_circles():
    model = tessellate(ball(), 1e-3)
    levels = np.array([0.6, 0.0, -0.8, 2.0])
    triangles = model.faces.indices.reshape(-1, 3)
    segments, which, _ = isolines(model.vertices, triangles, model.vertices[:, 2], levels)
    assert np.allclose(segments[..., 2], levels[which, None])
    sizes = np.bincount(which, np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1), 4)
    assert sizes == pytest.approx(2 * np.pi * np.array([0.8, 1, 0.6, 0]), rel=0.01)
    assert sorted(segments[:, 0].tolist()) == sorted(segments[:, 1].tolist())
