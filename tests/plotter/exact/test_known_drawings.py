"""Scenes that other programs get wrong, with lengths that are known."""

import math

import numpy as np
import pytest

import maskline
from maskline import Model, Plane, View
from plotter.shapes import box, cylinder, lattice, torus
from tests.support.coverage import assert_same_ink

USUAL = View.parallel(30, 25)
FACE_ON = View.parallel(0, 0)
SIDE_BY_SIDE = box([(0, 0, 0), (0, 1, 0)], [(1, 1, 1), (1, 2, 1)])
PIERCED = box([(-1, -1, -1), (-0.25, -2, -0.25)], [(1, 1, 1), (0.25, 2, 0.25)])


def ink(model, view=USUAL, layer="visible", **settings):
    return maskline.draw(model, view, **settings).layer(layer).strokes.pen_down_length()


def facing_x(width, height, x=0.0):
    corners = np.array([[0, -1, -1], [0, 1, -1], [0, 1, 1], [0, -1, 1]]) * (0, width, height) / 2
    return Model(corners + np.array([x, 0, 0]), [[0, 1, 2, 3]])


@pytest.mark.parametrize("lines", [None, ["edges"]])
@pytest.mark.parametrize(
    ("model", "view", "right"),
    [
        (box(), USUAL, 7.2521),
        (Model.merged([box(), box()]), USUAL, 7.2521),
        (SIDE_BY_SIDE, USUAL, 11.4524),
        (lattice(3), FACE_ON, 36),
        (lattice(3), View.named("isometric"), 139.6209),
        (lattice(5), USUAL, 498.4367),
        (lattice(10), USUAL, 2333.806),
        (lattice(20), USUAL, 10096.22),
    ],
)
def test_cubes_have_their_known_length(model, view, right, lines):
    assert ink(model, view, lines=lines) == pytest.approx(right, rel=1e-6, abs=1e-4)


def test_the_large_torus_has_its_known_length():
    assert ink(torus(400, 200), lines=["edges"]) == pytest.approx(2382.18, rel=1e-4)


def test_a_cube_hides_three_edges():
    assert ink(box(), hidden="dashed", layer="hidden") == pytest.approx(2.4174, abs=1e-4)


def test_fused_cubes_lose_their_seam():
    assert ink(SIDE_BY_SIDE, fuse=True) == pytest.approx(9.9264, abs=1e-4)


@pytest.mark.parametrize("lines", [None, ["edges"]])
def test_a_fused_block_of_cubes_is_one_cube(lines):
    block = maskline.draw(lattice(3, pitch=1), USUAL, lines, fuse=True, hidden="dashed")
    cube = maskline.draw(box(high=(3, 3, 3)), USUAL, hidden="dashed")
    for name in ("visible", "hidden"):
        assert_same_ink(block.layer(name).strokes.segments(), cube.layer(name).strokes.segments())


def test_a_bar_through_a_cube_shows_where_it_enters():
    assert ink(PIERCED, lines=["edges"]) == pytest.approx(20.0293, abs=1e-4)
    assert ink(PIERCED) == pytest.approx(20.7923, abs=1e-4)


def test_nothing_is_dashed_under_a_visible_line():
    in_line = box([(0, 0, 0), (3, 0, 0)], [(1, 1, 1), (4, 1, 1)])
    assert ink(in_line, FACE_ON, hidden="dashed") == pytest.approx(4)
    assert ink(in_line, FACE_ON, hidden="dashed", layer="hidden") == 0


def test_in_perspective_a_small_near_square_hides_a_large_far_one():
    squares = Model.merged([facing_x(2, 2, x=0), facing_x(3, 3, x=-2)])
    assert ink(squares, View.perspective((2, 0, 0))) == pytest.approx(8)


def test_a_window_leaves_two_lines_of_a_long_rectangle():
    drawing = maskline.draw(facing_x(4, 1), View.parallel(0, 0, window=(-1, -1, 1, 1)))
    assert_same_ink(drawing.segments(), np.array([[[-1, y], [1, y]] for y in (-0.5, 0.5)]))
    assert len(drawing.segments()) == 2


def test_what_is_cut_away_hides_nothing():
    roofed = Model.merged([box(), box((-2, -2, 5), (3, 3, 5.1))])
    drawing = maskline.draw(roofed, View.named("top"), cut=Plane((0, 0, 1), 3))
    assert_same_ink(drawing.segments(), maskline.draw(box(), View.named("top")).segments())


@pytest.mark.parametrize("lines", [None, ["edges"]])
def test_a_prism_end_on_is_one_closed_stroke(lines):
    drawing = maskline.draw(cylinder(1, 2, 32), View.named("top"), lines)
    (stroke,) = maskline.order(drawing).paths()
    assert len(stroke) == 33
    assert stroke[0] == pytest.approx(stroke[-1])
    assert drawing.strokes().pen_down_length() == pytest.approx(64 * math.sin(math.pi / 32))
