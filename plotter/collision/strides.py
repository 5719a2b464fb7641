"""How long two bodies are proved to stay apart, while several joints move.

Take a plane that stands still between a moving thing and a fixed one. A point that is g from the
plane, nears it at the speed w, and never accelerates by more than a, is still short of it after any
time h with w h + a h² / 2 < g. That holds for a box or a triangle if it holds for its corners. A
stride is such a time for every pair of triangles, or of boxes around them. Near a contact the
strides close in as Newton's method does, and never pass it.

All is in the fixed body's own frame.
"""

import math
from typing import NamedTuple

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import kernel, subroutine
from plotter.base.vectors import Point, X, Y, Z, cross, dot, minus, point_at
from plotter.collision.chains import AMOUNT, AXIS, ORIGIN, TURNING
from plotter.collision.triangle_distance import nearest_points
from plotter.collision.vectors import (
    NOWHERE,
    Triangle,
    distance,
    normal_of,
    plus,
    scaled,
    triangle_of,
)

# A pair of boxes is not opened if it allows this share of the stride that triangles have allowed.
GOOD_ENOUGH = 0.5

# The moving body's axes and origin, its spin, and the velocity of that origin.
State = tuple[Triangle, Point, Point, Point]


class Course(NamedTuple):
    corners: Floats  # these three are those of `Bodies`
    boxes: Floats
    links: Ints
    moving: int  # the roots of the two trees
    fixed: int
    start: Floats  # (4, 4): the moving body's place at time 0
    chain: Floats  # as `Chain.rows` gives it
    hub: Point  # in the moving body's frame; with the next two, as `Chain.swerve` gives them
    swerve: float
    swerve_per_length: float
    upright: Point  # with the next, as `Chain.upright` gives them
    lean: float
    clearance: float
    tolerance: float  # triangles that come within this of the clearance are close


class ClosePairs(NamedTuple):
    """Room for pairs of triangles that are close, and for the state at which they were."""

    triangles: Ints  # (n, 2)
    features: Ints  # (n,)
    points: Floats  # (n, 3): on the fixed triangle
    state: Floats  # (6, 3): the rows of a `State`


@kernel
def advance(
    course: Course, time: float, end: float, budget: int, stack: Ints, close: ClosePairs
) -> tuple[float, float, int]:
    """Stride on until triangles are close, or the end, or `budget` pairs have been looked at.

    Gives the time reached, the stride that all other pairs allow there, and how many are close.
    """
    while True:
        state = _state_at(course, time)
        stride, count, visits = _stride(course, state, end - time, stack, close)
        budget -= visits
        if count:
            for row, point in enumerate((*state[0], *state[1:])):
                close.state[row, X], close.state[row, Y], close.state[row, Z] = point
        if count or time >= end or budget <= 0:
            return time, stride, count
        time = min(time + stride, end)


@subroutine
def _state_at(course: Course, time: float) -> State:
    columns, chain = course.start.T, course.chain
    x, y, z = point_at(columns, X), point_at(columns, Y), point_at(columns, Z)
    origin, spin, velocity = point_at(columns, 3), NOWHERE, NOWHERE
    for j in range(len(chain) - 1, -1, -1):
        pivot = (chain[j, ORIGIN], chain[j, ORIGIN + 1], chain[j, ORIGIN + 2])
        axis = (chain[j, AXIS], chain[j, AXIS + 1], chain[j, AXIS + 2])
        rate = scaled(axis, chain[j, AMOUNT])
        if not chain[j, TURNING]:
            origin, velocity = plus(origin, scaled(rate, time)), plus(velocity, rate)
            continue
        turn = (axis, math.cos(time * chain[j, AMOUNT]), math.sin(time * chain[j, AMOUNT]))
        x, y, z = _turned(x, turn), _turned(y, turn), _turned(z, turn)
        arm = _turned(minus(origin, pivot), turn)
        origin, spin = plus(pivot, arm), plus(_turned(spin, turn), rate)
        velocity = plus(_turned(velocity, turn), cross(rate, arm))
    return (x, y, z), origin, spin, velocity


@subroutine
def _turned(p: Point, turn: tuple[Point, float, float]) -> Point:
    axis, cos, sin = turn
    along = scaled(axis, dot(axis, p) * (1 - cos))
    return plus(plus(scaled(p, cos), scaled(cross(axis, p), sin)), along)


@subroutine
def _placed(state: State, p: Point) -> Point:
    x, y, z = state[0]
    return plus(plus(state[1], scaled(x, p[X])), plus(scaled(y, p[Y]), scaled(z, p[Z])))


@subroutine
def _velocity(state: State, place: Point) -> Point:
    return plus(state[3], cross(state[2], minus(place, state[1])))


@subroutine
def _stride(
    course: Course, state: State, left: float, stack: Ints, close: ClosePairs
) -> tuple[float, int, int]:
    """The stride, how many pairs of triangles are close, and how many pairs were looked at."""
    boxes, links = course.boxes, course.links
    stride, by_triangles = math.inf, left / GOOD_ENOUGH
    stack[0, 0], stack[0, 1] = course.moving, course.fixed
    waiting, count, visits = 1, 0, 0
    while waiting and count < len(close.triangles):
        waiting, visits = waiting - 1, visits + 1
        a, b = stack[waiting, 0], stack[waiting, 1]
        allowed = _stride_of_boxes(course, state, a, b, GOOD_ENOUGH * by_triangles)
        if allowed > GOOD_ENOUGH * by_triangles:
            stride = min(stride, allowed)
        elif links[a] < 0 and links[b] < 0:
            allowed, features, point = _stride_of_triangles(course, state, ~links[a], ~links[b])
            if allowed >= 0:
                stride, by_triangles = min(stride, allowed), min(by_triangles, allowed)
                continue
            close.triangles[count, 0], close.triangles[count, 1] = ~links[a], ~links[b]
            close.points[count, X], close.points[count, Y], close.points[count, Z] = point
            close.features[count] = features
            count += 1
        else:
            a_half, b_half = point_at(boxes[a], 1), point_at(boxes[b], 1)
            opens_a = links[b] < 0 or (links[a] >= 0 and dot(a_half, a_half) > dot(b_half, b_half))
            near, other = (links[a], b) if opens_a else (a, links[b])
            far, another = (near + 1, other) if opens_a else (near, other + 1)
            if _apart(boxes, state, far, another) < _apart(boxes, state, near, other):
                near, other, far, another = far, another, near, other
            stack[waiting, 0], stack[waiting, 1] = far, another
            stack[waiting + 1, 0], stack[waiting + 1, 1] = near, other
            waiting += 2
    return stride, count, visits


@subroutine
def _apart(boxes: Floats, state: State, a: int, b: int) -> float:
    return distance(_placed(state, point_at(boxes[a], 0)), point_at(boxes[b], 0))


@subroutine
def _time_to_close(gap: float, speed: float, swerve: float) -> float:
    """The first h at which speed × h + swerve × h² / 2 reaches the gap."""
    if gap <= 0:
        return 0.0
    root = math.sqrt(speed * speed + 2 * swerve * gap)
    if speed > 0:
        return 2 * gap / (speed + root)
    return (root - speed) / swerve if swerve > 0 else math.inf


@subroutine
def _share_along(course: Course, direction: Point) -> float:
    """The most of any acceleration that can lie along a unit direction."""
    return min(distance(cross(direction, course.upright), NOWHERE) + course.lean, 1.0)


@subroutine
def _unit_towards(direction: Point, towards: Point) -> Point:
    length = distance(direction, NOWHERE)
    return scaled(direction, math.copysign(1 / length, dot(direction, towards)) if length else 0.0)


@subroutine
def _stride_of_boxes(course: Course, state: State, a: int, b: int, enough: float) -> float:
    axes, spin = state[0], state[2]
    own_centre, half = point_at(course.boxes[a], 0), point_at(course.boxes[a], 1)
    fixed_centre, fixed_half = point_at(course.boxes[b], 0), point_at(course.boxes[b], 1)
    centre = _placed(state, own_centre)
    offset, velocity = minus(centre, fixed_centre), _velocity(state, centre)
    reach = distance(own_centre, course.hub) + distance(half, NOWHERE)
    swerve = course.swerve + course.swerve_per_length * reach
    is_leaf = course.links[b] < 0
    face = triangle_of(course.corners, ~course.links[b] if is_leaf else 0)
    normal = normal_of(face, course.tolerance) if is_leaf else NOWHERE
    best = 0.0
    for direction in (offset, normal, (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0), *axes):
        n = _unit_towards(direction, offset)
        gap = dot(n, centre) - course.clearance - course.tolerance
        if is_leaf:
            gap -= max(dot(n, face[0]), dot(n, face[1]), dot(n, face[2]))
        else:
            gap -= dot(n, fixed_centre) + dot((abs(n[X]), abs(n[Y]), abs(n[Z])), fixed_half)
        speed, lever = -dot(n, velocity), cross(n, spin)
        for i in range(3):
            gap -= half[i] * abs(dot(axes[i], n))
            speed += half[i] * abs(dot(axes[i], lever))
        best = max(best, _time_to_close(gap, speed, swerve * _share_along(course, n)))
        if best > enough:
            break
    return best


@subroutine
def _stride_of_triangles(course: Course, state: State, a: int, b: int) -> tuple[float, int, Point]:
    """It is negative if they are close already. With it come their nearest features and point."""
    own, fixed = triangle_of(course.corners, a), triangle_of(course.corners, b)
    moving = (_placed(state, own[0]), _placed(state, own[1]), _placed(state, own[2]))
    thin = course.tolerance / 4
    moving_normal, fixed_normal = normal_of(moving, thin), normal_of(fixed, thin)
    gap, p, q, features, across = nearest_points(moving, moving_normal, fixed, fixed_normal)
    if gap <= course.clearance + course.tolerance:
        return -1.0, features, q
    aim, reach, fastest = course.clearance + course.tolerance / 2, 0.0, 0.0
    for i in range(3):
        reach = max(reach, distance(own[i], course.hub))
        fastest = max(fastest, distance(_velocity(state, moving[i]), NOWHERE))
    swerve = course.swerve + course.swerve_per_length * reach
    best = _time_to_close(gap - aim, fastest, swerve)
    # Between points that nearly meet, rounding spoils the direction; their features' own holds.
    for direction in (minus(p, q), fixed_normal, moving_normal, across):
        n, soonest = _unit_towards(direction, minus(p, q)), math.inf
        level = max(dot(n, fixed[0]), dot(n, fixed[1]), dot(n, fixed[2])) + aim
        along = swerve * _share_along(course, n)
        for corner in moving:
            speed = -dot(n, _velocity(state, corner))
            soonest = min(soonest, _time_to_close(dot(n, corner) - level, speed, along))
        best = max(best, soonest)
    return best, features, q
