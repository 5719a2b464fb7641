"""Where lines lie in facets, or pierce them; and which points are on which segments."""

import math
from dataclasses import dataclass

import numpy as np

from plotter.base.arrays import Floats, Ints, in_parts
from plotter.base.compiled import inlined, kernel, subroutine
from plotter.base.vectors import Point, between, cross, dot, minus
from plotter.topology.facet_pairs import Shapes, Wall, corner_of, plane_of, tolerance_of
from plotter.topology.pair_search import pairs_of
from plotter.topology.tolerances import NO_WIDTH, SLIVER_TILT, Slack

LEFT, RIGHT = 1, 2  # of a line that lies in a facet, seen from where the facet's normal points
THROUGH = 4


@dataclass(frozen=True, eq=False)
class LineContacts:
    facets: Ints  # (n,)
    lines: Ints  # (n,)
    spans: Floats  # (n, 2): distances along the line, both the same where it pierces
    ways: Ints  # (n,): where the facet is, LEFT, RIGHT or both; or else THROUGH


def line_contacts(points: Floats, facets: Ints, lines: Ints, slack: Slack) -> LineContacts:
    shapes = _shapes(points, facets, lines[:, [0, 1, 1, 1]], slack)
    hosts, guests = pairs_of(shapes._replace(slack=Slack(2 * slack.least, 2 * slack.own)))  # lips
    spans, ways = np.empty((len(hosts), 2)), np.empty(len(hosts), np.int8)
    if len(hosts):
        _describe(shapes, hosts, guests, spans, ways)
    met = np.flatnonzero(ways)
    return LineContacts(hosts[met], guests[met] - len(facets), spans[met], ways[met])


def lines_near(points: Floats, facets: Ints, lines: Ints, slack: Slack) -> tuple[Ints, Ints]:
    """Rows of `facets` and of `lines` that may meet."""
    hosts, guests = pairs_of(_shapes(points, facets, lines[:, [0, 1, 1, 1]], slack))
    return hosts, guests - len(facets)


def points_near(
    points: Floats, segments: Ints, vertices: Ints, reaches: Slack
) -> tuple[Ints, Ints, Floats, Floats]:
    """Rows of `segments` and vertices near them, other than their own ends; the share of the
    segment at which each is, and the gap. A segment's reach is that of its first end."""
    shapes = _shapes(points, segments[:, [0, 1, 1, 1]], np.repeat(vertices[:, None], 4, 1), reaches)
    rows, guests = pairs_of(shapes)
    near = vertices[guests - len(segments)]
    shares, gaps = np.empty(len(rows)), np.empty(len(rows))
    for part in in_parts(rows):
        ends = points.take(segments.take(rows[part], axis=0), axis=0)
        steps, spokes = ends[:, 1] - ends[:, 0], points.take(near[part], axis=0) - ends[:, 0]
        along = np.einsum("ij,ij->i", spokes, steps) / np.einsum("ij,ij->i", steps, steps)
        shares[part] = along.clip(0, 1)
        spokes -= shares[part, None] * steps
        gaps[part] = np.sqrt(np.einsum("ij,ij->i", spokes, spokes))
    met = gaps <= np.maximum(reaches.at(near), reaches.at(segments[rows, 0]))
    return rows[met], near[met], shares[met], gaps[met]


def _shapes(points: Floats, hosts: Ints, guests: Ints, slack: Slack) -> Shapes:
    corners = np.concatenate([hosts, guests], dtype=np.int32)
    if not len(hosts) or not len(guests):
        return Shapes(points, corners[:0], 0, slack)
    return Shapes(points, corners, len(hosts), slack)


@subroutine
def _along_side(
    a: Point, b: Point, way: Point, normal: Point, length: float, tolerance: float, lip: float
) -> tuple[float, float]:
    """The span over which a side runs along a line from the origin; empty if it does not.
    Within the facet's plane, the two may be apart by a lip more than the tolerance."""
    at_a, at_b = dot(a, way), dot(b, way)
    start, stop = max(min(at_a, at_b), 0.0), min(max(at_a, at_b), length)
    if stop - start <= 2 * tolerance:
        return 0.0, 0.0
    for along in (start, stop):
        off = cross(between(a, b, (along - at_a) / (at_b - at_a)), way)
        aside = abs(dot(off, normal))
        if aside > tolerance + lip or dot(off, off) - aside**2 > tolerance**2:
            return 0.0, 0.0
    return start, stop


@inlined
def _side_from(shapes: Shapes, host: int, corner: int, origin: Point) -> tuple[Point, Point]:
    a, b = corner_of(shapes, host, corner), corner_of(shapes, host, corner + 1)
    return minus(a, origin), minus(b, origin)


@inlined
def _wing_of(a: Point, b: Point, way: Point) -> int:
    return LEFT if dot(minus(b, a), way) > 0 else RIGHT


@inlined
def _part_within(a: Point, b: Point, leftwards: Point, reach: float) -> tuple[Point, Point]:
    """Of a side that slowly nears a line from the origin; of no length, if it does not."""
    step = minus(b, a)
    drift = dot(step, leftwards)
    if not 0 < drift**2 < SLIVER_TILT**2 * dot(step, step):
        return a, a
    middle, half = -dot(a, leftwards) / drift, reach / abs(drift)
    first, last = min(max(middle - half, 0.0), 1.0), min(max(middle + half, 0.0), 1.0)
    return between(a, b, first), between(a, b, last)


@subroutine
def _lying(
    shapes: Shapes, host: int, plane: Wall, p: Point, way: Point, length: float, tolerance: float
) -> tuple[float, float, int]:
    """The span over which a line from p lies in a facet or along it, and where the facet is."""
    normal, start, stop = plane[:3], np.inf, -np.inf
    leftwards = cross(normal, way)
    # The second round allows a lip, or two edges so near would each make the other a seam.
    for corner in range(8):
        a, b = _side_from(shapes, host, corner, p)
        span = _along_side(a, b, way, normal, length, tolerance, (corner > 3) * tolerance)
        if span[0] < span[1]:
            return span[0], span[1], _wing_of(a, b, way)
        left_a, left_b = dot(a, leftwards), dot(b, leftwards)
        if (left_a > 0) != (left_b > 0):
            along = dot(between(a, b, left_a / (left_a - left_b)), way)
            start, stop = min(start, along), max(stop, along)
    start, stop = max(start, 0.0), min(stop, length)
    height, climb = dot(normal, p) - plane[3], dot(normal, way)
    highest = max(abs(height + start * climb), abs(height + stop * climb))
    if stop - start > tolerance and highest <= tolerance:
        for corner in range(4):  # beyond this part, a side beside it may be just out of reach
            a, b = _side_from(shapes, host, corner, p)
            span = _along_side(a, b, way, normal, length, 2 * tolerance, 0.0)
            if span[0] < span[1]:
                return start, stop, _wing_of(a, b, way)
        return start, stop, LEFT | RIGHT
    # The line may be the far side of a sliver that is too narrow to count. This stands for it.
    for corner in range(4):
        a, b = _side_from(shapes, host, corner, p)
        a, b = _part_within(a, b, leftwards, 1.99 * tolerance)
        span = _along_side(a, b, way, normal, length, tolerance, tolerance)
        if span[0] < span[1]:
            return span[0], span[1], _wing_of(a, b, way)
    return 0.0, 0.0, 0


@subroutine
def _contact(shapes: Shapes, host: int, guest: int) -> tuple[float, float, int]:
    tolerance = max(tolerance_of(shapes, host), tolerance_of(shapes, guest))
    plane, width = plane_of(shapes, host)
    p, q = corner_of(shapes, guest, 0), corner_of(shapes, guest, 1)
    normal, step = plane[:3], minus(q, p)
    length = math.sqrt(dot(step, step))
    if not (width > NO_WIDTH / 2 * tolerance_of(shapes, host) and length > 0):
        return 0.0, 0.0, 0
    way = step[0] / length, step[1] / length, step[2] / length
    if dot(normal, way) ** 2 < 0.5:
        start, stop, ways = _lying(shapes, host, plane, p, way, length, tolerance)
        if ways:
            return start, stop, ways
    at_p, at_q = dot(normal, p) - plane[3], dot(normal, q) - plane[3]
    if (at_p > 0) == (at_q > 0):
        return 0.0, 0.0, 0
    share = at_p / (at_p - at_q)
    for corner in range(4):
        a = corner_of(shapes, host, corner)
        inward = cross(normal, minus(corner_of(shapes, host, corner + 1), a))
        if dot(inward, minus(between(p, q, share), a)) < -tolerance * math.sqrt(
            dot(inward, inward)
        ):
            return 0.0, 0.0, 0
    return share * length, share * length, THROUGH


@kernel
def _describe(shapes: Shapes, hosts: Ints, guests: Ints, spans: Floats, ways: Ints) -> None:
    for row in range(len(hosts)):
        spans[row, 0], spans[row, 1], ways[row] = _contact(shapes, hosts[row], guests[row])
