"""Where facets meet each other, or meet lines.

Space is split again and again until few shapes are left together. A wall is square to an axis, or
follows one of the facets, which is what separates a fan of slivers or a stack of tilted sheets.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plotter.arrays import Floats, Ints
from plotter.compiled import index, inlined, kernel, on_all_cores, subroutine

FEW = 40  # shapes, which are quicker to try in pairs than to split
SAMPLE = 24
DEEPEST = 96
SHAPES_A_TASK = 20_000
ABOVE, BELOW, ALONG = 1, 2, 4  # ALONG: a whole side is in the plane

Vector = tuple[float, float, float]
Wall = tuple[float, float, float, float]  # a unit normal, and its product with any point in it


@dataclass(frozen=True, eq=False)
class Contacts:
    """Each is the part of one shape, the guest, that lies in a facet, the host."""

    hosts: Ints  # (n,)
    guests: Ints  # (n,): facets, or lines
    segments: Floats  # (n, 2, 3): both ends are the same where a line pierces a facet
    reaches: Ints  # (n, 2): the guest's sides of the host's plane, and the reverse: ABOVE | BELOW
    sides: Ints  # (n, 2): the corner that starts the guest's side in that plane, and the reverse


class _Shapes(NamedTuple):
    points: Floats
    corners: Ints  # (n, 4): facets, and after them lines, as (start, end, end, end)
    facet_count: int
    boxes: Floats  # (n, 6)
    planes: Floats  # (n, 5): a wall, and the facet's width
    tolerance: float


def facet_contacts(points: Floats, facets: Ints, tolerance: float) -> Contacts:
    """Facets that meet along a line. Neighbours, and facets in one plane, are left out."""
    return _contacts(points, facets, len(facets), tolerance)


def line_contacts(points: Floats, facets: Ints, lines: Ints, tolerance: float) -> Contacts:
    """Lines that lie in facets, or pierce them."""
    corners = np.concatenate([facets, lines[:, [0, 1, 1, 1]]], dtype=np.int32)
    if not len(lines):
        corners = corners[:0]
    found = _contacts(points, corners, min(len(facets), len(corners)), tolerance)
    guests = found.guests - len(facets)
    return Contacts(found.hosts, guests, found.segments, found.reaches, found.sides)


def _contacts(points: Floats, corners: Ints, facet_count: int, tolerance: float) -> Contacts:
    count = len(corners)
    boxes, planes = np.empty((count, 6)), np.empty((count, 5))
    shapes = _Shapes(points, corners, facet_count, boxes, planes, tolerance)
    _measure(shapes)
    shared_levels = 2 if count > SHAPES_A_TASK else 0

    def search(path: int) -> Ints:
        stack_room, room = 4 * count + 64, 4 * count + 64
        while True:
            stack, found = np.empty(stack_room, np.int32), np.empty(room, np.int64)
            stack[:count] = np.arange(count, dtype=np.int32)
            nodes = np.empty((DEEPEST, 3), np.int64)
            total = _search(shapes, path, shared_levels, stack, nodes, found)
            if 0 <= total <= room:
                return found[:total]
            stack_room, room = (4 * stack_room, room) if total < 0 else (stack_room, total)

    pairs = np.sort(np.concatenate(list(on_all_cores(search, range(1 << shared_levels)))))
    hosts, guests = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], max(count, 1))
    segments, facts = np.empty((len(hosts), 2, 3)), np.empty((len(hosts), 4), np.int8)
    if len(hosts):
        _describe(shapes, hosts, guests, segments, facts)
    return Contacts(hosts, guests, segments, facts[:, :2], facts[:, 2:])


@inlined
def _corner(shapes: _Shapes, shape: int, corner: int) -> Vector:
    row = shapes.corners[shape, corner & 3]
    return shapes.points[row, 0], shapes.points[row, 1], shapes.points[row, 2]


@inlined
def _minus(p: Vector, q: Vector) -> Vector:
    return p[0] - q[0], p[1] - q[1], p[2] - q[2]


@inlined
def _dot(u: Vector, v: Vector) -> float:
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


@inlined
def _cross(u: Vector, v: Vector) -> Vector:
    return (u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0])


@inlined
def _along(p: Vector, q: Vector, share: float) -> Vector:
    return p[0] + share * (q[0] - p[0]), p[1] + share * (q[1] - p[1]), p[2] + share * (q[2] - p[2])


@inlined
def _wall_through(point: Vector, normal: Vector) -> Wall:
    shrink = 1 / math.sqrt(_dot(normal, normal))
    return normal[0] * shrink, normal[1] * shrink, normal[2] * shrink, _dot(point, normal) * shrink


@inlined
def _plane(shapes: _Shapes, facet: int) -> Wall:
    planes = shapes.planes
    return planes[facet, 0], planes[facet, 1], planes[facet, 2], planes[facet, 3]


@inlined
def _height(wall: Wall, point: Vector, tolerance: float) -> float:
    height = _dot(wall[:3], point) - wall[3]
    return height if abs(height) > tolerance else 0.0


@kernel
def _measure(shapes: _Shapes) -> None:
    for shape in range(len(shapes.corners)):
        a, b = _corner(shapes, shape, 0), _corner(shapes, shape, 1)
        c, d = _corner(shapes, shape, 2), _corner(shapes, shape, 3)
        for axis in range(3):
            low = min(min(a[axis], b[axis]), min(c[axis], d[axis]))
            high = max(max(a[axis], b[axis]), max(c[axis], d[axis]))
            shapes.boxes[shape, axis] = low - shapes.tolerance
            shapes.boxes[shape, 3 + axis] = high + shapes.tolerance
        ac, bd = _minus(c, a), _minus(d, b)
        normal = _cross(ac, bd)
        wall = _wall_through(_along(a, b, 0.5), normal)
        for column in range(4):
            shapes.planes[shape, column] = wall[column]
        shapes.planes[shape, 4] = math.sqrt(_dot(normal, normal) / max(_dot(ac, ac), _dot(bd, bd)))


@subroutine
def _reach(shapes: _Shapes, shape: int, wall: Wall) -> tuple[int, int]:
    """ABOVE, BELOW and ALONG, as they apply; and the corner that starts a side in the wall."""
    reach, side = 0, -1
    here = _height(wall, _corner(shapes, shape, 0), shapes.tolerance)
    for corner in range(4):
        after = _height(wall, _corner(shapes, shape, corner + 1), shapes.tolerance)
        reach |= (here > 0) * ABOVE | (here < 0) * BELOW
        is_side = shapes.corners[shape, corner] != shapes.corners[shape, (corner + 1) & 3]
        if (here == 0) & (after == 0) & is_side:
            reach, side = reach | ALONG, corner
        here = after
    return reach, side


@subroutine
def _part_in(shapes: _Shapes, host: int, guest: int) -> tuple[Vector, Vector, bool]:
    """The guest's chord in the host's plane, cut down to the host; and whether any is left."""
    plane, tolerance = _plane(shapes, host), shapes.tolerance
    start = end = _corner(shapes, guest, 0)
    is_found = False
    for corner in range(4 if guest < shapes.facet_count else 2):
        p, q = _corner(shapes, guest, corner), _corner(shapes, guest, corner + 1)
        at_p, at_q = _height(plane, p, tolerance), _height(plane, q, tolerance)
        if at_p == 0 or at_p * at_q < 0:
            point = p if at_p == 0 else _along(p, q, at_p / (at_p - at_q))
            if not is_found:
                start, end, is_found = point, point, True
            elif point != start:
                end = point
    first, last = 0.0, 1.0
    for corner in range(4):
        p, q = _corner(shapes, host, corner), _corner(shapes, host, corner + 1)
        if p != q:
            fence = _wall_through(p, _cross(plane[:3], _minus(q, p)))
            at_start, at_end = _height(fence, start, tolerance), _height(fence, end, tolerance)
            if at_start < 0 and at_end < 0:
                return start, end, False
            if at_start < 0:
                first = max(first, at_start / (at_start - at_end))
            if at_end < 0:
                last = min(last, at_start / (at_start - at_end))
    return _along(start, end, first), _along(end, start, 1 - last), is_found and first < last


@inlined
def _shared_corners(shapes: _Shapes, one: int, other: int) -> int:
    corners, count = shapes.corners, 0
    for corner in range(4):
        vertex = corners[one, corner]
        is_shared = (vertex == corners[other, 0]) | (vertex == corners[other, 1])
        is_shared |= (vertex == corners[other, 2]) | (vertex == corners[other, 3])
        count += is_shared & (vertex != corners[one, (corner + 1) & 3])
    return count


@subroutine
def _do_meet(shapes: _Shapes, host: int, guest: int) -> bool:
    narrow = 4 * shapes.tolerance
    if not shapes.planes[host, 4] > narrow:
        return False
    if guest >= shapes.facet_count:
        return _part_in(shapes, host, guest)[2]
    if not shapes.planes[guest, 4] > narrow or _shared_corners(shapes, host, guest) > 1:
        return False
    for one, other in ((host, guest), (guest, host)):
        reach = _reach(shapes, one, _plane(shapes, other))[0]
        if reach <= BELOW or reach == ALONG:
            return False
    # Rounding tilts a narrow facet: an angle that it could explain is no angle.
    hinge = _cross(_plane(shapes, host)[:3], _plane(shapes, guest)[:3])
    if (
        _dot(hinge, hinge)
        < (narrow / shapes.planes[host, 4] + narrow / shapes.planes[guest, 4]) ** 2
    ):
        return False
    start, end, is_left = _part_in(shapes, host, guest)
    return is_left and _dot(_minus(end, start), _minus(end, start)) > narrow**2


@kernel
def _describe(shapes: _Shapes, hosts: Ints, guests: Ints, segments: Floats, facts: Ints) -> None:
    for row in range(len(hosts)):
        host, guest = hosts[row], guests[row]
        start, end, _ = _part_in(shapes, host, guest)
        for axis in range(3):
            segments[row, 0, axis], segments[row, 1, axis] = start[axis], end[axis]
        for column, (one, other) in enumerate(((guest, host), (host, guest))):
            reach, side = _reach(shapes, one, _plane(shapes, other))
            facts[row, column], facts[row, 2 + column] = reach & ~ALONG, side


@inlined
def _halves(shapes: _Shapes, shape: int, wall: Wall, axis: int) -> int:
    """ABOVE, BELOW or both. A shape that has only a corner in the wall stays on its own side."""
    if axis < 3:
        is_above, is_below = (
            shapes.boxes[shape, 3 + axis] >= wall[3],
            shapes.boxes[shape, axis] <= wall[3],
        )
        return is_above * ABOVE | is_below * BELOW
    reach = _reach(shapes, shape, wall)[0]
    return reach if reach < ALONG else ABOVE | BELOW


@inlined
def _sampled(stack: Ints, start: int, stop: int, number: int) -> int:
    return index(stack[start + int((number * 0.6180339887 % 1) * (stop - start))])


@subroutine
def _proposed_wall(shapes: _Shapes, stack: Ints, start: int, stop: int, number: int) -> Wall:
    """Square to each axis, through the middle; after those, in a facet or upright on its side."""
    if number < 3:
        middle = 0.0
        for sample in range(SAMPLE):
            shape = _sampled(stack, start, stop, sample)
            middle += (
                0.4763 * shapes.boxes[shape, number] + 0.5237 * shapes.boxes[shape, 3 + number]
            )
        return 1.0 * (number == 0), 1.0 * (number == 1), 1.0 * (number == 2), middle / SAMPLE
    shape = _sampled(stack, start, stop, number + stop)
    if number % 5 == 4:
        return _plane(shapes, shape)
    p, q = _corner(shapes, shape, number % 5), _corner(shapes, shape, number % 5 + 1)
    return _wall_through(p, _cross(_plane(shapes, shape)[:3], _minus(q, p)))


@subroutine
def _best_wall(shapes: _Shapes, stack: Ints, start: int, stop: int) -> tuple[Wall, int]:
    """The wall that leaves the fewest pairs, and its number: -1 if none is worth the split."""
    best, best_number, least = (0.0, 0.0, 0.0, 0.0), -1, 0.9
    for number in range(3 + min((stop - start) // 16, 60)):
        if number >= 3 and least < 0.75:
            break
        wall = _proposed_wall(shapes, stack, start, stop, number)
        above = below = 0
        for sample in range(SAMPLE):
            halves = _halves(shapes, _sampled(stack, start, stop, sample), wall, number)
            above, below = above + (halves & ABOVE), below + (halves >> 1)
        share = (above**2 + below**2) / SAMPLE**2
        if share < least:
            best, best_number, least = wall, number, share
    return best, best_number


@subroutine
def _try_pairs(shapes: _Shapes, stack: Ints, start: int, stop: int, found: Ints, count: int) -> int:
    boxes = shapes.boxes
    first_line = start
    while first_line < stop and stack[first_line] < shapes.facet_count:
        first_line += 1
    has_lines = shapes.facet_count < len(boxes)
    for place in range(start, first_line):
        host = index(stack[place])
        for other in range(first_line if has_lines else place + 1, stop):
            guest = index(stack[other])
            overlap = True
            for axis in range(3):
                overlap &= boxes[host, axis] <= boxes[guest, 3 + axis]
                overlap &= boxes[guest, axis] <= boxes[host, 3 + axis]
            if overlap and _do_meet(shapes, host, guest):
                if count < len(found):
                    found[count] = host * len(boxes) + guest
                count += 1
    return count


@kernel
def _search(shapes: _Shapes, path: int, levels: int, stack: Ints, nodes: Ints, found: Ints) -> int:
    """Counts the pairs, and stores those that fit; -1 if the stack is too small.

    For the first `levels` splits it takes only the half that the bits of `path` name.
    """
    nodes[0, 0], nodes[0, 1], nodes[0, 2] = 0, len(shapes.corners), 0
    count, waiting = index(0), 1
    while waiting:
        waiting -= 1
        start, stop, level = nodes[waiting, 0], nodes[waiting, 1], nodes[waiting, 2]
        wall, number = (0.0, 0.0, 0.0, 0.0), -1
        is_mixed = stop > start and stack[start] < shapes.facet_count
        if not is_mixed or stack[stop - 1] < shapes.facet_count < len(shapes.corners):
            continue
        if stop - start > FEW and level + 2 < DEEPEST:
            wall, number = _best_wall(shapes, stack, start, stop)
        if number < 0:
            if level >= levels or path >> level == 0:
                count = _try_pairs(shapes, stack, start, stop, found, count)
            continue
        if 2 * stop - start >= len(stack):
            return -1
        below, above = start, stop
        for place in range(start, stop):
            shape = index(stack[place])
            halves = _halves(shapes, shape, wall, number)
            stack[below] = stack[above] = shape
            below, above = below + (halves >> 1), above + (halves & ABOVE)
        for half, (first, last) in enumerate(((start, below), (stop, above))):
            if level >= levels or (path >> level) & 1 == half:
                nodes[waiting, 0], nodes[waiting, 1], nodes[waiting, 2] = first, last, level + 1
                waiting += 1
    return count
