"""Seeded scenes on a coarse grid, where corners, edges and planes often coincide."""

import numpy as np
import pytest

import maskline
from plotter.ink.clipping import clipped
from plotter.model import Model
from plotter.shapes import box
from tests.support import rational
from tests.support.coverage import assert_same_ink, length, uncovered

PARALLEL = [
    (1, 0, 0),
    (0, 0, 1),
    (0, -1, 0),
    (1, 1, 0),
    (1, 1, 1),
    (-1, 0, 1),
    (2, 1, 1),
    (7, -3, 5),
]
OUTSIDE = [(9, 0, 0), (8, 8, 8), (2, -9, 1), (0, 0, 9), (-7, 7, 2), (1, 2, -8)]
EYES = [(*way, 0) for way in PARALLEL] + [(*place, 1) for place in OUTSIDE]
SEEDS = range(2 * len(EYES))


def triangles(random, count=9, reach=2):
    corners = random.integers(-reach, reach + 1, (3 * count, 3))
    return Model(corners, np.arange(3 * count).reshape(-1, 3))


def boxes(random, count=4):
    lows = random.integers(-2, 1, (count, 3))
    return box(lows, lows + random.integers(1, 3, (count, 3)))


def miswound(model, random):
    return model.replace(faces=[face[:: random.choice([1, -1])] for face in model.faces])


def expected(model, eye, view, with_crossings=False):
    lines, facets = rational.whole_numbers(model)
    lines += rational.crossings(facets) if with_crossings else []
    return rational.in_picture(rational.visible_parts(lines, facets, eye), view)


@pytest.mark.parametrize("make", [triangles, boxes])
@pytest.mark.parametrize("seed", SEEDS)
def test_visible_edges_are_the_oracles(make, seed):
    random, eye = np.random.default_rng(seed), EYES[seed % len(EYES)]
    model, view = miswound(make(random), random), rational.view_from(eye)
    assert_same_ink(maskline.draw(model, view, ["edges"]).segments(), expected(model, eye, view))


@pytest.mark.parametrize("seed", SEEDS)
def test_intersections_are_the_oracles(seed):
    random, eye = np.random.default_rng(seed), EYES[seed % len(EYES)]
    model, view = triangles(random, 7), rational.view_from(eye)
    drawn = maskline.draw(model, view, ["edges", "intersections"]).segments()
    assert_same_ink(drawn, expected(model, eye, view, with_crossings=True))


@pytest.mark.parametrize("seed", SEEDS)
def test_default_kinds_of_boxes_are_their_edges_and_intersections(seed):
    random, eye = np.random.default_rng(seed), EYES[seed % len(EYES)]
    model, view = miswound(boxes(random, 3), random), rational.view_from(eye)
    right = expected(model, eye, view, with_crossings=True)
    assert_same_ink(maskline.draw(model, view).segments(), right)


@pytest.mark.parametrize("seed", range(20))
def test_an_eye_among_the_faces_sees_the_oracles_lines_within_its_frame(seed):
    random = np.random.default_rng(seed)
    model = Model.merged([triangles(random, 5, 3), boxes(random, 2), box((-4, -4, -4), (4, 4, 4))])
    eye = (*random.integers(-3, 4, 3).tolist(), 1)
    view = rational.view_from(eye, target=(5, 1, 0), fov=100)
    right = clipped(expected(model, eye, view), view.window)[0]
    drawn = maskline.draw(model, view, ["edges"]).segments()
    assert_same_ink(drawn, right)
    assert np.abs(drawn).max(initial=0) <= view.window[2]


@pytest.mark.parametrize("seed", range(len(EYES)))
def test_dashed_lines_are_all_the_rest_and_never_under_ink(seed):
    model, view = boxes(np.random.default_rng(seed)), rational.view_from(EYES[seed])
    drawing = maskline.draw(model, view, ["edges"], hidden="dashed")
    assert_same_ink(drawing.segments(), rational.in_picture(rational.whole_numbers(model)[0], view))
    assert_same_ink(drawing.layer("visible").strokes.segments(), expected(model, EYES[seed], view))


def corners_of_union(model):
    """The unit edges of the grid at which the filled cells make a corner."""
    filled = np.zeros((8, 8, 8), bool)
    for corners in model.vertices.reshape(-1, 8, 3).astype(int) + 4:
        filled[tuple(map(slice, corners[0], corners[7]))] = True
    lines = []
    for axis in range(3):
        u, v = (other for other in range(3) if other != axis)
        a, b = filled, np.roll(filled, 1, u)
        c, d = np.roll(a, 1, v), np.roll(b, 1, v)
        for start in np.argwhere(~(((a == b) & (c == d)) | ((a == c) & (b == d)))) - 4:
            end = start + np.eye(3, dtype=int)[axis]
            lines.append((tuple(start.tolist()), tuple(end.tolist())))
    return lines


@pytest.mark.parametrize("seed", SEEDS)
def test_fused_boxes_draw_the_corners_of_their_union(seed):
    eye = EYES[seed % len(EYES)]
    model, view = boxes(np.random.default_rng(seed), 5), rational.view_from(eye)
    corners = corners_of_union(model)
    seen = rational.visible_parts(corners, rational.whole_numbers(model)[1], eye)
    drawing = maskline.draw(model, view, fuse=True, hidden="dashed")
    assert_same_ink(drawing.layer("visible").strokes.segments(), rational.in_picture(seen, view))
    assert_same_ink(drawing.segments(), rational.in_picture(corners, view))


@pytest.mark.parametrize("fuse", [False, True])
@pytest.mark.parametrize("seed", range(len(EYES)))
def test_cut_boxes_look_like_shorter_boxes(seed, fuse):
    model, view = boxes(np.random.default_rng(seed)), rational.view_from(EYES[seed])
    level = (0, 0.5)[seed % 2]
    corners = model.vertices.reshape(-1, 8, 3)
    left = corners[corners[:, 0, 2] < level]
    shorter = box(left[:, 0], np.minimum(left[:, 7], (9, 9, level)))
    cut = maskline.draw(model, view, fuse=fuse, cut=maskline.Plane((0, 0, 1), level))
    right = maskline.draw(shorter, view, fuse=fuse).segments()
    assert_same_ink(cut.layer("visible").strokes.segments(), right)


@pytest.mark.parametrize("eye", [(3, 2, 2, 0), (40, 30, 20, 1)])
def test_a_crowded_scene_is_the_oracles(eye):
    model, view = triangles(np.random.default_rng(5), 90, 6), rational.view_from(eye)
    assert_same_ink(maskline.draw(model, view, ["edges"]).segments(), expected(model, eye, view))


def test_the_comparison_sees_missing_and_doubled_ink():
    ink = np.array([[[0, 0], [2, 0]], [[0, 0], [0, 1.0]]])
    assert (length(ink), uncovered(ink, ink[:1] / 2)) == (3, 2)
    for wrong, fault in ((ink[:1], "missing"), (ink[[0, 1, 1]], "twice"), (2 * ink, "extra")):
        with pytest.raises(AssertionError, match=fault):
            assert_same_ink(wrong, ink)
