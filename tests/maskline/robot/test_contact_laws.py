"""What must hold of any contact, on seeded bodies."""

import numpy as np
import pytest
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

from maskline import first_contact
from maskline.robot import first_slide_contact
from maskline.robot.trials import FAMILIES, trial
from plotter.collision.motion import Motion

SEEDS = range(40)


def least_slide(moving, fixed, direction, most, depth=0.0):
    """For convex bodies: the least t for which some point is `depth` inside both."""
    one, other = (ConvexHull(model.vertices).equations for model in (moving, fixed))
    rows = np.r_[np.c_[one[:, :3], -one[:, :3] @ direction], np.c_[other[:, :3], 0 * other[:, 3]]]
    limits = [(None, None)] * 3 + [(0, most)]
    return linprog([0, 0, 0, 1], rows, -np.r_[one[:, 3], other[:, 3]] - depth, bounds=limits).fun


@pytest.mark.parametrize("family", ["thin obstacles", "grid ties"])
def test_a_slide_stops_where_a_linear_program_does(family):
    contacts = 0
    for seed in SEEDS:
        case = trial(family, seed)
        towards = case.fixed.vertices.mean(axis=0) - case.moving.vertices[0]
        direction = Motion.slide(
            np.round(towards) + np.array([0, 0, not np.round(towards).any()]), 1
        ).axis
        expected = least_slide(case.moving, case.fixed, direction, 5)
        found = first_slide_contact(case.moving, case.fixed, direction, 5)
        if expected == 0:  # they touch at the start, so what counts is whether they stay together
            on = case.moving.transformed(Motion.slide(direction, 1e-3).matrix())
            overlap = least_slide(case.moving, case.fixed, direction, 0, depth=1e-5)
            expected = overlap if overlap == 0 else least_slide(on, case.fixed, direction, 0)
        assert found == (None if expected is None else pytest.approx(expected, abs=1e-7)), seed
        contacts += bool(found)
    assert contacts > 5


@pytest.mark.parametrize("family", FAMILIES)
def test_it_does_not_matter_which_body_moves_or_how_the_whole_is_placed(family):
    world = Motion.turn((3, -2, 5), (1, 2, 3), 47).matrix()
    for case in (trial(family, seed) for seed in SEEDS):
        turn = case.turn
        angle = first_contact(case.moving, case.fixed, turn.origin, turn.axis, turn.amount)
        bodies = case.fixed.transformed(world), case.moving.transformed(world)
        origin, axis = (world @ [*turn.origin, 1])[:3], -world[:3, :3] @ turn.axis
        expected = None if angle is None else pytest.approx(angle, abs=1e-4)
        assert first_contact(*bodies, origin, axis, turn.amount) == expected


@pytest.mark.parametrize("family", list(FAMILIES)[:3])
def test_a_body_that_has_met_another_can_go_back_but_not_on(family):
    for case in (trial(family, seed) for seed in SEEDS):
        turn = case.turn
        if angle := first_contact(case.moving, case.fixed, turn.origin, turn.axis, turn.amount):
            stopped = case.moving.transformed(turn.matrix(angle))
            assert first_contact(stopped, case.fixed, turn.origin, turn.axis, -angle) is None
            assert first_contact(stopped, case.fixed, turn.origin, turn.axis, angle) == 0
