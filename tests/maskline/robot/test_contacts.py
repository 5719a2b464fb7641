"""Closed forms, degenerate cases, and the counter-examples to Eichner's own test."""

from math import acos, asin, atan, atan2, degrees, sqrt

import numpy as np
import pytest

from maskline import MasklineError, Model, first_contact
from maskline.robot import first_slide_contact, slide_contact, turn_contact
from plotter.collision.motion import Motion
from plotter.shapes import box, cylinder

ORIGIN, Z = (0, 0, 0), (0, 0, 1)
BAR = box((0, -0.1, -0.1), (2, 0.1, 0.1), "bar")
POST = box((-0.1, 0.9, -1), (0.1, 1.1, 1), "post")
WALL = box((-5, 1, -1), (5, 2, 1), "wall")
PEBBLE = box((-0.01, 0.99, -0.01), (0.01, 1.01, 0.01), "pebble")
CUBE = box((2, -0.5, -0.5), (3, 0.5, 0.5))
SMALLER_CUBE = box((-0.45, 2.1, -0.45), (0.45, 3, 0.45))
AT_POST = degrees(atan2(0.9, 0.1) - asin(0.1 / sqrt(0.82)))
AT_WALL = degrees(asin(1 / sqrt(4.01)) - atan(0.05))
AT_PEBBLE = degrees(atan2(0.99, 0.01) - asin(0.1 / sqrt(0.9802)))


def exactly(value):
    return pytest.approx(value, abs=1e-9)


def wire(start, end):
    return Model([start, end], lines=[[0, 1]])


def upright(radius, azimuth):
    x, y = radius * np.cos(np.radians(azimuth)), radius * np.sin(np.radians(azimuth))
    return wire((x, y, -1), (x, y, 1))


def sheet(*corners):
    return Model(corners, [list(range(len(corners)))])


def prism(outline, low, high):
    n = len(outline)
    walls = [[i, (i + 1) % n, (i + 1) % n + n, i + n] for i in range(n)]
    corners = [(x, y, z) for z in (low, high) for x, y in outline]
    return Model(corners, [*walls, list(range(n))[::-1], list(range(n, 2 * n))])


def turned_inside_out(model):
    return model.replace(faces=[face[::-1] for face in model.faces])


OBSTACLES = [
    (POST, AT_POST, 77.3196165),
    (box((-0.1, 0.9, -0.1), (0.1, 1.1, 0.1)), AT_POST, 77.3196165),
    (box((-0.1, 0.9, 0.1), (0.1, 1.1, 0.3)), AT_POST, 77.3196165),
    (WALL, AT_WALL, 27.0963311),
    (PEBBLE, AT_PEBBLE, 83.6242316),
]


@pytest.mark.parametrize(("obstacle", "closed_form", "printed"), OBSTACLES)
@pytest.mark.parametrize("turn", [90, 170, 180, 359, 360, 720, 1e9])
def test_the_first_contact_is_the_closed_form_however_far_the_turn_goes_on(
    obstacle, closed_form, printed, turn
):
    assert closed_form == pytest.approx(printed, abs=1e-7)
    assert first_contact(BAR, obstacle, ORIGIN, Z, turn) == exactly(closed_form)


@pytest.mark.parametrize(("obstacle", "closed_form", "printed"), OBSTACLES)
@pytest.mark.parametrize(("scale", "away"), [(1, 3), (1e-6, 0), (1e6, 1), (1, 1e5)])
def test_the_angle_depends_on_neither_place_nor_unit(obstacle, closed_form, printed, scale, away):
    random = np.random.default_rng(1)
    for _ in range(5):
        matrix = Motion.turn(away * random.normal(size=3), random.normal(size=3), 77).matrix()
        matrix[:3] *= scale
        bodies = BAR.transformed(matrix), obstacle.transformed(matrix)
        found = first_contact(*bodies, matrix[:3, 3], 5 * matrix[:3, 2], 170)
        assert found == pytest.approx(closed_form, abs=1e-6)


def test_a_turn_the_other_way_meets_the_far_side():
    assert first_contact(BAR, POST, ORIGIN, Z, -300) == pytest.approx(-257.3196165, abs=1e-7)
    assert first_contact(BAR, POST, ORIGIN, (0, 0, -1), 300) == exactly(180 + AT_POST)
    assert first_contact(BAR, POST, ORIGIN, Z, -257) is None


def test_what_is_out_of_reach_is_clear_all_round():
    assert first_contact(BAR, box((-0.1, 2.01, -1), (0.1, 2.2, 1)), ORIGIN, Z, 360) is None


def test_a_touch_at_the_very_end_counts():
    assert first_contact(BAR, POST, ORIGIN, Z, AT_POST) == exactly(AT_POST)
    assert first_contact(BAR, POST, ORIGIN, Z, AT_POST - 1e-6) is None


def test_rotations_take_points_where_they_should():
    assert Motion.turn(ORIGIN, (1, 1, 1), 120).matrix() @ [1, 0, 0, 1] == exactly([0, 1, 0, 1])
    assert Motion.turn((1, 0, 0), Z, 90).matrix() @ [2, 0, 0, 1] == exactly([1, 1, 0, 1])


@pytest.mark.parametrize(
    ("obstacle", "kind", "surface", "place"),
    [
        (POST, "edge-edge", "plane", (0.1, 0.9)),
        (WALL, "vertex-face", "circle", (sqrt(3.01), 1)),
        (PEBBLE, "face-vertex", "circle", (0.01, 0.99)),
    ],
)
def test_the_fuller_result_names_parts_point_and_surface(obstacle, kind, surface, place):
    contact = turn_contact(BAR, Model.merged([box((7, 7, 7), (8, 8, 8)), obstacle]))
    assert (contact.moving_part, contact.fixed_part) == ("bar", obstacle.object_names[0])
    assert (contact.kind, contact.surface) == (kind, surface)
    assert contact.point[:2] == exactly(place)


@pytest.mark.parametrize("method", ["exact", "thesis"])
@pytest.mark.parametrize(
    ("edge", "fixed", "surface", "angle"),
    [
        (wire((1, 0, 0), (1, 1, 0)), upright(1.2, 50), "plane", 50 - degrees(acos(1 / 1.2))),
        (wire((1, 0, 0), (2, 0, 0)), wire((-5, 1, 0), (5, 1, 0)), "plane", 30),
        (upright(1, 0), wire((0, 0.5, 0), (0, 2, 0.5)), "cylinder", 90),
        (wire((-1, 0, -1), (1, 0, 1)), wire((0, 0.1, 0.5), (0, 2, 0.5)), "cone", 90),
        (wire((-1, 0, -1), (1, 0, 1)), wire((0, -0.1, -0.5), (0, -2, -0.5)), "cone", 90),
        (
            wire((1, -1, -1), (1, 1, 1)),
            wire((0, 1.1, 0.5), (0, 1.15, 0.5)),
            "hyperboloid",
            degrees(atan(2)),
        ),
    ],
)
def test_an_edge_meets_an_edge_on_each_swept_surface(edge, fixed, surface, angle, method):
    contact = turn_contact(edge, fixed, degrees=170, method=method)
    assert (contact.kind, contact.surface, contact.amount) == ("edge-edge", surface, exactly(angle))


def test_a_hyperboloid_is_not_two_cones():
    edge = wire((1, -1, -1), (1, 1, 1))
    inner, outer = wire((0, 1.1, 0.5), (0, 1.15, 0.5)), wire((0, 1.18, 0.5), (0, 1.25, 0.5))
    assert first_contact(edge, inner) == pytest.approx(63.4349488, abs=1e-7)
    assert first_contact(edge, outer) is None


def test_each_radius_of_a_plane_sweep_has_its_own_arc():
    edge = wire((1, 0, 0), (1, 1, 0))
    assert first_contact(edge, upright(1.2, 50), degrees=30) == pytest.approx(16.4427, abs=1e-4)
    assert first_contact(edge, upright(1.2, 20), degrees=30) is None


@pytest.mark.parametrize(
    ("moving", "fixed", "angle"),
    [(CUBE, SMALLER_CUBE, 64.4426723), (BAR, WALL, 27.0963311), (BAR, PEBBLE, 83.6242316)],
)
def test_the_thesis_misses_what_no_edge_meets(moving, fixed, angle):
    assert first_contact(moving, fixed, degrees=170) == pytest.approx(angle, abs=1e-7)
    assert first_contact(moving, fixed, degrees=170, method="thesis") is None


def test_the_thesis_finds_edges_and_the_final_pose():
    assert first_contact(BAR, POST, degrees=180, method="thesis") == exactly(AT_POST)
    contact = turn_contact(BAR, WALL, degrees=40, method="thesis")
    assert (contact.amount, contact.kind) == (exactly(40), "final pose")


def test_the_final_pose_test_sees_one_coplanar_face_inside_another():
    small = sheet((1, -0.1, 0), (1.2, -0.1, 0), (1.2, 0.1, 0), (1, 0.1, 0))
    large = sheet((-5, -5, 0), (5, -5, 0), (5, 5, 0), (-5, 5, 0))
    assert turn_contact(small, large, degrees=10, method="thesis").kind == "final pose"


@pytest.mark.parametrize("turn", [0, 1e-9, 30, -30])
def test_bodies_that_overlap_or_lie_one_inside_the_other_meet_at_once(turn):
    room = box((-9, -9, -9), (9, 9, 9), "room")
    crossing = turn_contact(BAR, box((1, -1, -1), (1.2, 1, 1)), degrees=turn)
    assert (crossing.amount, crossing.kind) == (0, "overlap")
    for outer in (room, turned_inside_out(room)):
        for one, other in ((BAR, outer), (outer, BAR)):
            contact = turn_contact(one, other, degrees=turn)
            assert (contact.amount, contact.kind) == (0, "inside")
            assert (contact.moving_part, contact.fixed_part) == (
                one.object_names[0],
                other.object_names[0],
            )
    assert first_contact(BAR, BAR, degrees=turn) == 0


def test_inside_is_told_shell_by_shell():
    crossing = Model.merged([box((-9, -9, -9), (9, 9, 9)), box((-8, -8, -10), (8, 8, 10))])
    hollow = Model.merged([box([-9] * 3, [9] * 3), turned_inside_out(box([-8] * 3, [8] * 3))])
    far_and_near = Model.merged([box((20, 0, 0), (21, 1, 1)), BAR])
    assert first_contact(BAR, crossing) == 0
    assert first_contact(BAR, hollow) is None
    assert first_contact(far_and_near, box([-9] * 3, [9] * 3), degrees=1) == 0


def test_an_open_box_has_no_inside():
    room = box((-9, -9, -9), (9, 9, 9))
    assert first_contact(BAR, room.replace(faces=list(room.faces)[:5], face_objects=None)) is None


def test_a_body_may_move_away_from_a_touch_but_not_into_it():
    stop = box((1, 0.1, -1), (1.2, 0.5, 1))
    assert first_contact(BAR, stop, degrees=-90) is None
    assert (pressed := turn_contact(BAR, stop, degrees=90)).amount == 0
    assert pressed.kind == "touch"
    round_the_back = 360 - degrees(atan2(0.5, 1) + asin(0.1 / sqrt(1.25)))
    assert first_contact(BAR, stop, degrees=-360) == exactly(-round_the_back)


@pytest.mark.parametrize("obstacle", [POST, WALL, PEBBLE])
def test_a_body_can_back_off_from_its_first_contact(obstacle):
    angle = first_contact(BAR, obstacle)
    stopped = BAR.transformed(Motion.turn(ORIGIN, Z, angle).matrix())
    assert first_contact(stopped, obstacle, degrees=-angle) is None
    assert first_contact(stopped, obstacle, degrees=1) == 0


def test_a_lid_may_open_on_its_hinge():
    lid, chest = box((0, 0, 0), (2, 1, 0.1)), box((0, 0, -1), (2, 1, 0))
    assert first_contact(lid, chest, ORIGIN, (1, 0, 0), 120) is None
    assert first_contact(lid, chest, ORIGIN, (1, 0, 0), 300) == exactly(180)
    assert first_contact(lid, chest, ORIGIN, (1, 0, 0), -5) == 0


def test_rubbing_along_a_face_is_contact():
    assert first_contact(BAR, box((-5, -5, -1), (5, 5, -0.1)), degrees=10) == 0


def test_features_on_the_axis_need_no_special_case():
    spindle = wire((0, 0, -1), (0, 0, 1))
    assert first_contact(spindle, POST) is None
    assert first_contact(POST, spindle) is None
    assert first_contact(BAR, box((-5, -5, 0.2), (5, 5, 1))) is None
    assert first_contact(wire((-1, 0, 0), (1, 0, 0)), upright(0.5, 200)) == exactly(20)


def test_parallel_edges_meet_only_at_one_radius():
    assert first_contact(upright(1, 0), upright(1, 40)) == exactly(40)
    assert first_contact(upright(1, 0), upright(1.001, 40)) is None
    assert first_contact(wire((1, 0, 1), (2, 0, 2)), wire((0, 1.5, 1.5), (0, 3, 3))) == exactly(90)
    assert first_contact(wire((1, 0, 1), (2, 0, 2)), wire((0, 1, 2), (0, 2, 4))) is None


def test_open_sheets_in_one_plane_meet():
    blade = sheet((0, -0.1, 0), (2, -0.1, 0), (2, 0.1, 0), (0, 0.1, 0))
    patch = sheet((-0.1, 0.9, 0), (0.1, 0.9, 0), (0.1, 1.1, 0), (-0.1, 1.1, 0))
    strip = sheet((-5, 1, 0), (5, 1, 0), (5, 2, 0), (-5, 2, 0))
    assert first_contact(blade, patch) == exactly(AT_POST)
    assert first_contact(blade, strip) == exactly(AT_WALL)


def test_a_graze_counts_and_a_near_miss_does_not():
    reach = sqrt(4.01)
    grazed = first_contact(BAR, box((-5, reach, -1), (5, 3, 1)))
    assert grazed == pytest.approx(90 - degrees(atan(0.05)), abs=1e-5)
    assert first_contact(BAR, box((-5, reach + 1e-8, -1), (5, 3, 1))) is None


def test_a_concave_face_lets_a_body_through_its_notch():
    fork = prism([(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)], 0, 1)
    peg = box((1.2, 1.5, 2), (1.8, 2.5, 3))
    assert first_slide_contact(peg, fork, (0, 0, -1), 10) is None
    assert first_slide_contact(box((1.2, 4, 0.2), (1.8, 5, 0.8)), fork, (0, -1, 0), 9) == exactly(3)


@pytest.mark.parametrize(
    ("obstacle", "kind", "surface", "distance"),
    [
        (WALL, "vertex-face", "line", 0.9),
        (box((1, 0.9, -1), (1.2, 1.1, 1)), "edge-edge", "parallelogram", 0.8),
        (box((1, 2, -0.01), (1.01, 2.01, 0.01)), "face-vertex", "line", 1.9),
    ],
)
def test_a_slide_meets_in_the_same_three_ways(obstacle, kind, surface, distance):
    contact = slide_contact(BAR, obstacle, (0, 7, 0), 100)
    assert (contact.kind, contact.surface, contact.amount) == (kind, surface, exactly(distance))
    assert first_slide_contact(BAR, obstacle, (0, -1, 0), -100) == exactly(-distance)
    assert first_slide_contact(BAR, obstacle, (0, 1, 0), distance - 1e-6) is None
    assert first_slide_contact(BAR, obstacle, (0, 1, 0), -100) is None


def test_a_slide_may_leave_a_touch():
    floor = box((-5, -5, -1), (5, 5, -0.1))
    assert first_slide_contact(BAR, floor, (1, 0, 1), 3) is None
    assert first_slide_contact(BAR, floor, (0, 0, -1), 3) == 0
    assert first_slide_contact(cylinder(0.01, 0.01), box([-1] * 3, [1] * 3), Z, 0.1) == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"axis": (0, 0, 0)}, "no direction"),
        ({"origin": (0, 0)}, "three finite numbers"),
        ({"degrees": float("nan")}, "finite number"),
        ({"method": "quick"}, "exact or thesis"),
    ],
)
def test_a_senseless_move_is_refused(arguments, cause):
    with pytest.raises(MasklineError, match=cause):
        first_contact(BAR, POST, **arguments)
