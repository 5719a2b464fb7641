"""Evenly spaced strokes along a field of directions (Jobard and Lefer, 1997), on a surface.

They are spaced on the screen, but walk from triangle to triangle, so they lie in the facets and are
hidden like any other line. Each new stroke starts beside an old one, and stops short of any.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Floats, Ints, link_starts
from plotter.base.compiled import index, inlined, kernel, subroutine

X, Y, DEPTH, DARKNESS, WAY_X, WAY_Y = range(6)  # of a point
ARC = 3  # of a mark, after its place; its way follows
TRIANGLE, STROKE, EARLIER = range(3)  # of a mark's numbers
MARKS, POINTS, STROKES = range(3)  # of the counts

STEP = 0.6  # of the closest spacing
ROOM_TO_START, ROOM_TO_GO = 0.9, 0.68  # of a tone's spacing
SHORTEST = 2.0  # of a tone's spacing
SHARPEST = 0.93  # the cosine of a turn in one step
RAGGED = 0.07  # strokes end at darknesses this far apart, so that tones show no bands
NONE = -1


class Field(NamedTuple):
    points: Floats  # (n_points, 6)
    triangles: Ints  # (n, 3), anticlockwise on the screen
    neighbours: Ints  # (n, 3): across each side, or NONE
    sheets: Ints  # (n,): strokes keep clear only of those on the same sheet
    slopes: Floats  # (n, 2): of the depth
    frame: tuple[float, float, float, float]
    step: float


class StrokeStore(NamedTuple):
    marks: Floats  # (room, 6): one for each step of each stroke
    numbers: Ints  # (room, 3)
    table: Ints  # the latest mark in each cell
    points: Floats  # (room, 3): of the strokes, where they step and where they cross a side
    offsets: Ints
    counts: Ints


def streamlines(
    field: Field, seeds: Floats, hosts: Ints, tones: Sequence[tuple[float, float]], room: int
) -> Iterator[Floats]:
    """For each spacing and its darkness, the (n, 2, 3) segments of the strokes that it adds.

    `seeds` are (n, 2) places to try, in the triangles `hosts`. `room` is a guess at the steps.
    """
    while True:
        table = np.full(1 << room.bit_length(), NONE, np.int32)
        arrays = np.empty((room, 6)), np.empty((room, 3), np.int32), table, np.empty((room, 3))
        work = StrokeStore(*arrays, np.zeros(room, np.int64), np.zeros(3, np.int64))
        stops = [0]
        for spacing, darkness in tones:
            if not _fill(field, work, seeds, hosts, spacing, darkness):
                break
            stops.append(int(work.counts[STROKES]))
        else:
            break
        room *= 3
    for first, last in pairwise(stops):
        offsets = work.offsets[first : last + 1]
        starts = link_starts(offsets - offsets[0]) + offsets[0]
        yield np.stack([work.points[starts], work.points[starts + 1]], axis=1)


@inlined
def _inside(field: Field, triangle: int, side: int, x: float, y: float) -> float:
    p, q = field.triangles[triangle, side], field.triangles[triangle, (side + 1) % 3]
    px, py = field.points[p, X], field.points[p, Y]
    return (field.points[q, X] - px) * (y - py) - (field.points[q, Y] - py) * (x - px)


@subroutine
def _at(
    field: Field, triangle: int, x: float, y: float, ux: float, uy: float
) -> tuple[float, float, float, float]:
    """The depth, the darkness, and the way on for a stroke that is heading along u."""
    depth = darkness = wx = wy = total = 0.0
    for corner in range(3):
        weight = max(_inside(field, triangle, (corner + 1) % 3, x, y), 1e-300)
        point = field.triangles[triangle, corner]
        vx, vy = field.points[point, WAY_X], field.points[point, WAY_Y]
        signed = weight if vx * ux + vy * uy >= 0 else -weight
        depth += weight * field.points[point, DEPTH]
        darkness += weight * field.points[point, DARKNESS]
        wx, wy, total = wx + signed * vx, wy + signed * vy, total + weight
    length = math.sqrt(wx * wx + wy * wy) + 1e-300
    return depth / total, darkness / total, wx / length, wy / length


@subroutine
def _walk(
    field: Field, work: StrokeStore, triangle: int, x: float, y: float, to_x: float, to_y: float
) -> int:
    """The triangle at the goal, or NONE. It adds a point at each side, and one at the goal."""
    for _ in range(1000):
        share, leaves = 1.0, NONE
        for side in range(3):
            there = _inside(field, triangle, side, to_x, to_y)
            here = max(_inside(field, triangle, side, x, y), 0.0)
            if there < 0 and here < share * (here - there):
                share, leaves = here / (here - there), side
        x, y, count = x + share * (to_x - x), y + share * (to_y - y), work.counts[POINTS]
        if count < len(work.points):
            depth = _at(field, triangle, x, y, 1.0, 0.0)[0]
            work.points[count, X], work.points[count, Y], work.points[count, DEPTH] = x, y, depth
            work.counts[POINTS] += 1
        if leaves == NONE:
            return triangle
        triangle = index(field.neighbours[triangle, leaves])
        if triangle == NONE:
            break
    return NONE


@inlined
def _slot(field: Field, work: StrokeStore, triangle: int, column: int, row: int) -> int:
    mixed = column * 73856093 ^ row * 19349663 ^ field.sheets[triangle] * 83492791
    return mixed & (len(work.table) - 1)


@inlined
def _cell(field: Field, place: float) -> int:
    return math.floor(place / (4 * field.step))


@subroutine
def _is_free(
    field: Field,
    work: StrokeStore,
    triangle: int,
    x: float,
    y: float,
    depth: float,
    arc: float,
    room: float,
) -> bool:
    left, bottom, right, top = field.frame
    if not (left < x < right and bottom < y < top):
        return False
    by_x, by_y = field.slopes[triangle, 0], field.slopes[triangle, 1]
    play = room * (2 + abs(by_x) + abs(by_y))
    for column in range(_cell(field, x - room), _cell(field, x + room) + 1):
        for row in range(_cell(field, y - room), _cell(field, y + room) + 1):
            mark = work.table[_slot(field, work, triangle, column, row)]
            while mark != NONE:
                dx, dy = work.marks[mark, X] - x, work.marks[mark, Y] - y
                if dx * dx + dy * dy < room * room:
                    is_own = work.numbers[mark, STROKE] == work.counts[STROKES]
                    is_just_passed = is_own and abs(work.marks[mark, ARC] - arc) < 2 * room
                    gap = abs(work.marks[mark, DEPTH] - depth - by_x * dx - by_y * dy)
                    if gap < play and not is_just_passed:
                        return False
                mark = work.numbers[mark, EARLIER]
    return True


@subroutine
def _follow(
    field: Field,
    work: StrokeStore,
    triangle: int,
    x: float,
    y: float,
    sense: float,
    room: float,
    least: float,
) -> None:
    """One half of a stroke, from its seed."""
    first = field.triangles[triangle, 0]
    depth, _, ux, uy = _at(
        field, triangle, x, y, field.points[first, WAY_X], field.points[first, WAY_Y]
    )
    ux, uy, arc = sense * ux, sense * uy, 0.0
    dx, dy = ux, uy
    while work.counts[MARKS] < len(work.marks):
        mark = work.counts[MARKS]
        slot = _slot(field, work, triangle, _cell(field, x), _cell(field, y))
        for column, value in enumerate((x, y, depth, arc, ux, uy)):
            work.marks[mark, column] = value
        work.numbers[mark, TRIANGLE], work.numbers[mark, STROKE] = triangle, work.counts[STROKES]
        work.numbers[mark, EARLIER], work.table[slot] = work.table[slot], mark
        work.counts[MARKS] += 1

        to_x, to_y, arc = x + field.step * dx, y + field.step * dy, arc + sense * field.step
        before = work.counts[POINTS]
        triangle, x, y = _walk(field, work, triangle, x, y, to_x, to_y), to_x, to_y
        if triangle == NONE:
            return
        depth, darkness, vx, vy = _at(field, triangle, x, y, ux, uy)
        if darkness < least or not vx * ux + vy * uy > SHARPEST:
            return
        if not _is_free(field, work, triangle, x, y, depth, arc, room):
            work.counts[POINTS] = before
            return
        dx, dy, ux, uy = 1.5 * vx - 0.5 * ux, 1.5 * vy - 0.5 * uy, vx, vy  # Adams and Bashforth


@subroutine
def _try(
    field: Field,
    work: StrokeStore,
    triangle: int,
    x: float,
    y: float,
    spacing: float,
    darkness: float,
) -> None:
    """A stroke through this place, if it is dark, has room, and is long enough."""
    marks, points, stroke = work.counts[MARKS], work.counts[POINTS], work.counts[STROKES]
    depth, here, _, _ = _at(field, triangle, x, y, 1.0, 0.0)
    if here < darkness or not _is_free(
        field, work, triangle, x, y, depth, 0.0, ROOM_TO_START * spacing
    ):
        return
    least = darkness - RAGGED * (stroke * 0.6180339887 % 1)
    _walk(field, work, triangle, x, y, x, y)
    for sense in (-1.0, 1.0):
        _follow(field, work, triangle, x, y, sense, ROOM_TO_GO * spacing, least)
        for low in range(points, (points + work.counts[POINTS]) // 2 if sense < 0 else points):
            high = work.counts[POINTS] - 1 - (low - points)
            for k in range(3):
                work.points[low, k], work.points[high, k] = (
                    work.points[high, k],
                    work.points[low, k],
                )
    if (work.counts[MARKS] - marks - 2) * field.step >= SHORTEST * spacing:
        work.counts[STROKES] += 1
        work.offsets[stroke + 1] = work.counts[POINTS]
    elif max(work.counts[MARKS], work.counts[POINTS]) < len(work.marks):
        for mark in range(work.counts[MARKS] - 1, marks - 1, -1):
            column, row = _cell(field, work.marks[mark, X]), _cell(field, work.marks[mark, Y])
            slot = _slot(field, work, index(work.numbers[mark, TRIANGLE]), column, row)
            work.table[slot] = work.numbers[mark, EARLIER]
        work.counts[MARKS], work.counts[POINTS] = marks, points


@kernel
def _fill(
    field: Field, work: StrokeStore, seeds: Floats, hosts: Ints, spacing: float, darkness: float
) -> bool:
    """False for want of room."""
    mark = seed = 0
    while max(work.counts[MARKS], work.counts[POINTS]) < len(work.marks):
        if mark < work.counts[MARKS]:
            x, y, start = (
                work.marks[mark, X],
                work.marks[mark, Y],
                index(work.numbers[mark, TRIANGLE]),
            )
            for aside in (-spacing, spacing):
                to_x, to_y = (
                    x - aside * work.marks[mark, WAY_Y],
                    y + aside * work.marks[mark, WAY_X],
                )
                points = work.counts[POINTS]
                triangle = _walk(field, work, start, x, y, to_x, to_y)
                work.counts[POINTS] = points
                if triangle != NONE:
                    _try(field, work, triangle, to_x, to_y, spacing, darkness)
            mark += 3
        elif seed < len(seeds):
            _try(field, work, index(hosts[seed]), seeds[seed, X], seeds[seed, Y], spacing, darkness)
            seed += 1
        else:
            return True
    return False
