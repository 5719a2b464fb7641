"""Whether two triangles meet where they stand."""

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import kernel, subroutine
from plotter.base.vectors import Point, between, dot, minus
from plotter.collision.vectors import (
    NOWHERE,
    Triangle,
    border_distance,
    is_over,
    normal_of,
    passing,
    radius,
    segment_distance,
    triangle_of,
)

APART, TOUCHING, CROSSING = 0, 1, 2
DEEP = 25  # tolerances: a shallower crossing is a touch that was rounded

Meeting = tuple[int, Point]


def meetings(
    first: Floats, second: Floats, tolerance: float, hub: float = -1.0
) -> tuple[Ints, Floats]:
    """For (n, 3, 3) triangles, pair by pair: APART, TOUCHING or CROSSING, and a common point.

    A touch within the distance `hub` of the z axis is a hinge, and does not count.
    """
    states, points = np.empty(len(first), np.int64), np.empty((len(first), 3))
    _meetings(first, second, tolerance, hub, states, points)
    return states, points


@kernel
def _meetings(
    first: Floats, second: Floats, tolerance: float, hub: float, states: Ints, points: Floats
) -> None:
    for i in range(len(first)):
        states[i], point = _meeting(triangle_of(first, i), triangle_of(second, i), tolerance, hub)
        points[i, 0], points[i, 1], points[i, 2] = point


@subroutine
def _meeting(a: Triangle, b: Triangle, tolerance: float, hub: float) -> Meeting:
    a_normal, b_normal = normal_of(a, tolerance), normal_of(b, tolerance)
    a_heights, b_heights = _heights(a, b[0], b_normal), _heights(b, a[0], a_normal)
    if max(min(a_heights), -max(a_heights), min(b_heights), -max(b_heights)) > tolerance:
        return APART, NOWHERE
    one = _sides_against_face(a, a_heights, b, b_normal, tolerance, hub)
    other = _sides_against_face(b, b_heights, a, a_normal, tolerance, hub)
    if one[0] != APART or other[0] != APART:
        return one if one[0] >= other[0] else other
    for i in range(3):
        for j in range(3):
            p0, p1, q0, q1 = a[i], a[(i + 1) % 3], b[j], b[(j + 1) % 3]
            for point, start, end in (
                (p0, q0, q1),
                (q0, p0, p1),
                (passing(p0, p1, q0, q1), q0, q1),
            ):
                if segment_distance(point, start, end) <= tolerance and radius(point) > hub:
                    return TOUCHING, point
    return APART, NOWHERE


@subroutine
def _heights(triangle: Triangle, base: Point, normal: Point) -> Point:
    a, b, c = triangle
    return (dot(minus(a, base), normal), dot(minus(b, base), normal), dot(minus(c, base), normal))


@subroutine
def _sides_against_face(
    sides: Triangle, heights: Point, face: Triangle, normal: Point, tolerance: float, hub: float
) -> Meeting:
    """Whether a corner lies in the face, or a side goes through it."""
    state, where = APART, NOWHERE
    if dot(normal, normal) == 0:
        return state, where
    for i in range(3):
        here, there = heights[i], heights[(i + 1) % 3]
        if abs(here) <= tolerance:
            point = sides[i]
        elif abs(there) > tolerance and (here > 0) != (there > 0):
            point = between(sides[i], sides[(i + 1) % 3], here / (here - there))
        else:
            continue
        if is_over(point, face, normal):
            if min(abs(here), abs(there), border_distance(point, face)) > DEEP * tolerance:
                return CROSSING, point
            if radius(point) > hub:
                state, where = TOUCHING, point
    return state, where
