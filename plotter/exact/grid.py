"""Griffith's grid: each cell lists its facets, nearest first, and the lines that walk through it.

The rows are dealt into bands, which are independent tasks. The outermost cells reach to infinity,
so the grid can sit on the detail of a picture and ignore a huge floor around it.
"""

import math
from typing import NamedTuple

import numpy as np

from plotter.arrays import Floats, Ints
from plotter.compiled import inlined, kernel, subroutine
from plotter.exact.cells import DEPTH, FIRST_BATCH, GROWTH, LENGTH, NUMBER, Cells, X, Y

LEFT, BOTTOM, RIGHT, TOP, NEAR = range(5)  # columns of a box

ITEMS_A_CELL = 40.0  # facets and lines
MOST_CELLS_AN_ITEM = 4.0  # on average
ITEMS_A_BAND = 16_000  # what stays in a core's cache
SAMPLE = 256


class Grid(NamedTuple):
    left: float
    bottom: float
    cell: float  # the side of one
    columns: int
    rows: int
    band_rows: int

    @property
    def bands(self) -> int:
        return -(-self.rows // self.band_rows)


def grid_for(points: Floats, facets: Ints, lines: Ints) -> Grid:
    """Cells that hold a few dozen items each, but are not much smaller than the items."""
    count = len(facets) + len(lines)
    chosen = (np.arange(SAMPLE) * 0.6180339887 % 1 * count).astype(np.int64)
    of_lines = lines[chosen[chosen < len(lines)]][:, [0, 1, 1, 1]]
    of_facets = facets[chosen[chosen >= len(lines)] - len(lines)]
    corners = points[np.concatenate([of_lines, of_facets]), :2]
    lows, highs = corners.min(axis=1), corners.max(axis=1)
    low, high = np.sort(lows, axis=0)[2], np.sort(highs, axis=0)[-3]
    span = np.maximum(high - low, 1e-12) * 1.1
    cell = max(math.sqrt(span.prod() * ITEMS_A_CELL / count), span.max() * ITEMS_A_CELL / count)
    sizes = np.minimum(highs - lows, span)
    while (sizes / cell + 1).prod(axis=1).mean() > MOST_CELLS_AN_ITEM:
        cell *= 1.2
    columns, rows = (math.ceil(side / cell) for side in span)
    # Off centre, so that a symmetrical model has no line along a wall.
    left, bottom = (low + high - cell * np.array([columns + 0.1372, rows + 0.0917])) / 2
    return Grid(
        left, bottom, cell, columns, rows, math.ceil(rows / math.ceil(count / ITEMS_A_BAND))
    )


@inlined
def _column(grid: Grid, x: float) -> int:
    return int(min(max((x - grid.left) * (1 / grid.cell), 0.0), grid.columns - 1.0))


@inlined
def _row(grid: Grid, y: float) -> int:
    return int(min(max((y - grid.bottom) * (1 / grid.cell), 0.0), grid.rows - 1.0))


@inlined
def _floor_of(grid: Grid, row: int) -> float:
    if row == 0 or row == grid.rows:
        return -1e300 if row == 0 else 1e300
    return grid.bottom + row * grid.cell


@kernel
def deal_into_bands(grid: Grid, points: Floats, shapes: Ints, margin: float) -> tuple[Ints, Ints]:
    """The facets or lines that touch each band: where each band's list starts, and the lists."""
    band_of_row = np.empty(grid.rows, np.int32)
    for row in range(grid.rows):
        band_of_row[row] = row // grid.band_rows
    stops = np.empty(band_of_row[-1] + 3, np.int64)
    for band in range(len(stops)):
        stops[band] = 0
    reach = np.empty((len(shapes), 2), np.int32)
    for shape in range(len(shapes)):
        low = high = points[shapes[shape, 0], Y]
        for corner in range(1, shapes.shape[1]):
            y = points[shapes[shape, corner], Y]
            low, high = min(low, y), max(high, y)
        first, last = band_of_row[_row(grid, low - margin)], band_of_row[_row(grid, high + margin)]
        reach[shape, 0], reach[shape, 1] = first, last
        for band in range(first, last + 1):
            stops[band + 2] += 1
    members = np.empty(_accumulate(stops), np.int32)
    for shape in range(len(shapes)):
        for band in range(reach[shape, 0], reach[shape, 1] + 1):
            members[stops[band + 1]] = shape
            stops[band + 1] += 1
    return stops, members


@subroutine
def _accumulate(counts: Ints) -> int:
    for number in range(1, len(counts)):
        counts[number] += counts[number - 1]
    return counts[-1]


def cells_of_band(
    grid: Grid,
    band: int,
    points: Floats,
    facets: Ints,
    facet_numbers: Ints,
    lines: Ints,
    line_numbers: Ints,
    margin: float,
) -> Cells:
    rows = band * grid.band_rows, min((band + 1) * grid.band_rows, grid.rows)
    cell_count = (rows[1] - rows[0]) * grid.columns
    starts, buckets = (
        np.zeros((2, cell_count + 2), np.int64),
        np.zeros(len(facet_numbers) + 2, np.int64),
    )
    table, pieces = _walk_lines(grid, rows, points, lines, line_numbers, margin, starts[0])
    listed = _list_facets(grid, rows, points, facets, facet_numbers, margin, buckets, starts[1])
    extents = np.full((cell_count, 5), FIRST_BATCH, np.int64)
    extents[:, 0:4:2], extents[:, 1:4:2] = starts[:, :-2].T, starts[:, 1:-1].T
    return Cells(table, pieces, listed, extents)


@kernel
def _walk_lines(
    grid: Grid,
    rows: tuple[int, int],
    points: Floats,
    lines: Ints,
    numbers: Ints,
    shortest: float,
    starts: Ints,
) -> tuple[Floats, Floats]:
    table = np.empty((len(numbers), 8))
    most = 0
    for line in range(len(numbers)):
        start, end = lines[numbers[line], 0], lines[numbers[line], 1]
        dx, dy = points[end, X] - points[start, X], points[end, Y] - points[start, Y]
        length = math.sqrt(dx * dx + dy * dy)
        for axis in range(3):
            table[line, axis] = points[start, axis]
            table[line, GROWTH + axis] = (points[end, axis] - points[start, axis]) * (1 / length)
        table[line, LENGTH], table[line, NUMBER] = length, numbers[line]
        most += int(min((abs(dx) + abs(dy)) / grid.cell, grid.columns + grid.band_rows)) + 4

    owners, spans = np.empty((most, 2), np.int32), np.empty((most, 2))
    floor, ceiling = _floor_of(grid, rows[0]), _floor_of(grid, rows[1])
    count = 0
    for line in range(len(numbers)):
        x, y = table[line, X], table[line, Y]
        ux, uy = table[line, GROWTH + X], table[line, GROWTH + Y]
        at, stop = 0.0, table[line, LENGTH]
        if stop <= shortest or (uy == 0 and not floor <= y < ceiling):
            continue
        per_x, per_y = 1 / ux, 1 / uy
        if uy != 0:
            to_floor, to_ceiling = (floor - y) * per_y, (ceiling - y) * per_y
            at, stop = max(at, min(to_floor, to_ceiling)), min(stop, max(to_floor, to_ceiling))
        column = _column(grid, x + at * ux)
        row = min(max(_row(grid, y + at * uy), rows[0]), rows[1] - 1)
        step_x, step_y = (1 if ux > 0 else -1), (1 if uy > 0 else -1)
        while at < stop:
            to_side = to_next_row = stop
            if ux != 0 and 0 <= column + step_x < grid.columns:
                to_side = (grid.left + (column + (ux > 0)) * grid.cell - x) * per_x
            if uy != 0 and rows[0] <= row + step_y < rows[1]:
                to_next_row = (grid.bottom + (row + (uy > 0)) * grid.cell - y) * per_y
            leave = min(stop, to_side, to_next_row)
            if leave > at:
                cell = (row - rows[0]) * grid.columns + column
                owners[count, 0], owners[count, 1] = line, cell
                spans[count, 0], spans[count, 1] = at, leave
                starts[cell + 2] += 1
                count, at = count + 1, leave
            if to_side <= to_next_row:
                column += step_x
            else:
                row += step_y

    pieces = np.empty((_accumulate(starts), 3))
    for piece in range(count):
        place = starts[owners[piece, 1] + 1]
        starts[owners[piece, 1] + 1] += 1
        pieces[place, 0] = owners[piece, 0]
        pieces[place, 1], pieces[place, 2] = spans[piece, 0], spans[piece, 1]
    return table, pieces


@kernel
def _list_facets(
    grid: Grid,
    rows: tuple[int, int],
    points: Floats,
    facets: Ints,
    numbers: Ints,
    margin: float,
    buckets: Ints,
    starts: Ints,
) -> Ints:
    boxes = np.empty((len(numbers), 5))
    for facet in range(len(numbers)):
        number = numbers[facet]
        boxes[facet, LEFT], boxes[facet, RIGHT] = _range(points, facets, number, X, margin)
        boxes[facet, BOTTOM], boxes[facet, TOP] = _range(points, facets, number, Y, margin)
        boxes[facet, NEAR] = _range(points, facets, number, DEPTH, 0.0)[0]
    order: Ints = np.empty(len(numbers), np.int32)
    _bucket_sort(boxes, buckets, order)

    listed = order[:0]
    for is_counting in (True, False):
        for place in range(len(order)):
            facet = order[place]
            low, high = _row(grid, boxes[facet, BOTTOM]), _row(grid, boxes[facet, TOP])
            first, last = _column(grid, boxes[facet, LEFT]), _column(grid, boxes[facet, RIGHT])
            is_large = last - first > 2 and high > low
            for row in range(max(low, rows[0]), min(high + 1, rows[1])):
                if is_large:
                    first, last = _columns_in_row(grid, row, points, facets, numbers[facet], margin)
                row_start = (row - rows[0]) * grid.columns
                for cell in range(row_start + first, row_start + last + 1):
                    if is_counting:
                        starts[cell + 2] += 1
                    else:
                        listed[starts[cell + 1]] = numbers[facet]
                        starts[cell + 1] += 1
        if is_counting:
            listed = np.empty(_accumulate(starts), np.int32)
    return listed


@inlined
def _range(
    points: Floats, facets: Ints, facet: int, axis: int, margin: float
) -> tuple[float, float]:
    a, b = points[facets[facet, 0], axis], points[facets[facet, 1], axis]
    c, d = points[facets[facet, 2], axis], points[facets[facet, 3], axis]
    return min(min(a, b), min(c, d)) - margin, max(max(a, b), max(c, d)) + margin


@subroutine
def _bucket_sort(boxes: Floats, stops: Ints, order: Ints) -> None:
    """Roughly nearest first. The order only saves work, so a bucket's own order does not matter."""
    count = len(boxes)
    mean = spread = 0.0
    for facet in range(count):
        mean += boxes[facet, NEAR] * (1 / count)
    for facet in range(count):  # not the full range, which one distant facet would stretch
        spread += abs(boxes[facet, NEAR] - mean) * (1 / count)
    per_depth = count / (6 * spread + 1e-300)
    for is_counting in (True, False):
        for facet in range(count):
            place = (boxes[facet, NEAR] - mean) * per_depth + count / 2
            bucket = int(min(max(place, 0.0), count - 1.0))
            if is_counting:
                stops[bucket + 2] += 1
            else:
                order[stops[bucket + 1]] = facet
                stops[bucket + 1] += 1
        if is_counting:
            _accumulate(stops)


@subroutine
def _columns_in_row(
    grid: Grid, row: int, points: Floats, facets: Ints, facet: int, margin: float
) -> tuple[int, int]:
    """The cells that the facet itself touches: a slanting one misses most of its box."""
    floor, ceiling = _floor_of(grid, row) - margin, _floor_of(grid, row + 1) + margin
    left, right = np.inf, -np.inf
    for corner in range(4):
        p, q = facets[facet, corner], facets[facet, (corner + 1) & 3]
        rise = points[q, Y] - points[p, Y]
        enter, leave = (floor - points[p, Y]) / rise, (ceiling - points[p, Y]) / rise
        enter, leave = max(min(enter, leave), 0.0), min(max(enter, leave), 1.0)
        if rise != 0 and enter <= leave:
            for share in (enter, leave):
                x = points[p, X] + share * (points[q, X] - points[p, X])
                left, right = min(left, x), max(right, x)
    return _column(grid, left - margin), _column(grid, right + margin)
