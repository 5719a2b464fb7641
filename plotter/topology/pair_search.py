"""Which facets meet each other; or which may meet lines, or which lines may meet points.

Space is split again and again until few shapes are left together. A wall is square to an axis, or
follows one of the facets, which is what separates a fan of slivers or a stack of tilted sheets.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plotter.base.arrays import Flags, Floats, Ints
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
from plotter.base.vectors import cross, dot, minus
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
from plotter.topology.fans import add_to_fans, is_plain
from plotter.topology.tolerances import NO_WIDTH, Slack

FEW = 63  # shapes, which are quicker to try in pairs than to split; a word has a bit for each
SAMPLE = 24
DEEPEST = 96
ROOM_A_SHAPE = 24  # pairs; memory that is never written costs nothing
SHAPES_A_TASK, MOST_A_TASK = 20_000, 400_000
NO_STACK_ROOM, NO_BENCH_ROOM = -1, -2
BLOCK = 16  # shapes to a pass of the sieve
PLANE, IS_QUAD, TOLERANCE, ROWS = 12, 16, 17, 18  # rows of the bench, after the corners

Floors = tuple[np.float32, np.float32, np.float32]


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
    leaf: NDArray[np.float32]  # (6, room): their boxes
    are_plain: Flags  # of the points: see fans.py
    holders: Ints  # for each of those, a bit for each facet of the leaf that has it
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
    fans = np.zeros((len(shapes.points) * (shapes.host_count == count), 3), np.int64)
    are_plain = np.empty(len(fans), bool)
    _measure(shapes, boxes, fans, are_plain)
    del fans
    # Each task makes the first splits anew, so there are no more than the cores and Ctrl-C need.
    tasks = max(min(thread_count(), 4) if count > SHAPES_A_TASK else 1, count // MOST_A_TASK)
    shared_levels = (tasks - 1).bit_length()

    def search(path: int) -> Ints:
        stack_room, bench_room, room = 4 * count + 64, 4 * FEW, ROOM_A_SHAPE * count + 4096
        while True:
            stack, found = np.empty(stack_room, np.int32), np.empty(room, np.int64)
            stack[:count] = np.arange(count, dtype=np.int32)
            bench = np.empty((ROWS, bench_room + 8))
            leaf = np.zeros((6, bench_room + BLOCK), np.float32)
            holders = np.zeros(len(are_plain), np.int64)
            nodes, floors = np.empty((DEEPEST, 3), np.int64), np.full((DEEPEST, 3), -np.inf, "f4")
            work = _Search(shapes, boxes, stack, bench, leaf, are_plain, holders, found)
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
def _measure(shapes: Shapes, boxes: NDArray[np.float32], fans: Ints, are_plain: Flags) -> None:
    for shape in range(len(boxes)):
        a, b = corner_of(shapes, shape, 0), corner_of(shapes, shape, 1)
        c, d = corner_of(shapes, shape, 2), corner_of(shapes, shape, 3)
        tolerance, span = tolerance_of(shapes, shape), 0.0
        for axis in range(3):
            low = min(min(a[axis], b[axis]), min(c[axis], d[axis])) - tolerance
            high = max(max(a[axis], b[axis]), max(c[axis], d[axis])) + tolerance
            boxes[shape, axis], boxes[shape, 3 + axis] = low, high
            span += high - low
        if len(fans):
            add_to_fans(fans, shapes, shape, 2 * NO_WIDTH * tolerance * span)
    for vertex in range(len(fans)):
        are_plain[vertex] = is_plain(fans, vertex)


@inlined
def _halves(work: _Search, shape: int, wall: Wall, axis: int) -> int:
    """ABOVE, BELOW or both. A shape that has only a corner in the wall stays on its own side."""
    if axis < 3:  # rounding keeps the order of two numbers, so boxes that touched still do
        row = np.uintp(shape)
        is_above, is_below = work.boxes[row, 3 + axis] >= wall[3], work.boxes[row, axis] <= wall[3]
        return is_above * ABOVE | is_below * BELOW
    tolerance, low, high = tolerance_of(work.shapes, shape), np.inf, -np.inf
    nearest = np.inf
    for corner in range(4):
        height = dot(wall[:3], corner_of(work.shapes, shape, corner)) - wall[3]
        low, high, nearest = min(low, height), max(high, height), min(nearest, abs(height))
    if tolerance < nearest < np.inf:
        return (high > 0) * ABOVE | (low < 0) * BELOW
    reach = reach_of(work.shapes, shape, wall, tolerance)[0]
    return reach if 0 < reach < ALONG else ABOVE | BELOW


@inlined
def _sample(work: _Search, start: int, stop: int, number: int) -> int:
    """Golden-ratio steps spread evenly, and do not fall in with the rows of a regular mesh."""
    return index(work.stack[np.uintp(start + ((number * 40503 & 0xFFFF) * (stop - start) >> 16))])


@subroutine
def _square_wall(work: _Search, start: int, stop: int) -> tuple[Wall, int, float]:
    """The best through the middle and square to an axis; that axis; and the share of pairs left."""
    leaf, best, least, place = work.leaf, index(0), 2.0, 0.0
    for sample in range(SAMPLE):
        shape = np.uintp(_sample(work, start, stop, sample))
        for side in range(6):
            leaf[side, sample] = work.boxes[shape, side]
    for axis in range(3):
        total, above, below = 0.0, 0, 0
        for sample in range(SAMPLE):
            total += 0.4763 * leaf[axis, sample] + 0.5237 * leaf[3 + axis, sample]
        middle = np.float32(total / SAMPLE)  # as a floor will hold it
        for sample in range(SAMPLE):
            above += leaf[3 + axis, sample] >= middle
            below += leaf[axis, sample] <= middle
        share = (above**2 + below**2) / SAMPLE**2
        if share < least:
            best, least, place = axis, share, float(middle)
    return (1.0 * (best == 0), 1.0 * (best == 1), 1.0 * (best == 2), place), best, least


@subroutine
def _slanting_wall(work: _Search, start: int, stop: int, number: int) -> Wall:
    """In a facet, or upright on its side."""
    shapes, shape = work.shapes, _sample(work, start, stop, number + stop)
    plane, width = plane_of(shapes, shape)
    if not width > 0:  # a line: the wall holds it, and faces some other shape
        p, other = corner_of(shapes, shape, 0), _sample(work, start, stop, number)
        step = minus(corner_of(shapes, shape, 1), p)
        return wall_through(p, cross(step, cross(step, minus(corner_of(shapes, other, 1), p))))
    if number % 5 == 4:
        return plane
    p, q = corner_of(shapes, shape, number % 5), corner_of(shapes, shape, number % 5 + 1)
    return wall_through(p, cross(plane[:3], minus(q, p)))


@subroutine
def _best_wall(work: _Search, start: int, stop: int) -> tuple[Wall, int]:
    """The wall that leaves the fewest pairs, and its number: -1 if none is worth the split."""
    best, best_number, least = _square_wall(work, start, stop)
    if least >= 0.9:
        best_number, least = -1, 0.9
    for number in range(3, 3 + min((stop - start) // 16, 60)):
        if least < 0.75:
            break
        wall = _slanting_wall(work, start, stop, number)
        above = below = 0
        for sample in range(SAMPLE):
            halves = _halves(work, _sample(work, start, stop, sample), wall, number)
            above, below = above + (halves & ABOVE), below + (halves >> 1)
        share = (above**2 + below**2) / SAMPLE**2
        if share < least:
            best, best_number, least = wall, number, share
    return best, best_number


@subroutine
def _put(work: _Search, column: int, shape: int) -> None:
    shapes, bench, at = work.shapes, work.bench, np.uintp(column)
    for corner in range(4):
        for axis, value in enumerate(corner_of(shapes, shape, corner)):
            bench[3 * corner + axis, at] = value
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
def _sieve(leaf: NDArray[np.float32], host: int, first: int, floors: Floors) -> int:
    """A bit for each shape whose box meets the host's.

    Two boxes that both reach below a floor of the leaf have met in the leaves under it.
    """
    hits, mine = np.int32(0), np.uintp(host)
    for lane in range(BLOCK):
        its, is_hit = np.uintp(first + lane), True
        for axis in range(3):
            low = max(leaf[axis, mine], leaf[axis, its])
            high = min(leaf[3 + axis, mine], leaf[3 + axis, its])
            is_hit &= (low <= high) & (low > floors[axis])
        hits = np.int32(hits | np.int32(index(is_hit) << lane))
    return index(hits)


@inlined
def _hold(work: _Search, shape: int, bit: int, kept: int) -> None:
    for vertex in work.shapes.corners[np.uintp(shape)]:
        row = np.uintp(vertex)
        work.holders[row] = work.holders[row] & kept | bit * work.are_plain[row]


@subroutine
def _try_pairs(work: _Search, start: int, size: int, floors: Floors, count: int) -> int:
    shapes, stack, bench, hosts = work.shapes, work.stack, work.bench, 0
    has_guests = shapes.host_count < len(shapes.corners)
    has_bits = size <= FEW and not has_guests
    for column in range(size):
        shape = index(stack[np.uintp(start + column)])
        for side in range(6):
            work.leaf[side, np.uintp(column)] = work.boxes[np.uintp(shape), side]
        bench[TOLERANCE, np.uintp(column)] = -1.0  # the rest is put there when it is needed
        hosts += shape < shapes.host_count
        if has_bits:
            _hold(work, shape, 1 << column, index(-1))
    for mine in range(hosts):
        host, beside = index(stack[np.uintp(start + mine)]), 0
        if has_bits:
            for vertex in shapes.corners[np.uintp(host)]:
                beside |= work.holders[np.uintp(vertex)]
        for first in range(hosts if has_guests else mine + 1, size, FEW - 1):
            lanes, hits = min(size - first, FEW - 1), 0
            for lane in range(0, lanes, BLOCK):
                hits |= _sieve(work.leaf, mine, first + lane, floors) << lane
            hits &= (1 << lanes) - 1 & ~(beside >> (first & 63))
            if hits and bench[TOLERANCE, np.uintp(mine)] < 0:
                _put(work, mine, host)
            while hits:
                lane = 63 - leading_zeros(hits)
                its, hits = first + lane, hits ^ 1 << lane
                guest = index(stack[np.uintp(start + its)])
                if bench[TOLERANCE, np.uintp(its)] < 0:
                    _put(work, its, guest)
                tolerance = max(bench[TOLERANCE, np.uintp(mine)], bench[TOLERANCE, np.uintp(its)])
                if has_guests:
                    is_pair = _reaches(bench, its, mine, tolerance)
                    is_pair &= not _is_end_of(shapes, guest, host)
                else:
                    is_pair = (
                        _cuts(bench, mine, its, tolerance)
                        and _cuts(bench, its, mine, tolerance)
                        and not are_neighbours(shapes, host, guest)
                        and do_meet(shapes, host, guest)
                    )
                if is_pair:
                    if count < len(work.found):
                        work.found[count] = host * len(shapes.corners) + guest
                    count += 1
    for column in range(size * has_bits):
        _hold(work, index(stack[np.uintp(start + column)]), index(0), index(0))
    return count


@kernel
def _search(work: _Search, path: int, levels: int, nodes: Ints, floors: NDArray[np.float32]) -> int:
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
            if stop - start + 8 > work.bench.shape[1]:
                return NO_BENCH_ROOM
            if level >= levels or path >> level == 0:
                under = floors[waiting, 0], floors[waiting, 1], floors[waiting, 2]
                count = _try_pairs(work, start, stop - start, under, count)
            continue
        if 2 * stop - start >= len(stack):
            return NO_STACK_ROOM
        below, above = start, stop
        for place in range(start, stop):
            shape = index(stack[np.uintp(place)])
            halves = _halves(work, shape, wall, number)
            stack[np.uintp(below)] = stack[np.uintp(above)] = shape
            below, above = below + (halves >> 1), above + (halves & ABOVE)
        inherited = floors[waiting, 0], floors[waiting, 1], floors[waiting, 2]
        for half, (first, last) in enumerate(((start, below), (stop, above))):
            if level >= levels or (path >> level) & 1 == half:
                nodes[waiting, 0], nodes[waiting, 1], nodes[waiting, 2] = first, last, level + 1
                for axis in range(3):
                    raised = wall[3] if half and axis == number else -np.inf
                    floors[waiting, axis] = max(inherited[axis], raised)
                waiting += 1
    return count
