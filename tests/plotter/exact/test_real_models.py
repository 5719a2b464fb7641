"""What people really have: awkward faces, awkward places, and awkward views."""

import math

import numba
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import maskline
from maskline import Model, View
from plotter.shapes import box, cylinder, lattice, torus
from plotter.topology import triangulate
from tests.support.coverage import assert_same_ink, length

USUAL, TOP = View.parallel(30, 25), View.named("top")


def segments(model, view=USUAL, lines=None, **settings):
    return maskline.draw(model, view, lines, **settings).segments()


def as_soup(model):
    """As an STL file has it: triangles that share nothing."""
    corners = model.vertices[model.faces.indices[triangulate(model)[0]]].reshape(-1, 3)
    return Model(corners, np.arange(len(corners)).reshape(-1, 3))


@pytest.mark.parametrize(("scale", "shift"), [(1e-30, 0), (1e30, 0), (1, 1e7), (1e-3, 4e5)])
@pytest.mark.parametrize("view", [USUAL, View.named("isometric"), View.named("front")])
def test_place_and_scale_change_nothing(scale, shift, view):
    model = Model.merged([lattice(2, pitch=1), box((0.5, -1, 0.5), (1.25, 3, 1.25))])
    moved = model.replace(vertices=model.vertices * scale + shift)
    drawn = (segments(moved, view) - view.project(np.full(3, shift))) / scale
    assert_same_ink(drawn, segments(model, view), apart=1e-5)


@pytest.mark.parametrize("rounded", [lambda v: v, lambda v: v.astype("f4"), lambda v: v.round(6)])
@pytest.mark.parametrize("fuse", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_turned_and_rounded_blocks_get_no_specks_or_stray_lines(seed, fuse, rounded):
    blocks = box([(0, 0, 0), (2, 0.5, 0), (0.5, 0.5, 1)], [(2, 2, 1), (3, 3, 1), (2, 1.5, 2)])
    turn = Rotation.random(random_state=seed).as_matrix()
    turned = as_soup(blocks)
    turned = turned.replace(vertices=rounded(turned.vertices @ turn.T))
    drawn = segments(turned, View(USUAL.axes @ turn.T, np.zeros(3)), fuse=fuse)
    assert_same_ink(drawn, segments(blocks, fuse=fuse), apart=2e-5)
    assert np.linalg.norm(drawn[:, 1] - drawn[:, 0], axis=1).min() > 1e-3


def test_doubled_and_empty_faces_change_nothing():
    cube = box()
    extra = [*cube.faces, cube.faces[1][::-1], [0, 0, 1], [0, 1, 1, 0], [3, 3, 3]]
    for lines in (None, ["edges"]):
        assert_same_ink(segments(Model(cube.vertices, extra), lines=lines), segments(cube))


@pytest.mark.parametrize("first", range(8))
def test_a_concave_face_hides_only_what_it_covers(first):
    notched = np.roll([(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)], first, 0)
    vertices = [*((x, y, 1) for x, y in notched), (-1, 2, 0), (4, 2, 0)]
    drawn = segments(Model(vertices, [range(8)], lines=[[8, 9]]), TOP, [])
    assert_same_ink(drawn, np.array([[[x, 2], [x + 1.0, 2]] for x in (-1, 1, 3)]))


@pytest.mark.parametrize("first", range(4))
def test_a_dart_hides_nothing_in_its_notch(first):
    dart = np.roll([(0, 0, 1), (2, 1, 1), (4, 0, 1), (2, 4, 1)], first, 0)
    model = Model([*dart, (1.5, 0.5, 0), (2.5, 0.5, 0)], [range(4)], lines=[[4, 5]])
    assert length(segments(model, TOP, [])) == pytest.approx(1)


@pytest.mark.parametrize("lines", [None, ["edges"]])
def test_a_warped_face_shows_its_sides_and_no_diagonal(lines):
    saddle = Model([(0, 0, 0), (1, 0, 0.4), (1, 1, 0), (0, 1, 0.4)], [range(4)])
    assert length(segments(saddle, TOP, lines)) == pytest.approx(4)


def test_a_line_in_a_face_is_not_hidden_by_it():
    cube = box()
    scored = Model(cube.vertices, cube.faces, lines=[[1, 7], [0, 6]])  # across top and bottom
    assert length(segments(scored, TOP, [])) == pytest.approx(math.sqrt(2))


def test_each_kind_picks_its_own_lines():
    can, side = cylinder(1, 2, 24), View.parallel(7.5, 0)
    tube = Model(can.vertices, list(can.faces)[:24])
    rims = 2 * 48 * math.sin(math.pi / 24)
    assert length(segments(tube, TOP, ["borders"])) == pytest.approx(rims / 2)
    assert length(segments(can, TOP, ["borders"])) == length(segments(tube, side, ["creases"])) == 0
    assert length(segments(tube, side, ["silhouettes"])) == pytest.approx(4)
    assert length(segments(tube, side, ["creases"], crease_degrees=10)) == pytest.approx(24)


def test_touching_and_coplanar_faces_do_not_intersect():
    lows = [(0, 0, 0), (0.5, 0.5, 1), (2, 1, 0), (0, 0, 0), (2, 2, 1)]
    blocks = box(lows, [(2, 2, 1), (1, 1, 2), (3, 3, 1), (2, 2, 1), (3, 3, 2)])
    assert len(segments(blocks, lines=["intersections"], hidden="dashed")) == 0


def test_surfaces_that_cross_along_an_edge_of_one_intersect_there():
    wall = Model([(0, y, z) for z in (-1, 0, 1) for y in (0, 1)], [[0, 1, 3, 2], [2, 3, 5, 4]])
    floor = Model([(-1, -1, 0), (1, -1, 0), (1, 2, 0), (-1, 2, 0)], [range(4)])
    assert length(segments(Model.merged([wall, floor]), TOP, ["intersections"])) == pytest.approx(1)


def test_a_plane_cuts_a_torus_in_two_circles():
    sheet = Model([(-5, -5, 0.6), (5, -5, 0.6), (5, 5, 0.6), (-5, 5, 0.6)], [range(4)])
    drawn = segments(Model.merged([torus(240, 120), sheet]), TOP, ["intersections"])
    assert length(drawn) == pytest.approx(2 * math.pi * (2.2 + 3.8), rel=1e-4)


def test_the_number_of_threads_changes_no_bit(monkeypatch):
    ring = torus(200, 60)
    drawn = []
    for threads in (1, 2, 5):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        model = Model.merged([ring, ring.replace(vertices=np.roll(ring.vertices, 1, axis=1))])
        drawn.append(segments(model, View.perspective((9, 5, 4)), ["edges", "intersections"]))
    assert np.array_equal(drawn[0], drawn[1])
    assert np.array_equal(drawn[0], drawn[2])


def test_a_very_distant_eye_sees_the_parallel_view():
    far = View.perspective(USUAL.axes[2] * 1e12)
    assert_same_ink(segments(lattice(2), far), segments(lattice(2)))


def test_an_eye_inside_gets_a_right_angled_frame():
    room = box((-2, -1, -1), (2, 1, 1))
    drawing = maskline.draw(room, View.perspective((0, 0, 0), (2, 0, 0)))
    assert drawing.frame == pytest.approx((-2, -2, 2, 2))
    assert length(drawing.segments()) == pytest.approx(8 + 4 * math.sqrt(2))


def test_a_view_of_nothing_is_an_empty_drawing():
    away = View.perspective((5, 0, 0), (9, 0, 0))
    assert len(segments(box(), away, hidden="dashed", shading="cross", fuse=True)) == 0
    assert len(segments(box(), cut=maskline.Plane((0, 0, 1), -1), shading="hatch")) == 0
