"""Points about an axis, and triangles, for the kernels of this package."""

import math

from plotter.base.arrays import Floats
from plotter.base.compiled import inlined, subroutine
from plotter.base.vectors import Point, X, Y, Z, between, cross, dot, minus, point_at

Triangle = tuple[Point, Point, Point]
NOWHERE = (0.0, 0.0, 0.0)
FULL_TURN = 2 * math.pi


@inlined
def plus(p: Point, q: Point) -> Point:
    return (p[X] + q[X], p[Y] + q[Y], p[Z] + q[Z])


@inlined
def scaled(p: Point, factor: float) -> Point:
    return (p[X] * factor, p[Y] * factor, p[Z] * factor)


@inlined
def distance(p: Point, q: Point) -> float:
    return math.sqrt(dot(minus(p, q), minus(p, q)))


@inlined
def radius(p: Point) -> float:
    """From the z axis."""
    return math.sqrt(p[X] * p[X] + p[Y] * p[Y])


@inlined
def flat(p: Point) -> Point:
    return (p[X], p[Y], 0.0)


@inlined
def angle_from(p: Point, q: Point) -> float:
    """The turn about z, within ±π, from p's azimuth to q's."""
    return math.atan2(p[X] * q[Y] - p[Y] * q[X], p[X] * q[X] + p[Y] * q[Y])


@subroutine
def triangle_of(corners: Floats, i: int) -> Triangle:
    return (point_at(corners[i], 0), point_at(corners[i], 1), point_at(corners[i], 2))


@subroutine
def placed(frame: Floats, p: Point) -> Point:
    """The point, moved by a 4 × 4 matrix."""
    return (
        dot(point_at(frame, X), p) + frame[X, 3],
        dot(point_at(frame, Y), p) + frame[Y, 3],
        dot(point_at(frame, Z), p) + frame[Z, 3],
    )


@subroutine
def nearest_share(p: Point, start: Point, end: Point) -> float:
    """How far along a segment, from 0 to 1, its point nearest to p lies."""
    along = minus(end, start)
    squared = dot(along, along)
    return min(max(dot(minus(p, start), along) / squared, 0.0), 1.0) if squared > 0 else 0.0


@subroutine
def segment_distance(p: Point, start: Point, end: Point) -> float:
    return distance(p, between(start, end, nearest_share(p, start, end)))


@subroutine
def passing(p0: Point, p1: Point, q0: Point, q1: Point) -> Point:
    """The point of p0p1 nearest to the line q0q1."""
    across = cross(minus(p1, p0), minus(q1, q0))
    squared = dot(across, across)
    if squared == 0:
        return p0
    share = dot(cross(minus(q0, p0), minus(q1, q0)), across) / squared
    return between(p0, p1, min(max(share, 0.0), 1.0))


@subroutine
def normal_of(triangle: Triangle, tolerance: float) -> Point:
    """Of length 1; or zero, for a triangle so thin that its edges say all."""
    a, b, c = triangle
    if distance(b, c) > max(distance(a, b), distance(c, a)):
        a, b, c = b, c, a
    elif distance(c, a) > distance(a, b):
        a, b, c = c, a, b
    # From the longest side and the height over it, so that a sliver's plane holds its corners.
    normal = cross(minus(b, a), minus(c, between(a, b, nearest_share(c, a, b))))
    length = distance(normal, NOWHERE)
    if length <= tolerance * distance(a, b):
        return NOWHERE
    return (normal[X] / length, normal[Y] / length, normal[Z] / length)


@subroutine
def is_over(p: Point, triangle: Triangle, normal: Point) -> bool:
    """Whether p is within the triangle, as seen along its normal."""
    for i in range(3):
        start, end = triangle[i], triangle[(i + 1) % 3]
        if dot(cross(minus(end, start), minus(p, start)), normal) < 0:
            return False
    return True


@subroutine
def border_distance(p: Point, triangle: Triangle) -> float:
    a, b, c = triangle
    return min(segment_distance(p, a, b), segment_distance(p, b, c), segment_distance(p, c, a))
