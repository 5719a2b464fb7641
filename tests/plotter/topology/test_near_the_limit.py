"""Features of a few rounding steps, planes that graze, and solids that are hard to tell apart."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import maskline
from maskline import Layout, MasklineWarning, Model, Plane, View
from plotter.shapes import box, lattice
from plotter.topology import tangles, triangulate
from tests.support.coverage import assert_same_ink, length, uncovered

pytestmark = pytest.mark.filterwarnings("ignore::maskline.MasklineWarning")
BLOCK = box((0, 0, 0), (10, 7, 5))


def turned(model, seed):
    """As triangles; with the usual view, turned alike."""
    turn, view = Rotation.random(random_state=seed).as_matrix(), View.parallel(40, 30)
    triangles = model.faces.indices[triangulate(model)[0]]
    return Model(model.vertices @ turn.T, triangles), replace(view, axes=view.axes @ turn.T)


@pytest.mark.parametrize("fuse", [False, True])
@pytest.mark.parametrize("steps", [2.5, 3.3, 4, 6])
@pytest.mark.parametrize("seed", [1, 3, 14])
def test_a_layer_of_a_few_steps_takes_no_line_from_a_block(seed, steps, fuse):
    thickness, (bare, view) = steps * 1e-4, turned(BLOCK, seed)
    right = maskline.draw(bare, view).segments()
    for other in (box((0, 0, 5), (10, 7, 5 + thickness)), BLOCK.moved(*[thickness] * 3)):
        exact = turned(Model.merged([BLOCK, other]), seed)[0]
        drawn = maskline.draw(Model(exact.vertices.round(4), exact.faces), view, fuse=fuse)
        assert uncovered(right, drawn.segments(), 0.01) < 0.1
        assert uncovered(drawn.segments(), right, 0.01) < 0.1


@pytest.mark.parametrize("tilt", [0.004, 0.02, 0.1])
@pytest.mark.parametrize("seed", range(3))
def test_a_plane_that_grazes_the_joint_of_two_blocks_finds_no_seam(seed, tilt):
    turn = Rotation.random(random_state=seed).as_matrix()
    normal = turn @ (tilt, 0.3 * tilt, 1)
    plane = Plane(tuple(normal), normal @ turn @ (5, 3, 5))
    parts = Model.merged([BLOCK, box((1, 1, 5), (9, 6, 8))])
    exact, view = turned(parts, seed)
    drawn, right = (
        maskline.draw(one, view, cut=plane, fuse=True, hidden="dashed", layout=Layout(scale=10))
        for one in (Model(exact.vertices.round(5), exact.faces), exact)
    )
    for name in ("visible", "hidden"):
        ours, theirs = (one.layer(name).strokes.segments() for one in (drawn, right))
        assert max(uncovered(ours, theirs, 0.01), uncovered(theirs, ours, 0.01)) < 0.05
        assert length(ours) == pytest.approx(length(theirs), abs=0.05)


@pytest.mark.parametrize("seed", range(3))
def test_a_post_with_no_bottom_is_as_solid_as_one_with(seed):
    slab, post = box((0, 0, -1), (6, 6, 0)), box((2, 2, 0), (4, 4, 3))
    hollow = post.only_faces(np.array([post.vertices[face, 2].any() for face in post.faces]))
    drawn, right = (
        maskline.draw(
            *turned(Model.merged([slab, one, box((3, 2.5, 1), (7, 3.5, 2))]), seed),
            fuse=True,
            hidden="dashed",
        )
        for one in (hollow, post)
    )
    assert_same_ink(drawn.segments(), right.segments())


def test_solids_too_tangled_to_tell_apart_earn_a_note(monkeypatch):
    cubes, random = lattice(2, pitch=1), np.random.default_rng(0)
    faces = np.array([*cubes.faces])
    faces[:6] = faces[:6, ::-1]
    faces, cut = random.permutation(faces), {"cut": Plane((0, 0, 1), 0.5), "fuse": True}
    with pytest.warns(MasklineWarning, match="turned 6 faces"):
        drawn = maskline.draw(Model(cubes.vertices, faces), **cut)
    assert_same_ink(drawn.segments(), maskline.draw(cubes, **cut).segments())
    monkeypatch.setattr(tangles, "MOST_PATCHES", 3)
    with pytest.warns(MasklineWarning, match="the inside of the model may be drawn wrongly"):
        maskline.draw(Model(cubes.vertices, faces), **cut)


@pytest.mark.parametrize("decimals", [4, 15])
@pytest.mark.parametrize("seed", range(8))
def test_every_corner_on_a_straight_side_is_one_of_a_real_triangle(seed, decimals):
    random = np.random.default_rng(seed)
    outline = np.array([[0, 0], [4, 0], [4, 1], [1, 1], [1, 3], [0, 3]])[: 6 if seed % 2 else 3]
    ring = np.concatenate(
        [
            np.linspace(start, stop, random.integers(2, 5), endpoint=False)
            for start, stop in zip(outline, np.roll(outline, -1, axis=0), strict=True)
        ]
    )
    ring = np.roll(ring, seed, axis=0)
    points = ring @ Rotation.random(random_state=seed).as_matrix()[:2]
    triangles = triangulate(Model(points.round(decimals), [[*range(len(ring))]]))[0]
    areas = np.linalg.det(ring[triangles[:, 1:]] - ring[triangles[:, :1]]) / 2
    assert len(triangles) == len(ring) - 2
    assert areas.min() > 1e-3
    assert areas.sum() == pytest.approx(6 if seed % 2 else 2)


def test_a_gap_of_just_the_weld_distance_is_closed():
    for seed in range(8):
        gap = Model.merged([BLOCK, box((0, 0, 5.001), (10, 7, 8))])
        drawn = maskline.draw(*turned(gap, seed), fuse=True, weld=0.001)
        right = maskline.draw(*turned(box((0, 0, 0), (10, 7, 8)), seed))
        assert length(drawn.segments()) == pytest.approx(length(right.segments()), abs=0.01)
