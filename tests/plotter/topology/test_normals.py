import numpy as np

from plotter.base.arrays import unit
from plotter.model import Model
from plotter.shapes import box, cylinder, torus
from plotter.topology.normals import corner_normals, face_normals


def corners(model):
    return model.vertices[model.faces.indices]


def test_a_cube_keeps_its_flat_faces():
    assert np.allclose(corner_normals(box()), np.repeat(face_normals(box()), 4, axis=0))


def test_a_wide_crease_angle_rounds_a_cubes_corners():
    assert np.allclose(corner_normals(box(), 100), unit(corners(box()) - 0.5))


def test_a_cylinder_is_round_at_its_wall_and_flat_at_its_ends():
    model = cylinder(1, 2, 24)
    normals = corner_normals(model)
    assert np.allclose(normals[:96], corners(model)[:96] * (1, 1, 0))
    assert np.allclose(np.abs(normals[96:]), (0, 0, 1))


def test_averaged_normals_are_near_those_of_the_true_torus():
    model = torus(60, 30)
    true = corners(model) - 3 * unit(corners(model) * (1, 1, 0))
    assert np.abs(corner_normals(model) - true).max() < 0.005


def test_winding_and_repeated_vertices_change_only_the_side():
    model = torus(24, 16)
    flipped = np.random.default_rng(1).random(len(model.faces)) < 0.5
    order = np.arange(4 * len(flipped)).reshape(-1, 4)
    order[flipped] = order[flipped, ::-1]
    normals = corner_normals(Model(corners(model), order))
    expected = corner_normals(model)[order] * np.where(flipped, -1, 1)[:, None, None]
    assert np.allclose(normals, expected.reshape(-1, 3))


def test_the_true_surfaces_normals_come_first():
    leaning = [(0, 3, 4), (0, -3, -4), (0, 0, 0)]
    model = Model([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [[0, 1, 2]], corner_normals=leaning)
    assert np.allclose(corner_normals(model), [(0, 0.6, 0.8), (0, 0.6, 0.8), (0, 0, 1)])
