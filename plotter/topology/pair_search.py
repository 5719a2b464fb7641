"""Which facets meet each other; or which may meet lines, or which lines may meet points.

Space is split again and again until few shapes are left together. A wall is square to an axis, or
follows one of the facets, which is what separates a fan of slivers or a stack of tilted sheets.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import (
    index,
    inlined,
    kernel,
    leading_zeros,
    on_all_cores,
    subroutine,
    thread_count,
    vectorised,
)
from plotter.base.vectors import Point, cross, minus, point_at, sampled
from plotter.topology.facet_pairs import (
    ABOVE,
    ALONG,
    BELOW,
    Shapes,
    Wall,
    are_neighbours,
    corner_of,
    describe,
    do_meet,
    plane_of,
    reach_of,
    tolerance_of,
    wall_through,
)
from plotter.topology.tolerances import Slack

FEW = 64  # shapes, which are quicker to try in pairs than to split
SAMPLE = 24
DEEPEST = 96
ROOM_A_SHAPE = 24  # pairs; memory that is never written costs nothing
SHAPES_A_TASK, MOST_A_TASK = 20_000, 400_000
NO_STACK_ROOM, NO_BENCH_ROOM = -1, -2
BLOCK = 32  # shapes to a pass of the sieve
BOX, PLANE, IS_QUAD, TOLERANCE, ROWS = 12, 18, 22, 23, 24  # rows of the bench, after corners


@dataclass(frozen=True, eq=False)
class Contacts:
    """Each is the part of one facet, the guest, that lies in another, the host."""

    hosts: Ints  # (n,)
    guests: Ints  # (n,)
    segments: Floats  # (n, 2, 3)
    reaches: Ints  # (n, 2): the guest's sides of the host's plane, and the reverse: ABOVE | BELOW
    sides: Ints  # (n, 2): the corner that starts the guest's side in that plane, and the reverse


class _Search(NamedTuple):
    shapes: Shapes
    boxes: NDArray[np.float32]  # (n, 6)
    stack: Ints  # the shapes of the nodes that are waiting, each node's in rising order
    bench: Floats  # (ROWS, room): the shapes of one leaf, a column each
    found: Ints


def facet_contacts(points: Floats, facets: Ints, slack: Slack) -> Contacts:
    """Facets that meet along a line. Neighbours, and facets in one plane, are left out."""
    shapes = Shapes(points, facets, len(facets), slack)
    hosts, guests = pairs_of(shapes)
    segments, facts = np.empty((len(hosts), 2, 3)), np.empty((len(hosts), 4), np.int8)
    if len(hosts):
        describe(shapes, hosts, guests, segments, facts)
    return Contacts(hosts, guests, segments, facts[:, :2], facts[:, 2:])


def pairs_of(shapes: Shapes) -> tuple[Ints, Ints]:
    """Hosts that meet each other; or, if there are guests, hosts and guests that may meet."""
    count = len(shapes.corners)
    boxes = np.empty((count, 6), np.float32)
    _measure(shapes, boxes)
    # Each task makes the first splits anew, so there are no more than the cores and Ctrl-C need.
    tasks = max(min(thread_count(), 4) if count > SHAPES_A_TASK else 1, count // MOST_A_TASK)
    shared_levels = (tasks - 1).bit_length()

    def search(path: int) -> Ints:
        stack_room, bench_room, room = 4 * count + 64, 4 * FEW, ROOM_A_SHAPE * count + 4096
        while True:
            stack, found = np.empty(stack_room, np.int32), np.empty(room, np.int64)
            stack[:count] = np.arange(count, dtype=np.int32)
            bench = np.empty((ROWS, bench_room + 8))
            nodes, floors = np.empty((DEEPEST, 3), np.int64), np.full((DEEPEST, 3), -np.inf)
            work = _Search(shapes, boxes, stack, bench, found)
            total = _search(work, path, shared_levels, nodes, floors)
            if 0 <= total <= room:
                return found[:total].copy()
            if total == NO_BENCH_ROOM:
                bench_room = count
            elif total == NO_STACK_ROOM:
                stack_room *= 4
            else:
                room = total

    pairs = np.sort(np.concatenate(list(on_all_cores(search, range(1 << shared_levels)))))
    return np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], max(count, 1))


@kernel
def _measure(shapes: Shapes, boxes: NDArray[np.float32]) -> None:
    for shape in range(len(boxes)):
        a, b = corner_of(shapes, shape, 0), corner_of(shapes, shape, 1)
        c, d = corner_of(shapes, shape, 2), corner_of(shapes, shape, 3)
        tolerance = tolerance_of(shapes, shape)
        for axis in range(3):
            low = min(min(a[axis], b[axis]), min(c[axis], d[axis])) - tolerance
            high = max(max(a[axis], b[axis]), max(c[axis], d[axis])) + tolerance
            boxes[shape, axis], boxes[shape, 3 + axis] = low, high


@inlined
def _halves(work: _Search, shape: int, wall: Wall, axis: int) -> int:
    """ABOVE, BELOW or both. A shape that has only a corner in the wall stays on its own side."""
    if axis < 3:  # rounding keeps the order of two numbers, so boxes that touched still do
        row = np.uintp(shape)
        is_above, is_below = work.boxes[row, 3 + axis] >= wall[3], work.boxes[row, axis] <= wall[3]
        return is_above * ABOVE | is_below * BELOW
    reach = reach_of(work.shapes, shape, wall, tolerance_of(work.shapes, shape))[0]
    return reach if 0 < reach < ALONG else ABOVE | BELOW


@subroutine
def _proposed_wall(work: _Search, start: int, stop: int, number: int) -> Wall:
    """Square to each axis, through the middle; after those, in a facet or upright on its side."""
    if number < 3:
        middle = 0.0
        for sample in range(SAMPLE):
            box = work.boxes[work.stack[sampled(start, stop, sample)]]
            middle += 0.4763 * box[number] + 0.5237 * box[3 + number]
        return 1.0 * (number == 0), 1.0 * (number == 1), 1.0 * (number == 2), middle / SAMPLE
    shapes, shape = work.shapes, index(work.stack[sampled(start, stop, number + stop)])
    plane, width = plane_of(shapes, shape)
    if not width > 0:  # a line: the wall holds it, and faces some other shape
        p, other = corner_of(shapes, shape, 0), index(work.stack[sampled(start, stop, number)])
        step = minus(corner_of(shapes, shape, 1), p)
        return wall_through(p, cross(step, cross(step, minus(corner_of(shapes, other, 1), p))))
    if number % 5 == 4:
        return plane
    p, q = corner_of(shapes, shape, number % 5), corner_of(shapes, shape, number % 5 + 1)
    return wall_through(p, cross(plane[:3], minus(q, p)))


@subroutine
def _best_wall(work: _Search, start: int, stop: int) -> tuple[Wall, int]:
    """The wall that leaves the fewest pairs, and its number: -1 if none is worth the split."""
    best, best_number, least = (0.0, 0.0, 0.0, 0.0), -1, 0.9
    for number in range(3 + min((stop - start) // 16, 60)):
        if number >= 3 and least < 0.75:
            break
        wall = _proposed_wall(work, start, stop, number)
        above = below = 0
        for sample in range(SAMPLE):
            halves = _halves(work, index(work.stack[sampled(start, stop, sample)]), wall, number)
            above, below = above + (halves & ABOVE), below + (halves >> 1)
        share = (above**2 + below**2) / SAMPLE**2
        if share < least:
            best, best_number, least = wall, number, share
    return best, best_number


@inlined
def _put(work: _Search, column: int, shape: int) -> None:
    shapes, bench, at = work.shapes, work.bench, np.uintp(column)
    for corner in range(4):
        for axis, value in enumerate(corner_of(shapes, shape, corner)):
            bench[3 * corner + axis, at] = value
    for side in range(6):
        bench[BOX + side, at] = work.boxes[shape, side]
    plane, width = plane_of(shapes, shape)
    for part in range(4):
        bench[PLANE + part, at] = plane[part] if width > 0 else 0.0
    bench[IS_QUAD, at] = shapes.corners[shape, 2] != shapes.corners[shape, 3]
    bench[TOLERANCE, at] = tolerance_of(shapes, shape)


@vectorised
def _height(bench: Floats, shape: int, corner: int, other: int) -> float:
    row, mine, its = 3 * corner, np.uintp(shape), np.uintp(other)
    height = bench[row, mine] * bench[PLANE, its] - bench[PLANE + 3, its]
    height += bench[row + 1, mine] * bench[PLANE + 1, its]
    return height + bench[row + 2, mine] * bench[PLANE + 2, its]


@vectorised
def _cuts(bench: Floats, shape: int, other: int, tolerance: float) -> bool:
    """Whether a facet goes through the plane of another, or stands on it with a whole side."""
    a, b = _height(bench, shape, 0, other), _height(bench, shape, 1, other)
    c, d = _height(bench, shape, 2, other), _height(bench, shape, 3, other)
    is_above = max(max(a, b), max(c, d)) > tolerance
    is_below = min(min(a, b), min(c, d)) < -tolerance
    a, b, c, d = abs(a), abs(b), abs(c), abs(d)
    stands = min(max(a, min(b, d)), max(b, c)) <= tolerance
    stands |= (max(c, d) <= tolerance) & (bench[IS_QUAD, np.uintp(shape)] > 0)
    return (is_above & is_below) | (stands & (is_above | is_below))


@vectorised
def _reaches(bench: Floats, line: int, host: int, tolerance: float) -> bool:
    """Whether a line comes near the plane of a facet. Any point does, to a host that has none."""
    a, b = _height(bench, line, 0, host), _height(bench, line, 1, host)
    return (min(a, b) <= tolerance) & (max(a, b) >= -tolerance)


@inlined
def _is_end_of(shapes: Shapes, guest: int, host: int) -> bool:
    """Whether the guest is a point, and one of the host's first two corners."""
    point, ends = shapes.corners[np.uintp(guest), 0], shapes.corners[np.uintp(host)]
    return (point == shapes.corners[np.uintp(guest), 1]) & ((point == ends[0]) | (point == ends[1]))


@vectorised
def _sieve(bench: Floats, host: int, first: int, count: int, floors: Point) -> int:
    """A bit for each shape whose box meets the host's.

    Two boxes that both reach below a floor of the leaf have met in the leaves under it.
    """
    hits, mine = 0, np.uintp(host)
    for lane in range(count):
        its, is_hit = np.uintp(first + lane), True
        for axis in range(3):
            low = max(bench[BOX + axis, mine], bench[BOX + axis, its])
            high = min(bench[BOX + 3 + axis, mine], bench[BOX + 3 + axis, its])
            is_hit &= (low <= high) & (low > floors[axis])
        hits |= index(is_hit) << lane
    return hits


@subroutine
def _try_pairs(work: _Search, start: int, size: int, floors: Point, count: int) -> int:
    shapes, stack, bench, hosts = work.shapes, work.stack, work.bench, 0
    for column in range(size):
        _put(work, column, index(stack[start + column]))
        hosts += stack[start + column] < shapes.host_count
    has_guests = shapes.host_count < len(shapes.corners)
    for mine in range(hosts):
        host = index(stack[start + mine])
        for first in range(hosts if has_guests else mine + 1, size, BLOCK):
            lanes = min(size - first, BLOCK)
            hits = _sieve(bench, mine, first, (lanes + 3) & -4, floors) & (1 << lanes) - 1
            while hits:
                lane = 63 - leading_zeros(hits)
                its, hits = first + lane, hits ^ 1 << lane
                guest = index(stack[np.uintp(start + its)])
                tolerance = max(bench[TOLERANCE, np.uintp(mine)], bench[TOLERANCE, np.uintp(its)])
                if has_guests:
                    is_pair = _reaches(bench, its, mine, tolerance)
                    is_pair &= not _is_end_of(shapes, guest, host)
                else:
                    is_pair = (
                        _cuts(bench, mine, its, tolerance)
                        and not are_neighbours(shapes, host, guest)
                        and _cuts(bench, its, mine, tolerance)
                        and do_meet(shapes, host, guest)
                    )
                if is_pair:
                    if count < len(work.found):
                        work.found[count] = host * len(shapes.corners) + guest
                    count += 1
    return count


@kernel
def _search(work: _Search, path: int, levels: int, nodes: Ints, floors: Floats) -> int:
    """Counts the pairs, and stores those that fit.

    For the first `levels` splits it takes only the half that the bits of `path` name.
    """
    shapes, stack = work.shapes, work.stack
    nodes[0, 0], nodes[0, 1], nodes[0, 2] = 0, len(shapes.corners), 0
    count, waiting = index(0), 1
    while waiting:
        waiting -= 1
        start, stop, level = nodes[waiting]
        wall, number = (0.0, 0.0, 0.0, 0.0), -1
        is_mixed = stop > start and stack[start] < shapes.host_count
        if not is_mixed or stack[stop - 1] < shapes.host_count < len(shapes.corners):
            continue
        if stop - start > FEW and level + 2 < DEEPEST:
            wall, number = _best_wall(work, start, stop)
        if number < 0:
            if stop - start + 4 > work.bench.shape[1]:
                return NO_BENCH_ROOM
            if level >= levels or path >> level == 0:
                count = _try_pairs(work, start, stop - start, point_at(floors, waiting), count)
            continue
        if 2 * stop - start >= len(stack):
            return NO_STACK_ROOM
        below, above = start, stop
        for place in range(start, stop):
            shape = index(stack[np.uintp(place)])
            halves = _halves(work, shape, wall, number)
            stack[np.uintp(below)] = stack[np.uintp(above)] = shape
            below, above = below + (halves >> 1), above + (halves & ABOVE)
        inherited = point_at(floors, waiting)
        for half, (first, last) in enumerate(((start, below), (stop, above))):
            if level >= levels or (path >> level) & 1 == half:
                nodes[waiting, 0], nodes[waiting, 1], nodes[waiting, 2] = first, last, level + 1
                for axis in range(3):
                    raised = wall[3] if half and axis == number else -np.inf
                    floors[waiting, axis] = max(inherited[axis], raised)
                waiting += 1
    return count
