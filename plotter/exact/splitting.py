"""Splitting crowded cells in two.

A wall is upright, level, or along the cell's own lines or facets, which is what separates slivers
and fans. Several are tried on a sample of the cell.
"""

import math
from typing import NamedTuple

import numpy as np

from plotter.base.arrays import Floats, Ints
from plotter.base.compiled import index, inlined, kernel, subroutine
from plotter.base.vectors import Point, point_at, sampled, snapped
from plotter.exact.cells import (
    BATCH,
    DEPTH,
    ENDLESS,
    FACET_STOP,
    FIRST_BATCH,
    FIRST_FACET,
    FIRST_PIECE,
    GROWTH,
    LINE,
    PIECE_STOP,
    START,
    STOP,
    Cells,
    X,
    Y,
    corners_of,
    gradient_of,
    point_on,
)

SAMPLE = 32
WALLS = 13
GOOD_SHARE, WORTHWHILE_SHARE = 0.6, 0.85  # of the pairs to test, that are left after a split

Wall = tuple[float, float, float]  # a, b, c of the line ax + by + c = 0, with (a, b) of length 1
Tilt = tuple[float, float]  # how a plane's depth grows with x and with y
Reach = tuple[float, float, float, float, float, float]  # see `_grown`
Extent = tuple[int, int, int, int]  # a cell's first piece and their stop; likewise its facets

NOWHERE = (-np.inf, -np.inf, -np.inf, -np.inf, -np.inf, -np.inf)


class Shapes(NamedTuple):
    points: Floats
    facets: Ints
    touching: float


def split(points: Floats, facets: Ints, cells: Cells, touching: float) -> Cells:
    """Two cells for each. Where no wall helps, one is empty and the other has a longer batch."""

    def room_for(pieces: int, facets: int, count: int) -> Cells:
        extents = np.zeros((count, 5), np.int64)
        return Cells(cells.lines, np.empty((pieces, 3)), np.empty(facets, np.int32), extents)

    sizes = cells.piece_counts().sum(), cells.facet_counts().sum(), len(cells.extents)
    halves, trials = (
        room_for(*(2 * int(size) for size in sizes)),
        room_for(3 * SAMPLE, 3 * SAMPLE, 2),
    )
    _split_cells(Shapes(points, facets, touching), cells, trials, halves)
    return halves


@inlined
def _corner(shapes: Shapes, facet: int, corner: int) -> Point:
    return point_at(shapes.points, shapes.facets[np.uintp(facet), corner])


@inlined
def _height(wall: Wall, point: Point, tolerance: float) -> float:
    return snapped(wall[0] * point[X] + wall[1] * point[Y] + wall[2], tolerance)


@inlined
def _grown(reach: Reach, point: Point, tilt: Tilt) -> Reach:
    """The greatest x, -x, y, -y, depth, and depth behind a tilted plane, with one more point."""
    x, y, depth = point
    return (
        *(max(reach[0], x), max(reach[1], -x), max(reach[2], y), max(reach[3], -y)),
        *(max(reach[4], depth), max(reach[5], depth - tilt[X] * x - tilt[Y] * y)),
    )


@inlined
def _opposite(point: Point) -> Point:
    return -point[X], -point[Y], -point[DEPTH]


@inlined
def _may_hide(opposite: Reach, pieces: Reach, touching: float) -> bool:
    """`opposite` is the reach of a facet's corners, turned through the origin."""
    gap = min(pieces[0] + opposite[0], pieces[1] + opposite[1])
    gap = min(gap, min(pieces[2] + opposite[2], pieces[3] + opposite[3]))
    behind = min(pieces[4] + opposite[4], pieces[5] + opposite[5])
    return (gap >= -touching) & (behind > 1e-14)


@inlined
def _tilt_of(shapes: Shapes, facet: int) -> Tilt:
    by_x, by_y, _ = gradient_of(corners_of(shapes.points, shapes.facets, facet))
    return (by_x, by_y) if abs(by_x) + abs(by_y) < 100 else (0.0, 0.0)


@inlined
def _add_piece(
    to: Cells, row: int, line: float, start: float, stop: float, reach: Reach, tilt: Tilt
) -> tuple[int, Reach]:
    at = np.uintp(row)
    to.pieces[at, LINE], to.pieces[at, START], to.pieces[at, STOP] = line, start, stop
    reach = _grown(reach, point_on(to.lines, line, start), tilt)
    return row + 1, _grown(reach, point_on(to.lines, line, stop), tilt)


@subroutine
def _divide(
    shapes: Shapes,
    cells: Cells,
    cell: Extent,
    wall: Wall,
    to: Cells,
    half: int,
    base: int,
    first: int,
) -> None:
    """Make cells `half` and `half + 1` of `to`, with pieces from `base` and facets from `first`.

    What lies in the wall goes above it. A facet goes where it may hide something.
    """
    touching = shapes.touching
    # Depths are also compared from the plane of one facet, so that parallel sheets fall away.
    tilt = _tilt_of(shapes, cells.facets[cell[2]]) if cell[3] > cell[2] else (0.0, 0.0)
    above, below, over, under = base, base + cell[1] - cell[0], NOWHERE, NOWHERE
    to.extents[half, FIRST_PIECE], to.extents[half + 1, FIRST_PIECE] = above, below
    for piece in range(cell[0], cell[1]):
        line, start, stop = cells.pieces[piece]
        at_start = _height(wall, point_on(cells.lines, line, start), touching)
        at_stop = _height(wall, point_on(cells.lines, line, stop), touching)
        upper = lower = start, stop
        if at_start * at_stop < 0:
            crossing = start + (stop - start) * at_start / (at_start - at_stop)
            head, tail = (start, crossing), (crossing, stop)
            upper, lower = (head, tail) if at_start > 0 else (tail, head)
        is_below = min(at_start, at_stop) < 0
        if max(at_start, at_stop) > 0 or not is_below:
            above, over = _add_piece(to, above, line, upper[0], upper[1], over, tilt)
        if is_below:
            below, under = _add_piece(to, below, line, lower[0], lower[1], under, tilt)
    to.extents[half, PIECE_STOP], to.extents[half + 1, PIECE_STOP] = above, below

    above, below = first, first + cell[3] - cell[2]
    to.extents[half, FIRST_FACET], to.extents[half + 1, FIRST_FACET] = above, below
    for place in range(cell[2], cell[3]):
        facet, reach, lowest, highest = index(cells.facets[place]), NOWHERE, 0.0, 0.0
        has_side_in_wall, last = False, _corner(shapes, facet, 3)
        for number in range(4):
            corner = _corner(shapes, facet, number)
            height = _height(wall, corner, touching)
            lowest, highest = min(lowest, height), max(highest, height)
            if height == 0 and corner != last:
                has_side_in_wall |= _height(wall, last, touching) == 0
            reach, last = _grown(reach, _opposite(corner), tilt), corner
        to.facets[above] = to.facets[below] = facet
        above += ((highest > 0) | has_side_in_wall) & _may_hide(reach, over, touching)
        below += (lowest < 0) & _may_hide(reach, under, touching)
    to.extents[half, FACET_STOP], to.extents[half + 1, FACET_STOP] = above, below


@subroutine
def _proposed_wall(sample: Cells, number: int) -> Wall:
    """Upright and level through the middle of the pieces; after those, between two of them."""
    lines, pieces = sample.lines, sample.pieces
    if number < 2:
        middle = 0.0
        for piece in range(SAMPLE):
            line, start, stop = pieces[piece]
            along = 0.4763 * start + 0.5237 * stop  # not halfway: off any symmetry
            middle += point_on(lines, line, along)[number]
        return 1.0 - number, float(number), -middle / SAMPLE
    a = b = c = 0.0
    for piece, weight in ((2 * number, 0.5437), (2 * number + 1, 0.4563)):
        row = int(pieces[piece, LINE])
        ux, uy = lines[row, GROWTH + X], lines[row, GROWTH + Y]
        share = weight if b * ux - a * uy >= 0 else -weight
        a, b = a - share * uy, b + share * ux
        c += share * (uy * lines[row, X] - ux * lines[row, Y])
    length = math.sqrt(a * a + b * b)
    return a / length, b / length, c / length


@subroutine
def _wall_along(shapes: Shapes, facet: int) -> Wall:
    """Down the middle of a sliver, from its sharpest corner."""
    wall, longest = (1.0, 0.0, 0.0), 0.0
    for number in range(4):
        tip = _corner(shapes, facet, number)
        p, q = _corner(shapes, facet, number + 1 & 3), _corner(shapes, facet, number + 2 & 3)
        p = p if p != tip else _corner(shapes, facet, number + 3 & 3)
        x, y = 0.5437 * p[X] + 0.4563 * q[X] - tip[X], 0.5437 * p[Y] + 0.4563 * q[Y] - tip[Y]
        length = math.sqrt(x * x + y * y)
        if length > longest:
            wall, longest = (-y / length, x / length, (y * tip[X] - x * tip[Y]) / length), length
    return wall


@subroutine
def _best_wall(shapes: Shapes, cells: Cells, cell: Extent, trials: Cells) -> tuple[Wall, float]:
    """The wall, and the share of the pairs to test that it would leave."""
    facet_count = SAMPLE * (cell[3] > cell[2])
    for number in range(SAMPLE):
        piece = sampled(cell[0], cell[1], number + cell[3] - cell[2])
        for column in range(3):
            trials.pieces[number, column] = cells.pieces[piece, column]
        if facet_count:
            trials.facets[number] = cells.facets[sampled(cell[2], cell[3], number)]
    best, least, zero, size = (1.0, 0.0, 0.0), np.inf, index(0), index(SAMPLE)
    for number in range(WALLS):
        if facet_count and number % 3 == 0 < number:
            wall = _wall_along(shapes, index(trials.facets[number]))
        else:
            wall = _proposed_wall(trials, number)
        pairs = 0
        _divide(shapes, trials, (zero, size, zero, facet_count), wall, trials, zero, size, size)
        for half in range(2):
            base, top, first, last, _ = trials.extents[half]
            pairs += (top - base) * (last - first if facet_count else top - base)
        if pairs < least * SAMPLE**2:
            best, least = wall, pairs / SAMPLE**2
        if least < GOOD_SHARE:
            break
    return best, least


@kernel
def _split_cells(shapes: Shapes, cells: Cells, trials: Cells, halves: Cells) -> None:
    pieces = facets = index(0)
    for number in range(len(cells.extents)):
        base, top, first, last, batch = cells.extents[number]
        wall, share = _best_wall(shapes, cells, (base, top, first, last), trials)
        if share < WORTHWHILE_SHARE:
            batch = FIRST_BATCH
        else:
            wall, batch = (0.0, 0.0, 1.0), 2 * batch if last > first else ENDLESS
        _divide(shapes, cells, (base, top, first, last), wall, halves, 2 * number, pieces, facets)
        halves.extents[2 * number, BATCH] = halves.extents[2 * number + 1, BATCH] = batch
        pieces, facets = pieces + 2 * (top - base), facets + 2 * (last - first)
