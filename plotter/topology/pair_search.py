"""Which facets meet each other; or which may meet lines, or which lines may meet points.

Space is split again and again until few shapes are left together. A wall is square to an axis, or
follows one of the facets, which is what separates a fan of slivers or a stack of tilted sheets.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from plotter.base.arrays import Flags, Floats, Ints
from plotter.base.compiled import (
    index,
    inlined,
    kernel,
    on_all_cores,
    subroutine,
    thread_count,
)
from plotter.base.vectors import cross, dot, minus
from plotter.topology.facet_pairs import (
    ABOVE,
    ALONG,
    BELOW,
    Shapes,
    Wall,
    corner_of,
    describe,
    plane_of,
    reach_of,
    tolerance_of,
    wall_through,
)
from plotter.topology.fans import add_to_fans, is_plain
from plotter.topology.pair_sieve import BLOCK, COLUMNS, FEW, Search, try_pairs
from plotter.topology.tolerances import NO_WIDTH, Slack

SAMPLE = 24
DEEPEST = 96
ROOM_A_SHAPE = 24  # pairs; memory that is never written costs nothing
SHAPES_A_TASK, MOST_A_TASK = 20_000, 400_000
NO_STACK_ROOM, NO_BENCH_ROOM = -1, -2


@dataclass(frozen=True, eq=False)
class Contacts:
    """Each is the part of one facet, the guest, that lies in another, the host."""

    hosts: Ints  # (n,)
    guests: Ints  # (n,)
    segments: Floats  # (n, 2, 3)
    reaches: Ints  # (n, 2): the guest's sides of the host's plane, and the reverse: ABOVE | BELOW
    sides: Ints  # (n, 2): the corner that starts the guest's side in that plane, and the reverse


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
        stack_room, bench_room = 4 * count + 64, 4 * FEW
        room = (ROOM_A_SHAPE * count >> shared_levels) + 4096
        while True:
            stack, found = np.empty(stack_room, np.int32), np.empty(room, np.int64)
            stack[:count] = np.arange(count, dtype=np.int32)
            bench = np.empty((bench_room, COLUMNS))
            leaf = np.zeros((6, bench_room + BLOCK), np.float32)
            holders = np.zeros(len(are_plain), np.int64)
            nodes, floors = np.empty((DEEPEST, 3), np.int64), np.full((DEEPEST, 3), -np.inf, "f4")
            work = Search(shapes, boxes, stack, bench, leaf, are_plain, holders, found)
            total = _search(work, path, shared_levels, nodes, floors)
            if 0 <= total <= room:
                return found[:total].copy()
            if total == NO_BENCH_ROOM:
                bench_room = min(16 * bench_room, count)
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
def _halves(work: Search, shape: int, wall: Wall, axis: int) -> int:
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
def _sample(work: Search, start: int, stop: int, number: int) -> int:
    """Golden-ratio steps spread evenly, and do not fall in with the rows of a regular mesh."""
    return index(work.stack[np.uintp(start + ((number * 40503 & 0xFFFF) * (stop - start) >> 16))])


@subroutine
def _square_wall(work: Search, start: int, stop: int) -> tuple[Wall, int, float]:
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
def _slanting_wall(work: Search, start: int, stop: int, number: int) -> Wall:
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
def _best_wall(work: Search, start: int, stop: int) -> tuple[Wall, int]:
    """The wall that leaves the fewest pairs, and its number: -1 if none is worth the split."""
    best, best_number, least = _square_wall(work, start, stop)
    # To give up on a crowd is so dear that any gain will do, and is sought for longer.
    worst = 1.0 if stop - start > 4 * FEW else 0.9
    if least >= worst:
        best_number, least = -1, worst
    for number in range(3, 3 + (stop - start) // 16):
        if least < (0.75 if number < 63 else 0.9):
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


@kernel
def _search(work: Search, path: int, levels: int, nodes: Ints, floors: NDArray[np.float32]) -> int:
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
            if stop - start > len(work.bench):
                return NO_BENCH_ROOM
            if level >= levels or path >> level == 0:
                under = floors[waiting, 0], floors[waiting, 1], floors[waiting, 2]
                count = try_pairs(work, start, stop - start, under, count)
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
