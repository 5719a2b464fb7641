"""Trying in pairs the few shapes that the search for contacts has left together, in a leaf."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from plotter.base.arrays import Flags, Floats, Ints
from plotter.base.compiled import (
    index,
    inlined,
    leading_zeros,
    subroutine,
    vectorised,
)
from plotter.topology.facet_pairs import (
    Shapes,
    are_neighbours,
    corner_of,
    do_meet,
    plane_of,
    tolerance_of,
)

FEW = 63  # shapes, which are quicker to try in pairs than to split; a word has a bit for each
BLOCK = 16  # shapes to a pass of the sieve
PLANE, IS_QUAD, TOLERANCE, COLUMNS = 12, 16, 17, 18  # of the bench, after the corners

Floors = tuple[np.float32, np.float32, np.float32]


class Search(NamedTuple):
    shapes: Shapes
    boxes: NDArray[np.float32]  # (n, 6)
    stack: Ints  # the shapes of the nodes that are waiting, each node's in rising order
    bench: Floats  # (room, COLUMNS): the shapes of one leaf
    leaf: NDArray[np.float32]  # (6, room): their boxes, a column each
    are_plain: Flags  # of the points: see fans.py
    holders: Ints  # for each of those, a bit for each facet of the leaf that has it
    found: Ints


@subroutine
def _put(work: Search, column: int, shape: int) -> None:
    shapes, bench, at = work.shapes, work.bench, np.uintp(column)
    for corner in range(4):
        for axis, value in enumerate(corner_of(shapes, shape, corner)):
            bench[at, 3 * corner + axis] = value
    plane, width = plane_of(shapes, shape)
    for part in range(4):
        bench[at, PLANE + part] = plane[part] if width > 0 else 0.0
    bench[at, IS_QUAD] = shapes.corners[shape, 2] != shapes.corners[shape, 3]
    bench[at, TOLERANCE] = tolerance_of(shapes, shape)


@vectorised
def _height(bench: Floats, shape: int, corner: int, other: int) -> float:
    x, mine, its = 3 * corner, np.uintp(shape), np.uintp(other)
    height = bench[mine, x] * bench[its, PLANE] - bench[its, PLANE + 3]
    height += bench[mine, x + 1] * bench[its, PLANE + 1]
    return height + bench[mine, x + 2] * bench[its, PLANE + 2]


@vectorised
def _cuts(bench: Floats, shape: int, other: int, tolerance: float) -> bool:
    """Whether a facet goes through the plane of another, or stands on it with a whole side."""
    a, b = _height(bench, shape, 0, other), _height(bench, shape, 1, other)
    c, d = _height(bench, shape, 2, other), _height(bench, shape, 3, other)
    is_above = max(max(a, b), max(c, d)) > tolerance
    is_below = min(min(a, b), min(c, d)) < -tolerance
    a, b, c, d = abs(a), abs(b), abs(c), abs(d)
    stands = min(max(a, min(b, d)), max(b, c)) <= tolerance
    stands |= (max(c, d) <= tolerance) & (bench[np.uintp(shape), IS_QUAD] > 0)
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
def _hold(work: Search, shape: int, bit: int, kept: int) -> None:
    for vertex in work.shapes.corners[np.uintp(shape)]:
        row = np.uintp(vertex)
        work.holders[row] = work.holders[row] & kept | bit * work.are_plain[row]


@subroutine
def try_pairs(work: Search, start: int, size: int, floors: Floors, count: int) -> int:
    shapes, stack, bench, hosts = work.shapes, work.stack, work.bench, 0
    has_guests = shapes.host_count < len(shapes.corners)
    has_bits = size <= FEW and not has_guests
    for column in range(size):
        shape = index(stack[np.uintp(start + column)])
        for side in range(6):
            work.leaf[side, np.uintp(column)] = work.boxes[np.uintp(shape), side]
        bench[np.uintp(column), TOLERANCE] = -1.0  # the rest is put there when it is needed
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
            if hits and bench[np.uintp(mine), TOLERANCE] < 0:
                _put(work, mine, host)
            while hits:
                lane = 63 - leading_zeros(hits)
                its, hits = first + lane, hits ^ 1 << lane
                guest = index(stack[np.uintp(start + its)])
                if bench[np.uintp(its), TOLERANCE] < 0:
                    _put(work, its, guest)
                tolerance = max(bench[np.uintp(mine), TOLERANCE], bench[np.uintp(its), TOLERANCE])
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
