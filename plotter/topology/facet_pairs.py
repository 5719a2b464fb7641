"""Facets and lines as the search for contacts sees them, and how two of them meet."""

import math
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import inlined, kernel, subroutine
from plotter.base.vectors import Point, between, cross, dot, minus, point_at, snapped
from plotter.topology.tolerances import NO_WIDTH, Slack, tolerance_at

ABOVE, BELOW, ALONG = 1, 2, 4  # ALONG: a whole side is in the plane

Wall = tuple[float, float, float, float]  # a unit normal, and its product with any point in it


class Shapes(NamedTuple):
    points: Floats
    corners: Ints  # (n, 4): hosts, and then any guests; a line or a point repeats its last corner
    host_count: int
    slack: Slack


@inlined
def tolerance_of(shapes: Shapes, shape: int) -> float:
    return tolerance_at(shapes.slack, shapes.corners[np.uintp(shape), 0])


@inlined
def corner_of(shapes: Shapes, shape: int, corner: int) -> Point:
    return point_at(shapes.points, shapes.corners[np.uintp(shape), corner & 3])


@inlined
def wall_through(point: Point, normal: Point) -> Wall:
    shrink = 1 / math.sqrt(dot(normal, normal))
    return normal[0] * shrink, normal[1] * shrink, normal[2] * shrink, dot(point, normal) * shrink


@inlined
def plane_of(shapes: Shapes, facet: int) -> tuple[Wall, float]:
    """With the facet's width."""
    a, b = corner_of(shapes, facet, 0), corner_of(shapes, facet, 1)
    ac, bd = minus(corner_of(shapes, facet, 2), a), minus(corner_of(shapes, facet, 3), b)
    normal = cross(ac, bd)
    width = math.sqrt(dot(normal, normal) / max(dot(ac, ac), dot(bd, bd)))
    return wall_through(between(a, b, 0.5), normal), width


@inlined
def _height(wall: Wall, point: Point, tolerance: float) -> float:
    return snapped(dot(wall[:3], point) - wall[3], tolerance)


@subroutine
def reach_of(shapes: Shapes, shape: int, wall: Wall, tolerance: float) -> tuple[int, int]:
    """ABOVE, BELOW and ALONG, as they apply; and the corner that starts a side in the wall."""
    reach, side = 0, -1
    here = _height(wall, corner_of(shapes, shape, 0), tolerance)
    for corner in range(4):
        after = _height(wall, corner_of(shapes, shape, corner + 1), tolerance)
        reach |= (here > 0) * ABOVE | (here < 0) * BELOW
        is_side = shapes.corners[shape, corner] != shapes.corners[shape, (corner + 1) & 3]
        if (here == 0) & (after == 0) & is_side:
            reach, side = reach | ALONG, corner
        here = after
    return reach, side


@subroutine
def _part_in(shapes: Shapes, host: int, plane: Wall, guest: int) -> tuple[Point, Point, bool]:
    """The guest's chord in the host's plane, cut down to the host; and whether any is left."""
    tolerance = max(tolerance_of(shapes, host), tolerance_of(shapes, guest))
    start = end = corner_of(shapes, guest, 0)
    is_found = False
    for corner in range(4):
        p, q = corner_of(shapes, guest, corner), corner_of(shapes, guest, corner + 1)
        at_p, at_q = _height(plane, p, tolerance), _height(plane, q, tolerance)
        if at_p == 0 or at_p * at_q < 0:
            point = p if at_p == 0 else between(p, q, at_p / (at_p - at_q))
            if not is_found:
                start, end, is_found = point, point, True
            elif point != start:
                end = point
    first, last = 0.0, 1.0
    # Rounding swings a side's extension off a chord that runs along it. So a chord is held to be
    # outside a side only in the second round, when the other sides have cut it down.
    for turn in range(8):
        p, q = corner_of(shapes, host, turn), corner_of(shapes, host, turn + 1)
        inward = cross(plane[:3], minus(q, p))
        play = tolerance * math.sqrt(dot(inward, inward))
        at_start = snapped(dot(inward, minus(start, p)), play)
        at_end = snapped(dot(inward, minus(end, p)), play)
        if max(at_start, at_end) < 0 or (turn > 3 and at_start + at_end < 0):
            return start, end, False
        if at_start * at_end < 0:
            crossing = at_start / (at_start - at_end)
            first, last = (
                (max(first, crossing), last) if at_start < 0 else (first, min(last, crossing))
            )
        if turn == 3:
            if not (is_found and first < last):
                return start, end, False
            start, end = between(start, end, first), between(end, start, 1 - last)
    return start, end, True


@inlined
def are_neighbours(shapes: Shapes, one: int, other: int) -> bool:
    """Whether two facets share more than one vertex."""
    mine, its, count = shapes.corners[np.uintp(one)], shapes.corners[np.uintp(other)], 0
    for corner in range(4):
        vertex = mine[corner]
        is_shared = (
            (vertex == its[0]) | (vertex == its[1]) | (vertex == its[2]) | (vertex == its[3])
        )
        count += is_shared & (vertex != mine[(corner + 1) & 3])
    return count > 1


@subroutine
def do_meet(shapes: Shapes, host: int, guest: int) -> bool:
    """Whether two facets meet along a line."""
    own, guests_own = tolerance_of(shapes, host), tolerance_of(shapes, guest)
    plane, width = plane_of(shapes, host)
    if not width > NO_WIDTH * own:
        return False
    start, end, is_left = _part_in(shapes, host, plane, guest)
    if not is_left:
        return False
    guests_plane, guests_width = plane_of(shapes, guest)
    tolerance, step = max(own, guests_own), minus(end, start)
    if not guests_width > NO_WIDTH * guests_own or dot(step, step) <= (NO_WIDTH * tolerance) ** 2:
        return False
    for shape, wall in ((host, guests_plane), (guest, plane)):
        reach = reach_of(shapes, shape, wall, tolerance)[0]
        if reach <= BELOW or reach == ALONG:
            return False
    # Rounding tilts a narrow facet: an angle that it could explain is no angle.
    hinge = cross(plane[:3], guests_plane[:3])
    return dot(hinge, hinge) >= (NO_WIDTH * (own / width + guests_own / guests_width)) ** 2


@kernel
def describe(shapes: Shapes, hosts: Ints, guests: Ints, segments: Floats, facts: Ints) -> None:
    for row in range(len(hosts)):
        host, guest = hosts[row], guests[row]
        tolerance = max(tolerance_of(shapes, host), tolerance_of(shapes, guest))
        start, end, _ = _part_in(shapes, host, plane_of(shapes, host)[0], guest)
        for axis in range(3):
            segments[row, 0, axis], segments[row, 1, axis] = start[axis], end[axis]
        for column, (one, other) in enumerate(((guest, host), (host, guest))):
            reach, side = reach_of(shapes, one, plane_of(shapes, other)[0], tolerance)
            facts[row, column], facts[row, 2 + column] = reach & ~ALONG, side
