"""Finding the vertices that are one."""

import math

import numpy as np
from numpy.typing import NDArray

from plotter.base.arrays import Floats, Ints, marked
from plotter.base.compiled import index, inlined, kernel
from plotter.base.vectors import dot, minus, point_at
from plotter.topology.tolerances import Slack

CELL = 32.0  # in tolerances: most points are then far from a wall, and look in one cell only


def first_of_each(points: Floats, tolerance: float) -> Ints:
    """For each point, an earlier one that is within the tolerance, or itself."""
    table = np.full(1 << (2 * len(points)).bit_length(), -1, np.int32)
    firsts = np.empty(len(points), np.int32)
    _match(points, tolerance, table, firsts)
    return firsts


def firsts_within(points: Floats, slack: Slack) -> Ints:
    """`first_of_each`, where two points are one within the lesser of their tolerances."""
    firsts = first_of_each(points, slack.least)
    if not len(slack.own):
        return firsts
    tiers = np.floor(np.log2(slack.own / slack.least))
    for tier in np.unique(tiers[tiers > 0]):
        coarse = np.flatnonzero(marked(len(points), firsts[tiers >= tier]))
        renumbered = np.arange(len(points), dtype=np.int32)
        renumbered[coarse] = coarse[first_of_each(points[coarse], slack.own[tiers == tier].min())]
        firsts = renumbered[firsts]
    return firsts


def without_copies(corners: NDArray[np.float32]) -> tuple[NDArray[np.float32], Ints]:
    """The distinct rows of an (n, 3) array, to the bit, and the number of each row among them."""
    words, numbers = corners.view(np.int32), np.empty(len(corners), np.int32)
    room = len(corners) // 4 + 1  # a closed mesh has a sixth
    while True:
        table = np.full(1 << (3 * room // 2).bit_length(), -1, np.int32)
        distinct = np.empty((room, 3), np.int32)
        if (count := _number_rows(words, table, distinct, numbers)) >= 0:
            return distinct[:count].view(np.float32), numbers
        room = len(corners)


@inlined
def _cell(value: float, per_cell: float) -> int:
    return math.floor(value * per_cell + 0.37)  # round numbers stay clear of the walls


@inlined
def _slot(table: Ints, i: int, j: int, k: int) -> int:
    mixed = (i * 0x1E3779B97F4A7C15) ^ (j * 0x42B2AE3D27D4EB4F) ^ (k * 0x165667B19E3779F9)
    return ((mixed ^ (mixed >> 32)) * 0x2545F4914F6CDD1D >> 24) & (len(table) - 1)


@inlined
def _probe(points: Floats, table: Ints, slot: int, point: int, tolerance: float) -> int:
    """The slot, from this one on, that holds a match or is empty."""
    while table[slot] >= 0:
        other = table[slot]
        step = minus(point_at(points, other), point_at(points, point))
        if dot(step, step) <= tolerance * tolerance:
            break
        slot = (slot + 1) & (len(table) - 1)
    return slot


@kernel
def _match(points: Floats, tolerance: float, table: Ints, firsts: Ints) -> None:
    per_cell = 1 / (CELL * tolerance)
    for point in range(len(points)):
        x, y, z = point_at(points, point)
        i, j, k = _cell(x, per_cell), _cell(y, per_cell), _cell(z, per_cell)
        # Each step is -1 or 1 where a wall is within reach, and otherwise 0.
        di = _cell(x - tolerance, per_cell) + _cell(x + tolerance, per_cell) - 2 * i
        dj = _cell(y - tolerance, per_cell) + _cell(y + tolerance, per_cell) - 2 * j
        dk = _cell(z - tolerance, per_cell) + _cell(z + tolerance, per_cell) - 2 * k
        home = _probe(points, table, _slot(table, i, j, k), point, tolerance)
        first = table[home]
        if first < 0 and di | dj | dk:
            for way_i in range(1 + abs(di)):
                for way_j in range(1 + abs(dj)):
                    for way_k in range(index(way_i + way_j == 0), 1 + abs(dk)):
                        slot = _slot(table, i + di * way_i, j + dj * way_j, k + dk * way_k)
                        first = max(first, table[_probe(points, table, slot, point, tolerance)])
        if first < 0:
            first = table[home] = point
        firsts[point] = first


@kernel
def _number_rows(rows: Ints, table: Ints, distinct: Ints, numbers: Ints) -> int:
    """Gives the number of distinct rows, or -1 for want of room."""
    # Hashing has a pass of its own, so that in the next many fetches from memory overlap.
    for row in range(len(rows)):
        numbers[row] = _slot(table, index(rows[row, 0]), index(rows[row, 1]), index(rows[row, 2]))
    count = 0
    for row in range(len(rows)):
        x, y, z, slot = rows[row, 0], rows[row, 1], rows[row, 2], index(numbers[row])
        while table[slot] >= 0:
            other = table[slot]
            if (distinct[other, 0] == x) & (distinct[other, 1] == y) & (distinct[other, 2] == z):
                break
            slot = (slot + 1) & (len(table) - 1)
        if table[slot] < 0:
            if count == len(distinct):
                return -1
            distinct[count, 0], distinct[count, 1], distinct[count, 2] = x, y, z
            table[slot], count = count, count + 1
        numbers[row] = table[slot]
    return count
