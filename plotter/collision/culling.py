"""The pairs of triangles that may meet before a given time, by their swept bounds.

A turn changes neither a point's radius nor its height, only its azimuth; a slide changes only its
z. So each box of a tree is bounded by two ranges that stay and one that shifts with time. Two boxes
cannot meet unless the first two overlap, nor before the third does.
"""

import math
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import kernel, subroutine
from plotter.base.vectors import Point, X, Y, Z, cross, dot, minus, point_at
from plotter.collision.bodies import Bodies
from plotter.collision.tree import MAX_DEPTH
from plotter.collision.vectors import (
    FULL_TURN,
    NOWHERE,
    Triangle,
    angle_from,
    border_distance,
    distance,
    flat,
    normal_of,
    placed,
    radius,
    triangle_of,
)

# The columns of a swept bound. The shifting range is a middle and a half width.
LOW_1, HIGH_1, LOW_2, HIGH_2, PHASE, SPREAD = range(6)
Bound = tuple[float, float, float, float, float, float]


class _Forest(NamedTuple):
    corners: Floats
    boxes: Floats
    links: Ints
    owners: Ints
    frames: Floats  # (n_bodies, 4, 4): from each body's frame to the motion's
    bounds: Floats  # (n_nodes, 6): filled in as nodes are reached
    known: Ints  # (n_nodes,)
    turning: bool
    margin: float


class Batch(NamedTuple):
    moving: Floats  # (n, 3, 3), in the motion's frame
    fixed: Floats
    triangles: Ints  # (n, 2): their numbers


class Candidates:
    """A walk down the trees, soonest branch first, that pauses so that its limit can be lowered."""

    def __init__(
        self, bodies: Bodies, frames: Floats, pairs: Ints, turning: bool, margin: float
    ) -> None:
        count = len(bodies.links)
        trees = (bodies.corners, bodies.boxes, bodies.links, bodies.node_bodies)
        scratch = (np.empty((count, 6)), np.zeros(count, np.int8))
        self._forest = _Forest(*trees, frames, *scratch, turning, margin)
        self._waiting = len(pairs)
        self._stack = np.empty((len(pairs) + 2 * MAX_DEPTH + 2, 2), np.int64)
        self._stack[: len(pairs)] = bodies.roots[pairs]
        self._size = 16

    def before(self, limit: float) -> Batch | None:
        """Some more pairs, or None when there are no more."""
        if not self._waiting:
            return None
        size, self._size = self._size, min(2 * self._size, 256)
        room = Batch(np.empty((size, 3, 3)), np.empty((size, 3, 3)), np.empty((size, 2), np.int64))
        self._waiting, count = _walk(self._forest, self._stack, self._waiting, limit, *room)
        return Batch._make(array[:count] for array in room) if count else None


@kernel
def _walk(
    forest: _Forest,
    stack: Ints,
    waiting: int,
    limit: float,
    moving: Floats,
    fixed: Floats,
    triangles: Ints,
) -> tuple[int, int]:
    count = 0
    while waiting and count < len(triangles):
        waiting -= 1
        a, b = stack[waiting, 0], stack[waiting, 1]
        if _soonest(forest, a, b) > limit:
            continue
        a_link, b_link = forest.links[a], forest.links[b]
        if a_link < 0 and b_link < 0:
            _store(moving[count], _leaf(forest, a))
            _store(fixed[count], _leaf(forest, b))
            triangles[count, 0], triangles[count, 1] = ~a_link, ~b_link
            count += 1
            continue
        if b_link < 0 or (a_link >= 0 and _size(forest, a) > _size(forest, b)):
            near, far = (a_link, b), (a_link + 1, b)
        else:
            near, far = (a, b_link), (a, b_link + 1)
        if _soonest(forest, *far) < _soonest(forest, *near):
            near, far = far, near
        stack[waiting, 0], stack[waiting, 1] = far
        stack[waiting + 1, 0], stack[waiting + 1, 1] = near
        waiting += 2
    return waiting, count


@subroutine
def _store(rows: Floats, triangle: Triangle) -> None:
    for i in range(3):
        rows[i, X], rows[i, Y], rows[i, Z] = triangle[i]


@subroutine
def _leaf(forest: _Forest, node: int) -> Triangle:
    frame = forest.frames[forest.owners[node]]
    a, b, c = triangle_of(forest.corners, ~forest.links[node])
    return (placed(frame, a), placed(frame, b), placed(frame, c))


@subroutine
def _centre(forest: _Forest, node: int) -> Point:
    return placed(forest.frames[forest.owners[node]], point_at(forest.boxes[node], 0))


@subroutine
def _size(forest: _Forest, node: int) -> float:
    """The radius of the ball around a node's box."""
    return distance(point_at(forest.boxes[node], 1), NOWHERE)


@subroutine
def _soonest(forest: _Forest, moving: int, fixed: int) -> float:
    """A time before which two nodes cannot meet."""
    time = _soonest_by_bounds(forest, moving, fixed)
    return time if time == math.inf else max(time, _soonest_at_a_plane(forest, moving, fixed))


@subroutine
def _soonest_by_bounds(forest: _Forest, moving: int, fixed: int) -> float:
    for node in (moving, fixed):
        if not forest.known[node]:
            forest.known[node] = 1
            for column, value in enumerate(_bound(forest, node)):
                forest.bounds[node, column] = value
    a, b = forest.bounds[moving], forest.bounds[fixed]
    if a[LOW_1] > b[HIGH_1] or b[LOW_1] > a[HIGH_1] or a[LOW_2] > b[HIGH_2] or b[LOW_2] > a[HIGH_2]:
        return math.inf
    gap, spread = b[PHASE] - a[PHASE], a[SPREAD] + b[SPREAD]
    if forest.turning:
        gap = (gap + spread) % FULL_TURN - spread
    return math.inf if gap < -spread else max(gap - spread, 0.0)


@subroutine
def _bound(forest: _Forest, node: int) -> Bound:
    margin = forest.margin
    if forest.links[node] < 0:
        return _triangle_bound(_leaf(forest, node), forest.turning, margin)
    frame, half = forest.frames[forest.owners[node]], point_at(forest.boxes[node], 1)
    centre = _centre(forest, node)
    x, y, z = centre
    tall = _half_width(frame, half, (0.0, 0.0, 1.0)) + margin
    # For a turn, the box is measured along and across the ray from the axis to its centre.
    far = radius(centre)
    cos, sin = (x / far, y / far) if forest.turning and far > 0 else (1.0, 0.0)
    deep = _half_width(frame, half, (cos, sin, 0.0)) + margin
    wide = _half_width(frame, half, (-sin, cos, 0.0)) + margin
    if not forest.turning:
        return (x - deep, x + deep, y - wide, y + wide, z, tall)
    spread = math.atan2(wide, far - deep) if far > deep else math.pi
    return (far - deep, math.hypot(far + deep, wide), z - tall, z + tall, math.atan2(y, x), spread)


@subroutine
def _half_width(frame: Floats, half: Point, direction: Point) -> float:
    width = 0.0
    for axis in range(3):
        width += half[axis] * abs(dot(direction, (frame[X, axis], frame[Y, axis], frame[Z, axis])))
    return width


@subroutine
def _triangle_bound(triangle: Triangle, turning: bool, margin: float) -> Bound:
    a, b, c = triangle
    low, high = min(a[Z], b[Z], c[Z]) - margin, max(a[Z], b[Z], c[Z]) + margin
    if not turning:
        left, right = min(a[X], b[X], c[X]) - margin, max(a[X], b[X], c[X]) + margin
        front, back = min(a[Y], b[Y], c[Y]) - margin, max(a[Y], b[Y], c[Y]) + margin
        return (left, right, front, back, (low + high) / 2, (high - low) / 2)
    outer = max(radius(a), radius(b), radius(c)) + margin
    inner = border_distance(NOWHERE, (flat(a), flat(b), flat(c))) - margin
    to_b, to_c = angle_from(a, b), angle_from(a, c)
    first, last = min(0.0, to_b, to_c), max(0.0, to_b, to_c)
    if inner <= 0 or last - first >= math.pi:  # the axis goes through it
        return (0.0, outer, low, high, 0.0, math.pi)
    phase = math.atan2(a[Y], a[X]) + (first + last) / 2
    return (inner, outer, low, high, phase, (last - first) / 2 + 2 * margin / inner)


@subroutine
def _soonest_at_a_plane(forest: _Forest, moving: int, fixed: int) -> float:
    """A floor or a wall has loose bounds, but whatever meets it must reach its plane first."""
    for leaf, other, sense in ((fixed, moving, 1.0), (moving, fixed, -1.0)):
        if forest.links[leaf] < 0 and _size(forest, leaf) > _size(forest, other):
            face, margin = _leaf(forest, leaf), forest.margin
            normal, centre = normal_of(face, margin), _centre(forest, other)
            if forest.links[other] < 0:
                points, ball = _leaf(forest, other), margin
            else:
                points, ball = (centre, centre, centre), _size(forest, other) + margin
            if dot(minus(points[0], face[0]), normal) < 0:
                normal = minus(NOWHERE, normal)
            soonest = math.inf
            for corner in range(3 if forest.links[other] < 0 else 1):
                point = points[corner]
                height = dot(minus(point, face[0]), normal) - ball
                soonest = min(soonest, _time_to_fall(point, normal, height, sense, forest.turning))
            return soonest
    return 0.0


@subroutine
def _time_to_fall(point: Point, up: Point, height: float, sense: float, turning: bool) -> float:
    if height <= 0:
        return 0.0
    if not turning:
        return height / abs(up[Z]) if sense * up[Z] < 0 else math.inf
    # The point rises by a cos t + b sin t − a.
    a, b = dot(flat(point), up), sense * cross(point, up)[Z]
    swing = math.hypot(a, b)
    if height > a + swing:
        return math.inf
    return math.atan2(b, a) + math.acos(min(max((a - height) / swing, -1.0), 1.0))
