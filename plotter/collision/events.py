"""When a feature of a moving triangle next meets a feature of a fixed one, in closed form.

Triangles that are apart can come together in three ways only: a corner of either reaches the
other's face, or two edges meet. Time is the angle turned about z, or the distance slid along it.
"""

import math
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Flags, Floats, Ints
from plotter.base.compiled import inlined, kernel, subroutine
from plotter.base.vectors import Point, X, Y, Z, between, cross, dot, minus
from plotter.collision.vectors import (
    FULL_TURN,
    NOWHERE,
    Triangle,
    angle_from,
    border_distance,
    distance,
    flat,
    is_over,
    nearest_share,
    normal_of,
    radius,
    triangle_of,
)

# Of events at one time the lowest kind is named, so that a diagonal, which is only in the
# triangles and not in the user's model, is the last to be blamed.
EDGE_EDGE, VERTEX_FACE, FACE_VERTEX, DIAGONAL = 0, 1, 2, 3
ROUNDING = 1e-4  # of the tolerance: a circle that dips no deeper than this only grazes

Event = tuple[float, Point]  # the time, and the place
NEVER = (math.inf, NOWHERE)


class Rules(NamedTuple):
    turning: bool  # or else sliding
    tolerance: float  # features that pass this close, meet
    instant: float  # times this close are a tie
    hub: float  # what happens within this distance of the axis of a turn does not count
    edges_only: bool  # the thesis's test


class Events(NamedTuple):
    times: Floats  # (n,): inf for never
    kinds: Ints  # (n,)
    sides: Ints  # (n,): for two edges, the moving one is from this corner to the next
    points: Floats  # (n, 3)


def next_events(moving: Floats, fixed: Floats, real: Flags, after: Floats, rules: Rules) -> Events:
    """For (n, 3, 3) triangles, pair by pair, the first event that is later than `after`.

    `real` is (n, 2, 3): which sides of the moving and the fixed triangle are edges of the model.
    """
    count = len(moving)
    events = Events(
        np.empty(count), np.empty(count, np.int64), np.empty(count, np.int64), np.empty((count, 3))
    )
    _next_events(moving, fixed, real, after, rules, *events)
    return events


@kernel
def _next_events(
    moving: Floats,
    fixed: Floats,
    real: Flags,
    after: Floats,
    rules: Rules,
    times: Floats,
    kinds: Ints,
    sides: Ints,
    points: Floats,
) -> None:
    for i in range(len(moving)):
        a, b = triangle_of(moving, i), triangle_of(fixed, i)
        (times[i], point), kinds[i], sides[i] = _next_event(a, b, real[i], after[i], rules)
        points[i, X], points[i, Y], points[i, Z] = point


@subroutine
def _next_event(
    a: Triangle, b: Triangle, real: Flags, after: float, rules: Rules
) -> tuple[Event, int, int]:
    first, first_kind, side = NEVER, DIAGONAL, 0
    a_normal, b_normal = normal_of(a, rules.tolerance), normal_of(b, rules.tolerance)
    for feature in range(9 if rules.edges_only else 15):
        i, j = feature % 3, feature // 3
        if j < 3:
            kind = EDGE_EDGE if real[0, i] and real[1, j] else DIAGONAL
            if kind == DIAGONAL and rules.edges_only:
                continue
            edges = (a[i], a[(i + 1) % 3], b[j], b[(j + 1) % 3])
            if rules.turning:
                event = _edge_turns_onto_edge(*edges, after, rules)
            else:
                event = _edge_slides_onto_edge(*edges, after, rules)
        elif j == 3:
            kind, event = VERTEX_FACE, _vertex_reaches_face(a[i], b, b_normal, 1.0, after, rules)
        else:  # as the face sees it, the fixed vertex moves backwards
            time = _vertex_reaches_face(b[i], a, a_normal, -1.0, after, rules)[0]
            kind, event = FACE_VERTEX, (time, b[i])
        if event[0] + kind * rules.instant < first[0] + first_kind * rules.instant:
            first, first_kind, side = event, kind, i
    return first, first_kind, side


@inlined
def _sooner(one: Event, other: Event) -> Event:
    return other if other[0] < one[0] else one


@subroutine
def _next_time_round(angle: float, after: float) -> float:
    angle %= FULL_TURN
    return angle if angle > after else angle + FULL_TURN


@subroutine
def _is_in_face(p: Point, face: Triangle, normal: Point, tolerance: float) -> bool:
    return is_over(p, face, normal) or border_distance(p, face) <= tolerance


@subroutine
def _vertex_reaches_face(
    p: Point, face: Triangle, normal: Point, sense: float, after: float, rules: Rules
) -> Event:
    """A path that keeps its distance from the plane has no event here: the edges find any."""
    if not rules.turning:
        if normal[Z] == 0:
            return NEVER
        rise = dot(minus(face[0], p), normal) / normal[Z]
        there = (p[X], p[Y], p[Z] + rise)
        if sense * rise > after and _is_in_face(there, face, normal, rules.tolerance):
            return sense * rise, there
        return NEVER
    # The height over the plane is a cos t + b sin t + c.
    a, b = dot(flat(p), normal), cross(p, normal)[Z]
    c = normal[Z] * p[Z] - dot(face[0], normal)
    swing = math.hypot(a, b)
    dip = swing - abs(c)
    if swing <= rules.tolerance or dip < -rules.tolerance or radius(p) <= rules.hub:
        return NEVER
    root = math.sqrt(dip * (swing + abs(c))) if dip > ROUNDING * rules.tolerance else 0.0
    middle, half = math.atan2(b, a), math.atan2(root, -c)
    first = NEVER
    for angle in (middle - half, middle + half):
        cos, sin = math.cos(angle), math.sin(angle)
        there = (cos * p[X] - sin * p[Y], sin * p[X] + cos * p[Y], p[Z])
        if _is_in_face(there, face, normal, rules.tolerance):
            first = _sooner(first, (_next_time_round(sense * angle, after), there))
    return first


@subroutine
def _edge_turns_onto_edge(
    p0: Point, p1: Point, q0: Point, q1: Point, after: float, rules: Rules
) -> Event:
    """Where q0q1 pierces the surface that p0p1 sweeps: a plane, cylinder, cone or hyperboloid.

    A turn keeps each point's height and radius, so two points meet only if they share both. Solving
    for those points, and not for the angle, stays accurate when the edges are nearly parallel.
    """
    if p0[Z] > p1[Z]:
        p0, p1 = p1, p0
    if q0[Z] > q1[Z]:
        q0, q1 = q1, q0
    low, high = max(p0[Z], q0[Z]), min(p1[Z], q1[Z])
    if low > high + rules.tolerance:
        return NEVER
    if p1[Z] - p0[Z] <= rules.tolerance and q1[Z] - q0[Z] <= rules.tolerance:
        # Sliding in one plane, where an end of one edge is the first to reach the other.
        first = NEVER
        for ends in ((p0, p0, q0, q1), (p1, p1, q0, q1), (p0, p1, q0, q0), (p0, p1, q1, q1)):
            first = _sooner(first, _at_equal_radius(*ends, after, rules))
        return first
    p0, p1 = _between_heights(p0, p1, low, high, rules.tolerance)
    q0, q1 = _between_heights(q0, q1, low, high, rules.tolerance)
    return _at_equal_radius(p0, p1, q0, q1, after, rules)


@subroutine
def _between_heights(
    bottom: Point, top: Point, low: float, high: float, tolerance: float
) -> tuple[Point, Point]:
    rise = top[Z] - bottom[Z]
    if rise <= tolerance:
        return bottom, top
    start = min(max((low - bottom[Z]) / rise, 0.0), 1.0)
    end = min(max((high - bottom[Z]) / rise, 0.0), 1.0)
    return between(bottom, top, start), between(bottom, top, end)


@subroutine
def _at_equal_radius(
    p0: Point, p1: Point, q0: Point, q1: Point, after: float, rules: Rules
) -> Event:
    """For segments that are level with each other at every share of their lengths."""
    e, f = flat(minus(p1, p0)), flat(minus(q1, q0))
    # Counted from where both are nearest to the axis, so that small radii keep their digits.
    lengths = dot(e, e) + dot(f, f)
    start = min(max(-(dot(p0, e) + dot(q0, f)) / lengths, 0.0), 1.0) if lengths > 0 else 0.0
    p, q = flat(between(p0, p1, start)), flat(between(q0, q1, start))
    # The squares of the radii differ by a u² + 2 b u + c.
    a, b, c = dot(e, e) - dot(f, f), dot(p, e) - dot(q, f), dot(p, p) - dot(q, q)
    grazing = one = other = start - b / a
    squared = b * b - a * c
    if squared > abs(a) * ROUNDING * rules.tolerance * (radius(p) + radius(q)):
        larger = -b - math.copysign(math.sqrt(squared), b)
        one, other = start + larger / a, start + c / larger
    first = NEVER
    for share in (0.0, 1.0, grazing, one, other):
        if 0 <= share <= 1:
            p, q = between(p0, p1, share), between(q0, q1, share)
            if abs(radius(p) - radius(q)) <= rules.tolerance and radius(q) > rules.hub:
                first = _sooner(first, (_next_time_round(angle_from(p, q), after), q))
    return first


@subroutine
def _edge_slides_onto_edge(
    p0: Point, p1: Point, q0: Point, q1: Point, after: float, rules: Rules
) -> Event:
    """Where q0q1 pierces the parallelogram that p0p1 sweeps: seen along z, the edges cross."""
    # The leading end comes first, for an edge that is seen as a point.
    if p0[Z] < p1[Z]:
        p0, p1 = p1, p0
    if q0[Z] > q1[Z]:
        q0, q1 = q1, q0
    along = minus(q1, q0)
    crossing = cross(minus(q0, p0), along)[Z] / cross(minus(p1, p0), along)[Z]
    under_q0 = nearest_share(flat(q0), flat(p0), flat(p1))
    under_q1 = nearest_share(flat(q1), flat(p0), flat(p1))
    first = NEVER
    for share in (0.0, 1.0, crossing, under_q0, under_q1):
        if 0 <= share <= 1:
            p = between(p0, p1, share)
            q = between(q0, q1, nearest_share(flat(p), flat(q0), flat(q1)))
            if distance(flat(p), flat(q)) <= rules.tolerance and q[Z] - p[Z] > after:
                first = _sooner(first, (q[Z] - p[Z], q))
    return first
